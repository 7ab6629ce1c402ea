"""Every derived result under an economic name, such as "no_toll.price_1", with the assumptions that it rests on.

Claims files, the numerical solver and the figures all take their formulas from here.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

from sympy import Expr, Piecewise, S, Symbol

from derivations.bottleneck import one_group, time_equitable, two_groups, welfare
from derivations.bottleneck.notation import (
    EVERYONE,
    FIRST,
    GROUPS,
    SECOND,
    TWO_GROUPS,
    Kind,
    escalator,
    queue,
    rate,
    s,
    t,
    t_end,
    t_in,
    t_out,
    t_star,
    t_start,
    u,
    u_in,
    u_on_time,
    u_out,
    wait,
)
from derivations.engine.derivation import Derivation
from derivations.engine.logic import Statement, symbols_of
from derivations.engine.result import Result


@dataclass(frozen=True)
class Regime:
    """An equilibrium in symbols: `formulas` name what `derivation` has found."""

    derivation: Derivation
    formulas: dict[str, Expr]
    given: tuple[Statement, ...]


def _one_group(tolled: bool) -> Regime:
    m = one_group
    d = m.optimal_profile() if tolled else m.no_toll_profile()
    formulas = {
        "start": t_start,
        "end": t_end,
        "price": m.price,
        "early_count": m.early_count,
        "late_count": m.late_count,
        "schedule_cost": m.schedule_total,
        "total_cost": m.total,
        "cost_at": m.cost(t),
        "queue_cost": S.Zero if tolled else m.queue_total,
        "tolls_paid": m.revenue if tolled else S.Zero,
        "on_time_departure": t_star if tolled else u_on_time,
        "early_rate": s if tolled else m.rate_early,
        "late_rate": s if tolled else m.rate_late,
        "wait_at": S.Zero if tolled else wait(t),
        "toll_at": m.toll(t) if tolled else S.Zero,
    }
    return Regime(d, formulas | ({} if tolled else {"queue_at": queue(u), "departure_rate_at": rate(u)}), d.given)


def _two_groups(policy: str, outer: Kind = FIRST) -> Regime:
    d = time_equitable.any_profile(policy, outer)
    tolled = policy != "no-toll"
    formulas = {
        "start": t_start,
        "end": t_end,
        "middle_start": t_in,
        "middle_end": t_out,
        "middle_start_departure": t_in if tolled else u_in,
        "on_time_departure": t_star if tolled else u_on_time,
        "middle_end_departure": t_out if tolled else u_out,
        "wait_at": S.Zero if tolled else wait(t),
    }
    for k, suffix in ((EVERYONE, ""), (FIRST, "_1"), (SECOND, "_2")):
        formulas |= {
            f"schedule_cost{suffix}": k.named("SDC", policy),
            f"queue_cost{suffix}": S.Zero if tolled else k.named("TTC", policy),
            f"tolls_paid{suffix}": k.named("TRC", policy) if tolled else S.Zero,
            f"total_cost{suffix}": k.named("TC", policy),
        }
    for k in GROUPS:
        formulas |= {
            f"price_{k.index}": k.named("p", policy),
            f"early_rate_{k.index}": s if tolled else k.named("r", "E"),
            f"late_rate_{k.index}": s if tolled else k.named("r", "L"),
            f"toll_at_{k.index}": k.curve("tau", policy)(t) if tolled else S.Zero,
            f"cost_at_{k.index}": k.curve("c", policy)(t),
        }
    if not tolled:
        formulas |= {"queue_at": queue(u), "departure_rate_at": rate(u)}
    if policy == "te1":
        formulas["minutes_at"] = two_groups.ration(policy)(t)
    return Regime(d, formulas, d.given)


def _imposed(name: str) -> Regime:
    """The same order of travel, whether or not the commuters would choose it."""
    return replace(regime(name), given=TWO_GROUPS)


def _measures(policy: str) -> Regime:
    d = welfare.measures(policy)
    formulas = {"equity_gap": EVERYONE.named("G", policy), "social_benefit": EVERYONE.named("B", policy)}
    for k in GROUPS:
        formulas |= {f"savings_{k.index}": k.named("S", policy), f"benefit_ratio_{k.index}": k.named("y", policy)}
    return Regime(d, formulas, d.given)


_REGIMES: dict[str, Callable[[], Regime]] = {
    "one_group_no_toll": partial(_one_group, tolled=False),
    "one_group_optimal": partial(_one_group, tolled=True),
    "no_toll": partial(_two_groups, "no-toll"),
    "no_toll_imposed": partial(_imposed, "no_toll"),
    "optimal_kept": partial(_two_groups, "optimal"),
    "optimal_reversed": partial(_two_groups, "optimal", SECOND),
    "optimal_reversed_imposed": partial(_imposed, "optimal_reversed"),
    "te1": partial(_two_groups, "te1"),
    "te2": partial(_two_groups, "te2"),
    **{f"{policy}_measures": partial(_measures, policy) for policy in welfare.TOLLS},
}
_SETTLED_IN_A_TIE = ("start", "end", "price", "total_cost", "queue_cost", "toll_at", "cost_at")


@cache
def regime(name: str) -> Regime:
    return _REGIMES[name]()


@cache
def result(path: str) -> Result:
    """The result "regime.quantity". The regime "optimal" is the optimal toll in whichever order it produces."""
    name, _, quantity = path.partition(".")
    if name == "optimal":
        kept, reversed_ = result(f"optimal_kept.{quantity}"), result(f"optimal_reversed.{quantity}")
        settled = quantity.startswith(_SETTLED_IN_A_TIE) or quantity in ("schedule_cost", "tolls_paid")
        given = (*TWO_GROUPS, *[two_groups.flatter("optimal", FIRST, "!=")] * (not settled))
        return Result(
            Piecewise((kept.value, FIRST.beta < SECOND.beta), (reversed_.value, True)), kept.parameters, given
        )
    if name not in _REGIMES:
        raise ValueError(f"The bottleneck model has no regime {name!r}. It has: optimal, {', '.join(_REGIMES)}.")
    found = regime(name)
    if quantity not in found.formulas:
        raise ValueError(f"The regime {name} has no result {quantity!r}. It has: {', '.join(found.formulas)}.")
    value = found.derivation.expand(found.formulas[quantity])
    parameters: tuple[Symbol, ...] = () if "_at" not in quantity else (u,) if value.has(u) else (t,)
    given = tuple(fact for fact in found.given if value.has(escalator) or escalator not in symbols_of(fact))
    return Result(value, parameters, given)
