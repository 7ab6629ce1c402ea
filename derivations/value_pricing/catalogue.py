"""Every derived result under an economic name, such as "swapped.price_2", with the assumptions that it rests on."""

from collections.abc import Callable, Mapping
from functools import cache, partial

from sympy import And, Expr, Piecewise, Rel, S

from derivations.bottleneck import two_groups
from derivations.bottleneck.notation import GROUPS, N, s, t, t_end, t_in, t_out, t_start, u
from derivations.engine.derivation import Derivation
from derivations.engine.logic import Compare, Statement, conjuncts, mapped, positive, symbols_of
from derivations.engine.result import Result
from derivations.value_pricing import counterexamples, identical, pareto, two_types, variations
from derivations.value_pricing.notation import (
    DROP,
    POOR,
    RICH,
    SOME_LANES,
    TYPES,
    drop,
    early_ratio,
    length,
    rich_share,
    throughput,
    time_ratio,
    tolled_share,
    traffic_share,
)
from derivations.value_pricing.two_types import FREE, ORDERS, TOLLED, count, offer

Results = dict[str, Result]
_ENDS = {"free": S.Zero, "priced": S.One}
_PAIR = (*two_types.TASTES, *positive(RICH.size, POOR.size, s), *DROP)


def _taken(d: Derivation, formulas: Mapping[str, Expr], changes: Mapping[Expr, Expr] | None = None) -> Results:
    """Results of a derivation, with some of its parameters replaced."""

    def changed(formula: Expr) -> Expr:
        return S(formula.xreplace(changes or {}))

    given = tuple(fact for fact in (mapped(each, changed) for each in d.given) if symbols_of(fact))
    return {
        name: Result(changed(d[formula]), tuple(formula.args) if name.endswith("_at") else (), given)
        for name, formula in formulas.items()
    }


def _identical(road: str = "") -> Results:
    m = identical
    formulas = {
        "throughput": throughput,
        "tolled": traffic_share * N,
        "price": m.price,
        "first_departure": m.u_start,
        "last_departure": m.u_end,
        "on_time_departure_free": m.u_free,
        "on_time_departure_tolled": m.u_tolled,
        "schedule_cost": m.schedule_total,
        "queue_cost": m.queue_total,
        "fixed_cost": m.fixed_total,
        "revenue": m.revenue,
        "social_cost": m.social_cost,
        "wait_at": m.wait(u),
        "toll_at": m.toll(u),
        "queue_at": m.queue(u),
        "free_rate_at": m.free_rate(u),
        "tolled_rate_at": m.tolled_rate(u),
    }
    return _taken(m.profile(), formulas, {tolled_share: _ENDS[road]} if road else None)


def _ordered(road: str) -> Results:
    """The bottleneck's two groups, with group 1 at the edges, at the capacity of a free or of a priced road."""
    policy = "no-toll" if road == "free" else "optimal"
    d = Derivation("", DROP, on=two_groups.timetable(policy))
    curves = [(two_groups.isocost(policy, k, side)(t), end) for k, side, _, end in two_groups.stretches(GROUPS[0])]
    height = two_groups.ration(policy)(t)
    d.define("", {height: Piecewise((0, t < t_start), *((curve, t <= end) for curve, end in curves), (0, True))})
    formulas = {"start": t_start, "end": t_end, "middle_start": t_in, "middle_end": t_out}
    formulas |= {"wait_at" if road == "free" else "toll_at": height}
    formulas |= {f"price_{k.index}": k.named("p", policy) for k in GROUPS}
    return _taken(d, formulas, {s: identical.lanes()[throughput].xreplace({tolled_share: _ENDS[road]})})


def _in_primitives(formula: Expr, road: str = "") -> Expr:
    lanes, everyone = identical.lanes(), RICH.size + POOR.size
    ratios = {time_ratio: POOR.alpha / RICH.alpha, early_ratio: POOR.beta / RICH.beta, rich_share: RICH.size / everyone}
    found = formula.xreplace({length: lanes[length], traffic_share: lanes[traffic_share]})
    return found.xreplace(ratios | {N: everyone} | ({tolled_share: _ENDS[road]} if road else {}))


def _when(*facts: Statement) -> Expr:
    return And(*(Rel(fact.left, fact.right, fact.op) for fact in facts if isinstance(fact, Compare)))


