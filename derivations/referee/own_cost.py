"""The equilibrium of identical commuters under any schedule cost and any toll, each given as a function.

They fill the cheapest slots of arrival time. The dearest slot in use sets the price, and waits make up the rest.
It does without NumPy, so that a student can ask it in the live book.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, compress, pairwise
from typing import SupportsFloat

from derivations.group import as_fraction, positive_fraction

Numbers = Sequence[float]
Curve = Callable[[float], SupportsFloat]
_SLOTS = 4000
"""Into how many the rush hour is cut, at the least."""
_REACH = 10
"""The first search covers sinh of this, or some 11,000 rush hours, on either side."""


@dataclass(frozen=True)
class OwnOutcome:
    """The sequences have an entry for each slot in use."""

    times: Numbers
    counts: Numbers
    waits: Numbers
    schedule: Numbers
    tolls: Numbers
    price: float
    starts: tuple[float, float]
    """The earliest and the latest that the first arrival can be. They differ where a flat stretch has room to spare."""
    ends: tuple[float, float]
    time_error: float
    price_error: float
    split_is_unique: bool
    """Whether all equilibria share the price out alike between schedule cost and toll."""


def _checked(curve: Curve, name: str) -> Callable[[float], float]:
    @cache
    def at(time: float) -> float:
        try:
            value = float(curve(time))
        except OverflowError:
            return math.inf
        except (TypeError, ValueError, ZeroDivisionError):
            value = math.nan
        if math.isnan(value):
            raise ValueError(f"The {name} has no value at t = {time:.4g}. Give it one at every time.")
        return value

    return at


def _level(costs: Numbers, widths: Numbers, length: float) -> float:
    """The cost of the dearest slot, if the cheapest are taken until they add up to this length."""
    order = sorted(range(len(costs)), key=costs.__getitem__)
    return costs[order[bisect_left([*accumulate(widths[k] for k in order)], length)]]


def _beside(chosen: Sequence[bool]) -> list[bool]:
    return [a or b or c for a, b, c in zip([False, *chosen[:-1]], chosen, [*chosen[1:], False], strict=True)]


def _first_arrivals(
    times: Numbers, widths: Numbers, open_: Sequence[bool], queued: Sequence[bool], length: float
) -> tuple[float, float]:
    """The first arrival must leave room for all the others, and come before any queue."""
    own, room = [*compress(times, open_)], [*accumulate(reversed([*compress(widths, open_)]))]
    latest = own[-1 - bisect_left(room, length * (1 - 1e-9))]
    return own[0], min(latest, next(compress(times, queued), math.inf))


def _filled(order: Sequence[int], widths: Numbers, length: float) -> list[float]:
    """How much of each slot is taken, if these are filled in turn."""
    taken = [0.0] * len(widths)
    for k in order:
        taken[k] = min(widths[k], length)
        if not (length := length - taken[k]):
            break
    return taken


def equilibrium(
    cost: Curve,
    size: SupportsFloat,
    alpha: SupportsFloat,
    capacity: SupportsFloat,
    toll: Curve = lambda _: 0,
    near: SupportsFloat = 0,
) -> OwnOutcome:
    """`cost` and `toll` take a time of arrival. The search is finest about the time `near`.

    Their sum may be flat, have kinks and jump upwards. Under a queue it must fall more slowly than `alpha`.
    """
    named = {"The size N": size, "The value of time alpha (α)": alpha, "The capacity s": capacity}
    count, value_of_time, rate = (float(positive_fraction(value, name)) for name, value in named.items())
    centre, length = float(as_fraction(near, "The desired time")), count / rate
    curves, finest = (_checked(cost, "schedule cost"), _checked(toll, "toll")), length / _SLOTS
    if abs(centre) > 1e6 * length:
        raise ValueError("The rush hour is too short to be found at such a time. Count time from the desired time.")
    edges = [centre + length * math.sinh(_REACH * k / 1000) for k in range(-1000, 1001)]
    while True:
        times, widths = [(a + b) / 2 for a, b in pairwise(edges)], [b - a for a, b in pairwise(edges)]
        schedule, tolls = ([*map(curve, times)] for curve in curves)
        costs = [a + b for a, b in zip(schedule, tolls, strict=True)]
        if not math.isfinite(price := _level(costs, widths, length)):
            raise ValueError("Too few times have a finite cost for everyone to arrive.")
        noise = 1e-11 * max(abs(price), value_of_time * length)
        queued, open_ = [each < price - noise for each in costs], [each <= price + noise for each in costs]
        ranks = sorted((not queued[k], abs(times[k] - centre), k) for k in compress(range(len(times)), open_))
        taken = _filled([k for _, _, k in ranks], widths, length)
        if taken[0] or taken[-1]:
            raise ValueError("The cost has no dip: it keeps falling, so no time is best. Check its signs.")
        used = [each > 0 for each in taken]
        around = zip(times, widths, _beside(used), _beside(open_), _beside([not each for each in open_]), strict=True)
        if not (coarse := [time for time, width, a, b, c in around if width > finest and (a or (b and c))]):
            break
        edges = sorted(edges + coarse)

    waits = [(price - each) / value_of_time if waiting else 0.0 for each, waiting in zip(costs, queued, strict=True)]
    for (before, shorter), (time, longer) in pairwise(zip(times, waits, strict=True)):
        if longer - shorter >= (time - before) * (1 - 1e-7):
            raise ValueError(
                f"Near t = {time:.4g} the cost of arriving falls at least as fast as α = {value_of_time:g}. "
                "No queue can grow fast enough to offset that, short of a mass departure. Draw the cost to check it. "
                "Assume a higher α, or a gentler slope."
            )
    time_error = 2 * finest * max(2, sum(a != b for a, b in pairwise(used)))
    spread = max(abs(_level(costs, widths, length + sign * time_error) - price) for sign in (-1, 1))
    last = _first_arrivals([-time for time in times[::-1]], widths[::-1], open_[::-1], queued[::-1], length)
    has_room = math.fsum(compress(widths, open_)) > length + time_error
    unqueued = [each for each, is_open, waiting in zip(tolls, open_, queued, strict=True) if is_open and not waiting]
    return OwnOutcome(
        [*compress(times, used)],
        [rate * each for each in compress(taken, used)],
        [*compress(waits, used)],
        [*compress(schedule, used)],
        [*compress(tolls, used)],
        price,
        _first_arrivals(times, widths, open_, queued, length),
        (-last[1], -last[0]),
        time_error,
        spread + 10 * noise,
        not (has_room and max(unqueued) - min(unqueued) > noise),
    )
