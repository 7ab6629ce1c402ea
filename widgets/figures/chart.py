"""Draws panels. Figures are made without pyplot, so none outlives its owner."""

import html
import io
import math
import struct
import zlib
from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch

from widgets.figures.panels import Area, Line, Mark, Note, Panel

Range = tuple[float, float]


@dataclass(frozen=True, repr=False)
class Chart:
    description: str
    """What it shows, for those who cannot see it."""
    panels: Sequence[Panel]
    columns: int = 3

    def figure(self) -> Figure:
        return Drawing(self).figure

    def save(self, path: str | Path) -> None:
        """The file's ending chooses the format: .pdf, .svg or .png."""
        self.figure().savefig(path)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        drawing = Drawing(self)
        png = drawing.png(small=True)
        data, metadata = still(png, self.description)
        return data | {"text/html": picture(png, self.description, drawing.figure.bbox.size)}, metadata

    def __repr__(self) -> str:
        return f"<Figure: {self.description}>"


def picture(png: bytes, description: str, size: Iterable[float]) -> str:
    """In JupyterLab only HTML can carry alternative text. The stated size keeps the page still between frames."""
    width, height = map(round, size)
    return (
        f'<img alt="{html.escape(description)}" width="{width}" height="{height}" decoding="sync" '
        f'style="max-width:100%;height:auto" src="data:image/png;base64,{b64encode(png).decode()}">'
    )


def still(png: bytes, description: str) -> tuple[dict[str, str], dict[str, Any]]:
    return {"image/png": b64encode(png).decode(), "text/plain": description}, {"image/png": {"alt": description}}


class Drawing:
    """A chart on a figure. `update` shows new numbers by painting the marks over a kept picture of the axes.

    `room` is the spare share of each axis, which lets the data grow a while before the axes must be drawn again.
    """

    def __init__(self, chart: Chart, room: float = 0.04) -> None:
        self._room = room
        self._build(chart)

    def _build(self, chart: Chart) -> None:
        self.chart, self._layout = chart, _layout(chart)
        columns = min(chart.columns, len(chart.panels))
        rows = math.ceil(len(chart.panels) / columns)
        size = (min(9.6, 3.2 + 3.2 * columns), 0.75 + (2.7 if rows == 1 else 2.3) * rows)
        self.figure = Figure(figsize=size, dpi=100, layout=ConstrainedLayoutEngine(hspace=0.08))
        self._canvas: Any = FigureCanvasAgg(self.figure)
        self._background: Any = None
        self._artists: list[list[Any]] = []
        legend: dict[str, Any] = {}
        for index, panel in enumerate(chart.panels):
            axes = self.figure.add_subplot(rows, columns, index + 1)
            axes.set_title(panel.title, fontsize=10, fontweight="bold")
            axes.set_xlabel(panel.xlabel, fontsize=9)
            axes.set_ylabel(panel.ylabel, fontsize=9)
            axes.tick_params(labelsize=8.5)
            axes.spines[["top", "right"]].set_visible(False)
            if panel.logarithmic:
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter("{x:g}")
            if panel.categories:
                axes.set_xticks(range(len(panel.categories)), panel.categories)
            self._artists.append([_add(axes, mark, legend) for mark in panel.marks])
            self._fit(axes, panel)
        if legend:
            across = math.ceil(len(legend) / math.ceil(len(legend) / (columns + 2)))
            self.figure.legend(
                legend.values(),
                legend,
                loc="outside lower center",
                ncols=across,
                frameon=False,
                fontsize=9,
                handlelength=2.6,
            )

    def _fit(self, axes: Any, panel: Panel) -> None:
        (left, right), (low, high) = _extent(panel)
        side, top = (0.15 if panel.categories else (right - left) * self._room / 2), (high - low) * max(self._room, 0.1)
        across = (left / 1.1, right * 1.1) if panel.logarithmic else (left - side, right + side)
        across, upward = panel.frame or (across, (low if low == panel.floor else low - top / 2, high + top))
        axes.set_xlim(*across)
        axes.set_ylim(*upward)
        self._background = None

    def update(self, chart: Chart) -> None:
        if _layout(chart) != self._layout:
            self._build(chart)
            return
        self.chart = chart
        views = list(zip(self.figure.axes, chart.panels, strict=True))
        for (_, panel), artists in zip(views, self._artists, strict=True):
            for artist, mark in zip(artists, panel.marks, strict=True):
                _move(artist, mark)
        if not all(_in_view(panel, (axes.get_xlim(), axes.get_ylim())) for axes, panel in views):
            for axes, panel in views:
                self._fit(axes, panel)

    def png(self, small: bool = False) -> bytes:
        artists = [artist for panel in self._artists for artist in panel]
        if self._background is None:
            for artist in artists:
                artist.set_animated(True)
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self.figure.bbox)
        self._canvas.restore_region(self._background)
        renderer = self._canvas.get_renderer()
        for artist in artists:
            artist.draw(renderer)
        return _png(np.asarray(self._canvas.buffer_rgba()), level=9 if small else 1)


