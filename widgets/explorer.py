"""Sliders that redraw a figure."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets

from widgets.figures.chart import Chart, Drawing, picture, still
from widgets.live import Live, button, row

_ROOM = 0.35
_LOOK = {"style": {"description_width": "135px"}, "layout": {"width": "360px"}}


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    low: float
    high: float
    step: float

    def build(self, value: float) -> ipywidgets.Widget:
        bounds = {"min": self.low, "max": self.high, "step": self.step}
        digits = 0 if self.step >= 1 else 2 if self.step >= 0.01 else 3
        return ipywidgets.FloatSlider(value, description=self.label, readout_format=f".{digits}f", **bounds, **_LOOK)


@dataclass(frozen=True)
class Stops:
    """A slider that stops at the given values, for a range of several orders of magnitude."""

    name: str
    label: str
    values: Sequence[float]

    def build(self, value: float) -> ipywidgets.Widget:
        options = [(f"{stop:g}", stop) for stop in self.values]
        return ipywidgets.SelectionSlider(options=options, value=value, description=self.label, **_LOOK)


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: Mapping[str, str]
    """The label of each value."""

    def build(self, value: str) -> ipywidgets.Widget:
        options = [(label, option) for option, label in self.options.items()]
        return ipywidgets.Dropdown(options=options, value=value, description=self.label, **_LOOK)


Presets = Mapping[str, Mapping[str, Any]]
View = Callable[..., tuple[Chart, str]]
"""From the controls' values to a figure and a caption. A broken assumption raises ValueError with a sentence."""


def euros(amounts: Iterable[Any]) -> str:
    """Amounts for a caption."""
    return " and ".join(f"€{round(float(amount), 2) + 0:,.2f}" for amount in amounts)


class Explorer(Live):
    """Opens on the first preset. The other presets need only say how they differ from it."""

    def __init__(self, view: View, controls: Sequence[Slider | Stops | Choice], presets: Presets) -> None:
        self.view = view
        opening = next(iter(presets.values()))
        self.controls = {control.name: control.build(opening[control.name]) for control in controls}
        self.buttons = {
            label: button(label, partial(self.set, **{**opening, **values})) for label, values in presets.items()
        }
        self.buttons["Reset"] = button("Reset", partial(self._reset, opening), primary=True)
        self.image = ipywidgets.HTML()
        self._caption = ipywidgets.HTML(layout={"min_height": "3.4em", "max_width": "960px"})
        self._drawing: Drawing | None = None
        self._holding = False
        self.widget = ipywidgets.VBox(
            [row(*self.controls.values()), row(*self.buttons.values()), self._caption, self.image]
        )
        for control in self.controls.values():
            control.observe(self._refresh, "value")
        self._refresh()

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Moves several controls, and redraws once."""
        if unknown := values.keys() - self.controls.keys():
            raise ValueError(f"There is no control {min(unknown)!r}. There are: {', '.join(self.controls)}.")
        self._holding = True
        try:
            for name, value in values.items():
                self.controls[name].value = value
        finally:
            self._holding = False
            self._refresh()

    def _reset(self, opening: Mapping[str, Any]) -> None:
        self._drawing = None
        self.set(**opening)

    def _refresh(self, _change: Any = None) -> None:
        if self._holding:
            return
        self.chart: Chart | None
        try:
            self.chart, self.caption = self.view(**self.values)
        except ValueError as broken:
            self.chart, self.caption = None, str(broken)
        else:
            if self._drawing:
                self._drawing.update(self.chart)
            else:
                self._drawing = Drawing(self.chart, _ROOM)
            self.png = self._drawing.png()
            self.image.value = picture(self.png, self.chart.description, self._drawing.figure.bbox.size)
        self.image.layout.visibility = "visible" if self.chart else "hidden"
        warning = "" if self.chart else ";border-left:4px solid #D55E00;padding-left:0.6em"
        self._caption.value = f"<p role='status' style='line-height:1.5{warning}'>{html.escape(self.caption)}</p>"

    def still(self) -> tuple[dict[str, str], dict[str, Any]]:
        if not (self.chart and self._drawing):
            return {"text/plain": self.caption}, {}
        return still(self._drawing.png(small=True), f"{self.chart.description} {self.caption}")
