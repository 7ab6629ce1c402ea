"""The explorers of the lessons on the step toll. Each call makes a new one."""

from typing import Any

from widgets.explorer import Choice, Explorer, Presets, Slider, State
from widgets.figures.chart import Chart
from widgets.quantities import clock, euros
from widgets.step_toll import figures
from widgets.step_toll.town import BRIDGE, NINE, town_of, under_a_flat_toll, within_limits

_CITY: list[Slider | Choice] = [
    Choice(
        "shape", "α(x)", {"even": "Falls evenly to 0", "same": "The same for all", "exponential": "Falls exponentially"}
    ),
    Slider("mean", "Mean of α(x) (€/h)", 2, 40, 0.5),
    Slider("early", "b = β/α", 0.1, 0.9, 0.05),
    Slider("late", "g = γ/α", 0.5, 5, 0.25),
    Slider("size", "N, commuters", 50, 20_000, 250),
    Slider("capacity", "s, cars an hour", 25, 12_000, 100),
]
_XU = {"mean": 6.4, "early": 0.609, "late": 2.377, "size": 100, "capacity": 50}


def _flat_toll(before: float, after: float, toll: float, **values: Any) -> tuple[Chart, str]:
    town, found = town_of(**values), under_a_flat_toll(before, after, toll, **values)
    panels = [
        figures.cumulative(found, NINE),
        figures.time_costs(found, town.inputs, NINE),
        figures.cost_by_toll(figures.by_toll(town.city, found.window, 12), found),
    ]
    mass = sum(each.commuters for each in found.stretches if each.who == "mass")
    idle = f"The road idles for {60 * sum(found.idle):.0f} minutes. " if any(found.idle) else ""
    regime = found.regime.capitalize().replace(", stragglers", ", with stragglers")
    return Chart("Departures and arrivals, the time cost of a trip, and the social cost of each toll.", panels), (
        f"{regime}. The window runs {_span(*found.window)}, and the rush hour {_span(found.start, found.end)}. "
        f"In all, {town.size * found.payer_share:,.0f} pay, and {mass:,.0f} join the mass. "
        f"{idle}The social cost is {euros([found.social_cost])}, "
        f"against {euros([town.city('untolled_social_cost')])} without a toll."
    )


def _span(start: float, end: float) -> str:
    return f"from {clock(NINE + start)} to {clock(NINE + end)}"


def flat_toll() -> Explorer:
    presets: Presets = {
        "Our bridge": BRIDGE | {"before": 36, "after": 9, "toll": 3},
        "An early window": {"before": 55, "after": 5},
        "A late window": {"before": 15, "after": 15},
        "Xu (2015), chapter 7": _XU | {"before": 38.1, "after": 9.78, "toll": 4.1},
    }
    controls = [
        Slider("toll", "τ, the toll (€)", 0, 20, 0.05),
        Slider("before", "Window before t* (min)", 1, 120, 1),
        Slider("after", "Window after t* (min)", 0, 60, 1),
    ]
    states = [
        State("The toll is raised to €{toll:.2f}. Look for flat stretches in the curve of arrivals.", {"toll": 6}),
        State("The toll is lowered to €{toll:.2f}. Look at who follows the mass.", {"toll": 1.5}),
        State(
            "The toll is €{toll:.2f} again, and the window stays open for {after:g} minutes after t*. Look for "
            "the mass.",
            {"after": 40},
        ),
    ]
    return Explorer(_flat_toll, [*controls, *_CITY], presets, states=states)


def _limits(max_window: float, max_toll: float, **values: Any) -> tuple[Chart, str]:
    town, found = town_of(**values), within_limits(max_window, max_toll, **values)
    critical, costs, fine = town.curves
    panels = [
        figures.limits_panel(critical, max_window, max_toll, found),
        figures.length_panel([figures.cost_within(town.city, max_toll), *costs], found),
        figures.tolls_by_time(fine, found, NINE),
    ]
    binding = {
        (): "Neither limit binds",
        ("max_window",): "The limit on the length binds",
        ("max_toll",): "The limit on the toll binds",
    }.get(found.binding, "Both limits bind")
    paying = round(100 * found.payer_share, 9)  # Xu's 37.5% must not turn on the last digit of a root.
    shape = "later than the balanced one" if len(found.binding) == 2 else "balanced"
    return Chart("The two limits, the social cost for each length of window, and the best step toll.", panels), (
        f"{binding}. The best window runs {_span(*found.window)}, and is {shape}. The toll is {euros([found.toll])}, "
        f"and {paying:.0f}% pay. It saves {round(100 * found.captured) + 0}% of what the fine toll "
        f"saves; without limits, {100 * town.best.captured:.0f}%."
    )


def limits() -> Explorer:
    presets: Presets = {
        "Our council": BRIDGE | {"max_window": 30, "max_toll": 5},
        "No limit binds": {"max_window": 60, "max_toll": 8},
        "A timid council": {"max_window": 15, "max_toll": 2},
        "Xu (2015), Table 3": _XU | {"max_window": 45, "max_toll": 4.3},
        "Table 4": _XU | {"max_window": 51, "max_toll": 4},
        "Table 6": _XU | {"max_window": 45, "max_toll": 4.6},
    }
    controls = [
        Slider("max_window", "Longest window (min)", 5, 120, 1),
        Slider("max_toll", "Highest toll (€)", 0, 15, 0.05),
    ]
    for late in (0.5, 2):  # Derives all that the controls can ask for, so that no move of theirs has to.
        _limits(max_window=5, max_toll=1, **BRIDGE | {"late": late})
    states = [
        State(
            "Our council allows {max_window:g} minutes and €{max_toll:.2f}. The best scheme is the corner of the "
            "box, below the critical toll."
        ),
        State(
            "The limit on the toll is raised to €{max_toll:.2f}. See where the best scheme lies in the box.",
            {"max_toll": 8},
        ),
        State(
            "The council allows {max_window:g} minutes, but only €{max_toll:.2f}. Compare the two curves of the "
            "social cost at their lowest.",
            {"max_window": 60, "max_toll": 4},
        ),
    ]
    return Explorer(_limits, [*controls, *_CITY], presets, states=states)
