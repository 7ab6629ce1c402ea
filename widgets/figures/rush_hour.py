"""Figures of the bottleneck: cumulative curves, queues, isocost curves, tolls and cost profiles."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan, nan
from typing import SupportsFloat

from derivations import Group, bottleneck
from widgets.figures.chart import Chart
from widgets.figures.panels import (
    GREY,
    GROUP_INKS,
    SCHEDULE,
    TOLL,
    TRAVELS,
    WAIT,
    Area,
    Line,
    Mark,
    Note,
    Panel,
    between,
)
from widgets.figures.timeline import Curve, Timeline, imposed, timeline

POLICIES = {"no-toll": "No toll", "optimal": "Optimal toll", "te1": "TE1", "te2": "TE2"}
ARRIVAL, COST = "Arrival time (min)", "Cost of a trip (€)"


def solved(groups: Sequence[Group], capacity: SupportsFloat, policy: str = "no-toll", clock: bool = False) -> Timeline:
    return replace(timeline(groups, capacity, bottleneck.solve(groups, capacity, policy)), clock=clock)


def over_time(clock: bool, title: str, time: str, ylabel: str, marks: Sequence[Mark]) -> Panel:
    """A panel whose horizontal axis, which is called `time`, is the time of day or else in minutes."""
    return Panel(title, time if clock else f"{time} (min)", ylabel, marks, clock=0 if clock else None)


def _own(rush: Timeline, group: int, x: Curve, y: Curve) -> tuple[list[float], list[float]]:
    """A curve where the group travels, with gaps elsewhere."""
    xs, ys = ([value for part in rush.stretches(group) for value in (*curve[part], nan)] for curve in (x, y))
    return xs, ys


def _under(rush: Timeline, group: int, x: Curve, y: Curve, label: str) -> Area:
    return Area(label, [between([*x[part]], [0, 0], [*y[part]]) for part in rush.stretches(group)], GROUP_INKS[group])


def _profiles(rush: Timeline, values: Sequence[Curve]) -> list[Mark]:
    """A curve for each group: thin at all times, and thick where the group travels."""
    indices = range(len(rush.groups))
    thin = [Line(f"Group {k + 1} at other times", [*rush.times], [*values[k]], GROUP_INKS[k], 1.1) for k in indices]
    thick = [
        Line(f"Group {k + 1} travels", *_own(rush, k, rush.times, values[k]), GROUP_INKS[k], TRAVELS[k], "-")
        for k in indices
    ]
    return [*thin, *thick]


def cumulative(rush: Timeline) -> Panel:
    arrivals, departures = rush.times[1:-1], rush.departures
    counts = [rush.capacity * (time - arrivals[0]) for time in rush.times]
    waiting = [*zip(departures[1:-1], counts[1:-1], strict=True)]
    alone = len(rush.groups) == 1
    leaving = [
        Line(
            "Have left home" if alone else f"Group {k + 1} travels",
            *_own(rush, k, departures, counts),
            GROUP_INKS[k],
            TRAVELS[k],
            "-",
        )
        for k in range(len(rush.groups))
    ]
    marks: list[Mark] = [
        Area("Queueing", [waiting], WAIT),
        *leaving,
        Line("Have arrived", [*arrivals], [*counts[1:-1]]),
    ]
    return over_time(rush.clock, "Departures and arrivals", "Time", "Commuters so far", marks)


def queue(rush: Timeline) -> Panel:
    departures, lengths = rush.departures, [rush.capacity * wait for wait in rush.waits]
    marks: list[Mark] = [
        _under(rush, k, departures, lengths, f"Group {k + 1} joins it") for k in range(len(rush.groups))
    ]
    if len(rush.groups) == 1:
        marks = [Area("Queueing", [[*zip(departures, lengths, strict=True)]], WAIT)]
    return over_time(
        rush.clock,
        "The queue",
        "Departure time",
        "Cars waiting",
        [*marks, Line("", [*departures], [*lengths], width=1)],
    )


def cost_split(rush: Timeline, tolled: bool) -> Panel:
    """What the trip of one of identical commuters costs, in layers."""
    times, schedule, total = [*rush.times], rush.schedule_costs[0], rush.costs[0]
    untolled = [own + queueing for own, queueing in zip(schedule, rush.queue_costs[0], strict=True)]
    marks: list[Mark] = [
        Area("Early or late", [between(times, [0] * len(times), [*schedule])], SCHEDULE),
        Area("Queueing", [between(times, [*schedule], [*untolled])], WAIT),
        *[Area("Toll", [between(times, [*untolled], [*total])], TOLL)] * tolled,
        Line("All costs", times, [*total], width=2.4, dashes="-."),
    ]
    return over_time(rush.clock, "What a trip costs", "Arrival time", COST, marks)


def isocost(rush: Timeline, in_minutes: bool, ylabel: str) -> Panel:
    """Each group's isocost curve at its equilibrium price, as far as it lies above zero."""
    minutes = 60 if rush.clock else 1
    weights = [float(group.alpha) / minutes if in_minutes else 1 for group in rush.groups]
    rows = zip(rush.prices, rush.schedule_costs, weights, strict=True)
    curves = [[(price - cost) / weight for cost in costs] for price, costs, weight in rows]
    marks = _profiles(rush, curves)
    for k, curve in enumerate(curves):
        top = curve.index(max(curve))
        feet = [
            rush.times[top] - curve[top] * (rush.times[top] - rush.times[end]) / (curve[top] - curve[end])
            for end in (0, -1)
        ]
        label = f"Group {k + 1} at other times"
        marks[k] = Line(label, [feet[0], rush.times[top], feet[1]], [0, curve[top], 0], GROUP_INKS[k], 1.1)
    return over_time(rush.clock, "Isocost curves", "Arrival time", ylabel, marks)


