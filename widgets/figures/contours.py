"""Lines of equal value on a grid. Only the rim and the cells along a line are worked out, since a slider waits."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise

Point = tuple[float, float]
_Node = tuple[int, int]


def contours(
    function: Callable[[float, float], float], xs: Sequence[float], ys: Sequence[float], levels: Sequence[float]
) -> list[list[list[Point]]]:
    """For each level, its lines from rim to rim. A closed loop, around a peak or a pit inside, is not found."""
    right, top = len(xs) - 1, len(ys) - 1
    rim = [(i, 0) for i in range(right)] + [(right, j) for j in range(top)]
    rim += [(i, top) for i in range(right, 0, -1)] + [(0, j) for j in range(top, -1, -1)]

    @cache
    def value(node: _Node) -> float:
        return function(xs[node[0]], ys[node[1]])

    def follow(level: float, above: _Node, below: _Node) -> Iterator[Point]:
        """From an edge that the line crosses into the cell ahead, with the higher values on the left."""
        while True:
            (i, j), (k, m) = above, below
            share = (value(above) - level) / (value(above) - value(below))
            yield xs[i] + share * (xs[k] - xs[i]), ys[j] + share * (ys[m] - ys[j])
            ahead, beside = (i + j - m, j + k - i), (k + j - m, m + k - i)
            if not (0 <= ahead[0] <= right and 0 <= ahead[1] <= top):
                return
            if value(ahead) <= level:
                below = ahead
            elif value(beside) > level:
                above = beside
            else:
                above, below = ahead, beside

    edges = [(value(one), value(other), one, other) for one, other in pairwise(rim)]
    return [[[*follow(level, *ends)] for high, low, *ends in edges if high > level >= low] for level in levels]
