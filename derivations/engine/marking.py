"""Marks an answer by its meaning: right if it is equivalent to ours under the question's assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr, Symbol

from derivations.engine import timelimit
from derivations.engine.document import Displayable, Document, Line, line
from derivations.engine.evaluation import Point, truth, value_at
from derivations.engine.lexer import FormulaError
from derivations.engine.logic import Compare, Statement, iff, symbols_of
from derivations.engine.printing import number
from derivations.engine.prover import SECONDS, decide
from derivations.engine.reader import Notation, Term
from derivations.engine.witness import point_parts


@dataclass(frozen=True)
class Question:
    answer: Expr | Statement
    given: tuple[Statement, ...]
    """The assumptions. An answer may use their symbols."""
    slips: tuple[tuple[Expr | Statement, str], ...] = ()
    """Usual wrong answers, each with its hint."""
    abbreviations: Mapping[Symbol, Expr] = field(default_factory=dict)
    example: Point = field(default_factory=dict)
    """The numbers with which a wrong answer is shown wrong, if they can."""

    @property
    def symbols(self) -> list[Symbol]:
        return symbols_of(*self.given)


@dataclass(frozen=True, repr=False)
class Mark(Displayable):
    right: bool
    lines: tuple[Line, ...]
    unread: str = ""
    """Why the answer could not be read, as plain text that may quote it."""

    def document(self) -> Document:
        return Document(self.lines)

    def __repr__(self) -> str:
        return f"{self}\n{self.unread}".strip()


def mark(question: Question, response: str, seconds: float = SECONDS) -> Mark:
    try:
        return timelimit.call(_mark, question, response, seconds, seconds=seconds)
    except FormulaError as error:
        return Mark(False, (line(label="I cannot read that."),), unread=str(error))
    except TimeoutError:
        return Mark(False, (line("Try a simpler form of it.", label="I ran out of time on that answer."),))


def _read(question: Question, response: str) -> Term | Statement:
    notation = Notation([free.name for free in question.symbols])
    for name, meaning in question.abbreviations.items():
        notation.define(name.name, Term(meaning))
    if isinstance(question.answer, Statement):
        return notation.statement(response)
    # Whatever a student calls the result, as in "w = ...", is not part of the answer.
    before, sign, after = response.partition("=")
    return notation.term(after if sign and not before.endswith(("<", ">", "!")) else response)


def _same(theirs: Term | Statement, ours: Expr | Statement) -> Statement:
    return Compare(theirs.value, "=", ours, theirs.needs) if isinstance(theirs, Term) else iff(theirs, ours)


def _mark(question: Question, response: str, seconds: float) -> Mark:
    theirs = _read(question, response)
    verdict = decide(_same(theirs, question.answer), question.given, seconds=seconds / 2, example=question.example)
    read = ["I read your answer as ", theirs.value if isinstance(theirs, Term) else theirs, ". "]
    if verdict.status == "proved":
        return Mark(True, (line(*read, "It is equivalent to ours under the assumptions.", label="Right."),))
    if verdict.witness is None:
        return Mark(False, (line(*read, "Try a simpler form of it.", label="I cannot decide."),))
    point = {free: verdict.witness[free.name] for free in question.symbols if free.name in verdict.witness}
    if verdict.status == "conditional" or truth(_same(theirs, question.answer), point) is None:
        contrast = "it is undefined"
    elif isinstance(theirs, Term):
        yours, ours = (number(value_at(value, point)) for value in (theirs.value, question.answer))
        contrast = f"it gives {yours}, but the model gives {ours}"
    else:
        contrast = (
            "it holds, but the statement is false" if truth(theirs, point) else "it fails, but the statement is true"
        )
    lines = [line(*read, "At ", *point_parts(point), f", {contrast}.", label="Not yet.")]
    for slip, hint in question.slips:
        if decide(_same(theirs, slip), question.given, seconds=seconds / 8).status == "proved":
            lines.append(line(hint, label="Hint."))
    return Mark(False, tuple(lines))
