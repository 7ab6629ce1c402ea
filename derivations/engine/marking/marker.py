"""Goes through an answer's chain of formulas, and words the reply."""

import re
from contextlib import suppress
from dataclasses import replace

from sympy import Expr

from derivations.engine import answers, timelimit
from derivations.engine.answers import Member, Unclear, conversion, fits
from derivations.engine.logic import Statement
from derivations.engine.marking.example import Example
from derivations.engine.marking.judging import Judge, Judged, contrast
from derivations.engine.marking.labels import calls_a_result, without_labels
from derivations.engine.marking.question import Mark, Question
from derivations.engine.printing.document import line, listed
from derivations.engine.prover.deciding import SECONDS
from derivations.engine.prover.witness import point_parts
from derivations.engine.syntax import FormulaError
from derivations.engine.syntax.names import typed

OUT_OF_TIME = Mark(False, (line("Try a simpler form of it.", label="I ran out of time on that answer."),))


def mark(question: Question, response: str, seconds: float = SECONDS) -> Mark:
    try:
        return timelimit.call(_mark, question, response, seconds, seconds=seconds)
    except TimeoutError:
        return OUT_OF_TIME
    except (*timelimit.STOPS, ArithmeticError):
        return Mark(False, (line("Try a simpler form of it.", label="I could not work that answer out."),))


def _mark(question: Question, response: str, seconds: float) -> Mark:
    try:
        return _Marker(question, seconds).mark(response)
    except (FormulaError, Unclear) as error:
        return Mark(False, (line(label="I cannot read that."),), unread=_for_a_student(error, question))


def _for_a_student(error: FormulaError | Unclear, question: Question) -> str:
    if isinstance(error, Unclear):
        return str(error)
    if error.readings:
        return str(answers.ambiguous(error.readings))
    usable = f"Answer in {''.join(listed([typed(free.name) for free in question.symbols]))}." * bool(question.symbols)
    if error.unknown:
        guess = f" Did you mean {typed(error.nearest)}?" * bool(error.nearest)
        return f"I do not know what {error.unknown} stands for in this question.{guess} {usable}"
    # The reader also speaks to authors, who can add symbols of their own. A student cannot.
    problem, *place = str(error).split("\n")
    advice = [sentence for sentence in re.split(r"(?<=\.) ", problem) if "declar" not in sentence.lower()]
    return "\n".join([" ".join(advice) or usable, *place])


