"""The figures of value pricing. Of two groups the rich come first.

With `clock`, times are hours of the day and rates are by the hour. Without it both are in minutes.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan, nan

from derivations import Group, value_pricing
from derivations.value_pricing import Equilibrium
from widgets.figures.chart import Chart
from widgets.figures.panels import (
    BLACK,
    GREY,
    GROUP_INKS,
    RED,
    SKY,
    TOLL,
    TRAVELS,
    WAIT,
    YELLOW,
    Area,
    Line,
    Mark,
    Note,
    Panel,
    between,
)
from widgets.figures.spacing import evenly
from widgets.value_pricing import curves
from widgets.value_pricing.curves import City

_SHARE = "Tolled share of the lanes, λ"
_SHARES = evenly(0, 1, 81)
_NAMES = ("Rich", "Poor")


def _by_arrival(title: str, ylabel: str, marks: Sequence[Mark], clock: bool) -> Panel:
    return Panel(title, "Arrival time" if clock else "Arrival time (min)", ylabel, marks, clock=0 if clock else None)


def _minutes(clock: bool) -> int:
    """In one unit of time."""
    return 60 if clock else 1


def frontier(
    group: Group, capacity: float, drop: float, kilometres: float = 5, free_flow: float = 5, clock: bool = False
) -> Chart:
    """Speed against flow, on a road of this length that takes `free_flow` minutes when it is empty."""
    longest = _minutes(clock) * float(value_pricing.solve([group], capacity, drop, 0).wait(group.desired))
    fastest, slowest = (60 * kilometres / (free_flow + wait) for wait in (0, longest))
    queued, flowing = curves.identical("throughput", group, capacity, drop, (0, 1))
    marks: list[Mark] = [
        Line("No queue: the frontier", [0, flowing], [fastest] * 2, TOLL, 2.6),
        Line("With a queue", [queued] * 2, [fastest, slowest], WAIT, 2.6, ":"),
        Line("", [flowing], [fastest], TOLL, marker="o"),
        Line("", [queued], [slowest], WAIT, marker="s"),
        Note("full, with no queue", (flowing, fastest), (-4, 10)),
        Note("at the peak, with no toll", (queued, slowest), (-8, 0)),
    ]
    flow = f"Flow (cars {'an hour' if clock else 'a minute'})"
    return Chart(
        "Speed against flow. With a queue the road is both slower and carries fewer cars.",
        [Panel("What the road can do", flow, "Average speed (km/h)", marks, ceiling=1.1 * fastest)],
        caption=f"Speed against flow with a capacity drop of {drop:.0%}. A road with a queue lies inside its "
        "frontier: it is slower, and it carries fewer cars.",
    )


def arrivals(group: Group, found: Equilibrium, untolled: Equilibrium, clock: bool = False) -> Panel:
    size, paying = float(group.size), float(found.tolled[0])
    times = [float(found.start), float(found.end)]
    marks: list[Mark] = [
        Area("Tolled lanes", [between(times, [0, 0], [0, paying])], TOLL),
        Area("Free lanes", [between(times, [0, paying], [0, size])], WAIT),
        Line("With no lane tolled", [float(untolled.start), float(untolled.end)], [0, size], BLACK, dashes="--"),
    ]
    return _by_arrival("Cars that have passed", "Cars", marks, clock)


def waits(group: Group, found: Equilibrium, untolled: Equilibrium, clock: bool = False) -> Panel:
    def corners(each: Equilibrium) -> tuple[list[float], list[float]]:
        times = [float(each.start), float(group.desired), float(each.end)]
        return times, [_minutes(clock) * float(each.wait(time)) for time in times]

    times, now = corners(found)
    marks: list[Mark] = [
        Area("Free lanes", [between(times, [0] * 3, now)], WAIT),
        Line("With no lane tolled", *corners(untolled), BLACK, dashes="--"),
    ]
    return _by_arrival("The wait on the free lanes", "Minutes", marks, clock)


def by_share(group: Group, capacity: float, drop: float, tolled_share: float | None = None) -> Panel:
    shares = _SHARES if tolled_share is None else [*_SHARES, tolled_share]
    price, social = (curves.identical(name, group, capacity, drop, shares) for name in ("price", "social_cost"))
    social, count = [cost / float(group.size) for cost in social], len(_SHARES)
    marks: list[Mark] = [
        Line("Price", [*_SHARES], price[:count], GROUP_INKS[0], 2.2),
        Line("Social cost per driver", [*_SHARES], social[:count], RED, 2.2),
    ]
    if tolled_share is not None:
        marks.append(Line("", [tolled_share] * 2, [price[-1], social[-1]], BLACK, dashes="", marker="o"))
    return Panel("What a trip costs", _SHARE, "€ a trip", marks)


def prices_by_share(group: Group, capacity: float, drops: Sequence[float]) -> Chart:
    panels = [by_share(group, capacity, drop) for drop in drops]
    top = max(max(panel["Price"].y) for panel in panels)
    return Chart(
        "The price and the social cost against the tolled share. The price falls only if there is a drop.",
        [replace(panel, title=f"θ = {drop:g}", ceiling=top) for panel, drop in zip(panels, drops, strict=True)],
        caption="The price of a trip and the social cost for each driver against the tolled share, with a panel for"
        " each capacity drop θ. The gap between the curves is revenue.",
    )


def route(groups: Sequence[Group], found: Equilibrium, tolled: bool, clock: bool = False) -> Panel:
    """Each group's isocost curve on a route, drawn thick where it travels."""
    desired, height = float(groups[0].desired), found.toll if tolled else found.wait
    scale = 1 if tolled else _minutes(clock)
    marks: list[Mark] = []
    for k, (group, name, ink) in enumerate(zip(groups, _NAMES, GROUP_INKS, strict=True)):
        price, weight = float(found.prices[k]), 1 if tolled else float(group.alpha)
        times = [desired - price / float(group.beta), desired, desired + price / float(group.gamma)]
        marks.append(Line(f"{name}: isocost curve", times, [0, scale * price / weight, 0], ink, 1.1))
        own = [each for each in (found.tolled_stretches if tolled else found.free_stretches) if each.group == k]
        x = [time for each in own for time in (float(each.first_arrival), float(each.last_arrival), nan)]
        y = [time if isnan(time) else scale * float(height(time)) for time in x]
        marks.append(Line(f"{name} travel", x, y, ink, TRAVELS[k], "-"))
    return _by_arrival(*(("Tolled lanes", "Toll (€)") if tolled else ("Free lanes", "Wait (min)")), marks, clock)


