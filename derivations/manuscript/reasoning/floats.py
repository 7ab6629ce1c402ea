"""Statements in floating point, where each symbol, and each value of a family or a function, is an unknown number."""

import math
import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache, reduce

import sympy
from numpy.polynomial.legendre import leggauss
from sympy import Expr

from derivations.engine.discrete import Binder, Chained, Delta, Factorial, Total, WholePower, Within
from derivations.engine.functions import HighPower, OddRoot, Raised
from derivations.engine.logic import OPERATORS, AllOf, Compare, Implies, Statement, statement
from derivations.engine.symbolic.angles import Atan, Cos, Sin
from derivations.engine.symbolic.general import Declared, Several
from derivations.engine.symbolic.integrated import Area

FAULTS = (ArithmeticError, ValueError, TypeError)
POSITIVE = "+"
"""Opens the name of a member of a positive family."""
_WAVES, _MOST_TERMS = 4, 30
Rule = list[list[float]]
"""The nodes and the weights."""
_RULES: list[Rule] = [[each.tolist() for each in leggauss(count)] for count in (10, 14)]
_OPERATIONS: dict[type, Callable[..., float]] = {
    **dict.fromkeys([sympy.Pow, Raised, HighPower, WholePower, OddRoot], math.pow),
    sympy.exp: math.exp,
    sympy.log: math.log,
    sympy.Max: max,
    sympy.Min: min,
    sympy.Abs: abs,
    Sin: math.sin,
    Cos: math.cos,
    Atan: math.atan,
    Factorial: lambda n: math.gamma(n + 1),
    Delta: lambda one, other=0.0: float(one == other),
    Within: lambda at, lower, upper: float(lower <= at <= upper),
}


class Beyond(Exception):
    """The formula has a part that floats cannot follow, such as an endless sum."""


class Case(dict[str, float]):
    """A number is drawn when it is first needed. A `flat` function is met at one place only, and so is one number."""

    def __init__(self, values: Mapping[str, float], draw: Callable[[str], float], flat: Collection[str]) -> None:
        super().__init__(values)
        self._draw, self.flat = draw, flat

    def __missing__(self, name: str) -> float:
        return self.setdefault(name, self._draw(name))

    @contextmanager
    def at(self, values: Mapping[str, float]) -> Iterator[None]:
        before = {name: self[name] for name in values if name in self}
        self.update(values)
        try:
            yield
        finally:
            for name in values:
                del self[name]
            self.update(before)


Function = Callable[[Case], float]


@lru_cache(maxsize=8192)
def compiled(formula: Expr) -> Function:
    if formula.is_Symbol and not formula.args:
        return operator.itemgetter(formula.name)
    if formula.is_Rational or formula.is_NumberSymbol:
        number = float(formula)
        return lambda _: number
    if isinstance(formula, Declared):
        return _general(formula)
    if isinstance(formula, Total | Chained):
        return _series(formula)
    if isinstance(formula, Area) and not formula.args[0].has(Binder):
        return _area(formula)
    if isinstance(formula, sympy.Piecewise):
        rows = [(statement(row.cond), compiled(row.expr)) for row in formula.args]
        return lambda case: next((value(case) for test, value in rows if holds(test, case)), math.nan)
    if formula.is_Add or formula.is_Mul:
        return reduce(_sum if formula.is_Add else _product, map(compiled, formula.args))
    operation = next((each for kind, each in _OPERATIONS.items() if isinstance(formula, kind)), None)
    if operation is None:
        raise Beyond
    parts = [*map(compiled, formula.args)]
    if len(parts) == 2:
        return _applied(operation, *parts)
    return lambda case: operation(*[part(case) for part in parts])


def _sum(one: Function, other: Function) -> Function:
    return lambda case: one(case) + other(case)


def _product(one: Function, other: Function) -> Function:
    return lambda case: one(case) * other(case)


def _applied(operation: Callable[..., float], one: Function, other: Function) -> Function:
    return lambda case: operation(one(case), other(case))


def _head(value: Declared) -> int:
    """How many of its parts name the function and the derivative."""
    return 1 + len(value.args) // 2 if isinstance(value, Several) else 2


@lru_cache(maxsize=4096)
def stem_of(value: Declared) -> str:
    """The name of a function, or of one of its derivatives."""
    orders = value.args[2 if isinstance(value, Several) else 1 : _head(value)]
    return POSITIVE * (value.is_of_positive_kind and not any(orders)) + str(value.args[: _head(value)])


