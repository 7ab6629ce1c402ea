"""Figures for many groups, for the equity of a step toll, and for elastic demand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from math import exp, log, nan
from typing import SupportsFloat

from derivations import Group, bottleneck
from derivations.beyond import Market
from derivations.beyond.elastic import curve
from derivations.beyond.step_equity import StepEquity, judged
from derivations.step_toll import Equilibrium, optimisation
from derivations.step_toll.city import City
from widgets.beyond.city import TITLES, Effect, names, signed, untolled
from widgets.figures.chart import Chart
from widgets.figures.panels import GREY, GROUP_INKS, RED, SKY, TOLL, WAIT, Area, Ink, Line, Mark, Note, Panel, between
from widgets.figures.rush_hour import POLICIES
from widgets.figures.spacing import evenly

WIDEST = 12_000
"""The greatest capacity shown, in cars an hour."""
_INKS = (
    *GROUP_INKS,
    Ink(TOLL.colour, "-.", "//"),
    Ink(WAIT.colour, ":", "xx"),
    Ink(SKY.colour, "-", "||"),
)
_REGULARS = dict(zip(("lawyers", "cleaners", "nurses"), _INKS, strict=False))


def _looks(groups: Sequence[Group]) -> list[tuple[str, Ink]]:
    """Each group's label and ink. The groups of the lessons keep their inks wherever they stand."""
    own = names(groups)
    spare = cycle([ink for ink in _INKS if ink not in map(_REGULARS.get, own)])
    # Between two dollar signs, matplotlib would read a name as a formula.
    return [(f"{k}. {name}".replace("$", r"\$"), _REGULARS.get(name) or next(spare)) for k, name in enumerate(own, 1)]


def arrivals(groups: Sequence[Group], found: bottleneck.Equilibrium, clock: bool) -> Panel:
    """Who arrives when, under the wait or the toll that they meet. Times are hours of the day, or else minutes."""
    queues, minutes = found.policy == "no-toll", 60 if clock else 1
    marks: list[Mark] = []
    for k, (label, ink) in enumerate(_looks(groups)):
        spells = [(float(own.first_arrival), float(own.last_arrival)) for own in found.stretches if own.group == k]
        tops = [
            [float(minutes * found.wait(end) if queues else found.tolls(end)[k]) for end in ends] for ends in spells
        ]
        times, heights = ([value for pair in pairs for value in (*pair, nan)] for pairs in (spells, tops))
        shapes = [between(ends, [0, 0], top) for ends, top in zip(spells, tops, strict=True)]
        marks += [Area(label, shapes, ink), Line("", times, heights, ink, 1.6, "-")]
    across, upward = "Arrival time" + " (min)" * (not clock), "Wait (min)" if queues else "Toll paid (€)"
    return Panel(POLICIES[found.policy], across, upward, marks, clock=0 if clock else None)


def _on_one_scale(panels: Sequence[Panel]) -> list[Panel]:
    top = max(max(mark.y) for panel in panels for mark in panel.marks)
    return [replace(panel, ceiling=top) for panel in panels]


def rush_hours(cities: Mapping[str, Sequence[Group]], capacity: SupportsFloat, clock: bool = False) -> Chart:
    """The untolled rush hour of each city, under its title."""
    panels = [replace(arrivals(city, untolled(city, capacity), clock), title=title) for title, city in cities.items()]
    return Chart(
        "The wait at each arrival time, shaded by the group that arrives then.",
        _on_one_scale(panels),
        caption="The wait at each arrival time without a toll, with a panel for each city. The shading shows which "
        "group arrives then.",
    )


mornings = rush_hours
"""Its name in the released lessons."""


def with_and_without_toll(groups: Sequence[Group], capacity: SupportsFloat) -> Chart:
    """Times are hours of the day."""
    panels = [arrivals(groups, bottleneck.solve(groups, capacity, policy), True) for policy in ("no-toll", "optimal")]
    return Chart(
        "Who arrives when, under the wait without a toll and under the optimal toll.",
        panels,
        caption="Who arrives when, without a toll and with the optimal one. The queue sorts the groups by β/α, and "
        "the toll sorts them by β.",
    )


def tolls_paid(groups: Sequence[Group], capacity: SupportsFloat, *policies: str, clock: bool = False) -> Chart:
    found = [bottleneck.solve(groups, capacity, policy) for policy in policies]
    panels = [
        replace(arrivals(groups, own, clock), title=f"{POLICIES[own.policy]}: €{float(own.revenue):,.0f}")
        for own in found
    ]
    return Chart(
        "The tolls that each group pays, as areas, and the revenue.",
        _on_one_scale(panels),
        caption="The toll that is paid at each arrival time, shaded by the group that pays it. Each heading gives "
        "the policy's revenue.",
    )


def changes(
    groups: Sequence[Group], title: str, effect: Effect, span: tuple[float, float], numbered: bool = False
) -> Panel:
    """A bar for each group's change in price. Numbers on the bars are slow to draw, and suit a still figure."""
    count = len(groups)
    marks: list[Mark] = [Line("", [-0.5, count - 0.5], [0, 0], width=0.8)]
    for k, ((_, ink), change) in enumerate(zip(_looks(groups), effect.changes, strict=False)):
        marks.append(Area("", [between([k - 0.3, k + 0.3], [0, 0], [change] * 2)], ink))
        marks += [Note(signed(change), (k, max(change, 0)))] * numbered
    if not effect.changes:
        marks.append(Note("The model rules\nthis city out.", ((count - 1) / 2, span[1] / 2)))
    numbers = [str(k + 1) for k in range(count)]
    return Panel(title, "Group", "Change in price (%)", marks, numbers, floor=span[0], ceiling=span[1])


