"""The derived results against the referee, over random parameters in every case."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from derivations import Group, bottleneck, referee
from widgets.figures.timeline import partly_tolled

CASES = ["one group", "order kept", "order reversed", "tied without a toll", "tied under the toll"]
capacities = st.integers(2, 12)


def tenths(low, high):
    return st.integers(low, high).map(lambda n: Fraction(n, 10))


@st.composite
def populations(draw, case):
    eta, desired = draw(tenths(3, 60)), draw(st.integers(-5, 9))
    low, high = sorted(draw(st.lists(tenths(5, 100), min_size=2, max_size=2, unique=True)))
    flat, steep = sorted(draw(st.lists(tenths(1, 9), min_size=2, max_size=2, unique=True)))
    tastes = {
        "one group": [(low, steep)],
        "order kept": [(low, flat), (high, steep)],
        "order reversed": [(high, flat), (low, steep)],
        "tied without a toll": [(low, flat), (high, flat)],
        "tied under the toll": [(low, flat), (low, steep)],
    }[case]
    groups = [Group(draw(st.integers(10, 90)), beta / ratio, beta, eta * beta, desired) for beta, ratio in tastes]
    return draw(st.permutations(groups))


@pytest.mark.parametrize("policy", ["no-toll", "optimal", "te1", "te2"])
@pytest.mark.parametrize("case", CASES)
@settings(max_examples=10)
@given(st.data(), capacities, tenths(10, 30))
def test_equilibria(case, policy, data, capacity, escalator):
    groups = data.draw(populations(case))
    ours = bottleneck.solve(groups, capacity, policy, escalator=escalator)
    prices = np.array(ours.prices, float)

    morning = referee.replay(groups, capacity, ours.stretches, ours.tolls, steps=100)
    assert morning.gain < 1e-9 * prices.max()
    assert morning.prices == pytest.approx(prices)
    for part in ("schedule_costs", "queue_costs", "tolls_paid"):
        assert getattr(morning, part) == pytest.approx(np.array(getattr(ours, part), float), abs=1e-6)
    assert [
        capacity * ours.wait(u + q / capacity) for u, q in zip(morning.times, morning.queue, strict=True)
    ] == pytest.approx(morning.queue, abs=1e-6)

    theirs = referee.equilibrium(groups, capacity, policy)
    assert theirs.prices == pytest.approx(prices, abs=theirs.price_error)
    assert (theirs.start, theirs.end) == pytest.approx((float(ours.start), float(ours.end)), abs=theirs.time_error)
    tied = case == ("tied under the toll" if policy == "optimal" else "tied without a toll")
    assert bool(ours.undetermined) == (tied if policy != "te2" else escalator == 1 and len(groups) == 2)
    allowance = theirs.price_error * sum(group.size for group in groups)
    if not tied or (policy != "te2" and "revenue" not in ours.undetermined):
        assert theirs.revenue == pytest.approx(float(ours.revenue), abs=allowance)
    if not tied:
        assert theirs.schedule_costs == pytest.approx(np.array(ours.schedule_costs, float), abs=allowance)
        for k in range(len(groups)):
            own = [stretch for stretch in ours.stretches if stretch.group == k]
            window = float(own[0].first_arrival), float(own[-1].last_arrival)
            # Where the outer group's share of a side is about a slot, the referee may give it none.
            assume(min(s.last_arrival - s.first_arrival for s in own) > 2 * theirs.time_error)
            assert theirs.window(k) == pytest.approx(window, abs=theirs.time_error)


@given(populations("order reversed"), capacities)
def test_te2_raises_the_optimal_revenue_and_the_tolls_rank_as_proved(groups, capacity):
    assert bottleneck.solve(groups, capacity, "te2").revenue == bottleneck.solve(groups, capacity, "optimal").revenue
    te1, te2, optimal = (bottleneck.compare(groups, capacity, policy) for policy in ("te1", "te2", "optimal"))
    assert 0 == te1.equity_gap < te2.equity_gap < optimal.equity_gap
    assert te1.social_benefit < te2.social_benefit < optimal.social_benefit


@settings(max_examples=20)
@given(populations("one group"), capacities, tenths(0, 10))
def test_a_share_of_the_optimal_toll(groups, capacity, share):
    rush, queue_cost, revenue = partly_tolled(groups[0], capacity, float(share))
    leaving, counts = rush.departures[1:-1], capacity * np.diff(rush.times[1:-1])
    departures = [(0, a, b, count / (b - a)) for a, b, count in zip(leaving, leaving[1:], counts, strict=False)]
    morning = referee.replay(groups, capacity, departures, lambda t: [np.interp(t, rush.times, rush.tolls[0])], 100)
    assert (morning.gain, *morning.queue_costs, *morning.tolls_paid) == pytest.approx(
        (0, queue_cost, revenue), abs=1e-6
    )