def profile(rush: Timeline, part: str) -> Panel:
    """One of "Schedule cost", "Queue cost", "Toll" and "All costs", for both groups."""
    values = {
        "Schedule cost": rush.schedule_costs,
        "Queue cost": rush.queue_costs,
        "Toll": rush.tolls,
        "All costs": rush.costs,
    }
    return over_time(rush.clock, part, "Arrival time", "€ a trip", _profiles(rush, values[part]))


def schedule_cost(group: Group, reach: float | None = None, clock: bool = False) -> Chart:
    """The cost of arriving at the wrong time, up to `reach` early."""
    reach, unit = reach or (1.25 if clock else 8), "an hour" if clock else "a minute"
    beta, gamma, desired = float(group.beta), float(group.gamma), float(group.desired)
    late, height = 1.2 * reach * beta / gamma, reach * beta
    marks: list[Mark] = [
        Line("", [desired - reach, desired, desired + late], [height, 0, gamma * late], GROUP_INKS[0], 2.4),
        Note(f"early: β = €{beta:g} {unit}", (desired - 0.75 * reach, 0.75 * height), (8, 8)),
        Note(f"late: γ = €{gamma:g} {unit}", (desired + late, gamma * late), (-10, 0)),
        Note("t*", (desired, 0), (0, 14)),
    ]
    panel = over_time(clock, "The cost of arriving early or late", "Arrival time", "Schedule cost (€)", marks)
    return Chart(
        "The schedule cost falls gently to zero at the desired time and then rises steeply.",
        [panel],
        caption="The schedule cost. It is zero at the desired time t*, and rises at the rate β before it and at the"
        " rate γ after it.",
    )


def cumulative_curves(group: Group, capacity: SupportsFloat, clock: bool = False) -> Chart:
    """Departures and arrivals without a toll, with a guide to reading them."""
    rush = solved([group], capacity, clock=clock)
    (start, desired, end), wait = rush.times[1:-1], rush.waits[2]
    early, passed = rush.capacity * (desired - start), rush.capacity * (desired - wait - start)
    panel = cumulative(rush)
    unshaded = panel.marks[1:]
    guides: list[Mark] = [
        Line("", [desired, desired - wait, desired - wait], [early, early, passed], width=1.2, dashes=":", marker="o"),
        Note("wait", (desired - 0.45 * wait, early), (0, -7)),
        Note("queue", (desired - wait, 0.55 * early + 0.45 * passed), (3, 0)),
        Note("leaves at u*", (desired - wait, early), (-8, 6)),
        Note("arrives at t*", (desired, early), (8, -6)),
        Note("$t_0$", (start, 0), (0, 16)),
        Note("$t_f$", (end, float(group.size)), (6, 0)),
    ]
    description = "Departures run ahead of arrivals; the horizontal gap is the wait, the vertical gap the queue."
    return Chart(
        description,
        [replace(panel, marks=[*unshaded, *guides]), queue(rush)],
        caption="Cumulative departures and arrivals without a toll, and the queue that they leave. The horizontal "
        "gap between the curves is one commuter's wait, and the vertical gap is the queue.",
    )


def with_and_without_toll(group: Group, capacity: SupportsFloat, clock: bool = False) -> Chart:
    panels = [
        replace(cost_split(solved([group], capacity, p, clock), p != "no-toll"), title=POLICIES[p])
        for p in ("no-toll", "optimal")
    ]
    return Chart(
        "The toll fills exactly the layer of cost that the queue filled.",
        panels,
        caption="What a trip costs at each arrival time, without a toll and with the optimal one. The toll fills "
        "just the layer that queueing filled, so the total stays as it was.",
    )


def two_groups(groups: Sequence[Group], capacity: SupportsFloat, clock: bool = False) -> Chart:
    rush = solved(groups, capacity, clock=clock)
    return Chart(
        "Two groups take turns, and the queue grows faster in the middle group's turn.",
        [cumulative(rush), queue(rush)],
        caption="Two groups without a toll. They take turns, and the queue grows faster while the group in the "
        "middle joins it.",
    )


