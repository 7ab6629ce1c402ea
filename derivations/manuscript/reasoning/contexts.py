"""Which of the facts a step may rest on. Each choice is small, so that a long paper takes no longer for each step."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache

from derivations.manuscript.notation.terms import Claim, Name, Term, names, uses
from derivations.manuscript.reasoning.facts import Fact, Facts, Kind

Context = tuple[Fact, ...]
MOST_FORMULAS, _MOST_EQUATIONS, _MOST_BOUNDS = 24, 7, 10
_RECENT = 6
_MOST_OLD = 6
"""Formulas from earlier sections, after which no more of these are followed. Their letters may have moved on."""


def _in_order(facts: Iterable[Fact]) -> Context:
    return tuple(sorted({(fact.claim, fact.order): fact for fact in facts}.values(), key=lambda fact: fact.order))


def _sorted(own: Iterable[Name]) -> list[Name]:
    return sorted(own, key=lambda name: (name.head, name.slots, name.labels, name.arity))


def unfolded(
    facts: Facts,
    start: Iterable[Name],
    kinds: Sequence[Kind],
    held: Collection[Name] = (),
    depth: int = 12,
    is_summed: bool = False,
) -> Context:
    """The formulas of these names, and of the names in those."""
    found: list[Fact] = []
    seen, level = {*held}, _sorted(start)
    for step in range(depth):
        own = (facts.formula(name, *kinds) or facts.pattern(name, is_summed) for name in level if name not in seen)
        new = [fact for fact in own if fact and fact.kind in kinds][: MOST_FORMULAS - len(found)]
        if step and sum(fact.section != facts.section for fact in found) >= _MOST_OLD:
            new = [fact for fact in new if fact.section == facts.section]
        found, seen = found + new, seen | {*level}
        level = _sorted({name for fact in new for name in fact.claim.names} - seen)
    return _in_order(found)


@lru_cache(maxsize=4096)
def _differentiated(claim: Claim) -> frozenset[Name]:
    primed = (use.name for use in uses(claim.whole) if use.primes or use.partials)
    return frozenset([*primed, *(slope.body.name for slope in claim.slopes)])


def moving_parts(facts: Facts, claims: Sequence[Claim]) -> Context:
    """The definitions without which a derivative, an integral or a function would hold fixed what moves."""
    variables = {name for claim in claims for name in (*claim.variables, *(use.name for use in claim.parameters))}
    bodies = {name for claim in claims for name in _differentiated(claim)}
    inside = {name for claim in claims if claim.operators - {"sum"} or claim.parameters for name in claim.names}
    found = unfolded(
        facts,
        bodies | inside,
        ["definition"],
        variables - bodies,
        is_summed=any("sum" in each.operators for each in claims),
    )
    moving = variables | {use.name for fact in found for use in fact.claim.parameters}
    moving |= {slope.body.name for claim in claims for slope in claim.slopes}
    for _ in found:
        moving |= {fact.subject for fact in found if fact.subject and _moves(fact, moving)}
    return tuple(fact for fact in found if fact.subject in bodies or _moves(fact, moving))


def _moves(fact: Fact, moving: Collection[Name]) -> bool:
    own = [
        *names(fact.claim.right),
        *(n for use in uses(fact.claim.right) for term in use.implied for n in names(term)),
    ]
    stems = {name.head for name in moving if name.slots and "sum" in fact.claim.operators}
    return any(name in moving or name.is_opaque for name in own) or any(
        use.name.head in stems for use in uses(fact.claim.right)
    )


def core(facts: Facts, claim: Claim, with_values: bool = False, is_charitable: bool = False) -> Context:
    """The equations near the claim, without those that only fix a name which nothing else has."""
    found: list[Fact] = []
    seen, level = set[Name](), set(claim.names)
    for _ in range(4):
        near = {fact for name in level for fact in facts.about(name, is_charitable)} - {*found}
        near = {fact for fact in near if fact.kind != "bound" and (with_values or fact.kind != "value")}
        found += sorted(near, key=lambda fact: (fact.subject not in level, -fact.order))[:MOST_FORMULAS]
        seen |= level
        level = {name for fact in found for name in fact.claim.names} - seen
    kept = _Web(_without_repeats(found), claim)
    while len(kept.facts) > _MOST_EQUATIONS + with_values * sum(fact.kind == "value" for fact in kept.facts):
        kept.drop(next(reversed(kept.facts)))
    return _in_order(kept.facts)


def _without_repeats(found: Sequence[Fact]) -> list[Fact]:
    """A result says nothing new beside its premises, but a solved form is of more use than the equation behind it."""
    given = {*found}
    kept = [fact for fact in found if fact.subject or fact.kind != "result" or not fact.rests <= given]
    solved = {
        premise
        for fact in kept
        if fact.kind == "result" and fact.subject
        for premise in fact.rests
        if premise.kind in ("equation", "result") and [each for each in fact.rests if each.kind != "bound"] == [premise]
    }
    return [fact for fact in kept if fact not in solved]


class _Web:
    """Facts, of which none merely fixes a name that nothing else has."""

    def __init__(self, found: Sequence[Fact], claim: Claim) -> None:
        self.facts, self._claim = dict.fromkeys(found), claim
        self._holders: dict[Name, set[Fact]] = defaultdict(set)
        self._moved = Counter(slope.body.name for slope in claim.slopes)
        for fact in found:
            self._moved.update(slope.body.name for slope in fact.claim.slopes)
            for name in fact.claim.names:
                self._holders[name].add(fact)
        self._prune([*found])

    def _is_idle(self, fact: Fact) -> bool:
        """A name that stands twice in it may cancel, as a factor of both sides does."""
        claim = fact.claim
        lone = (name for name in claim.names - self._claim.names if len(self._holders[name]) == 1)
        return not (fact.subject and self._moved[fact.subject]) and any(claim.quantities.count(x) < 2 for x in lone)

    def _remove(self, fact: Fact) -> list[Fact]:
        """Returns those that may have become idle."""
        del self.facts[fact]
        self._moved.subtract(slope.body.name for slope in fact.claim.slopes)
        holders = [self._holders[name] for name in fact.claim.names]
        for own in holders:
            own.discard(fact)
        return [each for own in holders if len(own) == 1 or fact.claim.slopes for each in own]

    def _prune(self, pending: list[Fact]) -> None:
        while pending:
            if (fact := pending.pop()) in self.facts and self._is_idle(fact):
                pending += self._remove(fact)

    def drop(self, fact: Fact) -> None:
        self._prune(self._remove(fact))


def bounds(facts: Facts, claims: Sequence[Claim], is_charitable: bool = False) -> Context:
    """The inequalities among the names of these claims. For an inequality, also those that lead one step further."""
    own = {name for claim in claims for name in claim.names}
    own |= {each for name in own if name.slots for each in _generic(name)}
    near = {fact for name in own for fact in facts.about(name, is_charitable) if fact.kind == "bound"}
    limits = {fact.limit: fact for fact in _in_order(near) if fact.limit}.values()
    if claims[0].relation == "=":
        others = [fact for fact in near if not fact.limit and fact.claim.names <= own and not fact.claim.slopes]
        others = [fact for fact in others if not fact.claim.parameters and not fact.claim.operators and not fact.rests]
    else:
        counts = Counter(name for fact in near for name in fact.claim.names)
        others = [fact for fact in near if not fact.limit and all(counts[name] > 1 for name in fact.claim.names - own)]
    return _in_order([*limits, *_in_order(others)[-_MOST_BOUNDS:]])


def _generic(name: Name) -> list[Name]:
    """The x_i for an x_j."""
    return [Name(name.head, (index,), name.labels) for index in "ij" if name.slots in (("i",), ("j",), ("k",))]


def choices(facts: Facts, claim: Claim, cited: Sequence[Fact]) -> Iterator[tuple[Context, bool]]:
    """From the likeliest and cheapest to the widest, each with whether it takes dormant facts."""
    held, is_summed = claim.variables, "sum" in claim.operators
    formulas: list[Kind] = ["definition", "result"]
    readings = tuple(fact for fact in facts.supposed if not fact.source or fact.kind == "value")
    yield (), False
    yield _in_order([*facts.last(1), *readings]), False
    yield unfolded(facts, claim.names, formulas, held, 1, is_summed), False
    yield unfolded(facts, claim.names, ["definition"], held, is_summed=is_summed), False
    yield unfolded(facts, claim.names, formulas, held, is_summed=is_summed), False
    if cited:
        yield _in_order([*cited, *readings]), False
        yield _in_order([*cited, *facts.last(1), *readings]), False
    yield _in_order([*facts.last(2), *readings]), False
    yield _in_order([*facts.last(_RECENT), *readings]), False
    yield core(facts, claim), False
    yield _in_order([*facts.last(1), *unfolded(facts, claim.names, formulas, held, is_summed=is_summed)]), False
    yield unfolded(facts, claim.names, [*formulas, "value"], held, is_summed=is_summed), False
    yield core(facts, claim, with_values=True), False
    yield core(facts, claim, with_values=True, is_charitable=True), True


def widest(facts: Facts, claim: Claim) -> Iterator[Context]:
    """Those in which a witness counts, the widest first."""
    formulas = unfolded(
        facts, claim.names, ["definition", "result", "value"], claim.variables, is_summed="sum" in claim.operators
    )
    yield _in_order([*core(facts, claim, with_values=True), *formulas])
    yield _in_order([*facts.last(_RECENT), *formulas])
    yield formulas
    yield _in_order(facts.last(1))


def together(*contexts: Iterable[Fact]) -> Context:
    return _in_order(fact for context in contexts for fact in context)


def without_copies(context: Context) -> Context:
    """Each claim where it first stands."""
    return _in_order({fact.claim: fact for fact in reversed(context)}.values())


def without_results(context: Context) -> Context:
    """Without the equations that were proved from others of these. Beside them, a derivative is slow to work out."""
    given = {*context}
    rests = {fact: {each for each in fact.rests if each.kind != "bound"} for fact in context if not fact.subject}
    return tuple(fact for fact in context if fact.kind != "result" or not rests.get(fact) or not rests[fact] <= given)


def material(facts: Facts, side: Term, kinds: Sequence[Kind]) -> tuple[set[Name], bool]:
    """The names that are left when formulas are put in, and whether one of them is a function or a family."""
    own = Claim(side)
    formulas = unfolded(facts, own.names, kinds, own.variables, is_summed="sum" in own.operators)
    defined = {fact.subject for fact in formulas}
    found = own.names.union(*(fact.claim.names for fact in formulas)) - defined
    claims = [own, *(fact.claim for fact in formulas)]
    general = {use.name for claim in claims for use in uses(claim.whole) if use.arguments}
    general |= {slope.body.name for claim in claims for slope in claim.slopes}
    general |= {name for claim in claims if "sum" in claim.operators for name in claim.names if name.slots}
    is_hidden = any(use.role == "hidden" for claim in claims for use in uses(claim.whole))
    return set(found), bool(general - defined) or is_hidden or len(formulas) >= MOST_FORMULAS