def every_policy(
    groups: Sequence[Group],
    capacity: SupportsFloat,
    effects: Mapping[str, Effect],
    clock: bool = False,
    numbered: bool = True,
) -> Chart:
    def span(policy: str) -> tuple[float, float]:
        """The bottleneck's policies share a scale. The flow model's changes would dwarf them."""
        alike = [effect for other, effect in effects.items() if (other == "flow") == (policy == "flow")]
        every = [-1, 1, *(change for effect in alike for change in effect.changes)]
        return 1.15 * min(every), 1.1 * max(every)

    panels = [changes(groups, TITLES[policy], effect, span(policy), numbered) for policy, effect in effects.items()]
    description = "The untolled rush hour, and the change in each group's price under each of five policies."
    return Chart(
        description,
        [arrivals(groups, untolled(groups, capacity), clock), *panels],
        caption="The untolled rush hour, and the change in each group's price under five policies. Each is set "
        "against the untolled equilibrium of its own road. A bar below zero is a gain.",
    )


def _trace(city: City, schemes: Sequence[StepEquity]) -> tuple[list[float], list[float]]:
    gaps, whole = (
        [nan if each.equity_gap is None else each.equity_gap for each in schemes],
        city("untolled_social_cost"),
    )
    return gaps, [100 * each.savings / whole for each in schemes]


def balanced_windows(city: City) -> Line:
    lengths = [share * city.peak for share in evenly(0.002, 0.8, 40)]
    schemes = [judged(city, optimisation.of_length(city, length, None)) for length in lengths]
    return Line("Balanced windows, short to long", *_trace(city, schemes), width=1.4)


def step_equity(city: City, found: Equilibrium, ours: StepEquity, balanced: Line) -> Chart:
    """Benefit ratios and gains by commuter, and the scheme's place between equity and efficiency."""
    everyone, label = city.values["N"], "Commuter x, from the highest α"
    last = found.payer_share * everyone
    payers, others = (evenly(low, high, 12) for low, high in ((0, last), (last, everyone)))
    ratios = [nan if (ratio := ours.benefit_ratio(rank)) is None else ratio for rank in payers]

    def gains(ranks: list[float]) -> list[float]:
        return [city("value_of_time", x=rank) * city("untolled") - found.price(rank) for rank in ranks]

    even, nothing = (Line("", [0, everyone], [height] * 2, GREY, 1) for height in (1, 0))
    sides = [
        Line(name, ranks, gains(ranks), ink, 2.4)
        for name, ranks, ink in (("Payers", payers, GROUP_INKS[0]), ("Non-payers", others, GROUP_INKS[1]))
    ]
    here = Line("This scheme", *_trace(city, [ours]), RED, dashes="", marker="o")
    frame = (0, 3), (-10, 45)
    panels = [
        Panel("Benefit ratios", label, "Savings for each euro of toll", [even, replace(sides[0], y=ratios)]),
        Panel("Who gains", label, "Fall in price (€)", [nothing, *sides]),
        Panel(
            "Efficiency against equity", "Equity gap G", "Savings (% of untolled cost)", [balanced, here], frame=frame
        ),
    ]
    return Chart("Benefit ratios and gains by commuter, and the savings against the equity gap.", panels)


def elastic(commuters: Group, capacity: float, choke_price: float, markets: Mapping[str, Market]) -> Chart:
    """The equilibria of the three policies on the demand curve, and the highest toll against the capacity."""
    size, drivers = float(commuters.size), float(markets["no-toll"].drivers)
    marks: list[Mark] = [Line("Inverse demand", [0, size], [choke_price, 0], GROUP_INKS[0], 2.2)]
    for label, name, ink in (("Cost of a trip", "cost", GROUP_INKS[1]), ("Marginal social cost", "marginal_cost", RED)):
        slope = curve(name, commuters, capacity, choke_price, 1)
        end = min(size, choke_price / slope)
        marks.append(Line(label, [0, end], [0, slope * end], ink, 2.2))
    for policy, label, marker in (("no-toll", "No toll, or the optimal toll", "o"), ("uniform", "Uniform toll", "s")):
        at = markets[policy]
        marks.append(Line(label, [float(at.drivers)], [float(at.price)], dashes="", marker=marker))
    roads = [*map(exp, evenly(log(20), log(WIDEST), 80))]
    curves: list[Mark] = [
        Line("Elastic demand", roads, [curve("highest_toll", commuters, s, choke_price) for s in roads], TOLL, 3.2),
        Line("Fixed demand", roads, [curve("cost", commuters, s, choke_price, drivers) for s in roads], SKY),
        Line("", [0, WIDEST], [choke_price] * 2, GREY),
        Line("", [capacity], [float(markets["optimal"].highest_toll)], dashes="", marker="o"),
        Note("Choke price", (0.8 * WIDEST, choke_price)),
    ]
    frame = (0, 1.05 * WIDEST), (0, 1.5 * choke_price)
    panels = [
        Panel("The market for trips", "Drivers N", "€ a trip", marks),
        Panel("The optimal toll's peak", "Capacity s (cars an hour)", "Toll (€)", curves, frame=frame),
    ]
    return Chart("Demand meets the cost of a trip, and the highest toll stays below the choke price.", panels)
