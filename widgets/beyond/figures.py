"""Figures for many groups, for the equity of a step toll, and for elastic demand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import nan
from typing import Any, SupportsFloat

import numpy as np

from derivations import Group, beyond, bottleneck
from derivations.beyond.step_equity import StepEquity, judged
from derivations.step_toll import Equilibrium, optimisation
from derivations.step_toll.city import City
from derivations.step_toll.equilibrium import under
from widgets.beyond.city import TITLES, Effect, names
from widgets.figures.chart import Chart
from widgets.figures.panels import GREY, GROUP_INKS, RED, SKY, TOLL, WAIT, Area, Line, Mark, Note, Panel, between
from widgets.figures.rush_hour import ARRIVAL, POLICIES

INKS = (*GROUP_INKS, TOLL, WAIT, SKY)
_MARKETS = {
    "no-toll": ("No toll", "o", GREY),
    "uniform": ("Uniform toll", "s", RED),
    "optimal": ("Optimal toll", "x", TOLL),
}


def _labels(groups: Sequence[Group]) -> list[str]:
    """Between two dollar signs, matplotlib would read a name as a formula."""
    return [f"{number}. {name}".replace("$", r"\$") for number, name in enumerate(names(groups), 1)]


def morning(groups: Sequence[Group], found: bottleneck.Equilibrium) -> Panel:
    """Who arrives when, under the wait that they meet or the toll that they pay."""
    queues = found.policy == "no-toll"
    shapes: list[list[Any]] = [[] for _ in groups]
    for stretch in found.stretches:
        ends = [float(stretch.first_arrival), float(stretch.last_arrival)]
        heights = [float(found.wait(end) if queues else found.tolls(end)[stretch.group]) for end in ends]
        shapes[stretch.group].append(between(ends, [0, 0], heights))
    marks = [
        Area(label, own, INKS[k % len(INKS)])
        for k, (label, own) in enumerate(zip(_labels(groups), shapes, strict=True))
    ]
    return Panel(POLICIES[found.policy], ARRIVAL, "Wait (min)" if queues else "Toll paid (€)", marks)


def _on_one_scale(panels: Sequence[Panel]) -> list[Panel]:
    top = max(max(mark.y) for panel in panels for mark in panel.marks)
    return [replace(panel, ceiling=top) for panel in panels]


def mornings(cities: Mapping[str, Sequence[Group]], capacity: SupportsFloat) -> Chart:
    """The untolled morning of each city, under its title."""
    panels = [replace(morning(city, bottleneck.solve(city, capacity)), title=title) for title, city in cities.items()]
    return Chart("The wait at each arrival time, shaded by the group that arrives then.", _on_one_scale(panels))


def tolls_paid(groups: Sequence[Group], capacity: SupportsFloat, *policies: str) -> Chart:
    found = [bottleneck.solve(groups, capacity, policy) for policy in policies]
    panels = [
        replace(morning(groups, own), title=f"{POLICIES[own.policy]}: revenue €{float(own.revenue):,.0f}")
        for own in found
    ]
    return Chart("The tolls that each group pays, as areas.", _on_one_scale(panels))


def changes(groups: Sequence[Group], title: str, effect: Effect, span: tuple[float, float]) -> Panel:
    """A bar for each group's change in price."""
    count = len(groups)
    marks: list[Mark] = [Line("", [-0.5, count - 0.5], [0, 0], width=0.8)]
    for k, (label, change) in enumerate(zip(_labels(groups), effect.changes, strict=False)):
        bar = between([k - 0.3, k + 0.3], [0, 0], [change] * 2)
        words = f"{change:+.1f}".replace("-", "−") if change else "0"
        marks += [Area(label, [bar], INKS[k % len(INKS)]), Note(words, (k, max(change, 0)))]
    if not effect.changes:
        marks.append(Note("The model rules this city out.", ((count - 1) / 2, span[1] / 2)))
    numbers = [str(k + 1) for k in range(count)]
    return Panel(title, "Group", "Change in price (%)", marks, numbers, floor=span[0], ceiling=span[1])


def every_policy(groups: Sequence[Group], capacity: SupportsFloat, effects: Mapping[str, Effect]) -> Chart:
    def span(policy: str) -> tuple[float, float]:
        """The bottleneck's policies share a scale. The flow model's changes would dwarf them."""
        alike = [effect for other, effect in effects.items() if (other == "flow") == (policy == "flow")]
        every = [-1, 1, *(change for effect in alike for change in effect.changes)]
        return 1.15 * min(every), 1.1 * max(every)

    panels = [changes(groups, TITLES[policy], effect, span(policy)) for policy, effect in effects.items()]
    description = "The untolled morning, and the change in each group's price under each of five policies."
    return Chart(description, [morning(groups, bottleneck.solve(groups, capacity)), *panels])


