"""Commuters and a road in numbers, and the derived formulas worked out for them.

In floats no SymPy runs once a formula has been derived. Exact work is in SymPy's numbers, since roots occur.
"""

from fractions import Fraction
from functools import cache, partial
from typing import Any, SupportsFloat

import sympy
from sympy import Expr, Symbol

from derivations import numerical
from derivations.engine.symbolic import Decreasing, antiderivative, compiled
from derivations.group import is_exact, positive_fraction
from derivations.magnitudes import check_scales, check_spread
from derivations.step_toll import notation, value_of_time
from derivations.step_toll.formulas import formula

_NEAR = Fraction(1, 10**11)
"""How far from a root in floats, as a share of its bracket, the pieces on either side are looked up."""


@cache
def _prepared(name: str) -> tuple[Any, list[tuple[str, int, Any]]]:
    """A formula for floats, and the values of α and of its integral that must be put in first."""
    calls = {call: Symbol(f"value {k}") for k, call in enumerate(formula(name).atoms(Decreasing))}
    inner = [(blank.name, int(call.args[1]), compiled(call.args[2], False)) for call, blank in calls.items()]
    return compiled(formula(name).xreplace(calls), False), inner


class City:
    def __init__(
        self,
        size: SupportsFloat,
        capacity: SupportsFloat,
        early: SupportsFloat,
        late: SupportsFloat,
        values_of_time: value_of_time.Given,
        *other_inputs: SupportsFloat,
    ) -> None:
        inputs = {
            "N": positive_fraction(size, "The size"),
            "s": positive_fraction(capacity, "The capacity"),
            "b": positive_fraction(early, "early (β/α)"),
            "g": positive_fraction(late, "late (γ/α)"),
        }
        if inputs["b"] >= 1:
            raise ValueError(
                f"The model assumes alpha > beta, so early (β/α) must be below 1, but it is {float(early):g}. Someone "
                "who minds being early as much as queueing would just as soon sit in the queue."
            )
        check_spread("The ratios early, late and 1", [float(early), float(late), 1])
        self.curve = value_of_time.read(values_of_time, inputs["N"])
        check_scales(size, capacity, [self.curve.at(0)])
        all_exact = all(map(is_exact, (size, capacity, early, late, *other_inputs)))
        self.exact = all_exact and self.curve.polynomial is not None
        self.values = {name: self.number(value) for name, value in inputs.items()}
        self.values[notation.t_star.name] = self.number(Fraction(0))
        self.peak = self.values["N"] / self.values["s"]

    def number(self, value: Fraction) -> Any:
        return sympy.S(value) if self.exact else float(value)

    def result(self, value: Any) -> Any:
        """A number for the user: a float, a fraction, or a SymPy number where it is irrational."""
        if not self.exact:
            return float(value) + 0.0
        value = sympy.S(value).expand()
        return Fraction(value.p, value.q) if value.is_Rational else value

    def positive(self, hours: Any) -> bool:
        """Whether a length of time is positive by more than rounding explains."""
        return bool(sympy.S(hours).expand() > 0) if self.exact else hours > 1e-11 * self.peak

    def __call__(self, name: str, **values: Any) -> Any:
        return self._in_symbols(name, values).expand() if self.exact else self._in_floats(name, self.values | values)

    def _in_symbols(self, name: str, values: dict[str, Any]) -> Expr:
        known = self.values | values | {notation.alpha.name: sympy.Lambda(notation.x, self.curve.polynomial)}
        whole = formula(name)
        return whole.xreplace({free: known[free.name] for free in whole.free_symbols if free.name in known})

    def _in_floats(self, name: str, values: dict[str, float]) -> float:
        whole, inner = _prepared(name)
        curve = {0: self.curve.at, -1: self.curve.total or partial(numerical.integral, self.curve.at, 0.0)}
        return whole(values | {blank: curve[order](rank(values)) for blank, order, rank in inner})

    def total(self, name: str) -> Any:
        """The sum over all commuters of a formula in x."""
        if not self.exact:
            return numerical.integral(lambda rank: self(name, x=rank), 0.0, self.values["N"])
        primitive = antiderivative(self._in_symbols(name, {}), notation.x)
        assert primitive is not None
        return primitive.xreplace({notation.x: self.values["N"]}) - primitive.xreplace({notation.x: 0})

    def root(self, name: str, target: Any, unknown: str, low: Any, high: Any, **values: Any) -> Any:
        """Where a monotone formula meets the target, which lies between its values at `low` and `high`."""
        floats = {key: float(value) for key, value in (self.values | values).items()}

        def gap(guess: float) -> float:
            return self._in_floats(name, floats | {unknown: guess}) - float(target)

        near = numerical.root(gap, float(low), float(high))
        if not self.exact:
            return near
        exact = self._in_symbols(name, values) - target
        return _exact_root(exact, Symbol(unknown, real=True), Fraction(near), Fraction(float(high)) * _NEAR, low, high)


def _piece(formula: Expr, place: dict[Symbol, Expr]) -> Expr:
    """The polynomial that a formula with minima and maxima follows at this place."""
    parts = [_piece(part, place) for part in formula.args]
    if isinstance(formula, sympy.Min | sympy.Max):
        return (min if isinstance(formula, sympy.Min) else max)(parts, key=lambda part: part.xreplace(place))
    if isinstance(formula, sympy.Abs):
        return parts[0] * sympy.sign(parts[0].xreplace(place))
    return formula.func(*parts) if parts else formula


def _exact_root(gap: Expr, unknown: Symbol, near: Fraction, step: Fraction, low: Expr, high: Expr) -> Expr:
    """The root of a piecewise polynomial: of the piece on one side of `near`, if that piece still holds at the root."""
    for place in (near, near - step, near + step):
        piece = _piece(gap, {unknown: sympy.S(place)})
        for root in sympy.Poly(piece, unknown).real_roots():
            if low <= root <= high and (gap - piece).xreplace({unknown: root}).expand() == 0:
                return root
    raise ValueError("These numbers lie too close to the edges of several regimes for an exact answer. Give floats.")
