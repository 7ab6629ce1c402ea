"""A slider's update in each explorer, against `interact` drawing the same figure anew.

Both run in an IPython shell and are timed from setting the slider to holding the PNG. The explorer's sliders are each
dragged over their whole range, so the updates that have to redraw the axes count too. Name a model to time its
explorers alone.
"""

import contextlib
import io
import statistics
import sys
import time
from base64 import b64encode
from collections.abc import Iterable

import ipywidgets
import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display

from widgets.course import every
from widgets.explorer import Explorer


def timed(slider: ipywidgets.FloatSlider, values: Iterable[float], drawn=lambda: True) -> list[float]:
    times = []
    for value in values:
        if value != slider.value:
            start = time.perf_counter()
            slider.value = value
            times += [time.perf_counter() - start] * drawn()
    return times


def ours(explorer: Explorer) -> list[float]:
    times = []
    for slider in explorer.controls.values():
        if isinstance(slider, ipywidgets.FloatSlider):
            explorer.buttons["Reset"].click()
            # An update that only shows a sentence is quick for the wrong reason, and is left out.
            times += timed(slider, np.arange(slider.min, slider.max, slider.step), lambda: explorer.chart is not None)
    explorer.buttons["Reset"].click()
    return times


def with_interact(explorer: Explorer) -> list[float]:
    def draw(tick: float) -> None:
        chart, _ = explorer.view(**explorer.values)
        png = io.BytesIO()
        chart.figure().savefig(png, format="png")
        display({"image/png": b64encode(png.getvalue()).decode()}, raw=True)

    slider = ipywidgets.FloatSlider(6, min=2, max=12, step=0.25)
    with contextlib.redirect_stdout(io.StringIO()):
        ipywidgets.interact(draw, tick=slider)
        return timed(slider, np.arange(4, 9, 0.25))


if __name__ == "__main__":
    InteractiveShell.instance()
    print(f"{'explorer':32} updates  median ms  90th percentile  interact ms  ratio")
    for name, make in every("explorers").items():
        if not name.startswith(tuple(sys.argv[1:] or [""])):
            continue
        explorer = make()
        times, baseline = ours(explorer), statistics.median(with_interact(explorer))
        median, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
        print(
            f"{name:32} {len(times):7} {1e3 * median:10.1f} {1e3 * slow:16.1f} {1e3 * baseline:12.0f} "
            f"{baseline / median:6.1f}"
        )
