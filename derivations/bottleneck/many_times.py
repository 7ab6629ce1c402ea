"""Who arrives when, in floats, for groups with different desired times.

The desired times cut the day into periods, within which every schedule cost is a straight line. There the groups
stand in the order of their slopes, with idle time as one more group that minds nothing. So the sum of schedule costs,
in the currency that rations the road, is a convex quadratic in the time that each group takes of each period. Its
minimum is the equilibrium, and the multipliers of the head counts are the levels. An active-set method finds it.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from derivations.bottleneck.layout import Layout, Turn
from derivations.bottleneck.linear import solve_sparse
from derivations.population import Population

_NOTHING = 1e-12
"""A time or a cost below this share of its scale is put down to rounding."""
_STIFFNESS = 1e-9
"""A slight cost of any step, which keeps the equations regular where groups are tied. It vanishes at the minimum."""

_Table = list[list[float]]
"""The time that each group takes of each period: a row for a period, in which idle time comes last."""


@dataclass(frozen=True)
class _Period:
    """Lists have an entry for each group, and a last one for idle time. The peak and the steepest slope count as 1."""

    start: float
    slopes: list[float]
    opening: list[float]
    """The schedule costs at the start."""
    order: list[int]

    def bids(self, levels: list[float], time: float) -> list[float]:
        rows = zip(levels, self.opening, self.slopes, strict=True)
        return [level - opening - slope * (time - self.start) for level, opening, slope in rows]

    def marginal_costs(self, taken: list[float], members: list[int]) -> list[float]:
        """What more time for each member adds to the sum. They are in order, and nobody else takes any."""
        slopes, opening, found = self.slopes, self.opening, []
        ahead, behind = 0.0, sum([slopes[k] * taken[k] for k in members if taken[k]])
        for k in members:
            if taken[k]:
                ahead, behind = ahead + taken[k], behind - slopes[k] * taken[k]
            found.append(opening[k] + slopes[k] * ahead + behind)
        return found


class _Piece(NamedTuple):
    """One group's time within one period."""

    who: int
    period: _Period
    first: float
    last: float

    def shortfall(self, levels: list[float]) -> float:
        """The highest bid less the occupant's is convex, so it is greatest at an end."""
        return max(max(bids) - bids[self.who] for bids in (self.period.bids(levels, end) for end in self[2:]))

    def rivals(self, levels: list[float]) -> tuple[int, ...]:
        """The groups that would as soon have it, the occupant among them."""
        bids, slopes = self.period.bids(levels, self.first), self.period.slopes
        highest, own = max(bids), slopes[self.who]
        return tuple(k for k, bid in enumerate(bids) if highest - bid < 1e-9 and abs(slopes[k] - own) < _NOTHING)


def arrange(population: Population, capacity: Any, policy: str) -> Layout:
    size, alpha, beta, gamma, desired = map(population.column, ("size", "alpha", "beta", "gamma", "desired"))
    weights = [1.0] * len(size) if policy == "optimal" else alpha
    early, late = ([cost / weight for cost, weight in zip(costs, weights, strict=True)] for costs in (beta, gamma))
    everyone, origin, steepest, idle = sum(size), min(desired), max(early + late), len(size)
    peak = everyone / capacity
    wished, needed = [(time - origin) / peak for time in desired], [heads / everyone for heads in size]
    cuts = [-1.5, *sorted({*wished}), max(wished) + 1.5]

    def period(start: float) -> _Period:
        slopes = [(-early[k] if start < due else late[k]) / steepest for k, due in enumerate(wished)] + [0.0]
        opening = [slopes[k] * (start - due) for k, due in enumerate(wished)] + [0.0]
        return _Period(start, slopes, opening, sorted(range(idle + 1), key=lambda k: -slopes[k]))

    periods = [*map(period, cuts[:-1])]
    taken, levels = _minimise(periods, _in_turn(wished, needed, cuts))
    pieces = [*_pieces(periods, taken, [*needed, 1])]
    rounding = 8 * sys.float_info.epsilon * (cuts[-1] + abs(origin) / peak)
    error = (max(piece.shortfall(levels) for piece in pieces) + rounding) * steepest * peak * max(weights)
    ties = {piece.rivals(levels) for piece in pieces if piece.who != idle}
    edges = [
        origin + peak * (after.first if before.who == idle else before.last)
        for before, after in pairwise(pieces)
        if (before.who == idle) != (after.who == idle)
    ]
    turns = []
    # A group that carries on past another's desired time stays in one stretch.
    for (k, is_early), run in groupby(pieces, lambda piece: (piece.who, piece.period.slopes[piece.who] < 0)):
        if k != idle:
            own = [*run]
            first, last, slope = own[0].first, own[-1].last, early[k] if is_early else late[k]
            distances = peak * abs(first - wished[k]), peak * abs(last - wished[k])
            turns.append(Turn(k, is_early, slope, origin + peak * first, origin + peak * last, distances))
    prices = [level * steepest * peak for level in levels[:-1]]
    return Layout(turns, prices, edges, [[*tie] for tie in sorted(ties) if len(tie) > 1], error)


