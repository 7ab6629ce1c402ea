"""Whether a claim follows from what has been said, and from how little of it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from derivations.manuscript.findings import Question
from derivations.manuscript.notation.terms import TIME, Claim, Name, Use, uses
from derivations.manuscript.reasoning import contexts
from derivations.manuscript.reasoning.answers import Answer, Answers
from derivations.manuscript.reasoning.contexts import Context
from derivations.manuscript.reasoning.facts import Fact, Facts
from derivations.manuscript.reasoning.prospects import algebra, could_follow, is_heavy, is_shared, is_worth_asking
from derivations.manuscript.reasoning.questions import Inquiry

_DENIALS = {"=": r"\ne", r"\ne": "=", "<": r"\ge", ">": r"\le", r"\le": ">", r"\ge": "<"}
_MOST_DROPPED, _FIRST_CHOICES = 8, 5
_PATIENCE = 2
"""How often the prover may fail to tell in one step. Running out of time counts twice."""
_GIVEN_UP = Answer("stopped", "The prover found neither a proof nor a witness.")


@dataclass(frozen=True)
class Outcome:
    inquiry: Inquiry
    answer: Answer

    @property
    def used(self) -> Context:
        return self.inquiry.context

    @property
    def premises(self) -> Context:
        """Without the bounds of single symbols."""
        return tuple(fact for fact in self.used if not fact.limit)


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
            inquiry = Inquiry(
                claim, own, is_calculus, self._timed, frozenset(self.facts.wholes), frozenset(self.facts.unsigned)
            )
            if not inquiry.is_blind and (not is_calculus or inquiry.tied or any(each.operators for each in claims)):
                yield inquiry

    def ask(self, inquiry: Inquiry) -> Outcome:
        """Signs that we guess are given up if the text rules them out."""
        answer = self._patiently(self.answers.verdict, inquiry)
        if answer.status == "vacuous" and inquiry.guessed:
            return self.ask(replace(inquiry, unguessed=None))
        return Outcome(inquiry, answer)

    def attempt(
        self, claim: Claim, may_guess: bool = True, if_likely: bool = False, is_brief: bool = False
    ) -> Outcome | None:
        """A proof, or else the last answer that leaves the claim open, or else None."""
        tried, open_, cramped = set[object](), list[Outcome](), 0
        for context, is_charitable in islice(
            contexts.choices(self.facts, claim, self.cited), _FIRST_CHOICES if is_brief else None
        ):
            own = self.inquiries(claim, context, is_charitable) if (is_charitable, context) not in tried else ()
            tried.add((is_charitable, context))
            for inquiry in own:
                inquiry = inquiry if may_guess else replace(inquiry, unguessed=None)
                key = tuple((fact.claim, fact.order) for fact in inquiry.context), inquiry.is_calculus
                if key in tried or not could_follow(inquiry):
                    continue
                tried.add(key)
                if (outcome := self.proved(inquiry, if_likely)).answer.holds:
                    return outcome
                if not outcome.answer.fails and outcome.answer.status not in ("vacuous", "cramped"):
                    open_.append(outcome)
                cramped += outcome.answer.status == "cramped" and len(outcome.premises) > 3
                if cramped > 1 and not self.facts.has_values(inquiry.claim):
                    return open_[-1] if open_ else None
                if outcome.answer.status == "sampled" or self._failures >= _PATIENCE:
                    return outcome
        return open_[-1] if open_ else None

    def proof(self, claim: Claim, if_likely: bool = False, is_brief: bool = False) -> Outcome | None:
        """With `if_likely`, the prover is not asked unless floats suggest that it will succeed."""
        found = self.attempt(claim, True, if_likely, is_brief)
        return found if found and found.answer.holds else None

    def confirmed(self, inquiry: Inquiry) -> Outcome:
        """With the auditor's word."""
        answer = self._patiently(self.answers.audited, inquiry)
        return Outcome(inquiry, replace(answer, detail=inquiry.spelling.restored(answer.detail)))

    def proved(self, inquiry: Inquiry, if_likely: bool = False) -> Outcome:
        """From as few facts and signs as will do, which floats suggest."""
        sifted = self._patiently(self.answers.sifted, inquiry)
        if sifted.status != "likely" and (if_likely or not is_worth_asking(inquiry, sifted)):
            return Outcome(inquiry, replace(sifted, status="cramped") if sifted.status == "open" else sifted)
        lean = self._pinned_only(inquiry, inquiry.unused(sifted.chosen))
        least = lean if is_heavy(lean) and not sifted.signed else self._signed_only(lean, sifted.signed)
        is_equation = sifted.status == "likely" and inquiry.claim.relation == "="
        if is_equation and (found := self.confirmed(least)).answer.status in (
            "stopped",
            *["conditional"] * is_heavy(lean),
        ):
            return found
        if is_equation and found.answer.status == "proved":
            return (
                found
                if is_heavy(lean) or len(found.inquiry.guessed) < 2
                else self.confirmed(self._fewer_signs(found).inquiry)
            )
        outcome = self.ask(lean)
        if outcome.answer.fails and lean.context != inquiry.context:
            outcome = self.ask(inquiry)
        if not outcome.answer.holds:
            return outcome
        outcome = outcome if is_equation else self._fewer_facts(outcome)
        return self.confirmed(self._fewer_signs(outcome).inquiry)

    def _pinned_only(self, inquiry: Inquiry, facts: Sequence[Fact]) -> Inquiry:
        """Without these facts, but for those that give a derivative or a function its meaning."""
        rest = [inquiry.claim, *(fact.claim for fact in inquiry.context if fact not in facts)]
        pinned = {
            fact.claim for fact in contexts.moving_parts(self.facts, rest if inquiry.is_calculus else algebra(rest))
        }
        reached = inquiry.reach(tuple(piece for claim in rest for piece in claim.whole))
        is_tied = inquiry.is_calculus and any(slope.body.name not in inquiry.moving for slope in inquiry.tied)
        is_bound = inquiry.is_calculus and (
            any(claim.operators - {"derivative", "partial"} for claim in rest) or inquiry.moving
        )
        kept = [
            fact
            for fact in facts
            if fact.claim in pinned
            or (
                fact.subject in reached
                and (fact.claim.parameters or is_tied or is_bound or any(use.implied for use in uses(fact.claim.left)))
            )
            or (is_tied and not fact.subject and not fact.claim.slopes and not pinned)
        ]
        return inquiry.without([fact for fact in facts if fact not in kept])

    def _signed_only(self, inquiry: Inquiry, declarations: Sequence[str]) -> Inquiry:
        names = [
            Use(name)
            for own, name in inquiry.spelling.declared.items()
            if own in declarations or own.partition("(")[0] in declarations
        ]
        signed = inquiry.reach(tuple(names))
        idle = [fact for fact in inquiry.context if fact.kind == "bound" and fact.claim.names.isdisjoint(signed)]
        own = inquiry.without(idle)
        return own if own.unguessed is None else replace(own, unguessed=own.unguessed | {*inquiry.guessed} - signed)

    def _better(self, outcome: Outcome, inquiry: Inquiry) -> Outcome:
        is_enough = (
            could_follow(inquiry)
            and self._failures < 1
            and self._patiently(self.answers.verdict, inquiry).status in ("proved", outcome.answer.status)
        )
        return Outcome(inquiry, outcome.answer) if is_enough else outcome

    def _fewer_facts(self, outcome: Outcome) -> Outcome:
        for fact in outcome.premises[: _MOST_DROPPED // (1 + 3 * is_heavy(outcome.inquiry))]:
            if fact not in (own := self._pinned_only(outcome.inquiry, [fact])).context:
                outcome = self._better(outcome, own)
        return outcome

    def _fewer_signs(self, outcome: Outcome) -> Outcome:
        """A failed attempt without a sign is dear where there are powers or sums, so there all stay."""
        if is_heavy(outcome.inquiry):
            return outcome
        for name in outcome.inquiry.guessed[:_MOST_DROPPED]:
            outcome = self._better(
                outcome, replace(outcome.inquiry, unguessed=(outcome.inquiry.unguessed or frozenset()) | {name})
            )
        for fact in [fact for fact in outcome.used if fact.limit][:_MOST_DROPPED]:
            outcome = self._better(outcome, outcome.inquiry.without([fact]))
        return outcome

    def refutation(self, claim: Claim) -> Outcome | None:
        """In the widest context in which floats or the prover find a witness."""
        is_worked_out = self._is_defined(claim) or bool(claim.operators & {"derivative", "partial"})
        for context in [*contexts.widest(self.facts, claim)][is_worked_out:]:
            own = [*self.inquiries(claim, context)][::-1]
            for inquiry in own[:1] if own and own[0].tied & {*claim.slopes} and self._is_defined(claim) else own:
                if not inquiry.is_calculus and not is_shared(inquiry):
                    continue
                sifted = self._patiently(self.answers.sifted, inquiry)
                # Floats try no negative number, and do not see that a sum diverges.
                is_unsure = sifted.status == "likely" and (claim.names & self.facts.unsigned or claim.operators)
                outcome = (
                    self.ask(inquiry) if is_unsure or is_worth_asking(inquiry, sifted) else Outcome(inquiry, sifted)
                )
                if outcome.answer.fails:
                    return outcome
                if outcome.answer.holds or outcome.answer.status in ("vacuous", "likely"):
                    return None
        return None

    def widest_failures(self, refuted: Inquiry) -> list[Inquiry]:
        """This one, and up to two more in which floats refute its claim from other facts."""
        claim, found = refuted.claim, [refuted]
        choices = (
            context for context, is_charitable in contexts.choices(self.facts, claim, self.cited) if not is_charitable
        )
        inquiries = (each for context in choices for each in self.inquiries(claim, context))
        for inquiry in sorted(inquiries, key=lambda each: -len(each.context)):
            own = {fact.claim for fact in inquiry.context}
            is_new = not any(
                own <= {fact.claim for fact in each.context} and each.is_calculus >= inquiry.is_calculus
                for each in found
            )
            if is_new and len(found) < 3 and self.answers.known("sifted", inquiry.question).status == "unlikely":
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
        return self.contradiction(Outcome(inquiry, _GIVEN_UP)) if inquiry else None

    def witness(self, refutation: Outcome, narrower: Sequence[Inquiry] = ()) -> Outcome | None:
        """An exact and audited one, in as narrow a context as will do."""
        claim, self._failures = refutation.inquiry.claim, 0
        others = (
            each
            for context in [*contexts.widest(self.facts, claim)][1:2]
            for each in [*self.inquiries(claim, context)][-1:]
        )
        wider = (refutation.inquiry, *others) if refutation.inquiry.admits_witness(refutation.inquiry) else ()
        for inquiry in (each for each in (*narrower, *wider) if each.admits_witness(refutation.inquiry)):
            if (own := self.ask(inquiry)).answer.fails and (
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
        if not (sifted.status == "likely" or is_worth_asking(denial, sifted)) or (
            is_heavy(denial) and len(refutation.premises) > 2
        ):
            return None
        return self._fewer_signs(self._fewer_facts(outcome)) if (outcome := self.ask(denial)).answer.holds else None
