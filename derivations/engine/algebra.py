"""Exact algebra on formulas without cases: one common denominator, factors, evident signs."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.polys.fields import FracField


def _leaves(formula: Expr) -> Iterator[Expr]:
    if formula.is_Add or formula.is_Mul:
        for part in formula.args:
            yield from _leaves(part)
    elif formula.is_Pow and formula.exp.is_Integer:
        yield from _leaves(formula.base)
    elif not formula.is_Rational:
        yield formula


@lru_cache(maxsize=4096)
def fraction(formula: Expr) -> Any:
    """The formula as a reduced quotient of polynomials in its symbols, its roots and whatever else is not rational."""
    leaves = list(sympy.ordered(set(_leaves(formula))))
    field = FracField(leaves, sympy.ZZ)
    generators = dict(zip(leaves, field.gens, strict=True))

    def build(part: Expr) -> Any:
        if part in generators:
            return generators[part]
        if part.is_Rational:
            return field(part.p) / part.q
        if part.is_Pow:
            return build(part.base) ** int(part.exp)
        total, *others = map(build, part.args)
        for other in others:
            total = total + other if part.is_Add else total * other
        return total

    return build(formula)


def is_rational(formula: Expr) -> bool:
    return all(leaf.is_Symbol for leaf in _leaves(formula))


def vanishes(formula: Expr, positives: Collection[Symbol]) -> bool:
    """Whether the formula is zero wherever it is defined, by cancellation and the rules of powers and logarithms."""
    if fraction(formula) == 0:
        return True
    if is_rational(formula):
        return False
    signed = formula.xreplace({free: Symbol(free.name, positive=True) for free in positives})
    return bool(fraction(sympy.expand(signed)) == 0)


def factors(formula: Expr) -> tuple[Expr, list[tuple[Expr, int]]]:
    """A rational constant and the irreducible factors with their exponents, negative in the denominator."""
    quotient = fraction(formula)
    if not quotient.field.gens or quotient == 0:
        return quotient.as_expr(), []
    (top, above), (bottom, below) = quotient.numer.factor_list(), quotient.denom.factor_list()
    found = [(factor.as_expr(), power) for factor, power in above]
    return sympy.Rational(int(top), int(bottom)), found + [(factor.as_expr(), -power) for factor, power in below]


def polynomial_sign(polynomial: Any, positives: Collection[Symbol]) -> int | None:
    """The sign of a polynomial whose terms evidently all have that sign."""
    if polynomial == 0:
        return 0
    degrees = zip(polynomial.ring.symbols, polynomial.degrees(), strict=True)
    signs = {1 if coefficient > 0 else -1 for coefficient in polynomial.coeffs()}
    evident = len(signs) == 1 and all(leaf in positives for leaf, degree in degrees if degree)
    return signs.pop() if evident else None


def evident_sign(formula: Expr, positives: Collection[Symbol]) -> int | None:
    quotient = fraction(formula)
    top, bottom = polynomial_sign(quotient.numer, positives), polynomial_sign(quotient.denom, positives)
    return None if top is None or bottom is None else top * bottom
