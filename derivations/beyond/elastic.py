"""Identical commuters who stay at home if the trip is too dear: the N-th is willing to pay a − kN."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, SupportsFloat

from sympy import Derivative, Expr, Integral, S

from derivations.bottleneck import one_group
from derivations.bottleneck.notation import EVERYONE, N, alpha, beta, delta, gamma, parameter_values, s, v
from derivations.engine.derivation import Derivation
from derivations.engine.logic import Statement, equal, positive, statement
from derivations.engine.printing import Style
from derivations.engine.reader import function, symbol
from derivations.engine.symbolic import Evaluator, compiled
from derivations.group import Group, Number, positive_fraction
from derivations.magnitudes import capacity_for
from derivations.population import Population

choke, steepness = map(symbol, "ak")
"""The most that anyone would pay, and how much less each further commuter would."""
trip_cost, social_cost, surplus, marginal = map(function, ("C", "SC", "W", "M"))
POLICIES = {"no-toll": "NO", "uniform": "U", "optimal": "SO"}
drivers, price, welfare = (
    {policy: EVERYONE.named(base, tag) for policy, tag in POLICIES.items()} for base in ("N", "p", "W")
)
flat_toll, highest_toll = symbol("tau^U"), one_group.highest_toll

GIVEN: tuple[Statement, ...] = (*positive(choke, steepness, delta, s), statement(N >= 0))
STYLE = Style(scale=(N,))


def willingness(count: Expr) -> Expr:
    return choke - steepness * count


@cache
def _delta() -> Expr:
    return (one_group.rush_hour()[one_group.price] * s / N).factor()


def _from_lessons(result: Expr) -> Expr:
    """A result for a fixed number of commuters, in terms of δ."""
    short = (result * delta / _delta()).factor()
    assert not short.has(alpha, beta, gamma)
    return short


def _benefit(count: Expr) -> Expr:
    return Integral(willingness(v), (v, 0, count))


@cache
def no_toll() -> Derivation:
    d, count = Derivation("Elastic demand without a toll", GIVEN, style=STYLE), drivers["no-toll"]
    d.define(
        "With $N$ drivers, lesson 1 gives the cost of a trip.",
        {trip_cost(N): _from_lessons(one_group.rush_hour()[one_group.price])},
    )
    last = d.state(
        "People drive until the trip is only just worth its cost.", equal(willingness(count), trip_cost(count))
    )
    d.solve("This fixes their number.", last, [count])
    d.working(r"Collect its terms: $a = (k + \delta/s) N^{\mathrm{NO}}$.")
    d.compute("And so the price.", {price["no-toll"]: trip_cost(count)})
    d.compute(
        "The social surplus is what all trips are worth, less what they cost.",
        {welfare["no-toll"]: _benefit(count) - count * trip_cost(count)},
    )
    d.working(
        r"That is the triangle between the demand curve and the price: "
        r"$W^{\mathrm{NO}} = (a - p^{\mathrm{NO}}) N^{\mathrm{NO}}/2$."
    )
    return d


def _best_number(d: Derivation, policy: str, cost: Expr, marginal_cost: str) -> None:
    count = drivers[policy]
    d.compute("With $N$ drivers, the social surplus is", {surplus(N): _benefit(N) - cost})
    d.compute("Add one more driver.", {marginal(N): Derivative(surplus(N), N)})
    d.working(
        rf"She brings what her trip is worth, less its marginal social cost: $$M(N) = a - k N - {marginal_cost}.$$",
        concluded=True,
    )
    d.solve(
        "$M$ falls as $N$ grows, so the surplus is greatest where $M$ is zero.", [equal(marginal(count), 0)], [count]
    )
    d.compute(
        "The price must be what the last driver is willing to pay.",
        {price[policy]: willingness(count), welfare[policy]: surplus(count)},
    )


@cache
def uniform_toll() -> Derivation:
    """One toll at all times. It moves nobody in time, and so leaves the queue of those who still drive."""
    d, count = Derivation("The best uniform toll", on=no_toll()), drivers["uniform"]
    _best_number(d, "uniform", N * trip_cost(N), r"\frac{2 \delta N}{s}")
    d.compute(
        "The toll makes up what the trip does not cost by itself.", {flat_toll: price["uniform"] - trip_cost(count)}
    )
    return d


@cache
def optimal_toll() -> Derivation:
    d, count, fixed = Derivation("The optimal toll", on=no_toll()), drivers["optimal"], one_group.optimal_toll()
    d.define(
        "Lesson 2's toll removes the queue, and leaves the least schedule costs that $N$ drivers can have.",
        {social_cost(N): _from_lessons(fixed[one_group.schedule_total])},
    )
    _best_number(d, "optimal", social_cost(N), r"\frac{\delta N}{s}")
    d.compute(
        "Lesson 2's toll brings about that price by itself, so nothing need be added to it. Its peak is",
        {highest_toll: _from_lessons(fixed[highest_toll]).xreplace({N: count})},
    )
    return d


DERIVATIONS = {"no-toll": no_toll, "uniform": uniform_toll, "optimal": optimal_toll}


@dataclass(frozen=True)
class Market:
    drivers: Number
    price: Number
    """What a trip costs, toll included."""
    highest_toll: Number
    revenue: Number
    welfare: Number
    """The social surplus: what all trips are worth, less their schedule and queue costs."""


@cache
def _formulas(policy: str) -> list[Evaluator]:
    count = drivers[policy]
    tolls = {
        "no-toll": (S.Zero, S.Zero),
        "uniform": (flat_toll, count * flat_toll),
        "optimal": (highest_toll, count * price[policy] - social_cost(count)),
    }
    names = (count, price[policy], *tolls[policy], welfare[policy])
    return [compiled(DERIVATIONS[policy]().expand(name).xreplace({delta: _delta()})) for name in names]


@cache
def _curve(name: str) -> Evaluator:
    formulas = {
        "cost": no_toll()[trip_cost(N)],
        "marginal_cost": willingness(N) - uniform_toll()[marginal(N)],
        "highest_toll": optimal_toll()[highest_toll],
    }
    return compiled(formulas[name].factor().xreplace({delta: _delta()}), exact=False)


def curve(name: str, commuters: Group, capacity: float, choke_price: float, count: float = 0) -> float:
    """The untolled "cost" or "marginal_cost" of a trip with `count` drivers, or the optimal "highest_toll".

    It is for figures, so nothing is checked.
    """
    values = {beta.name: float(commuters.beta), gamma.name: float(commuters.gamma), s.name: capacity, N.name: count}
    return _curve(name)(values | {choke.name: choke_price, steepness.name: choke_price / float(commuters.size)})


def elastic_demand(
    commuters: Group, capacity: SupportsFloat, choke_price: SupportsFloat, policy: str = "no-toll"
) -> Market:
    """The equilibrium under "no-toll", the best "uniform" toll or the "optimal" toll.

    All of `commuters` would drive if a trip cost nothing and none at `choke_price`. Demand is linear in between.
    """
    if not isinstance(policy, str) or policy not in POLICIES:
        raise ValueError(f"The policy must be one of {', '.join(map(repr, POLICIES))}, but it is {policy!r}.")
    if not isinstance(commuters, Group):
        raise ValueError("The commuters must be one Group, such as Group(size=120, alpha=6, beta=2, gamma=8).")
    rate, most = capacity_for([commuters], capacity, in_floats=False), positive_fraction(choke_price, "The choke price")
    population = Population([commuters], capacity, choke_price)
    values = parameter_values(population.groups, rate)
    values |= {choke.name: most, steepness.name: most / population.groups[0].size}
    number: Any = Fraction if population.exact else float
    return Market(*(number(formula(values)) for formula in _formulas(policy)))
