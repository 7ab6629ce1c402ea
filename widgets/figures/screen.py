"""Charts as PNGs, quickly enough to follow a slider.

Nearly all of matplotlib's time goes into the layout and the ticks. So the labels, the spines and the legend are drawn
once and kept as pixels. Each tick label and title is drawn once too, and stamped where it belongs. Only the marks are
painted anew, and their hatching is copied from kept pixels.
"""

import re
import struct
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from isal import isal_zlib
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import NullLocator
from matplotlib.transforms import IdentityTransform

from widgets.figures import drawing, ticks
from widgets.figures.axes import labelled, layout, steady
from widgets.figures.chart import Chart
from widgets.figures.panels import Area, Ink, Line, Mark, Note, Panel
from widgets.figures.ticks import Range

_FRAMES = 6
_WIDEST_TICK = "−00,000"
_SHORT = re.compile(r"[^$\n]{0,30}")
_TICK, _PAD, _TITLE_PAD = 5, 10, 5
"""Pixels."""
_AS_IT_IS, _ORIGIN = IdentityTransform(), Path([(0, 0)])


class Screen:
    """Shows one chart after another."""

    def __init__(self) -> None:
        self._frames: dict[Any, _Frame] = {}
        self.limits: list[tuple[Range, Range]] = []
        """The range of each panel's axes. Empty it to have them fitted afresh."""
        self._axes: Any = None

    def png(self, chart: Chart) -> bytes:
        axes = layout(chart)
        key = (axes, *((p.title.count("\n"), p.is_picture) for p in chart.panels), *labelled(chart))
        frame = self._frames.pop(key, None) or _Frame(chart)
        self._frames = dict([*self._frames.items(), (key, frame)][-_FRAMES:])
        self.limits = steady(chart, self.limits if axes == self._axes else [])
        self._axes, self.figure = axes, frame.figure
        return png(frame.paint(chart, self.limits))


class _Frame:
    """A figure for all the charts that have the same axis labels and the same legend."""

    def __init__(self, chart: Chart) -> None:
        self.figure = drawing.frame(chart)
        canvas: Any = FigureCanvasAgg(self.figure)
        self._canvas = canvas
        for axes, panel in zip(self.figure.axes, chart.panels, strict=True):
            # Invisible ticks and titles keep their room in the layout.
            axes.set_yticks([np.mean(axes.get_ylim())], [_WIDEST_TICK])
            axes.tick_params(color="none", labelcolor="none")
            axes.xaxis.set_minor_locator(NullLocator())
            axes.title.set_color("none")
            if not panel.categories:
                axes.set_xticks([axes.get_xlim()[1]], [_WIDEST_TICK[1:]])
        canvas.draw()
        self._bare = np.array(canvas.buffer_rgba())
        self._ticked, self._shown = self._bare, [("", ((0.0, 0.0), (0.0, 0.0)))]
        self._marks: list[list[tuple[Any, Any]]] = [[] for _ in chart.panels]

    def paint(self, chart: Chart, limits: list[tuple[Range, Range]]) -> Any:
        views = list(zip(self.figure.axes, chart.panels, limits, strict=True))
        if (shown := [(f"{panel.title} {panel.clock}", ranges) for _, panel, ranges in views]) != self._shown:
            self._ticked, self._shown = self._bare.copy(), shown
            for axes, panel, ranges in views:
                self._label(axes, panel, ranges, drawing.gaps(chart))
        pixels, renderer = np.asarray(self._canvas.buffer_rgba()), self._canvas.get_renderer()
        np.copyto(pixels, self._ticked)
        for (axes, panel, _), kept in zip(views, self._marks, strict=True):
            looks = [_look(mark) for mark in panel.marks]
            if looks != [look for look, _ in kept]:
                for _, artist in kept:
                    artist.remove()
                kept[:] = [(look, _add(axes, mark)) for look, mark in zip(looks, panel.marks, strict=True)]
            for (_, artist), mark in sorted(zip(kept, panel.marks, strict=True), key=lambda each: each[0][1].zorder):
                if isinstance(mark, Note) and _SHORT.fullmatch(mark.text):
                    _note(pixels, axes, mark)
                    continue
                if isinstance(mark, Area):
                    _area(renderer, axes, artist, mark)
                    if mark.ink.hatch:
                        _hatch(pixels, axes.bbox, mark.ink)
                    continue
                _move(artist, mark)
                artist.draw(renderer)
        return pixels

    def _label(self, axes: Any, panel: Panel, ranges: tuple[Range, Range], gaps: int) -> None:
        axes.set_xlim(*ranges[0])
        axes.set_ylim(*ranges[1])
        pixels, box, place = self._ticked, axes.bbox, axes.transData.transform
        height = len(pixels)
        left, bottom = round(box.x0), round(height - box.y0)
        for x, text in [] if panel.is_picture else ticks.across(panel, ranges[0], gaps):
            column = round(place((x, ranges[1][0]))[0])
            pixels[bottom : bottom + _TICK, column, :3] = 0
            _stamp(pixels, _lettering(text, drawing.SCREEN.tick), (column, bottom + _PAD), (0.5, 0))
        for y, text in [] if panel.is_picture else ticks.numbers(ranges[1]):
            row = round(height - place((ranges[0][0], y))[1])
            pixels[row, left - _TICK : left, :3] = 0
            _stamp(pixels, _lettering(text, drawing.SCREEN.tick), (left - _PAD, row), (1, 0.45))
        above = (round((box.x0 + box.x1) / 2), round(height - box.y1) - _TITLE_PAD)
        _stamp(pixels, _lettering(panel.title, drawing.SCREEN.title, "bold"), above, (0.5, 1))


