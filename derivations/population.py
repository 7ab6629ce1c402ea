"""Checks groups against the assumptions that the models share, and puts them in their order of travel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, SupportsFloat

from derivations.group import Group, as_fraction, is_exact

_FLOAT_TOLERANCE = 1e-12
"""Floats that agree this closely count as equal: 0.1 * 3 is meant as 0.3. Exact numbers are compared exactly."""
_INSTANT = 1e-9


@dataclass(frozen=True)
class Commuters:
    position: int
    size: Fraction
    alpha: Fraction
    beta: Fraction
    gamma: Fraction
    desired: Fraction


def _fraction(value: SupportsFloat) -> Fraction:
    """`Group` has checked the value already, and thousands of groups should not wait for a second check."""
    if type(value) is Fraction:
        return value
    return Fraction(value) if type(value) is int else as_fraction(value, "A value")


class Ranking(NamedTuple):
    """The groups on one side of t*."""

    slopes: list[Any]
    """Each group's cost of a unit of time further from t*: in money under the optimal toll, else in its own time."""
    ranks: list[int]
    """Equal for groups that are tied."""
    order: list[int]
    """The groups' positions in the input, from the edge inwards."""


class Population:
    """Groups that meet the model's assumptions, as fractions. If `alike`, they share γ/β and the desired time."""

    def __init__(
        self, groups: Sequence[Group], *other_inputs: SupportsFloat, any_number: bool = False, alike: bool = True
    ) -> None:
        if not isinstance(groups, Sequence) or not all(isinstance(group, Group) for group in groups):
            raise ValueError(
                "groups must be a list of Group objects, such as [Group(size=60, alpha=6, beta=2, gamma=8)]."
            )
        if not groups or (len(groups) > 2 and not any_number):
            allowed = "one or more" if any_number else "one or two"
            raise ValueError(f"This model is solved for {allowed} groups, but there are {len(groups)}.")
        inputs = [(group.size, group.alpha, group.beta, group.gamma, group.desired) for group in groups]
        self.exact = all(is_exact(value) for values in (*inputs, other_inputs) for value in values)
        self.groups = [Commuters(i, *map(_fraction, values)) for i, values in enumerate(inputs)]
        for group, given in zip(self.groups, groups, strict=True):
            if group.beta >= group.alpha:
                owner = given.name or (f"group {group.position + 1}" if len(groups) > 1 else "the commuters")
                raise ValueError(
                    f"The model assumes alpha > beta, but for {owner} α = {float(group.alpha):g} and "
                    f"β = {float(group.beta):g}. Someone who minds being early as much as queueing would just as soon "
                    "sit in the queue, and no steady departure rate can balance that. Lower β or raise α."
                )
        self._columns: dict[str, list[Any]] = {}
        for other in self.groups[1:] * alike:
            self._check_alike(self.groups[0], other)

    def _check_alike(self, first: Commuters, last: Commuters) -> None:
        if not self._same_time(first.desired, last.desired):
            raise ValueError(
                "The model assumes one desired arrival time, but the groups wish to arrive at "
                f"{float(first.desired):.16g} "
                f"and {float(last.desired):.16g}."
            )
        if not self.same(first.gamma / first.beta, last.gamma / last.beta):
            raise ValueError(
                f"The model assumes that gamma/beta (γ/β) is common to all groups, but it is "
                f"{float(first.gamma / first.beta):.12g} and {float(last.gamma / last.beta):.12g}. If a value was "
                "rounded, give it as a fractions.Fraction."
            )

    def same(self, one: Any, other: Any) -> bool:
        return bool(one == other) or (not self.exact and math.isclose(one, other, rel_tol=_FLOAT_TOLERANCE))

    def _same_time(self, one: Any, other: Any) -> bool:
        """The zero of a clock is arbitrary, so a gap is not small just because both times are large."""
        return self.same(one, other) and abs(one - other) < _INSTANT

    def column(self, name: str) -> list[Any]:
        """An attribute of all groups, as fractions if all inputs are exact, else as floats."""
        if name not in self._columns:
            values = [getattr(group, name) for group in self.groups]
            self._columns[name] = values if self.exact else [*map(float, values)]
        return self._columns[name]

    def _quotients(self, above: str, below: str) -> list[Any]:
        return [one / other for one, other in zip(self.column(above), self.column(below), strict=True)]

    def ranks(self, values: Sequence[Any]) -> list[int]:
        """Each value's place among the distinct values, from 0 for the least."""
        # Floats decide nearly all comparisons of fractions, and far sooner.
        keys = [(float(value), value) for value in values] if self.exact else values
        ranks = [0] * len(values)
        for before, k in pairwise(sorted(range(len(values)), key=keys.__getitem__)):
            ranks[k] = ranks[before] + (not self.same(values[before], values[k]))
        return ranks

    def _common(self, values: Sequence[Any]) -> bool:
        return all(value == values[0] for value in values) if self.exact else self.same(min(values), max(values))

    @cached_property
    def one_ratio(self) -> bool:
        return self._common(self._quotients("gamma", "beta"))

    @cached_property
    def one_time(self) -> bool:
        times = self.column("desired")
        return self._common(times) if self.exact else self._same_time(min(times), max(times))

    def ranking(self, policy: str, cost: str = "beta") -> Ranking:
        """The order of travel before t*, or with the cost "gamma" after it."""
        absolute, relative, everyone = self.column(cost), self._quotients(cost, "alpha"), range(len(self.groups))
        in_money, in_time = self.ranks(absolute), self.ranks(relative)
        if policy == "optimal":
            return Ranking(absolute, in_money, sorted(everyone, key=lambda k: (in_money[k], in_time[k])))
        # A tie without a toll is broken as in the case of reversal, where TE2 raises the optimal toll's revenue.
        return Ranking(relative, in_time, sorted(everyone, key=lambda k: (in_time[k], -in_money[k])))

    def from_the_edges(self, policy: str) -> tuple[list[Commuters], bool]:
        """The groups from the edges of the rush hour to its middle, and whether the policy leaves any tied."""
        _, ranks, order = self.ranking(policy)
        return [self.groups[i] for i in order], max(ranks) < len(ranks) - 1
