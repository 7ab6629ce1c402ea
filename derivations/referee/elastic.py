"""Identical commuters with linear demand: a search over the number of drivers, with a transport problem for each."""

from dataclasses import dataclass, replace
from functools import cache
from typing import SupportsFloat

from scipy.optimize import brentq, minimize_scalar

from derivations.group import Group, positive_fraction
from derivations.referee import transport


@dataclass(frozen=True)
class Outcome:
    drivers: float
    price: float
    highest_toll: float
    revenue: float
    welfare: float
    price_error: float
    """The allowance for the slots' width in a price."""


def equilibrium(
    commuters: Group, capacity: SupportsFloat, choke_price: SupportsFloat, policy: str = "no-toll", slots: int = 1000
) -> Outcome:
    """Under "uniform" and "optimal", a constant is added to the toll so that the number with most welfare drive."""
    if policy not in ("no-toll", "uniform", "optimal"):
        raise ValueError(f"The policy must be 'no-toll', 'uniform' or 'optimal', but it is {policy!r}.")
    most, everyone = float(positive_fraction(choke_price, "The choke price")), float(commuters.size)

    @cache
    def morning(drivers: float) -> transport.Outcome:
        timing = "optimal" if policy == "optimal" else "no-toll"
        return transport.equilibrium([replace(commuters, size=drivers)], capacity, timing, slots)

    def worth(drivers: float) -> float:
        return most * (1 - drivers / everyone)

    def spare(drivers: float) -> float:
        return worth(drivers) - float(morning(drivers).prices[0])

    def welfare(drivers: float) -> float:
        costs = morning(drivers).schedule_costs + morning(drivers).queue_costs
        return drivers * (most + worth(drivers)) / 2 - float(costs[0])

    ends = 1e-9 * everyone, everyone
    if policy == "no-toll":
        drivers, constant = brentq(spare, *ends), 0.0
    else:
        drivers = float(minimize_scalar(lambda count: -welfare(count), bounds=ends, method="bounded").x)
        constant = spare(drivers)
    found = morning(drivers)
    tolls = float(found.tolls.max()) + constant, found.revenue + constant * drivers
    return Outcome(drivers, worth(drivers), *tolls, welfare(drivers), found.price_error)
