"""Draws a chart with matplotlib. Figures are made without pyplot, so none outlives its owner."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import lines
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch

from widgets.figures import notes, ticks
from widgets.figures.axes import labelled, limits
from widgets.figures.chart import Chart
from widgets.figures.panels import Area, Line, Mark, Note

DPI = 100


@dataclass(frozen=True)
class Medium:
    """Where a figure is shown. It is laid out at that size, since shrinking it would shrink its words."""

    width: float
    """The most that there is room for, in inches."""
    columns: int
    heights: tuple[float, float]
    """Of a row of panels that stands alone, and of one among several."""
    title: float
    label: float
    tick: float
    """These three are sizes of type, in points."""
    stroke: float = 1
    """A factor for the widths of lines."""
    is_low: bool = False
    """Whether height is scarce. A lone panel then has its legend beside it."""


SCREEN = Medium(9.6, 99, (2.7, 2.3), 10, 9, 8.5)
PAPER = Medium(6.3, 3, (1.95, 1.9), 8.5, 8, 7.5, 0.75)
PHONE = Medium(3.7, 1, (2.4, 2.1), 10, 9, 8.5, 0.9)
SLIDE = Medium(6.3, 3, (1.95, 1.95), 8.5, 8, 8, 0.75, is_low=True)


def figure(chart: Chart, medium: Medium = SCREEN) -> Figure:
    drawn = frame(chart, medium)
    for axes, panel in zip(drawn.axes, chart.panels, strict=True):
        for mark in panel.marks:
            add(axes, mark, medium)
    if medium != SCREEN:
        notes.set_apart(drawn)
    return drawn


def _grid(chart: Chart, medium: Medium) -> tuple[int, float]:
    """The number of columns, and the figure's width."""
    columns = min(chart.columns, len(chart.panels), medium.columns)
    return columns, min(medium.width, 3.2 + 3.2 * columns)


def _wrapped(words: str, inches: float, size: float) -> str:
    """In lines that fit, at the mean width of a letter. A formula is left whole."""
    letters = max(8, int(72 * inches / (0.56 * size)))

    def evenly(row: str) -> str:
        count = len(textwrap.wrap(row, letters))
        tries = (textwrap.wrap(row, n, break_long_words=False) for n in range(1, letters + 1))
        return "\n".join(next(each for each in tries if len(each) <= count))

    return words if words.count("$") > 1 else "\n".join(map(evenly, words.split("\n")))


