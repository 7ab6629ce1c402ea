"""Who takes the tolled lanes: a linear complementarity problem, solved exactly.

Each type queues, pays, or does both and finds the routes equally dear. Given these choices, the head counts solve
linear equations. Block principal pivoting corrects the choices until none is contradicted. It ends if all principal
minors of the matrix are positive. They are when no two slopes on a route are equal: the matrix is then a sum of one for
each route, and their inverses are M-matrices with column sums of at least zero.
So ties are broken by a nudge while pivoting, and choices are accepted only once they hold exactly without it.
Pivoting in floats first saves nearly all of the exact work.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cache
from itertools import count, groupby
from typing import Any

import numpy as np

from derivations.bottleneck.notation import eta
from derivations.engine.evaluation import Evaluator, compiled
from derivations.value_pricing import many_types as symbols

_PATIENCE = 10
"""How many block steps may fail to reduce the contradictions before single steps take over."""


class _Choice(IntEnum):
    QUEUES = 0
    BOTH = 1
    PAYS = 2


@cache
def _level() -> Evaluator:
    return compiled(symbols.layers()[symbols.level])


@dataclass(frozen=True)
class Route:
    capacity: Fraction
    eta: Fraction
    slopes: Sequence[Fraction]
    """Each type's cost of being early, in the route's currency."""

    def level(self, slope: Fraction, flatter: Fraction | int, steeper: Fraction | int) -> Fraction:
        values = {symbols.slope.name: slope, symbols.outside.name: flatter, symbols.inside.name: steeper}
        return _level()(values | {symbols.capacity.name: self.capacity, eta.name: self.eta})

    def ranking(self) -> list[int]:
        return sorted(range(len(self.slopes)), key=self.slopes.__getitem__)

    def levels(self, counts: Sequence[Fraction]) -> list[Fraction]:
        """The least that a trip would cost each type in the route's currency, if these numbers use the route."""
        found, flatter, steeper = list(counts), Fraction(0), sum(counts, Fraction(0))
        for slope, equals in groupby(self.ranking(), self.slopes.__getitem__):
            level = self.level(slope, flatter, steeper)
            for i in equals:
                found[i], flatter, steeper = level, flatter + slope * counts[i], steeper - counts[i]
        return found

    def harms(self) -> list[Fraction]:
        """What one more driver of each type adds to its own level. Between two types it is the smaller of theirs."""
        return [self.level(slope, 0, 1) for slope in self.slopes]

    def nudged(self, nudge: Fraction) -> "Route":
        slopes = list(self.slopes)
        for rank, i in enumerate(self.ranking()):
            slopes[i] *= 1 + rank * nudge
        return Route(self.capacity, self.eta, slopes)


_Trial = Callable[[list[_Choice]], tuple[Any, Any]]
"""From choices to each type's payers, and to what paying would cost it beyond queueing."""


