"""Whether a claim follows from what has been said, and from how little of it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TypeVar

from derivations.manuscript.findings import Question
from derivations.manuscript.notation.chains import ZERO
from derivations.manuscript.notation.terms import TIME, Claim, Name, Use, is_number
from derivations.manuscript.reasoning import contexts, trimming
from derivations.manuscript.reasoning.answers import Answer, Answers
from derivations.manuscript.reasoning.contexts import Context
from derivations.manuscript.reasoning.facts import Fact, Facts
from derivations.manuscript.reasoning.prospects import (
    algebra,
    could_follow,
    is_heavy,
    is_long,
    is_shared,
    is_worth_asking,
    lean,
    needs_calculus,
)
from derivations.manuscript.reasoning.questions import Inquiry

T = TypeVar("T")
_DENIALS = {"=": r"\ne", r"\ne": "=", "<": r"\ge", ">": r"\le", r"\le": ">", r"\ge": "<"}
_MOST_DROPPED, _FIRST_CHOICES = 8, 5
_PATIENCE = 2
"""How often the prover may fail to tell in one step. Running out of time counts twice."""
_GIVEN_UP = Answer("stopped", "The prover found neither a proof nor a witness.")


@dataclass(frozen=True)
class Outcome:
    inquiry: Inquiry
    answer: Answer
    is_doubted: bool = True
    """Whether floats, or the prover, have found the claim false under some of the facts, and likely under none."""

    @property
    def used(self) -> Context:
        return self.inquiry.context

    @property
    def premises(self) -> Context:
        """Without the bounds of single symbols."""
        return tuple(fact for fact in self.used if not fact.limit)


def _latest(inquiry: Inquiry) -> int:
    return max((fact.order for fact in inquiry.context if not fact.limit), default=0)


def _repeats(claim: Claim, fact: Fact) -> bool:
    """Whether it says the same word for word. To cite the fact is then a proof, once floats have met it."""
    return claim == fact.claim and not (claim.slopes or claim.operators)


class Prover:
    def __init__(self, facts: Facts, answers: Answers, timed: Collection[Name]) -> None:
        self.facts, self.answers, self._timed = facts, answers, frozenset(timed)
        self.cited: Sequence[Fact] = ()
        """Those to which the words before the step refer."""
        self._failures = 0

    def start_step(self) -> None:
        self._failures = 0

    def _patiently(self, ask: Callable[[Question], Answer], inquiry: Inquiry) -> Answer:
        answer = ask(inquiry.question) if self._failures < _PATIENCE else _GIVEN_UP
        self._failures += {"stopped": 2, "undecided": 1, "sampled": 1}.get(answer.status, 0)
        return answer

    def reading(self, claim: Claim) -> Answer:
        inquiry = Inquiry(claim, is_calculus=bool(claim.operators), unguessed=None)
        answer = self.answers.reading(inquiry.question)
        return replace(answer, detail=inquiry.spelling.restored(answer.detail))

    def inquiries(self, claim: Claim, context: Context, is_charitable: bool = False) -> Iterator[Inquiry]:
        """First with each dy/dx as a quantity of its own, and then worked out."""
        claim_formulas = len(contexts.moving_parts(self.facts, [claim])) if claim.slopes or claim.operators else 0
        for is_calculus in (False, True):
            own = context
            claims = [claim, *(fact.claim for fact in own)]
            is_bound = any(each.operators & {"sum", "integral", "limit"} for each in claims)
            if is_calculus and not any(each.slopes or each.operators for each in claims):
                return
            is_timed = any(TIME in each.variables for each in claims)
            most = (4 if claim.operators or claim.slopes else 2) if is_bound or is_timed else 6
            if is_calculus and sum(fact.kind != "value" for fact in context) > most + claim_formulas:
                return
            if not is_calculus and claim.operators & {"derivative", "partial"}:
                continue
            moving = contexts.moving_parts(self.facts, claims if is_calculus else algebra(claims))
            subjects = {fact.subject for fact in moving}
            own = contexts.together(
                moving, (fact for fact in own if fact.kind != "result" or fact.subject not in subjects)
            )
            own = contexts.together(own, contexts.bounds(self.facts, [claim, *(f.claim for f in own)], is_charitable))
            own = contexts.without_results(own) if is_calculus else own
            if is_calculus and not needs_calculus([claim, *(fact.claim for fact in own)]):
                return
            own = contexts.without_copies(own)
            inquiry = Inquiry(
                claim, own, is_calculus, self._timed, frozenset(self.facts.wholes), frozenset(self.facts.unsigned)
            )
            if not inquiry.is_blind and (not is_calculus or inquiry.tied or any(each.operators for each in claims)):
                yield inquiry

    def ask(self, inquiry: Inquiry) -> Outcome:
        """Signs that we guess are given up if the text rules them out."""
        answer = self._patiently(self.answers.verdict, inquiry)
        if answer.status != "vacuous" or not inquiry.guessed:
            return Outcome(inquiry, answer)
        unsigned = self.ask(replace(inquiry, unguessed=None))
        return Outcome(inquiry, answer) if unsigned.answer.holds and self._is_degenerate(inquiry) else unsigned

    def _is_degenerate(self, inquiry: Inquiry) -> bool:
        """Whether the premises agree only where a quantity vanishes. They then prove right and wrong formulas alike."""
        claim = inquiry.claim
        if claim.relation != "=" or is_number(claim.right) or is_number(claim.left):
            return False
        nonzero = (Fact(Claim((Use(name),), r"\ne", ZERO), "bound") for name in inquiry.guessed)
        own = replace(inquiry, context=(*inquiry.context, *nonzero), unguessed=None)
        return not self.answers.verdict(own.question).holds

    def prospects(self, claim: Claim, is_brief: bool = False) -> Iterator[Inquiry]:
        """The different questions under which it could follow, the likeliest first."""
        tried, count = set[object](), _FIRST_CHOICES + 2 * bool(self.cited) if is_brief else None
        for context, is_charitable in islice(contexts.choices(self.facts, claim, self.cited), count):
            own = self.inquiries(claim, context, is_charitable) if (is_charitable, context) not in tried else ()
            tried.add((is_charitable, context))
            for inquiry in (trimming.bearing(self.facts, each) for each in own):
                key = frozenset(fact.claim for fact in inquiry.context), inquiry.is_calculus
                if key not in tried and could_follow(inquiry):
                    yield inquiry
                tried.add(key)

    def attempt(self, prospects: Iterable[Inquiry], may_guess: bool = True, if_likely: bool = False) -> Outcome | None:
        """A proof, or else the last answer that leaves the claim open, or else None."""
        last, cramped, outlooks = None, 0, set[str]()
        for inquiry in prospects:
            claim = inquiry.claim
            inquiry = inquiry if may_guess else replace(inquiry, unguessed=None)
            outcome = self.proved(inquiry, if_likely)
            status, sifted = outcome.answer.status, self.answers.known("sifted", inquiry.question)
            if outcome.answer.holds or status == "sampled":
                return outcome
            outlooks.add("unlikely" if outcome.answer.fails else sifted.status if sifted else "open")
            is_anothers = status == "refused" and not (claim.operators or claim.slopes)
            last = last if outcome.answer.fails or is_anothers or status in ("vacuous", "cramped") else outcome
            cramped += status == "cramped" and len(outcome.premises) > 3
            if self._failures >= _PATIENCE or (cramped > 1 and not self.facts.has_values(claim)):
                break
        is_likely = "likely" in outlooks and last and last.inquiry.claim.relation == "="
        return last and replace(last, is_doubted=not is_likely and outlooks != {"open"})

    def proof(self, claim: Claim, if_likely: bool = False, is_brief: bool = False) -> Outcome | None:
        """With `if_likely`, the prover is not asked unless floats suggest that it will succeed."""
        found = self.attempt(self.prospects(claim, is_brief), True, if_likely)
        return found if found and found.answer.holds else None

    def confirmed(self, inquiry: Inquiry) -> Outcome:
        """With the auditor's word."""
        answer = self.answers.known("audited", inquiry.question) or self._patiently(self.answers.audited, inquiry)
        return Outcome(inquiry, replace(answer, detail=inquiry.spelling.restored(answer.detail)))

    def proved(self, inquiry: Inquiry, if_likely: bool = False) -> Outcome:
        """From as few facts and signs as will do, which floats suggest."""
        sifted = self._patiently(self.answers.sifted, inquiry)
        if sifted.status != "likely" and (if_likely or not is_worth_asking(inquiry, sifted)):
            return Outcome(inquiry, replace(sifted, status="cramped") if sifted.status == "open" else sifted)
        if sifted.status == "likely" and (said := [fact for fact in inquiry.context if _repeats(inquiry.claim, fact)]):
            return Outcome(replace(inquiry, context=(said[0],), unguessed=None), Answer("proved"))
        needed = trimming.without_idle(self.facts, inquiry, inquiry.unused(sifted.chosen))
        signed = trimming.signed_names(needed, sifted.signed)
        if sifted.status == "likely" and inquiry.claim.relation == "=":
            outcome = self._identity(needed, signed)
        elif (outcome := self.ask(needed)).answer.holds:
            outcome = self._fewer_signs(self._fewer_facts(outcome))
        # Floats keep what makes the sides equal. What makes them defined may be among the rest.
        is_wanting = outcome.answer.status == "conditional" and not (is_heavy(needed) and len(outcome.premises) > 2)
        is_wanting &= any(fact.subject in signed and fact not in needed.context for fact in inquiry.context)
        if is_wanting or (outcome.answer.fails and needed.context != inquiry.context):
            whole = self.ask(inquiry)
            if whole.answer.status == "proved" or not is_wanting:
                outcome = self._fewer_signs(self._fewer_facts(whole)) if whole.answer.holds else whole
        return self.confirmed(outcome.inquiry) if outcome.answer.holds else outcome

    def _identity(self, inquiry: Inquiry, signed: set[Name]) -> Outcome:
        """First with just the signs that seem to matter, and then with all."""
        least = inquiry if is_heavy(inquiry) and not signed else trimming.with_signs_of(inquiry, signed)
        found = self.confirmed(least)
        status = found.answer.status
        if status == "proved":
            return self._fewer_signs(found) if len(least.guessed) > 1 else found
        is_final = least.question == inquiry.question and status not in ("vacuous", "conditional")
        if is_final or status == "stopped" or (status == "conditional" and is_heavy(inquiry)):
            return found
        signed_all = self.ask(inquiry)
        return found if signed_all.answer.status == status else self._fewer_signs(signed_all)

    def _fewer(
        self, outcome: Outcome, parts: Sequence[T], without: Callable[[Inquiry, Sequence[T]], Inquiry]
    ) -> Outcome:
        """Without all the parts that the proof can spare. Floats make a failure cheap, so many are tried at once."""
        if not parts or self._failures or (rest := without(outcome.inquiry, parts)) == outcome.inquiry:
            return outcome
        if could_follow(rest) and self._patiently(self.answers.verdict, rest).status in (
            "proved",
            outcome.answer.status,
        ):
            return Outcome(rest, outcome.answer)
        for half in (parts[: len(parts) // 2], parts[len(parts) // 2 :]) if len(parts) > 1 else ():
            outcome = self._fewer(outcome, half, without)
        return outcome

    def _fewer_facts(self, outcome: Outcome) -> Outcome:
        is_dear = is_heavy(outcome.inquiry) or outcome.answer.status != "proved"
        return self._fewer(
            outcome, outcome.premises[: 2 if is_dear else None], partial(trimming.without_idle, self.facts)
        )

    def _fewer_signs(self, outcome: Outcome) -> Outcome:
        """A failed attempt without a sign is dear where there are powers, sums or conditions, so there all stay."""
        if is_heavy(outcome.inquiry) or outcome.answer.status != "proved":
            return outcome
        outcome = self._fewer(outcome, outcome.inquiry.guessed[:_MOST_DROPPED], trimming.without_guesses)
        return self._fewer(outcome, [fact for fact in outcome.used if fact.limit][:_MOST_DROPPED], Inquiry.without)

    def refutation(self, claim: Claim) -> Outcome | None:
        """In the widest context in which floats or the prover find a witness."""
        is_worked_out = self._is_defined(claim) or bool(claim.operators & {"derivative", "partial"})
        for context in [*contexts.widest(self.facts, claim)][2 * is_worked_out :]:
            own = [*self.inquiries(claim, context)][::-1]
            for inquiry in own[:1] if own and own[0].tied & {*claim.slopes} and self._is_defined(claim) else own:
                if not inquiry.is_calculus and not is_shared(inquiry):
                    continue
                sifted = self._patiently(self.answers.sifted, inquiry)
                outcome = self.ask(inquiry) if is_worth_asking(inquiry, sifted) else Outcome(inquiry, sifted)
                if outcome.answer.fails:
                    return outcome
                if outcome.answer.holds or outcome.answer.status in ("vacuous", "likely"):
                    return None
        return None

    def widest_failures(self, refuted: Inquiry, prospects: Sequence[Inquiry]) -> list[Inquiry]:
        """This one, and up to three of the others in which floats have refuted its claim from other facts."""
        found = [refuted]
        for inquiry in sorted(prospects, key=lambda each: (-_latest(each), -len(each.context))):
            own = {fact.claim for fact in inquiry.context}
            is_new = not any(
                own <= {fact.claim for fact in each.context} and each.is_calculus >= inquiry.is_calculus
                for each in found
            )
            is_new = is_new and len(found) < 4 and all(map(self.facts.holds, inquiry.context))
            if is_new and (sifted := self.answers.known("sifted", inquiry.question)) and sifted.fails:
                found.append(inquiry)
        return found

    def conflict(self, claim: Claim) -> Outcome | None:
        """Of an assumption with the bounds, the formulas and the equations that have no other names than its own."""
        formulas = contexts.unfolded(self.facts, claim.names, ["definition", "result"], depth=2)[-4:]
        near = {fact for name in claim.names for fact in self.facts.about(name) if fact.kind == "equation"}
        own = contexts.together(
            formulas, contexts.together(fact for fact in near if fact.claim.names <= claim.names)[-3:]
        )
        inquiry = next(self.inquiries(claim, own), None)
        is_possible = inquiry and (claim.relation != "=" or len(claim.names) < 4 or could_follow(lean(inquiry)))
        return self.contradiction(Outcome(inquiry, _GIVEN_UP)) if inquiry and is_possible else None

    def witness(self, refutation: Outcome, narrower: Sequence[Inquiry] = ()) -> Outcome | None:
        """An exact and audited one, in as narrow a context as will do."""
        claim, self._failures = refutation.inquiry.claim, 0
        others = (
            each
            for context in [*contexts.widest(self.facts, claim)][2:3]
            for each in [*self.inquiries(claim, context)][-1:]
        )
        wider = (refutation.inquiry, *others) if refutation.inquiry.admits_witness(refutation.inquiry) else ()
        for inquiry in (each for each in (*narrower, *wider) if each.admits_witness(refutation.inquiry)):
            if (own := self.ask(trimming.off_the_edge(inquiry))).answer.fails and (
                found := self.confirmed(own.inquiry)
            ).answer.status == "refuted":
                return found
        return None

    def _is_defined(self, claim: Claim) -> bool:
        """Whether the text has given a formula for something that it differentiates here."""
        return any(self.facts.formula(slope.body.name, "definition") for slope in claim.slopes if slope.kind != "dot")

    def contradiction(self, refutation: Outcome) -> Outcome | None:
        """A proof that the claim is false whatever the signs that the text leaves open."""
        claim = refutation.inquiry.claim
        if claim.relation not in _DENIALS or claim.premises:
            return None
        denial = replace(refutation.inquiry, claim=replace(claim, relation=_DENIALS[claim.relation]), unguessed=None)
        sifted = self._patiently(self.answers.sifted, denial)
        is_promising = sifted.status == "likely" or (is_worth_asking(denial, sifted) and not is_heavy(denial))
        if not is_promising or is_long(denial) or len(refutation.premises) > (2 if is_heavy(denial) else _MOST_DROPPED):
            return None
        return self._fewer_signs(self._fewer_facts(outcome)) if (outcome := self.ask(denial)).answer.holds else None
