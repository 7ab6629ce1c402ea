"""The ranges of a chart's axes, and its legend. Every renderer takes them from here."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

from widgets.figures.chart import Chart
from widgets.figures.panels import Area, Line, Note, Panel
from widgets.figures.ticks import Range

Limits = Sequence[tuple[Range, Range]]
"""Both ranges of each panel."""
_ROOM = 0.35
"""The spare share of each axis of an explorer, so that it can stay put while the data grow a little."""


def labelled(chart: Chart) -> dict[str, Line | Area]:
    """The entries of the legend."""
    legend: dict[str, Line | Area] = {}
    for mark in (mark for panel in chart.panels for mark in panel.marks):
        if not isinstance(mark, Note) and mark.label:
            legend.setdefault(mark.label, mark)
    return legend


def _span(*runs: Iterable[float]) -> Range:
    values = [*filter(math.isfinite, chain(*runs))]
    low, high = float(min(values, default=0)), float(max(values, default=0))
    return (low, high) if high - low > 1e-9 else (low, low + 1)


def extent(panel: Panel) -> tuple[Range, Range]:
    bounds = [bound for bound in (panel.floor, panel.ceiling) if bound is not None]
    heights = _span(*(mark.y for mark in panel.marks), bounds)
    if panel.floor is not None and heights[0] > panel.floor - 1e-9:
        heights = (panel.floor, heights[1])
    return _span(*(mark.x for mark in panel.marks)), heights


def limits(panel: Panel, room: float) -> tuple[Range, Range]:
    """Ranges for both axes, of which the share `room` is spare."""
    if panel.frame:
        return panel.frame
    (left, right), (low, high) = extent(panel)
    side, top = (0.15 if panel.categories else (right - left) * room / 2), (high - low) * max(room, 0.1)
    across = (left / 1.1, right * 1.1) if panel.logarithmic else (left - side, right + side)
    return across, (low if low == panel.floor else low - top / 2, high + top)


def layout(chart: Chart) -> tuple[object, ...]:
    """Alike for two charts that plot the same things in the same places."""
    return chart.columns, *((p.xlabel, p.ylabel, tuple(p.categories), p.logarithmic) for p in chart.panels)


def steady(chart: Chart, before: Limits) -> list[tuple[Range, Range]]:
    """The limits of the frame before, which had the same `layout`, for as long as they suit the data."""
    if before and all(map(_in_view, chart.panels, before)):
        return [*before]
    return [limits(panel, _ROOM) for panel in chart.panels]


def _in_view(panel: Panel, ranges: tuple[Range, Range]) -> bool:
    return panel.frame == ranges if panel.frame else all(map(_fits, extent(panel), ranges))


def _fits(data: Range, axis: Range) -> bool:
    return axis[0] <= data[0] and data[1] <= axis[1] and data[1] - data[0] > 0.2 * (axis[1] - axis[0])