def _png(pixels: Any, level: int) -> bytes:
    """A PNG without row filters. Pillow tries five on every row, which would take most of a slider's update."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)
    rows[:, 1:] = pixels.reshape(height, -1)
    chunks = {b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0), b"IDAT": zlib.compress(rows.data, level)}
    file = io.BytesIO(b"\x89PNG\r\n\x1a\n")
    file.seek(0, io.SEEK_END)
    for kind, body in (*chunks.items(), (b"IEND", b"")):
        file.write(struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body)))
    return file.getvalue()


def _layout(chart: Chart) -> list[Any]:
    """All of a chart that moving its marks cannot change."""

    def bare(mark: Mark) -> Any:
        if isinstance(mark, Line):
            return replace(mark, x=(), y=())
        return (mark.label, mark.ink) if isinstance(mark, Area) else mark.offset

    return [(p.title, p.xlabel, p.ylabel, p.categories, p.logarithmic, [*map(bare, p.marks)]) for p in chart.panels]


def _extent(panel: Panel) -> tuple[Range, Range]:
    def span(*arrays: Any) -> Range:
        values = np.concatenate(arrays, dtype=float)
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        return (low, high) if high - low > 1e-9 else (low, low + 1)

    bounds = [bound for bound in (panel.floor, panel.ceiling) if bound is not None]
    heights = span(*(mark.y for mark in panel.marks), bounds)
    if panel.floor is not None and heights[0] > panel.floor - 1e-9:
        heights = (panel.floor, heights[1])
    return span(*(mark.x for mark in panel.marks)), heights


def _in_view(panel: Panel, limits: tuple[Range, Range]) -> bool:
    return panel.frame == limits if panel.frame else all(map(_fits, _extent(panel), limits))


def _fits(data: Range, axis: Range) -> bool:
    return axis[0] <= data[0] and data[1] <= axis[1] and data[1] - data[0] > 0.2 * (axis[1] - axis[0])


def _add(axes: Any, mark: Mark, legend: dict[str, Any]) -> Any:
    if isinstance(mark, Note):
        side = "left" if mark.offset[0] > 0 else "right" if mark.offset[0] < 0 else "center"
        return axes.annotate(
            mark.text, mark.at, mark.offset, textcoords="offset points", ha=side, va="center", fontsize=9
        )
    ink = mark.ink
    if isinstance(mark, Line):
        dashes = ink.dashes if mark.dashes is None else mark.dashes
        style = {"color": ink.colour, "linewidth": mark.width, "linestyle": dashes or "none", "marker": mark.marker}
        (artist,) = axes.plot(mark.x, mark.y, solid_capstyle="butt", **style)
        handle = artist
    else:
        look: Any = {
            "facecolor": to_rgba(ink.colour, 0.45),
            "edgecolor": ink.colour,
            "hatch": ink.hatch,
            "linewidth": 0.5,
        }
        artist, handle = axes.add_collection(PolyCollection(mark.polygons, **look)), Patch(**look)
    if mark.label:
        legend.setdefault(mark.label, handle)
    return artist


def _move(artist: Any, mark: Mark) -> None:
    if isinstance(mark, Line):
        artist.set_data(mark.x, mark.y)
    elif isinstance(mark, Area):
        artist.set_verts(mark.polygons)
    else:
        artist.xy = mark.at
        artist.set_text(mark.text)
