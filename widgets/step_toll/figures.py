"""Figures of the step toll: the morning, what a trip costs, and the search for the best scheme."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from math import nan
from typing import Any

import numpy as np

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

Inputs = Mapping[str, Any]
"""The arguments of `step_toll.optimum` that describe the commuters and the road."""

PAYERS, OTHERS = GROUP_INKS
_STEP = Ink(TOLL.colour)
_TIME, _COST = "Time (hours from t*)", "Social cost (€)"


def city_of(inputs: Inputs) -> City:
    """In floats, whatever the inputs."""
    return City(float(inputs["size"]), inputs["capacity"], inputs["early"], inputs["late"], inputs["value_of_time"])


def _window(found: Equilibrium, height: float) -> Line:
    opens, closes = map(float, found.window)
    return Line("Toll window", [opens, opens, nan, closes, closes], [0, height, nan, 0, height], _STEP, 1.4, ":")


def cumulative(found: Equilibrium) -> Panel:
    """Departures and arrivals. The mass is a vertical stretch of the first, idle time a flat one of the second."""
    counts = np.cumsum([0, *(float(each.commuters) for each in found.stretches)])
    levels = [count for pair in pairwise(counts) for count in pair]
    leaving = [float(time) for each in found.stretches for time in (each.first_departure, each.last_departure)]
    arriving = [float(time) for each in found.stretches for time in (each.first_arrival, each.last_arrival)]

    def own(paying: bool) -> tuple[list[float], list[float]]:
        places = [2 * k for k, each in enumerate(found.stretches) if (each.who == "payers") == paying]
        xs, ys = ([value for k in places for value in (*curve[k : k + 2], nan)] for curve in (leaving, levels))
        return xs, ys

    marks: list[Mark] = [
        Area(
            "Queueing", [[*zip(leaving, levels, strict=True), *reversed([*zip(arriving, levels, strict=True)])]], WAIT
        ),
        _window(found, counts[-1]),
        Line("", leaving, levels, width=0.8),
        Line("Payers leave home", *own(True), PAYERS, 3.6, "-"),
        Line("Non-payers leave home", *own(False), OTHERS, 2.2, "-", marker="."),
        Line("Have arrived", arriving, levels),
    ]
    return Panel("Departures and arrivals", _TIME, "Commuters so far", marks)


def time_costs(found: Equilibrium, inputs: Inputs) -> Panel:
    """What each arrival time costs in hours. The members of the mass bear its average, since they draw lots."""
    layers: dict[str, list[Any]] = {"schedule": [], "wait": []}
    for each in found.stretches:
        times = np.array([each.first_arrival, each.last_arrival], dtype=float)
        schedule = np.maximum(-float(inputs["early"]) * times, float(inputs["late"]) * times)
        waits = times - np.array([each.first_departure, each.last_departure], dtype=float)
        layers["schedule"].append(between([*times], [0, 0], [*schedule]))
        layers["wait"].append(between([*times], [*schedule], [*(schedule + waits)]))
    (paid, free), (opens, closes) = map(float, found.time_costs), map(float, found.window)
    start, end = min(float(found.start), opens), max(float(found.end), closes)
    marks: list[Mark] = [
        Area("Early or late", layers["schedule"], SCHEDULE),
        Area("Queueing", layers["wait"], WAIT),
        _window(found, 1.15 * free),
        Line("", [start, opens, nan, closes, end], [free, free, nan, free, free], OTHERS, 2, "-"),
        Line("", [opens, closes], [paid, paid], PAYERS, 2.6),
        Note("F", ((start + opens) / 2, free)),
        Note("P", ((opens + closes) / 2, paid)),
    ]
    return Panel("The time cost of a trip", "Arrival time (hours from t*)", "Time cost (hours)", marks)


def morning(inputs: Inputs, window: tuple[float, float], toll: float) -> Chart:
    found = step_toll.solve(**inputs, window=window, toll=toll)
    curves, counts = cumulative(found), np.cumsum([float(each.commuters) for each in found.stretches])
    notes = [
        Note("the mass", (float(each.first_departure), count - float(each.commuters) / 2), (-6, 0))
        for each, count in zip(found.stretches, counts, strict=True)
        if each.who == "mass"
    ]
    description = "Early non-payers, payers and a mass of non-payers pass in turn; payers bear less time."
    return Chart(description, [replace(curves, marks=[*curves.marks, *notes]), time_costs(found, inputs)])


def cost_by_toll(city: City, found: Equilibrium) -> Panel:
    """The social cost under one window as the toll rises. The payers' time cost traces the curve."""
    window = {notation.before.name: -float(found.window[0]), notation.after.name: float(found.window[1])}
    kinks = [city.values["b"] * -float(found.window[0]), city.values["g"] * float(found.window[1])]
    untolled, points = city("untolled"), []
    for paid in sorted({*np.linspace(0, untolled, 25), *(kink for kink in kinks if kink < untolled)}, reverse=True):
        known = window | {"P": paid, "F": city("free", P=paid, **window), "n": city("payers", P=paid, **window)}
        points.append((city("toll", **known), city("social_cost", **known)))
    last = max(points[-1][0], float(found.toll))
    tolls, costs = zip((0.0, points[0][1]), *points, (last, points[-1][1]), strict=True)
    marks: list[Mark] = [
        Line("No toll", [0, last], [costs[0]] * 2, GREY),
        Line("", tolls, costs),
        Line("This scheme", [float(found.toll)], [float(found.social_cost)], BLACK, dashes="", marker="o"),
    ]
    return Panel("The social cost under this window", "Toll (€)", _COST, marks)


