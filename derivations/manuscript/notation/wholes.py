"""What follows for a claim when some of its quantities are taken whole."""

import re
from collections.abc import Collection, Sequence

from derivations.manuscript.notation.lexicon import INDICES
from derivations.manuscript.notation.terms import Claim, Name, Term, collapsed, names, shown, uses

_OF_A_RANGE = re.compile("the sum needs its bounds|the range is not stated|Two sums run over|what this runs over")


def with_whole_sums(side: Term, refusal: str) -> Term | None:
    """If the checker has refused it only for not knowing a range, which the author need not have written."""
    return collapsed(side, _whole) if _OF_A_RANGE.search(refusal) else None


def _whole(term: Term) -> Name:
    text, found = shown(term), uses(term)
    letters = {letter for use in found for part in (*use.name.slots, *use.name.labels) for letter in _letters(part)}
    letters |= {use.name.head for use in found} & INDICES
    letters -= {use.name.head for use in found[:1] if use.role == "index"}
    return Name(text, tuple(sorted(letters)), written=text, inside=tuple(names(term)))


def _letters(script: str) -> list[str]:
    return [each for each in re.findall(r"\\[A-Za-z]+|[A-Za-z]", script) if len(each) == 1 or each in INDICES]


def hides(claim: Claim, own: Collection[Name | None]) -> bool:
    """Whether one of these names stands within a quantity that is taken whole."""
    return any(name in own for each in claim.names for name in each.inside or ())


def admits_witness(claim: Claim, premises: Sequence[Claim], behind: Collection[Name]) -> bool:
    """Whether values that refute a claim could be the true ones. We do not know how E[aX], E[X] and a hang together.

    So there may be just one such quantity, also `behind` the other names, and the claim must take it over from
    a premise or from its other side.
    """
    found = [use.name for each in (claim, *premises) for use in uses(each.whole)]
    if not (opaque := {name for name in (*found, *behind) if name.is_opaque}):
        return True
    own = opaque.pop()
    is_algebra = claim.relation == "=" and not (claim.slopes or claim.operators)
    is_carried = own not in found or (found.count(own) > 1 and own in claim.names)
    return not opaque and is_algebra and is_carried and {*found}.isdisjoint(own.inside or ())