def _by_order(formula: Callable[[str], Expr], orders: tuple[str, ...] = tuple(ORDERS)) -> Expr:
    *tested, last = orders
    return Piecewise(*((formula(order), _when(*ORDERS[order].holds)) for order in tested), (formula(last), True))


def _partly_priced(order: str) -> Results:
    """Both cases of one order of the slopes, in one formula."""
    few, many = (two_types.candidate(order, lanes) for lanes in ("few", "many"))
    names: dict[str, Expr] = {}
    for k in TYPES:
        names |= {
            f"price_{k.index}": k.named("p"),
            f"tolled_{k.index}": count(k, TOLLED),
            f"free_{k.index}": count(k, FREE),
        }
    is_few, given = _when(two_types.within(order, "few")), (*_PAIR, *SOME_LANES, *ORDERS[order].holds)
    return {
        word: Result(_in_primitives(Piecewise((few[name], is_few), (many[name], True))), (), given)
        for word, name in names.items()
    }


def _whole_road(road: str) -> Results:
    def price(name: Expr) -> Expr:
        return _in_primitives(_by_order(lambda order: two_types.whole_road(order)[name]), road)

    return {f"price_{k.index}": Result(price(offer(k, FREE if road == "free" else TOLLED)), (), _PAIR) for k in TYPES}


def _pareto() -> Results:
    def bound(name: Expr) -> Expr:
        return _in_primitives(_by_order(lambda order: pareto.crossings(order)[name], pareto.AT_RISK))

    names = {
        "whole_road_bound": pareto.ratio_whole,
        "few_lanes_bound": pareto.ratio_few,
        "every_share_bound": pareto.ratio_every,
        "last_gain": pareto.last_gain,
        "first_gain": pareto.first_gain,
    }
    given = conjuncts(*_PAIR, *positive(drop), ORDERS["swapped"].holds[0])
    return {word: Result(bound(name), (), given) for word, name in names.items()}


def _elastic_types() -> Results:
    policies = {"free": "no-toll", "priced": "optimal"}
    formulas = {f"trips_{road}_{k.index}": k.named("N", policy) for road, policy in policies.items() for k in TYPES}
    return _taken(variations.elastic_types(), formulas)


def _two_times(policy: str) -> Results:
    return _taken(variations.two_desired_times(policy), {f"price_{k.index}": k.named("p") for k in TYPES})


def _two_levels(policy: str = "") -> Results:
    return _taken(variations.two_levels(), {"price_4": variations.LEVELS[-1].named("p", policy)})


def _eager_rich(policy: str = "") -> Results:
    return _taken(counterexamples.eager_rich(), {f"price_{k.index}": k.named("p", policy) for k in TYPES})


def _two_rush_hours() -> Results:
    return _taken(counterexamples.two_rush_hours(), {f"tolled_{k.index}": count(k, TOLLED) for k in TYPES})


_REGIMES: dict[str, Callable[[], Results]] = {
    "identical": _identical,
    **{f"identical_{road}": partial(_identical, road) for road in _ENDS},
    "elastic": lambda: _taken(identical.elastic(), {"price_response": identical.response}),
    "flat_part": lambda: _taken(identical.flat_part(), {"best_flat": identical.best_flat}),
    **{f"ordered_{road}": partial(_ordered, road) for road in _ENDS},
    **{order: partial(_partly_priced, order) for order in ORDERS},
    **{f"two_types_{road}": partial(_whole_road, road) for road in _ENDS},
    "pareto": _pareto,
    "elastic_types": _elastic_types,
    "eager_rich": _eager_rich,
    "eager_rich_free": partial(_eager_rich, "no-toll"),
    "two_rush_hours": _two_rush_hours,
    "two_times_free": partial(_two_times, "no-toll"),
    "two_times_priced": partial(_two_times, "optimal"),
    "two_levels": _two_levels,
    "two_levels_free": partial(_two_levels, "no-toll"),
}


@cache
def regime(name: str) -> Results:
    if name not in _REGIMES:
        raise ValueError(f"The value pricing model has no regime {name!r}. It has: {', '.join(_REGIMES)}.")
    return _REGIMES[name]()


def result(path: str) -> Result:
    """The result "regime.quantity"."""
    name, _, quantity = path.partition(".")
    if quantity not in regime(name):
        raise ValueError(f"The regime {name} has no result {quantity!r}. It has: {', '.join(regime(name))}.")
    return regime(name)[quantity]
