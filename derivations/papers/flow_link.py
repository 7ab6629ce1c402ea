"""The flow model as claims files see it, and the referee's own numbers for its results."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from sympy import Symbol

from derivations.bottleneck.notation import EVERYONE, GROUPS, s, t_star
from derivations.flow.catalogue import result
from derivations.flow.notation import chi
from derivations.flow.theorems import THEOREMS
from derivations.group import Group
from derivations.papers.observation import Observation
from derivations.referee import flow as referee

__all__ = ["THEOREMS", "observe", "result"]

_STEP = 0.05
"""The share by which a group's size is varied, to see how prices respond."""

_outcome = lru_cache(maxsize=64)(referee.equilibrium)


def observe(path: str, point: Mapping[Symbol, Any]) -> list[Observation]:
    """The referee's values of a result at the model's parameters; none where it has no opinion."""
    regime, _, quantity = path.partition(".")
    numbers = {free: float(value) for free, value in point.items()}
    desired = numbers.get(t_star, 0.0)
    kinds = [EVERYONE] if regime.startswith("one_group") else GROUPS
    tastes = [[float(part.xreplace(numbers)) for part in (k.size, k.alpha, k.beta, k.gamma)] for k in kinds]
    groups = tuple(Group(size, alpha, beta, gamma, desired) for size, alpha, beta, gamma in tastes)
    road = numbers[s], numbers[chi], "optimal" if regime.endswith("optimal") else "no-toll"
    found = _outcome(groups, *road)
    name, k = (quantity[:-2], int(quantity[-1]) - 1) if quantity[-1].isdigit() else (quantity, 0)
    size, alpha = float(groups[k].size), float(groups[k].alpha)

    if name.startswith(("effect", "external")):
        sizes = (replace(groups[k], size=size * (1 + step)) for step in (_STEP, -_STEP))
        more, fewer = (_outcome((*groups[:k], changed, *groups[k + 1 :]), *road).prices for changed in sizes)
        victims = [float(g.size) if name == "external_cost" else str(j) in name for j, g in enumerate(groups, 1)]
        value = float((more - fewer) @ victims) / (2 * _STEP * size)
        return [Observation((), value, abs(value) * _STEP**2 + found.price_error * sum(victims) / (_STEP * size))]

    middle = found.window(len(groups) - 1)
    plain = {
        "start": (found.start, found.time_error),
        "end": (found.end, found.time_error),
        "middle_start": (middle[0], found.time_error),
        "middle_end": (middle[1], found.time_error),
        "price": (found.prices[k], found.price_error),
        "peak_delay": (found.delays.max(), found.price_error / min(float(group.alpha) for group in groups)),
        "schedule_cost": (found.schedule_costs[k], size * found.price_error),
        "delay_cost": (found.delay_costs[k], size * found.price_error),
        "tolls_paid": (found.tolls_paid[k], size * found.price_error),
    }
    if name in plain:
        return [Observation((), *map(float, plain[name]))] if np.isfinite(plain[name][0]) else []
    if not name.endswith("_at"):
        return []
    side, curve, _ = name.split("_")
    # Groups whose tents coincide share all times, however the referee has dealt them out.
    slopes = [float(group.beta) / float(group.alpha) for group in groups]
    mixed = road[2] == "no-toll" and np.isclose(min(slopes), max(slopes))
    travels = (found.flows.sum(axis=0) if mixed else found.flows[k]) > 0
    used = np.flatnonzero(travels & ((found.times < desired) == (side == "early")))
    slots = [int(used[len(used) * share // 4]) for share in (1, 2, 3) if len(used) > 40]
    return [_on_a_curve(found, curve, slot, found.price_error / alpha, numbers[chi]) for slot in slots]


def _on_a_curve(found: referee.Outcome, curve: str, slot: int, delay_error: float, elasticity: float) -> Observation:
    flow, delay = found.flows[:, slot].sum(), found.delays[slot]
    value, error = {
        "delay": (delay, delay_error),
        "toll": (found.tolls[slot], found.price_error),
        "flow": (flow, flow * ((1 + delay_error / delay) ** (1 / elasticity) - 1)),
    }[curve]
    return Observation((float(found.times[slot]),), float(value), float(error))
