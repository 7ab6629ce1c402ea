"""The explorers of the lessons on value pricing. Each call makes a new one."""

from derivations import Group, value_pricing
from widgets.explorer import Explorer, Presets, Slider, State
from widgets.figures.chart import Chart
from widgets.quantities import euros
from widgets.value_pricing import figures
from widgets.value_pricing.curves import City

_SHARE = Slider("share", "λ, tolled lanes", 0, 1, 0.01)
_DROP = Slider("drop", "θ, the drop", 0, 0.5, 0.01)
NINE, EARLY, ETA = 9, 6, 4
"""The desired time, the β of identical drivers, and everyone's γ/β."""
BRIDGE = {"share": 0.5, "drop": 0.1, "alpha": 12, "size": 6000, "capacity": 4000}
DRIVERS, MOTORWAY, VALUES_OF_TIME = 12_000, 8000, (24, 12)
"""The city of the rich and the poor: its drivers, the capacity of its road, and each type's α."""
CITY = {"share": 0.25, "drop": 0.1, "time_ratio": 0.5, "early_ratio": 0.75, "rich_share": 0.5}


def _tolled_lanes(share: float, drop: float, alpha: float, size: float, capacity: float) -> tuple[Chart, str]:
    group = Group(size, alpha, EARLY, ETA * EARLY, desired=NINE)
    found, untolled = (value_pricing.solve([group], capacity, drop, each) for each in (share, 0))
    panels = [
        figures.arrivals(group, found, untolled, clock=True),
        figures.waits(group, found, untolled, clock=True),
        figures.by_share(group, capacity, drop, share),
    ]
    return Chart("Arrivals on both routes, the wait on the free lanes, and what a trip costs.", panels), (
        f"{share:.0%} of the lanes carry {found.tolled[0] / size:.1%} of the cars. The rush hour lasts "
        f"{60 * (found.end - found.start):.1f} minutes, against {60 * (untolled.end - untolled.start):.1f} with no "
        f"toll. A trip costs {euros(found.prices)}, against {euros(untolled.prices)}, and the toll raises "
        f"€{found.revenue:,.0f}."
    )


def tolled_lanes() -> Explorer:
    controls = [
        _SHARE,
        _DROP,
        Slider("alpha", "α, queueing (€/h)", 7, 40, 0.5),
        Slider("size", "N, drivers", 1000, 20_000, 250),
        Slider("capacity", "s, cars an hour", 2000, 12_000, 100),
    ]
    presets: Presets = {
        "Our bridge": BRIDGE,
        "No drop": {"drop": 0},
        "The M4, in Hall (2011)": {"capacity": 3690, "drop": 0.106},
        "A queue that blocks an exit": {"drop": 0.25},
    }
    states = [
        State(
            "Our bridge, with λ = {share:g} and a drop of {drop:.0%}. The wait lies below the dashed line of the "
            "untolled road."
        ),
        State(
            "Nearly all lanes are tolled, λ = {share:g}. Compare the wait on what is left of the free ones.",
            {"share": 0.99},
        ),
        State(
            "λ = {share:g} again, with no capacity drop. Compare the wait with the dashed line.",
            {"drop": 0},
        ),
    ]
    return Explorer(_tolled_lanes, controls, presets, states=states)


def _two_routes(share: float, drop: float, rich_beta: float, poor_beta: float, rich_size: float) -> tuple[Chart, str]:
    sizes = rich_size, DRIVERS - rich_size
    groups = [
        Group(size, alpha, beta, ETA * beta, desired=NINE)
        for size, alpha, beta in zip(sizes, VALUES_OF_TIME, (rich_beta, poor_beta), strict=True)
    ]
    found, untolled = (value_pricing.solve(groups, MOTORWAY, drop, each) for each in (share, 0))
    return figures.both_routes(groups, found, clock=True), (
        f"{found.tolled[0]:,.0f} of the {sizes[0]:,.0f} rich and {found.tolled[1]:,.0f} of the {sizes[1]:,.0f} poor "
        f"pay. Their trips cost {euros(found.prices)}, against {euros(untolled.prices)} with no toll."
    )


def two_routes() -> Explorer:
    controls = [
        _SHARE,
        _DROP,
        Slider("rich_beta", "β₁, rich (€/h)", 2, 20, 0.5),
        Slider("poor_beta", "β₂, poor (€/h)", 1, 11, 0.5),
        Slider("rich_size", "N₁, rich drivers", 1000, DRIVERS - 1000, 250),
    ]
    presets: Presets = {
        "Our city": {"share": 0.25, "drop": 0.1, "rich_beta": 8, "poor_beta": 6, "rich_size": DRIVERS // 2},
        "The poor keep both peaks": {"rich_beta": 4, "share": 0.5},
        "The rich hold both peaks": {"rich_beta": 18, "rich_size": DRIVERS // 4, "share": 0.5},
    }
    states = [
        State(
            "Our city with the tolled share raised to λ = {share:g}. Look for the rich at the edges of the free lanes.",
            {"share": 0.45},
        ),
        State(
            "The tolled share is raised further, to λ = {share:g}. Look for the poor on the tolled lanes.",
            {"share": 0.75},
        ),
    ]
    return Explorer(_two_routes, controls, presets, states=states)


def _who_gains(
    share: float, drop: float, time_ratio: float, early_ratio: float, rich_share: float
) -> tuple[Chart, str]:
    city = City(time_ratio, early_ratio, rich_share, drop)
    changes = (round(100 * (ratio - 1), 1) + 0 for ratio in city.relative_prices(share))
    rich, poor = (f"{change:+.1f}%".replace("-", "−") for change in changes)
    if city.harmful is None:
        verdict = "Every tolled share is a Pareto improvement."
    elif city.harmful == (0, 1):
        verdict = "Every tolled share harms the poor."
    else:
        verdict = "Shares between {:.2f} and {:.2f} harm the poor. The others are Pareto improvements.".format(
            *city.harmful
        )
    chart = Chart(
        "Each type's price against the tolled share, and the city on the map of Pareto improvements.",
        [figures.gains(city, share), figures.regions(city)],
    )
    return chart, f"At λ = {share:.2f} the rich's price changes by {rich} and the poor's by {poor}. {verdict}"


def who_gains() -> Explorer:
    controls = [
        _SHARE,
        Slider("drop", "θ, the drop", 0.01, 0.5, 0.01),
        Slider("time_ratio", "r = α₂/α₁", 0.1, 0.99, 0.01),
        Slider("early_ratio", "k = β₂/β₁", 0.25, 2, 0.05),
        Slider("rich_share", "f₁, share of rich", 0.02, 0.98, 0.02),
    ]
    presets: Presets = {
        "Our city": CITY,
        "Few rich drivers": {"rich_share": 0.2},
        "Few poor drivers": {"rich_share": 0.9},
        "Little inequality": {"time_ratio": 0.7},
    }
    states = [
        State("The rich are few, f₁ = {rich_share:g}. See where the poor's curve ends.", {"rich_share": 0.2}),
        State("The poor are few, f₁ = {rich_share:g}. See how their curve starts.", {"rich_share": 0.9}),
        State(
            "Our city with less inequality, r = {time_ratio:g}. The dot is now where every share helps.",
            {"time_ratio": 0.7},
        ),
    ]
    return Explorer(_who_gains, controls, presets, states=states)
