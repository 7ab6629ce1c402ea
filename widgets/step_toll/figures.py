"""Figures of the step toll: the rush hour, what a trip costs, and the search for the best scheme."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, pairwise
from math import nan
from typing import Any

from derivations import step_toll
from derivations.step_toll import notation, optimisation
from derivations.step_toll.city import City
from derivations.step_toll.equilibrium import Equilibrium
from widgets.figures.chart import Chart
from widgets.figures.panels import (
    BLACK,
    GREY,
    GROUP_INKS,
    SCHEDULE,
    TOLL,
    WAIT,
    Area,
    Ink,
    Line,
    Mark,
    Note,
    Panel,
    between,
)
from widgets.figures.spacing import evenly

Inputs = Mapping[str, Any]
"""The arguments of `step_toll.optimum` that describe the commuters and the road."""

PAYERS, OTHERS = GROUP_INKS
_STEP = Ink(TOLL.colour)
_COST, _LENGTH = "Social cost (€)", "Length of the window (minutes)"
_BALANCED, _BEST = "Balanced, at the critical toll", "The best step toll"


def city_of(inputs: Inputs) -> City:
    """In floats, whatever the inputs."""
    return City(float(inputs["size"]), inputs["capacity"], inputs["early"], inputs["late"], inputs["value_of_time"])


def _by_time(title: str, times: str, ylabel: str, marks: list[Mark], clock: float | None) -> Panel:
    """`clock` is the hour of the day at t*. Without it, times are counted from t*."""
    return Panel(title, times + " (hours from t*)" * (clock is None), ylabel, marks, clock=clock)


def _dot(label: str, x: float, y: float, ink: Ink = BLACK) -> Line:
    return Line(label, [x], [y], ink, dashes="", marker="o")


def _window(found: Equilibrium, height: float) -> Line:
    opens, closes = map(float, found.window)
    return Line("Toll window", [opens, opens, nan, closes, closes], [0, height, nan, 0, height], _STEP, 1.4, ":")


def cumulative(found: Equilibrium, clock: float | None = None) -> Panel:
    """Departures and arrivals. The mass is a vertical stretch of the first, idle time a flat one of the second."""
    counts = [0.0, *accumulate(float(each.commuters) for each in found.stretches)]
    heights = [count for pair in pairwise(counts) for count in pair]
    leaving = [float(time) for each in found.stretches for time in (each.first_departure, each.last_departure)]
    arriving = [float(time) for each in found.stretches for time in (each.first_arrival, each.last_arrival)]

    def own(paying: bool) -> tuple[list[float], list[float]]:
        places = [2 * k for k, each in enumerate(found.stretches) if (each.who == "payers") == paying]
        xs, ys = ([value for k in places for value in (*curve[k : k + 2], nan)] for curve in (leaving, heights))
        return xs, ys

    queue = [*zip(leaving, heights, strict=True), *reversed([*zip(arriving, heights, strict=True)])]
    marks: list[Mark] = [
        Area("Queueing", [queue], WAIT),
        _window(found, counts[-1]),
        Line("", leaving, heights, width=0.8),
        Line("Payers", *own(True), PAYERS, 3.6, "-"),
        Line("Non-payers", *own(False), OTHERS, 2.2, "-", marker="."),
        Line("Have arrived", arriving, heights),
    ]
    return _by_time("Departures and arrivals", "Time", "Commuters so far", marks, clock)


def time_costs(found: Equilibrium, inputs: Inputs, clock: float | None = None) -> Panel:
    """What each arrival time costs. The members of the mass bear its average, since they draw lots."""
    layers: dict[str, list[Any]] = {"schedule": [], "wait": []}
    for each in found.stretches:
        times, left = [float(each.first_arrival), float(each.last_arrival)], (each.first_departure, each.last_departure)
        schedule = [60 * max(-float(inputs["early"]) * time, float(inputs["late"]) * time) for time in times]
        whole = [cost + 60 * (time - float(since)) for cost, time, since in zip(schedule, times, left, strict=True)]
        layers["schedule"].append(between(times, [0, 0], schedule))
        layers["wait"].append(between(times, schedule, whole))
    (paid, free), (opens, closes) = (60 * float(cost) for cost in found.time_costs), map(float, found.window)
    start, end = min(float(found.start), opens), max(float(found.end), closes)
    marks: list[Mark] = [
        Area("Schedule cost", layers["schedule"], SCHEDULE),
        Area("Queueing", layers["wait"], WAIT),
        _window(found, 1.15 * free),
        Line("", [start, opens, nan, closes, end], [free, free, nan, free, free], OTHERS, 2, "-"),
        Line("", [opens, closes], [paid, paid], PAYERS, 2.6),
    ]
    return _by_time("The time cost of a trip", "Arrival time", "Time cost (minutes)", marks, clock)


def _noted(panel: Panel, *notes: Note) -> Panel:
    return replace(panel, marks=[*panel.marks, *notes])


def equilibrium(inputs: Inputs, window: tuple[float, float], toll: float, clock: float | None = None) -> Chart:
    found = step_toll.solve(**inputs, window=window, toll=toll)
    counts = accumulate(float(each.commuters) for each in found.stretches)
    mass = [
        Note("the mass", (float(each.first_departure), count - float(each.commuters) / 2), (-6, 0))
        for each, count in zip(found.stretches, counts, strict=True)
        if each.who == "mass"
    ]
    (paid, free), (opens, closes) = (60 * float(cost) for cost in found.time_costs), map(float, found.window)
    names = Note("F", ((float(found.start) + opens) / 2, free)), Note("P", ((opens + closes) / 2, paid))
    description = "Early non-payers, payers and a mass of non-payers pass in turn; payers bear less time."
    return Chart(
        description,
        [_noted(cumulative(found, clock), *mass), _noted(time_costs(found, inputs, clock), *names)],
        caption=f"The rush hour under a flat toll of €{toll:.2f}. Departures pause before the window opens, and a "
        "mass leaves as it closes. Payers bear the time cost P, and non-payers F.",
    )


morning = equilibrium
"""The name under which released lessons call it."""


def by_toll(city: City, window: tuple[float, float], steps: int) -> list[tuple[float, float]]:
    """Tolls and their social costs under one window, until nobody pays. The payers' time cost traces the curve."""
    hours = {notation.before.name: -window[0], notation.after.name: window[1]}
    kinks = [city.values["b"] * -window[0], city.values["g"] * window[1]]
    untolled, points = city("untolled"), []
    evenly = (untolled * k / steps for k in range(steps + 1))
    for paid in sorted({*evenly, *(kink for kink in kinks if kink < untolled)}, reverse=True):
        free, payers = city("free", P=paid, **hours), city("payers", P=paid, **hours)
        points.append((city.curve.at(payers) * (free - paid), city("social_cost", P=paid, F=free, n=payers)))
    return points