def both_routes(groups: Sequence[Group], found: Equilibrium, clock: bool = False) -> Chart:
    return Chart(
        "The isocost curves of the rich and the poor on the free and on the tolled lanes. The higher curve wins.",
        [route(groups, found, tolled, clock) for tolled in (False, True)],
        caption="The isocost curves of the rich and the poor, in minutes on the free lanes and in euros on the "
        "tolled ones. A curve is thick where its type travels.",
    )


def isocost_curves(
    groups: Sequence[Group], capacity: float, drop: float, tolled_share: float, clock: bool = False
) -> Chart:
    return both_routes(groups, value_pricing.solve(groups, capacity, drop, tolled_share), clock)


def three_ways() -> Chart:
    """The untolled and the tolled road without a drop. In the third story demand responds to the price."""

    def half(alpha: float, beta: float) -> Group:
        return Group(6000, alpha, beta, 4 * beta, desired=9)

    poor, capacity = half(12, 6), 8000
    stories = {
        "1. Dearer to outbid": [half(24, 3), poor],
        "2. Pushed from the peak": [half(24, 8), poor],
        "3. Pushed off the road": [half(24, 12), half(8, 2)],
    }
    rows: list[list[Panel]] = [[], []]
    for number, (title, groups) in enumerate(stories.items(), 1):
        later = curves.elastic_groups(groups, capacity, [1200, 1200]) if number == 3 else groups
        for share, (row, drivers) in enumerate(zip(rows, (groups, later), strict=True)):
            found = value_pricing.solve(drivers, capacity, 0, share)
            said = f"€{float(found.prices[1]):.2f}" + f"\n{float(drivers[1].size):,.0f} trips" * (number == 3)
            heading = f"{title}\nTolled. Poor: {said}" if share else f"{title}\nNo toll. Poor: {said}"
            row.append(replace(route(drivers, found, bool(share), clock=True), title=heading))
    return Chart(
        "Three ways in which pricing the whole road raises the poor's price.",
        [*rows[0], *rows[1]],
        caption="Three cities without a capacity drop, each untolled and then wholly tolled. A curve is thick where"
        " its type travels. The headings give the poor's price, which rises in all three.",
    )


