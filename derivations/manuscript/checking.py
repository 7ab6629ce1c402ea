"""Reads a manuscript in order, keeps what has been said, and gives each formula its verdict."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import get_args

from derivations.manuscript import cues, inferred, overrules
from derivations.manuscript.findings import Finding, Inference, Report, Source, Status, Step
from derivations.manuscript.items import Comment, Formula, Manuscript, Place
from derivations.manuscript.notation.bits import shown, walk
from derivations.manuscript.notation.chains import ZERO, Chain, chain_of, link
from derivations.manuscript.notation.commands import OTHER_RELATIONS, Unreadable
from derivations.manuscript.notation.lexicon import INDICES, Lexicon
from derivations.manuscript.notation.resolving import Resolver
from derivations.manuscript.notation.statements import Statement, rows_of, statements_of
from derivations.manuscript.notation.terms import TIME, Claim, Name, Slope, Use, lone, names, pieces
from derivations.manuscript.overrules import OF_FORMULAS, Overrule
from derivations.manuscript.passages import Passage, in_order_of_need, passages, with_cues
from derivations.manuscript.reasoning.answers import Answers
from derivations.manuscript.reasoning.chaining import Chainer, Task
from derivations.manuscript.reasoning.facts import Fact
from derivations.manuscript.reasoning.learning import Learner
from derivations.manuscript.reasoning.proving import Prover

Progress = Callable[[int, int, Place], object]
"""Told how many displays are done, of how many, and the place of the last."""


def check(manuscript: Manuscript, answers: Answers | None = None, progress: Progress = lambda *_: None) -> Report:
    """With the `answers` of an earlier run, only what has changed is asked anew."""
    answers = answers or Answers()
    answers.start_run()
    return _Walk(manuscript, answers).report(progress)


class _Walk:
    def __init__(self, manuscript: Manuscript, answers: Answers) -> None:
        self._manuscript, self._learner = manuscript, Learner()
        self._passages, closing = passages(manuscript.items)
        self._said = {each: self._overrules(each.comments) for each in self._passages}
        beside = overrules.in_file(overrules.beside(manuscript.path))
        self._general = [*beside, *(each for each in self._overrules(closing) if each.word != "forget")]
        self._all = [*self._general, *(each for own in self._said.values() for each in own)]
        statements = [(each.section, statement) for each in self._passages for statement in each.statements]
        self._lexicon = Lexicon(statements, overrules.told(self._all))
        self._chains = {each: [self._chain(own, each.section) for own in each.statements] for each in self._passages}
        self._prover = Prover(self._learner.facts, answers, self._timed())
        self._chainer = Chainer(self._learner, self._prover)
        self._names = inferred.Names()
        self._told: set[Name] = set()
        """The symbols whose signs are overruled."""
        self._murky: list[set[Name]] = []
        self._next = ""
        """The overrule that awaits a formula."""

    def _chain(self, statement: Statement, section: int) -> Chain:
        return chain_of(statement, Resolver(self._lexicon, section))

    def _timed(self) -> set[Name]:
        sides = (
            side for own in self._chains.values() for chain in own for side in chain.sides if isinstance(side, tuple)
        )
        found = [piece for side in sides for piece in pieces(side)]
        dotted = {each.body.name for each in found if isinstance(each, Slope) and each.kind == "dot"}
        return dotted | {each.name for each in found if isinstance(each, Use) and each.arguments == ((Use(TIME),),)}

    def _overrules(self, comments: Sequence[Comment]) -> list[Overrule]:
        found: list[Overrule] = []
        for comment in comments:
            try:
                found += overrules.in_comment(comment)
            except Unreadable as fault:
                self._learner.warnings.append((comment.place, str(fault).rstrip(".")))
        return found

    def report(self, progress: Progress) -> Report:
        found: dict[Passage, list[Finding]] = {}
        total, done = sum(not each.is_inline for each in self._passages), 0
        self._obey(self._general)
        for passage in in_order_of_need(self._passages):
            self._learner.move_to(passage.section, passage.paragraph)
            self._obey(self._said[passage])
            found[passage] = [*self._findings(passage)]
            if not passage.is_inline:
                progress(done := done + 1, total, passage.rows[0].place)
        known = {text for each in self._passages for row in each.rows for text in (row.label, row.number)}
        lost = (
            each for each in self._all if each.word in OF_FORMULAS and each.text and each.text.strip("()") not in known
        )
        warnings = [*self._manuscript.warnings, *self._learner.warnings]
        warnings += [(each.place, f"no formula has the label or number {each.text!r}") for each in lost]
        findings = tuple(finding for each in self._passages for finding in found[each])
        return Report(self._manuscript, findings, tuple(self._learner.inferred), tuple(warnings))

    def _obey(self, said: Sequence[Overrule]) -> None:
        learner, facts = self._learner, self._learner.facts
        for each in said:
            learner.inferred.append(Inference("overruled", each.text, each.place, each.word))
            if each.word in OF_FORMULAS:
                self._next = self._next if each.text else each.word
            elif each.word == "forget":
                learner.afresh(each.name, each.place, is_total=True)
                facts.unsigned.discard(each.name)
                self._told.discard(each.name)
            elif each.word == "integer":
                facts.wholes.add(each.name)
            elif each.word in ("positive", "negative", "real"):
                facts.withdraw([fact for fact in facts.all_about(each.name) if fact.limit])
                facts.unsigned.add(each.name)
                self._told.add(each.name)
                sign = Claim((Use(each.name),), ">" if each.word == "positive" else "<", ZERO)
                learner.fix([sign] * (each.word != "real"), each.place)
            elif each.word == "given":
                rows, faults = rows_of([each.text])
                own = [self._claims(statement, learner.section) for statement in statements_of(rows)]
                if faults or not own or not all(own):
                    learner.warnings.append(
                        (each.place, f"{each.text[:60]!r} is no equation or inequality that we can read")
                    )
                learner.fix([claim for claims in own for claim in claims], each.place)

    def _claims(self, statement: Statement, section: int) -> list[Claim]:
        """Its links, or none if a part of it cannot be read."""
        chain = self._chain(statement, section)
        sides = [side for side in chain.sides if isinstance(side, tuple) and side]
        if len(sides) < len(chain.sides) or any(
            sign.text in (r"\approx", *OTHER_RELATIONS) for sign in chain.relations
        ):
            return []
        found = [*map(link, sides, (sign.text for sign in chain.relations), sides[1:]), *chain.bounds]
        return found if all(self._prover.reading(claim).status == "read" for claim in found) else []

    def _findings(self, passage: Passage) -> Iterator[Finding]:
        rows, steps = passage.rows, defaultdict[int, list[Step]](list)
        is_stating = not passage.is_inline or any(each.relations for each in passage.statements)
        labels = {text for row in rows for text in (row.label, row.number) if text}
        overrule = next(
            (each.word for each in self._all if each.word in OF_FORMULAS and each.text.strip("()") in labels), ""
        )
        if self._next and not passage.is_inline:
            overrule, self._next = self._next, ""
        self._learner.inferred += self._names.new_in(self._chains[passage], rows)
        self._note_words(passage)
        self._prover.cited = [
            fact for number in passage.cited[-4:] for fact in self._learner.facts.by_number(number)[-2:]
        ]
        for statement, chain, cue in (
            with_cues(passage, self._chains[passage]) if is_stating and overrule != "skip" else ()
        ):
            if any(sign.text == r"\sim" for sign in statement.relations) and cues.qualifies(
                passage.before, passage.after
            ):
                chain = replace(chain, bounds=())
            task = Task(statement, chain, rows, cue, passage.is_inline, overrule, murky=set().union(*self._murky[-3:]))
            for k, step in self._steps(task, passage.section):
                steps[k].append(step)
        if not passage.is_inline:
            is_unread = any(step.status == "unread" for own in steps.values() for step in own)
            is_unread |= any(chain.has_opaque for chain in self._chains[passage])
            bits = (bit for each in passage.statements for run in walk(each.bits) for bit in run if bit.is_letter)
            self._murky.append({self._lexicon.name(bit, True) for bit in bits} if is_unread else set())
        for k, row in enumerate(rows):
            own = [Step(row.tex, "unread", row.place, passage.faults[k])] if k in passage.faults else steps[k]
            if own or not passage.is_inline:
                yield _finding(row, passage.is_inline, own or [_without_steps(row, k, passage, overrule, steps)])

    def _steps(self, task: Task, section: int) -> list[tuple[int, Step]]:
        """Under the statement's own conditions. One that only gives the range of an index is not kept with it."""
        supposed: list[Fact] = []
        premises: list[Claim] = []
        for condition in task.statement.conditions:
            claims, at = self._claims(condition, section), condition.bits[0].at
            is_range = (
                not condition.relations
                or any(bit.text in INDICES for bit in condition.bits)
                or condition.bits[-1].text == r"\dots"
            )
            is_range = is_range or (not claims and condition.word != "if" and condition.relations[0].text == r"\in")
            if not claims and not is_range:
                why = f"Its condition {shown(condition.bits)} was not read."
                return [
                    (row, Step(shown(task.statement.bits), "unread", task.place(at), why))
                    for row in task.statement.rows
                ]
            premises += [] if is_range else claims
            supposed += (self._learner.supposition(claim, Source(task.place(at), "", str(claim))) for claim in claims)
        if task.is_inline and self._is_overruled(task):
            return []
        with self._learner.facts.supposing(supposed):
            found = [*self._chainer.steps(replace(task, premises=tuple(premises)))]
        for _, step in found if task.is_inline else ():
            if step.status in ("assumed", "definition") and "not used" not in step.detail:
                self._learner.inferred.append(
                    Inference("sign" if "=" not in step.tex else "stated", step.tex, step.place, "from the text")
                )
        return found

    def _is_overruled(self, task: Task) -> bool:
        """Whether it gives the sign of a symbol whose sign the author has told us."""
        sides = [side for side in task.chain.sides if isinstance(side, tuple)]
        own = {name for side in sides for name in names(side)}
        is_sign = (
            all(sign.text != "=" for sign in task.chain.relations)
            and (ZERO in sides or task.chain.bounds)
            and len(own) == 1
        )
        return bool(is_sign and own <= self._told)

    def _note_words(self, passage: Passage) -> None:
        """What the words say of symbols that stand alone in the text, as in "let a and b be positive"."""
        chains = self._chains[passage]
        own = [lone(chain.sides[0]) for chain in chains if isinstance(chain.sides[0], tuple)]
        if not (passage.is_inline and own and all(own)) or any(
            sign.text == "=" for chain in chains for sign in chain.relations
        ):
            return
        before, after, place = passage.before_list, passage.after_list, passage.rows[0].place
        sign, is_whole = cues.sign_in_words(before, after)
        for use in filter(None, own):
            if cues.introduces(before, after):
                self._learner.afresh(use.name, place)
            if not sign and cues.leaves_sign_open(before, after):
                self._learner.facts.unsigned.add(use.name)
            if is_whole and not use.arguments:
                self._learner.facts.wholes.add(use.name)
                self._learner.inferred.append(Inference("integer", str(use.name), place, "from the text"))
            if sign and not use.arguments and passage.cue.kind != "consequence":
                statement = statements_of(rows_of([f"{use.name} {sign} 0"])[0])[0]
                cue = replace(passage.cue, kind="hypothesis" if passage.cue.kind == "hypothesis" else "assumption")
                self._steps(
                    Task(statement, Chain(((use,), ZERO), statement.relations), passage.rows, cue, True),
                    passage.section,
                )


def _without_steps(row: Formula, place: int, passage: Passage, overrule: str, steps: dict[int, list[Step]]) -> Step:
    if overrule == "skip":
        return Step(row.tex, "unread", row.place, "An overrule says to skip it.")
    owner = next((each for each in passage.statements if place in each.rows), None)
    own = next((steps[k][-1] for k in sorted(owner.rows if owner else ()) if steps.get(k)), None)
    return own if own and own.status != "queried" else Step(row.tex, "expression", row.place, "It claims nothing.")


def _finding(row: Formula, is_inline: bool, steps: Sequence[Step]) -> Finding:
    order: tuple[Status, ...] = get_args(Status)
    return Finding(row, is_inline, min((step.status for step in steps), key=order.index), tuple(steps))
