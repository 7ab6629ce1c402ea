"""Figures that compare rush hours: maps of who harms and who gains, and the sensitivity of costs and prices."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import cycle

from derivations import Group, flow
from widgets.figures.chart import Chart
from widgets.figures.contours import Point, contours
from widgets.figures.panels import BLACK, GREY, GROUP_INKS, RED, TOLL, WAIT, Line, Mark, Note, Panel
from widgets.figures.spacing import evenly
from widgets.flow.curves import by_factors, ratio_of

_SIZES, _RATIOS = by_factors(0.1, 20, 60), evenly(1.001, 12, 45)
_FRAME = ((0.1, 20.0), (1.0, 12.0))
_HEIGHTS = (9, 6, 3.5, 7, 10.5)
"""Where each line in turn has its number. They run upward side by side, so numbers at one height would collide."""
_GAP = (0.65, 0.6)
"""Half the width, as a logarithm, and half the height of a number on the smallest map, which is a slide's."""


def _place(points: Sequence[Point], level: float, height: float, thick: Sequence[Point]) -> tuple[Point, bool] | None:
    """Where a line has its number, and whether that must make way for the thick line. None if there is no room."""
    border = [(2 * math.log(x), y) for x, y in thick]

    def apart(at: Point) -> float:
        return min(map(partial(math.dist, (2 * math.log(at[0]), at[1])), border), default=math.inf)

    def fault(at: Point) -> float:
        # There is room above the thick line for a number that has to make way, but little below.
        return abs(at[1] - height) + (100 * max(0, 2.5 - apart(at)) if level < 0 else 0)

    best = min(((x, y) for x, y in points if 0.14 < x < 14 and 1.4 < y < 11), key=fault, default=None)
    return (best, level > 0 and apart(best) < 1) if best and level else None


def _contours(value: Callable[[float, float], float], levels: Sequence[float], border: str) -> list[Mark]:
    """Lines of equal percentage over the ratios of N and of α, each with its number. The level 0 is drawn thick."""
    lines = dict(zip(levels, contours(value, _SIZES, _RATIOS, levels), strict=True))
    thick = [point for part in lines.get(0, []) for point in part]
    marks: list[Mark] = []
    for level, height in zip(levels, cycle(_HEIGHTS), strict=False):
        points = [point for part in lines[level] for point in ((math.nan, math.nan), *part)][1:]
        place = _place(points, level, height, thick)
        at, aside = place or ((1, 1), False)
        gap = _GAP if place and not aside else (0, 0)  # The line leaves a gap for its number.
        xs = [x for x, _ in points]
        ys = [math.nan if abs(y - at[1]) < gap[1] and abs(math.log(x / at[0])) < gap[0] else y for x, y in points]
        marks.append(Line("", xs, ys, GREY, 1.2) if level else Line(border, xs, ys, BLACK, 2.4, "-."))
        marks.append(Note(f"{level:+g}%".replace("-", "−") * bool(place), at, (2 * aside, 6 * aside)))
    return marks


@lru_cache(maxsize=32)
def _harms(chi: float) -> tuple[Mark, ...]:
    harms = ratio_of("no_toll.external_cost_1", "no_toll.external_cost_2")

    def excess(sizes: float, alphas: float) -> float:
        return 100 * (harms(alphas, 1.0, sizes, chi) - 1)

    return tuple(_contours(excess, (-50, -25, -10, 0, 1), "Equal external costs"))


def harm_map(chi: float, city: Sequence[Group] | None = None) -> Panel:
    """By how much the external cost of the higher value of time exceeds the other's, if β is common."""
    marks = [*_harms(chi)]
    if city:
        low, high = sorted(city, key=lambda group: float(group.alpha))
        here = [float(high.size) / float(low.size)], [float(high.alpha) / float(low.alpha)]
        marks.append(Line("This city", *here, RED, dashes="", marker="o"))
    title = "A courier's external cost against a student's"
    return Panel(title, "Couriers for each student", "Courier's α / student's α", marks, frame=_FRAME, logarithmic=True)


def who_harms_more(chi: float) -> Chart:
    return Chart(
        "The higher value of time has the higher external cost only where it is both far higher and far more common.",
        [harm_map(chi)],
        caption=f"By how much a courier's external cost exceeds a student's, at χ = {chi:g}. It is the higher one "
        "only above the thick line.",
    )