def _height(tent: Mark, time: float) -> float:
    """Of an isocost curve, which has two feet and a top."""
    foot = tent.x[0] if time < tent.x[1] else tent.x[2]
    return max(0.0, tent.y[1] * (time - foot) / (tent.x[1] - foot))


def isocost_family(
    groups: Sequence[Group], capacity: SupportsFloat, policy: str = "no-toll", clock: bool = False
) -> Chart:
    """The equilibrium isocost curves among those for higher and lower prices."""
    label = {"no-toll": "Wait w (min)", "optimal": "Toll τ (€)", "te1": "Toll in time ζ (min)"}[policy]
    rush = solved(groups, capacity, policy, clock)
    panel, desired = isocost(rush, policy != "optimal", label), float(groups[0].desired)
    others = [
        Line(
            "Other prices", [desired + scale * (x - desired) for x in curve.x], [scale * y for y in curve.y], GREY, 1.1
        )
        for curve in panel.marks[: len(groups)]
        for scale in (0.6, 1.3)
    ]
    notes = [
        Note(name, (rush.times[i], max(_height(c, rush.times[i]) for c in panel.marks[:2])), (side, 8))
        for name, i, side in (("$t_A$", 2, -4), ("$t_B$", 4, 4))
    ]
    description = "Two isocost curves cross twice; each group travels where its own is the higher."
    return Chart(
        description,
        [replace(panel, marks=[*others, *panel.marks, *notes])],
        caption="The isocost curves of two groups at their equilibrium prices, among those for other prices. Each "
        "group travels where its own curve is the higher, and they change places where the curves cross.",
    )


def cost_profiles(groups: Sequence[Group], capacity: SupportsFloat, *policies: str, clock: bool = False) -> Chart:
    """A row of panels for each policy, on common scales."""
    rows = []
    for policy in policies:
        rush = solved(groups, capacity, policy, clock)
        parts = ("Schedule cost", "Queue cost" if policy == "no-toll" else "Toll", "All costs")
        rows.append([replace(profile(rush, part), title=f"{POLICIES[policy]}: {part.lower()}") for part in parts])
    tops = [
        max(y for panel in column for mark in panel.marks for y in mark.y if not isnan(y))
        for column in zip(*rows, strict=True)
    ]
    panels = [replace(panel, ceiling=top) for row in rows for panel, top in zip(row, tops, strict=True)]
    return Chart(
        "Each group's costs by arrival time. Each travels where its total is lowest.",
        panels,
        caption="Each group's costs by arrival time, with a row for each policy. A line is thick where the group "
        "travels, which is where its total is lowest.",
    )


def wrong_order(groups: Sequence[Group], capacity: SupportsFloat, clock: bool = False) -> Chart:
    panels = [
        replace(profile(rush, "All costs"), title=title, floor=None)
        for rush, title in (
            (replace(imposed(groups, capacity), clock=clock), "In the opposite order, imposed"),
            (solved(groups, capacity, clock=clock), "In equilibrium"),
        )
    ]
    return Chart(
        "In the imposed order each group could lower its cost by moving; in equilibrium neither can.",
        panels,
        caption="Each group's cost by arrival time, in an imposed order and in equilibrium. Where a thin line dips "
        "below its thick one, the group would gain by moving.",
    )


def toll_areas(groups: Sequence[Group], capacity: SupportsFloat, *policies: str, clock: bool = False) -> Chart:
    """The tolls that are paid. The shaded area times the capacity is the revenue."""
    panels = []
    for policy in policies:
        found = bottleneck.solve(groups, capacity, policy)
        rush = timeline(groups, capacity, found)
        marks: list[Mark] = [
            _under(rush, k, rush.times, rush.tolls[k], f"Paid by group {k + 1}") for k in range(len(groups))
        ]
        marks += [
            Line(f"Group {k + 1}'s toll", [*rush.times], [*rush.tolls[k]], GROUP_INKS[k]) for k in range(len(groups))
        ]
        if len(groups) == 2:
            inner = rush.tolls[rush.owners[1]]
            marks.append(Line("", [rush.times[2], rush.times[4]], [inner[2], inner[4]], width=0.8))
        title = f"{POLICIES[policy]}: revenue €{float(found.revenue):,.0f}"
        panels.append(over_time(clock, title, "Arrival time", "Toll (€)", marks))
    top = max(max(mark.y) for panel in panels for mark in panel.marks)
    return Chart(
        "The tolls that each group pays, as areas.",
        [replace(panel, ceiling=top) for panel in panels],
        caption="The toll that each group faces, as a line, and what it pays, as an area. The shaded area times the"
        " capacity is the revenue.",
    )
