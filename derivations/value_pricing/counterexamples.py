"""Two cities that show why a theorem needs fixed numbers, and why another needs one desired time."""

from functools import cache

from sympy import Expr, S, cancel

from derivations.bottleneck import many_types
from derivations.bottleneck.notation import Kind, N, beta, eta, gamma, s, t_end, t_start
from derivations.engine.derivation import Derivation
from derivations.engine.logic import AnyOf, equal, positive, statement
from derivations.engine.reader import symbol
from derivations.value_pricing import identical, two_types
from derivations.value_pricing.notation import (
    DROP,
    POOR,
    RICH,
    SOME_LANES,
    STYLE,
    TYPES,
    length,
    rich_share,
    tolled_share,
    traffic_share,
)
from derivations.value_pricing.two_types import FREE, TOLLED, count, offer, turning_share
from derivations.value_pricing.variations import head_start

EAGER = {s: S(1), eta: S(11), RICH.alpha: S(40), RICH.beta: S(4), POOR.alpha: S(4), POOR.beta: S(3)}
"""A city whose rich fill whatever room a toll makes. `demand` gives its numbers."""
_FLEXIBILITY = symbol("b")
APART = tuple(
    Kind(k, symbol(f"N_{k}"), own, _FLEXIBILITY * own, eta * _FLEXIBILITY * own)
    for k, own in ((k, symbol(f"alpha_{k}")) for k in "123")
)
"""Three types with one β/α. Type 2 is the poorest and wishes to arrive earlier, and type 3 is the richest."""


def demand(kind: Kind, price: Expr) -> Expr:
    return 1000 * (20 - price) if kind == RICH else 6 - price


def _with_sizes(formula: Expr, rich: Expr, poor: Expr) -> Expr:
    road = identical.lanes()
    found = formula.xreplace({length: road[length], traffic_share: road[traffic_share]})
    return found.xreplace({N: rich + poor, rich_share: rich / (rich + poor)})


@cache
def eager_rich() -> Derivation:
    """The prices of the city EAGER at every drop: with no lane tolled, with some, and with all."""
    d = Derivation("When the rich fill the room", (*DROP, *SOME_LANES), style=STYLE)
    free, partly = two_types.whole_road("swapped"), two_types.candidate("swapped", "few")

    def here(formula: Expr, policy: str = "") -> Expr:
        found = _with_sizes(formula, *(k.named("N", policy) for k in TYPES)).xreplace(EAGER)
        return cancel(found.xreplace({tolled_share: 0} if policy else {}))

    for policy, words, prices in (
        ("no-toll", "On the free road", {k: free[offer(k, FREE)] for k in TYPES}),
        ("", "With some lanes tolled, suppose that only the rich pay. Then", {k: partly[k.named("p")] for k in TYPES}),
    ):
        d.define(f"{words} the prices are", {k.named("p", policy): here(prices[k], policy) for k in TYPES})
        clears = d.state(
            "Each type makes as many trips as its price allows.",
            *(equal(k.named("N", policy), demand(k, k.named("p", policy))) for k in TYPES),
        )
        d.solve("Solve for the trips.", clears, [k.named("N", policy) for k in TYPES])
    alone = RICH.named("N", "optimal")
    d.define(
        "With all lanes tolled, suppose that only the rich travel. A trip would cost",
        {k.named("p", "optimal"): many_types.price(k.beta, S.Zero, alone, s).xreplace(EAGER) for k in TYPES},
    )
    d.solve("The rich then make", [equal(alone, demand(RICH, RICH.named("p", "optimal")))], [alone])
    holds = [
        *(k.named("N", policy) > 0 for k in TYPES for policy in ("no-toll", "")),
        here(two_types.turning_point("swapped")[turning_share]) >= here(traffic_share),
        demand(POOR, POOR.named("p", "optimal")) < 0,
    ]
    d.require("Both suppositions hold, at every drop and every share.", AnyOf((statement(holds),)))
    return d


@cache
def two_rush_hours() -> Derivation:
    """Type 2 has a rush hour to itself, and the tolled lanes of the other are too few for type 3."""
    (middle, poorest, richest), rush = APART, identical.rush_hour()

    def shared(formula: Expr) -> Expr:
        tastes = {RICH.alpha: richest.alpha, RICH.beta: richest.beta, POOR.alpha: middle.alpha, POOR.beta: middle.beta}
        return _with_sizes(formula.xreplace(tastes), richest.size, middle.size)

    def edge(time: Expr, drivers: Expr) -> Expr:
        return rush[time].xreplace({N: drivers, beta: 1, gamma: eta})

    given = (
        *positive(s, eta, _FLEXIBILITY, head_start, *(part for k in APART for part in (k.size, k.alpha))),
        *DROP,
        *SOME_LANES,
        _FLEXIBILITY < 1,
        poorest.alpha < middle.alpha,
        middle.alpha < richest.alpha,
        shared(traffic_share) <= cancel(shared(two_types.turning_point("rich_peak")[turning_share])),
        cancel(edge(t_end, poorest.size) - edge(t_start, middle.size + richest.size)) <= head_start,
    )
    d = Derivation("Two rush hours", given, style=STYLE)
    d.compute(
        "The first rush hour ends before the second begins, and no isocost curve reaches beyond its own. So type 2 "
        "pays as identical drivers do, and type 1 as the poorer of two types.",
        {
            count(poorest, TOLLED): identical.lanes()[traffic_share] * poorest.size,
            count(middle, TOLLED): cancel(shared(two_types.candidate("rich_peak", "few")[count(POOR, TOLLED)])),
        },
    )
    return d