def _add(axes: Any, mark: Mark) -> Any:
    """A hatched area is filled with a stand-in colour, which `_hatch` replaces."""
    artist = drawing.add(axes, mark)
    if isinstance(mark, Area) and mark.ink.hatch:
        artist.set(hatch=None, facecolor=_stand_in(mark.ink) / 255)
    return artist


def _area(renderer: Any, axes: Any, artist: Any, area: Area) -> None:
    """What the artist would draw, without its preparations, which take longer than the drawing."""
    pen, face = renderer.new_gc(), tuple(artist.get_facecolor()[0])
    pen.set_clip_rectangle(axes.bbox)
    pen.set_foreground(tuple(artist.get_edgecolor()[0]), isRGBA=True)
    pen.set_linewidth(artist.get_linewidth()[0])
    place, size = axes.transData.get_affine(), (renderer.width, renderer.height)
    for corners in filter(len, area.polygons):
        outline = Path(axes.transData.transform_non_affine(np.array([*corners, corners[0]], float)), closed=True)
        if len(area.polygons) == 1 and (np.ptp(place.transform(outline.vertices), axis=0) < size).all():
            renderer.draw_markers(pen, outline, place, _ORIGIN, _AS_IT_IS, face)  # It rounds in its own way.
        else:
            renderer.draw_path(pen, outline, place, face)


@lru_cache(maxsize=64)
def _stand_in(ink: Ink) -> Any:
    """One level off the colour of the face, so that its blurred edges look right and no other area has it."""
    face = np.round(255 * np.array(to_rgba(drawing.style(Area("", [], ink))["facecolor"]))).astype(np.uint8)
    return face ^ np.array([0, 0, 1, 0], np.uint8)


@lru_cache(maxsize=64)
def _pattern(ink: Ink, height: int, width: int) -> Any:
    """The hatching over that many pixels, with one number for each."""
    side = drawing.DPI  # A hatching repeats after an inch.
    renderer: Any = RendererAgg(side, side, side)  # type: ignore[no-untyped-call]
    Rectangle((-side, -side), 3 * side, 3 * side, **drawing.style(Area("", [], ink))).draw(renderer)
    tile = np.asarray(renderer.buffer_rgba()).view(np.uint32)[:, :, 0]
    return np.tile(tile, (height // side + 1, width // side + 1))[:height, :width]


def _hatch(pixels: Any, box: Any, ink: Ink) -> None:
    left, bottom, right, top = map(round, box.extents)
    inside = pixels.view(np.uint32)[len(pixels) - top : len(pixels) - bottom, left:right, 0]
    np.copyto(inside, _pattern(ink, *inside.shape), where=inside == _stand_in(ink).view(np.uint32)[0])


@lru_cache(maxsize=1)
def _scratch() -> tuple[Figure, Any]:
    return Figure(dpi=drawing.DPI), RendererAgg(700, 60, drawing.DPI)  # type: ignore[no-untyped-call]


@lru_cache(maxsize=1024)
def _lettering(words: str, size: float, weight: str = "normal") -> Any:
    """Black words on white, as levels of grey."""
    figure, renderer = _scratch()
    text = Text(350, 2, words, fontsize=size, fontweight=weight, ha="center", va="bottom")
    text.set_figure(figure)
    renderer.clear()
    text.draw(renderer)
    cover = np.asarray(renderer.buffer_rgba())[:-1, :, 3]
    rows, columns = np.flatnonzero(cover.any(axis=1)), np.flatnonzero(cover.any(axis=0))
    return 255 - (cover[rows[0] :, columns[0] : columns[-1] + 1] if len(rows) else cover[:0, :0])


def _stamp(pixels: Any, grey: Any, at: tuple[int, int], anchor: tuple[float, float]) -> None:
    height, width = grey.shape
    left = max(0, min(round(at[0] - anchor[0] * width), pixels.shape[1] - width))
    top = max(0, round(at[1] - anchor[1] * height))
    patch = pixels[top : top + height, left : left + width, :3]
    np.minimum(patch, grey[: patch.shape[0], : patch.shape[1], None], out=patch)


def _note(pixels: Any, axes: Any, note: Note) -> None:
    """Stamped, since setting even a few letters anew takes as long as drawing several lines."""
    x, y = axes.transData.transform(note.at)
    if note.text and axes.bbox.padded(1).contains(x, y):
        right, up = (points * drawing.DPI / 72 for points in note.offset)
        at, side = (round(x + right), round(len(pixels) - y - up)), 0 if right > 0 else 1 if right < 0 else 0.5
        _stamp(pixels, _lettering(note.text, drawing.SCREEN.label), at, (side, 0.45))


def _look(mark: Mark) -> Any:
    """All of a mark that moving it cannot change."""
    if isinstance(mark, Line):
        return replace(mark, x=(), y=())
    return mark.ink if isinstance(mark, Area) else mark.offset


def _move(artist: Any, mark: Line | Note) -> None:
    if isinstance(mark, Line):
        artist.set_data(mark.x, mark.y)
    else:
        artist.xy = mark.at
        artist.set_text(mark.text)


def png(pixels: Any, compress: Callable[[Any], bytes] = isal_zlib.compress) -> bytes:
    """A PNG without row filters. Pillow tries five on every row, which would take most of a slider's update.

    ISA-L packs it as tightly as zlib's quickest level, in a sixth of the time.
    """
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)
    rows[:, 1:] = pixels.reshape(height, -1)
    chunks = {b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0), b"IDAT": compress(rows.data)}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", isal_zlib.crc32(kind + body))
        for kind, body in (*chunks.items(), (b"IEND", b""))
    )
