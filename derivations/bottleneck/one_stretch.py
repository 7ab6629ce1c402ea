"""The formulas for one stretch of one group among many, and their values at given numbers."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sympy import Integral, S, Symbol

from derivations.bottleneck import many_types
from derivations.bottleneck.many_types import capacity, inside, level, slope
from derivations.bottleneck.notation import escalator, eta, s, t_in, t_star, x
from derivations.engine.derivation import Derivation
from derivations.engine.logic import positive
from derivations.engine.reader import symbol
from derivations.engine.symbolic import Evaluator, Max, compiled

near, far = map(symbol, ("x_1", "x_2"))
"""Two distances from t*."""
price, own_cost, least_cost, toll, schedule_total = map(symbol, ("p", "SD", "SD_0", "tau", "SDC"))


@cache
def schedule_costs() -> Derivation:
    """The schedule costs of those who arrive between two distances from t*, on one side of it."""
    d = Derivation("One stretch", (*positive(slope, s), near >= 0, far >= near))
    d.compute("In each hour $s$ commuters arrive.", {schedule_total: Integral(s * slope * x, (x, near, far))})
    return d


@cache
def te2_toll() -> Derivation:
    """A group's toll under TE2 at a time when its schedule cost is SD."""
    given = own_cost >= 0, least_cost >= 0, price >= least_cost, escalator >= 1
    d = Derivation("TE2 for one group among many", given)
    d.define(
        r"The toll tops up the schedule cost to the price. Where that cost is below $\mathrm{SD}_0$, the least at the "
        r"group's own times, the toll climbs $\bar{\wp}$ times as fast.",
        {toll: Max(0, price - own_cost) + (escalator - 1) * Max(0, least_cost - own_cost)},
    )
    return d


@cache
def _formula(name: str, exact: bool) -> Evaluator:
    curve, one_side = many_types.isocost(), {capacity: s, eta: S.One, t_star: S.Zero, level: Symbol("pi")}
    early_share = capacity * (t_star - many_types.layers()[t_in]) / inside
    formulas = {
        "schedule_cost": schedule_costs()[schedule_total].factor(),
        "first_height": curve[many_types.curve_late(near)].xreplace(one_side),
        "early_rate": curve[many_types.rate_early].xreplace(one_side),
        "late_rate": curve[many_types.rate_late].xreplace(one_side),
        "early_share": early_share.cancel().xreplace({eta: Symbol("eta")}),
    }
    return compiled(formulas[name], exact)


def in_a_stretch(name: str, exact: bool, ends: tuple[Any, Any] | None = None, **values: Any) -> Any:
    """A formula at numbers. `ends` are the distances from t* of the first and the last arrival."""
    if ends:
        values |= {near.name: ends[0], far.name: ends[1]}
    found = _formula(name, exact)(values)
    return abs(found) if name == "schedule_cost" else found  # Early stretches run from far to near.


@cache
def _toll(exact: bool) -> Evaluator:
    return compiled(te2_toll()[toll], exact)


def te2_tolls(
    prices: Sequence[Any], costs: Sequence[Any], least: Sequence[Any], steepness: Any, exact: bool
) -> list[Any]:
    """TE2's toll for each group."""
    names, shared = (price.name, own_cost.name, least_cost.name), {escalator.name: steepness}
    rows = zip(prices, costs, least, strict=True)
    return [_toll(exact)(dict(zip(names, row, strict=True)) | shared) for row in rows]