def _general(value: Declared) -> Function:
    """A function, or a derivative of it, is a few waves with unknown weights. Each member of a family is its own."""
    stem, indices, parts = stem_of(value), value.indices, [*map(compiled, value.args[_head(value) :])]
    is_positive = stem.startswith(POSITIVE)

    def at(case: Case) -> float:
        if stem in case.flat:
            return case[stem]
        arguments = [part(case) for part in parts]
        name = f"{stem}{arguments[:indices]}"
        if indices == len(arguments):
            return case[name]
        phase = sum(math.asinh(x) * (1 + 0.37 * k) for k, x in enumerate(arguments[indices:]))
        total = sum(case[f"{k}{name}"] * math.cos(k * (phase + 0.5)) / (1 + k) for k in range(_WAVES))
        return math.exp(total) if is_positive else total

    return at


def _series(series: Expr) -> Function:
    body, lower, upper = (compiled(series.args[k]) for k in (0, 2, 3))
    index, fold = series.args[1].name, math.fsum if isinstance(series, Total) else math.prod

    def term(case: Case, k: int) -> float:
        with case.at({index: float(k)}):
            return body(case)

    def total(case: Case) -> float:
        first, last = lower(case), upper(case)
        if first % 1 or last % 1 or not -1 <= last - first < _MOST_TERMS:
            raise ValueError
        return fold([term(case, k) for k in range(int(first), int(last) + 1)])

    return total


def _area(area: Area) -> Function:
    """By two of Gauss's rules. It has no value where they differ."""
    body, x, lower, upper = compiled(area.args[0]), area.args[1].name, *map(compiled, area.ends)

    def by(rule: Rule, case: Case, start: float, half: float) -> float:
        total = 0.0
        for node, weight in zip(*rule, strict=True):
            case[x] = start + half * (1 + node)
            total += weight * body(case)
        return half * total

    def integral(case: Case) -> float:
        start, half = lower(case), (upper(case) - lower(case)) / 2
        with case.at({x: start}):
            rough, fine = (by(rule, case, start, half) for rule in _RULES)
        if not math.isclose(rough, fine, rel_tol=1e-5, abs_tol=1e-7):
            raise ValueError
        return fine

    return integral


def gap(comparison: Compare, case: Case) -> float:
    """The difference of its sides, on the scale of their size."""
    left, right = compiled(comparison.left)(case), compiled(comparison.right)(case)
    if comparison.right is sympy.S.Zero or comparison.left is sympy.S.Zero:
        size = _size(comparison.left)(case) + _size(comparison.right)(case)
    else:
        size = abs(left) + abs(right)
    if not math.isfinite(found := (left - right) / (0.01 + size)):
        raise ValueError
    return found


@lru_cache(maxsize=8192)
def _size(formula: Expr) -> Function:
    """Its value if no terms cancelled. On its own scale, what should be zero never seems to come any nearer."""
    if formula.is_Add or formula.is_Mul:
        return reduce(_sum if formula.is_Add else _product, map(_size, formula.args))
    own = compiled(formula)
    return lambda case: abs(own(case))


def holds(fact: Statement, case: Case, slack: float = 1e-9) -> bool:
    """Sides that differ by less than the slack are equal."""
    if isinstance(fact, Implies):
        return not holds(fact.premise, case, slack) or holds(fact.conclusion, case, slack)
    if not isinstance(fact, Compare):
        return (all if isinstance(fact, AllOf) else any)(holds(part, case, slack) for part in fact.parts)
    return OPERATORS[fact.op](found if abs(found := gap(fact, case)) > slack else 0, 0)


def has_value(claim: Statement, case: Case) -> bool:
    """Whether it is defined and our method reaches, so far as floats can tell."""
    if not isinstance(claim, Compare):
        return True
    for condition in (*(each for each in claim.needs if getattr(each, "op", "") != "!="), *claim.reach):
        with suppress(*FAULTS, Beyond):
            if not holds(condition, case):
                return False
    return True


def truth(claim: Statement, case: Case) -> bool | None:
    """None where it has no value."""
    with suppress(*FAULTS, Beyond):
        return holds(claim, case, 1e-6) if has_value(claim, case) else None
    return None
