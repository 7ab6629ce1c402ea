"""What can be proved about value pricing. Each theorem says for how many types it holds."""

from collections.abc import Callable

from derivations.engine.theorem import Theorem
from derivations.value_pricing.theorems import any_types, identical, one_route, prices, rich_and_poor, who_gains

THEOREMS: dict[str, Callable[[], Theorem]] = {
    build.__name__: build
    for build in (
        identical.nobody_gains,
        identical.best_toll,
        identical.small_group_gains,
        one_route.departures_keep_order,
        one_route.queue_throughout,
        one_route.no_gaps,
        one_route.envelope,
        one_route.sorting,
        one_route.average_slope,
        prices.censored_means,
        any_types.richer_pay_first,
        any_types.one_value_of_time_no_drop,
        any_types.one_value_of_time,
        any_types.large_drop,
        any_types.equal_flexibility,
        any_types.richer_and_less_flexible,
        any_types.little_inequality,
        any_types.rich_at_every_level,
        rich_and_poor.six_cases,
        rich_and_poor.one_equilibrium,
        who_gains.rich_never_lose,
        who_gains.some_share,
        who_gains.every_share,
        who_gains.worst_share,
    )
}
"""The theorems that a claims file may name."""

__all__ = ["THEOREMS", "any_types", "identical", "one_route", "prices", "rich_and_poor", "who_gains"]
