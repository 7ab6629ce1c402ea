"""The derived formulas along whole ranges of a parameter, in floats. SymPy runs once for each order of slopes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import sympy
from mpmath import fp

from derivations import Group, value_pricing
from derivations.bottleneck.notation import N, alpha, beta, gamma, s
from derivations.value_pricing import notation as symbols
from derivations.value_pricing import pareto
from derivations.value_pricing.identical import lanes as lanes_of_the_road
from derivations.value_pricing.identical import price, social_cost
from derivations.value_pricing.worked import one_group

_IDENTICAL = {"throughput": symbols.throughput, "price": price, "social_cost": social_cost}
_CITY = symbols.time_ratio, symbols.early_ratio, symbols.rich_share, symbols.drop


def _function(formula: sympy.Expr, *arguments: sympy.Symbol) -> Callable[..., float]:
    """A view asks for hundreds of values, and generated code is several times quicker than `compiled`."""
    return sympy.lambdify(arguments, formula, "math", docstring_limit=0)


@cache
def _result(quantity: str) -> Callable[..., float]:
    return _function(
        one_group.costs()[_IDENTICAL[quantity]], N, alpha, beta, gamma, s, symbols.drop, symbols.tolled_share
    )


def identical(quantity: str, group: Group, capacity: float, drop: float, tolled_shares: Iterable[float]) -> list[float]:
    """A result for identical drivers without a fixed travel time, at each share."""
    road = [*map(float, (group.size, group.alpha, group.beta, group.gamma, capacity, drop))]
    return [_result(quantity)(*road, float(share)) for share in tolled_shares]


def elastic_groups(groups: list[Group], capacity: float, response: list[float]) -> list[Group]:
    """The groups on a tolled road without a drop, if they are `groups` on the untolled one and demand is linear.

    `response` is the trips that each gives up for a euro. On one route the prices are linear in the groups' sizes, so
    one linear system clears the market.
    """

    def resized(sizes: Sequence[float]) -> list[Group]:
        return [replace(group, size=float(size)) for group, size in zip(groups, sizes, strict=True)]

    def forgone(sizes: Sequence[float], tolled_share: int) -> list[float]:
        prices = value_pricing.solve(resized(sizes), capacity, 0, tolled_share).prices
        return [trips * float(price) for trips, price in zip(response, prices, strict=True)]

    sizes, kinds = [float(group.size) for group in groups], range(len(groups))
    untolled, tolled = forgone(sizes, 0), forgone(sizes, 1)
    with_one_more = [forgone([sizes[i] + (i == j) for i in kinds], 1) for j in kinds]
    crowding = [[(i == j) + with_one_more[j][i] - tolled[i] for j in kinds] for i in kinds]
    return resized([*fp.lu_solve(crowding, [sizes[i] + untolled[i] for i in kinds])])


@cache
def _in_ratios(order: str) -> dict[str, Callable[..., float]]:
    """The formulas for one order of the slopes. A lesson that stays with one order derives no other."""
    found = {"cars": lanes_of_the_road()[symbols.traffic_share], "turn": pareto.turning(order)}
    found["lanes"] = pareto.lanes_for_traffic()[symbols.tolled_share]
    for lanes in ("few", "many"):
        found |= {f"{lanes} {k.index}": pareto.relative_price(order, lanes, k) for k in symbols.TYPES}
    if order in pareto.AT_RISK:
        borders, crossings = pareto.borders(order), pareto.crossings(order)
        found["whole"], found["few"] = borders[pareto.share_whole], borders[pareto.share_few]
        found["safe"] = borders[pareto.ratio_every]
        found["last"], found["first"] = crossings[pareto.last_gain], crossings[pareto.first_gain]
    if order == "poor_peak":
        found["every"] = pareto.borders(order)[pareto.share_every]
    return {
        name: _function(formula, *_CITY, symbols.tolled_share, symbols.traffic_share) for name, formula in found.items()
    }


@dataclass(frozen=True)
class City:
    """Two types, in the four numbers that decide who gains."""

    time_ratio: float
    early_ratio: float
    rich_share: float
    drop: float

    def __post_init__(self) -> None:
        if not (self.early_ratio > 0 and all(0 < x < 1 for x in (self.time_ratio, self.rich_share, self.drop))):
            raise ValueError(f"α₂/α₁, the share of the rich and the drop must lie between 0 and 1, but this is {self}.")

    @property
    def _at_risk(self) -> str:
        return "poor_peak" if self.early_ratio > 1 else "swapped"

    @property
    def order(self) -> str:
        return "rich_peak" if self.early_ratio <= self.time_ratio else self._at_risk

    def _value(self, name: str, order: str = "", ratio: float = 0, lanes: float = 0, cars: float = 0) -> float:
        """`ratio` takes the place of the city's α₂/α₁. `lanes` and `cars` are the tolled shares of each."""
        formula = _in_ratios(order or self.order)[name]
        return float(formula(ratio or self.time_ratio, self.early_ratio, self.rich_share, self.drop, lanes, cars))

    @cached_property
    def _turn(self) -> float:
        return self._value("turn")

    def relative_prices(self, tolled_share: float) -> list[float]:
        """The rich's and the poor's price over that on the free road."""
        cars = self._value("cars", lanes=tolled_share)
        lanes = "few" if cars < self._turn else "many"
        return [self._value(f"{lanes} {k}", cars=cars) for k in (1, 2)]

    def _lanes(self, cars: float) -> float:
        return self._value("lanes", cars=min(1.0, max(0.0, cars)))

    @property
    def turning_share(self) -> float:
        """The tolled share at which the case changes, or the nearer end if it does not."""
        return self._lanes(self._turn)

    @cached_property
    def safe_ratio(self) -> float:
        """The α₂/α₁ from which no tolled share harms the poor, however many the rich are."""
        return self._value("safe", self._at_risk)

    @property
    def harmful(self) -> tuple[float, float] | None:
        """The range of tolled shares that harm the poor."""
        if self.time_ratio >= self.safe_ratio:
            return None
        low = self._lanes(self._value("last")) if self.turning_share else 0.0
        high = self._lanes(self._value("first"))
        return (low, high) if high - low > 1e-9 else None

    def borders(self, time_ratio: float) -> tuple[float, float, float]:
        """Shares of rich drivers: up to which every share helps the poor, up to which the whole road does, and from
        which a few lanes do."""
        if time_ratio >= self.safe_ratio:
            return 1.0, 1.0, 0.0
        order = self._at_risk
        every = self._value("every", order, time_ratio) if order == "poor_peak" else 0.0
        whole, few = (self._value(name, order, time_ratio) for name in ("whole", "few"))
        return every, min(whole, 1.0), max(few, 0.0)
