"""Any number of types on one route, with a common t* and η = γ/β.

Each route has a currency: time spent waiting where there is a queue, euros under a toll. A type's slope m is what it
gives, in that currency, to be an hour less early: β/α or β. Flatter types arrive further from t*, in layers.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from sympy import Expr

from derivations.bottleneck.notation import eta, t, t_in, t_out, t_star
from derivations.engine.derivation import Derivation
from derivations.engine.logic import equal, positive
from derivations.engine.printing import Style
from derivations.engine.reader import function, symbol
from derivations.engine.symbolic import Evaluator, compiled

slope, capacity, inside, layer, outside, level = map(symbol, ("m", "s_r", "I", "n", "S", "pi"))
"""I drivers are at least as steep as a type, S sums the slopes of the flatter ones, and π is its price."""
rise, handover, rate_early, rate_late = map(symbol, (r"\Delta h", "h", "r^E", "r^L"))
curve_early, curve_late = function("h^E"), function("h^L")

STYLE = Style(scale=(t, t_star, outside, inside, layer, capacity), apart=(eta,))


@cache
def layers() -> Derivation:
    """The price of a type, from the types that it must outbid and the number that outbid it."""
    given = (*positive(slope, eta, capacity), inside >= 0, outside >= 0)
    d = Derivation("The price of one type among many", given, style=STYLE)
    window = d.state(
        "The route passes $s_r$ cars an hour. The $I$ drivers who are at least as steep as our type fill the middle, "
        "from $t_A$ to $t_B$. Everyone finds its two ends equally bad.",
        equal(capacity * (t_out - t_in), inside),
        equal(t_star - t_in, eta * (t_out - t_star)),
    )
    d.solve("That fixes the two ends.", window, [t_in, t_out])
    d.working(r"Add $t_B - t^*$ to both sides of the second, and use the first: $I/s_r = (1 + \eta)(t_B - t^*)$.")
    inner_end = d[t_in].xreplace({inside: inside - layer})
    d.compute(
        "A layer of $n$ drivers with the slope $m$ is indifferent across its times. So the wait or toll rises across "
        "it by $m$ for each of its early hours.",
        {rise: slope * (inner_end - d[t_in])},
    )
    d.compute(
        "The wait or toll starts at zero, and each flatter layer adds the same multiple of its $m \\, n$. With $S$ for "
        "the sum of these products, its height at $t_A$ is",
        {handover: d[rise].xreplace({layer: outside / slope})},
    )
    d.compute(
        "Our type can arrive just then. Its price, in the route's currency, is that height and its schedule cost.",
        {level: handover + slope * (t_star - t_in)},
    )
    return d


@cache
def isocost() -> Derivation:
    """The wait or toll while a type with the price π arrives, and the rates at which it joins a queue."""
    d = Derivation("Within a layer", (*positive(slope, eta, capacity), slope < 1), style=STYLE)
    alike = d.state(
        "Every member of the type bears its price, early or late.",
        equal(curve_early(t) + slope * (t_star - t), level),
        equal(curve_late(t) + eta * slope * (t - t_star), level),
    )
    d.solve("This is its isocost curve.", alike, [curve_early(t), curve_late(t)])
    d.compute(
        "Where the currency is time, one leaves at $t - h(t)$ to arrive at $t$.",
        {
            rate_early: capacity / d.expand(t - curve_early(t)).diff(t),
            rate_late: capacity / d.expand(t - curve_late(t)).diff(t),
        },
    )
    return d


def price(own: Expr, flatter: Expr, steeper: Expr, throughput: Expr) -> Expr:
    """π for the slope `own`, given S and I."""
    return layers()[level].xreplace({slope: own, outside: flatter, inside: steeper, capacity: throughput})


@cache
def _level(exact: bool) -> Evaluator:
    return compiled(layers()[level].factor(), exact)


def levels(
    slopes: Sequence[Any], counts: Sequence[Any], order: Sequence[int], throughput: Any, ratio: Any
) -> list[Any]:
    """π for each type. `order` runs from the flattest to the steepest. Fractions give fractions."""
    formula, found = _level(not isinstance(throughput, float)), [*slopes]
    steeper = [*accumulate(counts[k] for k in reversed(order))]
    values = {capacity.name: throughput, eta.name: ratio, outside.name: 0}
    for k in order:
        values[slope.name], values[inside.name] = slopes[k], steeper.pop()
        found[k] = formula(values)
        values[outside.name] += slopes[k] * counts[k]
    return found
