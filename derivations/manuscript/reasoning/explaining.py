"""A verdict on a step, in words."""

from collections.abc import Sequence
from dataclasses import replace

from derivations.engine.text import plain_formula
from derivations.manuscript.findings import Source, Status, Step
from derivations.manuscript.items import Place
from derivations.manuscript.notation.terms import Claim
from derivations.manuscript.reasoning.contexts import together
from derivations.manuscript.reasoning.facts import Fact, Facts
from derivations.manuscript.reasoning.proving import Outcome
from derivations.manuscript.reasoning.suspicion import Query


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def where(source: Source, here: Place) -> str:
    if source.is_mended:
        return f"the repair of {where(replace(source, is_mended=False), here)}"
    place = source.place
    if source.number:
        return f"({source.number})"
    if place.file != here.file:
        return str(place)
    return (
        f"paragraph {place.paragraph}"
        if place.paragraph
        else f"{f'cell {place.cell}, ' * bool(place.cell)}line {place.line}"
    )


def cited(facts: Sequence[Fact], here: Place) -> str:
    """A short fact is quoted, and a long one pointed to."""
    words = []
    for fact in facts:
        said = plain_formula(str(fact.claim))
        if not fact.source:
            words.append(f"our reading {said}")
        else:
            words.append(
                f"{said} ({where(fact.source, here)})"
                if len(said) < 16 and not fact.source.number
                else where(fact.source, here)
            )
    return _listed([*dict.fromkeys(words)])


def sources(facts: Sequence[Fact]) -> tuple[Source, ...]:
    return tuple(dict.fromkeys(fact.source for fact in facts if fact.source))


def step(claim: Claim, status: Status, place: Place, detail: str = "") -> Step:
    return Step(str(claim), status, place, detail)


def proved(facts: Facts, claim: Claim, proof: Outcome, place: Place) -> Step:
    """A sign that the proof took on trust is no guess if the text gives it."""
    signs = {name: facts.for_sign(name) for name in proof.inquiry.guessed}
    guessed, used = tuple(f"{name} > 0" for name in signs if not signs[name]), together(proof.used, *signs.values())
    words = [f"It follows from {cited(used, place)}." if used else "It holds as it stands."]
    if guessed:
        words[0] = words[0].replace(" as it stands", "")
        words.append(
            f"The proof assumes {_listed([*map(plain_formula, guessed)])}, which we guessed: the text does not say so."
        )
    if proof.answer.status == "conditional" and proof.answer.detail:
        words.append(f"It needs {proof.answer.detail.strip()}.")
    return Step(str(claim), "proved", place, " ".join(words), sources(used), guessed, question=proof.inquiry.question)


def open_(claim: Claim, attempt: Outcome, place: Place) -> Step:
    detail = {
        "sampled": "It holds at every point that we tried, but we found no proof.",
        "refused": attempt.inquiry.spelling.restored(attempt.answer.detail),
        "stopped": attempt.answer.detail,
    }.get(attempt.answer.status, "The prover found neither a proof nor a witness.")
    return Step(
        str(claim), "undecided", place, f"{detail} It is assumed from here on.", question=attempt.inquiry.question
    )


def queried(claim: Claim, query: Query, place: Place) -> Step:
    refutation = query.refutation
    grounds = query.contradiction.used if query.contradiction else (query.mended or refutation).premises
    why = query.why
    if grounds:
        joint = " from " if why == "It does not follow" else " under "
        why = f"It contradicts {cited(grounds, place)}" if query.contradiction else why + joint + cited(grounds, place)
    elif query.mended:
        why = "It does not hold"
    names = refutation.inquiry.spelling.declared
    witness = tuple(
        (str(names.get(own, own)), refutation.inquiry.spelling.restored(value))
        for own, value in refutation.answer.witness
    )
    found = Step(str(claim), "queried", place, f"{why}. {refutation.answer.detail}", sources(grounds), witness=witness)
    if query.slip:
        mended = str(query.slip.claim)
        found = replace(
            found,
            repair=mended,
            detail=f"{found.detail} It is proved after {query.slip.says}: {plain_formula(mended)}.",
        )
    return replace(found, question=refutation.inquiry.question)
