"""The bottleneck model as claims files see it, and the referee's own numbers for its results."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from sympy import Symbol

from derivations import referee
from derivations.bottleneck import notation, welfare
from derivations.bottleneck.catalogue import result
from derivations.bottleneck.theorems import THEOREMS
from derivations.group import Group
from derivations.papers.observation import Observation

__all__ = ["THEOREMS", "observe", "result"]


_outcome = lru_cache(maxsize=16)(referee.equilibrium)


def observe(path: str, point: Mapping[Symbol, Any]) -> list[Observation]:
    """The referee's values of a result at the model's parameters; none where it has no opinion."""
    regime, _, quantity = path.partition(".")
    if regime.endswith("imposed"):
        return []
    policy = next(word for word in ("no_toll", "optimal", "te1", "te2") if word in regime).replace("_", "-")
    kinds = [notation.EVERYONE] if regime.startswith("one_group") else notation.GROUPS
    numbers = {free: float(value) for free, value in point.items()}
    desired, capacity = numbers.get(notation.t_star, 0.0), numbers[notation.s]
    tastes = [[float(part.xreplace(numbers)) for part in (k.size, k.alpha, k.beta, k.gamma)] for k in kinds]
    groups = tuple(Group(size, alpha, beta, gamma, desired) for size, alpha, beta, gamma in tastes)
    found = _outcome(groups, capacity, policy)
    name, who = (
        (quantity[:-2], [int(quantity[-1]) - 1]) if quantity[-1].isdigit() else (quantity, [*range(len(groups))])
    )
    headcount = sum(float(groups[k].size) for k in who)
    if regime.endswith("measures"):
        return [measure(name, who, _outcome(groups, capacity, "no-toll"), found)]

    middle = min((found.window(k) for k in range(len(groups))), key=lambda window: window[1] - window[0])
    times = {
        "start": found.start,
        "end": found.end,
        "middle_start": middle[0],
        "middle_end": middle[1],
        "on_time": desired,
    }
    wait_error = found.price_error / max(float(group.alpha) for group in groups)
    if (moment := name.removesuffix("_departure")) in times:
        wait = float(np.interp(times[moment], found.times, found.waits)) * (moment != name)
        return [Observation((), times[moment] - wait, found.time_error + wait_error * (moment != name))]
    totals = {"schedule_cost": found.schedule_costs, "queue_cost": found.queue_costs, "tolls_paid": found.tolls_paid}
    totals["total_cost"] = found.schedule_costs + found.queue_costs + found.tolls_paid
    if name in totals:
        return [Observation((), float(totals[name][who].sum()), headcount * found.price_error)]
    if name == "price":
        return [Observation((), float(found.prices[who[0]]), found.price_error)]

    used = np.flatnonzero(found.arrivals[who].sum(axis=0) > 0)
    slots = [0, *used[:: max(1, len(used) // 7)], -1]
    curves = {
        "toll_at": (found.times, found.tolls[who[0]], found.price_error),
        "wait_at": (found.times, found.waits, wait_error),
        "minutes_at": (found.times, found.tolls[0] / float(groups[0].alpha), wait_error),
    }
    if name == "queue_at":
        # An error in the wait shifts the departure time too, along a queue that grows at the fastest rate.
        growth = max(float(group.alpha) / (float(group.alpha) - float(group.beta)) for group in groups)
        curves[name] = (found.times - found.waits, capacity * found.waits, capacity * wait_error * growth)
    if name not in curves:
        return []
    arguments, values, error = curves[name]
    return [Observation((float(arguments[slot]),), float(values[slot]), error) for slot in slots]


def measure(name: str, who: list[int], before: referee.Outcome, after: referee.Outcome) -> Observation:
    """A measure of welfare for the groups `who`, from the referee's outcomes without and with a toll."""
    headcount = after.arrivals[who].sum()
    saved = welfare.savings(before.schedule_costs + before.queue_costs, after.schedule_costs)
    ratios = welfare.benefit_ratio(saved, after.tolls_paid)
    price_error = before.price_error + after.price_error
    ratio_errors = price_error * after.arrivals.sum(axis=1) * (1 + abs(ratios)) / after.tolls_paid
    value, error = {
        "savings": (saved[who].sum(), headcount * price_error),
        "social_benefit": (welfare.social_benefit(saved.sum(), after.revenue), headcount * price_error),
        "benefit_ratio": (ratios[who[0]], ratio_errors[who[0]]),
        "equity_gap": (np.ptp(ratios), ratio_errors.sum()),
    }[name]
    return Observation((), float(value), float(error))
