"""A derived formula, as a model offers it to others."""

from dataclasses import dataclass

from sympy import Expr, Symbol

from derivations.engine.logic import Statement


@dataclass(frozen=True)
class Result:
    value: Expr
    parameters: tuple[Symbol, ...]
    """Its arguments, if it is a function."""
    given: tuple[Statement, ...]
    """It holds only under these assumptions."""
