"""A chart as JSON, with its ranges, ticks and legend worked out. The page only scales it and draws it."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from derivations.engine.text import as_plain
from widgets.figures import axes, ticks
from widgets.figures.chart import Chart
from widgets.figures.panels import Area, Line, Mark, Note, Panel
from widgets.figures.ticks import Range

Json = dict[str, Any]
_GAPS = (9, 6, 4, 3)
"""The page takes the first set of ticks for which a horizontal axis has room."""


def _numbers(values: Iterable[float]) -> list[float | None]:
    """JSON has no NaN, so a gap in a line is null."""
    return [value if math.isfinite(value) else None for value in map(float, values)]


def _words(text: str) -> str:
    return as_plain(text) if "$" in text else text


def _look(mark: Line | Area) -> Json:
    if isinstance(mark, Area):
        return {"kind": "area", "colour": mark.ink.colour, "hatch": mark.ink.hatch}
    dashes = mark.ink.dashes if mark.dashes is None else mark.dashes
    return {"kind": "line", "colour": mark.ink.colour, "dashes": dashes, "width": mark.width, "marker": mark.marker}


def _mark(mark: Mark) -> Json:
    if isinstance(mark, Note):
        return {"kind": "note", "text": _words(mark.text), "at": _numbers(mark.at), "offset": _numbers(mark.offset)}
    runs = (
        [(mark.x, mark.y)]
        if isinstance(mark, Line)
        else [zip(*each, strict=True) for each in mark.polygons if len(each)]
    )
    return _look(mark) | {"runs": [[_numbers(x), _numbers(y)] for x, y in runs]}


def _panel(panel: Panel, limits: tuple[Range, Range]) -> Json:
    return {
        **{name: _words(getattr(panel, name)) for name in ("title", "xlabel", "ylabel")},
        "limits": [*map(_numbers, limits)],
        "logarithmic": panel.logarithmic,
        "isPicture": panel.is_picture,
        "across": [ticks.across(panel, limits[0], gaps) for gaps in _GAPS],
        "upward": ticks.numbers(limits[1]),
        "marks": [*map(_mark, panel.marks)],
    }


def _held(wanted: Range, before: Range) -> Range:
    """The range before, while it covers the wanted one and is not much longer. An end that must grow gets room."""
    (low, high), span = wanted, wanted[1] - wanted[0]
    if not 0.6 < span / (before[1] - before[0]) < 1.5:
        return wanted
    return (before[0] if before[0] <= low else low - span / 10, before[1] if high <= before[1] else high + span / 4)


def _steady(chart: Chart, before: axes.Limits) -> list[tuple[Range, Range]]:
    """A frame that followed a slider step by step would move the ticks, and leave the curves looking still."""
    if not before:
        return axes.steady(chart, before)
    panels = [
        replace(panel, frame=(_held(panel.frame[0], x), _held(panel.frame[1], y)))
        if panel.frame and not (panel.logarithmic or panel.is_picture)
        else panel
        for panel, (x, y) in zip(chart.panels, before, strict=True)
    ]
    kept = [panel.frame or ranges for panel, ranges in zip(panels, before, strict=True)]
    return axes.steady(replace(chart, panels=panels), kept)


def scene(chart: Chart, before: Json | None = None, moves: bool = True) -> Json:
    """`before` is the `axes` of the frame before, which stay put while they can."""
    layout = repr(axes.layout(chart))
    kept = [(tuple(x), tuple(y)) for x, y in before["limits"]] if before and before["layout"] == layout else []
    limits = _steady(chart, kept) if moves else [axes.limits(panel, 0.04) for panel in chart.panels]
    panels = [*map(_panel, chart.panels, limits)]
    return {
        "description": chart.description,
        "columns": min(chart.columns, len(panels)),
        "panels": panels,
        "legend": [{"label": _words(label), **_look(mark)} for label, mark in axes.labelled(chart).items()],
        "axes": {"layout": layout, "limits": [each["limits"] for each in panels]},
    }
