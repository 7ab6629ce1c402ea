"""Statements about real numbers.

SymPy's own relations evaluate and reorder themselves. These keep both sides and the order of their parts, which
witnesses and arguments need.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, Symbol

from derivations.engine.extrema import Max

OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class Compare:
    left: Expr
    op: str
    right: Expr
    needs: tuple["Compare", ...] = ()
    """What must hold for the sides, as written, to be defined. SymPy has already turned x/x into 1."""
    written: str = field(default="", compare=False)
    """How its author wrote it, in plain text."""
    span: tuple[int, int] = field(default=(0, 0), compare=False)
    """Where it stands in what the author wrote."""


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Statement", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Statement", ...]


@dataclass(frozen=True)
class Implies:
    premise: "Statement"
    conclusion: "Statement"


Statement = Compare | AllOf | AnyOf | Implies


def statement(claim: Any) -> Statement:
    """A statement from a statement, a SymPy condition or a list of them (all of which hold)."""
    if isinstance(claim, Statement):
        return claim
    if isinstance(claim, list | tuple):
        return all_of(claim)
    if isinstance(claim, sympy.Rel):
        return Compare(claim.lhs, claim.rel_op.replace("==", "="), claim.rhs)
    if isinstance(claim, sympy.And):
        return all_of(sympy.ordered(claim.args))
    if isinstance(claim, sympy.Or):
        return AnyOf(tuple(map(statement, sympy.ordered(claim.args))))
    if claim is sympy.true or claim is sympy.false:
        return AllOf(()) if claim else AnyOf(())
    if isinstance(claim, sympy.ITE):
        test, then, otherwise = map(statement, claim.args)
        return AnyOf((AllOf((test, then)), AllOf((negation(test), otherwise))))
    raise TypeError(f"{claim!r} is not an equation or an inequality.")


def equal(left: Any, right: Any) -> Compare:
    return Compare(sympy.S(left), "=", sympy.S(right))


def positive(*terms: Expr) -> tuple[Compare, ...]:
    return tuple(Compare(term, ">", sympy.S.Zero) for term in terms)


def is_sign(fact: Statement) -> bool:
    """Whether the fact is "x > 0" for a symbol x."""
    return isinstance(fact, Compare) and fact.op == ">" and fact.left.is_Symbol and fact.right == 0


def all_of(claims: Iterable[Any]) -> Statement:
    parts = tuple(map(statement, claims))
    return parts[0] if len(parts) == 1 else AllOf(parts)


def implies(premise: Any, conclusion: Any) -> Implies:
    return Implies(statement(premise), statement(conclusion))


def iff(first: Any, second: Any) -> Statement:
    return AllOf((implies(first, second), implies(second, first)))


def negation(claim: Statement) -> Statement:
    match claim:
        case Compare(left, op, right, needs):
            return Compare(left, _OPPOSITE[op], right, needs)
        case AllOf(parts):
            return AnyOf(tuple(map(negation, parts)))
        case AnyOf(parts):
            return AllOf(tuple(map(negation, parts)))
        case Implies(premise, conclusion):
            return AllOf((premise, negation(conclusion)))


def conjuncts(*claims: Statement) -> tuple[Statement, ...]:
    """The claims with every "and" taken apart, each part once."""
    found: list[Statement] = []
    for claim in claims:
        found += conjuncts(*claim.parts) if isinstance(claim, AllOf) else [claim]
    return tuple(dict.fromkeys(found))


def comparisons(*claims: Statement) -> Iterator[Compare]:
    for claim in claims:
        match claim:
            case Compare():
                yield claim
            case Implies(premise, conclusion):
                yield from comparisons(premise, conclusion)
            case _:
                yield from comparisons(*claim.parts)


@lru_cache(maxsize=16384)
def _symbols_in(written: Compare) -> frozenset[Symbol]:
    return frozenset().union(*(part.left.free_symbols | part.right.free_symbols for part in (written, *written.needs)))


def symbols_of(*claims: Statement) -> list[Symbol]:
    return sorted(frozenset().union(*map(_symbols_in, comparisons(*claims))), key=operator.attrgetter("name"))


def mapped(claim: Statement, change: Callable[[Expr], Expr]) -> Statement:
    """The claim with `change` applied to every side of every comparison."""

    def each(part: Compare) -> Compare:
        return Compare(change(part.left), part.op, change(part.right), tuple(map(each, part.needs)))

    match claim:
        case Compare():
            return each(claim)
        case Implies(premise, conclusion):
            return Implies(mapped(premise, change), mapped(conclusion, change))
        case _:
            return type(claim)(tuple(mapped(part, change) for part in claim.parts))


def power_needs(base: Expr, exponent: Expr) -> tuple[Compare, ...]:
    """What makes base**exponent a real number."""
    if not exponent.is_Rational:  # The base may be zero if the exponent is positive.
        is_safe = base.is_Rational and base > 0
        return () if is_safe else (Compare(base, ">=", sympy.S.Zero), *positive(Max(base, exponent)))
    if_negative, otherwise = ("!=", "") if exponent.is_Integer else (">", ">=")
    op = if_negative if exponent < 0 else otherwise
    if not op or (base.is_Rational and OPERATORS[op](base, 0)):
        return ()
    return (Compare(base, op, sympy.S.Zero),)


@lru_cache(maxsize=16384)
def domain(claim: Statement) -> tuple[Statement, ...]:
    """What must hold for the claim to mean anything: no zero denominator, no root of a negative number."""
    match claim:
        case Compare(left, _, right, needs):
            found: list[Statement] = list(needs)
            for side in (left, right):
                for node in sympy.postorder_traversal(side):
                    if node.is_Pow:
                        found += power_needs(*node.args)
                    elif isinstance(node, sympy.log):
                        found += positive(node.args[0])
            return conjuncts(*found)
        case Implies(premise, conclusion):
            return conjuncts(*domain(premise), *(Implies(premise, need) for need in domain(conclusion)))
        case _:
            return conjuncts(*(need for part in claim.parts for need in domain(part)))
