"""Who takes which of two routes: a linear complementarity problem, solved exactly.

The routes are free and tolled lanes, or the two sides of t*. Each type takes the first, takes the second, or takes
both and finds them equally dear. Given these choices, the head counts solve
linear equations. Block principal pivoting corrects the choices until none is contradicted. It ends if all principal
minors of the matrix are positive. They are when no two slopes on a route are equal: the matrix is then a sum of one for
each route, and their inverses are M-matrices with column sums of at least zero.
So ties are broken by a nudge while pivoting, and choices are accepted only once they hold exactly without it.
Pivoting in floats first saves nearly all of the exact work.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from itertools import count, pairwise
from typing import Any

from derivations.bottleneck import many_types as symbols
from derivations.bottleneck.linear import eliminate

_PATIENCE = 10
"""How many block steps may fail to reduce the contradictions before single steps take over."""
_FEW = 8
"""With more types, pivoting in floats needs the speed of NumPy, which a browser lacks."""


class _Choice(IntEnum):
    FIRST = 0
    BOTH = 1
    SECOND = 2


@dataclass(frozen=True)
class Route:
    capacity: Fraction
    eta: Fraction
    slopes: Sequence[Fraction]
    """Each type's cost of being early, in the route's currency."""
    common_currency: bool = False
    """Whether the other route has the same currency. If not, a type compares its levels over its slopes."""

    @classmethod
    def side(cls, capacity: Fraction, slopes: Sequence[Fraction]) -> "Route":
        """One side of t*. It costs what a road of half the capacity would, whose two sides are both like it."""
        return cls(capacity / 2, Fraction(1), slopes, common_currency=True)

    @property
    def units(self) -> Sequence[Fraction]:
        return [Fraction(1)] * len(self.slopes) if self.common_currency else self.slopes

    @cached_property
    def ranking(self) -> list[int]:
        return sorted(range(len(self.slopes)), key=self.slopes.__getitem__)

    def levels(self, counts: Sequence[Fraction]) -> list[Fraction]:
        """The least that a trip would cost each type in the route's currency, if these numbers use the route."""
        return symbols.levels(self.slopes, counts, self.ranking, self.capacity, self.eta)

    @cached_property
    def harms(self) -> list[Fraction]:
        """What one more driver of each type adds to its own level. Between two types it is the smaller of theirs."""
        (each,) = symbols.levels([Fraction(1)], [Fraction(1)], [0], self.capacity, self.eta)
        return [each * slope for slope in self.slopes]

    def nudged(self, nudge: Fraction) -> "Route":
        slopes = list(self.slopes)
        for rank, i in enumerate(self.ranking):
            slopes[i] *= 1 + rank * nudge
        return replace(self, slopes=slopes)


_Trial = Callable[[list[_Choice]], tuple[Any, Any]]
"""From choices to each type's share on the second route, and to what that route would cost it beyond the first."""


