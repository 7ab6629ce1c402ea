"""Figures of efficiency against equity, for two groups whose order the optimal toll reverses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import isnan, nan
from typing import Any, SupportsFloat

from sympy import lambdify

from derivations import Group, bottleneck
from derivations.bottleneck import catalogue
from derivations.bottleneck.notation import FIRST, SECOND, eta, s
from derivations.bottleneck.welfare import TOLLS
from widgets.figures.chart import Chart
from widgets.figures.panels import GREY, GROUP_INKS, TOLL, Area, Ink, Line, Mark, Note, Panel, between
from widgets.figures.rush_hour import POLICIES
from widgets.figures.spacing import evenly

_INKS = {"optimal": Ink("#111111"), "te1": Ink("#009E73", ":"), "te2": Ink("#D55E00", "--", "//")}
_MARKERS = {"optimal": "o", "te1": "s", "te2": "D"}
_RATIO, _BENEFIT = "Benefit ratio y", "Social benefit (€)"
_SYMBOLS = (FIRST.size, SECOND.size), (FIRST.alpha, SECOND.alpha), (FIRST.beta, SECOND.beta), (s, eta)

VARIABLES = {
    "capacity": ("Capacity s (cars an hour)", 1 / 3, 2),
    "eta": ("Lateness ratio η = γ/β", 1, 10),
    "share": ("Group 2's share f₂", 0.15, 0.95),
    "beta_ratio": ("b = β₁/β₂", 1.01, 3),
    "flexibility_ratio": ("ρ = (α₁/β₁)/(α₂/β₂)", 1.01, 3),
}
"""What Helsel, Pandey and Boyles (2020) vary, with the label and the range of each.

The range of the capacity is in multiples of the city's own.
"""


@dataclass(frozen=True)
class City:
    """Their preferences, with α₂ = 12 and β₂ = 6 throughout, on the course's bridge."""

    capacity: float = 4000
    eta: float = 4
    share: float = 0.5
    beta_ratio: float = 4 / 3
    flexibility_ratio: float = 1.5
    size: float = 6000

    def __post_init__(self) -> None:
        if self.beta_ratio <= 1 or self.flexibility_ratio <= 1:
            raise ValueError(
                "These figures are for the case in which the optimal toll reverses the order of travel, which needs "
                "b > 1 and ρ > 1. At 1 the groups are tied, and who travels when is undetermined."
            )

    def _pairs(self) -> tuple[tuple[float, float], ...]:
        """The values of `_SYMBOLS`."""
        sizes, beta = (self.size * (1 - self.share), self.size * self.share), 6 * self.beta_ratio
        return sizes, (self.flexibility_ratio * beta * 12 / 6, 12), (beta, 6), (self.capacity, self.eta)

    def groups(self) -> list[Group]:
        sizes, alphas, betas, _ = self._pairs()
        return [
            Group(size, alpha, beta, self.eta * beta) for size, alpha, beta in zip(sizes, alphas, betas, strict=True)
        ]

    def measures(self, policy: str) -> list[float]:
        """Group 1's benefit ratio, group 2's, and the social benefit."""
        return _measures(policy)(*self._pairs())


@cache
def _measures(policy: str) -> Callable[..., list[float]]:
    """Generated code, since one move of a slider needs these formulas over a hundred times."""
    quantities = ("benefit_ratio_1", "benefit_ratio_2", "social_benefit")
    formulas = [catalogue.result(f"{policy}_measures.{quantity}").value for quantity in quantities]
    return lambdify(_SYMBOLS, formulas, "math", docstring_limit=0)


def _stacked(layers: Sequence[float]) -> list[float]:
    """Where each layer ends. Gains stack upwards and losses downwards, so that neither hides the other."""
    return [sum(each for each in layers[: k + 1] if (each < 0) == (own < 0)) for k, own in enumerate(layers)]


def _bar(middle: float, low: Any, high: Any, width: float) -> list[tuple[float, float]]:
    return between([middle - width / 2, middle + width / 2], [float(low)] * 2, [float(high)] * 2)


