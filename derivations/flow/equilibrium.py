"""The derived formulas at given numbers. After the first call for a policy, no SymPy runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, SupportsFloat

from derivations.bottleneck.notation import EVERYONE, parameter_values, t, t_star
from derivations.engine.symbolic import Evaluator, compiled
from derivations.flow import catalogue, notation, road, two_groups
from derivations.flow.notation import NO_TOLL, POLICIES
from derivations.group import Group, as_fraction
from derivations.magnitudes import capacity_for
from derivations.population import Commuters, Population

_TIE = 1e-12
"""Under the toll the order turns on powers, which are floats. Two that agree this closely count as equal."""


class Stretch(NamedTuple):
    """A period in which one group arrives. The delay and the toll change at a steady rate within it."""

    group: int
    """Its position in the input."""
    first_arrival: float
    last_arrival: float
    first_delay: float
    last_delay: float


@dataclass(frozen=True)
class Equilibrium:
    """Values for each group are in input order. Prices are per traveller; the other costs are a group's total."""

    policy: str
    prices: tuple[float, ...]
    start: float
    end: float
    schedule_costs: tuple[float, ...]
    delay_costs: tuple[float, ...]
    free_flow_costs: tuple[float, ...]
    tolls_paid: tuple[float, ...]
    stretches: tuple[Stretch, ...]
    undetermined: tuple[str, ...]
    """The attributes that a tie leaves open. They hold the values of one equilibrium among many."""
    notes: tuple[str, ...]
    _moment: "Moment" = field(repr=False, compare=False)

    @property
    def revenue(self) -> float:
        return sum(self.tolls_paid)

    @property
    def social_cost(self) -> float:
        """Schedule costs and all travel time. Tolls only change hands."""
        return sum(self.schedule_costs + self.delay_costs + self.free_flow_costs)

    def _at(self, arrival: SupportsFloat) -> tuple[int, float]:
        """Who arrives at this time, and with what delay. A handover counts with the stretch that it ends."""
        time = float(as_fraction(arrival, "The arrival time"))
        for group, since, until, first, last in self.stretches:
            if since < time <= until:
                return group, (first * (until - time) + last * (time - since)) / (until - since)
        return 0, 0.0

    def delay(self, arrival: SupportsFloat) -> float:
        """The travel time beyond the free-flow time of someone who arrives at this time."""
        return self._at(arrival)[1]

    def flows(self, arrival: SupportsFloat) -> tuple[float, ...]:
        """The rate at which each group arrives at this time."""
        group, delay = self._at(arrival)
        return tuple(self._moment.flow(delay) * (k == group) for k in range(len(self.prices)))

    def toll(self, arrival: SupportsFloat) -> float:
        """The toll for arriving at this time. It is the same for everyone."""
        return self._moment.toll(*self._at(arrival))

    def costs(self, arrival: SupportsFloat) -> tuple[float, ...]:
        """All that a member of each group would bear by arriving at this time."""
        delay, toll = self.delay(arrival), self.toll(arrival)
        return tuple(self._moment.cost(k, float(arrival), delay) + toll for k in range(len(self.prices)))


@cache
def _laws(policy: str) -> dict[str, Evaluator]:
    laws = {
        "flow": road.flow_at(road.w),
        "toll": road.toll_at(policy, EVERYONE, road.w),
        "cost": road.burden(NO_TOLL, EVERYONE, road.w) + EVERYONE.schedule_cost(t),
        "steepness": two_groups.steepness(policy, EVERYONE),
    }
    return {name: compiled(law, exact=False) for name, law in laws.items()}


class Moment:
    """What goes with a delay at one moment."""

    def __init__(self, population: Population, capacity: Any, chi: Any, policy: str, free_flow: Any = 0) -> None:
        self._laws, self._free_flow = _laws(policy), float(free_flow)
        self._values = [point_of([group], capacity, chi) for group in population.groups]

    def flow(self, delay: float) -> float:
        return self._laws["flow"](self._values[0] | {road.w.name: delay})

    def toll(self, group: int, delay: float) -> float:
        """The toll while this group travels."""
        return self._laws["toll"](self._values[group] | {road.w.name: delay})

    def cost(self, group: int, arrival: float, delay: float) -> float:
        """What a trip costs a member of this group, without the toll."""
        return self._laws["cost"](self._values[group] | {road.w.name: delay + self._free_flow, t.name: arrival})

    def steepness(self, group: int) -> float:
        return self._laws["steepness"](self._values[group])


def point_of(groups: Sequence[Commuters], capacity: Any, chi: Any) -> dict[str, float]:
    """The values of the symbols by name, for one group or for groups 1 and 2."""
    values: Mapping[str, Any] = parameter_values(groups, capacity) | {notation.chi.name: chi}
    return {name: float(value) for name, value in values.items()}


