"""A root and an integral in plain floats, for the models that must run in a browser, where there is no SciPy."""

import heapq
import math
from collections.abc import Callable

Function = Callable[[float], float]

_GAPS = 8
_NODES = [(1 - math.cos(math.pi * k / _GAPS)) / 2 for k in range(_GAPS + 1)]
_CUT = 0.47
"""Where a piece is split. In the middle, the errors from two like jumps could cancel and so go unseen."""
_TOLERANCE, _MOST_CUTS = 1e-12, 500


def root(function: Function, low: float, high: float) -> float:
    """Where the function changes sign, to the last digits of the larger end. Failing that, the end nearer to zero.

    This is Chandrupatla's method: it interpolates where the last three points look smooth, and otherwise bisects.
    """
    new, far, at_new, at_far = low, high, function(low), function(high)
    tolerance, share = 2 * math.ulp(max(abs(low), abs(high))), 0.5
    while min(at_new, at_far) < 0 < max(at_new, at_far) and abs(far - new) > 2 * tolerance:
        least = tolerance / abs(far - new)
        guess = new + min(max(share, least), 1 - least) * (far - new)
        value = function(guess)
        if (value > 0) != (at_new > 0):
            new, far, at_new, at_far = far, new, at_far, at_new
        old, at_old, new, at_new = new, at_new, guess, value
        run, rise, share = (new - far) / (old - far), (at_new - at_far) / (at_old - at_far), 0.5
        if rise * rise < run and (1 - rise) * (1 - rise) < 1 - run:
            share = at_new / (at_far - at_new) * at_old / (at_far - at_old)
            share += (old - new) / (far - new) * at_new / (at_old - at_new) * at_far / (at_old - at_far)
    return new if abs(at_new) <= abs(at_far) else far


def _weight(k: int) -> float:
    """Of Clenshaw and Curtis's rule. It uses both ends of a piece, so no jump can hide beside one."""
    waves = sum(
        (1 if 2 * j == _GAPS else 2) * math.cos(2 * math.pi * j * k / _GAPS) / (4 * j * j - 1)
        for j in range(1, _GAPS // 2 + 1)
    )
    return (1 - waves) / _GAPS / (2 if k in (0, _GAPS) else 1)


_RULE = [(node, _weight(k)) for k, node in enumerate(_NODES)]


def integral(function: Function, low: float, high: float) -> float:
    """The integral of a function of one sign, which may have kinks and jumps. The worst piece is split in turn."""

    def rule(since: float, until: float) -> float:
        width = until - since
        return width * math.fsum([weight * function(since + node * width) for node, weight in _RULE])

    def piece(since: float, until: float, whole: float) -> tuple[float, float, float, float, float, float]:
        """Its error comes first, and negated, for the heap."""
        cut = since + _CUT * (until - since)
        left, right = rule(since, cut), rule(cut, until)
        return -abs(left + right - whole), since, cut, until, left, right

    pieces = [piece(low, high, total := rule(low, high))]
    while -pieces[0][0] > _TOLERANCE * abs(total) and len(pieces) < _MOST_CUTS:
        _, since, cut, until, left, right = heapq.heappop(pieces)
        for part in (piece(since, cut, left), piece(cut, until, right)):
            heapq.heappush(pieces, part)
        total = sum(each[-2] + each[-1] for each in pieces)
    return math.fsum(half for each in pieces for half in each[-2:])
