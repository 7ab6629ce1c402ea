"""A claim in a context, put as a question to the checker."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from derivations.manuscript.findings import Question
from derivations.manuscript.notation.spelling import Spelling, letters_in
from derivations.manuscript.notation.terms import TIME, Claim, Name, Slope, Term, Use, lone, names, uses
from derivations.manuscript.notation.wholes import admits_witness
from derivations.manuscript.reasoning.contexts import Context
from derivations.manuscript.reasoning.facts import Fact

_NOW = Use(TIME)
_KINKED = re.compile(r"\||vert|\\(?:sqrt|max|min|begin)")


@dataclass(frozen=True)
class Inquiry:
    claim: Claim
    context: Context = ()
    is_calculus: bool = False
    """Whether dy/dx, sums, integrals and limits are worked out. Otherwise each is a quantity like any other."""
    timed: frozenset[Name] = frozenset()
    """The symbols that move with time."""
    wholes: frozenset[Name] = frozenset()
    unguessed: frozenset[Name] | None = frozenset()
    """The symbols that are not taken to be positive without a word in the text. None stands for all."""
    others: tuple[Claim, ...] = ()
    """Further claims that are to be spelled alike."""

    def taken(self, claim: Claim) -> Claim:
        return claim if self.is_calculus else claim.collapsed

    @cached_property
    def _claims(self) -> list[Claim]:
        return [*map(self.taken, (self.claim, *(fact.claim for fact in self.context)))]

    @cached_property
    def formulas(self) -> dict[Name, Term]:
        return {fact.subject: self.taken(fact.claim).right for fact in reversed(self.context) if fact.subject}

    def reach(self, term: Term) -> set[Name]:
        """The names on which a term draws, through the formulas of the context."""
        found, pending = set[Name](), list(uses(term))
        while pending:
            if (use := pending.pop()).name not in found and use.role != "variable":
                found.add(use.name)
                pending += uses(self.formulas.get(use.name, ()))
        return found

    @cached_property
    def _slopes(self) -> list[Slope]:
        return [slope for claim in self._claims for slope in claim.slopes] if self.is_calculus else []

    @cached_property
    def moving(self) -> dict[Name, tuple[Term, ...]]:
        """The symbols that are taken as functions, since the text differentiates them and nothing says how."""
        variables = {name for claim in self._claims for name in claim.variables} if self.is_calculus else set()
        found: dict[Name, tuple[Term, ...]] = {}
        if TIME in variables or any(r"\dot" in str(claim) for claim in self._claims if self.is_calculus):
            own = {use.name for claim in self._claims for use in uses(claim.whole) if not use.arguments}
            timed = own & self.timed
            timed |= {name for name in own & self.formulas.keys() if timed & self.reach(self.formulas[name])}
            found = dict.fromkeys(timed, ((_NOW,),))
        for slope in (each for each in self._slopes if not each.body.arguments and each.body.name not in self.formulas):
            if (slope.body.name not in self.timed or TIME not in variables) and not self._is_implicit(slope):
                own_variables = ((replace(x, role=""),) for x in slope.variables)
                found[slope.body.name] = tuple(dict.fromkeys([*found.get(slope.body.name, ()), *own_variables]))
        return {name: own for name, own in found.items() if name not in variables or own == ((_NOW,),)}

    def _is_implicit(self, slope: Slope) -> bool:
        """Whether equations tie the name to the variable."""
        equations = [fact.claim for fact in self.context if fact.claim.relation == "=" and not fact.claim.slopes]
        equations = [claim for claim in equations if not claim.parameters]
        linked = {slope.body.name}
        for _ in equations:
            linked = linked.union(*(claim.names for claim in equations if claim.names & linked))
        is_bound = any(
            slope.body.name in fact.claim.names
            for fact in self.context
            if fact.claim in equations and (not fact.subject or fact.subject in self.claim.variables)
        )
        return is_bound and all(x.name in linked for x in slope.variables)

    def _is_tied(self, slope: Slope) -> bool:
        """What does not show how it depends on the variable is never given a slope of zero."""
        own = self.reach((slope.body,))
        own |= {name for each in own for term in self.moving.get(each, ()) for name in names(term)}
        is_summed = any("sum" in claim.operators for claim in self._claims)
        heads = {name.head for name in own if name.slots and is_summed}
        is_reached = all(x.name in own or x.name.head in heads for x in slope.variables)
        return is_reached or any(self._is_implicit(replace(slope, body=Use(name))) for name in own)

    @cached_property
    def tied(self) -> frozenset[Slope]:
        return frozenset(filter(self._is_tied, self._slopes))

    @property
    def is_blind(self) -> bool:
        """Whether it differentiates a formula in which the variable does not show, as that of a vector does not."""
        for claim in (each for each in self._claims if each.operators & {"derivative", "partial"}):
            own = self.reach(claim.whole)
            own |= {name for each in own for term in self.moving.get(each, ()) for name in names(term)}
            heads = {name.head for name in own if "sum" in claim.operators}
            if any(x.name not in own and x.name.head not in heads for x in uses(claim.whole) if x.role == "variable"):
                return True
        return False

    def admits_witness(self, widest: "Inquiry") -> bool:
        premises = [fact.claim for fact in self.context if not fact.limit]
        behind = widest.reach(tuple(piece for each in (self.claim, *premises) for piece in each.whole))
        return admits_witness(self.claim, premises, behind)

    def _stated(self, fact: Fact) -> Claim:
        """With the arguments for which it holds, if its subject is a function here."""
        claim, subject = self.taken(fact.claim), lone(fact.claim.left)
        if claim.parameters or claim.relation != "=" or fact.kind == "value" or claim.premises:
            return claim
        if any(self.moving.get(name) == ((_NOW,),) for name in claim.names):
            return replace(claim, parameters=(_NOW,))
        if subject and fact.kind == "definition" and subject.implied and not subject.arguments:
            own = tuple(filter(None, map(lone, subject.implied)))
            calls = (use for each in self._claims for use in uses(each.whole) if use.name == subject.name)
            if {use.name for use in own} <= self.reach(claim.right) and any(use.arguments for use in calls):
                return replace(claim, left=(replace(subject, arguments=subject.implied),), parameters=own)
        return claim

    @cached_property
    def _spelled(self) -> tuple[Spelling, str, list[str], list[str]]:
        stated = [self._stated(fact) for fact in self.context]
        spelling = Spelling([self._claims[0], *stated], self.formulas, self.moving, self.tied)
        claim = spelling.claim(replace(self._claims[0], parameters=()))
        return (
            spelling,
            claim,
            [*map(spelling.claim, stated)],
            [spelling.claim(self.taken(each)) for each in self.others],
        )

    @property
    def spelling(self) -> Spelling:
        return self._spelled[0]

    @property
    def other_texts(self) -> list[str]:
        return self._spelled[3]

    @cached_property
    def guessed(self) -> tuple[Name, ...]:
        if self.unguessed is None:
            return ()
        limits = (fact.limit for fact in self.context if fact.limit)
        signed = {name for name, relation, number in limits if number <= 0 or relation in (">", r"\ge")}
        signed -= {fact.limit[0] for fact in self.context if fact.limit and fact.limit[1] == r"\ne"} - _stated_positive(
            self.context
        )
        found = uses([piece for claim in self._claims for piece in claim.whole])
        free = {name for claim in self._claims for name in claim.names}
        plain = {use.name for use in found if not use.arguments and not use.is_doubtful and use.role != "hidden"} & free
        plain |= self._bases()
        plain -= signed | self.formulas.keys() | self.unguessed
        return tuple(name for name in self.spelling.declared.values() if name in plain)

    def _bases(self) -> set[Name]:
        """The general functions under symbolic powers. With their signs open, the prover is slow and says little."""
        if self.claim.relation != "=" or is_kinked(self.claim):
            return set()
        bounded = {name for fact in self.context if fact.kind == "bound" for name in fact.claim.names}
        found = (use for claim in self._claims for side in (claim.left, claim.right) for use in _raised(side))
        return {use.name for use in found if use.arguments and not (use.primes or use.partials)} - bounded

    def without(self, facts: Collection[Fact]) -> "Inquiry":
        """Nothing is guessed in their place."""
        kept = [fact for fact in self.context if fact not in facts]
        heads = {
            name.head
            for claim in (self.claim, *(fact.claim for fact in kept if not fact.limit))
            for name in claim.names
        }
        freed = {fact.limit[0] if fact.limit else fact.subject for fact in facts if fact.limit or fact.subject}
        unguessed = None if self.unguessed is None else self.unguessed | {name for name in freed if name}
        return replace(
            self,
            context=tuple(fact for fact in kept if not fact.limit or fact.limit[0].head in heads),
            unguessed=unguessed,
        )

    def unused(self, chosen: Collection[int]) -> list[Fact]:
        """The facts whose texts are not at these places among the question's assumptions."""
        texts = {text for k, text in enumerate(self.question.given) if k not in chosen}
        return [fact for fact, text in zip(self.context, self._spelled[2], strict=True) if text in texts]

    @cached_property
    def question(self) -> Question:
        spelling, claim, texts, _ = self._spelled
        stated = _stated_positive(self.context)
        declared = {
            own: name
            for own, name in spelling.declared.items()
            if name in self.guessed
            or (name in stated and _covers(own, name) and ("(" not in own or name in self.moving))
        }
        given = [
            text
            for fact, text in zip(self.context, texts, strict=True)
            if not (fact.limit and fact.limit[1:] == (">", 0) and fact.limit[0] in declared.values())
        ]
        real = [own for own in spelling.declared if own not in declared]
        wholes = [
            own
            for own, name in spelling.declared.items()
            if name in self.wholes | spelling.origins and "(" not in own and not name.slots
        ]
        return Question(claim, tuple(declared), tuple(real), tuple(wholes), tuple(given))


def is_kinked(claim: Claim) -> bool:
    """Whether it has bars, roots, extrema or cases, so that signs may decide it."""
    return bool(_KINKED.search(str(claim)))


def _raised(term: Term) -> Iterator[Use]:
    """The names in the bases of powers that are no plain numbers."""
    texts = [getattr(piece, "text", "") for piece in term]
    opened: list[int] = []
    for k, text in enumerate(texts):
        start = opened.pop() if text in (")", "]") and opened else k
        opened += [k] * (text in ("(", "["))
        if texts[k + 1 : k + 2] == ["^{"] and not re.fullmatch(
            r"-?[0-9]+\}.*", "".join(t or "x" for t in texts[k + 2 : k + 5])
        ):
            yield from (piece for piece in term[start : k + 1] if isinstance(piece, Use))


def _stated_positive(context: Sequence[Fact]) -> set[Name]:
    return {fact.limit[0] for fact in context if fact.limit and fact.limit[1:] == (">", 0)}


def _covers(declaration: str, name: Name) -> bool:
    """Whether what is said of a name holds for all that is declared. The sign of x_1 is not that of the family x_i."""
    return "}_{" not in declaration or any(map(letters_in, (*name.slots, *name.labels)))
