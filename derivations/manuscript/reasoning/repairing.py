"""Seeks the slip that would make a false claim follow."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from derivations.manuscript.notation.chains import ZERO
from derivations.manuscript.notation.terms import Claim, Name, lone, names, uses
from derivations.manuscript.reasoning import contexts
from derivations.manuscript.reasoning.prospects import could_follow, lean
from derivations.manuscript.reasoning.proving import Outcome, Prover
from derivations.manuscript.reasoning.questions import Inquiry
from derivations.manuscript.reasoning.slips import Slip, slips, swaps

_MOST_SLIPS, _MOST_NAMES = 120, 10


class Repairer:
    def __init__(self, claim: Claim, prover: Prover, calculates: bool, is_link: bool) -> None:
        self._claim, self._prover, self._facts = claim, prover, prover.facts
        self._calculates, self._is_link = calculates, is_link
        once = (name for name in claim.names if claim.quantities.count(name) == 1)
        self._strange = {name for name in once if self._facts.is_strange(name)}

    def repairs(self, failures: Sequence[Inquiry], may_rename: bool) -> Iterator[tuple[Slip, Outcome]]:
        """Each with its proof. The `failures` are questions under which the claim might have followed, and does not."""
        known, tried = set[Name](), set[Claim]()
        for inquiry in failures:
            known |= (own := self._claim.names.union(*(fact.claim.names for fact in inquiry.context)))
            for slip in self._survivors(inquiry, sorted(own, key=str) if may_rename else [], tried):
                tried.add(slip.claim)
                mended = self._prover.proof(slip.claim, if_likely=True)
                if (mended := mended or self._prover.proved(replace(inquiry, claim=slip.claim))).answer.holds:
                    yield slip, mended
        for slip in self._further(known)[: _MOST_NAMES // (2 if failures else 1)] if may_rename else ():
            if slip.claim not in tried and (found := self._prover.proof(slip.claim, if_likely=True)):
                yield slip, found

    def _survivors(self, inquiry: Inquiry, known: Sequence[Name], tried: Collection[Claim]) -> list[Slip]:
        """The changes that hold where the claim itself fails."""
        plain = islice(slips(self._claim), _MOST_SLIPS * could_follow(lean(inquiry)))
        likely = islice((slip for slip in swaps(self._claim, known) if self._is_likely(slip)), _MOST_SLIPS)
        renamed = (slip for slip in likely if could_follow(lean(replace(inquiry, claim=slip.claim))))
        if not (found := [slip for slip in (*plain, *renamed) if slip.claim not in tried]):
            return []
        texts = replace(inquiry, others=tuple(slip.claim for slip in found)).other_texts
        return [found[k] for k in self._prover.answers.survivors(inquiry.question, texts).chosen]

    def _further(self, known: Collection[Name]) -> list[Slip]:
        """Changes of a name that the failures could not test. First those of a strange name, and to a recent one."""
        formulas = contexts.unfolded(self._facts, self._claim.names, ["definition", "result"])
        near = [*self.kin(()), *(name for fact in formulas for name in sorted(fact.claim.names, key=str))]
        near = [*dict.fromkeys([*near, *sorted(self._claim.names, key=str)])]
        own = swaps(self._claim, near)
        own = (slip for slip in own if slip.name not in known or self._replaced(slip) in self._strange)
        likely = [slip for slip in own if self._is_likely(slip)]
        return sorted(likely, key=lambda slip: (self._replaced(slip) not in self._strange, near.index(slip.name)))  # type: ignore[arg-type]

    def kin(self, known: Collection[Name]) -> list[Name]:
        """Names that differ from the claim's in a script alone, and that the refutation knows nothing of."""
        recent = (name for fact in reversed(self._facts.recent[-40:]) for name in sorted(fact.claim.names, key=str))
        heads = {name.head for name in self._claim.names}
        return [name for name in dict.fromkeys(recent) if name.head in heads and name not in known]

    def _replaced(self, slip: Slip) -> Name:
        before, after = ([use.name for use in uses(claim.whole)] for claim in (self._claim, slip.claim))
        return next(name for name, new in zip(before, after, strict=True) if name != new)

    def _is_likely(self, slip: Slip) -> bool:
        """A wrong subscript, or a letter that stands nowhere else."""
        assert slip.name
        old = self._replaced(slip)
        if getattr(lone(slip.claim.left), "name", None) in names(slip.claim.right):
            return False
        if old.head == slip.name.head:
            return old.labels == slip.name.labels and bool(old.slots) and len(old.slots) == len(slip.name.slots)
        if ZERO in (self._claim.left, self._claim.right):
            return False
        return self._calculates and (
            old in self._strange
            or (self._is_link and self._claim.quantities.count(old) == 1 and not self._facts.formulas(old))
        )
