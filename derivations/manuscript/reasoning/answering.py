"""The work of the checker's process on a manuscript's questions."""

import time
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from sympy import Abs, Max, Min, Symbol

from derivations.engine import timelimit
from derivations.engine.diagnosis import examine
from derivations.engine.functions import Raised
from derivations.engine.logic import Statement, domain, reach, symbols_of
from derivations.engine.printing import number
from derivations.engine.printing.document import Document, line, listed
from derivations.engine.prover.deciding import decide
from derivations.engine.reader import FormulaError, Notation
from derivations.engine.symbolic.evaluation import Point, truth
from derivations.engine.symbolic.quantified import sides
from derivations.engine.verdict import Verdict
from derivations.manuscript.findings import Question
from derivations.manuscript.reasoning import floats
from derivations.manuscript.reasoning.answers import Answer
from derivations.manuscript.reasoning.floats import Beyond
from derivations.manuscript.reasoning.prospects import HEAVY
from derivations.manuscript.reasoning.screening import Screen
from derivations.manuscript.reasoning.sketches import Sketch, setting, sketch, spellings, variant

_MOST_SURVIVORS = 4


def _cause(error: FormulaError) -> str:
    return str(error).partition("\n")[0]


def reading(question: Question, _seconds: float) -> Answer:
    try:
        notation = setting(question)[0]
        notation.written(question.claim)
    except FormulaError as error:
        return Answer("unread", _cause(error))
    timelimit.settle(Answer("refused", "It could not be worked out in time."))
    try:
        notation.read(question.claim)
    except FormulaError as error:
        return Answer("refused", _cause(error))
    return Answer("read")


@lru_cache(maxsize=8)
def _decided(question: Question, seconds: float) -> Verdict:
    notation, given = setting(question)
    return decide(notation.statement(question.claim), given, seconds=seconds, brief=True)


def _screen(own: Sketch, places: Sequence[int]) -> Screen | None:
    """With the assumptions at these places. None if floats cannot follow."""
    try:
        return Screen([*own.general, *(fact for k in places for fact in own.stated[k])], own.claim)
    except Beyond:
        return None


@lru_cache(maxsize=32)
def _screened(question: Question) -> tuple[Sketch, Screen | None, str]:
    screen = _screen(own := sketch(question), range(len(question.given)))
    return own, screen, screen.outlook() if screen else "open"


def sifted(question: Question, _seconds: float) -> Answer:
    """What floats suggest: whether it holds, from which of the assumptions, and whose signs may matter."""
    try:
        own, _, outlook = _screened(question)
    except FormulaError as error:
        return Answer("refused", _cause(error))
    if outlook == "unlikely":
        return Answer(outlook)
    kept = list(range(len(question.given)))
    equations = [k for k in kept if {getattr(fact, "op", "") for fact in own.stated[k]} == {"="}]
    for k in sorted(equations, key=lambda k: not HEAVY.search(question.given[k])) if outlook == "likely" else ():
        screen = _screen(own, rest := [each for each in kept if each != k])
        kept = rest if screen and screen.outlook() == "likely" else kept
    used = _signed([own.claim, *(fact for k in equations if k in kept for fact in own.stated[k])])
    signed = sorted(own.spellings[free.name] for free in used if free.name in own.spellings)
    return Answer(outlook, chosen=tuple(kept), signed=tuple(signed))


def _signed(claims: Sequence[Statement]) -> set[Symbol]:
    """The symbols in denominators, and under roots, powers, logarithms and bars."""
    found = {free for claim in claims for free in symbols_of(*domain(claim), *reach(claim))}
    for part in (part for side in sides(*claims) for part in side.atoms(Raised, Abs, Max, Min)):
        found |= (part.args[0] if isinstance(part, Raised) else part).free_symbols
    return found


def verdict(question: Question, seconds: float) -> Answer:
    try:
        return Answer("unlikely" if _screened(question)[2] == "unlikely" else _decided(question, seconds).status)
    except FormulaError as error:
        return Answer("refused", _cause(error))


def audited(question: Question, seconds: float) -> Answer:
    try:
        notation, given = setting(question)
        found = examine(
            question.claim,
            notation,
            given,
            seconds=seconds,
            brief=True,
            settled=lambda provisional: timelimit.settle(_answer(provisional, notation)),
        )
    except FormulaError as error:
        return Answer("refused", _cause(error))
    return _answer(found, notation)


def _answer(found: Verdict, notation: Notation) -> Answer:
    if found.status == "conditional":
        return Answer(found.status, Document((line(*listed(found.conditions)),)).text())
    declared = spellings(notation)
    witness = tuple((declared.get(name, name), number(value)) for name, value in (found.witness or {}).items())
    said = Document(found.argument[:1]).text() if found.status != "proved" else ""
    return Answer(found.status, " ".join(said.split()), witness)


def survivors(question: Question, claims: Sequence[str], seconds: float) -> Answer:
    screen = _screened(question)[1]
    cases = [*islice(screen.counterexamples(), 2)] if screen else []
    point, chosen, until = {} if cases else _decided(question, seconds).point or {}, [], time.monotonic() + 2 * seconds
    for k, text in enumerate(claims):
        with suppress(FormulaError):
            claim = variant(question, text)
            if all(floats.truth(claim, case) for case in cases) and (cases or _is_true(claim, point)):
                chosen.append(k)
                timelimit.settle(Answer("chosen", chosen=tuple(chosen)))
        if len(chosen) == _MOST_SURVIVORS * (1 if cases else 3) or time.monotonic() > until:
            break
    return Answer("chosen", chosen=tuple(chosen))


def _is_true(claim: Statement, point: Point) -> bool:
    return point.keys() >= {*symbols_of(claim)} and truth(claim, point) is True
