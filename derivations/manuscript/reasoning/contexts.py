"""Which of the facts a step may rest on. Each choice is small, so that a long paper takes no longer for each step."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from derivations.manuscript.notation.terms import Claim, Name, Term, names, uses
from derivations.manuscript.reasoning.facts import Fact, Facts, Kind

Context = tuple[Fact, ...]
MOST_FORMULAS, _MOST_EQUATIONS, _MOST_BOUNDS = 24, 7, 10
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


def moving_parts(facts: Facts, claims: Sequence[Claim]) -> Context:
    """The definitions without which a derivative, an integral or a function would hold fixed what moves."""
    variables = {name for claim in claims for name in (*claim.variables, *(use.name for use in claim.parameters))}
    bodies = {slope.body.name for claim in claims for slope in claim.slopes}
    bodies |= {use.name for claim in claims for use in uses(claim.whole) if use.primes or use.partials}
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
    kept = _pruned(_without_repeats(found, claim), claim)
    while len(kept) > _MOST_EQUATIONS + with_values * sum(fact.kind == "value" for fact in kept):
        kept = _pruned(kept[:-1], claim)
    return _in_order(kept)


def _without_repeats(found: Sequence[Fact], claim: Claim) -> list[Fact]:
    """A result says nothing new beside its premises, but a solved form is of more use than the equation behind it."""
    kept = [fact for fact in found if fact.subject or fact.kind != "result" or not fact.rests <= {*found}]
    solved = {
        premise
        for fact in kept
        if fact.kind == "result" and fact.subject
        for premise in fact.rests
        if premise.kind in ("equation", "result") and [each for each in fact.rests if each.kind != "bound"] == [premise]
    }
    return [fact for fact in kept if fact not in solved]


def _pruned(found: Sequence[Fact], claim: Claim) -> list[Fact]:
    kept = list(found)
    while True:
        counts = Counter(name for fact in kept for name in fact.claim.names)
        differentiated = {slope.body.name for each in (claim, *(f.claim for f in kept)) for slope in each.slopes}
        lone = {name for name, count in counts.items() if count == 1} - claim.names
        useful = [
            fact
            for fact in kept
            if fact.subject in differentiated or lone.isdisjoint(fact.claim.names) or _may_cancel(fact, lone)
        ]
        if len(useful) == len(kept):
            return kept
        kept = useful


def _may_cancel(fact: Fact, lone: Collection[Name]) -> bool:
    """Whether each name that nothing else has stands twice in it, as a factor of both sides does."""
    return all(fact.claim.quantities.count(name) > 1 for name in fact.claim.names if name in lone)


def bounds(facts: Facts, claims: Sequence[Claim], is_charitable: bool = False) -> Context:
    """The inequalities among the names of these claims. For an inequality, also those that lead one step further."""
    own = {name for claim in claims for name in claim.names}
    own |= {name for claim in claims for use in uses(claim.whole) for name in _generic(use.name)}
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
    yield formulas
    yield _in_order(facts.last(1))


def together(*contexts: Iterable[Fact]) -> Context:
    return _in_order(fact for context in contexts for fact in context)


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