def cost_by_toll(points: list[tuple[float, float]], found: Equilibrium) -> Panel:
    last = max(points[-1][0], found.toll)
    tolls, costs = zip((0.0, points[0][1]), *points, (last, points[-1][1]), strict=True)
    marks: list[Mark] = [
        Line("No toll", [0, last], [costs[0]] * 2, GREY, dashes="--"),
        Line("", tolls, costs),
        _dot("", found.toll, found.social_cost),
    ]
    return Panel("The social cost of each toll", "Toll (€)", _COST, marks)


def rising_toll(inputs: Inputs, window: tuple[float, float]) -> Chart:
    panel = cost_by_toll(by_toll(city_of(inputs), window, 24), step_toll.solve(**inputs, window=window, toll=0.0))
    tolls, costs = panel.marks[1].x, panel.marks[1].y
    solved = (step_toll.solve(**inputs, window=window, toll=max(float(toll), 0.0)) for toll in tolls)
    full = next((index - 1 for index, found in enumerate(solved) if any(found.idle)), -1)
    notes = [Note("the critical toll", (tolls[full], costs[full]), (8, -10))]
    notes.append(Note("nobody pays", (tolls[-1], costs[-1]), (-8, 6)))
    dot = _dot("", tolls[full], costs[full])
    description = "The social cost falls with the toll until the road starts to idle, and then rises."
    return Chart(
        description,
        [replace(panel, marks=[*panel.marks[:2], *notes, dot])],
        caption="The social cost against the toll, for one window. It falls up to the critical toll, at the dot. "
        "Beyond that the road stands idle for part of the window.",
    )


def _lengths(city: City) -> list[float]:
    return [city.peak * max(k / 24, 0.001) for k in range(25)]