def rising_toll(inputs: Inputs, window: tuple[float, float]) -> Chart:
    city = city_of(inputs)
    panel = cost_by_toll(city, step_toll.solve(**inputs, window=window, toll=0))
    tolls, costs = panel.marks[1].x, panel.marks[1].y
    least = int(np.argmin(costs))
    notes = [Note("the road starts to idle", (tolls[least], costs[least]), (8, -10))]
    notes.append(Note("nobody pays", (tolls[-1], costs[-1]), (-8, 6)))
    description = "The social cost falls with the toll until the road starts to idle, and then rises."
    return Chart(description, [replace(panel, marks=[*panel.marks[:2], *notes])])


def cost_by_length(city: City, cap: float | None) -> list[Mark]:
    """The least social cost for each length of the window, between that of no toll and that of the optimal toll."""
    lengths = [*np.linspace(0.001, 1, 31) * city.peak]
    balanced = [city(f"{optimisation.balanced(city)}.social_cost", h=length) for length in lengths]
    ends = [0, city.peak]
    marks: list[Mark] = [
        Line("No toll", ends, [city("untolled_social_cost")] * 2, GREY),
        Line("Toll by the minute", ends, [city.total("fine.cost")] * 2, OTHERS),
        Line("Balanced, at the critical toll", lengths, balanced, BLACK, 1.2),
    ]
    if cap is not None:
        capped = [optimisation.of_length(city, length, cap).social_cost for length in lengths]
        marks.append(Line("Within the toll limit", lengths, capped, PAYERS, 2.6))
    return marks


def length_panel(marks: list[Mark], found: Equilibrium) -> Panel:
    length = float(found.window[1] - found.window[0])
    chosen = Line("The best step toll", [length], [float(found.social_cost)], _STEP, dashes="", marker="o")
    return Panel("The cost for each length", "Length of the window (hours)", _COST, [*marks, chosen])


def tolls_by_time(city: City, found: Equilibrium) -> Panel:
    ranks = np.linspace(0, city.values["N"], 21)
    times = [*(city("fine.early", x=x) for x in ranks[::-1]), *(city("fine.late", x=x) for x in ranks)]
    fine = [city("fine.toll", x=x) for x in ranks]
    (opens, closes), toll = map(float, found.window), float(found.toll)
    marks: list[Mark] = [
        Area("Its window and toll", [between([opens, closes], [0, 0], [toll, toll])], TOLL),
        Line("Toll by the minute", times, [*fine[::-1], *fine], OTHERS),
    ]
    return Panel("One step against a slope", "Arrival time (hours from t*)", "Toll (€)", marks)


def scenarios(city: City, longest: float, highest: float, frame: tuple[float, float]) -> Panel:
    """The plane of the two limits, cut by the unconstrained optimum and by the critical toll."""
    free, (right, top) = optimisation.best(city, None, None), frame
    length, lengths = free.window[1] - free.window[0], [*np.linspace(0, right, 25)]
    critical = [city(f"{optimisation.balanced(city)}.critical_toll", h=each) for each in lengths]
    corners = {"1": (1, 1), "2": (-1, 1), "3": (1, -1), "4": (-1, -1)}
    marks: list[Mark] = [
        Area("The window moves later", [between(lengths, [0] * len(lengths), critical)], SCHEDULE),
        Line("", [length, length, nan, 0, right], [0, top, nan, free.toll, free.toll], BLACK, 0.9, "--"),
        Line("Balanced, at the critical toll", lengths, critical, BLACK, 1.2),
        Line("The limits", [longest], [highest], BLACK, dashes="", marker="s"),
        *(
            Note(number, (length + across * right / 3.5, free.toll + up * top / 7), (0, 0))
            for number, (across, up) in corners.items()
        ),
    ]
    limits = (0, right), (0, top)
    return Panel("The four scenarios", "Longest window (hours)", "Highest toll (€)", marks, frame=limits)


def best_step(inputs: Inputs) -> Chart:
    city = city_of(inputs)
    found = optimisation.best(city, None, None)
    description = "A window of middling length costs least. Its step is lower and shorter than the optimal toll."
    return Chart(description, [length_panel(cost_by_length(city, None), found), tolls_by_time(city, found)])


def winners(inputs: Inputs) -> Chart:
    """What each commuter gains from the best step toll, before the revenue is spent."""
    city = city_of(inputs)
    found = optimisation.best(city, None, None)
    ranks = sorted({*np.linspace(0, city.values["N"], 41), found.payer_share * city.values["N"]})
    gains = [city("value_of_time", x=x) * city("untolled") - found.price(x) for x in ranks]
    last = ranks.index(found.payer_share * city.values["N"])
    marks: list[Mark] = [
        Line("Payers", ranks[: last + 1], gains[: last + 1], PAYERS, 2.6),
        Line("Non-payers", ranks[last:], gains[last:], OTHERS, 2.2),
    ]
    panel = Panel(
        "Who gains from the best step toll", "Commuter x, from the highest value of time", "Gain (€ a trip)", marks
    )
    return Chart("Nobody loses, and those who value time most gain most.", [panel])
