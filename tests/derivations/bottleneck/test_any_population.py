"""`bottleneck.solve` for any groups, against the referee and against the formulas for two."""

import gc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations import Group, bottleneck, referee
from derivations.bottleneck import catalogue, many_times, notation
from derivations.engine.symbolic.evaluation import compiled
from derivations.population import Population

POLICIES = ["no-toll", "optimal", "te1", "te2"]
KINDS = ["common ratio", "ratios differ", "times differ"]
RICH, POOR = Group(30, 24, 8, 32), Group(30, 12, 6, 24)


@st.composite
def cities(draw, kind, most=7):
    """Few values, so that ties of every sort are common."""

    def group():
        beta = draw(st.sampled_from([2, 3, 4, 6]))
        gamma = 3 * beta if kind == "common ratio" else draw(st.sampled_from([1, 4, 8, 12, 24]))
        desired = draw(st.sampled_from([-3, 0, 1, 2, 8, 60])) if kind == "times differ" else 5
        return Group(draw(st.integers(1, 50)), draw(st.sampled_from([8, 12, 16, 24])), beta, gamma, desired)

    return [group() for _ in range(draw(st.integers(2, most)))]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15)
@given(st.data())
def test_nobody_gains_in_the_referees_replay(kind, policy, data):
    groups = data.draw(cities(kind))
    ours = bottleneck.solve(groups, 6, policy)
    morning = referee.replay(groups, 6, ours.stretches, ours.tolls, steps=30)
    assert morning.gain < 1e-8 and ours.error < 1e-8
    for part in ("prices", "schedule_costs", "queue_costs", "tolls_paid"):
        assert getattr(morning, part) == pytest.approx(np.array(getattr(ours, part), float), abs=1e-6)
    for stretch in ours.stretches:
        middle = (stretch.first_arrival + stretch.last_arrival) / 2
        assert ours.costs(middle)[stretch.group] == pytest.approx(ours.prices[stretch.group])
        assert ours.wait(stretch.last_arrival) == pytest.approx(stretch.last_arrival - stretch.last_departure, abs=1e-9)
    exact = len({group.desired for group in groups}) == 1
    assert isinstance(ours.revenue, Fraction) == isinstance(ours.prices[0], Fraction) == (ours.error == 0) == exact


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(st.data())
def test_prices_agree_with_the_transport_problem(kind, policy, data):
    groups = data.draw(cities(kind, most=4))
    ours, theirs = bottleneck.solve(groups, 6, policy), referee.equilibrium(groups, 6, policy, slots=1000)
    assert theirs.prices == pytest.approx(np.array(ours.prices, float), abs=theirs.price_error)
    turned = bottleneck.solve(groups[::-1], 6, policy)
    assert turned.prices[::-1] == pytest.approx(ours.prices)
    chosen = any("tied" in note for note in ours.notes)  # TE2 orders identical groups as they were given.
    for part in set() if chosen else {"schedule_costs", "tolls_paid", "queue_costs"} - {*ours.undetermined}:
        assert getattr(turned, part)[::-1] == pytest.approx(getattr(ours, part))


@given(cities("ratios differ"), st.sampled_from(POLICIES[:2]))
def test_the_numerical_method_and_floats_find_the_exact_answer(groups, policy):
    exact = np.array(bottleneck.solve(groups, 6, policy).prices, float)
    population = Population(groups, 6.0, any_number=True, alike=False)
    weights = 1 if policy == "optimal" else np.array(population.column("alpha"))
    assert weights * np.array(many_times.arrange(population, 6.0, policy).levels) == pytest.approx(exact, rel=1e-9)
    assert bottleneck.solve(groups, 6.0, policy).prices == pytest.approx(exact, rel=1e-12)


def test_the_stated_error_exposes_an_unfinished_search(monkeypatch):
    groups, minimise = [RICH, Group(30, 12, 6, 24, desired=2)], many_times._minimise
    monkeypatch.setattr(many_times, "_minimise", lambda *given: (given[-1].copy(), minimise(*given)[1]))
    assert bottleneck.solve(groups, 6, "optimal").error > 1


@pytest.mark.parametrize(("policy", "regime"), [*zip(POLICIES, ["no_toll", "optimal", "te1", "te2"], strict=True)])
def test_two_groups_get_the_formulas_of_the_lessons(policy, regime):
    found = bottleneck.solve([RICH, POOR], 7, policy, escalator=2)
    values = notation.parameter_values(Population([RICH, POOR]).groups, Fraction(7)) | {notation.escalator.name: 2}

    def both(quantity, time=0):
        formulas = (catalogue.result(f"{regime}.{quantity}_{k}").value for k in (1, 2))
        return tuple(compiled(formula)(values | {"t": time}) for formula in formulas)

    assert (found.prices, found.schedule_costs) == (both("price"), both("schedule_cost"))
    assert (found.queue_costs, found.tolls_paid) == (both("queue_cost"), both("tolls_paid"))
    for time in (Fraction(n, 2) for n in range(-16, 6)):
        assert (found.tolls(time), found.costs(time)) == (both("toll_at", time), both("cost_at", time))


def test_a_group_that_dreads_lateness_is_only_ever_early():
    found = bottleneck.solve([Group(20, 12, 2, 40), Group(40, 12, 4, 4)], 6)
    assert [(s.group, s.first_arrival, s.last_arrival) for s in found.stretches] == [
        (0, Fraction(-35, 6), Fraction(-5, 2)),
        (1, Fraction(-5, 2), 0),
        (1, 0, Fraction(25, 6)),
    ]
    assert found.prices == (Fraction(35, 3), Fraction(50, 3)) and not found.undetermined


def test_the_garbage_collector_is_left_running():
    bottleneck.solve([RICH], 6)
    with pytest.raises(ValueError):
        bottleneck.solve([RICH], 0)
    assert gc.isenabled()


def test_rush_hours_far_apart_do_not_meet():
    found = bottleneck.solve([Group(60, 6, 2, 8), Group(60, 6, 4, 4, desired=100)], 6)
    assert (*found.prices, found.start, found.end, found.wait(50)) == pytest.approx((16, 20, -8, 105, 0))
    assert "numerical" in found.notes[0] and 0 < found.error < 1e-9 and not found.undetermined


def test_splitting_a_group_changes_no_price_and_is_a_tie():
    found = bottleneck.solve([Group(10, 24, 8, 32), POOR, Group(20, 24, 8, 32)], 6)
    assert found.prices == (64, 40, 64) and "stretches" in found.undetermined
    assert "Groups 1 and 3 have the same β/α" in found.notes[0]


def test_many_groups_with_different_times_use_sparse_algebra():
    draw = np.random.default_rng(0).uniform
    groups = [Group(draw(1, 20), 10, draw(1, 9), draw(5, 30), draw(-30, 30)) for _ in range(70)]
    found = bottleneck.solve(groups, 6)
    assert referee.replay(groups, 6, found.stretches).gain < 1e-7


@given(cities("common ratio"))
def test_te2_raises_the_optimal_revenue_just_when_the_order_is_wholly_reversed(groups):
    te2, optimal = (bottleneck.solve(groups, 6, policy) for policy in ("te2", "optimal"))
    betas = [groups[stretch.group].beta for stretch in te2.stretches[: len(groups)]]
    more = betas != sorted(betas, reverse=True)
    assert te2.revenue >= optimal.revenue
    assert (te2.revenue > optimal.revenue) == more == any("raises more" in note for note in te2.notes)
    assert bottleneck.compare(groups, 6, "te1").equity_gap == 0
