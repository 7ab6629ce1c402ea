"""The derived formulas at given numbers. After the first call for a policy, no SymPy runs."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise
from operator import add
from typing import Any, NamedTuple, SupportsFloat

from derivations.bottleneck import layout, many_times, welfare
from derivations.bottleneck.caveats import caveats
from derivations.bottleneck.notation import TAGS
from derivations.bottleneck.one_stretch import in_a_stretch, te2_tolls
from derivations.group import Group, Number, as_fraction, is_exact
from derivations.magnitudes import capacity_for
from derivations.population import Population


class Stretch(NamedTuple):
    """A period in which one group leaves home at a steady rate."""

    group: int
    """Its position in the input."""
    first_departure: Number
    last_departure: Number
    rate: Number
    first_arrival: Number
    last_arrival: Number


@dataclass(frozen=True)
class Equilibrium:
    """Values for each group are in input order. Prices are per traveller; the other costs are a group's total."""

    policy: str
    prices: tuple[Number, ...]
    start: Number
    end: Number
    revenue: Number
    schedule_costs: tuple[Number, ...]
    queue_costs: tuple[Number, ...]
    tolls_paid: tuple[Number, ...]
    stretches: tuple[Stretch, ...]
    undetermined: tuple[str, ...]
    """The attributes that a tie leaves open. They hold the values of one equilibrium among many."""
    notes: tuple[str, ...]
    error: float
    """Zero with a common desired time. Otherwise the most that anyone could still gain by moving, in money."""
    _at: Callable[[str, SupportsFloat], tuple[Number, ...]] = field(repr=False, compare=False)

    @property
    def social_cost(self) -> Number:
        """Schedule and queue costs together. Tolls only change hands."""
        return sum(self.schedule_costs + self.queue_costs, Fraction(0))

    def wait(self, arrival: SupportsFloat) -> Number:
        """The time spent in the queue by someone who arrives at this time."""
        return self._at("wait_at", arrival)[0]

    def tolls(self, arrival: SupportsFloat) -> tuple[Number, ...]:
        """The toll that a member of each group would pay to arrive at this time."""
        return self._at("toll_at", arrival)

    def costs(self, arrival: SupportsFloat) -> tuple[Number, ...]:
        """All that a member of each group would bear by arriving at this time."""
        return self._at("cost_at", arrival)


@dataclass(frozen=True)
class Comparison:
    """A toll against no toll, in the measures of Helsel, Pandey and Boyles (2020)."""

    savings: tuple[Number, ...]
    benefit_ratios: tuple[Number, ...]
    equity_gap: Number
    social_benefit: Number
    notes: tuple[str, ...]


@contextmanager
def _without_cycle_searches() -> Iterator[None]:
    """Lists of fractions hold no cycles. With thousands of groups, looking for some would take a third of the time."""
    searching = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if searching:
            gc.enable()


