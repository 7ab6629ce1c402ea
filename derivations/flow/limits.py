"""As χ grows without bound, the road becomes a bottleneck."""

from functools import cache

from sympy import Expr

from derivations.bottleneck import catalogue as bottleneck
from derivations.bottleneck.notation import EVERYONE, GROUPS, s, t_end, t_in, t_out, t_start
from derivations.engine.derivation import Derivation
from derivations.engine.logic import equal
from derivations.engine.reader import symbol
from derivations.engine.theorem import Part, Theorem, part
from derivations.flow import one_group, road, two_groups
from derivations.flow.notation import NO_TOLL, OPTIMAL, POLICIES, chi, peak_delay
from derivations.flow.stability import UNDER, theorem

peak_flow = symbol(r"\hat f")
last_delay = symbol(r"\hat w")


def _quantities(policy: str, count: int) -> dict[str, tuple[Expr, Expr]]:
    """For each result that the bottleneck has too: its name here, and the name of its limit."""
    times = {"start": t_start, "end": t_end} | ({"middle_start": t_in, "middle_end": t_out} if count == 2 else {})
    prices = {
        "price" + f"_{k.index}" * bool(k.index): k.named("p", policy) for k in (GROUPS if count == 2 else [EVERYONE])
    }
    return {quantity: (name, symbol(_hatted(name.name))) for quantity, name in (prices | times).items()}


def _hatted(name: str) -> str:
    return rf"\hat{{{name[0]}}}{name[1:]}"


@cache
def steep_road(policy: str, count: int, /) -> Derivation:
    """The prices, the times, the highest flow and the longest delay in the limit."""
    d = Derivation(
        "The limit of a steep road", on=(one_group.rush_hour if count == 1 else two_groups.timetable)(policy)
    )
    d.limit(
        r"As $\chi$ grows, the exponent $\chi/(1 + \chi)$ tends to 1, and $\chi^{1/(1 + \chi)}$ does too. "
        "A hat marks a limit.",
        {limit: name for name, limit in _quantities(policy, count).values()},
        chi,
    )
    d.limit(
        "The commuter who is on time meets this flow and this delay.",
        {peak_flow: road.flow_at(peak_delay), last_delay: peak_delay},
        chi,
    )
    return d


def _same_as_the_bottleneck(policy: str, count: int) -> Part:
    d = steep_road(policy, count)
    regime = {1: f"one_group_{policy}", 2: "optimal_kept" if policy == OPTIMAL else policy}[count].replace("-", "_")
    return part(
        f"{UNDER[policy]}, the prices and times of {'identical commuters' if count == 1 else 'two groups'} become "
        "the bottleneck's, which stand on the right.",
        [
            equal(limit, bottleneck.result(f"{regime}.{quantity}").value)
            for quantity, (_, limit) in _quantities(policy, count).items()
        ],
        d.given,
        d,
    )


def becomes_the_bottleneck() -> Theorem:
    """The limit of this model is the bottleneck model."""
    d = steep_road(OPTIMAL, 2)
    order = Derivation("The order", on=d)
    order.limit("", {k.named("b"): two_groups.steepness(OPTIMAL, k) for k in GROUPS}, chi)
    untolled = steep_road(NO_TOLL, 2)
    return theorem(
        r"As $\chi \to \infty$, flow congestion turns into the bottleneck with the capacity $s$.",
        *(_same_as_the_bottleneck(policy, count) for policy in POLICIES for count in (1, 2)),
        part("Without a toll, the highest flow becomes the capacity.", equal(peak_flow, s), d.given, untolled),
        part(
            "So it does under the toll, while the delay vanishes.",
            [equal(peak_flow, s), equal(last_delay, 0)],
            d.given,
            d,
        ),
        part(
            r"The steepness $b_k$ that decides the optimal order becomes $\beta_k$.",
            [equal(k.named("b"), k.beta) for k in GROUPS],
            d.given,
            order,
        ),
    )
