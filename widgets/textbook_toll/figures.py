"""Figures of the textbook step toll: departures, what a trip costs, and what a toll saves."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from derivations import Group
from derivations.bottleneck.notation import parameter_values
from derivations.engine.symbolic import compiled
from derivations.step_toll import textbook
from derivations.step_toll.textbook import Scheme, coarse, laih, notation
from widgets.figures.chart import Chart
from widgets.figures.panels import GREY, GROUP_INKS, SCHEDULE, TOLL, WAIT, Area, Line, Mark, Note, Panel, between

_MASS, _SEPARATE = GROUP_INKS
_SHARE = "Efficiency ρ (%)"


def cumulative(found: Scheme, title: str = "Departures and arrivals") -> Panel:
    """With separate waiting, several stretches leave home at once. A mass is a jump."""
    spells = [
        tuple(map(float, (each.first_departure, each.last_departure, each.commuters))) for each in found.stretches
    ]

    def left_by(time: float, with_mass: bool) -> float:
        steady = sum(n * min(max((time - first) / (last - first), 0), 1) for first, last, n in spells if last > first)
        return steady + sum(
            n for first, last, n in spells if first == last and (time >= last if with_mass else time > last)
        )

    times = sorted({time for spell in spells for time in spell[:2]})
    leaving = [(time, left_by(time, with_mass)) for time in times for with_mass in (False, True)]
    leaving.append((float(found.end), leaving[-1][1]))
    arriving = [(float(found.start), 0.0), (float(found.end), leaving[-1][1])]
    marks: list[Mark] = [
        Area("Queueing", [[*leaving, *reversed(arriving)]], WAIT),
        Line("Have left home", [x for x, _ in leaving], [y for _, y in leaving]),
        Line("Have arrived", [x for x, _ in arriving], [y for _, y in arriving], dashes="--"),
    ]
    return Panel(title, "Time", "Commuters so far", marks, clock=0)


def costs(found: Scheme, group: Group, title: str = "The cost of a trip") -> Panel:
    """The toll lies on the schedule cost, and the queue on both. Members of a mass bear its average."""
    alpha, beta, gamma, desired = map(float, (group.alpha, group.beta, group.gamma, group.desired))
    times, schedule, tolled, whole = [], [], [], []
    for each in found.stretches:
        for leaves, time in ((each.first_departure, each.first_arrival), (each.last_departure, each.last_arrival)):
            times.append(float(time))
            schedule.append(max(beta * (desired - times[-1]), gamma * (times[-1] - desired)))
            tolled.append(schedule[-1] + float(each.toll))
            whole.append(tolled[-1] + alpha * float(time - leaves))
    marks: list[Mark] = [
        Area("Schedule cost", [between(times, [0] * len(times), schedule)], SCHEDULE),
        Area("Toll", [between(times, schedule, tolled)], TOLL),
        Area("Queueing", [between(times, tolled, whole)], WAIT),
        Line("Price", [times[0], times[-1]], [float(found.price)] * 2, dashes=":"),
    ]
    return Panel(title, "Arrival time", "Cost (€)", marks, clock=0)


def staircase(found: Scheme, group: Group, title: str = "Steps under the fine toll") -> Panel:
    """For separate waiting, where the queue fills what the steps leave of the fine toll."""
    start, end, price = map(float, (found.start, found.end, found.price))
    corners = [(float(time), float(each.toll)) for each in found.stretches for time in each[2:4]]
    fine = [(start, 0.0), (float(group.desired), price), (end, 0.0)]
    marks: list[Mark] = [
        Area("Queueing", [[*fine, *reversed(corners)]], WAIT),
        Area("Toll", [corners], TOLL),
        Line("Fine toll", [x for x, _ in fine], [y for _, y in fine], dashes="-."),
    ]
    return Panel(title, "Arrival time", "Toll (€)", marks, clock=0)


@cache
def _formula(name: str) -> Callable[[Any], Any]:
    if name == "steps":
        return compiled(laih.best()[notation.efficiency], exact=False)
    d = {"mass": coarse.best, "stragglers": coarse.with_stragglers, "separate": laih.one_step}[name]()
    return compiled(d[notation.saving(notation.toll)], exact=False)


def _dot(x: float, y: float) -> Line:
    return Line("", [x], [y], dashes="", marker="o")


def by_toll(found: Scheme, group: Group, capacity: float, untolled: float) -> Panel:
    """What one step saves under both rules, over the tolls that someone pays under both."""
    values, fine = parameter_values([group], capacity), float(group.size) * untolled / 2
    own = "mass" if float(group.gamma) >= float(group.alpha) else "stragglers"
    best = textbook.coarse_toll(group, capacity)
    # The window shrinks to nothing where the toll has risen, and the price has fallen, to meet each other.
    highest = {own: untolled / (1 + (untolled - best.price) / best.steps[0].toll), "separate": untolled}
    marks: list[Mark] = []
    for label, name, ink in (("Mass departure", own, _MASS), ("Separate waiting", "separate", _SEPARATE)):
        tolls = [highest[name] * k / 30 for k in range(31)]
        shares = [100 * _formula(name)(values | {notation.toll.name: toll}) / fine for toll in tolls]
        marks.append(Line(label, tolls, shares, ink, 2.2))
    marks.append(_dot(float(found.steps[0].toll), 100 * float(found.efficiency)))
    return Panel("What the toll achieves", "Toll (€)", _SHARE, marks, ceiling=60)


def by_steps(found: Scheme, most: int) -> Panel:
    counts = [*range(1, most + 1)]
    marks: list[Mark] = [
        Line("", [0, most], [100, 100], GREY),
        Line("", counts, [100 * _formula("steps")({notation.steps.name: n}) for n in counts], _SEPARATE, marker="."),
        _dot(len(found.steps), 100 * float(found.efficiency)),
    ]
    return Panel("What more steps achieve", "Number of steps", _SHARE, marks, frame=((0.5, most + 0.5), (0, 105)))


def mass_departure(group: Group, capacity: float) -> Chart:
    found = textbook.coarse_toll(group, capacity)
    curves, closes = cumulative(found), float(found.steps[0].closes)
    note = Note("the mass", (closes, float(group.size) - float(found.stragglers + found.mass / 2)), (-6, 0))
    return Chart(
        "Departures pause before the toll starts, and jump as it ends.",
        [replace(curves, marks=[*curves.marks, note]), costs(found, group)],
        caption="The best coarse toll. The queue empties at both edges of the window. In the mass, the front places "
        "cost less than the price, and the back places more.",
    )


def under_the_triangle(group: Group, capacity: float) -> Chart:
    titles = {1: "One step", 3: "Three steps"}
    return Chart(
        "One step fills half of the fine toll's triangle, and three steps fill three quarters.",
        [staircase(textbook.equal_steps(group, capacity, n), group, title) for n, title in titles.items()],
        caption="With separate waiting, the steps turn their part of the fine toll's triangle into revenue. The small "
        "triangles that they leave are still queueing.",
    )
