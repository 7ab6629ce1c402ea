"""Linear equations, at each size that has a method of its own."""

import random
from fractions import Fraction

import pytest

from derivations.bottleneck.linear import eliminate, solve_sparse


@pytest.mark.parametrize("count", [5, 48, 49, 301])
def test_a_planted_solution_is_found_though_the_diagonal_is_all_but_zero(count):
    draw = random.Random(count).uniform
    wanted, entries, right = [draw(-1, 1) for _ in range(count)], [], [0.0] * count
    for k in range(count):
        entries += [(k, k, 1e-18), (k, (k + 1) % count, draw(2, 3)), (k, (k + 3) % count, draw(-1, 1))]
    for row, column, value in entries:
        right[row] += value * wanted[column]
    assert solve_sparse(entries, right) == pytest.approx(wanted)


def test_fractions_stay_exact_and_singular_equations_are_refused():
    def solved(*rows):
        return eliminate([[*map(Fraction, row)] for row in rows], exact=True)

    assert solved((0, 3, 1), (7, 3, 2)) == [Fraction(1, 7), Fraction(1, 3)]
    with pytest.raises(ZeroDivisionError):
        solved((1, 2, 1), (2, 4, 1))