def benefits(groups: Sequence[Group], capacity: SupportsFloat) -> Chart:
    """The parts of each toll's social benefit, and each group's benefit ratio."""
    found = [bottleneck.compare(groups, capacity, policy) for policy in TOLLS]
    paid = [bottleneck.solve(groups, capacity, policy).tolls_paid for policy in TOLLS]
    layers = [[*map(float, each.savings + tolls)] for each, tolls in zip(found, paid, strict=True)]
    tops = [*map(_stacked, layers)]
    inks = {
        "Group 1": GROUP_INKS[0],
        "Group 2": GROUP_INKS[1],
        "Tolls from group 1": TOLL,
        "Tolls from group 2": Ink("#00402E", hatch="\\\\"),
    }
    parts: list[Mark] = [
        Area(label, [_bar(i, tops[i][j] - layers[i][j], tops[i][j], 0.6) for i in range(len(TOLLS))], ink)
        for j, (label, ink) in enumerate(inks.items())
    ]
    parts += [Note(f"{float(each.social_benefit):,.0f}", (i, max(tops[i]))) for i, each in enumerate(found)]
    ratios: list[Mark] = [Line("", [-0.5, len(TOLLS) - 0.5], [1, 1], GREY, 1)]
    for k, shift in enumerate((-0.18, 0.18)):
        heights = [(i + shift, float(each.benefit_ratios[k])) for i, each in enumerate(found)]
        ratios.append(Area(f"Group {k + 1}", [_bar(x, 0, y, 0.34) for x, y in heights], GROUP_INKS[k]))
        ratios += [Note(f"{y:.2f}", (x, max(y, 0))) for x, y in heights]
    names = [POLICIES[policy] for policy in TOLLS]
    highest = max(float(ratio) for each in found for ratio in each.benefit_ratios)
    panels = [  # The ceilings leave room for the number over the tallest bar.
        Panel("Savings and revenue", "", _BENEFIT, parts, names, ceiling=1.15 * max(map(max, tops))),
        Panel("Savings for each euro of toll", "", _RATIO, ratios, names, ceiling=1.15 * highest),
    ]
    return Chart(
        "The social benefit and the benefit ratios of the optimal toll, TE1 and TE2.",
        panels,
        caption="The social benefit of each toll, split into the groups' savings and the tolls that they pay, and "
        "each group's benefit ratio. A group gains if its ratio is above the dotted line.",
    )


def sweep(city: City, variable: str, floor: float | None = None) -> list[Panel]:
    """The benefit ratios and the social benefit as one variable moves, with a line at the city's own value."""
    label, low, high = VARIABLES[variable]
    now = getattr(city, variable)
    x = [value * (now if variable == "capacity" else 1) for value in evenly(low, high, 40)]
    cities = [replace(city, **{variable: value}) for value in x]
    gaps: list[Mark] = [Line("", [x[0], x[-1]], [0, 0], GREY, 0.8, "-")]
    gains: list[Mark] = []
    for policy in ("optimal", "te2", "te1"):  # TE1's line lies on the upper edge of TE2's band, so it comes last.
        first, second, benefit = zip(*(each.measures(policy) for each in cities), strict=True)
        name, ink = POLICIES[policy], _INKS[policy]
        if policy != "te1":
            gaps.append(
                Area(
                    f"{name}: equity gap",
                    [between([*x], second, first)],
                    replace(ink, colour="#BBBBBB") if policy == "optimal" else ink,
                )
            )
        gaps.append(Line(name, [*x, nan, *x], [*first, nan, *second], ink, 2))
        gains.append(Line(name, [*x], benefit, ink, 2))
    for marks in (gaps, gains):
        heights = [y for mark in marks for y in mark.y if not isnan(y)]
        marks.append(Line("Current value", [now, now], [min(heights), max(heights)], GREY, 1.2))
    return [
        Panel("Ratios: group 1 above, 2 below", label, _RATIO, gaps, floor=None),
        Panel("Social benefit", label, _BENEFIT, gains, floor=floor),
    ]


def trade_off(city: City) -> Panel:
    found = {policy: city.measures(policy) for policy in TOLLS}
    marks = [
        Line(POLICIES[policy], [first - second], [benefit], _INKS[policy], marker=_MARKERS[policy])
        for policy, (first, second, benefit) in found.items()
    ]
    by_gap = sorted((mark.x[0], mark.y[0]) for mark in marks)
    marks.insert(0, Line("", [gap for gap, _ in by_gap], [benefit for _, benefit in by_gap], GREY, 1))
    return Panel("The trade-off", "Equity gap", _BENEFIT, marks)


def sensitivity(*variables: str) -> Chart:
    """A row for each of `VARIABLES` that is named, around the base case."""
    for variable in variables:
        if variable not in VARIABLES:
            raise ValueError(f"The variable must be one of {', '.join(VARIABLES)}, but it is {variable!r}.")
    panels = [panel for variable in variables or VARIABLES for panel in sweep(City(), variable)]
    labels = "; ".join(VARIABLES[variable][0] for variable in variables or VARIABLES)
    return Chart(
        f"The equity gap and the social benefit against each of these: {labels}.",
        panels,
        columns=2,
        caption="The benefit ratios and the social benefit of the three tolls, as one parameter moves in each row. "
        "The height of a band is the equity gap, and the upright dotted line marks our bridge.",
    )
