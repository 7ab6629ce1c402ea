"""Maxima and minima that stay as they are written."""

import sympy
from sympy import Expr


class _Lazy:
    """SymPy's own Max and Min compare their arguments whenever they are rebuilt, which can take minutes."""

    def __new__(cls, *parts: Expr, **_: bool) -> Expr:
        if all(sympy.S(part).is_number for part in parts):
            return getattr(sympy, cls.__name__)(*parts)
        return super().__new__(cls, *parts, evaluate=False)  # type: ignore[call-arg]


class Max(_Lazy, sympy.Max):
    pass


class Min(_Lazy, sympy.Min):
    pass