def gains(city: City, tolled_share: float | None = None) -> Panel:
    shares = sorted([*_SHARES, city.turning_share])
    changes = [[100 * (ratio - 1) for ratio in own] for own in zip(*map(city.relative_prices, shares), strict=True)]
    marks: list[Mark] = [Line("", [0, 1], [0, 0], GREY, 1.2)]
    marks += [Line(name, shares, y, ink, 2.2) for name, y, ink in zip(_NAMES, changes, GROUP_INKS, strict=True)]
    if tolled_share is not None:
        now = [100 * (ratio - 1) for ratio in city.relative_prices(tolled_share)]
        marks.append(Line("", [tolled_share] * 2, now, BLACK, dashes="", marker="o"))
    return Panel("Prices against no toll", _SHARE, "Change in price (%)", marks, floor=None)


def gains_by_share(cities: Sequence[City]) -> Chart:
    panels = [replace(gains(city), title=f"θ = {city.drop:g}") for city in cities]
    heights = [y for panel in panels for mark in panel.marks for y in mark.y]
    frame = ((0.0, 1.0), (min(heights) - 2, max(heights) + 2))
    return Chart(
        "The change in each type's price against the tolled share. The poor's has a hump.",
        [replace(panel, frame=frame) for panel in panels],
        caption="The change in each type's price against the tolled share, with a panel for each capacity drop θ. "
        "The poor lose where their curve is above zero.",
    )


def regions(city: City, marked: bool = True) -> Panel:
    """Where every, some or no tolled share between 0 and 1 is a Pareto improvement, at the city's β₂/β₁ and drop."""
    safe = city.safe_ratio
    ratios = [*evenly(0.001, safe * (1 - 1e-9), 120), safe, 1.0]
    every, whole, few = zip(*map(city.borders, ratios), strict=True)
    upper = [*map(max, whole, few)]

    def band(low: Sequence[float], high: Sequence[float]) -> list[tuple[float, float]]:
        return [(share, ratio) for ratio, share in between(ratios[: len(low)], low, high)]

    marks: list[Mark] = [
        Area("Every share", [band([0] * len(ratios), every)], SKY),
        Area("Some shares", [band(every, whole), band(upper, [1] * len(ratios))], YELLOW),
        Area("No share", [band(whole[:-2], upper[:-2])], RED),
        Line("Whole road helps above", whole[:-2], ratios[:-2], BLACK),
        Line("Few lanes help above", few[:-2], ratios[:-2], BLACK, dashes="--"),
    ]
    if marked:
        marks.append(Line("", [city.rich_share], [city.time_ratio], BLACK, dashes="", marker="o"))
    title = "Which shares help everyone"
    return Panel(title, "Share of rich drivers, f₁", "Values of time, r = α₂/α₁", marks, frame=((0, 1), (0, 1)))


def pareto_map(drop: float, early_ratios: Sequence[float]) -> Chart:
    return Chart(
        "The parameters at which every, some or no tolled share is a Pareto improvement.",
        [replace(regions(City(0.5, k, 0.5, drop), marked=False), title=f"k = β₂/β₁ = {k:g}") for k in early_ratios],
        caption="The cities in which every, some or no tolled share is a Pareto improvement, at a capacity drop of "
        f"{drop:.0%}. Higher up, the values of time are more equal.",
    )
