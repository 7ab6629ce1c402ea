"""A slider's update in each explorer, against `interact` drawing the same figure anew.

Both run in an IPython shell and are timed from setting the slider to holding the PNG. The explorer's sliders are each
dragged over their whole range, so the updates that have to redraw the axes count too. Name a model to time its
explorers alone.
"""

import contextlib
import io
import math
import statistics
import sys
import time
from base64 import b64encode
from collections.abc import Iterable

import ipywidgets
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display

from widgets.course import every
from widgets.explorer import Explorer
from widgets.jupyter.explorer_view import ExplorerView

MOVES = 40
"""The most moves in which a slider is dragged from end to end."""


def timed(slider: ipywidgets.IntSlider, values: Iterable[int], drawn=lambda: True) -> list[float]:
    times = []
    for value in values:
        if value != slider.value:
            start = time.perf_counter()
            slider.value = value
            times += [time.perf_counter() - start] * drawn()
    return times


def ours(explorer: Explorer) -> list[float]:
    view, times = ExplorerView(explorer), []
    for slider in filter(None, (control.slider for control in view.controls.values())):
        view.buttons["Reset"].click()
        # An update that only shows a sentence is quick for the wrong reason, and is left out.
        stops = range(0, slider.max + 1, math.ceil((slider.max + 1) / MOVES))
        times += timed(slider, stops, lambda: view.chart is not None)
    view.close()
    return times


def with_interact(explorer: Explorer, moves: int = 7) -> list[float]:
    def draw(tick: int) -> None:
        chart, _ = explorer.at()
        png = io.BytesIO()
        chart.figure().savefig(png, format="png")
        display({"image/png": b64encode(png.getvalue()).decode()}, raw=True)

    slider = ipywidgets.IntSlider()
    with contextlib.redirect_stdout(io.StringIO()):
        ipywidgets.interact(draw, tick=slider)
        return timed(slider, range(1, moves + 1))


if __name__ == "__main__":
    InteractiveShell.instance()
    print("| Explorer | Median (ms) | 90th percentile (ms) | `interact` (ms) | Ratio, median | Ratio, 90th |")
    print("|:--|--:|--:|--:|--:|--:|")
    for name, make in every("explorers").items():
        if name.startswith(tuple(sys.argv[1:] or [""])):
            explorer = make()
            times, baseline = ours(explorer), statistics.median(with_interact(explorer))
            median, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
            print(
                f"| `{name}` | {1e3 * median:.1f} | {1e3 * slow:.1f} | {1e3 * baseline:.0f} | {baseline / median:.0f} "
                f"| {baseline / slow:.0f} |",
                flush=True,
            )
