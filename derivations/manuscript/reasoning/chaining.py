"""A statement, link by link. A slip in a chain is reported once, and the links after it are judged by themselves."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from derivations.manuscript.cues import Cue
from derivations.manuscript.findings import Source, Status, Step
from derivations.manuscript.items import Formula, Place
from derivations.manuscript.notation.bits import Bits, shown
from derivations.manuscript.notation.chains import Chain, link
from derivations.manuscript.notation.commands import OTHER_RELATIONS, Unreadable
from derivations.manuscript.notation.statements import Statement
from derivations.manuscript.notation.terms import Claim, Name, Term, lone
from derivations.manuscript.notation.terms import shown as written
from derivations.manuscript.notation.wholes import with_whole_sums
from derivations.manuscript.reasoning import explaining
from derivations.manuscript.reasoning.facts import Fact
from derivations.manuscript.reasoning.forms import Setting
from derivations.manuscript.reasoning.judging import Judge, Judged, Link
from derivations.manuscript.reasoning.learning import Learner, subject_of
from derivations.manuscript.reasoning.proving import Prover


@dataclass(frozen=True)
class Task:
    statement: Statement
    chain: Chain
    rows: Sequence[Formula]
    cue: Cue
    is_inline: bool
    overrule: str = ""
    premises: tuple[Claim, ...] = ()
    murky: Collection[Name] = ()

    def place(self, at: tuple[int, int]) -> Place:
        own = self.rows[at[0]].place
        return own if own.paragraph else replace(own, line=own.line + at[1])


@dataclass
class _Run:
    """How far a chain has come."""

    first: Term = ()
    last: Term = ()
    sound: Term = ()
    """The last side before a slip."""
    relation: str = "="
    """Between the first side and the last, if they are equal."""
    rests: list[Fact] = field(default_factory=list)
    links: int = 0


def _rows(bits: Bits) -> set[int]:
    return {bit.at[0] for bit in bits}


class Chainer:
    def __init__(self, learner: Learner, prover: Prover) -> None:
        self._learner, self._prover, self._judge = learner, prover, Judge(learner, prover)
        self._run = _Run()
        self._earlier: Judged | None = None

    def steps(self, task: Task) -> Iterator[tuple[int, Step]]:
        """Each with its row."""
        self._prover.start_step()
        statement, sides = task.statement, self._vetted_sides(task.chain)
        if task.chain.redrawn:
            self._learner.outdate(task.chain.redrawn, with_bounds=True)
        first = sides[0]
        if first != ():
            self._run = _Run(first, first) if isinstance(first, tuple) else _Run()
        for side, bits in zip(sides, statement.sides, strict=False):
            if isinstance(side, Unreadable):
                at = (bits or statement.bits)[0].at
                yield from (
                    (row, Step(shown(bits), "unread", task.place(at), str(side))) for row in _rows(bits) or {at[0]}
                )
        if len(statement.sides) == 1 and isinstance(first, tuple):
            step = Step(written(first), "expression", task.place(statement.bits[0].at), "It claims nothing.")
            yield from ((row, step) for row in statement.rows)
        judged = None
        for k, right in enumerate(sides[1:]):
            rows = _rows((statement.relations[k], *statement.sides[k + 1], *(statement.sides[0] if not k else ())))
            if judged := self._link(task, k, right):
                yield from self._spread(task, judged, rows)
        at = statement.bits[-1].at
        for claim in task.chain.bounds if isinstance(sides[-1], tuple) else ():
            yield at[0], self._judge.judge(self._made(task, claim, at, len(sides) - 1)).step
        self._learner.facts.unsigned |= task.chain.real
        if task.chain.whole:
            self._learner.facts.wholes.add(task.chain.whole)
        if statement.relations and len(sides) == 1 and isinstance(first, tuple) and not task.chain.bounds:
            yield at[0], Step(shown(statement.bits), "assumed", task.place(at), "It gives a range.")
        self._earlier = judged if len(sides) == 2 else None

    def _vetted_sides(self, chain: Chain) -> list[Term | Unreadable]:
        """A side that the checker cannot read costs its own links only."""
        read = {
            side
            for (left, right), sign in zip(pairwise(chain.sides), chain.relations, strict=True)
            if isinstance(left, tuple) and isinstance(right, tuple) and left and sign.text in ("=", r"\equiv")
            for side in (left, right) * (self._prover.reading(link(left, sign.text, right)).status == "read")
        }
        return [side if side in read else self._vetted(side) for side in chain.sides]

    def _vetted(self, side: Term | Unreadable) -> Term | Unreadable:
        if (
            isinstance(side, Unreadable)
            or not side
            or ((len(side) == 1 and not getattr(side[0], "arguments", ())) and not hasattr(side[0], "text"))
        ):
            return side
        if getattr(side[0], "text", "") == r"\begin{cases}":
            return side
        answer = self._prover.reading(Claim(side))
        if (whole := with_whole_sums(side, answer.detail)) and whole != side:
            return self._vetted(whole)
        return Unreadable(answer.detail) if answer.status in ("unread", "stopped") else side

    def _made(self, task: Task, claim: Claim, at: tuple[int, int], k: int) -> Link:
        """The words before a chain are about its first link."""
        row, run = task.rows[at[0]], self._run
        is_range = all(sign.text != "=" for sign in task.chain.relations) and (task.is_inline or task.cue.posits)
        is_link = (len(task.chain.sides) > 2 or run.links > 0) and not is_range
        cue = (
            replace(task.cue, kind="plain")
            if (k or run.links) and claim.relation == "=" and task.cue.posits and not _is_a_list(task.chain)
            else task.cue
        )
        cue = replace(cue, kind="assumption") if task.overrule in ("assumed", "definition") and not k else cue
        cue = replace(cue, is_change=True) if self._learner.has_hypothesis and cue.kind == "plain" else cue
        is_exact = k and claim.relation == "=" and task.chain.relations[0].text == r"\approx"
        cue = replace(cue, is_denied=False) if is_exact else cue
        is_slope = bool(
            run.links
            and (
                Claim(run.first).slopes
                or Claim(run.first).operators & {"derivative", "partial"}
                or any(getattr(each, "primes", 0) for each in run.first)
            )
        )
        setting = Setting(
            cue, self._learner.section, is_link, task.is_inline, is_slope, task.overrule == "check", task.murky
        )
        sign = task.chain.relations[k] if k < len(task.chain.relations) else None
        defines = bool(sign and sign.text == r"\equiv") or (
            (task.overrule == "definition" or task.chain.is_objective) and not k
        )
        is_settled = task.statement.is_doubtful or bool(sign and sign.words in ("!", "?")) or task.overrule == "assumed"
        number = row.number or next((each.number for each in task.rows[at[0] :] if each.number), "") * (
            len(task.statement.rows) > 1
        )
        return Link(claim, Source(task.place(at), number, str(claim)), setting, defines, is_settled, task.premises)

    def _link(self, task: Task, k: int, right: Term | Unreadable) -> Judged | None:
        run, sign = self._run, task.chain.relations[k]
        self._prover.start_step()
        is_equal = sign.text in ("=", r"\equiv")
        if isinstance(right, Unreadable):
            if not k and (subject := lone(run.first)) and is_equal and not run.links:
                self._learner.facts.set_aside(
                    fact for fact in self._learner.facts.formulas(subject.name) if fact.section != self._learner.section
                )
            self._run = replace(run, links=-1) if is_equal else _Run()
            return None
        at = (
            (task.statement.sides[0] or (sign,))[0].at
            if not k and task.statement.sides[0][:1] and task.statement.sides[0][0].at[0] == sign.at[0]
            else sign.at
        )
        if kind := OTHER_RELATIONS.get(sign.text):
            self._run = _Run(right, right)
            return Judged(
                Step(
                    shown(task.statement.bits),
                    "unread",
                    task.place(at),
                    f"{kind} are not part of the formula language.",
                )
            )
        if not run.last:
            self._run = _Run(right, right)
            return Judged(
                Step(written(right), "expression", task.place(at), "It goes on from a formula that was not read.")
            )
        is_bridged, run.links = run.links < 0, max(run.links, 0)
        made = self._made(task, link(run.last, sign.text, right), at, k)
        judged = self._after_a_slip(made, run) or self._checked(
            replace(made, is_settled=made.is_settled or is_bridged), task
        )
        if task.statement.word == "iff" and self._earlier and len(task.chain.sides) == 2:
            judged = self._judge.converse(self._earlier, made, judged)
        self._advance(run, made, judged, is_equal, is_last=k + 2 == len(task.chain.sides))
        return judged

    def _checked(self, made: Link, task: Task) -> Judged:
        claim, place = made.claim, made.source.place
        if task.statement.is_alternative:
            return Judged(
                explaining.step(claim, "assumed", place, "It is one of several cases, and is neither checked nor used.")
            )
        if re.search(r"\{const", str(claim)):
            return Judged(
                explaining.step(claim, "assumed", place, "It says that something is constant, and is not used.")
            )
        if claim.relation != r"\approx" and (answer := self._prover.reading(claim)).status != "read":
            if answer.status != "refused":
                return Judged(explaining.step(claim, "unread", place, answer.detail))
            if not (claim.operators or claim.slopes) or not (proof := self._prover.proof(claim)):
                is_first = (subject := subject_of(claim)) and not self._learner.facts.formulas(subject)
                status: Status = "definition" if is_first else "undecided"
                return Judged(explaining.step(claim, status, place, f"{answer.detail} It is not used."))
            return Judged(explaining.proved(self._prover.facts, claim, proof, place))
        return self._judge.judge(made)

    def _after_a_slip(self, made: Link, run: _Run) -> Judged | None:
        """The chain may come back to what is right, or go on from what is wrong."""
        if not run.sound:
            return None
        skipping = replace(made.claim, left=run.sound)
        if proof := self._prover.proof(skipping):
            run.sound, step = (), explaining.proved(self._prover.facts, skipping, proof, made.source.place)
            return Judged(
                replace(step, detail=f"It is judged from the side before the query. {step.detail}"), proof.used
            )
        if proof := self._prover.proof(made.claim):
            return Judged(explaining.proved(self._prover.facts, made.claim, proof, made.source.place))
        if made.setting.is_stationary or lone(made.claim.right):
            self._learner.suspect(made.claim, made.source, ())
            return self._judge.judge(replace(made, claim=skipping, is_settled=True))
        return None

    def _advance(self, run: _Run, made: Link, judged: Judged, is_equal: bool, is_last: bool) -> None:
        status = judged.step.status
        if status in ("queried", "carried") and not run.sound and is_equal:
            if not (judged.query and judged.query.slip and judged.query.slip.is_left and not run.links):
                run.sound = run.last
            else:
                run.first = made.claim.right
        run.last, run.links = made.claim.right, run.links + 1
        run.rests += judged.facts
        run.relation = run.relation if is_equal and status != "unread" and not made.premises else ""
        if (
            is_last
            and run.links > 1
            and run.relation
            and status in ("proved", "queried", "carried")
            and run.first != run.last
        ):
            ends = Claim(run.first, "=", run.last)
            source = replace(made.source, tex=str(ends))
            if run.sound:
                self._learner.suspect(ends, source, ())
            elif any(not fact.limit for fact in run.rests):
                self._learner.add(self._learner.result(ends, source, run.rests))

    def _spread(self, task: Task, judged: Judged, rows: set[int]) -> Iterator[tuple[int, Step]]:
        """Over the rows of its link. Of a query, only one is told."""
        step = judged.step
        if step.status != "queried":
            yield from ((row, step) for row in sorted(rows))
            return
        at = judged.query.slip.at if judged.query and judged.query.slip else None
        own = next(
            (
                row
                for row in sorted(rows)
                if task.rows[row].place.line <= step.place.line
                and not any(task.rows[each].place.line <= step.place.line for each in rows if each > row)
            ),
            min(rows),
        )
        if at and at[0] in rows:
            own, step = at[0], replace(step, place=task.place(at))
        yield own, step
        rest = Step(step.tex, "carried", step.place, f"It is part of the step that is queried at {step.place}.")
        yield from ((row, rest) for row in sorted(rows - {own}))


def _is_a_list(chain: Chain) -> bool:
    """As a = b = 1 is."""
    return all(isinstance(side, tuple) and len(side) == 1 for side in chain.sides[:-1])
