"""What happens without one of the usual assumptions: fixed numbers, one desired time, or two values of time."""

from functools import cache

from sympy import Expr, S

from derivations.bottleneck import many_types, two_groups
from derivations.bottleneck.notation import Kind, N, eta, s, t_end, t_in, t_star, t_start
from derivations.engine.derivation import Derivation
from derivations.engine.logic import AnyOf, Compare, equal, positive, statement
from derivations.engine.reader import symbol
from derivations.value_pricing import identical
from derivations.value_pricing.notation import (
    DROP,
    POOR,
    RICH,
    SOME_LANES,
    STYLE,
    TYPES,
    drop,
    free_capacity,
    length,
    tolled_capacity,
)
from derivations.value_pricing.two_types import TASTES

head_start = symbol("d")
"""How much earlier than the rich the poor wish to arrive."""
LEVELS = tuple(
    Kind(k, N / 4, symbol(f"alpha_{k}"), own * symbol(f"alpha_{k}"), eta * own * symbol(f"alpha_{k}"))
    for k, own in zip("1234", map(symbol, ("b_1", "b_1", "b_2", "b_2")), strict=True)
)
"""Four types of one size: a richer and a poorer one with β/α = b₁, and another such pair with b₂."""
_ROADS = {"no-toll": "free", "optimal": "priced"}


def _capacity(policy: str) -> Expr:
    return (1 - drop) * s if policy == "no-toll" else s


@cache
def elastic_types() -> Derivation:
    """The rich at the peak of both roads, where each type has the demand M − e p."""
    given = (
        *TASTES,
        two_groups.flatter("no-toll", POOR),
        *DROP,
        *positive(s, *(k.named(base) for k in TYPES for base in "Me")),
    )
    d = Derivation("When demand responds", given, style=STYLE)
    for policy, word in _ROADS.items():
        trips = {k.size: k.named("N", policy) for k in TYPES}
        fixed = two_groups.timetable(policy, POOR)
        d.define(
            f"On the {word} road, the prices for given numbers of trips are",
            {k.named("p", policy): fixed[k.named("p", policy)].xreplace(trips | {s: _capacity(policy)}) for k in TYPES},
        )
        demand = d.state(
            "Each type makes as many trips as its price allows.",
            *(equal(k.named("N", policy), k.named("M") - k.named("e") * k.named("p", policy)) for k in TYPES),
        )
        d.solve("Solve for the trips.", demand, [*trips.values()])
    return d


@cache
def two_desired_times(policy: str) -> Derivation:
    """Equally flexible types, of which the poor wish to arrive earlier, where all the poor are early."""
    word, capacity = _ROADS[policy], _capacity(policy)
    alike = equal(RICH.beta / RICH.alpha, POOR.beta / POOR.alpha)
    given = (*TASTES, alike, *DROP, *positive(s, RICH.size, POOR.size, head_start))
    guess = Derivation(f"Two desired times on the {word} road", given, style=STYLE)

    def bid(kind: Kind, time: Expr, side: str) -> Expr:
        """The wait or toll at which the type would take this arrival time, if it is early or late then."""
        shifted = time + head_start if kind == POOR else time
        cost = kind.early(shifted) if side == "early" else kind.late(shifted)
        return (kind.named("p") - cost) / two_groups.weight(policy, kind)

    conditions = guess.state(
        "The poor arrive from $t_0$ to $t_A$, and the rich from then until $t_f$. The first and "
        "the last driver neither "
        "wait nor pay, and at $t_A$ both types would do.",
        equal(capacity * (t_in - t_start), POOR.size),
        equal(capacity * (t_end - t_in), RICH.size),
        equal(bid(POOR, t_start, "early"), 0),
        equal(bid(RICH, t_end, "late"), 0),
        equal(bid(POOR, t_in, "early"), bid(RICH, t_in, "early")),
    )
    guess.solve("Solve.", conditions, [t_start, t_in, t_end, RICH.named("p"), POOR.named("p")])
    all_early = [guess[t_in] <= t_star - head_start, *[guess[bid(POOR, t_end, "late")] <= 0] * (policy == "optimal")]
    d = Derivation(guess.title, all_early, on=guess)
    d.steps += guess.steps
    d.require(
        "A type's bid is the lower of its two branches. The poor's are the flatter, and they cross "
        "the rich's at $t_A$, "
        "so it is enough that the poor would not come last.",
        Compare(POOR.beta / two_groups.weight(policy, POOR), "<=", RICH.beta / two_groups.weight(policy, RICH)),
        AnyOf((statement([bid(POOR, t_end, "late") <= 0, t_end > t_star]),)),
    )
    return d


@cache
def two_levels() -> Derivation:
    """Two levels of flexibility, where the flexible one is so rich that all of it pays."""
    road, (first, second, third, fourth) = identical.lanes(), LEVELS
    flat, steep = first.beta / first.alpha, third.beta / third.alpha
    paying = road[tolled_capacity * length] - first.size - second.size
    tastes = [first.alpha > second.alpha, third.alpha > fourth.alpha, flat < steep, second.beta >= third.beta]
    given = (
        *positive(*(k.alpha for k in LEVELS), flat, steep, eta),
        *tastes,
        *SOME_LANES,
        paying >= 0,
        paying <= third.size,
    )
    d = Derivation("A flexible level that is far richer", given, on=road)

    def by_route(own: Kind) -> list[Expr]:
        """The free lanes hold the steep level alone, and type 3 is the flattest of those who pay."""
        rank = [third, second, first].index(own) if own != fourth else 0
        layers = [(third.beta, paying), (second.beta, second.size), (first.beta, first.size)]
        flatter, steeper = sum(m * n for m, n in layers[:rank]), sum(n for _, n in layers[rank:])
        return [
            own.alpha * many_types.price(own.beta / own.alpha, S.Zero, free_capacity * length, free_capacity),
            many_types.price(own.beta, S(flatter), steeper, tolled_capacity),
        ]

    offers = {k: by_route(k) for k in LEVELS}
    d.require(
        "Suppose that types 1 and 2 pay, that type 3 fills up the tolled lanes, and that the rest queue. Nobody would "
        "change route.",
        AnyOf((statement([offers[k][1] <= offers[k][0] for k in (first, second)]),)),
        *(equal(*offers[k]) for k in (third, fourth)),
    )
    before = many_types.price(steep, flat * (first.size + second.size), third.size + fourth.size, _capacity("no-toll"))
    d.compute(
        "Type 4 now bears the price of arriving first. On the free road it only had to outbid the flexible level.",
        {fourth.named("p"): offers[fourth][0], fourth.named("p", "no-toll"): fourth.alpha * before},
    )
    return d
