"""The derived formulas at given numbers. After the first call for a policy, no SymPy runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, SupportsFloat

from derivations.bottleneck import catalogue, welfare
from derivations.bottleneck import notation as symbols
from derivations.engine.evaluation import Evaluator, compiled
from derivations.group import Group, Number, as_fraction, is_exact, positive_fraction
from derivations.population import Commuters, Population

_REGIMES = {"no-toll": "no_toll", "optimal": "optimal_kept", "te1": "te1", "te2": "te2"}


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


@cache
def _formula(regime: str, quantity: str, exact: bool) -> Evaluator:
    return compiled(catalogue.result(f"{regime}.{quantity}").value, exact)


def solve(
    groups: Sequence[Group],
    capacity: SupportsFloat,
    policy: str = "no-toll",
    *,
    escalator: SupportsFloat = Fraction(5, 4),
) -> Equilibrium:
    """The equilibrium of one or two groups under "no-toll", "optimal", "te1" or "te2".

    The escalator shapes the part of TE2 that nobody pays. Results are fractions if all inputs are exact, else floats.
    """
    if not isinstance(policy, str) or policy not in _REGIMES:
        raise ValueError(f"The policy must be one of {', '.join(map(repr, _REGIMES))}, but it is {policy!r}.")
    rate, steepness = positive_fraction(capacity, "The capacity"), as_fraction(escalator, "The escalator")
    if steepness < 1:
        raise ValueError(
            f"The escalator must be at least 1, but it is {float(escalator):g}: the group at the edges would move in."
        )
    population = Population(groups, capacity, escalator)
    ordered, tied = population.from_the_edges(policy)
    alone = len(ordered) == 1
    values = symbols.parameter_values(ordered, rate) | {symbols.escalator.name: steepness}
    regime = _REGIMES[policy] if not alone else "one_group_no_toll" if policy == "no-toll" else "one_group_optimal"
    number: Any = Fraction if population.exact else float
    point = {name: number(value) for name, value in values.items()}
    suffixes = [""] if alone else [f"_{ordered.index(group) + 1}" for group in population.groups]

    def value(quantity: str, **time: Number) -> Number:
        return _formula(regime, quantity, population.exact)(point | time)

    def each(quantity: str, **time: Number) -> tuple[Number, ...]:
        return tuple(value(quantity + suffix, **time) for suffix in suffixes)

    def at(quantity: str, arrival: SupportsFloat) -> tuple[Number, ...]:
        time = number(as_fraction(arrival, "The arrival time"))
        found = (value(quantity, t=time),) if quantity == "wait_at" else each(quantity, t=time)
        return found if is_exact(arrival) else tuple(map(float, found))

    times = [(value("start"),) * 2, (value("on_time_departure"), point[symbols.t_star.name]), (value("end"),) * 2]
    if not alone:
        times[1:2] = [
            (value("middle_start_departure"), value("middle_start")),
            times[1],
            (value("middle_end_departure"), value("middle_end")),
        ]
    turns = [(group.position, side) for side, order in (("early", ordered), ("late", ordered[::-1])) for group in order]
    stretches = tuple(
        Stretch(position, since[0], until[0], value(f"{side}_rate{suffixes[position]}"), since[1], until[1])
        for (position, side), since, until in zip(turns, times, times[1:], strict=False)
    )
    undetermined, notes = _caveats(population, policy, ordered, tied, deters=escalator != 1 or alone)
    return Equilibrium(
        policy,
        each("price"),
        value("start"),
        value("end"),
        value("tolls_paid"),
        each("schedule_cost"),
        each("queue_cost"),
        each("tolls_paid"),
        stretches,
        undetermined,
        notes,
        at,
    )


def _caveats(
    population: Population, policy: str, ordered: list[Commuters], tied: bool, deters: bool
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    outer, inner = ordered[0], ordered[-1]
    same_beta = population.same(outer.beta, inner.beta)
    if policy == "te2" and deters:
        more = "The optimal toll already keeps the order of travel here, and TE2 raises more revenue than it does."
        chosen = f"Without a toll the groups are tied. TE2 puts group {outer.position + 1} at the edges."
        return (), (chosen,) * tied + (more,) * (outer.beta < inner.beta and not same_beta)
    if not tied and policy != "te2":
        return (), ()
    split = ("stretches", "schedule_costs", "queue_costs" if policy == "no-toll" else "tolls_paid")
    causes = {"optimal": "Both have the same β", "te2": "The escalator is 1"}
    cause = causes.get(policy, "Both have the same β/α")
    note = (
        f"{cause}, so any mixing of the groups is an equilibrium. The prices are determined; who travels when, and how "
        f"each group's cost splits, are not. Shown is the equilibrium with group {outer.position + 1} at the edges."
    )
    return split + ("revenue", "social_cost") * (policy in ("te1", "te2") and not same_beta), (note,)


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
