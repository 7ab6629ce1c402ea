"""Solved rush hours and derived formulas as lists of floats, ready to draw."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import sympy

from derivations import Group, flow
from derivations.bottleneck.notation import FIRST, SECOND, eta, s, t_star
from derivations.flow import catalogue
from derivations.flow.equilibrium import Moment, point_of
from derivations.flow.notation import chi as elasticity
from derivations.population import Population
from widgets.figures.spacing import evenly


def by_factors(low: float, high: float, count: int) -> list[float]:
    """Evenly on a logarithmic axis."""
    return [low ** (1 - share) * high**share for share in evenly(0, 1, count)]


# Points crowd towards the ends of a stretch, where a steep road's flow changes fastest.
_SHARES = [(1 - math.cos(angle)) / 2 for angle in evenly(0, math.pi, 41)]


class Piece(NamedTuple):
    group: int
    times: list[float]
    delays: list[float]
    flows: list[float]
    tolls: list[float]


@dataclass(frozen=True)
class Morning:
    groups: Sequence[Group]
    found: flow.Equilibrium
    pieces: list[Piece]
    clock: bool
    """Whether times are hours of the day. Otherwise they are minutes."""

    def whole(self, name: str) -> list[float]:
        """The "times", "delays", "flows" or "tolls" of all pieces in turn."""
        return [value for piece in self.pieces for value in getattr(piece, name)]


def morning(
    groups: Sequence[Group], capacity: float, chi: float, policy: str = "no-toll", clock: bool = False
) -> Morning:
    found, moment = flow.solve(groups, capacity, chi, policy), Moment(Population(groups), capacity, chi, policy)
    pieces = []
    for group, since, until, first, last in found.stretches:
        times = [since + (until - since) * share for share in _SHARES]
        delays = [first * (1 - share) + last * share for share in _SHARES]
        tolls = [moment.toll(group, delay) for delay in delays]
        pieces.append(Piece(group, times, delays, [*map(moment.flow, delays)], tolls))
    return Morning(groups, found, pieces, clock)


def delay_at(cars: float, capacity: float, chi: float) -> float:
    return catalogue.delay_law()({"f": cars, s.name: float(capacity), elasticity.name: chi})


def external_effects(groups: Sequence[Group], capacity: float, chi: float) -> list[tuple[list[float], float]]:
    """For one more member of each of two untolled groups: the rise in each price, and her external cost."""
    population = Population(groups)
    ordered, _ = population.from_the_edges("no-toll")
    point, ranks = point_of(ordered, capacity, chi), [ordered.index(group) + 1 for group in population.groups]

    def value(quantity: str) -> float:
        return catalogue.formula(f"no_toll.{quantity}")(point)

    return [([value(f"effect_on_{j}_of_{k}") for j in ranks], value(f"external_cost_{k}")) for k in ranks]


@cache
def ratio_of(top: str, bottom: str) -> Callable[[float, float, float, float], float]:
    """One result over another, as a function of group 1's α, β and N as multiples of group 2's, and of χ.

    The ratios that we draw depend on nothing else, so the other parameters are set to 1.
    """
    units = dict.fromkeys((SECOND.alpha, SECOND.beta, SECOND.size, eta, s), sympy.S.One) | {t_star: sympy.S.Zero}
    ratio = (catalogue.result(top).value / catalogue.result(bottom).value).xreplace(units)
    # A map asks for hundreds of values at each move of χ, and generated code is several times quicker than `compiled`.
    return sympy.lambdify([FIRST.alpha, FIRST.beta, FIRST.size, elasticity], ratio, "math", cse=True, docstring_limit=0)
