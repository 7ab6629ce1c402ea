"""Numbers as papers print them, and what it takes for one to match."""

import math
import re
from fractions import Fraction
from typing import Any, Literal

_DECIMAL = re.compile(r"[-+]?[0-9]{1,30}(\.[0-9]{1,30})?")
_RATIO = re.compile(r"[-+]?[0-9]{1,30}/(?!0+$)[0-9]{1,30}")


def exact(numeral: str) -> Fraction:
    text = numeral.strip().replace("−", "-")
    if not (_DECIMAL.fullmatch(text) or _RATIO.fullmatch(text)):
        raise ValueError(f"{numeral[:70]!r} is not a number such as 12, 0.25 or 4/3.")
    return Fraction(text)


def match(numeral: str, value: Any) -> Literal["exact", "rounded", "truncated"] | None:
    """How the printed numeral comes from the value, if it does to its last digit."""
    printed = exact(numeral)
    if printed == value:
        return "exact"
    if "/" in numeral:
        return None
    unit = Fraction(1, 10 ** len(numeral.strip().partition(".")[2]))
    if abs(printed - value) <= unit / 2:
        return "rounded"
    return "truncated" if (1 if value > 0 else -1) * math.floor(abs(value) / unit) * unit == printed else None