def frame(chart: Chart, medium: Medium = SCREEN) -> Figure:
    """The figure without its marks."""
    columns, width = _grid(chart, medium)
    rows = math.ceil(len(chart.panels) / columns)
    height = medium.heights[rows > 1]
    legend = labelled(chart)
    side_by_side = math.ceil(len(legend) / math.ceil(len(legend) / (columns + 2))) if legend else 1
    margin, room = 0.75, (math.inf, math.inf)
    is_beside = medium.is_low and len(chart.panels) == 1
    if is_beside:
        margin, side_by_side = 0, 1
        room = (width - 0.35 - _legend_width([*legend], 1, medium.label), height - 0.4)
    elif medium != SCREEN:
        while side_by_side > 1 and _legend_width([*legend], side_by_side, medium.label) > width:
            side_by_side -= 1
        margin = 0.25 + math.ceil(len(legend) / side_by_side) * medium.label / 45
        if medium.is_low:
            margin = min(margin - 0.25, 0.35)
        else:
            height *= 1.3 if width / columns > 5 else 1.15 if columns == 2 else 1
        room = (width / columns - 0.35, height - (0.45 if medium.is_low else 0.25))
    drawn = Figure(figsize=(width, margin + height * rows), dpi=DPI, layout=ConstrainedLayoutEngine(hspace=0.08))
    for index, panel in enumerate(chart.panels):
        axes = drawn.add_subplot(rows, columns, index + 1)
        title, xlabel, ylabel = panel.title, panel.xlabel, panel.ylabel
        if medium != SCREEN:
            title = _wrapped(title, room[0], 1.22 * medium.title)
            xlabel, ylabel = (_wrapped(*each, medium.label) for each in zip((xlabel, ylabel), room, strict=True))
        axes.set_title(title, fontsize=medium.title, fontweight="bold")
        axes.set_xlabel(xlabel, fontsize=medium.label)
        axes.set_ylabel(ylabel, fontsize=medium.label)
        axes.tick_params(labelsize=medium.tick)
        axes.spines[["top", "right"]].set_visible(False)
        if panel.logarithmic:
            axes.set_xscale("log")
            axes.minorticks_off()
        across, upward = limits(panel, room=0.04)
        for axis, found in (
            (axes.xaxis, ticks.across(panel, across, gaps(chart, medium))),
            (axes.yaxis, ticks.numbers(upward, 5 if medium.is_low else 7)),
        ):
            axis.set_ticks([place for place, _ in found], [text for _, text in found])
        if panel.is_picture:
            axes.set(xticks=[], yticks=[])
            axes.set_axis_off()
        axes.set(xlim=across, ylim=upward)
    if legend:
        handles = [(Patch if isinstance(m, Area) else _sample)(**style(m, medium)) for m in legend.values()]
        where = "outside right center" if is_beside else "outside lower center"
        look: Any = {"loc": where, "frameon": False, "handlelength": 2.6, "handleheight": 1.1}
        drawn.legend(handles, [*legend], ncols=side_by_side, fontsize=medium.label, **look)
    return drawn


def _sample(**look: Any) -> Any:
    return lines.Line2D([], [], **look)


def _legend_width(labels: list[str], columns: int, size: float) -> float:
    """In inches. Each column has a sample and its longest label, and there is a gap between two."""
    longest = [max(map(len, column), default=0) for column in np.array_split(labels, columns)]
    return size * (0.56 * sum(longest) + 5.4 * columns - 1) / 72


def gaps(chart: Chart, medium: Medium = SCREEN) -> int:
    """The most gaps between ticks that a horizontal axis has room for."""
    columns, width = _grid(chart, medium)
    return 9 if width / columns > 4 and not medium.is_low else 6 if width / columns > 2.5 else 4


def _mixed(colour: str, other: float, share: float) -> str:
    """The colour with a share of white (1) or black (0) in it."""
    red, green, blue = (part + share * (other - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))


def style(mark: Line | Area, medium: Medium = SCREEN) -> dict[str, Any]:
    ink = mark.ink
    if isinstance(mark, Area):
        # The face is pale, and not translucent: SVG and PDF would give the hatching the same opacity, and lose it.
        face, edge = _mixed(ink.colour, 1, 0.55), _mixed(ink.colour, 0, 0.3)
        hatch = ink.hatch + ink.hatch[:1] * (medium != SCREEN)  # A smaller figure needs a finer one.
        return {"facecolor": face, "edgecolor": edge, "hatch": hatch, "linewidth": 0.5}
    dashes = ink.dashes if mark.dashes is None else mark.dashes
    stroke = {"linewidth": medium.stroke * mark.width, "linestyle": dashes or "none", "solid_capstyle": "butt"}
    return {"color": ink.colour, "marker": mark.marker, "markersize": 6 * medium.stroke, **stroke}


def add(axes: Any, mark: Mark, medium: Medium = SCREEN) -> Any:
    if isinstance(mark, Note):
        side = "left" if mark.offset[0] > 0 else "right" if mark.offset[0] < 0 else "center"
        return axes.annotate(
            mark.text, mark.at, mark.offset, textcoords="offset points", ha=side, va="center", fontsize=medium.label
        )
    if isinstance(mark, Line):
        return axes.add_line(lines.Line2D(mark.x, mark.y, **style(mark, medium)))
    return axes.add_collection(PolyCollection(mark.polygons, **style(mark, medium)), autolim=False)