def _minutes(hours: list[float]) -> list[float]:
    return [60 * each for each in hours]


def _of_balanced(city: City, quantity: str) -> list[float]:
    return [city(f"{optimisation.balanced(city)}.{quantity}", h=length) for length in _lengths(city)]


def cost_by_length(city: City) -> list[Mark]:
    """The social cost of each balanced window, between that of no toll and that of the fine toll."""
    ends = [0, 60 * city.peak]
    return [
        Line("No toll", ends, [city("untolled_social_cost")] * 2, GREY),
        Line("The fine toll", ends, [city.total("fine.cost")] * 2, OTHERS),
        Line(_BALANCED, _minutes(_lengths(city)), _of_balanced(city, "social_cost"), BLACK, 1.2),
    ]


def critical_tolls(city: City) -> Line:
    return Line(_BALANCED, _minutes(_lengths(city)), _of_balanced(city, "critical_toll"), BLACK, 1.2)


def cost_within(city: City, highest: float) -> Line:
    """The least social cost for each length, with a toll of at most `highest`."""
    lengths = _lengths(city)
    costs = [optimisation.least_cost(city, length, highest) for length in lengths]
    return Line("The best within the toll limit", _minutes(lengths), costs, PAYERS, 2.6)


def _length(found: Equilibrium) -> float:
    return 60 * float(found.window[1] - found.window[0])


def length_panel(marks: list[Mark], found: Equilibrium) -> Panel:
    chosen = _dot(_BEST, _length(found), float(found.social_cost), _STEP)
    return Panel("The cost of each length", _LENGTH, _COST, [*marks, chosen])


def limits_panel(critical: Line, longest: float, highest: float, found: Equilibrium) -> Panel:
    """The schemes that the limits allow. `longest` is in minutes."""
    allowed = Area("Allowed", [between([0, min(longest, critical.x[-1])], [0, 0], [highest] * 2)], SCHEDULE)
    chosen = _dot(_BEST, _length(found), float(found.toll), _STEP)
    return Panel("The limits", _LENGTH, "Toll (€)", [allowed, critical, chosen])


def fine_toll(city: City) -> Line:
    ranks = [city.values["N"] * k / 16 for k in range(17)]
    times = [*(city("fine.early", x=x) for x in ranks[::-1]), *(city("fine.late", x=x) for x in ranks)]
    tolls = [city("fine.toll", x=x) for x in ranks]
    return Line("The fine toll", times, [*tolls[::-1], *tolls], OTHERS)


def tolls_by_time(fine: Line, found: Equilibrium, clock: float | None) -> Panel:
    (opens, closes), toll = map(float, found.window), float(found.toll)
    step = Line("", [opens, opens, closes, closes], [0, toll, toll, 0], _STEP, 2.6)
    return _by_time("The step and the fine toll", "Arrival time", "Toll (€)", [step, fine], clock)


def best_step(inputs: Inputs, clock: float | None = None) -> Chart:
    city = city_of(inputs)
    found = optimisation.best(city, None, None)
    description = "A window of middling length costs least. Its step is lower and shorter than the fine toll."
    return Chart(
        description,
        [length_panel(cost_by_length(city), found), tolls_by_time(fine_toll(city), found, clock)],
        caption="The social cost of a balanced window of each length at its critical toll, and the best of these "
        "steps beside the fine toll.",
    )


def winners(inputs: Inputs) -> Chart:
    """What each commuter gains from the best step toll, before the revenue is spent."""
    city = city_of(inputs)
    found = optimisation.best(city, None, None)
    ranks = sorted({*evenly(0, city.values["N"], 41), found.payer_share * city.values["N"]})
    gains = [city("value_of_time", x=x) * city("untolled") - found.price(x) for x in ranks]
    last = ranks.index(found.payer_share * city.values["N"])
    marks: list[Mark] = [
        Line("Payers", ranks[: last + 1], gains[: last + 1], PAYERS, 2.6),
        Line("Non-payers", ranks[last:], gains[last:], OTHERS, 2.2),
    ]
    panel = Panel(
        "Who gains from the best step toll", "Commuter x, from the highest value of time", "Gain (€ a trip)", marks
    )
    return Chart(
        "Nobody loses, and those who value time most gain most.",
        [panel],
        caption="What each commuter gains from the best step toll, before the revenue is spent. Those who value "
        "time most gain most.",
    )
