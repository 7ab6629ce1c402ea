"""Checks groups against the assumptions that the models share, and puts them in their order of travel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import SupportsFloat

from derivations.group import Group, as_fraction, is_exact

_FLOAT_TOLERANCE = 1e-12
"""Floats that agree this closely count as equal: 0.1 * 3 is meant as 0.3. Exact numbers are compared exactly."""


@dataclass(frozen=True)
class Commuters:
    position: int
    size: Fraction
    alpha: Fraction
    beta: Fraction
    gamma: Fraction
    desired: Fraction


class Population:
    """Groups that meet the model's assumptions, as fractions."""

    def __init__(self, groups: Sequence[Group], *other_inputs: SupportsFloat, any_number: bool = False) -> None:
        if not isinstance(groups, Sequence) or not all(isinstance(group, Group) for group in groups):
            raise ValueError(
                "groups must be a list of Group objects, such as [Group(size=60, alpha=6, beta=2, gamma=8)]."
            )
        if not groups or (len(groups) > 2 and not any_number):
            allowed = "one or more" if any_number else "one or two"
            raise ValueError(f"This model is solved for {allowed} groups, but there are {len(groups)}.")
        inputs = [(group.size, group.alpha, group.beta, group.gamma, group.desired) for group in groups]
        self.exact = all(is_exact(value) for values in (*inputs, other_inputs) for value in values)
        self.groups = [Commuters(i, *(as_fraction(v, "A value") for v in values)) for i, values in enumerate(inputs)]
        for group, given in zip(self.groups, groups, strict=True):
            if group.beta >= group.alpha:
                owner = given.name or (f"group {group.position + 1}" if len(groups) > 1 else "the commuters")
                raise ValueError(
                    f"The model assumes alpha > beta, but for {owner} α = {float(group.alpha):g} and "
                    f"β = {float(group.beta):g}. Someone who minds being early as much as queueing would just as soon "
                    "sit in the queue, and no steady departure rate can balance that. Lower β or raise α."
                )
        for other in self.groups[1:]:
            self._check_alike(self.groups[0], other)

    def _check_alike(self, first: Commuters, last: Commuters) -> None:
        if not self.same(first.desired, last.desired):
            raise ValueError(
                "The model assumes one desired arrival time, but the groups wish to arrive at "
                f"{float(first.desired):g} "
                f"and {float(last.desired):g}."
            )
        if not self.same(first.gamma / first.beta, last.gamma / last.beta):
            raise ValueError(
                f"The model assumes that gamma/beta (γ/β) is common to all groups, but it is "
                f"{float(first.gamma / first.beta):.12g} and {float(last.gamma / last.beta):.12g}. If a value was "
                "rounded, give it as a fractions.Fraction."
            )

    def same(self, one: Fraction, other: Fraction) -> bool:
        return one == other or (not self.exact and math.isclose(one, other, rel_tol=_FLOAT_TOLERANCE))

    def from_the_edges(self, policy: str) -> tuple[list[Commuters], bool]:
        """The groups from the edges of the rush hour to its middle, and whether the policy leaves them tied."""
        first, last = self.groups[0], self.groups[-1]
        relative, absolute = (first.beta / first.alpha, last.beta / last.alpha), (first.beta, last.beta)
        # A tie without a toll is broken as in the case of reversal, where TE2 raises the optimal toll's revenue.
        keys = (absolute, relative) if policy == "optimal" else (relative, absolute[::-1])
        swap = next((one > other for one, other in keys if not self.same(one, other)), False)
        return self.groups[:: -1 if swap else 1], len(self.groups) == 2 and self.same(*keys[0])