def _pieces(periods: list[_Period], taken: _Table, needed: list[float]) -> Iterator[_Piece]:
    for period, lengths in zip(periods, taken, strict=True):
        passed = 0.0
        for k in period.order:
            passed += lengths[k]
            if lengths[k] > _NOTHING * needed[k]:
                yield _Piece(k, period, period.start + passed - lengths[k], period.start + passed)


def _in_turn(wished: list[float], needed: list[float], cuts: list[float]) -> _Table:
    """An arrangement to start from: the groups pass in the order of their desired times, at first with none early."""
    groups, starts, free = range(len(wished)), [*wished], -math.inf
    for k in sorted(groups, key=wished.__getitem__):
        starts[k] = max(free, wished[k])
        free = starts[k] + needed[k]
    lateness = sum(needed[k] * (starts[k] + needed[k] / 2 - wished[k]) for k in groups)
    passed = [[min(max(cut - (starts[k] - lateness), 0), needed[k]) for k in groups] for cut in cuts]
    busy = [[after[k] - before[k] for k in groups] for before, after in pairwise(passed)]
    return [[*row, max(end - start - sum(row), 0)] for row, (start, end) in zip(busy, pairwise(cuts), strict=True)]


def _minimise(periods: list[_Period], initial: _Table) -> tuple[_Table, list[float]]:
    """The time that each group takes of each period, and the levels."""
    taken, idle = [[*row] for row in initial], len(initial[0]) - 1
    free = [[k for k in each.order if row[k] > 0 or k == idle] for each, row in zip(periods, taken, strict=True)]
    for _ in range(1000 + 50 * len(periods) * (idle + 1)):
        steps, levels, rents = _step(periods, taken, free)
        falling = ((taken[p][k] / -step, k, p) for (p, k), step in steps.items() if step < -1e-3 * _NOTHING)
        room, who, where = min(falling, default=(1, 0, 0))
        for (p, k), step in steps.items():
            taken[p][k] = max(taken[p][k] + min(1, room) * step, 0)
        if room < 1:
            free[where].remove(who)
            taken[where][who] = 0
            continue
        losses = [
            (loss, k, p)
            for p, each in enumerate(periods)
            for k, cost in zip(each.order, each.marginal_costs(taken[p], each.order), strict=True)
            if (loss := cost + rents[p] - levels[k]) < -_NOTHING and k not in free[p]
        ]
        if losses:
            _, who, where = min(losses)
            free[where] = [k for k in periods[where].order if k == who or k in free[where]]
        elif max(map(abs, steps.values())) < 1e-5:
            break
    return taken, levels


def _step(
    periods: list[_Period], taken: _Table, free: list[list[int]]
) -> tuple[dict[tuple[int, int], float], list[float], list[float]]:
    """Newton's step for the free entries, which keeps each head count and each period's length, and the multipliers."""
    unknowns = [(p, k) for p, members in enumerate(free) for k in members]
    lengths, counts, idle = len(unknowns), len(unknowns) + len(periods), len(taken[0]) - 1
    entries: list[tuple[int, int, float]] = []
    right: list[float] = []
    for p, (period, members) in enumerate(zip(periods, free, strict=True)):
        own, slopes = [*enumerate(members, len(right))], period.slopes
        right += [-cost for cost in period.marginal_costs(taken[p], members)]
        entries += [(i, j, min(slopes[k], slopes[m]) + _STIFFNESS * (i == j)) for i, k in own for j, m in own]
        sums = [(i, lengths + p) for i, _ in own] + [(i, counts + k) for i, k in own if k != idle]
        entries += [entry for i, j in sums for entry in ((i, j, 1.0), (j, i, 1.0))]
    found = solve_sparse(entries, right + [0.0] * (len(periods) + idle))
    levels = [-multiplier for multiplier in found[counts:]] + [0.0]
    return dict(zip(unknowns, found, strict=False)), levels, found[lengths:counts]