def _price_change(k: int, chi: float, sizes: float, values: float) -> float:
    """In percent, for group k. The rich have the middle, and so are group 2."""
    return 100 * (ratio_of(f"optimal.price_{k}", f"no_toll.price_{k}")(1 / values, 1 / values, 1 / sizes, chi) - 1)


def who_gains(chi: float) -> Chart:
    """The change in each group's price, if all of one group's values are higher in proportion."""
    panels = []
    for k, title, levels in (
        (2, "Change in the price for the rich", (-40, -20, 0, 20, 30)),
        (1, "Change in the price for the others", (40, 45, 50)),
    ):
        marks = _contours(partial(_price_change, k, chi), levels, "Neither gains nor loses")
        axes = "Number of the rich / number of the others", "α of the rich / α of the others"
        panels.append(Panel(title, *axes, marks, frame=_FRAME, logarithmic=True))
    return Chart(
        "The rich gain from the toll where they are few and far richer. The others always lose.",
        panels,
        caption=f"The change in each group's price under the optimal toll, at χ = {chi:g}, if one group is richer in"
        " every respect. The rich gain above and to the left of the thick line. The others always lose.",
    )


@dataclass(frozen=True)
class Study:
    """The numerical model of Yu, van den Berg and Verhoef (2024), in euros and hours. Group 1 has the higher α."""

    groups: Callable[[float], list[Group]]
    """For a ratio of the values of time. Their mean stays at 10."""
    ratio: float
    highest_ratio: float
    capacity: float
    chi: float = 4.08
    free_flow: float = 0.5

    def solve(self, policy: str) -> flow.Equilibrium:
        return flow.solve(self.groups(self.ratio), self.capacity, self.chi, policy, free_flow=self.free_flow)


def _values_of_time(ratio: float) -> tuple[float, float]:
    return 20 * ratio / (1 + ratio), 20 / (1 + ratio)


STUDIES = {
    "ratio": Study(lambda ratio: [Group(4500, a, 6.09, 23.76) for a in _values_of_time(ratio)], 13.5 / 6.5, 2.28, 4141),
    "proportional": Study(
        lambda ratio: [Group(4500, a, a / 2, 2 * a) for a in _values_of_time(ratio)], 10.52 / 9.48, 5, 4391
    ),
}


def _sweep(studies: Sequence[Study], x: list[float], xlabel: str, logarithmic: bool) -> list[Panel]:
    before, after = ([study.solve(policy) for study in studies] for policy in ("no-toll", "optimal"))
    totals = [
        Line(label, x, [each.social_cost / 1000 for each in found], replace(ink, dashes=dashes), 2)
        for label, found, ink, dashes in (("No toll", before, WAIT, "-."), ("Optimal toll", after, TOLL, ":"))
    ]
    pairs = [*zip(before, after, strict=True)]
    prices = [
        Line(f"{word} α", x, [100 * (new.prices[k] / old.prices[k] - 1) for old, new in pairs], GROUP_INKS[k], 2)
        for k, word in enumerate(("High", "Low"))
    ]
    level = Line("", [x[0], x[-1]], [0, 0], GREY, 1)
    return [
        Panel("Social cost", xlabel, "Thousands of euros", totals, floor=None, logarithmic=logarithmic),
        Panel("What the toll does to prices", xlabel, "Change (%)", [level, *prices], logarithmic=logarithmic),
    ]


def sensitivity(difference: str) -> Chart:
    """Costs and prices as the groups grow apart ("ratio" or "proportional"), and as the road grows steeper."""
    if difference not in STUDIES:
        raise ValueError(f"The difference must be 'ratio' or 'proportional', but it is {difference!r}.")
    base = STUDIES[difference]
    ratios, chis = evenly(1, base.highest_ratio, 40), by_factors(0.1, 1000, 60)
    return Chart(
        f"The social cost and the change in each price under {difference} heterogeneity, against its degree and χ.",
        [
            *_sweep([replace(base, ratio=ratio) for ratio in ratios], ratios, "High α / low α", False),
            *_sweep([replace(base, chi=chi) for chi in chis], chis, "Elasticity of the delay, χ", True),
        ],
        columns=2,
        caption=f"The social cost, and what the optimal toll does to each price, under {difference} heterogeneity. "
        "Row 1 pulls the values of time apart, and row 2 makes the road steeper.",
    )
