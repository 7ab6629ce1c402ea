"""Who arrives when, exactly, for any groups with a common desired time.

On each side of t* the groups stand in layers, the steepest innermost. With a common γ/β each group has the same share
on the early side. Otherwise the two sides are two routes, and a group may keep to one of them.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

from derivations.bottleneck import many_types
from derivations.bottleneck.one_stretch import in_a_stretch
from derivations.bottleneck.route_choice import Route, payers
from derivations.group import Number
from derivations.population import Population, Ranking


class Turn(NamedTuple):
    """The arrivals of one stretch. It does not straddle its group's desired time."""

    group: int
    early: bool
    slope: Any
    first: Any
    last: Any
    distances: tuple[Any, Any]
    """How far the first and the last arrival are from the group's desired time."""


@dataclass(frozen=True)
class Layout:
    turns: list[Turn]
    """In the order of time."""
    levels: list[Any]
    """Each group's price in the currency that rations the road."""
    edges: list[Any]
    """The times at which the road becomes busy or idle."""
    ties: list[list[int]]
    """Sets of groups that may change places."""
    error: float = 0.0


def common_time(population: Population, capacity: Number, policy: str) -> Layout:
    size, early = population.column("size"), population.ranking(policy)
    if population.one_ratio:
        ratio = population.column("gamma")[0] / population.column("beta")[0]
        late = early._replace(slopes=[slope * ratio for slope in early.slopes])
        share = in_a_stretch("early_share", population.exact, eta=ratio)
        before = [heads * share for heads in size]
        counts = before, [heads - first for heads, first in zip(size, before, strict=True)]
        levels = many_types.levels(early.slopes, size, early.order, capacity, ratio)
    else:
        late = population.ranking(policy, "gamma")
        counts, levels = _choose_sides(size, Fraction(capacity), early, late)
    desired, turns, ties = population.column("desired")[0], [], set()
    for side, heads, is_early in ((early, counts[0], True), (late, counts[1], False)):
        outwards = [k for k in reversed(side.order) if heads[k]]
        distances = [inside / capacity for inside in accumulate((heads[k] for k in outwards), initial=0)]
        times = [desired - each if is_early else desired + each for each in distances]
        onwards = -1 if is_early else 1
        rows = zip(outwards[::onwards], pairwise(times[::onwards]), pairwise(distances[::onwards]), strict=True)
        turns += [Turn(k, is_early, side.slopes[k], first, last, ends) for k, (first, last), ends in rows]
        ties |= {tuple(sorted(equals)) for _, equals in groupby(outwards, side.ranks.__getitem__)}
    return Layout(turns, levels, [turns[0].first, turns[-1].last], [[*tie] for tie in sorted(ties) if len(tie) > 1])


def _choose_sides(
    size: list[Any], capacity: Fraction, early: Ranking, late: Ranking
) -> tuple[tuple[list[Any], list[Any]], list[Any]]:
    """Each group's numbers early and late, and its level. Groups that are tied on both sides choose as one type."""
    kinds = [*zip(early.ranks, late.ranks, strict=True)]
    heads: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for kind, number in zip(kinds, size, strict=True):
        heads[kind] += Fraction(number)
    slopes = [dict(zip(side.ranks, side.slopes, strict=True)) for side in (early, late)]
    sides = [Route.side(capacity, [Fraction(own[kind[i]]) for kind in heads]) for i, own in enumerate(slopes)]
    behind = payers([*heads.values()], sides[0], sides[1])
    ahead = [total - number for total, number in zip(heads.values(), behind, strict=True)]
    least = dict(zip(heads, map(min, sides[0].levels(ahead), sides[1].levels(behind)), strict=True))

    def shared_out(numbers: list[Fraction]) -> list[Any]:
        shares = {kind: number / total for (kind, total), number in zip(heads.items(), numbers, strict=True)}
        return [own * shares[kind] for own, kind in zip(size, kinds, strict=True)]

    return (shared_out(ahead), shared_out(behind)), [type(size[0])(least[kind]) for kind in kinds]
