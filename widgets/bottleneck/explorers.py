"""The explorers of the lessons on the bottleneck. Each call makes a new one."""

from dataclasses import asdict, replace

from derivations import Group, bottleneck
from derivations.bottleneck.welfare import TOLLS
from widgets.explorer import Choice, Explorer, Presets, Slider, State
from widgets.figures import equity
from widgets.figures import rush_hour as panels
from widgets.figures.chart import Chart
from widgets.figures.rush_hour import POLICIES
from widgets.figures.timeline import partly_tolled, timeline
from widgets.quantities import clock, euros

_CAPACITY = Slider("capacity", "s, cars an hour", 5, 12_000, 100)
_SIZE = Slider("size", "N, commuters", 50, 20_000, 250)
_ETA = Slider("eta", "η = γ/β", 1, 10, 0.25)
_ONE = [
    Slider("alpha", "α, queueing (€/h)", 2, 40, 0.5),
    Slider("beta", "β, early (€/h)", 0.5, 20, 0.25),
    Slider("gamma", "γ, late (€/h)", 1, 80, 1),
    _SIZE,
    _CAPACITY,
]
_TWO = [
    slider
    for k, mark in ((1, "₁"), (2, "₂"))
    for slider in (
        Slider(f"alpha_{k}", f"α{mark}, queueing (€/h)", 4, 60, 0.5),
        Slider(f"beta_{k}", f"β{mark}, early (€/h)", 1, 20, 0.25),
        Slider(f"size_{k}", f"N{mark}, commuters", 25, 12_000, 250),
    )
] + [_ETA, _CAPACITY]
NINE = 9
"""The hour at which everyone wants to arrive."""
BRIDGE = {"alpha": 12, "beta": 6, "gamma": 24, "size": 6000, "capacity": 4000}
_TABLE_4 = {"alpha": 6, "beta": 2, "gamma": 8, "size": 60, "capacity": 6}
CITY = {"alpha_1": 24, "beta_1": 8, "size_1": 3000, "alpha_2": 12, "beta_2": 6, "size_2": 3000, "eta": 4}
"""The lawyers and the cleaners who share the bridge. Their preferences are those of Helsel (2017)."""
CITY["capacity"] = BRIDGE["capacity"]
_TABLE_7 = {"size_1": 30, "size_2": 30, "capacity": 6}


def _within_a_day(size: float, capacity: float) -> None:
    if size > 24 * capacity:
        raise ValueError("These commuters would need more than a day to pass. Lower N or raise s.")


def _commuters(values: dict[str, float], capacity: float) -> Group:
    _within_a_day(values["size"], capacity)
    return Group(values["size"], values["alpha"], values["beta"], values["gamma"], desired=NINE)


def _rush_hour(capacity: float, **commuters: float) -> tuple[Chart, str]:
    groups = [_commuters(commuters, capacity)]
    found = bottleneck.solve(groups, capacity)
    rush = replace(timeline(groups, capacity, found), clock=True)
    chart = Chart(
        "Departures and arrivals, the queue, and the cost of a trip.",
        [panels.cumulative(rush), panels.queue(rush), panels.cost_split(rush, tolled=False)],
    )
    return chart, (
        f"The rush hour runs from {clock(found.start)} to {clock(found.end)}. A trip costs {euros(found.prices)}. The "
        f"longest wait is {60 * max(rush.waits):.1f} minutes, and the queue costs {euros(found.queue_costs)} in all."
    )


def rush_hour() -> Explorer:
    presets: Presets = {
        "Our bridge": BRIDGE,
        "Lateness is no worse than earliness": {"gamma": 6},
        "A bridge twice as wide": {"capacity": 8000},
        "Helsel (2017), Table 4": _TABLE_4,
    }
    states = [
        State(
            "Our bridge, with α = €{alpha:g}, β = €{beta:g} and γ = €{gamma:g} an hour. The queue fills the "
            "hollow in the schedule cost."
        ),
        State(
            "Queueing is dearer, at α = €{alpha:g} an hour. Compare the height of the queue, and then its cost.",
            {"alpha": 24},
        ),
        State(
            "Lateness is no worse than earliness, at γ = €{gamma:g} an hour. See where the rush hour lies.",
            {"gamma": 6},
        ),
    ]
    return Explorer(_rush_hour, _ONE, presets, states=states)