class _Marker:
    """The marking of one answer."""

    def __init__(self, question: Question, seconds: float) -> None:
        self.question, self.seconds, self.judge = question, seconds, Judge(question)
        self.example = Example(self.judge)

    def mark(self, response: str) -> Mark:
        question, judge = self.question, self.judge
        if isinstance(question.answer, Statement):
            subject = question.symbols[0].name if len(question.symbols) == 1 else ""
            answer = answers.conditions(response, question.wording, judge.names, subject)
        else:
            answer = answers.formulas(response, question.wording, judge.names)
        asides = [pair for pair in answer.asides if not judge.adopts(*pair)]
        *steps, last = without_labels(judge, list(answer.chain))
        remarks: list[Member] = []
        if isinstance(question.answer, Expr) and not question.answer.is_number:
            # The first member may be in names of her own, and is then no formula to be marked.
            while last.is_number and any(not x.is_number and (at or judge.reads(x)) for at, x in enumerate(steps)):
                remarks.append(last)
                last = steps.pop()
        judge.learn_the_functions_in(last)
        main = judge.judge_in_its_unit(last, question.answer, self.seconds / 2)
        if not main.is_proved and len(answer.chain) > 1 and any(map(self._is_the_slope, [answer.chain[0], *steps[:1]])):
            assert isinstance(question.answer, Expr)
            turned = judge.judge(last.formula(judge.names), -question.answer, self.seconds / 8)
            main = turned if turned.is_proved else main
        marked = self._of_the_chain(main, steps, asides) if main.is_proved else self._of_a_miss(main, last)
        if marked.right:
            marked = self._of_the_units(marked, main, steps, last)
        if remarks and isinstance(main.ours, Expr):
            return replace(marked, lines=(*marked.lines, self.example.comment(remarks[0], main.ours)))
        return marked

    def _is_the_slope(self, member: Member) -> bool:
        variable = self.question.falls_with
        return variable is not None and self.judge.names.exactly(member.slope_in) == variable.name

    def _of_the_chain(self, main: Judged, steps: list[Member], asides: list[tuple[Member, Member]]) -> Mark:
        """The mark of an answer whose last formula is true."""
        checked = [self._step(step, main.ours) for step in steps]
        for left, right in asides:
            checked.append(None)
            with suppress(FormulaError, Unclear):
                checked[-1] = self._step(right, self.judge.notation.term(left.formula(self.judge.names)).value)
        for step in checked:
            if step and (point := step.verdict.point) is not None:
                where = ["At ", *point_parts(point), f", {contrast(step.theirs, step.ours, point)}."]
                words = ["Your last line is true, but not what leads to it. I read one step as ", step.shown, ". "]
                return Mark(False, (line(*words, *where, label="Not yet."),))
        proved = [main, *(step for step in checked[: len(steps)] if step and step.is_proved)]
        if not (finished := [each for each in proved if not each.results]):
            names = listed([f"${name}$" for name in sorted(main.results)])
            return Mark(False, (line("Now put in what you know about ", *names, ".", label="True so far."),))
        ending = "It is equivalent to ours under the assumptions."
        if main.ours != self.question.answer:
            ending = "That is the derivative, and the fall is the same without its minus sign."
        lines = [line("I read your answer as ", finished[0].shown, ". ", ending, label="Right.")]
        if not all(step and step.is_proved for step in checked):
            lines.append(line("I could not check all that leads to it.", label="Note."))
        return Mark(True, tuple(lines))

    def _step(self, member: Member, ours: Expr | Statement) -> Judged | None:
        """The verdict on a step of her working. None if its meaning is hers alone."""
        if calls_a_result(self.judge, member):
            return None
        if member.is_number and isinstance(ours, Expr) and self.example.agrees(member, ours):
            return None
        try:
            step = self.judge.judge_in_its_unit(member, ours, self.seconds / 8)
        except FormulaError as error:
            if error.unknown or re.search(r"\bd(?!elta)|[∂'′]", member.written):
                return None
            raise
        return None if self.judge.needs_other_values(step) else step

    def _of_the_units(self, marked: Mark, main: Judged, steps: list[Member], last: Member) -> Mark:
        """Minutes after a formula that gives hours earn a note. After a number, they make it another number."""
        asked, ours = self.question.wording.unit, self.question.answer
        units = [each.unit for each in steps if not each.is_number and not conversion(each.unit, asked)]
        is_a_number = isinstance(ours, Expr) and ours.is_number
        if main.is_converted:
            note = f"I turned your {last.unit} into {asked}."
        elif fits(last.unit, asked):
            note = ""
        elif conversion(last.unit, asked) and not is_a_number:
            note = f"That formula gives {asked}, not {last.unit}."
        else:
            note, units = "", [*units, last.unit]
        if units:
            wanted = "a number without a unit" if asked == "pure" else asked
            words = f"The formula is right, but you give it in {units[0]}, and the question asks for {wanted}."
            return Mark(False, (line(words, label="Check the unit."),))
        return replace(marked, lines=(*marked.lines, line(note, label="Note."))) if note else marked

    def _of_a_miss(self, main: Judged, member: Member) -> Mark:
        question = self.question
        read = ["I read your answer as ", main.shown, ". "] * (not main.results)
        if (point := main.verdict.point) is None:
            return Mark(False, (line(*read, "Try a simpler form of it.", label="I cannot decide."),))
        judge, text = self.judge.judge, member.formula(self.judge.names)
        hints = [hint for slip, hint in question.slips if judge(text, slip, self.seconds / 8).is_proved]
        if not hints and member.is_number and isinstance(main.ours, Expr) and not main.ours.is_number:
            if self.example.agrees(member, main.ours):
                words = [
                    "It holds at ",
                    *self.example.numbers_in(main.ours),
                    ". Give a formula. It must hold for any numbers.",
                ]
                return Mark(False, (line(*words, label="That is the right number for the example."),))
            hints = ["A number can only fit one example. Give a formula."]
        where = ["At ", *point_parts(point), f", {contrast(main.theirs, main.ours, point)}."]
        return Mark(False, (line(*read, *where, label="Not yet."), *(line(hint, label="Hint.") for hint in hints)))
