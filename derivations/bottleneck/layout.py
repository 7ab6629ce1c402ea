"""Who arrives when, exactly, for any groups with a common desired time.

On each side of t* the groups stand in layers, the steepest innermost. With a common γ/β each group has the same share
on the early side. Otherwise the two sides are two routes, and a group may keep to one of them.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np

from derivations.bottleneck import many_types
from derivations.bottleneck.one_stretch import in_a_stretch
from derivations.bottleneck.route_choice import Route, payers
from derivations.group import Number
from derivations.population import Population, Ranking


@dataclass(frozen=True)
class Layout:
    """Arrays with an entry for each stretch, in the order of time. None straddles its group's desired time."""

    groups: Any
    early: Any
    slopes: Any
    first: Any
    last: Any
    distances: tuple[Any, Any]
    """How far the first and the last arrival are from the group's desired time."""
    levels: Any
    """For each group instead: its price in the currency that rations the road."""
    edges: list[Any]
    """The times at which the road becomes busy or idle."""
    ties: list[list[int]]
    """Sets of groups that may change places."""
    error: float = 0.0


def common_time(population: Population, capacity: Number, policy: str) -> Layout:
    size, early = population.column("size"), population.ranking(policy)
    if population.one_ratio:
        ratio = population.column("gamma")[0] / population.column("beta")[0]
        late = early._replace(slopes=early.slopes * ratio)
        before = size * in_a_stretch("early_share", population.exact, eta=ratio)
        counts = before, size - before
        levels = many_types.levels(early.slopes[early.order], size[early.order], capacity, ratio)
        levels = levels[np.argsort(early.order)]
    else:
        late = population.ranking(policy, "gamma")
        counts, levels = _choose_sides(size, Fraction(capacity), early, late)
    users = [side.order[heads[side.order] != 0] for side, heads in zip((early, late), counts, strict=True)]
    ahead = np.cumsum(counts[0][users[0]][::-1])[::-1]
    behind = np.cumsum(counts[1][users[1]][::-1])
    distances, desired = np.concatenate([ahead, [0 * capacity], behind]) / capacity, population.column("desired")[0]
    times = np.concatenate([desired - distances[: len(ahead)], desired + distances[len(ahead) :]])
    ties = {
        tuple(sorted(tied))
        for side, own in zip((early, late), users, strict=True)
        for _, equals in groupby(own.tolist(), side.ranks.tolist().__getitem__)
        if len(tied := [*equals]) > 1
    }
    return Layout(
        groups=np.concatenate([users[0], users[1][::-1]]),
        early=np.arange(len(times) - 1) < len(users[0]),
        slopes=np.concatenate([early.slopes[users[0]], late.slopes[users[1][::-1]]]),
        first=times[:-1],
        last=times[1:],
        distances=(distances[:-1], distances[1:]),
        levels=levels,
        edges=[times[0], times[-1]],
        ties=[*map(list, sorted(ties))],
    )


def _choose_sides(size: Any, capacity: Fraction, early: Ranking, late: Ranking) -> tuple[tuple[Any, Any], Any]:
    """Each group's numbers early and late, and its level. Groups that are tied on both sides choose as one type."""
    kinds = [*zip(early.ranks.tolist(), late.ranks.tolist(), strict=True)]
    heads: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for kind, number in zip(kinds, size.tolist(), strict=True):
        heads[kind] += Fraction(number)
    slopes = [dict(zip(side.ranks.tolist(), side.slopes.tolist(), strict=True)) for side in (early, late)]
    sides = [Route.side(capacity, [Fraction(own[kind[i]]) for kind in heads]) for i, own in enumerate(slopes)]
    behind = payers([*heads.values()], sides[0], sides[1])
    ahead = [total - number for total, number in zip(heads.values(), behind, strict=True)]
    least = map(min, sides[0].levels(ahead), sides[1].levels(behind))
    found = {
        kind: (first / total, second / total, level)
        for (kind, total), first, second, level in zip(heads.items(), ahead, behind, least, strict=True)
    }
    early_shares, late_shares, levels = np.array([found[kind] for kind in kinds], size.dtype).T
    return (size * early_shares, size * late_shares), levels
