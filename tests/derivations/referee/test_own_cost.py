"""The referee for any schedule cost, against closed forms and against a queue that is run from its departures."""

import math

import numpy as np
import pytest

from derivations.referee.own_cost import equilibrium

ROAD = {"size": 6000, "alpha": 12, "capacity": 4000}


def linear(t):
    return max(6 * (9 - t), 24 * (t - 9))


CASES = {
    "two lines": (linear, None, 7.2, 7.8),
    "a window": (lambda t: max(6 * (8.75 - t), 0, 24 * (t - 9.25)), None, 4.8, 7.95),
    "a parabola": (lambda t: 6 * (t - 9) ** 2, None, 3.375, 8.25),
    "a penalty": (lambda t: linear(t) + 3 * (t > 9), None, 7.8, 7.7),
    "locked doors": (lambda t: 6 * (9 - t) if t <= 9 else math.inf, None, 9, 7.5),
    "a ledge": (lambda t: max(min(6 * (9 - t), 3), 6 * (8.5 - t), 24 * (t - 9)), None, 4.8, 7.7),
    "a cost that overflows": (lambda t: math.cosh(t - 9), None, math.cosh(0.75), 8.25),
    "a dip far away": (lambda t: linear(t - 500), None, 7.2, 507.8),
    "the optimal toll": (linear, lambda t: max(7.2 - linear(t), 0), 7.2, 7.8),
    "a toll that splits the rush hour": (lambda t: 6 * abs(t - 9), lambda t: max(9 - 12 * abs(t - 9), 0), 6.75, 7.875),
}


@pytest.mark.parametrize("name", CASES)
def test_it_finds_the_price_and_the_start_and_the_queue_bears_it_out(name):
    cost, toll, price, start = CASES[name]
    found = equilibrium(cost, **ROAD, **({"toll": toll} if toll else {}))
    assert abs(found.price - price) <= found.price_error < 0.003 * price
    assert found.starts == pytest.approx((start, start), abs=found.time_error)
    assert sum(found.counts) == pytest.approx(6000)
    free, arrivals = -math.inf, []
    for leaves, cars in zip(np.subtract(found.times, found.waits), found.counts, strict=True):
        arrivals.append(max(leaves, free))
        free = arrivals[-1] + cars / 4000
    assert np.abs(np.subtract(arrivals, found.times)).max() < found.time_error


def test_a_flat_bottom_with_room_to_spare_leaves_the_start_open():
    found = equilibrium(lambda t: max(abs(t - 9) - 1, 0), **ROAD)
    assert found.price == max(found.waits) == 0
    assert (*found.starts, *found.ends) == pytest.approx((8, 8.5, 9.5, 10), abs=found.time_error)


def test_a_cost_with_a_ceiling_has_that_price():
    found = equilibrium(lambda t: min(linear(t), 3), **ROAD)
    assert found.price == 3 and found.starts[1] == pytest.approx(8.5, abs=found.time_error)


@pytest.mark.parametrize(
    ("cost", "changes", "message"),
    [
        (linear, {"alpha": 6}, "falls at least as fast as α = 6"),
        (linear, {"toll": lambda t: 2 * (8.5 < t < 9.1)}, "mass departure"),
        (lambda t: -t, {}, "no dip"),
        (lambda t: math.sqrt(t), {}, "no value at t"),
        (lambda t: math.inf, {}, "Too few times"),
        (linear, {"capacity": 0}, "capacity s must be positive"),
        (linear, {"near": 1e12}, "too short"),
    ],
)
def test_what_it_refuses(cost, changes, message):
    with pytest.raises(ValueError, match=message):
        equilibrium(cost, **ROAD | changes)
