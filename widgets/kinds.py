"""The six kinds of exercise: formula, number, choice, line (the next, or the faulty one), setting and code."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from string import ascii_uppercase
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from derivations.engine.logic import Statement, mapped, statement
from derivations.engine.marking import Mark, Question, mark
from derivations.engine.printing import latex, line, listed, verbatim
from derivations.engine.printing.document import Line
from derivations.engine.prose import paragraphs
from derivations.engine.prover import decide
from derivations.engine.symbolic import General
from widgets import amounts, attempts, picks, quantities
from widgets.exercise import Exercise
from widgets.explorer import Explorer, Slider, Stops, typed_value
from widgets.quantities import written

_RIGHT, _WRONG = "Right.", "Not yet."


def _unread(why: str) -> Mark:
    return Mark(False, (line(label="I cannot read that."),), unread=why)


def _marked(right: bool, words: str, *hints: str) -> Mark:
    return Mark(right, (line(words, label=_RIGHT if right else _WRONG), *(line(h, label="Hint.") for h in hints if h)))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Formula(Exercise):
    """Any formula or condition that is equivalent to ours is right."""

    kind: ClassVar[str] = "formula"
    question: Question

    @property
    def model_answer(self) -> str:
        return latex(self.question.answer)

    def mark(self, response: str) -> Mark:
        return mark(replace(self.question, functions=self.functions()), response)

    def functions(self) -> dict[str, sympy.Lambda]:
        """Those that the solution knows. They are worked out only now, which keeps a lesson's first run short."""
        found = ((call, self.solution.expand(call)) for call in self.solution.calls)
        return {call.name: sympy.Lambda(call.args, value) for call, value in found if not value.atoms(General)}

    def _task(self) -> list[Line]:
        kind = "an inequality" if isinstance(self.question.answer, Statement) else "a formula"
        names = [f"${free.name}$" for free in self.question.symbols]
        return [line(f"Answer with {kind} in {'any of ' * (len(names) > 1)}", *listed(names), ".")]

    def after(self, *lines: str) -> "NextLine":
        """Asks for this formula as the line that follows these."""
        return NextLine(**vars(self), lines=lines)

    def in_sympy(self, code: str) -> "Code":
        """Asks for this formula as the result of her own code. `code` is ours, and sets `answer`."""
        return Code(**vars(self), code=code)


def _numbered(lines: Sequence[str]) -> list[Line]:
    return [each for number, text in enumerate(lines, 1) for each in paragraphs(text, f"Line {number}.")]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class NextLine(Formula):
    kind: ClassVar[str] = "line"
    lines: Sequence[str]
    """Prose with formulas, which must hold in the solution's derivation."""

    def _task(self) -> list[Line]:
        if faults := self.solution.scope().faults(" ".join(self.lines)):
            raise ValueError(f"A line of the exercise does not hold: {faults[0]}")
        return [*_numbered(self.lines), *super()._task()]


class _Printed(Mark):
    """A mark that is the output of a cell."""

    def _repr_markdown_(self) -> str:
        return self.document().markdown() + f"\n\n{verbatim(self.unread)}" * bool(self.unread)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Code(Formula):
    """She writes the code in a cell of her own, and only its result comes here."""

    kind: ClassVar[str] = "code"
    code: str

    def _task(self) -> list[Line]:
        return [line("Work it out in SymPy, and call the result “answer”.")]

    def listing(self) -> str:
        """Our code, as Markdown."""
        return verbatim(self.code, "python")

    @staticmethod
    def response(answer: Any) -> str:
        """A result of SymPy as text. Her symbols are told by their names, whatever she assumed of them."""
        if isinstance(answer, bool) or not isinstance(answer, Expr | sympy.Rel | int | float):
            raise ValueError(
                f"The answer must be one formula, but it is a {type(answer).__name__}. "
                "If it holds several things, as the result of solve does, pick out one."
            )
        exact = sympy.nsimplify(answer, rational=True) if sympy.S(answer).has(sympy.Float) else sympy.S(answer)
        starred = {free: free.name.replace("_star", "^*") for free in exact.free_symbols if "_star" in free.name}
        return sympy.latex(exact, symbol_names=starred)

    def check(self, answer: Any) -> Mark | None:
        """Marks her result and keeps the attempt. Until she has replaced the `...` of the lesson, nothing is said."""
        if answer is ...:
            return None
        try:
            response = self.response(answer)
        except ValueError as error:
            return _Printed(**vars(_unread(str(error))))
        marked, kept = self.mark(response), attempts.lent.get() or attempts.here()
        kept.answer(self.key, self.seed, response, marked.right)
        return _Printed(**vars(replace(marked, unread=f"{marked.unread}\n{kept.trouble}".strip())))