def _optimal_toll(capacity: float, share: float, **commuters: float) -> tuple[Chart, str]:
    group = _commuters(commuters, capacity)
    rush, queue_cost, revenue = partly_tolled(group, capacity, share)
    rush, untolled = replace(rush, clock=True), capacity * max(partly_tolled(group, capacity, 0)[0].waits)
    shown = [
        panels.cumulative(rush),
        replace(panels.queue(rush), ceiling=untolled),
        panels.cost_split(rush, tolled=True),
    ]
    return Chart("The queue shrinks as a larger share of the optimal toll is charged.", shown), (
        f"A trip costs {euros(rush.prices)}, and the highest toll is {euros([max(rush.tolls[0])])}. The queue costs "
        f"{euros([queue_cost])} in all, and the toll raises {euros([revenue])}."
    )


def optimal_toll() -> Explorer:
    presets: Presets = {
        "Half the toll": BRIDGE | {"share": 0.5},
        "The whole toll": {"share": 1},
        "Helsel (2017), Table 5": _TABLE_4 | {"share": 0},
        "Helsel (2017), Table 6": _TABLE_4 | {"share": 1},
    }
    states = [
        State("Our bridge with the share θ = {share:g} of the optimal toll. The toll and the queue share the hollow."),
        State(
            "The whole toll, θ = {share:g}. See what is left of the gap between departures and arrivals.", {"share": 1}
        ),
        State(
            "The whole toll on a wider bridge, of {capacity:,g} cars an hour. Compare the height of the toll.",
            {"share": 1, "capacity": 8000},
        ),
    ]
    return Explorer(_optimal_toll, [Slider("share", "θ, share of the toll", 0, 1, 0.05), *_ONE], presets, states=states)


def _groups(values: dict[str, float], capacity: float) -> list[Group]:
    _within_a_day(values["size_1"] + values["size_2"], capacity)
    own = [(values[f"size_{k}"], values[f"alpha_{k}"], values[f"beta_{k}"]) for k in (1, 2)]
    return [Group(size, alpha, beta, values["eta"] * beta, desired=NINE) for size, alpha, beta in own]


def _caption(groups: list[Group], capacity: float, found: bottleneck.Equilibrium) -> str:
    early, late = found.stretches[1:3]
    order = f"Group {early.group + 1} takes the middle, {clock(early.first_arrival)} to {clock(late.last_arrival)}. "
    order *= "stretches" not in found.undetermined
    caption = f"{order}A trip costs the groups {euros(found.prices)}"
    if found.policy != "no-toll":
        caption += f", against {euros(bottleneck.solve(groups, capacity).prices)} without a toll"
        caption += f". The revenue is {euros([found.revenue])}"
    return " ".join([f"{caption}.", *found.notes])


def _two_groups(policy: str, capacity: float, **values: float) -> tuple[Chart, str]:
    groups = _groups(values, capacity)
    found = bottleneck.solve(groups, capacity, policy)
    rush, untolled = replace(timeline(groups, capacity, found), clock=True), policy == "no-toll"
    shown = [
        panels.cumulative(rush),
        panels.isocost(rush, untolled, "Wait (min)" if untolled else "Toll (€)"),
        panels.profile(rush, "All costs"),
    ]
    return Chart("Who travels when, the isocost curves, and each group's costs.", shown), _caption(
        groups, capacity, found
    )


def two_groups() -> Explorer:
    presets: Presets = {
        "Our bridge": CITY | {"policy": "no-toll"},
        "The toll reverses the order": {"policy": "optimal"},
        "The toll keeps the order": {"policy": "optimal", "alpha_2": 18, "beta_2": 9},
        "A tie": {"beta_2": 4},
        "Helsel (2017), Table 7": _TABLE_7,
    }
    policy = Choice("policy", "Policy", {name: POLICIES[name] for name in ("no-toll", "optimal")})
    states = [
        State(
            "No toll, and the cleaners' β₂ is lowered to €{beta_2:g} an hour. Compare the two isocost curves.",
            {"beta_2": 4},
        ),
        State(
            "Our own groups under the optimal toll. The lawyers' curve is the steeper one in euros.",
            {"policy": "optimal"},
        ),
        State(
            "The optimal toll with richer lawyers, whose α₁ is €{alpha_1:g} an hour. Compare the prices with the "
            "toll, and those without.",
            {"policy": "optimal", "alpha_1": 48},
        ),
    ]
    return Explorer(_two_groups, [*_TWO, policy], presets, states=states)


