"""Figures of a rush hour under flow congestion: the road, flows, delays, tolls and costs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import nan
from typing import Any

from derivations import Group, bottleneck
from widgets.figures.chart import Chart
from widgets.figures.panels import (
    BLACK,
    GREY,
    GROUP_INKS,
    RED,
    SCHEDULE,
    SKY,
    TOLL,
    TRAVELS,
    WAIT,
    Area,
    Line,
    Mark,
    Panel,
    between,
)
from widgets.figures.rush_hour import COST, POLICIES, over_time
from widgets.figures.spacing import evenly
from widgets.flow.curves import Morning, delay_at, morning

_ARRIVAL = "Arrival time"


def _cars(clock: bool) -> str:
    return "cars an hour" if clock else "cars a minute"


def _scale(name: str, clock: bool) -> float:
    """Delays are drawn in minutes, also where the model counts in hours."""
    return 60 if clock and name == "delays" else 1


def _label(rush: Morning, group: int) -> str:
    return f"Group {group + 1} travels" if len(rush.groups) > 1 else "Flow congestion"


def _joined(parts: Sequence[Any]) -> list[float]:
    return [value for part in parts for value in (*part, nan)]


def _lines(rush: Morning, heights: Sequence[list[float]]) -> list[Mark]:
    """A thick line for each group where it travels. Nothing joins the two sides of a jump but a thin dotted line."""
    marks: list[Mark] = []
    for k in range(len(rush.groups)):
        own = [(piece.times, height) for piece, height in zip(rush.pieces, heights, strict=True) if piece.group == k]
        times, values = zip(*own, strict=True)
        marks.append(Line(_label(rush, k), _joined(times), _joined(values), GROUP_INKS[k], TRAVELS[k], "-"))
    if rush.found.policy == "optimal" and len(rush.groups) > 1:
        meetings = [(piece.times[-1], pair) for piece, pair in zip(rush.pieces, pairwise(heights), strict=False)][::2]
        x, y = [[time, time] for time, _ in meetings], [[left[-1], right[0]] for _, (left, right) in meetings]
        marks.append(Line("Jump", _joined(x), _joined(y), BLACK, 1.2, ":"))
    return marks


def curve(rush: Morning, name: str, *behind: Mark) -> Panel:
    """The "flows", "delays" or "tolls" by arrival time."""
    title, unit = {
        "flows": ("Flow", f"Arrivals ({_cars(rush.clock)})"),
        "delays": ("Delay", "Delay (min)"),
        "tolls": ("Toll", "Toll (€)"),
    }[name]
    scale = _scale(name, rush.clock)
    heights = [[scale * value for value in getattr(piece, name)] for piece in rush.pieces]
    return over_time(rush.clock, title, _ARRIVAL, unit, [*behind, *_lines(rush, heights)])


def untolled(rush: Morning, name: str) -> Line:
    """A curve of the untolled rush hour, to set behind the tolled one."""
    heights = [_scale(name, rush.clock) * value for value in rush.whole(name)]
    return Line("No toll", rush.whole("times"), heights, replace(GREY, dashes="--"))


def at_a_bottleneck(groups: Sequence[Group], capacity: float, policy: str, clock: bool) -> dict[str, Line]:
    """The same commuters' flows, delays and tolls at a bottleneck of this capacity."""
    found = bottleneck.solve(groups, float(capacity), policy)
    times = [float(found.start), *(float(stretch.last_arrival) for stretch in found.stretches)]
    curves = {
        "flows": ([times[0], *times, times[-1]], [0, *[capacity] * len(times), 0]),
        "delays": (times, [_scale("delays", clock) * float(found.wait(time)) for time in times]),
        "tolls": (times, [float(found.tolls(time)[0]) for time in times]),
    }
    return {name: Line("Bottleneck", x, y, RED, 1.8) for name, (x, y) in curves.items()}


def cost_split(rush: Morning) -> Panel:
    """The layers of a trip's price, for identical commuters."""
    times, price, alpha = rush.whole("times"), rush.found.prices[0], float(rush.groups[0].alpha)
    in_time = [price - toll for toll in rush.whole("tolls")]
    schedule = [cost - alpha * delay for cost, delay in zip(in_time, rush.whole("delays"), strict=True)]
    levels = [[0.0] * len(times), schedule, in_time, [price] * len(times)]
    layers = [("Schedule cost", SCHEDULE), ("Delay", WAIT), *[("Toll", TOLL)] * (rush.found.policy == "optimal")]
    areas = [
        Area(label, [between(times, low, high)], ink)
        for (label, ink), (low, high) in zip(layers, pairwise(levels), strict=False)
    ]
    return over_time(rush.clock, POLICIES[rush.found.policy], _ARRIVAL, COST, areas)


