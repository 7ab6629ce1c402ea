"""What can be told of a question before it is asked: whether it could succeed, and whether it will be dear."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, chain

from derivations.manuscript.notation.chains import ZERO
from derivations.manuscript.notation.terms import TIME, Claim, Mark, Name, Term, is_number, lone, names, pieces, uses
from derivations.manuscript.reasoning.answers import Answer
from derivations.manuscript.reasoning.facts import Fact
from derivations.manuscript.reasoning.questions import Inquiry, is_kinked

HEAVY = re.compile(r"\^\{(?!-? ?[0-9]\}|\*)|\\(?:sum|prod|forall|int)")
_Profiles = dict[Fact, tuple[frozenset[Name], frozenset[Name]]]
"""For each fact, its names, and those of them that are loose."""
_MOST_PIECES = 120


def is_shared(inquiry: Inquiry) -> bool:
    """Whether each sum, integral and limit of the claim stands elsewhere too, and so need not be worked out."""
    own = {*inquiry.claim.collapsed.quantities} - {*inquiry.claim.quantities}
    all_ = [
        name
        for claim in (inquiry.claim, *(fact.claim for fact in inquiry.context))
        for name in claim.collapsed.quantities
    ]
    return all(all_.count(name) > 1 for name in own)


def algebra(claims: Sequence[Claim]) -> list[Claim]:
    return [claim.collapsed for claim in claims if not claim.slopes]


def is_worth_asking(inquiry: Inquiry, sifted: Answer) -> bool:
    """Where floats suggest nothing, the prover is slow to fail among many facts."""
    most = {
        "open": (2 if inquiry.claim.relation == "=" else 1) if is_heavy(inquiry) else 8,
        "cramped": 0 if is_heavy(inquiry) else 3,
    }.get(sifted.status, -1)
    count = sum(not fact.limit and not (fact.claim.parameters and fact.subject) for fact in inquiry.context)
    return count <= most and not is_long(inquiry)


def is_long(inquiry: Inquiry) -> bool:
    return sum(len(fact.claim.whole) for fact in inquiry.context if not fact.limit) > _MOST_PIECES


def is_heavy(inquiry: Inquiry) -> bool:
    return any(HEAVY.search(text) for text in (inquiry.question.claim, *inquiry.question.given))


def is_one_term(term: Term) -> bool:
    """Whether it has no + or − outside its brackets, but for a sign in front."""
    marks = [piece.text if isinstance(piece, Mark) else "" for piece in term]
    depths = accumulate(sum(map(mark.count, "({[")) - sum(map(mark.count, ")}]")) for mark in marks)
    return all(depth or mark not in ("+", "-") for mark, depth in [*zip(marks, depths, strict=True)][1:])


def needs_calculus(claims: Sequence[Claim]) -> bool:
    """Whether to work out dy/dx tells more than to take it as a quantity. It does if something says what y is."""
    told = {name for claim in claims if not claim.slopes and claim.relation == "=" for name in claim.names}
    slopes = [slope for claim in claims for slope in claim.slopes]
    if any(claim.operators for claim in claims) or any(each.kind != "dot" or each.variables[1:] for each in slopes):
        return True
    return any(slope.body.name in told for slope in slopes) and bool(claims[0].slopes or slopes[1:])


def _mentioned(claim: Claim, is_calculus: bool) -> frozenset[Name]:
    implied = (name for use in uses(claim.whole) for term in use.implied for name in names(term))
    return frozenset([*claim.quantities, *implied, *(claim.names if is_calculus or claim.premises else ())])


def _loose(claim: Claim, is_calculus: bool) -> frozenset[Name]:
    """The names for which an equation can be solved whatever the others are, so that it says nothing of those."""
    is_product = ZERO in (claim.left, claim.right) and is_one_term(claim.left) and is_one_term(claim.right)
    if claim.relation != "=" or claim.premises or (is_product and len(claim.whole) > 2) or is_kinked(claim):
        return frozenset()
    once = frozenset(name for name, count in Counter(claim.quantities).items() if count == 1)
    if is_calculus or claim.parameters:  # A derivative is rid of constants.
        return once & {use.name for use in (lone(claim.left), lone(claim.right)) if use}
    return once


@lru_cache(maxsize=4096)
def _profile(fact: Fact, is_calculus: bool, is_wary: bool) -> tuple[frozenset[Name], frozenset[Name]]:
    claim = fact.claim if is_calculus else fact.claim.collapsed
    return _mentioned(claim, is_calculus), _loose(claim, is_wary)


def lean(inquiry: Inquiry) -> Inquiry:
    """Without the facts that cannot bear on the claim."""
    claim, context, is_calculus = inquiry.taken(inquiry.claim), inquiry.context, inquiry.is_calculus
    is_signed = claim.relation != "=" or is_kinked(claim)
    is_indexed = _is_indexed(claim, [inquiry.taken(fact.claim) for fact in context])
    has_numbers = any(fact.subject and is_number(fact.claim.right) for fact in context)  # One may be a factor of zero.
    own = _mentioned(claim, is_calculus)
    profiles = {
        fact: _profile(fact, is_calculus, is_calculus or is_signed or has_numbers)
        for fact in context
        if is_signed or fact.kind != "bound"
    }
    profiles = profiles if is_indexed else _without_loose(own, profiles)
    seen = {fact: found for fact, (found, _) in profiles.items() if not fact.limit}
    kept = _connected(own, seen, (lambda name: name.head) if is_indexed or is_calculus else (lambda name: name))
    heads = {name.head for name in own.union(claim.names, *(seen[fact] | fact.claim.names for fact in kept))}
    kept |= {fact for fact in context if fact.kind == "bound" and all(each.head in heads for each in fact.claim.names)}
    return inquiry if len(kept) == len(context) else replace(inquiry, context=tuple(filter(kept.__contains__, context)))


def _without_loose(own: frozenset[Name], profiles: _Profiles) -> _Profiles:
    """An equation says nothing of the rest if it can be met by a name that nothing else has."""
    while True:
        counts = Counter(chain(own, *(found for found, _ in profiles.values())))
        rest = {fact: each for fact, each in profiles.items() if all(counts[name] > 1 for name in each[1])}
        if len(rest) == len(profiles):
            return rest
        profiles = rest


def _connected(own: frozenset[Name], seen: Mapping[Fact, frozenset[Name]], key: Callable[[Name], object]) -> set[Fact]:
    """To share nothing but time is no connection."""
    reached, found = {*map(key, own)}, set[Fact]()
    keys = {fact: {*map(key, each - {TIME} or each)} for fact, each in seen.items()}
    while near := {fact for fact in keys.keys() - found if keys[fact] & reached}:
        reached, found = reached.union(*map(keys.__getitem__, near)), found | near
    return found


def could_follow(inquiry: Inquiry) -> bool:
    """An equation cannot follow if one of its names stands just once, and in no premise."""
    claim = inquiry.taken(inquiry.claim)
    is_signed = claim.relation != "=" or is_kinked(claim)
    facts = [fact for fact in inquiry.context if is_signed or fact.kind != "bound"]
    premises = [inquiry.taken(fact.claim) for fact in facts]
    known = {name for fact in facts for name in _profile(fact, inquiry.is_calculus, True)[0]}
    if inquiry.is_calculus and not needs_calculus([claim, *premises]):
        return False
    if claim.relation != "=":
        return (inquiry.is_calculus or {*claim.quantities} - inquiry.claim.names <= known) and not (
            _free_functions(claim) - known
        )
    if any(_may_vanish(side) for side in (claim.left, claim.right)):
        return True
    if "integral" in claim.operators and any(use.role == "variable" for use in uses(claim.left)):
        return True
    known |= {name for use in uses(claim.whole) for term in use.implied for name in names(term)}
    heads = {name.head for name in (*known, *claim.quantities) if name.slots} if _is_indexed(claim, premises) else set()
    if any(name.head not in heads for name in _free_functions(claim) - known):
        return False
    for own, other in zip(claim.sides, claim.sides[::-1], strict=True):
        if own.operators - {"integral", *["sum"] * (not premises)} or (inquiry.is_calculus and own.slopes):
            continue
        if any(use.arguments and use.name in inquiry.formulas for use in uses(own.left)):
            continue
        there = known | {use.name for use in uses(other.left)} | {*other.quantities} | inquiry.wholes
        if any(own.quantities.count(name) == 1 and name.head not in heads for name in {*own.quantities} - there):
            return False
    return True


def _may_vanish(side: Term) -> bool:
    """Whether a part of it may play no role."""
    texts = {getattr(piece, "text", "") for piece in pieces(side)}
    is_limit = any(getattr(piece, "role", "") in ("integral", "sum") for piece in side)
    return len(side) > 1 and bool(texts & {r"\max", r"\min", r"\begin{cases}"} or (Mark("0") in side and not is_limit))


def _free_functions(claim: Claim) -> set[Name]:
    """The general functions that stand just once, and take the variable of a limit or an integral."""
    bound = {use.name for use in uses(claim.whole) if use.role == "bound"}
    calls = (use for use in uses(claim.whole) if any(bound & {*names(each)} for each in use.arguments))
    return {use.name for use in calls if claim.quantities.count(use.name) == 1 and not claim.slopes}


def _is_indexed(claim: Claim, premises: Sequence[Claim]) -> bool:
    return any("sum" in each.operators or r"\dots" in str(each) for each in (claim, *premises))