@_without_cycle_searches()
def solve(
    groups: Sequence[Group],
    capacity: SupportsFloat,
    policy: str = "no-toll",
    *,
    escalator: SupportsFloat = Fraction(5, 4),
) -> Equilibrium:
    """The equilibrium of any groups under "no-toll", "optimal", "te1" or "te2".

    The escalator shapes the part of TE2 that nobody pays. Results are fractions if all inputs are exact and the
    desired time is common, else floats.
    """
    if not isinstance(policy, str) or policy not in TAGS:
        raise ValueError(f"The policy must be one of {', '.join(map(repr, TAGS))}, but it is {policy!r}.")
    rate, steepness = capacity_for(groups, capacity, in_floats=False), as_fraction(escalator, "The escalator")
    if steepness < 1:
        raise ValueError(
            f"The escalator must be at least 1, but it is {float(escalator):g}: the group at the edges would move in."
        )
    population = Population(groups, capacity, escalator, any_number=True, alike=False)
    if not population.one_time:
        population = Population(groups, float(rate), any_number=True, alike=False)
    number: Any = Fraction if population.exact else float
    road, zero = number(rate), number(0)
    plan = (layout.common_time if population.one_time else many_times.arrange)(population, road, policy)
    size, alpha, beta, gamma, desired = map(population.column, ("size", "alpha", "beta", "gamma", "desired"))
    weights, nothing = [1] * len(size) if policy == "optimal" else alpha, [zero] * len(size)

    def schedule_cost(time: Number) -> list[Any]:
        rows = zip(beta, gamma, desired, strict=True)
        return [early * (due - time) if time < due else late * (time - due) for early, late, due in rows]

    prices = [weight * level for weight, level in zip(weights, plan.levels, strict=True)]
    if policy == "te2":
        prices = [*map(min, *map(schedule_cost, plan.edges))]
    scheduled, least = nothing.copy(), prices.copy()
    for k, early, _, _, _, ends in plan.turns:
        penalty = beta[k] if early else gamma[k]
        scheduled[k] += in_a_stretch("schedule_cost", population.exact, s=road, m=penalty, ends=ends)
        if policy == "te2":
            least[k] = min(least[k], penalty * min(ends))
    borne = [heads * price - own for heads, price, own in zip(size, prices, scheduled, strict=True)]
    queued, paid = (borne, nothing) if policy == "no-toll" else (nothing, borne)

    def at(quantity: str, arrival: SupportsFloat) -> tuple[Number, ...]:
        time = number(as_fraction(arrival, "The arrival time"))
        own = schedule_cost(time)
        if not plan.edges[0] <= time <= plan.edges[-1]:  # Rounding must not leave a trace on the empty road.
            height, added = zero, nothing
        elif policy == "te2":
            height, added = zero, te2_tolls(prices, own, least, number(steepness), population.exact)
        else:
            bids = (level - cost / weight for level, cost, weight in zip(plan.levels, own, weights, strict=True))
            height = max(zero, *bids)
            added = [weight * height for weight in weights]
        wait, tolls = (height, nothing) if policy == "no-toll" else (zero, added)
        found = map(add, own, added) if quantity == "cost_at" else tolls if quantity == "toll_at" else [wait]
        return tuple(map(number if is_exact(arrival) else float, found))

    undetermined, notes = caveats(population, policy, plan, deters=steepness != 1)
    return Equilibrium(
        policy,
        tuple(prices),
        plan.edges[0],
        plan.edges[-1],
        sum(paid, zero),
        tuple(scheduled),
        tuple(queued),
        tuple(paid),
        _stretches(plan, road, queues=policy == "no-toll"),
        undetermined,
        notes,
        plan.error,
        at,
    )


def _stretches(plan: layout.Layout, road: Number, queues: bool) -> tuple[Stretch, ...]:
    if not queues:
        return tuple(Stretch(k, first, last, road, first, last) for k, _, _, first, last, _ in plan.turns)
    formula = partial(in_a_stretch, exact=isinstance(road, Fraction), s=road)
    waits = [
        formula("first_height", ends=each.distances, m=each.slope, pi=plan.levels[each.group]) for each in plan.turns
    ]
    # Each stretch ends with the wait that the next begins with. Where the road falls idle, both are zero.
    return tuple(
        Stretch(k, first - opening, last - closing, formula("early_rate" if early else "late_rate", m=m), first, last)
        for (k, early, m, first, last, _), (opening, closing) in zip(plan.turns, pairwise([*waits, 0]), strict=True)
    )


def compare(groups: Sequence[Group], capacity: SupportsFloat, policy: str) -> Comparison:
    """Savings, benefit ratios, the equity gap and the social benefit of the toll "optimal", "te1" or "te2"."""
    if policy not in welfare.TOLLS:
        raise ValueError(f"The toll must be one of {', '.join(map(repr, welfare.TOLLS))}, but it is {policy!r}.")
    before, after = solve(groups, capacity), solve(groups, capacity, policy)
    borne = (schedule + queue for schedule, queue in zip(before.schedule_costs, before.queue_costs, strict=True))
    saved = tuple(map(welfare.savings, borne, after.schedule_costs))
    ratios = tuple(map(welfare.benefit_ratio, saved, after.tolls_paid))
    return Comparison(
        saved, ratios, max(ratios) - min(ratios), welfare.social_benefit(sum(saved), after.revenue), after.notes
    )
