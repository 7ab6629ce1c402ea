"""Every derived result under an economic name, such as "optimal.price_1", with the assumptions that it rests on.

Claims files, the numerical solver and the figures all take their formulas from here.
"""

from collections.abc import Callable
from functools import cache, partial

from sympy import Expr, S

from derivations.bottleneck.notation import EVERYONE, GROUPS, Kind, t, t_end, t_in, t_out, t_start
from derivations.engine.derivation import Derivation
from derivations.engine.result import Result
from derivations.engine.symbolic import Evaluator, compiled
from derivations.flow import one_group, road, totals, two_groups
from derivations.flow.notation import NO_TOLL, OPTIMAL, peak_delay

_REGIMES = {
    "one_group_no_toll": (NO_TOLL, 1),
    "one_group_optimal": (OPTIMAL, 1),
    "no_toll": (NO_TOLL, 2),
    "optimal": (OPTIMAL, 2),
}
_OPEN_IN_A_TIE = ("middle", "handover", "schedule_cost", "delay_cost", "tolls_paid")

_Entries = dict[str, tuple[Callable[[], Derivation], Expr]]
"""For each quantity, the derivation that finds it and its name there."""


def _of_a_group(policy: str, k: Kind, times: Callable[[], Derivation], costs: Callable[[], Derivation]) -> _Entries:
    entries: _Entries = {
        "price": (times, k.named("p", policy)),
        "schedule_cost": (costs, k.named("SDC", policy)),
        "delay_cost": (costs, k.named("TTC", policy)),
        "tolls_paid": (costs, S.Zero if policy == NO_TOLL else k.named("TRC", policy)),
    }
    for word, side in (("early", "E"), ("late", "L")):
        entries |= {
            f"{word}_delay_at": (times, totals.delay(k, side)),
            f"{word}_flow_at": (times, totals.flow(k, side)),
            f"{word}_toll_at": (times, road.toll_at(policy, k, totals.delay(k, side))),
        }
    return entries


@cache
def _entries(policy: str, count: int) -> _Entries:
    times = partial(one_group.rush_hour if count == 1 else two_groups.timetable, policy)
    costs = partial(one_group.costs if count == 1 else two_groups.costs, policy)
    entries: _Entries = {"start": (times, t_start), "end": (times, t_end), "peak_delay": (times, peak_delay)}
    if count == 1:
        return entries | _of_a_group(policy, EVERYONE, times, costs)
    entries |= {"middle_start": (times, t_in), "middle_end": (times, t_out)}
    effects = partial(two_groups.external_costs, policy)
    for k in GROUPS:
        own = _of_a_group(policy, k, times, costs) | {"handover_delay": (times, two_groups.handover_delay(policy, k))}
        own |= {f"effect_on_{j.index}_of": (effects, two_groups.effect(j, k)) for j in GROUPS}
        own |= {"external_cost": (effects, k.named("MEC"))} if policy == NO_TOLL else {}
        entries |= {f"{name}_{k.index}": entry for name, entry in own.items()}
    return entries


def regime(policy: str, count: int) -> str:
    return next(name for name, found in _REGIMES.items() if found == (policy, count))


@cache
def result(path: str) -> Result:
    """The result "regime.quantity". With two groups, group 1 is the one at the edges."""
    name, _, quantity = path.partition(".")
    if name not in _REGIMES:
        raise ValueError(f"The flow model has no regime {name!r}. It has: {', '.join(_REGIMES)}.")
    policy, count = _REGIMES[name]
    entries = _entries(policy, count)
    if quantity not in entries:
        raise ValueError(f"The regime {name} has no result {quantity!r}. It has: {', '.join(entries)}.")
    derive, formula = entries[quantity]
    order = [two_groups.in_order(policy, "<" if quantity.startswith(_OPEN_IN_A_TIE) else "<=")] if count == 2 else []
    return Result(derive().expand(formula), (t,) * ("_at" in quantity), (*derive().given, *order))


@cache
def formula(path: str) -> Evaluator:
    """A result as a plain function of floats, by symbol name."""
    return compiled(result(path).value, exact=False)


@cache
def delay_law() -> Evaluator:
    """The delay as a plain function of the flow f, the capacity and χ."""
    return compiled(road.delay_at(road.f), exact=False)
