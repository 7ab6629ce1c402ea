"""An explorer whose first controls are a table of groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets

from derivations import Group
from widgets.explorer import Explorer, Presets, Slider, View
from widgets.live import row

ROWS = range(1, 6)
_COLUMNS = {
    "size": ("N", 0, 10**6, 5),
    "alpha": ("α", 0, 10**4, 1),
    "beta": ("β", 0, 10**4, 0.5),
    "gamma": ("γ", 0, 10**4, 1),
    "desired": ("t*", -1440, 1440, 1),
}
"""The label, the range and the step of each number."""
_KEY = "N commuters (0 leaves the row out) wish to arrive at t* (min). α, β and γ are in € a minute."


@dataclass(frozen=True)
class _Cell(Slider):
    """A box to type in. The arrow keys move a number by its step."""

    def build(self, value: Any) -> ipywidgets.Widget:
        if isinstance(value, str):
            look = {"style": {"description_width": "65px"}, "layout": {"width": "220px"}}
            return ipywidgets.Text(value, description=self.label, continuous_update=False, **look)
        look = {"style": {"description_width": "34px"}, "layout": {"width": "125px"}}
        bounds = {"min": self.low, "max": self.high, "step": self.step}
        return ipywidgets.BoundedFloatText(value, description=self.label, **bounds, **look)


def cells(groups: Sequence[Group]) -> dict[str, Any]:
    """The values of the whole table. Its spare rows hold nobody."""
    values: dict[str, Any] = {}
    for number in ROWS:
        group = groups[number - 1] if number <= len(groups) else Group(1, 16, 4, 16)
        values |= {f"{column}_{number}": float(getattr(group, column)) for column in _COLUMNS}
        values[f"name_{number}"] = group.name or ""
        values[f"size_{number}"] *= number <= len(groups)
    return values


def groups_in(values: Mapping[str, Any]) -> list[Group]:
    groups = []
    for number in (number for number in ROWS if values[f"size_{number}"]):
        name = values[f"name_{number}"].strip()[:20] or f"row {number}"
        groups.append(Group(**{column: values[f"{column}_{number}"] for column in _COLUMNS}, name=name))
    if not groups:
        raise ValueError("Nobody lives in this city. Give at least one group an N above 0.")
    return groups


class TableExplorer(Explorer):
    def __init__(self, view: View, sliders: Sequence[Slider], presets: Presets) -> None:
        table = [
            [_Cell(f"name_{number}", f"Group {number}", 0, 0, 0)]
            + [_Cell(f"{name}_{number}", label + "₀₁₂₃₄₅"[number], *rest) for name, (label, *rest) in _COLUMNS.items()]
            for number in ROWS
        ]
        super().__init__(view, [*(cell for line in table for cell in line), *sliders], presets)
        lines = [row(*(self.controls[control.name] for control in line)) for line in (*table, sliders)]
        self.widget.children = (ipywidgets.HTML(_KEY), *lines, *self.widget.children[1:])
