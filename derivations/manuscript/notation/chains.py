"""A statement as a chain of terms."""

import re
from dataclasses import dataclass, replace

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import Bit, Bits, closing, parted, shown
from derivations.manuscript.notation.commands import Unreadable
from derivations.manuscript.notation.resolving import Resolver
from derivations.manuscript.notation.statements import Statement
from derivations.manuscript.notation.terms import Claim, Mark, Name, Term, lone, mapped, names, uses

ZERO: Term = (Mark("0"),)
_NONE = frozenset[Name]()
_NUMBERS = re.compile(r"\\mathb[bf]\{(?P<kind>[RNZ])\}(?:[_^]\{(?P<sign>\+\+?|>0|\\ge0|0)\})?")
_LAWS = re.compile(
    r"(?:\\[a-z]+\{ ?i\.?i\.?d\.? ?\}|iid)?"
    r"(?:\\[a-z]+\{)?(?:W?N|[Nn]ormal|(?P<uniform>U|[Uu]nif(?:orm)?)| ?(?i:i\.?i\.?d\.?) ?)\}?"
)


@dataclass(frozen=True)
class Chain:
    sides: tuple[Term | Unreadable, ...]
    """The first is empty if the chain goes on from the display before."""
    relations: tuple[Bit, ...]
    bounds: tuple[Claim, ...] = ()
    """What a closing "∈" says of the last side."""
    whole: Name | None = None
    """A symbol that it calls a whole number."""
    is_objective: bool = False
    real: frozenset[Name] = _NONE
    """The symbols to which it allows either sign."""
    redrawn: Name | None = None
    """A symbol to which it gives another distribution than before."""

    @property
    def has_opaque(self) -> bool:
        return any(use.name.is_opaque for side in self.sides if isinstance(side, tuple) for use in uses(side))


def chain_of(statement: Statement, resolver: Resolver) -> Chain:
    sides, relations = list(statement.sides), statement.relations
    is_objective = bool(sides[0] and sides[0][0].text in (r"\max", r"\min"))
    is_objective = is_objective and bool(sides[0][0].sub or shown(sides[0][1:2]) not in tex.OPENERS)
    if is_objective and (len(sides) == 1 or _names_the_objective(statement)):
        sides[0] = sides[0][1:]
    if [each.text for each in relations] == [r"\sim"]:
        own = _term(sides[0], resolver) if sides[0] else ()
        chain = _drawn(sides[0], sides[1], resolver) or Chain((own, _term(sides[1], resolver)), relations)
        use = lone(own) if isinstance(own, tuple) else None
        return replace(chain, redrawn=use.name) if use and resolver.draws.replaces(use.name, sides[1]) else chain
    if [each.text for each in relations] == [r"\in"] and shown(sides[1]).startswith(r"\arg"):
        relations = (replace(relations[0], text="="),)  # One of the maximisers, which no other statement shares.
    members = sides.pop() if relations and relations[-1].text == r"\in" else None
    terms = [() if relations and not k and not side else _term(side, resolver) for k, side in enumerate(sides)]
    chain = Chain(tuple(terms), relations[: len(terms) - 1], is_objective=is_objective)
    if members is None or isinstance(last := terms[-1], Unreadable):
        return chain
    try:
        return _within(chain, last, members, resolver)
    except Unreadable as fault:
        return Chain((*terms, fault), relations)


def _term(side: Bits, resolver: Resolver) -> Term | Unreadable:
    try:
        return resolver.term(side)
    except Unreadable as fault:
        return fault


def _drawn(subject: Bits, law: Bits, resolver: Resolver) -> Chain | None:
    """A normal or a uniform distribution, by what it says of the mean and the variance, or of the range."""
    start = next((k for k, bit in enumerate(law) if bit.text in ("(", "[")), 0)
    kind, parts = _LAWS.fullmatch(shown(law[:start])), parted(law[start + 1 : -1], ",")
    if not (kind and subject and len(parts) == 2 and closing(law, start) == len(law) - 1):
        return None
    operators = (Bit(text, subject[0].at, is_letter=True) for text in (r"\mathbb{E}", r"\mathrm{Var}"))
    try:
        own, first, second = map(resolver.term, (subject, *parts))
        mean, variance = (resolver.term((each, Bit("["), *subject, Bit("]"))) for each in operators)
    except Unreadable:
        return None
    is_signless = not kind["uniform"] or parts[0][0].text == "-"
    chain = Chain((own,), (), real=resolver.draws.family(use.name) if is_signless and (use := lone(own)) else _NONE)
    if kind["uniform"]:
        return replace(chain, bounds=(Claim(own, r"\ge", first), Claim(own, r"\le", second)))
    # Some authors give the standard deviation.
    is_variance = shown(parts[1]) == "1" or shown(parts[1][-1].sup) == "2"
    return replace(chain, bounds=(Claim(mean, "=", first), *[Claim(variance, "=", second)] * is_variance))


def _names_the_objective(statement: Statement) -> bool:
    """In "max_q π = (a − q) q" the equation defines π. In "max_q (a − q) q = a²/4" it gives the maximum."""
    (operator, *left), right = statement.sides[0], shown(statement.sides[1])
    is_name = bool(left) and left[0].is_letter and len(parted(left, "+", "-")) == 1
    return is_name and any(shown([bit]) in right for bit in operator.sub if bit.is_letter)


def _within(chain: Chain, subject: Term, members: Bits, resolver: Resolver) -> Chain:
    if numbers := _NUMBERS.fullmatch(shown(members)):
        sign = ">" if numbers["sign"] in ("++", ">0") else r"\ge" if numbers["sign"] or numbers["kind"] == "N" else ""
        whole = getattr(lone(subject), "name", None) if numbers["kind"] != "R" else None
        return replace(
            chain,
            bounds=(Claim(subject, sign, ZERO),) * bool(sign),
            whole=whole,
            real=frozenset([use.name]) if not sign and (use := lone(subject)) else _NONE,
        )
    is_braced = shown(members[:1]) == r"\{" and closing(members, 0) == len(members) - 1 and members[-1].is_plain
    is_listed = is_braced and len(parted(members[1:-1], ":", "|", *tex.RELATIONS)) == 1
    if shown(members) == r"\dots" or is_listed:
        return chain
    ends = parted(members[1:-1], ",", ";")
    if len(ends) != 2 or members[0].text not in "([]" or members[-1].text not in ")][" or not members[-1].is_plain:
        raise Unreadable(tex.SETS)
    signs = r"\ge" if members[0].text == "[" else ">", r"\le" if members[-1].text == "]" else "<"
    finite = ((sign, end) for sign, end in zip(signs, ends, strict=True) if not shown(end).endswith(r"\infty"))
    return replace(chain, bounds=tuple(Claim(subject, sign, resolver.term(end)) for sign, end in finite))


def link(left: Term, relation: str, right: Term) -> Claim:
    r"""In \int f dx = F(x) the integral is an antiderivative. Elsewhere one without limits runs over a whole range."""
    claim = Claim(left, "=" if relation == r"\equiv" else relation, right)
    is_open = len(left) > 6 and getattr(left[0], "role", "") == "integral" and getattr(left[1], "role", "") == "hidden"
    if is_open and claim.relation == "=" and Claim(left).variables & {*names(right)}:
        free = mapped(left[6:], lambda use: replace(use, role="variable") if use.role == "bound" else use)
        return Claim((left[0], *free), "=", right)
    return claim