@dataclass(frozen=True)
class _Problem:
    sizes: Sequence[Fraction]
    first: Route
    second: Route

    def nudged(self, nudge: Fraction) -> "_Problem":
        return _Problem(self.sizes, self.first.nudged(nudge), self.second.nudged(nudge))

    def gaps(self, takers: Sequence[Fraction]) -> list[Fraction]:
        """Each type's level on the second route less that on the first, in units that compare."""
        others = self.first.levels([size - taking for size, taking in zip(self.sizes, takers, strict=True)])
        rows = zip(self.second.levels(takers), self.second.units, others, self.first.units, strict=True)
        return [level / unit - other / its_unit for level, unit, other, its_unit in rows]

    def exactly(self, choices: list[_Choice]) -> tuple[list[Fraction], list[Fraction]]:
        takers = [size * (choice == _Choice.SECOND) for size, choice in zip(self.sizes, choices, strict=True)]
        both = [i for i, choice in enumerate(choices) if choice == _Choice.BOTH]
        both.sort(key=lambda i: (self.second.slopes[i], self.first.slopes[i]))
        inwards = self._inwards(both, self.gaps(takers))
        for i, here, further in zip(both, inwards, [*inwards[1:], Fraction(0)], strict=False):
            takers[i] = here - further
        return takers, self.gaps(takers)

    def _inwards(self, both: list[int], gaps: list[Fraction]) -> list[Fraction]:
        """The takers from each of these types inwards that close their gaps."""
        routes = [(route.harms, route.units) for route in (self.first, self.second)]
        if any(self.first.slopes[i] > self.first.slopes[j] for i, j in pairwise(both)):
            rows = []
            for i in both:
                harms = [sum(min(own[i], own[j]) / units[i] for own, units in routes) for j in both]
                rows.append([now - before for before, now in pairwise([Fraction(0), *harms])] + [-gaps[i]])
            return eliminate(rows, exact=True)
        # In an equilibrium they stand in the same order on both routes, and each equation brings one new unknown.
        found, added = [], [Fraction(0)] * 2
        for before, i in zip([None, *both], both, strict=False):
            steps = [own[i] - (0 if before is None else own[before]) for own, _ in routes]
            known, weight = (pair[0] / routes[0][1][i] + pair[1] / routes[1][1][i] for pair in (added, steps))
            found.append(-(gaps[i] + known) / weight)
            added = [total + step * found[-1] for total, step in zip(added, steps, strict=True)]
        return found

    def rounded(self) -> "_Problem":
        """With floats in place of its fractions. It is quick, and good only for a guess."""
        number: Any = float
        routes = (
            replace(route, capacity=number(route.capacity), eta=number(route.eta), slopes=[*map(number, route.slopes)])
            for route in (self.first, self.second)
        )
        return _Problem([*map(number, self.sizes)], *routes)

    def pivot_in_arrays(self, choices: list[_Choice]) -> None:
        """Works in shares of everyone and of the largest gap, so that one tolerance serves."""
        import numpy as np

        everyone, routes = sum(self.sizes), (self.first, self.second)
        sizes = np.array([float(size / everyone) for size in self.sizes])
        tops = [[harm / unit for harm, unit in zip(route.harms, route.units, strict=True)] for route in routes]
        largest, matrices = sum(map(max, tops)), []
        for route, top in zip(routes, tops, strict=True):
            steepest = route.harms[route.ranking[-1]]
            own = np.array([float(harm / steepest) for harm in route.harms])
            scale = np.array([float(each / largest) for each in top])
            matrices.append(np.minimum.outer(own, own) / own[:, None] * scale[:, None])
        matrix, constant = matrices[0] + matrices[1], -matrices[0] @ sizes

        def trial(choices: list[_Choice]) -> tuple[Any, Any]:
            chosen = np.array(choices)
            takers, both = np.where(chosen == _Choice.SECOND, sizes, 0), chosen == _Choice.BOTH
            takers[both] = np.linalg.solve(matrix[np.ix_(both, both)], -(constant + matrix @ takers)[both])
            return (takers / sizes).tolist(), np.round(constant + matrix @ takers, 14).tolist()

        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            _pivot(trial, choices, steps=100 * len(choices))

    def in_shares(self, choices: list[_Choice]) -> tuple[list[Fraction], list[Fraction]]:
        takers, gaps = self.exactly(choices)
        return [taking / size for taking, size in zip(takers, self.sizes, strict=True)], gaps


def _corrections(choices: list[_Choice], shares: Any, gaps: Any) -> dict[int, _Choice]:
    found = {}
    for i, (choice, share, gap) in enumerate(zip(choices, shares, gaps, strict=True)):
        if choice == _Choice.BOTH and not 0 <= share <= 1:
            found[i] = _Choice.FIRST if share < 0 else _Choice.SECOND
        elif (choice == _Choice.FIRST and gap < 0) or (choice == _Choice.SECOND and gap > 0):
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


def payers(sizes: Sequence[Fraction], first: Route, second: Route, warm: bool = True) -> list[Fraction]:
    """How many of each type take the second route. No two types may have the same slopes on both routes."""
    if not first.capacity or not second.capacity:
        return [size * bool(second.capacity) for size in sizes]
    problem, choices, nudge = _Problem(sizes, first, second), [_Choice.FIRST] * len(sizes), Fraction(1, 2**30)
    if warm and len(sizes) > _FEW:
        problem.nudged(nudge).pivot_in_arrays(choices)
    elif warm:
        with suppress(ArithmeticError):
            _pivot(problem.nudged(nudge).rounded().in_shares, choices, steps=10 * len(sizes))
    while True:
        with suppress(ZeroDivisionError):  # Without the nudge, wrong choices can leave the equations singular.
            shares, gaps = problem.in_shares(choices)
            if not _corrections(choices, shares, gaps):
                return [share * size for share, size in zip(shares, sizes, strict=True)]
        nudge **= 2
        _pivot(problem.nudged(nudge).in_shares, choices)
