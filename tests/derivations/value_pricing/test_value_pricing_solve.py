"""`value_pricing.solve` against exact conditions of equilibrium, the closed forms and the bottleneck."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations import Group, bottleneck, value_pricing
from derivations.bottleneck import route_choice
from derivations.bottleneck.notation import parameter_values
from derivations.engine.logic import symbols_of
from derivations.engine.symbolic.evaluation import compiled, truth
from derivations.referee import lanes
from derivations.value_pricing import catalogue, notation
from derivations.value_pricing.two_types import ORDERS

RICH, POOR = Group(30, 24, 8, 32), Group(30, 12, 6, 24)
TENTH, HALF = F(1, 10), F(1, 2)

# Few values, so that equal α, equal β, equal β/α and identical groups all come up often.
tastes = st.sampled_from([(alpha, beta) for alpha in (4, 6, 8, 12) for beta in (1, 2, 3, 4, 6) if beta < alpha])
group = st.builds(lambda size, taste: Group(size, *taste, 3 * taste[1]), st.integers(1, 6), tastes)
cities = st.lists(group, min_size=1, max_size=8)
drops, shares = st.sampled_from([0, TENTH, HALF]), st.fractions(0, 1, max_denominator=8)


def assert_equilibrium(groups, capacity, drop, share, found):
    """Exactly: costs are linear between the ends of stretches, so those ends and t* are all that need a look."""
    routes = [(found.free_stretches, capacity * (1 - share) * (1 - drop)), (found.tolled_stretches, capacity * share)]
    times = {t for own, _ in routes for each in own for t in each[4:]} | {found.start - 1, found.end + 1}
    heights = {t: (found.wait(t), found.toll(t)) for t in times}
    heads = [[0, 0] for _ in groups]

    def cost(g, route, t):
        return max(g.beta * (g.desired - t), g.gamma * (t - g.desired)) + heights[t][route] * (1 if route else g.alpha)

    for route, (own, rate) in enumerate(routes):
        assert bool(own) == bool(rate)
        if own:
            assert [found.start, *(each.last_arrival for each in own)] == [*(each[4] for each in own), found.end]
            assert heights[found.start][route] == heights[found.end][route] == 0
            assert all(cost(g, route, t) >= p for g, p in zip(groups, found.prices, strict=True) for t in times)
        for k, first_out, last_out, flow, first, last in own:
            assert cost(groups[k], route, first) == cost(groups[k], route, last) == found.prices[k]
            assert flow * (last_out - first_out) == rate * (last - first) > 0
            heads[k][route] += rate * (last - first)
    assert [(free + paying, paying) for free, paying in heads] == [
        (g.size, n) for g, n in zip(groups, found.tolled, strict=True)
    ]


def test_the_sixth_case():
    found = value_pricing.solve([Group(1, 4, 3, 9), Group(3, 2, 1, 3)], capacity=1, drop=TENTH, tolled_share=HALF)
    assert found.prices == (F(117, 19), F(60, 19)) and found.tolled == (1, F(21, 19))
    assert (found.start, found.end) == (F(-60, 19), F(20, 19))


@given(cities, drops, shares)
def test_any_city_with_any_ties_is_in_equilibrium(groups, drop, share):
    found = value_pricing.solve(groups, 2, drop, share)
    assert_equilibrium(groups, 2, drop, share, found)
    morning = lanes.replay(groups, 2, drop, share, found.free_stretches, found.tolled_stretches, found.toll, steps=20)
    assert morning.gain < 1e-9 and morning.longest_queues[1] == 0
    assert morning.revenue == pytest.approx(float(found.revenue))


@given(cities, drops, shares)
def test_neither_the_order_of_the_input_nor_splitting_a_group_matters(groups, drop, share):
    found, half = value_pricing.solve(groups, 2, drop, share), replace(groups[0], size=F(groups[0].size, 2))
    again = value_pricing.solve([*groups[:0:-1], half, half], 2, drop, share)
    assert again.prices[-2::-1] == found.prices and again.tolled[-3::-1] == found.tolled[1:] * (len(groups) > 1)
    assert (sum(again.tolled[-2:]), again.revenue) == (found.tolled[0], found.revenue)


@given(st.lists(tastes, min_size=2, max_size=9, unique=True), st.integers(1, 9))
def test_exact_pivoting_alone_finds_the_same_payers(types, tolled):
    free = route_choice.Route(F(10 - tolled), F(3), [F(beta, alpha) for alpha, beta in types])
    paid = route_choice.Route(F(tolled), F(3), [F(beta) for _, beta in types])
    sizes = [F(1 + k % 3) for k in range(len(types))]
    assert route_choice.payers(sizes, free, paid, warm=False) == route_choice.payers(sizes, free, paid)


FIFTY = {
    "all different": lambda draw: (F(draw.randint(50, 500), 10), F(draw.randint(5, 95), 100)),
    "one value of time": lambda draw: (12, F(draw.randint(5, 995), 1000)),
    "one flexibility": lambda draw: (draw.randint(5, 500), F(2, 5)),
    "a grid of ties": lambda draw: (F(draw.randint(1, 7) * 8, flexibility := draw.randint(1, 7)), F(flexibility, 8)),
    "all but tied": lambda draw: (12 + F(draw.randint(0, 9), 10**16), F(draw.randint(5, 95), 100)),
}


@pytest.mark.parametrize("kind", FIFTY)
def test_fifty_groups(kind):
    draw = random.Random(kind)
    groups = [Group(draw.randint(1, 20), a, a * b, 4 * a * b) for a, b in (FIFTY[kind](draw) for _ in range(50))]
    assert_equilibrium(groups, 6, TENTH, F(2, 5), value_pricing.solve(groups, 6, TENTH, F(2, 5)))


@given(st.lists(group, min_size=1, max_size=2), drops)
def test_the_shares_0_and_1_are_the_bottleneck(groups, drop):
    for share, capacity, policy in ((0, 6 * (1 - drop), "no-toll"), (1, 6, "optimal")):
        ours, theirs = value_pricing.solve(groups, 6, drop, share), bottleneck.solve(groups, capacity, policy)
        names = ("prices", "start", "end", "revenue", "social_cost")
        assert [getattr(ours, name) for name in names] == [getattr(theirs, name) for name in names]
        assert ours.tolled == tuple(share * g.size for g in groups)


def test_the_six_closed_forms_are_what_the_solver_finds():
    seen = set()
    for rich_beta in (4, 6, 8, 12, 16):
        for share in (F(k, 12) for k in range(1, 12)):
            groups = [Group(20, 24, rich_beta, 4 * rich_beta), Group(40, 12, 6, 24)]
            groups[0] = replace(groups[0], size=40) if rich_beta == 4 else groups[0]
            values = {k: F(v) for k, v in parameter_values(groups, 6).items()}
            values |= {notation.drop.name: TENTH, notation.tolled_share.name: share}
            (order,) = (
                name
                for name, each in ORDERS.items()
                if all(truth(fact, {x: values[x.name] for x in symbols_of(fact)}) for fact in each.holds)
            )
            found = value_pricing.solve(groups, 6, TENTH, share)
            for name, ours in (("price", found.prices), ("tolled", found.tolled)):
                assert ours == tuple(compiled(catalogue.result(f"{order}.{name}_{k}").value)(values) for k in (1, 2))
            seen.add((order, found.tolled[0] == groups[0].size, found.tolled[1] == 0))
    assert len(seen) >= 6 and {order for order, *_ in seen} == set(ORDERS)


def test_exact_in_exact_out_and_floats_otherwise():
    exact = value_pricing.solve([RICH, POOR], 6, Decimal("0.1"), HALF)
    rough = value_pricing.solve([RICH, POOR], capacity=6, drop=0.1, tolled_share=0.5)
    for found, kind in ((exact, F), (rough, float)):
        numbers = [*found.prices, *found.tolled, found.start, found.end, found.revenue, found.social_cost]
        assert {type(x) for x in (*numbers, found.wait(0), found.toll(-99), *found.free_stretches[0][1:])} == {kind}
    assert rough.prices == tuple(map(float, exact.prices)) and type(exact.toll(0.5)) is float


def test_the_desired_time_only_shifts_the_clock():
    here = value_pricing.solve([RICH, POOR], 6, TENTH, HALF)
    groups = [replace(g, desired=480) for g in (RICH, POOR)]
    later = value_pricing.solve(groups, 6, TENTH, HALF)
    assert (later.prices, later.start - 480) == (here.prices, here.start)
    assert_equilibrium(groups, 6, TENTH, HALF, later)


@pytest.mark.parametrize("scale", [1e-150, 1e-9, 1e9, 1e150])
def test_units_of_any_size(scale):
    groups = [Group(g.size, g.alpha * scale, g.beta * scale, g.gamma * scale) for g in (RICH, POOR)]
    usual = value_pricing.solve([RICH, POOR], 6, 0.1, 0.5)
    assert value_pricing.solve(groups, 6, 0.1, 0.5).prices == pytest.approx([p * scale for p in usual.prices], 1e-12, 0)


@pytest.mark.parametrize(
    ("groups", "share", "open_"),
    [
        ([RICH, POOR], HALF, ()),
        ([POOR, POOR], HALF, ("tolled", "free_stretches", "tolled_stretches")),
        ([POOR, POOR], 1, ("tolled_stretches",)),
        ([Group(30, 24, 12, 48), POOR], TENTH, ("free_stretches",)),
        ([Group(30, 24, 6, 24), POOR], F(9, 10), ("tolled_stretches",)),
    ],
)
def test_what_a_tie_leaves_open(groups, share, open_):
    found = value_pricing.solve(groups, 6, TENTH, share)
    assert found.undetermined == open_ and len(found.notes) == len(open_)


def test_a_queue_that_needs_a_surge_is_noted():
    assert "surge" in value_pricing.solve([RICH], 6, F(1, 3), HALF).notes[0]
    assert value_pricing.solve([RICH], 6, F(3, 10), HALF).notes == value_pricing.solve([RICH], 6, HALF, 1).notes == ()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"drop": 1}, "below 1"),
        ({"drop": 10}, "give 0.1"),
        ({"drop": -0.1}, "at least 0"),
        ({"drop": float("nan")}, "finite"),
        ({"tolled_share": 1.5}, "between 0 and 1"),
        ({"tolled_share": "half"}, "finite"),
        ({"tolled_share": True}, "finite"),
        ({"capacity": 0}, "positive"),
        ({"groups": []}, "one or more"),
        ({"groups": RICH}, "list of Group"),
        ({"groups": [RICH, POOR, Group(1, 2, 2, 8)]}, "alpha > beta"),
        ({"groups": [RICH, POOR, Group(1, 2, 1, 5)]}, "gamma/beta"),
        ({"groups": [RICH, replace(POOR, desired=1), POOR]}, "desired arrival time"),
    ],
)
def test_bad_input_is_explained(changes, cause):
    with pytest.raises(ValueError, match=cause):
        value_pricing.solve(**{"groups": [RICH, POOR], "capacity": 6, "drop": 0.1, "tolled_share": 0.5} | changes)