def _in_numbers(formula: Expr, values: Mapping[Symbol, float | Fraction], result: str) -> Line:
    used = [f"${free.name} = {float(value):.10g}$" for free, value in values.items() if free in formula.free_symbols]
    return line("With ", *listed(used), f", that gives {result}.")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Number(Exercise):
    kind: ClassVar[str] = "number"
    answer: Expr
    """In the names of the solution, and in `unit`."""
    values: Mapping[Symbol, float | Fraction]
    unit: str
    """Such as "minutes", "€", "cars an hour", "%", "" or `quantities.CLOCK`."""
    slips: Sequence[tuple[Expr, str]] = ()
    tolerance: float = 0.01
    """As a share of the answer. A time of day may be off by a minute."""
    closes: Expr | None = None
    """Where the answer is the time at which a window opens, its end. She may then give the whole window."""

    def value(self, formula: Expr) -> float:
        return float(self.solution.expand(formula).subs(self.values))

    def _near(self, theirs: float, formula: Expr) -> bool:
        ours = self.value(formula)
        return abs(theirs - ours) <= (1 / 60 if self.unit == quantities.CLOCK else self.tolerance * abs(ours)) + 1e-12

    @property
    def model_answer(self) -> str:
        return written(self.value(self.answer), self.unit)

    def _of_a_window(self, start: str, end: str) -> Mark:
        opens, closes = (quantities.read(each, quantities.CLOCK) for each in (start, end))
        if self.closes is not None:
            read = f"I read your answer as a window from {quantities.clock(opens)} to {quantities.clock(closes)}."
            if self._near(opens, self.answer) and not self._near(closes, self.closes):
                return _marked(False, read, "It opens at the right time. Check when it closes.")
            return _marked(self._near(opens, self.answer), read)
        if quantities.dimension(self.unit) == "time" and re.search("window|rush hour", amounts.asking(self.prompt)):
            return self.mark(f"{closes - opens:.6f} hours")
        wanted = "one time of day" if self.unit == quantities.CLOCK else "one number"
        return _unread(f"That is a window, but the question asks for {wanted}. Give that alone.")

    def mark(self, response: str) -> Mark:
        try:
            if ends := amounts.window(response):
                return self._of_a_window(*ends)
            theirs = quantities.read(amounts.bare(response, self.prompt), self.unit)
        except ValueError as error:
            return _unread(str(error))
        read = f"I read your answer as {written(theirs, self.unit)}."
        if self._near(theirs, self.answer):
            return _marked(True, read)
        hints = [hint for slip, hint in self.slips if self._near(theirs, slip)]
        if self.unit == quantities.CLOCK and re.search(r"\d[.,][0-5]\d\b", response):
            hints.append("I took that as a decimal number of hours. For hours and minutes, use a colon.")
        if re.search(r"\d\.\d{3}\b", response) and self._near(1000 * theirs, self.answer):
            hints.append("I took your point as a decimal point. Write thousands without it.")
        if self.unit == "%" and self._near(100 * theirs, self.answer):
            hints.append("If you meant that as a share of 1, multiply it by 100.")
        close = self.unit != quantities.CLOCK and abs(theirs - (ours := self.value(self.answer))) < 0.05 * abs(ours)
        return _marked(False, read, *(hints or ["That is close. Keep more digits along the way."] * close))

    def _task(self) -> list[Line]:
        if self.unit == quantities.CLOCK:
            return [line("Answer with a time of day, to the minute.")]
        unit = f" in {self.unit.replace('€', 'euros').replace('%', 'per cent')}" * bool(self.unit)
        return [line(f"Answer with a number{unit}, to within {100 * self.tolerance:g}%.")]

    def _result(self) -> list[Line]:
        return [_in_numbers(self.solution.expand(self.answer), self.values, self.model_answer)]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reasoned(Exercise):
    """A choice, and the reason for it. Both must be right."""

    kind: ClassVar[str] = "choice"
    options: Mapping[str, Any]
    """Each with what it claims, in the names of the solution, or with a truth that was computed. Just one holds."""
    reasons: Mapping[str, str]
    """Each with what is wrong with it. For the right reason that is empty."""

    @cached_property
    def _right(self) -> tuple[int, int]:
        def holds(claim: Any) -> bool:
            if isinstance(claim, bool):
                return claim
            return decide(mapped(statement(claim), self.solution.expand), self.solution.given).status == "proved"

        true = [index for index, claim in enumerate(self.options.values()) if holds(claim)]
        sound = [index for index, objection in enumerate(self.reasons.values()) if not objection]
        if len(true) != 1 or len(sound) != 1:
            raise ValueError(f"One option and one reason must be right, but {len(true)} and {len(sound)} are.")
        return true[0], sound[0]

    @property
    def letters(self) -> str:
        return ascii_uppercase[: len(self.options)]

    @property
    def model_answer(self) -> str:
        return f"{self.letters[self._right[0]]}{self._right[1] + 1}"

    def mark(self, response: str) -> Mark:
        if not (picked := picks.option_and_reason(response, [*self.options], [*self.reasons])):
            return _unread("Give one letter for your choice and one number for its reason, as in A1.")
        option, reason = picked
        read = f"I read your answer as {self.letters[option]}, for reason {reason + 1}."
        objection = [*self.reasons.values()][reason]
        if option != self._right[0]:
            return _marked(False, f"{read} That choice does not hold.", objection)
        return _marked(not objection, read + " The choice holds, but not for that reason." * bool(objection), objection)

    def _task(self) -> list[Line]:
        options = [line(text, label=f"{letter}.") for letter, text in zip(self.letters, self.options, strict=True)]
        reasons = [line(text, label=f"{number}.") for number, text in enumerate(self.reasons, 1)]
        return [*options, line("Why?"), *reasons, line("Answer with a letter and a number, as in A1.")]

    def _result(self) -> list[Line]:
        option, reason = [*self.options][self._right[0]], [*self.reasons][self._right[1]]
        return [line(option, " ", reason, label=f"{self.model_answer}.")]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class FaultyLine(Exercise):
    """Which line is the first to go wrong? The prover finds it."""

    kind: ClassVar[str] = "line"
    lines: Sequence[str]
    """Prose with formulas, in the names of the solution."""
    found: int = 0
    """The first wrong line, where the prover has found it before, as for a homework's key."""

    @cached_property
    def _first(self) -> int:
        if self.found:
            return self.found
        scope = self.solution.scope()
        for number, text in enumerate(self.lines, 1):
            if faults := scope.faults(text):
                if not faults[0].endswith("refuted."):
                    raise ValueError(f"The faulty line must be refuted, but {faults[0]}")
                return number
        raise ValueError("Every line of the exercise holds.")

    @property
    def model_answer(self) -> str:
        return str(self._first)

    def mark(self, response: str) -> Mark:
        number, explains = picks.faulty_line(response) or (0, False)
        if not 1 <= number <= len(self.lines):
            return _unread(f"Give the number of one line, from 1 to {len(self.lines)}.")
        if number == self._first:
            note = " I mark the line, and not your words on it: compare those with the solution." * explains
            return _marked(True, f"Line {number} is the first that does not hold.{note}")
        return _marked(
            False, f"Line {number} holds." if number < self._first else "Something has gone wrong before that."
        )

    def _task(self) -> list[Line]:
        return [*_numbered(self.lines), line("Answer with the number of the first line that is wrong.")]

    def _result(self) -> list[Line]:
        return [line(f"So the first wrong line is line {self._first}.")]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Setting(Exercise):
    """Move one slider of an explorer until a target is met."""

    kind: ClassVar[str] = "setting"
    explorer: Explorer
    control: str
    fixed: Mapping[str, Any]
    """The other controls, where they differ from the explorer's opening. The prompt states those that matter."""
    measure: Callable[..., float]
    """From the values of all controls to the quantity that is aimed at."""
    quantity: str
    """What that is called, as in "the longest wait"."""
    target: float
    unit: str
    tolerance: float
    """In that unit."""
    answer: Expr
    """A value of the control that meets the target, as the solution derives it."""
    values: Mapping[Symbol, float | Fraction]
    answer_unit: str = ""
    sought: str = "a number"
    """What she answers with, in words that need no slider, as in "a toll, in euros,"."""

    @cached_property
    def setting(self) -> float:
        return float(self.answer.subs(self.values))

    @property
    def slider(self) -> Slider | Stops:
        found = self.explorer.named[self.control]
        assert isinstance(found, Slider | Stops)
        return found

    @property
    def prompt_on_paper(self) -> str:
        """Without its closing sentences, which are about the slider and the figure."""
        return re.sub(r"(?s)\s*Work it out( first)?, and then try it\..*", "", self.prompt)

    def narrowed(self) -> Explorer:
        """The explorer with this slider alone."""
        values = self.explorer.opening | dict(self.fixed)
        return replace(
            self.explorer,
            view=lambda **own: self.explorer.view(**values | own),
            controls=[self.slider],
            presets={"": {self.control: values[self.control]}},
            table=(),
            key="",
        )

    @property
    def model_answer(self) -> str:
        return f"{self.setting:.6g}"

    def mark(self, response: str) -> Mark:
        try:
            value = typed_value(self.slider, amounts.bare(response, self.prompt, self.slider.label))
        except ValueError as error:
            return _unread(str(error))
        try:
            reached = self.measure(**self.explorer.opening | dict(self.fixed) | {self.control: value})
        except ValueError as broken:
            return _marked(False, str(broken))
        right = abs(reached - self.target) <= self.tolerance
        miss = f", which is too {'high' if reached > self.target else 'low'}" * (not right)
        return _marked(right, f"At {value:,.6g}, {self.quantity} is {written(reached, self.unit)}{miss}.")

    def _task(self) -> list[Line]:
        within = (
            written(60 * self.tolerance, "minutes")
            if self.unit == quantities.CLOCK
            else written(self.tolerance, self.unit)
        )
        return [line(f"Answer with {self.sought} that meets the target to within {within}.")]

    def _result(self) -> list[Line]:
        rounded = {free: round(float(value), 4) for free, value in self.values.items()}
        return [_in_numbers(self.answer, rounded, written(self.setting, self.answer_unit))]