@dataclass(frozen=True)
class _Problem:
    sizes: Sequence[Fraction]
    free: Route
    tolled: Route

    def nudged(self, nudge: Fraction) -> "_Problem":
        return _Problem(self.sizes, self.free.nudged(nudge), self.tolled.nudged(nudge))

    def gaps(self, payers: Sequence[Fraction]) -> list[Fraction]:
        """Each type's tolled price less its free price, over its β."""
        waits = self.free.levels([size - paying for size, paying in zip(self.sizes, payers, strict=True)])
        rows = zip(self.tolled.levels(payers), self.tolled.slopes, waits, self.free.slopes, strict=True)
        return [toll / beta - wait / relative for toll, beta, wait, relative in rows]

    def exactly(self, choices: list[_Choice]) -> tuple[list[Fraction], list[Fraction]]:
        payers = [size * (choice == _Choice.PAYS) for size, choice in zip(self.sizes, choices, strict=True)]
        both = [i for i, choice in enumerate(choices) if choice == _Choice.BOTH]
        both.sort(key=lambda i: (self.tolled.slopes[i], self.free.slopes[i]))
        gaps, routes = self.gaps(payers), [(route.harms(), route.slopes) for route in (self.free, self.tolled)]

        def harm(i: int, j: int) -> Fraction:
            return sum((min(harms[i], harms[j]) / slopes[i] for harms, slopes in routes), Fraction(0))

        # The unknowns are the payers from each type inwards. In an equilibrium the types that use both routes stand
        # in the same order on both, and that makes the equations triangular.
        rows = []
        for i in both:
            harms = [harm(i, j) for j in both]
            rows.append([now - before for now, before in zip(harms, [Fraction(0), *harms], strict=False)] + [-gaps[i]])
        inwards = _eliminate(rows)
        for i, here, further in zip(both, inwards, [*inwards[1:], Fraction(0)], strict=False):
            payers[i] = here - further
        return payers, self.gaps(payers)

    def in_floats(self) -> _Trial:
        """The same in shares of everyone and of the largest gap, so that one tolerance serves."""
        sizes = np.array([float(size / sum(self.sizes)) for size in self.sizes])
        tops = [route.level(Fraction(1), 0, 1) for route in (self.free, self.tolled)]
        matrices = []
        for route, top in zip((self.free, self.tolled), tops, strict=True):
            harms = route.harms()
            steepest = max(harms)
            own = np.array([float(harm / steepest) for harm in harms])
            matrices.append(np.minimum.outer(own, own) / own[:, None] * float(top / sum(tops)))
        matrix, constant = matrices[0] + matrices[1], -matrices[0] @ sizes

        def trial(choices: list[_Choice]) -> tuple[Any, Any]:
            chosen = np.array(choices)
            payers, both = np.where(chosen == _Choice.PAYS, sizes, 0), chosen == _Choice.BOTH
            payers[both] = np.linalg.solve(matrix[np.ix_(both, both)], -(constant + matrix @ payers)[both])
            return payers / sizes, np.round(constant + matrix @ payers, 14)

        return trial

    def in_shares(self, choices: list[_Choice]) -> tuple[list[Fraction], list[Fraction]]:
        payers, gaps = self.exactly(choices)
        return [paying / size for paying, size in zip(payers, self.sizes, strict=True)], gaps


def _eliminate(rows: list[list[Fraction]]) -> list[Fraction]:
    """Gauss-Jordan elimination that skips zeros. Each row ends in its right side."""
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            raise ZeroDivisionError
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rest = [(j, value / rows[k][k]) for j, value in enumerate(rows[k]) if j > k and value]
        for row in (row for row in rows if row is not rows[k] and row[k]):
            for j, value in rest:
                row[j] -= row[k] * value
            row[k] = Fraction(0)
    return [row[-1] / row[k] for k, row in enumerate(rows)]


def _corrections(choices: list[_Choice], shares: Any, gaps: Any) -> dict[int, _Choice]:
    found = {}
    for i, (choice, share, gap) in enumerate(zip(choices, shares, gaps, strict=True)):
        if choice == _Choice.BOTH and not 0 <= share <= 1:
            found[i] = _Choice.QUEUES if share < 0 else _Choice.PAYS
        elif (choice == _Choice.QUEUES and gap < 0) or (choice == _Choice.PAYS and gap > 0):
            found[i] = _Choice.BOTH
    return found


def _pivot(trial: _Trial, choices: list[_Choice], steps: int | None = None) -> None:
    """Corrects the choices in place."""
    fewest, patience = len(choices) + 1, _PATIENCE
    for _ in count() if steps is None else range(steps):
        wrong = _corrections(choices, *trial(choices))
        if not wrong:
            return
        fewest, patience = (len(wrong), _PATIENCE) if len(wrong) < fewest else (fewest, patience - 1)
        for i in wrong if patience > 0 else [max(wrong)]:
            choices[i] = wrong[i]


def payers(sizes: Sequence[Fraction], free: Route, tolled: Route, warm: bool = True) -> list[Fraction]:
    """How many of each type take the tolled lanes. No two types may have the same slopes on both routes."""
    if not free.capacity or not tolled.capacity:
        return [size * bool(tolled.capacity) for size in sizes]
    problem, choices, nudge = _Problem(sizes, free, tolled), [_Choice.QUEUES] * len(sizes), Fraction(1, 2**30)
    if warm:
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            _pivot(problem.nudged(nudge).in_floats(), choices, steps=100 * len(sizes))
    while True:
        with suppress(ZeroDivisionError):  # Without the nudge, wrong choices can leave the equations singular.
            shares, gaps = problem.in_shares(choices)
            if not _corrections(choices, shares, gaps):
                return [share * size for share, size in zip(shares, sizes, strict=True)]
        nudge **= 2
        _pivot(problem.nudged(nudge).in_shares, choices)
