"""A rush hour of the bottleneck model at its kinks. Every curve is straight between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, SupportsFloat

from derivations import Group, bottleneck
from derivations.bottleneck import catalogue, notation, one_group
from derivations.engine.symbolic import Evaluator, compiled
from derivations.population import Population

Curve = Sequence[float]
_SHARE = one_group.share.name


@dataclass(frozen=True)
class Timeline:
    """Curves have a value for each arrival time: one before the rush hour, its kinks, and one after it."""

    groups: Sequence[Group]
    capacity: float
    times: Curve
    owners: Sequence[int]
    """The group that arrives in each stretch of the rush hour."""
    waits: Curve
    tolls: Sequence[Curve]
    """A curve for each group, as with all costs."""
    costs: Sequence[Curve]
    clock: bool = False
    """Whether times are hours of the day. Otherwise they are minutes."""

    @property
    def departures(self) -> Curve:
        return [time - wait for time, wait in zip(self.times, self.waits, strict=True)]

    @property
    def queue_costs(self) -> Sequence[Curve]:
        return [[float(group.alpha) * wait for wait in self.waits] for group in self.groups]

    @property
    def schedule_costs(self) -> Sequence[Curve]:
        groups = zip(self.costs, self.tolls, self.queue_costs, strict=True)
        return [[cost - toll - queue for cost, toll, queue in zip(*own, strict=True)] for own in groups]

    @property
    def prices(self) -> list[float]:
        return [self.costs[k][self.owners.index(k) + 1] for k in range(len(self.groups))]

    def stretches(self, group: int) -> list[slice]:
        """The places in a curve that bound each stretch in which the group arrives."""
        return [slice(index + 1, index + 3) for index, owner in enumerate(self.owners) if owner == group]


def _sampled(
    groups: Sequence[Group],
    capacity: SupportsFloat,
    kinks: Sequence[Any],
    owners: Sequence[int],
    wait: Callable[[float], Any],
    *by_group: Callable[[float], Sequence[Any]],
) -> Timeline:
    margin = 0.15 * float(kinks[-1] - kinks[0])
    times = [float(time) for time in (kinks[0] - margin, *kinks, kinks[-1] + margin)]
    tolls, costs = ([[*map(float, own)] for own in zip(*map(curve, times), strict=True)] for curve in by_group)
    return Timeline(groups, float(capacity), times, owners, [float(wait(time)) for time in times], tolls, costs)


def timeline(groups: Sequence[Group], capacity: SupportsFloat, found: bottleneck.Equilibrium) -> Timeline:
    kinks = [found.start, *(stretch.last_arrival for stretch in found.stretches)]
    owners = [stretch.group for stretch in found.stretches]
    return _sampled(groups, capacity, kinks, owners, found.wait, found.tolls, found.costs)


def _values(groups: Sequence[Group], capacity: SupportsFloat) -> dict[str, float]:
    return {
        name: float(value) for name, value in notation.parameter_values(Population(groups).groups, capacity).items()
    }


def imposed(groups: Sequence[Group], capacity: SupportsFloat) -> Timeline:
    """No toll, with two groups made to travel in the order opposite to that of the equilibrium."""
    inner, outer = (stretch.group for stretch in bottleneck.solve(groups, capacity).stretches[:2])
    values = _values([groups[outer], groups[inner]], capacity)

    def at(quantity: str, time: float = 0) -> float:
        return compiled(catalogue.result(f"no_toll_imposed.{quantity}").value, False)(values | {"t": time})

    kinks = [at("start"), at("middle_start"), float(groups[0].desired), at("middle_end"), at("end")]
    return _sampled(
        groups,
        capacity,
        kinks,
        [outer, inner, inner, outer],
        lambda time: at("wait_at", time),
        lambda _: (0, 0),
        lambda time: [at(f"cost_at_{1 if k == outer else 2}", time) for k in (0, 1)],
    )


@cache
def _partial_toll() -> list[Evaluator]:
    d = one_group.partial_toll()
    return [
        compiled(d[formula], False)
        for formula in (one_group.wait_early(notation.t_star), one_group.queue_total, one_group.partial_revenue)
    ]


def partly_tolled(group: Group, capacity: SupportsFloat, share: float) -> tuple[Timeline, float, float]:
    """One group under a share of the optimal toll, the cost of the queue that remains, and the revenue."""
    if not 0 <= share <= 1:
        raise ValueError(f"The share of the optimal toll must be between 0 and 1, but it is {share:g}.")
    full = timeline([group], capacity, bottleneck.solve([group], capacity, "optimal"))
    values = _values([group], capacity) | {_SHARE: share}
    longest_wait, queue_cost, revenue = (formula(values) for formula in _partial_toll())
    tolls = [[float(share) * toll for toll in full.tolls[0]]]
    return replace(full, waits=[0.0, 0.0, longest_wait, 0.0, 0.0], tolls=tolls), queue_cost, revenue