def cost_profile(rush: Morning) -> Panel:
    """What each group would bear at every time: thin throughout, and thick where the group travels."""
    found, margin = rush.found, 0.12 * (rush.found.end - rush.found.start)
    inside = [
        since + (until - since) * share for _, since, until, _, _ in found.stretches for share in (1e-9, 1 - 1e-9)
    ]
    times = [found.start - margin, *inside, found.end + margin / 4]
    costs = zip(*map(found.costs, times), strict=True)
    thin = [Line(f"Group {k + 1} at other times", times, [*own], GROUP_INKS[k], 1.1) for k, own in enumerate(costs)]
    thick = _lines(rush, [[found.prices[piece.group]] * len(piece.times) for piece in rush.pieces])[: len(rush.groups)]
    return replace(over_time(rush.clock, "Nobody gains by moving", _ARRIVAL, COST, [*thin, *thick]), floor=None)


def road(capacity: float, clock: bool = False) -> Chart:
    """The delay against the flow, for three roads."""
    flows, minutes = evenly(0, 1.5 * capacity, 400), _scale("delays", clock)
    roads = {1: SKY, 4: GROUP_INKS[0], 40: RED}
    delays = {chi: [minutes * delay_at(cars, capacity, chi) for cars in flows] for chi in roads}
    marks = [Line(f"χ = {chi}", flows, delays[chi], ink, 2.2) for chi, ink in roads.items()]
    frame = (0, flows[-1]), (0, 2 * minutes)
    panel = Panel("Three roads", f"Flow f ({_cars(clock)})", "Delay w (min)", marks, frame=frame)
    return Chart(
        "The delay rises with the flow, the more abruptly the higher χ is.",
        [panel],
        caption="The delay against the flow on three roads of the same capacity. The higher χ is, the more the road"
        " is like a bottleneck.",
    )


def rush_hour(commuters: Group, capacity: float, chi: float, clock: bool = False) -> Chart:
    rush = morning([commuters], capacity, chi, clock=clock)
    queue = at_a_bottleneck([commuters], capacity, "no-toll", clock)
    return Chart(
        "The flow, the delay and the cost of a trip without a toll, beside a bottleneck.",
        [*(curve(rush, name, queue[name]) for name in ("flows", "delays")), replace(cost_split(rush), title="Costs")],
        caption=f"The untolled rush hour under flow congestion with χ = {chi:g}, beside that of a bottleneck. The "
        "delay has the same slopes, but the flow is no longer constant.",
    )


def two_groups(groups: Sequence[Group], capacity: float, chi: float, clock: bool = False) -> Chart:
    rush = morning(groups, capacity, chi, clock=clock)
    return Chart(
        "The flow and the delay of two groups without a toll, and what each would bear at every time.",
        [curve(rush, "flows"), curve(rush, "delays"), cost_profile(rush)],
        caption="Two groups under flow congestion, without a toll. The delay has a kink where they meet, and each "
        "group travels where its own cost is lowest.",
    )


def with_and_without_toll(commuters: Group, capacity: float, chi: float, clock: bool = False) -> Chart:
    before, after = (morning([commuters], capacity, chi, policy, clock) for policy in ("no-toll", "optimal"))
    margin = 0.05 * (after.found.end - after.found.start)
    span = ((after.found.start - margin, after.found.end + margin), (0, 1.1 * after.found.prices[0]))
    return Chart(
        "The toll replaces most of the delay but not all, and the rush hour grows longer and dearer.",
        [replace(cost_split(rush), frame=span) for rush in (before, after)],
        caption="What a trip costs under flow congestion, without a toll and with the optimal one. A layer of delay"
        " remains, and the rush hour grows longer and dearer.",
    )


def optimum(groups: Sequence[Group], capacity: float, chi: float, clock: bool = False) -> Chart:
    before, after = (morning(groups, capacity, chi, policy, clock) for policy in ("no-toll", "optimal"))
    return Chart(
        "Under the optimal toll, the flow, the delay and the toll all jump where the groups meet.",
        [curve(after, "flows", untolled(before, "flows")), curve(after, "delays"), curve(after, "tolls")],
        caption="Two groups under flow congestion and the optimal toll. Where groups with different values of time "
        "meet, the flow, the delay and the toll all jump.",
    )


def no_entry(groups: Sequence[Group], capacity: float, chi: float, clock: bool = False) -> Chart:
    return Chart(
        "Under the optimal toll each group's cost is lowest at its own times, and jumps up beyond them.",
        [cost_profile(morning(groups, capacity, chi, "optimal", clock))],
        caption="What each group would bear at every arrival time under the optimal toll. Its cost jumps up as it "
        "leaves its own times, so nobody crosses over.",
    )
