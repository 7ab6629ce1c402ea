"""Charts as files for print: a PDF and an SVG at the width of a page, and SVGs for a phone and a slide."""

import io
from collections.abc import Sequence
from dataclasses import replace

import matplotlib

from widgets.figures import drawing
from widgets.figures.axes import limits
from widgets.figures.chart import Chart
from widgets.figures.panels import Panel
from widgets.figures.ticks import Range


def _common(ranges: Sequence[Range], own: Range, least: float) -> Range:
    low, high = min(each[0] for each in ranges), max(each[1] for each in ranges)
    return (low, high) if all(b - a >= least * (high - low) for a, b in ranges) else own


def on_shared_axes(charts: Sequence[Chart], least: float = 0) -> list[Chart]:
    """Panels that stand in the same place and plot the same things get the same ranges.

    An axis is not shared if one of the panels would fill less than the share `least` of it.
    """

    def axes(panel: Panel) -> tuple[object, ...]:
        return panel.xlabel, panel.ylabel, panel.logarithmic, panel.clock, tuple(panel.categories)

    def shared(place: int, panel: Panel) -> Panel:
        alike = [other for chart in charts for other in chart.panels[place : place + 1] if axes(other) == axes(panel)]
        across, upward = zip(*(limits(other, room=0.04) for other in alike), strict=True)
        own = limits(panel, room=0.04)
        return replace(panel, frame=(_common(across, own[0], least), _common(upward, own[1], least)))

    return [replace(chart, panels=[shared(*each) for each in enumerate(chart.panels)]) for chart in charts]


def rows(chart: Chart) -> list[Chart]:
    """Each row of panels alone: together they would be too small on a slide."""
    across = min(chart.columns, drawing.SLIDE.columns)
    return [replace(chart, panels=chart.panels[at : at + across]) for at in range(0, len(chart.panels), across)]


def files(chart: Chart, medium: drawing.Medium, *formats: str) -> list[bytes]:
    """In "svg" or "pdf". Without dates and random names, the same figure gives the same file."""
    written = []
    with matplotlib.rc_context({"svg.hashsalt": "peakhour", "hatch.linewidth": 0.6}):
        figure = drawing.figure(chart, medium)
        for each in formats:
            file = io.BytesIO()
            figure.savefig(file, format=each, metadata={"Date" if each == "svg" else "CreationDate": None})
            figure.set_layout_engine(None)  # The next format keeps this layout.
            written.append(file.getvalue())
    return written