def solve(
    groups: Sequence[Group],
    capacity: SupportsFloat,
    chi: SupportsFloat,
    policy: str = "no-toll",
    *,
    free_flow: SupportsFloat = 0,
) -> Equilibrium:
    """The equilibrium of one or two groups under "no-toll" or "optimal".

    A trip that ends while the flow is f takes the time free_flow + (f/capacity)^chi. Results are floats.
    """
    if not isinstance(policy, str) or policy not in POLICIES:
        raise ValueError(f"The policy must be 'no-toll' or 'optimal', but it is {policy!r}.")
    rate = capacity_for(groups, capacity)
    if (elasticity := as_fraction(chi, "The elasticity chi (χ)")) <= 0:
        raise ValueError(
            f"The elasticity chi (χ) must be positive, but it is {float(elasticity):g}: more cars would not mean more "
            "delay. Try a value near 4, which is usual for roads."
        )
    if (driving := as_fraction(free_flow, "The free-flow time")) < 0:
        raise ValueError(f"The free-flow time must be at least 0, but it is {float(driving):g}.")
    population = Population(groups)
    try:
        found = _solved(population, rate, elasticity, policy, float(driving))
        if all(map(math.isfinite, (found.start, found.end, found.social_cost, found.revenue))) and all(found.prices):
            return found
    except (OverflowError, ZeroDivisionError):
        pass
    raise ValueError(
        f"With the capacity {float(rate):g}, χ = {float(elasticity):g} and these groups, the results lie beyond the "
        "range of floating-point numbers. Choose units in which the inputs are nearer to 1."
    )


def _from_the_edges(population: Population, policy: str, moment: Moment) -> tuple[list[Commuters], bool]:
    """The groups from the edges of the rush hour to its middle, and whether they are tied."""
    if policy == NO_TOLL or len(population.groups) == 1:
        return population.from_the_edges(policy)
    first, last = map(moment.steepness, (0, 1))
    if math.isclose(first, last, rel_tol=_TIE):
        return population.from_the_edges(NO_TOLL)[0], True
    return population.groups[:: 1 if first < last else -1], False


def _solved(population: Population, capacity: Any, chi: Any, policy: str, free_flow: float) -> Equilibrium:
    moment = Moment(population, capacity, chi, policy, free_flow)
    ordered, tied = _from_the_edges(population, policy, moment)
    regime, point = catalogue.regime(policy, len(ordered)), point_of(ordered, capacity, chi)
    suffixes = [""] if len(ordered) == 1 else [f"_{ordered.index(group) + 1}" for group in population.groups]

    def value(quantity: str) -> float:
        return catalogue.formula(f"{regime}.{quantity}")(point)

    def each(quantity: str) -> tuple[float, ...]:
        return tuple(value(quantity + suffix) for suffix in suffixes)

    # Each side of the peak, from its edge to the middle: the times, and the delays at both ends of each stretch.
    handover = [value(f"handover_delay_{k}") for k in (1, 2)] if len(ordered) == 2 else []
    delays = [0.0, *handover, value("peak_delay")]
    early, late = (
        [value(edge), *(value(f"middle_{edge}") for _ in ordered[1:]), point[t_star.name]] for edge in ("start", "end")
    )
    turns = list(enumerate(ordered))
    stretches = [Stretch(k.position, early[n], early[n + 1], delays[2 * n], delays[2 * n + 1]) for n, k in turns]
    stretches += [Stretch(k.position, late[n + 1], late[n], delays[2 * n + 1], delays[2 * n]) for n, k in turns[::-1]]
    # The free-flow time costs a commuter the same whenever she travels, so it moves nobody.
    driving = [float(group.alpha) * free_flow for group in population.groups]
    return Equilibrium(
        policy,
        tuple(price + fixed for price, fixed in zip(each("price"), driving, strict=True)),
        early[0],
        late[0],
        each("schedule_cost"),
        each("delay_cost"),
        tuple(float(group.size) * fixed for group, fixed in zip(population.groups, driving, strict=True)),
        each("tolls_paid"),
        tuple(stretches),
        *(_caveats(policy, ordered[0]) if tied else ((), ())),
        moment,
    )


def _caveats(policy: str, outer: Commuters) -> tuple[tuple[str, ...], tuple[str, ...]]:
    cause = (
        "Both groups have the same β/α, so any mixing of them is an equilibrium."
        if policy == NO_TOLL
        else "Both groups have the same β/α^(1/(1+χ)), so it is as good to give any moment to the one as to the other."
    )
    note = (
        f"{cause} The prices are determined; who travels when, and how each group's cost splits, are not. Shown is "
        f"the schedule with group {outer.position + 1} at the edges."
    )
    return ("stretches", "schedule_costs", "delay_costs", *["tolls_paid"] * (policy != NO_TOLL)), (note,)