def _time_equitable(policy: str, capacity: float, escalator: float, **values: float) -> tuple[Chart, str]:
    groups = _groups(values, capacity)
    found = bottleneck.solve(groups, capacity, policy, escalator=escalator)
    rush = replace(timeline(groups, capacity, found), clock=True)
    shown = [panels.profile(rush, part) for part in ("Schedule cost", "Toll", "All costs")]
    return Chart("Each group's schedule cost, toll and total by arrival time.", shown), _caption(
        groups, capacity, found
    )


def time_equitable() -> Explorer:
    presets: Presets = {
        "Our bridge under TE2": CITY | {"policy": "te2", "escalator": 1.25},
        "The same under TE1": {"policy": "te1"},
        "The same under the optimal toll": {"policy": "optimal"},
        "Helsel, Pandey and Boyles (2020), §5.1": _TABLE_7,
    }
    controls: list[Slider | Choice] = [
        Choice("policy", "Policy", {name: POLICIES[name] for name in TOLLS}),
        Slider("escalator", "TE2's escalator", 0.8, 2.5, 0.05),
    ]
    states = [
        State(
            "Our bridge under TE2, with an escalator of {escalator:g}. The lawyers' total has a peak over the middle."
        ),
        State(
            "The escalator is raised to {escalator:g}. Compare the thin peak, and then the thick lines.",
            {"escalator": 2},
        ),
        State(
            "The escalator is lowered to {escalator:g}. See what is left to keep the lawyers out of the middle.",
            {"escalator": 1},
        ),
    ]
    return Explorer(_time_equitable, [*_TWO, *controls], presets, states=states)


def _trade_off(variable: str, **values: float) -> tuple[Chart, str]:
    city = equity.City(**values)
    _within_a_day(city.size, city.capacity)
    point = equity.trade_off(city)
    caption = " ".join(
        f"{name}: social benefit €{point[name].y[0]:,.0f}, equity gap {point[name].x[0]:.2f}."
        for name in map(POLICIES.__getitem__, TOLLS)
    )
    caption += f" Group 2's benefit ratio under the optimal toll is {round(city.measures('optimal')[1], 2) + 0:.2f}."
    return Chart(
        "The equity gap and the social benefit of three tolls.", [point, *equity.sweep(city, variable, floor=0)]
    ), caption


def trade_off() -> Explorer:
    presets: Presets = {
        "Our bridge": asdict(equity.City()) | {"variable": "share"},
        "Group 2 is a small minority": {"share": 0.2},
        "Large b, small ρ": {"beta_ratio": 3, "flexibility_ratio": 1.05},
        "Helsel, Pandey and Boyles (2020), §5.1": {"size": 60, "capacity": 6},
    }
    controls: list[Slider | Choice] = [
        Slider("share", "f₂, group 2's share", 0.15, 0.95, 0.01),
        Slider("beta_ratio", "b = β₁/β₂", 1, 3, 1 / 30),
        Slider("flexibility_ratio", "ρ = (α₁/β₁)/(α₂/β₂)", 1, 3, 0.05),
        _ETA,
        _SIZE,
        _CAPACITY,
        Choice("variable", "Plot against", {name: label for name, (label, _, _) in equity.VARIABLES.items()}),
    ]
    states = [
        State(
            "Our bridge, with b = {beta_ratio:.2f} and ρ = {flexibility_ratio:g}. More benefit comes with a wider"
            " gap. Follow the lower edge of the optimal toll's band."
        ),
        State(
            "The cleaners' lead in time shrinks to ρ = {flexibility_ratio:g}. See where TE2 goes.",
            {"flexibility_ratio": 1.05},
        ),
        State(
            "With ρ = {flexibility_ratio:g}, the lawyers' lead in money grows to b = {beta_ratio:g}. Follow the "
            "height of the optimal toll's band.",
            {"beta_ratio": 3, "flexibility_ratio": 1.05},
        ),
    ]
    return Explorer(_trade_off, controls, presets, states=states)