def _trace(schemes: Sequence[StepEquity]) -> tuple[list[float], list[float]]:
    return [nan if each.equity_gap is None else each.equity_gap for each in schemes], [each.savings for each in schemes]


def balanced_windows(city: City) -> Line:
    lengths = np.linspace(0.002, 0.9, 60) * city.peak
    schemes = [judged(city, optimisation.of_length(city, float(length), None)) for length in lengths]
    return Line("Balanced windows, short to long", *_trace(schemes), width=2.2)


def rising_toll(city: City, before: float, after: float) -> Line:
    tolls = np.linspace(0.05, city("value_of_time", x=0.0) * city("untolled"), 40)
    schemes = [judged(city, under(city, before, after, float(toll))) for toll in tolls]
    return Line("This window, as the toll varies", *_trace(schemes), RED, 2)


def step_equity(city: City, found: Equilibrium, traces: Sequence[Line]) -> Chart:
    """Benefit ratios and gains by commuter, and the scheme's place between equity and efficiency."""
    ours, everyone, label = judged(city, found), city.values["N"], "Commuter x, from the highest α"
    last = found.payer_share * everyone
    payers, others = (np.linspace(low, high, 12).tolist() for low, high in ((0, last), (last, everyone)))
    ratios = [nan if (ratio := ours.benefit_ratio(rank)) is None else ratio for rank in payers]

    def gains(ranks: list[float]) -> list[float]:
        return [city("value_of_time", x=rank) * city("untolled") - found.price(rank) for rank in ranks]

    even, nothing = (Line("", [0, everyone], [height] * 2, GREY, 1) for height in (1, 0))
    sides = [
        Line(name, ranks, gains(ranks), ink, 2.4)
        for name, ranks, ink in (("Payers", payers, GROUP_INKS[0]), ("Non-payers", others, GROUP_INKS[1]))
    ]
    here = Line("This scheme", *_trace([ours]), dashes="", marker="o")
    frame = (0, 3), (-50, 350)
    panels = [
        Panel("Benefit ratios", label, "Savings for each euro of toll", [even, replace(sides[0], y=ratios)]),
        Panel("Who gains", label, "Fall in price (€)", [nothing, *sides]),
        Panel("Efficiency against equity", "Equity gap G", "All savings (€)", [*traces, here], frame=frame),
    ]
    return Chart("Benefit ratios and gains by commuter, and the savings against the equity gap.", panels)


def elastic(commuters: Group, capacity: float, choke_price: float) -> Chart:
    """The three equilibria on the demand curve, and the highest toll against the capacity."""
    size = float(commuters.size)
    markets = {policy: beyond.elastic_demand(commuters, capacity, choke_price, policy) for policy in _MARKETS}
    drivers = float(markets["no-toll"].drivers)
    reach = min(size, drivers * choke_price / float(markets["no-toll"].price))
    cost = float(bottleneck.solve([replace(commuters, size=reach)], capacity).prices[0])
    marks: list[Mark] = [
        Line("Demand", [0, size], [choke_price, 0], GROUP_INKS[0], 2.2),
        Line("Cost of a trip", [0, reach], [0, cost], GROUP_INKS[1], 2.2),
    ]
    for policy, (name, marker, ink) in _MARKETS.items():
        marks.append(Line(name, [float(markets[policy].drivers)], [float(markets[policy].price)], ink, 2, "", marker))
    roads = np.linspace(0.05, 12, 30).tolist()
    peaks = [float(beyond.elastic_demand(commuters, road, choke_price, "optimal").highest_toll) for road in roads]
    fixed = [float(bottleneck.solve([replace(commuters, size=drivers)], road, "optimal").prices[0]) for road in roads]
    curves: list[Mark] = [
        Line("With elastic demand", roads, peaks, TOLL, 2.2),
        Line("If the number of drivers were fixed", roads, fixed, dashes="--"),
        Line("Choke price", [0, 12], [choke_price] * 2, GREY),
    ]
    panels = [
        Panel("The market for trips", "Drivers N", "€ a trip", marks),
        Panel(
            "The highest toll",
            "Capacity s (cars a minute)",
            "Toll (€)",
            curves,
            frame=((0, 12), (0, 1.5 * choke_price)),
        ),
    ]
    return Chart("Demand meets the cost of a trip, and the highest toll stays below the choke price.", panels)
