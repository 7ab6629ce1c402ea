"""Holds a derivation's formulas against the referee, who is told only the costs."""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from derivations.bottleneck.notation import N, alpha, s, t, t_star
from derivations.engine.derivation import Derivation
from derivations.own import guards
from derivations.own.guards import ModelError, plainly
from derivations.own.numbers import Numbers, Values
from derivations.referee.own_cost import OwnOutcome, equilibrium

LABELS = {
    "price": "Price of a trip",
    "start": "First arrival",
    "end": "Last arrival",
    "wait": "Longest wait",
    "schedule_cost": "All schedule costs",
    "queue_cost": "All queueing costs",
    "revenue": "Toll revenue",
}
_NEARBY = 4
"""A wrong formula can be right at one example, so this many others are tried, each number halved or doubled at most."""


@dataclass(frozen=True)
class Row:
    hers: float | None
    low: float
    high: float
    """The referee's value, or its range where the equilibrium is not unique."""
    error: float

    @property
    def agrees(self) -> bool:
        return self.hers is None or self.low - self.error <= self.hers <= self.high + self.error

    def cells(self) -> tuple[str, str]:
        """Hers and the referee's."""
        ends = [self.low] if self.high - self.low <= self.error else [self.low, self.high]
        return "" if self.hers is None else _written(self.hers), " to ".join(map(_written, ends))


def _written(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0:.4g}"


@dataclass(frozen=True, repr=False)
class Confirmation:
    rows: Mapping[str, Row]
    tried: int
    """At how many sets of numbers the formulas were confirmed."""

    def __getitem__(self, claim: str) -> float:
        """The referee's value at her numbers, or the least of them."""
        if claim not in self.rows:
            raise ModelError(f"The referee has not reported {claim!r}. It has: {', '.join(self.rows)}.")
        return self.rows[claim].low

    @property
    def verdict(self) -> str:
        if not self.tried:
            return "No formula was given, so these are the referee's numbers alone."
        others = f" and at {self.tried - 1} other set{'s' * (self.tried > 2)}" * (self.tried > 1)
        return f"The referee agrees, to within its slots of time, at these numbers{others}."

    def _repr_markdown_(self) -> str:
        rows = [f"| {LABELS[claim]} | {' | '.join(row.cells())} |" for claim, row in self.rows.items()]
        return "\n".join(["| | Your formula | The referee |", "|:--|--:|--:|", *rows, "", self.verdict])

    def __repr__(self) -> str:
        rows = [f"{LABELS[claim]:20}{row.cells()[0]:>10}  {row.cells()[1]:>10}" for claim, row in self.rows.items()]
        return "\n".join([f"{'Your formula':>30} {'The referee':>11}", *rows, self.verdict])


def _rows(found: OwnOutcome, values: Values, formulas: Mapping[str, Callable[..., float]]) -> dict[str, Row]:
    def total(each: Sequence[float]) -> tuple[float, float, float]:
        value = math.fsum(count * own for count, own in zip(found.counts, each, strict=True))
        edges = values[s.name] * found.time_error * (max(each) - min(each))
        return value, value, edges + values[N.name] * found.price_error

    value_of_time, longest = values[alpha.name], max(found.waits)
    theirs = {
        "price": (found.price, found.price, found.price_error),
        "start": (*found.starts, found.time_error),
        "end": (*found.ends, found.time_error),
        "wait": (longest, longest, found.price_error / value_of_time),
        "schedule_cost": total(found.schedule),
        "queue_cost": total([value_of_time * wait for wait in found.waits]),
        "revenue": total(found.tolls),
    }
    hers = {claim: formula(values) for claim, formula in formulas.items() if claim != "wait"}
    if "wait" in formulas:
        # A slot at either end may lie partly outside the rush hour.
        times, waits = found.times[2:-2], found.waits[2:-2]
        own = [formulas["wait"](values, time) for time in times]
        worst = max(range(len(own)), key=lambda k: abs(waits[k] - own[k]))
        if not Row(own[worst], waits[worst], waits[worst], theirs["wait"][2]).agrees:
            raise _rejected(
                f"wait for an arrival at t = {times[worst]:.4g}", own[worst], _written(waits[worst]), values
            )
        hers["wait"] = longest + max(own) - max(waits)
    if not found.split_is_unique and (open_ := hers.keys() & {"schedule_cost", "revenue"}):
        raise ModelError(f"Here `{min(open_)}` differs between equilibria, since many times cost alike. Leave it out.")
    rows = {claim: Row(hers.get(claim), *theirs[claim]) for claim in LABELS if claim in hers or not formulas}
    for claim, row in rows.items():
        if not row.agrees:
            raise _rejected(LABELS[claim].lower().removeprefix("all "), hers[claim], row.cells()[1], values)
    length = values[N.name] / values[s.name]
    if {"start", "end"} <= hers.keys() and hers["end"] - hers["start"] < length - 2 * found.time_error:
        raise _rejected("length of the rush hour", hers["end"] - hers["start"], f"at least {length:.4g}", values)
    return rows


def _rejected(what: str, hers: float, theirs: str, values: Values) -> ModelError:
    return ModelError(
        f"The referee rejects your {what}: you have {_written(hers)}, and it finds {theirs}, at {guards.at(values)}. "
        "Check that your conditions use the same cost, and that your assumptions rule out the other cases."
    )


def _nearby(example: Numbers) -> Iterator[Values]:
    chance = random.Random(0)
    for _ in range(200):
        values = {name: float(f"{x * 2 ** (2 * chance.random() - 1):.3g}") for name, x in example.values.items()}
        if not example.broken(values):
            yield values


@plainly
def referee(d: Derivation, numbers: Mapping[Any, Any], cost: Any, toll: Any = 0, **claims: Any) -> Confirmation:
    """Finds the equilibrium under this schedule cost and toll, both formulas in t, and checks the claims against it.

    A claim is a formula for `price`, `start`, `end`, `wait` (in t), `schedule_cost`, `queue_cost` or `revenue`.
    """
    if unknown := claims.keys() - LABELS.keys():
        raise ModelError(f"The referee knows no `{min(unknown)}`. It checks: {', '.join(LABELS)}.")
    example = Numbers(d, numbers)
    if missing := [free for free in (N, s, alpha) if free.name not in example.values]:
        raise ModelError(f"The referee needs N, s and α under those names. Add {guards.shown(*missing)} to `numbers`.")
    schedule, charge = example.compiled(cost, t), example.compiled(toll, t)
    if not d.expand(cost).has(t):
        raise ModelError("The schedule cost must be a formula in t, the time of arrival.")
    formulas = {claim: example.compiled(formula, t if claim == "wait" else None) for claim, formula in claims.items()}

    def judged(values: Values) -> dict[str, Row]:
        size, value_of_time, capacity = (values[free.name] for free in (N, alpha, s))
        near = values.get(t_star.name, 0)
        found = equilibrium(partial(schedule, values), size, value_of_time, capacity, partial(charge, values), near)
        return _rows(found, values, formulas)

    rows, others = judged(example.values), [*islice(_nearby(example), _NEARBY * bool(claims))]
    for values in others:
        try:
            judged(values)
        except ModelError:
            raise
        except ValueError as error:
            raise ModelError(f"Your assumptions allow {guards.at(values)}, so one is missing. {error}") from None
    return Confirmation(rows, bool(claims) + len(others))
