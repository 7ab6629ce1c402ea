"""The form of a claim, and its place in the text: whether it calculates, restates or rearranges."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from derivations.manuscript.cues import Cue
from derivations.manuscript.notation.chains import ZERO
from derivations.manuscript.notation.terms import Claim, Name, is_number, lone, names, uses
from derivations.manuscript.reasoning import contexts
from derivations.manuscript.reasoning.facts import Fact, Facts, Kind
from derivations.manuscript.reasoning.prospects import is_one_term

_UNFOLDINGS: tuple[list[Kind], ...] = ([], ["definition"], ["definition", "result"], ["definition", "result", "value"])


@dataclass(frozen=True)
class Setting:
    """How a claim stands in the text."""

    cue: Cue
    section: int
    is_link: bool = False
    """Whether it is one of several links of a chain."""
    is_inline: bool = False
    is_stationary: bool = False
    """Whether it sets a derivative, which the chain has worked out, equal to something."""
    must_follow: bool = False
    """Whether the author has said so in an overrule."""
    murky: Collection[Name] = ()
    """Names about which the text has just said something that was not read."""


class Form:
    def __init__(self, claim: Claim, setting: Setting, facts: Facts) -> None:
        self._claim, self._setting, self._facts, self._cue = claim, setting, facts, setting.cue

    @cached_property
    def restated(self) -> Fact | None:
        """The formula that a name alone on one side has already."""
        sides = (self._claim.left, *([] if self._setting.is_link else [self._claim.right]))
        found = (self._facts.formula(use.name, "definition", "result") for use in map(lone, sides) if use)
        return next(filter(None, found), None)

    @cached_property
    def evaluates(self) -> bool:
        """Whether one side is a derivative, an integral, a sum or a limit of something that has a formula."""
        own = (Claim(side) for side in (self._claim.left, self._claim.right))
        slopes = [slope.body.name for slope in self._claim.slopes] + [
            u.name for u in uses(self._claim.whole) if u.primes or u.partials
        ]
        return any(each.operators for each in own) or any(
            self._facts.formula(name, "definition", "result") for name in slopes
        )

    @property
    def calculates(self) -> bool:
        """Whether it has the form of a calculation."""
        if self.sets_a_slope:
            return False
        return bool(self._setting.is_link or self.restated or self.evaluates or not self._claim.names)

    @property
    def sets_a_slope(self) -> bool:
        """As a first-order condition does."""
        is_slope = (
            self._claim.slopes or self._claim.operators & {"derivative", "partial"} or self._setting.is_stationary
        )
        is_slope = is_slope or any(use.primes for use in uses(self._claim.whole))
        return bool(is_slope) and self._claim.relation == "=" and ZERO in (self._claim.left, self._claim.right)

    @property
    def is_assignment(self) -> bool:
        """Whether it gives a symbol a value or equates two, where no formula and no equation could have led to it."""
        subject, right = lone(self._claim.left), self._claim.right
        if not subject or subject.arguments or not (is_number(right) or lone(right)):
            return False
        if self._facts.formula(subject.name, "value") and is_number(right):
            return True
        own = (fact for fact in self._facts.about(subject.name) if fact.kind not in ("bound", "value"))
        is_derivable = any(len(fact.claim.whole) > 2 for fact in own)
        return not is_derivable or (self._setting.is_inline and not (self.is_drawn and is_number(right)))

    @property
    def is_drawn(self) -> bool:
        return self._cue.kind == "consequence" and not self._cue.is_shared

    @property
    def is_closed(self) -> bool:
        """Whether it is a calculation whose two sides are made of the same things."""
        claim, found = self._claim, uses(self._claim.whole)
        if self.sets_a_slope or any(use.is_doubtful for use in found) or claim.names & {*self._setting.murky}:
            return False
        if claim.relation == "=":
            return self._is_rearranged() or self._is_expansion() or (self.calculates and self._has_one_material())
        is_step = self._setting.is_link and not self._cue.is_condition and bool(claim.names)
        return is_step and {*names(claim.left)} == {*names(claim.right)} and not any(use.arguments for use in found)

    def _is_rearranged(self) -> bool:
        earlier = self._facts.last(3)
        if not (self.is_drawn and earlier and earlier[0].claim.relation == "=") or self._setting.is_link:
            return False
        is_alike = [{*fact.claim.quantities} == {*self._claim.quantities} for fact in earlier]
        is_general = self._claim.operators or any(use.arguments for use in uses(self._claim.whole))
        return (
            is_alike[0]
            and len(self._claim.names) > 1
            and not (is_general or self._cue.is_parallel or self._cue.is_change)
            and earlier[0].section == self._setting.section
        )

    def _is_expansion(self) -> bool:
        """Whether it opens a bracket, as in (a + b)² = …, and nothing has been said of its names but their signs."""
        claim, marks = self._claim, [getattr(piece, "text", "") for piece in self._claim.left]
        is_bracket = marks[0] in ("(", r"\ln", r"\log", r"\exp", r"\sqrt") and marks[-1] in (")", "}")
        is_one = is_one_term(claim.left)
        is_alike = {*names(claim.left)} == {*names(claim.right)} and len(claim.names) > 1
        is_general = claim.slopes or any(use.arguments for use in uses(claim.whole))
        return is_bracket and is_one and is_alike and not (is_general or self._setting.is_inline) and self._is_silent()

    def _is_silent(self) -> bool:
        about = (fact for name in self._claim.names for fact in self._facts.about(name))
        is_free = all(fact.limit or (fact.subject and fact.subject not in self._claim.names) for fact in about)
        return is_free and not self._cue.is_condition and not self._cue.is_parallel

    def _has_one_material(self) -> bool:
        claim, restated = self._claim, self.restated
        is_first = restated and not self.evaluates and lone(claim.left)
        if (
            is_first
            and restated
            and (restated.section != self._setting.section or self._cue.is_change)
            and not self.is_drawn
        ):
            return False
        if self._cue.is_condition and not self._setting.is_link and not self.evaluates:
            return False
        is_pure = self._setting.is_link and not lone(claim.left) and self._is_silent()
        for kinds in _UNFOLDINGS:
            (left, is_general), (right, _) = (
                contexts.material(self._facts, side, kinds) for side in (claim.left, claim.right)
            )
            is_bare = is_number(claim.right) or getattr(lone(claim.right), "arguments", None) == ()
            is_slope = bool(claim.slopes or claim.operators & {"derivative", "partial"})
            if self.evaluates and is_general:
                is_closed = left == right and is_slope and not is_bare
            elif self.evaluates:
                is_asked = self._cue.is_condition or (is_bare and not is_slope and "limit" not in claim.operators)
                is_closed = (
                    right <= left
                    and not (is_asked and left != right)
                    and not (is_bare and self._setting.is_link and left != right)
                )
                is_closed = is_closed and (claim.variables <= left | claim.variables - claim.names)
            else:
                is_closed = left == right and not is_general and not (is_bare and left)
                is_closed |= bool(right) and right < left and not is_bare and not is_general and is_pure
            if is_closed:
                return True
        return False
