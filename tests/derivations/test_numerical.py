"""The root and the integral that the models use in place of SciPy's."""

import math
import random

import pytest

from derivations.numerical import integral, root


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x: x * x - 2, math.sqrt(2)),
        (lambda x: 1e-200 * (1 - math.exp(x - 0.3)), 0.3),
        (lambda x: (x - 1.1) ** 9, 1.1),
        (lambda x: 5 if x < 0.7 else -1, 0.7),
        (lambda x: max(x - 1.9, -1e-3), 1.9),
        (lambda x: x + 1e-17, 0),
        (lambda x: 2 - x, 2),
    ],
)
def test_a_root_is_right_to_the_last_digits_at_jumps_flats_and_ends(function, expected):
    assert root(function, 0, 2) == pytest.approx(expected, abs=2e-15)


def test_a_smooth_root_takes_far_fewer_values_than_bisection():
    asked = []
    root(lambda x: asked.append(x) or math.exp(x) - 3, 0, 2)
    assert len(asked) < 15


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x: x**7, 1 / 8),
        (lambda x: math.exp(-5000 * x), 1 / 5000),
        (lambda x: math.sqrt(1 - x), 2 / 3),
        (lambda x: max(0.2, 1 - x), 0.52),
        (lambda x: 1000 if x < 1e-4 else 0, 0.1),
        (lambda x: (x < 0.2) + (x < 0.81), 1.01),
        (lambda _: 0, 0),
    ],
)
def test_an_integral_follows_kinks_jumps_and_narrow_peaks(function, expected):
    assert integral(function, 0, 1) == pytest.approx(expected, rel=1e-10)


def test_the_integral_of_any_few_classes_of_commuters():
    draw = random.Random(0)
    for count in [1, 2, 3, 5, 8] * 4:
        edges = [draw.uniform(0, 6000) for _ in range(count)]
        found = integral(lambda x, edges=edges: sum(x < edge for edge in edges), 0, 6000)
        assert found == pytest.approx(sum(edges), rel=1e-10)
