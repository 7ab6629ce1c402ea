"""The verdict on one link: it follows, it is a slip, it follows from a slip, or it is new."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from derivations.engine.text import plain_formula
from derivations.manuscript.findings import Source, Step
from derivations.manuscript.notation.terms import Claim, Mark, Use, is_number, lone, names, uses
from derivations.manuscript.reasoning import contexts, explaining
from derivations.manuscript.reasoning.facts import Fact
from derivations.manuscript.reasoning.forms import Setting
from derivations.manuscript.reasoning.learning import Learner, subject_of
from derivations.manuscript.reasoning.proving import Outcome, Prover
from derivations.manuscript.reasoning.readings import first_order, marks_of, solves, starred
from derivations.manuscript.reasoning.suspicion import Query, Suspicion

_SUSPECT = "It fails in floating point, but we found no exact witness."


@dataclass(frozen=True)
class Link:
    claim: Claim
    source: Source
    setting: Setting
    defines: bool = False
    """Whether its sign, or an overrule, says so."""
    is_settled: bool = False
    """Whether it is never to be queried."""
    premises: tuple[Claim, ...] = ()
    """The conditions under which alone it is stated."""


@dataclass(frozen=True)
class Judged:
    step: Step
    facts: tuple[Fact, ...] = ()
    """What a conclusion from it would rest on."""
    query: Query | None = None


class Judge:
    def __init__(self, learner: Learner, prover: Prover) -> None:
        self._learner, self._prover, self._facts = learner, prover, learner.facts

    def judge(self, link: Link) -> Judged:
        self._prover.start_step()
        claim, cue = link.claim, link.setting.cue
        if claim.relation == r"\approx":
            return self._approximation(link)
        if _only_names_arguments(claim):
            return Judged(explaining.step(claim, "definition", link.source.place))
        if (last := lone(claim.right)) and claim.relation == "=" and self._is_named_last(link, last):
            turned = replace(link, claim=Claim(claim.right, "=", claim.left))
            judged = self._taken_in(turned) if subject_of(turned.claim) else self._taken_in(link)
            return replace(judged, step=replace(judged.step, tex=str(claim)))
        subject = subject_of(claim)
        if subject:
            self._learner.solve_anew(subject, marks_of(subject).values(), link.source.place)
        is_first = bool(subject and not self._facts.formula(subject, "definition", "result"))
        suspicion = Suspicion(claim, link.setting, self._prover)
        is_told = cue.posits and not link.setting.must_follow
        is_aside = link.setting.is_inline and not (
            suspicion.form.calculates or cue.kind == "consequence" or link.setting.must_follow
        )
        if (
            (link.defines and is_first)
            or is_aside
            or (is_told and link.setting.is_inline and (is_first or not subject))
        ):
            return self._taken_in(link)
        attempt = self._attempt(link, suspicion)
        if attempt and attempt.answer.holds:
            query = None if is_told or link.is_settled else self._hidden_by_values(link, attempt)
            return self._queried(link, query) if query else self._proved(link, attempt)
        readings = [] if is_told else [*starred(self._learner, claim), *first_order(self._learner, claim, cue)]
        readings = [fact for fact in readings if fact.claim != claim]
        with self._facts.supposing(readings):
            if readings and (proof := self._prover.proof(claim, if_likely=True)) and solves(proof):
                return self._proved(link, proof)
        if carried := self._carried(link, readings):
            return carried
        self._prover.start_step()
        is_open = bool(attempt and attempt.answer.status == "sampled")
        is_exempt = is_told or is_open or link.is_settled or cue.is_denied or (link.defines and subject)
        is_exempt = is_exempt or bool(attempt and not attempt.is_doubted)
        if not is_exempt and (query := suspicion.query() or self._query_with(readings, link)):
            return self._queried(link, query)
        is_laid_down = is_told and cue.kind != "hypothesis" and not (link.is_settled or cue.is_denied)
        is_derived = is_laid_down and not (subject or link.defines or cue.is_change or link.setting.is_inline)
        if is_laid_down and (query := suspicion.falsehood() or (suspicion.near_miss() if is_derived else None)):
            return self._queried(link, query)
        judged = self._taken_in(link)
        is_suspect = suspicion.lacks_witness and suspicion.form.evaluates
        if is_suspect or (link.setting.must_follow and not attempt):
            detail = f"{_SUSPECT if is_suspect else 'It was neither proved nor refuted.'} It is assumed from here on."
            return replace(judged, step=replace(judged.step, status="undecided", detail=detail))
        is_step = is_open or (
            judged.step.status == "assumed" and not is_told and (suspicion.form.calculates or cue.kind == "consequence")
        )
        return (
            replace(judged, step=explaining.open_(claim, attempt, link.source.place)) if attempt and is_step else judged
        )

    def _is_named_last(self, link: Link, last: Use) -> bool:
        """As δ is in "… ≡ δ"."""
        if last.arguments or last.name in names(link.claim.left) or self._facts.formulas(last.name):
            return False
        if first := lone(link.claim.left):
            return link.defines and self._learner.is_known(first.name) and not self._learner.is_known(last.name)
        is_slope = link.claim.slopes or link.claim.operators or any(use.primes for use in uses(link.claim.left))
        return link.defines or (
            link.setting.is_link and not is_slope and not self._facts.about(last.name) and not last.name.slots
        )

    def _attempt(self, link: Link, suspicion: Suspicion) -> Outcome | None:
        claim = link.claim
        is_step = suspicion.form.calculates or link.setting.cue.kind == "consequence"
        is_brief = not (is_step or link.setting.must_follow) and (claim.relation != "=" or link.setting.cue.posits)
        prospects = self._prover.prospects(claim, is_brief) if is_brief else suspicion.prospects()
        found = self._prover.attempt(prospects, may_guess=claim.relation == "=" or is_step)
        if found and found.answer.holds and claim.relation != "=" and found.inquiry.guessed and not found.premises:
            return found if len(claim.left) > 1 or len(claim.right) > 1 else None
        if (found and found.answer.holds) or claim.relation != "=" or not _is_decimal(claim):
            return found
        return self._prover.proof(replace(claim, relation=r"\approx")) or found

    def _approximation(self, link: Link) -> Judged:
        """A number is judged by the digits that are printed."""
        claim, place = link.claim, link.source.place
        if is_number(claim.right):
            if proof := self._prover.proof(claim):
                return Judged(explaining.proved(self._prover.facts, claim, proof, place))
            is_checked = (
                not (link.setting.cue.posits or link.is_settled)
                and not is_number(claim.left)
                and self._is_numerical(claim)
            )
            if (
                is_checked
                and (refutation := self._prover.refutation(claim))
                and (own := self._prover.witness(refutation))
            ):
                query = Query("It does not hold", own)
                return Judged(explaining.queried(claim, query, place), query=query)
        return Judged(
            explaining.step(claim, "assumed", place, "It is an approximation, which is neither checked nor used.")
        )

    def _is_numerical(self, claim: Claim) -> bool:
        formulas = contexts.unfolded(self._facts, claim.names, ["definition", "result", "value"])
        return claim.names.union(*(fact.claim.names for fact in formulas)) <= {fact.subject for fact in formulas}

    def _proved(self, link: Link, proof: Outcome) -> Judged:
        step = explaining.proved(self._prover.facts, proof.inquiry.claim, proof, link.source.place)
        if proof.inquiry.claim != link.claim or not (proof.premises or link.claim.relation != "="):
            return Judged(step, proof.used)
        fact = self._learner.result(replace(link.claim, premises=link.premises), link.source, proof.used)
        return Judged(step, (self._learner.add(fact),))

    def _hidden_by_values(self, link: Link, proof: Outcome) -> Query | None:
        """A slip in α does not show at α = 1/2."""
        values = [fact for fact in proof.used if fact.kind == "value" and fact.subject in names(link.claim.right)]
        if not values or len(link.claim.right) < 3:
            return None
        with self._facts.supposing((), values):
            return Suspicion(link.claim, link.setting, self._prover).near_miss()

    def _query_with(self, readings: Sequence[Fact], link: Link) -> Query | None:
        with self._facts.supposing(readings):
            query = Suspicion(link.claim, link.setting, self._prover).near_miss() if readings else None
        return query if query and query.mended and solves(query.mended) else None

    def _carried(self, link: Link, readings: Sequence[Fact]) -> Judged | None:
        claim = link.claim
        near = claim.names.union(
            *(fact.claim.names for fact in (*readings, *contexts.unfolded(self._facts, claim.names, ["definition"])))
        )
        suspects = [
            each
            for each in self._learner.suspects
            if each[0].claim.names & near and (each[0].section == self._learner.section or each[0].subject in near)
        ]
        for own in _latest_and_all(suspects):
            with self._facts.supposing(
                [*readings, *(fact for fact, _ in own)], (fact for _, at_odds in own for fact in at_odds)
            ):
                proof = self._prover.proof(claim, if_likely=not claim.operators, is_brief=bool(claim.operators))
            if proof and (slips := [fact for fact, _ in own if fact in proof.used]):
                self._learner.suspect(claim, link.source, (fact for _, at_odds in own for fact in at_odds))
                cited = explaining.cited(slips, link.source.place)
                detail = f"It follows from {cited}, and so stands or falls with the query before."
                return Judged(
                    replace(
                        explaining.step(claim, "carried", link.source.place, detail),
                        used=explaining.sources(proof.used),
                    )
                )
        return None

    def _queried(self, link: Link, query: Query) -> Judged:
        at_odds = (query.mended or query.contradiction or query.refutation).premises
        self._learner.suspect(link.claim, link.source, (fact for fact in at_odds if fact.kind != "definition"))
        if (
            query.slip
            and query.mended
            and (subject := subject_of(query.slip.claim))
            and not self._facts.formulas(subject)
        ):
            source = replace(link.source, tex=str(query.slip.claim), is_mended=True)
            self._learner.add(self._learner.result(query.slip.claim, source, query.mended.used))
        return Judged(explaining.queried(link.claim, query, link.source.place), query=query)

    def _taken_in(self, link: Link) -> Judged:
        claim, cue, place = link.claim, link.setting.cue, link.source.place
        if cue.is_denied:
            self._facts.unsigned |= claim.names if claim.relation != "=" and len(claim.names) == 1 else set()
            return Judged(
                explaining.step(claim, "assumed", place, "The text denies it or calls it rough, so it is not used.")
            )
        room, count = "", len(self._facts.recent)
        self._prover.start_step()
        may_conflict = not subject_of(claim) and not link.premises and self._may_contradict(claim)
        if may_conflict and (conflict := self._prover.conflict(claim)):
            is_taken, room = self._learner.make_room(claim, conflict, link.source, cue, link.setting.is_inline)
            if not is_taken:
                return Judged(explaining.step(claim, "assumed", place, room))
        status, detail = self._learner.assume(replace(claim, premises=link.premises), link.source, cue, link.defines)
        return Judged(explaining.step(claim, status, place, room or detail), tuple(self._facts.recent[count:]))

    def _may_contradict(self, claim: Claim) -> bool:
        if any(not self._facts.about(name) for name in claim.names):
            return False
        is_bound = claim.relation != "=" and len(claim.names) == 1
        others = (fact for name in claim.names for fact in self._facts.about(name) if fact.claim != claim)
        return any(not is_bound or fact.kind == "bound" or fact.subject in claim.names for fact in others)

    def converse(self, earlier: Judged, link: Link, judged: Judged) -> Judged:
        """Of A ⇔ B, once B is proved from A."""
        if judged.step.status != "proved" or len(earlier.facts) != 1 or len(judged.facts) != 1:
            return judged
        (first,), (second,) = earlier.facts, judged.facts
        if first not in second.rests:
            return judged
        with self._facts.supposing([replace(second, rests=frozenset())], [first]):
            back = self._prover.attempt(self._prover.prospects(first.claim))
            refutation = None if back else self._prover.refutation(first.claim)
        if back and back.answer.holds:
            more = [f"{name} > 0" for name in back.inquiry.guessed if f"{name} > 0" not in judged.step.guessed]
            said = f" The converse needs {', '.join(map(plain_formula, more))}, which we guessed." * bool(more)
            return replace(
                judged,
                step=replace(judged.step, detail=judged.step.detail + said, guessed=(*judged.step.guessed, *more)),
            )
        if refutation and link.claim.relation != "=" and (own := self._prover.witness(refutation)):
            step = explaining.queried(link.claim, Query("", own), link.source.place)
            return Judged(replace(step, detail=f"It follows, but the converse fails. {own.answer.detail}"))
        return replace(
            judged,
            step=replace(judged.step, status="undecided", detail=f"{judged.step.detail} The converse was not proved."),
        )


def _latest_and_all(suspects: list[tuple[Fact, Sequence[Fact]]]) -> Iterator[list[tuple[Fact, Sequence[Fact]]]]:
    yield from [suspects[-1:]] * bool(suspects)
    yield from [suspects[-4:]] * (len(suspects) > 1)
    yield from [suspects[-2:-1]] * (len(suspects) > 1)


def _only_names_arguments(claim: Claim) -> bool:
    """As u = u(c) does."""
    left, right = lone(claim.left), lone(claim.right)
    if not (left and right) or claim.relation != "=" or right.primes or left.primes:
        return False
    return (
        replace(left.name, arity=0) == replace(right.name, arity=0)
        and bool(left.arguments) != bool(right.arguments)
        and (left.implied or right.implied) in ((), left.arguments or right.arguments)
    )


def _is_decimal(claim: Claim) -> bool:
    return is_number(claim.right) and any(
        "." in piece.text or "%" in piece.text for piece in claim.right if isinstance(piece, Mark)
    )
