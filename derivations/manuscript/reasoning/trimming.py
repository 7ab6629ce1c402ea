"""A question with no more facts and signs than a proof may need."""

from collections.abc import Sequence
from dataclasses import replace

from derivations.manuscript.notation.chains import ZERO
from derivations.manuscript.notation.terms import Claim, Name, Use, uses
from derivations.manuscript.reasoning import contexts
from derivations.manuscript.reasoning.facts import Fact, Facts
from derivations.manuscript.reasoning.prospects import algebra, is_heavy, lean
from derivations.manuscript.reasoning.questions import Inquiry


def bearing(known: Facts, inquiry: Inquiry) -> Inquiry:
    """With the facts that bear on its claim. To lose a definition of what moves would be to hold that fixed."""
    own = lean(inquiry)
    lost = {fact.claim for fact in inquiry.context if fact.subject and fact not in own.context}
    return inquiry if lost and lost & _pinned(known, own, own.context) else own


def _pinned(known: Facts, inquiry: Inquiry, facts: Sequence[Fact]) -> set[Claim]:
    claims = [inquiry.claim, *(fact.claim for fact in facts)]
    return {fact.claim for fact in contexts.moving_parts(known, claims if inquiry.is_calculus else algebra(claims))}


def without_idle(known: Facts, inquiry: Inquiry, facts: Sequence[Fact]) -> Inquiry:
    """Without these facts, but for those that give a derivative or a function its meaning."""
    rest = [inquiry.claim, *(fact.claim for fact in inquiry.context if fact not in facts)]
    pinned = _pinned(known, inquiry, [fact for fact in inquiry.context if fact not in facts])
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
            and fact.kind != "value"
        )
        or (is_tied and not fact.subject and not fact.claim.slopes and not pinned)
    ]
    return inquiry.without([fact for fact in facts if fact not in kept])


def signed_names(inquiry: Inquiry, declarations: Sequence[str]) -> set[Name]:
    """The names behind these declarations, and all whose signs may settle theirs."""
    declared = inquiry.spelling.declared.items()
    found = inquiry.reach(tuple(Use(name) for own, name in declared if {own, own.partition("(")[0]} & {*declarations}))
    bounds = [fact.claim.names for fact in inquiry.context if fact.kind == "bound" and not fact.limit]
    for _ in bounds:
        found = found.union(*(own for own in bounds if own & found))
    return found


def with_signs_of(inquiry: Inquiry, signed: set[Name]) -> Inquiry:
    idle = [fact for fact in inquiry.context if fact.kind == "bound" and fact.claim.names.isdisjoint(signed)]
    own = inquiry.without(idle)
    return own if own.unguessed is None else replace(own, unguessed=own.unguessed | {*inquiry.guessed} - signed)


def without_guesses(inquiry: Inquiry, names: Sequence[Name]) -> Inquiry:
    return replace(inquiry, unguessed=(inquiry.unguessed or frozenset()) | {*names})


def off_the_edge(inquiry: Inquiry) -> Inquiry:
    """With x > 0 for x ≥ 0 under powers, where a witness is then much easier to find."""

    def strict(fact: Fact) -> Fact:
        is_edge = fact.limit and fact.limit[1:] == (r"\ge", 0)
        return replace(fact, claim=Claim((Use(fact.limit[0]),), ">", ZERO)) if fact.limit and is_edge else fact

    is_identity = inquiry.claim.relation == "=" and is_heavy(inquiry)
    return replace(inquiry, context=tuple(map(strict, inquiry.context))) if is_identity else inquiry
