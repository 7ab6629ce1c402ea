"""Moves every control to its ends, and holds the plotted numbers against the referee."""

import sys

import numpy as np
import pytest
from shared import states

from derivations import Group, referee
from derivations.papers.bottleneck_link import measure
from widgets.bottleneck import explorers
from widgets.course import every
from widgets.explorer import Slider
from widgets.figures.equity import City
from widgets.figures.rush_hour import POLICIES

NAMES = ["rush_hour", "optimal_toll", "two_groups", "time_equitable", "trade_off"]


def groups_of(v):
    if "alpha" in v:
        return [Group(v["size"], v["alpha"], v["beta"], v["gamma"], desired=9)]
    return [Group(v[f"size_{k}"], v[f"alpha_{k}"], v[f"beta_{k}"], v["eta"] * v[f"beta_{k}"], 9) for k in (1, 2)]


def breaks_an_assumption(v):
    too_long = sum(v.get(name, 0) for name in ("size", "size_1", "size_2")) > 24 * v["capacity"]
    if "beta_ratio" in v:
        return too_long or min(v["beta_ratio"], v["flexibility_ratio"]) <= 1
    return too_long or any(group.beta >= group.alpha for group in groups_of(v)) or v.get("escalator", 1) < 1


def heights(mark):
    return np.array(mark.y)[~np.isnan(mark.y)]


def check_one_group(panels, v):
    cumulative, queue, costs = panels
    theirs, share = referee.equilibrium(groups_of(v), v["capacity"]), v.get("share", 0)
    arrived, leaving = cumulative["Have arrived"], cumulative["Have left home"]
    assert (arrived.x[0], arrived.x[-1]) == pytest.approx((theirs.start, theirs.end), abs=theirs.time_error)
    assert (arrived.y[0], arrived.y[-1], heights(leaving)[-1]) == pytest.approx((0, v["size"], v["size"]))
    longest, error = (1 - share) * theirs.waits.max(), theirs.price_error / v["alpha"]
    assert arrived.x[1] - leaving.x[1] == pytest.approx(longest, abs=error)
    assert max(queue["Queueing"].y) == pytest.approx(v["capacity"] * longest, abs=v["capacity"] * error)
    assert costs["All costs"].y[1:-1] == pytest.approx([theirs.prices[0]] * 3, abs=theirs.price_error)
    on_time_queueing = costs["Queueing"].polygons[0][-3][1]
    assert on_time_queueing == pytest.approx((1 - share) * theirs.prices[0], abs=theirs.price_error)


def check_two_groups(panels, v):
    theirs = referee.equilibrium(groups_of(v), v["capacity"], v["policy"])
    tied = v["beta_1"] / v["beta_2"] == (1 if v["policy"] == "optimal" else v["alpha_1"] / v["alpha_2"])
    for k in (0, 1):
        own, anywhere = panels[2][f"Group {k + 1} travels"], panels[2][f"Group {k + 1} at other times"]
        assert heights(own) == pytest.approx(theirs.prices[k], abs=theirs.price_error)
        assert min(anywhere.y) == pytest.approx(heights(own)[0])
        assert tied or (np.nanmin(own.x), np.nanmax(own.x)) == pytest.approx(theirs.window(k), abs=theirs.time_error)
        middle = panels[1][f"Group {k + 1} travels"]
        rationing, error = (
            (60 * theirs.waits, 60 * theirs.price_error / max(v["alpha_1"], v["alpha_2"]))
            if v["policy"] == "no-toll"
            else (theirs.tolls[k], theirs.price_error)
        )
        times = np.array(middle.x)[~np.isnan(middle.x)]
        assert heights(middle) == pytest.approx(np.interp(times, theirs.times, rationing), abs=error)


def check_trade_off(panels, v):
    city = City(**{name: value for name, value in v.items() if name != "variable"})
    before = referee.equilibrium(city.groups(), city.capacity)
    for policy in ("optimal", "te1", "te2"):
        after, point = referee.equilibrium(city.groups(), city.capacity, policy), panels[0][POLICIES[policy]]
        for name, plotted in (("equity_gap", point.x[0]), ("social_benefit", point.y[0])):
            theirs = measure(name, [0, 1], before, after)
            assert plotted == pytest.approx(theirs.value, abs=theirs.error)
        curve = panels[2][POLICIES[policy]]
        assert np.interp(v[v["variable"]], curve.x, curve.y) == pytest.approx(point.y[0], rel=0.01)


CHECKS = dict(
    zip(NAMES, [check_one_group, check_one_group, check_two_groups, check_two_groups, check_trade_off], strict=True)
)


@pytest.mark.parametrize("name", NAMES)
def test_every_control_at_its_ends_and_every_preset(name):
    for explorer in states(getattr(explorers, name)()):
        assert (explorer.chart is None) == breaks_an_assumption(explorer.values)
        if explorer.chart:
            CHECKS[name](explorer.chart.panels, explorer.values)
    assert any("Helsel" in label for label in explorer.buttons)


@pytest.mark.parametrize("name", every("explorers"))
def test_no_sympy_runs_when_a_slider_moves(name):
    explorer, files = every("explorers")[name](), set()
    slider = next(control for control in explorer.controls if isinstance(control, Slider))
    explorer.at()
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    try:
        for preset in explorer.presets.values():
            value = (explorer.opening | preset)[slider.name]
            explorer.at(**preset)
            explorer.at(**preset | {slider.name: value + (slider.step if value < slider.high else -slider.step)})
    finally:
        sys.setprofile(None)
    assert any("derivations" in file or "lambdifygenerated" in file for file in files)
    assert not [file for file in files if "sympy" in file]
