"""What a manuscript has said so far."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from derivations.manuscript.findings import Source
from derivations.manuscript.notation.terms import Claim, Name, Use, is_number, lone, mapped, uses

Kind = Literal["definition", "result", "equation", "bound", "value"]
_MOST_OF_A_NAME = 16
TURNED = {"<": ">", ">": "<", r"\le": r"\ge", r"\ge": r"\le"}


@dataclass(frozen=True, eq=False)
class Fact:
    claim: Claim
    kind: Kind
    source: Source | None = None
    """None for our own reading of the notation, such as q* = q."""
    subject: Name | None = None
    """The name on its left, if it gives that a formula."""
    order: int = 0
    section: int = 0
    paragraph: int = 0
    rests: "frozenset[Fact]" = frozenset()
    """The facts from which it was proved."""

    @cached_property
    def limit(self) -> tuple[Name, str, float] | None:
        """The name, the relation and the number, if it is a bound such as N > 0."""
        claim = self.claim
        if self.kind == "bound" and not claim.premises and not claim.parameters:
            for one, relation, other in (
                (claim.left, claim.relation, claim.right),
                (claim.right, TURNED.get(claim.relation, claim.relation), claim.left),
            ):
                if (use := lone(one)) and not use.arguments and is_number(other):
                    return use.name, relation, float("".join(each.text for each in other).removesuffix(r"\%"))  # type: ignore[union-attr]
        return None


class Facts:
    """A dormant fact may no longer hold. It can serve a proof, which names it, and is never the ground of a query."""

    def __init__(self) -> None:
        self._about: dict[Name, list[Fact]] = defaultdict(list)
        self._of_head: dict[str, list[Fact]] = defaultdict(list)
        self._of_subject: dict[Name, list[Fact]] = defaultdict(list)
        self._resting: dict[Fact, list[Fact]] = defaultdict(list)
        self.section = 0
        self._is_hiding = False
        self.recent: list[Fact] = []
        self.dormant: set[Fact] = set()
        self._dead: set[Fact] = set()
        self.supposed: tuple[Fact, ...] = ()
        """Those that hold for one step only."""
        self.wholes: set[Name] = set()
        self.unsigned: set[Name] = set()
        """Symbols whose sign is never guessed."""

    def add(self, fact: Fact) -> None:
        for name in fact.claim.names.union(fact.claim.quantities):
            self._about[name].append(fact)
        for premise in fact.rests:
            self._resting[premise].append(fact)
        if fact.subject:
            self._of_head[fact.subject.head].append(fact)
            self._of_subject[fact.subject].append(fact)
        if not fact.limit:
            self.recent.append(fact)

    def _with_consequences(self, facts: Iterable[Fact], done: Collection[Fact]) -> set[Fact]:
        found, pending = set[Fact](), list(facts)
        while pending:
            if (fact := pending.pop()) not in found and fact not in done:
                found.add(fact)
                pending += self._resting.get(fact, ())
        return found

    def withdraw(self, facts: Iterable[Fact]) -> None:
        self._dead |= self._with_consequences(facts, self._dead)

    def set_aside(self, facts: Iterable[Fact]) -> set[Fact]:
        self.dormant |= (found := self._with_consequences(facts, self.dormant))
        return found

    @contextmanager
    def supposing(self, added: Iterable[Fact], hidden: Iterable[Fact] = ()) -> Iterator[None]:
        before, hidden = self.supposed, self._with_consequences(hidden, self._dead)
        self.supposed = (*before, *added)
        self._dead |= hidden
        was, self._is_hiding = self._is_hiding, self._is_hiding or bool(hidden)
        try:
            yield
        finally:
            self.supposed, self._is_hiding = before, was
            self._dead -= hidden

    def holds(self, fact: Fact, is_charitable: bool = False) -> bool:
        return fact not in self._dead and (is_charitable or fact not in self.dormant)

    def all_about(self, name: Name) -> list[Fact]:
        return [fact for fact in self._about.get(name, ()) if fact not in self._dead]

    def _living(self, known: list[Fact]) -> list[Fact]:
        """Without what is withdrawn, and with only the latest of a bound that has been repeated."""
        latest: dict[object, Fact] = {fact.limit: fact for fact in known if fact.limit and self.holds(fact)}
        return [fact for fact in known if fact not in self._dead and latest.get(fact.limit, fact) is fact]

    def about(self, name: Name, is_charitable: bool = False) -> list[Fact]:
        """The latest facts with this name in them, the newest first. Its own formulas and bounds are never too old."""
        known = self._about.get(name, [])
        if len(known) > 2 * _MOST_OF_A_NAME and not self._is_hiding:
            known = self._about[name] = self._living(known)
        own = (fact for fact in known[:-_MOST_OF_A_NAME][:_MOST_OF_A_NAME] if fact.limit or fact.subject == name)
        found = [*own, *known[-_MOST_OF_A_NAME:], *(fact for fact in self.supposed if name in fact.claim.names)]
        return [fact for fact in reversed(found) if self.holds(fact, is_charitable)]

    def formulas(self, name: Name) -> list[Fact]:
        """The newest first."""
        own = self._of_subject.get(name, [])
        if len(own) > _MOST_OF_A_NAME and not self._is_hiding:
            own = self._of_subject[name] = [fact for fact in own if fact not in self._dead]
        own = [*own, *self.supposed]
        return [fact for fact in reversed(own) if self.holds(fact) and fact.subject == name]

    def formula(self, name: Name, *kinds: Kind) -> Fact | None:
        return next((fact for fact in self.formulas(name) if fact.kind in kinds), None)

    def last(self, count: int) -> list[Fact]:
        """The latest facts that are no mere bounds, the newest first."""
        found = [*self.recent[-count - 6 :], *(fact for fact in self.supposed if not fact.limit and fact.source)]
        return [fact for fact in reversed(found) if self.holds(fact) and fact.kind != "value"][:count]

    def is_strange(self, name: Name) -> bool:
        is_supposed = any(name in fact.claim.quantities for fact in self.supposed)
        return not (is_supposed or self.about(name)) and not self.pattern(name, is_summed=False)

    def for_sign(self, name: Name, depth: int = 2) -> list[Fact]:
        """The bounds by which the text has made a name positive, if only for a while."""
        for fact in (each for each in self.about(name, is_charitable=True) if each.kind == "bound"):
            claim = fact.claim
            if fact.limit:
                if fact.limit[1:] == (">", 0) or (fact.limit[1] in (">", r"\ge") and fact.limit[2] > 0):
                    return [fact]
            elif depth and claim.relation in TURNED and not claim.premises:
                high, low = map(lone, (claim.left, claim.right)[:: 1 if claim.relation in (">", r"\ge") else -1])
                if high == Use(name) and low and not low.arguments and (rest := self.for_sign(low.name, depth - 1)):
                    return [fact, *rest]
        return []

    def has_values(self, claim: Claim) -> bool:
        return any(fact.kind == "value" for name in claim.names for fact in self.about(name))

    def by_number(self, number: str) -> list[Fact]:
        return [
            fact for fact in self.recent[-2000:] if fact.source and fact.source.number == number and self.holds(fact)
        ]

    def pattern(self, name: Name, is_summed: bool) -> Fact | None:
        """The formula of k_t for k_{t+1}, or of π_i for π_1. Under a sum the checker takes the members itself."""
        for fact in reversed(self._of_head.get(name.head, [])[-_MOST_OF_A_NAME:] if name.slots else ()):
            own = fact.subject
            if not (own and self.holds(fact) and own.labels == name.labels and len(own.slots) == len(name.slots)):
                continue
            changes = [(old, new) for old, new in zip(own.slots, name.slots, strict=True) if old != new]
            if len(changes) == 1 and (change := _change(*changes[0], fact.claim)):
                return fact if is_summed else _instance(fact, change)
        return None


def _shift(slot: str) -> int | None:
    found = re.fullmatch(r"t([+-][0-9]{1,2})?", slot)
    return int(found[1] or 0) if found else None


def _change(old: str, new: str, claim: Claim) -> dict[str, str]:
    """What each subscript of a formula becomes, if its own may be replaced."""
    slots = {slot for use in uses(claim.whole) for slot in use.name.slots}
    heads = {use.name.head for use in uses(claim.right)}
    start, end = _shift(old), _shift(new)
    is_onwards = start is not None and end is not None and end > start
    if old[0] in heads or ({use.name.head for use in uses(claim.left)[:1]} & heads and not is_onwards):
        return {}
    if start is not None and end is not None:
        if any(re.search("t[-+|]|[-+|]t", slot) and _shift(slot) is None for slot in slots):
            return {}
        shifts = {slot: own + end - start for slot in slots if (own := _shift(slot)) is not None}
        return {slot: f"t{shift:+}" if shift else "t" for slot, shift in shifts.items()}
    is_alone = old in ("i", "j", "t") and not any(re.search(rf"{old}[+-]", slot) for slot in slots)
    is_free = new not in slots and (claim.operators or not {"i", "j"} <= slots) and "-" not in slots
    return {old: new} if is_alone and is_free and re.fullmatch("[ijk]|[0-9]+", new) else {}


def _instance(fact: Fact, change: dict[str, str]) -> Fact:
    def renamed(name: Name) -> Name:
        slots = tuple(change.get(slot, slot) for slot in name.slots)
        above = f"^{{{''.join(name.labels)}}}" * bool(name.labels)
        return (
            name
            if slots == name.slots
            else replace(name, slots=slots, written=f"{name.head}_{{{','.join(slots)}}}{above}")
        )

    def moved(use: Use) -> Use:
        return replace(use, name=renamed(use.name))

    assert fact.subject
    claim = fact.claim
    claim = Claim(mapped(claim.left, moved), "=", mapped(claim.right, moved), tuple(map(moved, claim.parameters)))
    return replace(fact, claim=claim, subject=renamed(fact.subject), rests=frozenset([fact]))
