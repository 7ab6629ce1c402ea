"""Whether a claim that does not follow is a slip, or new information."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee

from derivations.manuscript.notation.chains import ZERO
from derivations.manuscript.notation.terms import Claim, Use, is_number, lone, uses
from derivations.manuscript.reasoning import contexts
from derivations.manuscript.reasoning.answers import Answer
from derivations.manuscript.reasoning.facts import Fact
from derivations.manuscript.reasoning.forms import Form, Setting
from derivations.manuscript.reasoning.proving import Outcome, Prover
from derivations.manuscript.reasoning.questions import Inquiry, is_kinked
from derivations.manuscript.reasoning.repairing import Repairer
from derivations.manuscript.reasoning.slips import Slip

_LONG = 5
"""With so many quantities, a formula that is one slip away from one that follows is hardly another case or model."""


@dataclass(frozen=True)
class Query:
    why: str
    refutation: Outcome
    slip: Slip | None = None
    mended: Outcome | None = None
    contradiction: Outcome | None = None


class Suspicion:
    def __init__(self, claim: Claim, setting: Setting, prover: Prover) -> None:
        self._claim, self._setting, self._prover, self._facts = claim, setting, prover, prover.facts
        self._cue, self.form = setting.cue, Form(claim, setting, prover.facts)
        self._repairer = Repairer(claim, prover, self.form.calculates, setting.is_link)
        self._pending = prover.prospects(claim)
        self.lacks_witness = False
        """Whether it would have been queried, had an exact witness been found."""

    def prospects(self) -> Iterator[Inquiry]:
        """The prover's, each of which is made only once."""
        self._pending, own = tee(self._pending)
        return own

    @cached_property
    def _prospects(self) -> list[Inquiry]:
        """Without any, what stands before the claim leaves it free, and neither bears it out nor contradicts it."""
        return [*self.prospects()]

    @cached_property
    def refutation(self) -> Outcome | None:
        return self._prover.refutation(self._claim)

    @cached_property
    def contradiction(self) -> Outcome | None:
        if not self._prospects:
            return None
        if not self._may_tell:
            alone = self._prospects[0]
            return None if alone.context else self._prover.contradiction(Outcome(alone, Answer("open")))
        return self.refutation and self._prover.contradiction(self.refutation)

    @property
    def _is_worked(self) -> bool:
        return self.form.evaluates or (self._setting.is_link and not lone(self._claim.left))

    @property
    def _may_tell(self) -> bool:
        """Whether a contradiction with earlier statements could be a slip."""
        form, is_inline = self.form, self._setting.is_inline
        if self._claim.relation != "=":
            return (self._is_worked or (form.is_drawn and not is_inline)) and not self._cue.is_change
        return self._is_worked or not (self._cue.is_change or (is_inline and not form.restated))

    def query(self) -> Query | None:
        found = None if self.form.is_assignment else self._contradicts() or self._near_miss() or self._fails()
        if not found and self._setting.must_follow and self.refutation:
            found = Query("It does not follow", self.refutation)
        return self._confirmed(found)

    def falsehood(self) -> Query | None:
        """Even what is offered as an assumption is queried if it calculates, and no values make it true."""
        is_sum = self._claim.operators or not self._claim.names
        return (
            self._confirmed(self._contradicts())
            if is_sum and self.contradiction and not self.contradiction.used
            else None
        )

    def near_miss(self) -> Query | None:
        """A query that a repair bears out."""
        return self._confirmed(self._near_miss())

    def _confirmed(self, found: Query | None) -> Query | None:
        if not found or self._rests_on_a_guess(found):
            return None
        narrower = []
        if grounds := found.mended or found.contradiction:
            own = contexts.together(
                grounds.used,
                contexts.unfolded(
                    self._facts, self._claim.names - grounds.inquiry.claim.names, ["definition", "result"]
                ),
            )
            narrower = [
                each
                for each in self._prover.inquiries(self._claim, own)
                if each.is_calculus == grounds.inquiry.is_calculus
            ]
        refutation = self._prover.witness(found.refutation, narrower)
        self.lacks_witness = not refutation and found.refutation.inquiry.admits_witness(found.refutation.inquiry)
        return replace(found, refutation=refutation) if refutation else None

    def _contradicts(self) -> Query | None:
        if (
            not (found := self.contradiction)
            or not self.refutation
            or any(use.is_doubtful for use in uses(self._claim.whole))
        ):
            return None
        inquiry = self.refutation.inquiry
        if inquiry.moving.keys() & self._claim.variables or (found.used and not self._is_telling(found.used)):
            return None
        slip, mended = next(self._repairs(may_rename=True), (None, None))
        slip, mended = (slip, mended) if self._claim.relation == "=" or (slip and not slip.at) else (None, None)
        if mended and self._claim.relation == "=":
            return Query("It does not follow", self.refutation, slip, mended)
        return Query("It is false", self.refutation, slip, mended, found)

    def _is_telling(self, against: Sequence[Fact]) -> bool:
        """Whether to contradict these facts is a slip. A text also turns from one case to another without a word."""
        claim, setting, cue = self._claim, self._setting, self._cue
        is_old = any(fact.section != setting.section for fact in against)
        cases = [fact for fact in against if fact.kind == "bound" and not fact.limit]
        if not self._may_tell:
            return False
        if claim.relation != "=":
            return not is_old and all(fact.claim.names != claim.names for fact in cases)
        if cases and not (self._is_worked and len(cases) < len(against)):
            return False
        if self._is_worked:
            return not (is_old and is_number(claim.right) and not self.form.evaluates)
        is_plain = not (is_old or cue.is_condition or any(fact.kind == "value" for fact in against))
        return cue.kind == "consequence" or is_plain or bool(self.form.restated and not is_old)

    def _near_miss(self) -> Query | None:
        if self.form.sets_a_slope or self._claim.relation != "=" or not self._may_be_derived():
            return None
        if self._prospects and not self._failure:
            return None
        for slip, mended in self._repairs(may_rename=not self._cue.is_parallel):
            if self._convinces(slip, mended):
                return Query("It does not follow", self._failure, slip, mended) if self._failure else None
        return None

    @cached_property
    def _failure(self) -> Outcome | None:
        """Where a wide context is too hard, a narrow one will do for a query that a repair bears out."""
        if any(name.is_opaque for name in self._claim.names):
            return self.refutation
        known = ((each, self._prover.answers.known("sifted", each.question)) for each in self._prospects)
        failed = (Outcome(each, found) for each, found in known if found and found.fails and each.context)
        return self.refutation or next((each for each in failed if all(map(self._facts.holds, each.used))), None)

    def _repairs(self, may_rename: bool) -> Iterator[tuple[Slip, Outcome]]:
        refuted = self._failure if self._prospects else None
        failures = self._prover.widest_failures(refuted.inquiry, self._prospects) if refuted else []
        return self._repairer.repairs(failures, may_rename)

    def _may_be_derived(self) -> bool:
        """Whether the prover's time is worth spending on it."""
        if self._setting.is_inline and not (self._setting.is_link or self.form.evaluates or self.form.is_drawn):
            return False
        own = self._claim.quantities
        strange = [name for name in own if own.count(name) == 1 and self._facts.is_strange(name)]
        heads = {name.head for name in self._repairer.kin(strange)} | {name.head for name in own if name not in strange}
        is_misindexed = (
            len(strange) == 1
            and strange[0].slots
            and strange[0].head in heads
            and lone(self._claim.left) != Use(strange[0])
        )
        return self.form.evaluates or bool(is_misindexed) or len(strange) <= 2 * self.form.calculates

    def _convinces(self, slip: Slip, mended: Outcome) -> bool:
        premises, claim = mended.premises, slip.claim
        is_copy = any({fact.claim.left, fact.claim.right} == {claim.left, claim.right} for fact in premises)
        if any(not self._facts.holds(fact) for fact in premises) or (is_copy and is_number(claim.right)):
            return False
        if slip.name and any(
            {fact.claim.left, fact.claim.right} == {claim.left, (Use(slip.name),)} for fact in premises
        ):
            return False
        if slip.name and any(_is_elsewhere(self._claim, fact) and slip.name in fact.claim.names for fact in premises):
            return False
        gone = self._claim.names - claim.names
        if slip.name and not slip.name.slots and claim.operators and any(name.slots for name in gone):
            return False  # Any index of prices is true once each price is the index.
        is_laid_down = self._cue.posits and not self._setting.must_follow
        if is_laid_down and len(premises) < 2 and len(claim.quantities) < 2 * _LONG:
            return self.form.evaluates and not is_copy
        if slip.name and (is_copy or (len(claim.left) == 1 and slip.is_left and not self._claim.slopes)):
            is_near = self.form.restated is not None and self.form.restated.section == self._setting.section
            is_odd_one = sum(name.slots == slip.name.slots for name in {*claim.quantities}) > 2
            return is_copy and ((is_near and not slip.is_left) or (is_odd_one and lone(claim.left) != Use(slip.name)))
        if slip.name and (lone(claim.right) or lone(self._claim.right)):
            return self.form.evaluates and not self._cue.is_condition and not self._setting.is_link
        is_old = any(fact.section != self._setting.section for fact in premises)
        if self.form.evaluates or (self._setting.is_link and not lone(claim.left)):
            is_normalised = is_number(self._claim.right) and self._cue.is_condition
            return not is_normalised
        size, is_anew = len({*claim.quantities}), is_old or self._cue.is_change
        is_repeated = is_copy or (len(premises) == 1 and premises[0].subject == getattr(lone(claim.left), "name", ""))
        length = (len(claim.quantities) + 1 if slip.is_sign else size) - is_repeated
        is_unmistakable = length >= _LONG and not self._cue.is_parallel
        if self.form.restated:
            is_anew = self.form.restated.section != self._setting.section or self._cue.is_change
            is_linked = self._setting.is_link and not is_copy
            return self._cue.kind == "consequence" or not is_anew or is_linked or is_unmistakable
        if self._cue.kind == "consequence":
            return is_unmistakable or not (is_copy and (self._cue.is_condition or self._cue.is_shared))
        is_next = not premises or any(fact in premises for fact in self._facts.last(2))
        is_near = is_next or all(fact.kind == "definition" for fact in premises) or size >= _LONG - 1
        return is_unmistakable or (is_near and not is_copy and not (is_old or (is_anew and not is_next)))

    def _fails(self) -> Query | None:
        """What is closed needs no repair to be queried, unless it turns away from a case that was supposed."""
        if not self.form.is_closed or not (found := self.refutation):
            return None
        cases = (fact.claim.names for fact in found.premises if fact.kind == "bound")
        is_turn = self._claim.relation == "=" and not self._is_worked and self._claim.names in cases
        if is_turn or (self.form.evaluates and not found.inquiry.is_calculus):
            return None
        return Query("It does not hold" if self.form.calculates else "It does not follow", found)

    def _rests_on_a_guess(self, query: Query) -> bool:
        """Whether the claim holds for other signs than those that we guessed."""
        inquiry = query.refutation.inquiry
        if query.contradiction or not (self._claim.relation != "=" or is_kinked(self._claim)):
            return False
        guessed = inquiry.guessed[:6]
        for negative in (*([name] for name in guessed), *([guessed] if len(guessed) > 1 else [])):
            signs = (Fact(Claim((Use(name),), "<", ZERO), "bound") for name in negative)
            if self._prover.answers.verdict(replace(inquiry, context=(*inquiry.context, *signs)).question).holds:
                return True
        return False


def _is_elsewhere(claim: Claim, formula: Fact) -> bool:
    """Whether it gives a function at another place than its formula does. There x₂ may well stand for x₁."""
    call, own = lone(claim.left), lone(formula.claim.left)
    return bool(call and own and call.name == formula.subject and call.arguments != own.arguments)
