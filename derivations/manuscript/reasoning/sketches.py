"""A question as floats need it. A premise serves many questions, so it is read once where its meaning allows that."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from derivations.engine.checking import notation_for
from derivations.engine.logic import AllOf, Statement, conjuncts
from derivations.engine.reader import Notation
from derivations.engine.symbolic.quantified import says_nothing
from derivations.manuscript.findings import Question

_TIED = re.compile(r"\\(?:sum|prod|int|lim|partial|d?dot|frac\{d)")
"""What takes its meaning from the other formulas too: which names are families, and what moves with a variable."""
_DEFINES = " := "


@dataclass(frozen=True)
class Sketch:
    claim: Statement
    stated: tuple[tuple[Statement, ...], ...]
    """For each of the question's assumptions."""
    general: tuple[Statement, ...]
    """What the declarations assume."""
    spellings: Mapping[str, str]


@lru_cache(maxsize=8)
def setting(question: Question) -> tuple[Notation, list[Statement]]:
    return notation_for(question.claim, [*question.positive], [*question.real], [*question.given], [], question.integer)


def spellings(notation: Notation) -> dict[str, str]:
    """Each symbol's declaration."""
    return {free.name: spelling for free, spelling in notation.spellings.items()}


def sketch(question: Question) -> Sketch:
    if _is_tied(question):
        return _whole(question)
    claim = _part(_alone(question.claim, question))
    parts = [
        _part(_alone(text, question, is_assumed=True)) if _DEFINES not in text else None for text in question.given
    ]
    found = [claim, *filter(None, parts)]
    return Sketch(
        claim.claim,
        tuple(part.stated[-1] if part else () for part in parts),
        tuple(dict.fromkeys(fact for part in found for fact in part.general)),
        {name: spelling for part in found for name, spelling in part.spellings.items()},
    )


def variant(question: Question, claim: str) -> Statement:
    """Another claim in the place of the question's own."""
    if not _is_tied(question):
        question = replace(question, claim="", given=tuple(text for text in question.given if _DEFINES in text))
    return setting(question)[0].statement(claim)


def _is_tied(question: Question) -> bool:
    return any(map(_TIED.search, (question.claim, *question.given)))


def _whole(question: Question) -> Sketch:
    notation, given = setting(question)
    read = {each.written.text: conjuncts(each.content) for each in notation.as_assumed()}  # type: ignore[arg-type]
    stated = tuple(tuple(fact for fact in read.get(text, ()) if not says_nothing(fact)) for text in question.given)
    own = {fact for facts in read.values() for fact in facts}
    general = tuple(fact for fact in conjuncts(*given) if fact not in own)
    claim = notation.statement(question.claim) if question.claim else AllOf(())
    return Sketch(claim, stated, general, spellings(notation))


_part = lru_cache(maxsize=4096)(_whole)


@lru_cache(maxsize=4096)
def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\\?[A-Za-z]+|[0-9]+", text))


def _alone(text: str, question: Question, is_assumed: bool = False) -> Question:
    """With just the definitions of functions and the declarations that it may need."""
    words, definitions = _words(text), [each for each in question.given if _DEFINES in each]

    def among(texts: Sequence[str]) -> tuple[str, ...]:
        return tuple(each for each in texts if _words(each.partition("(")[0]) <= words)

    for _ in definitions:
        words = words.union(*map(_words, among(definitions)))
    positive, real, integer = (
        tuple(sorted(among(own))) for own in (question.positive, question.real, question.integer)
    )
    return Question("" if is_assumed else text, positive, real, integer, (*among(definitions), *[text] * is_assumed))
