"""The headers of sums, integrals and limits, and the rows of cases."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import KEYWORD, WORDS, Bit, Bits, closing, is_d, parted, shown, walk
from derivations.manuscript.notation.commands import Unreadable
from derivations.manuscript.notation.lexicon import INDICES, Lexicon, slots_of
from derivations.manuscript.notation.terms import Mark, Name, Piece, Term, Use, in_role

ROLES: dict[str, Any] = {r"\sum": "sum", r"\prod": "sum", r"\int": "integral", r"\lim": "limit"}
Resolve = Callable[[Bits], Term]


def script(mark: str, bits: Bits, term: Resolve) -> Term:
    return (Mark(mark + "{", bits[0].at), *term(bits), Mark("}", bits[-1].at)) if bits else ()


def opening(bit: Bit, term: Resolve, lexicon: Lexicon) -> Term:
    own = Mark(bit.text, bit.at, ROLES[bit.text])
    if bit.text == r"\int":
        lower, upper = (parted(each, "=")[-1] for each in (bit.sub, bit.sup))
        return (own, *script("_", lower, term), *script("^", upper, term)) if upper else (own, *_whole_range(bit))
    if bit.text == r"\lim":
        below = script("_", bit.sub, term)
        return (own, *below[:1], *in_role(below[1:2], "bound"), *below[2:])
    if not (ranges := _ranges(bit)) and bit.sub:
        raise Unreadable("It is not clear what this sum runs over.")
    header: list[Piece] = []
    for before, index, rest in ranges:
        header += [Mark(",")] * bool(header)
        header += (*term(before), Use(lexicon.name(index), index.at, role="index"))
        header += [Mark(rf"\in {shown(rest[1:])}", rest[0].at)] if rest and rest[0].text == r"\in" else term(rest)
    below = (Mark("_{", bit.at), *header, Mark("}", bit.at)) if header else ()
    return (own, *below, *script("^", parted(bit.sup, "=")[-1], term))


def _ranges(operator: Bit) -> list[tuple[Bits, Bit, Bits]]:
    """Each index of a sum between what stands before and after it, or none if the checker has no such range."""
    found = []
    for part in parted(operator.sub, ",", r"\\"):
        sides = parted(part, *tex.RELATIONS)
        start = len(sides[0]) + 1 if len(sides) == 3 else 0
        if not part[start:] or not part[start].is_letter or not part[start].is_plain:
            return []
        if (rest := part[start + 1 :]) and rest[0].text not in tex.RELATIONS:
            return []
        is_named = len(rest) == 2 and re.search(r"(?<![\\A-Za-z])[A-Z]|\\(?:Omega|Theta)", shown(rest[1:]))
        if (rest and rest[0].text == r"\in" and not is_named) or len(parted(part, ":", "|")) > 1:
            return []
        found.append((part[:start], part[start], rest))
    return found


def is_over_an_index(operator: Bit, summand: Bits) -> bool:
    """Whether the checker could tell the terms of this sum apart."""
    scripts = [each for run in walk(summand) for bit in run if bit.is_letter for each in walk(bit.sub)]
    if operator.text == r"\prod" and summand[-1].is_letter and _is_apart(operator, summand[-1]):
        return False
    if not operator.sub:
        return any(scripts)
    indices = {index.text for _, index, _ in _ranges(operator)}
    below = {bit.text for run in scripts for bit in run}
    return bool(indices) and all(len(index) == 1 or index in INDICES for index in indices & below)


def has_differential(bits: Bits) -> bool:
    """One that the checker can integrate by, which the dx of F(dx) and that of a vector are not."""
    return any(
        is_d(bit) and not (k and run[k - 1].text in "(,") and not shown(run[k + 1 :]).startswith(r"\mathbf")
        for run in walk(bits)
        for k, bit in enumerate(run)
    )


def _is_apart(operator: Bit, factor: Bit) -> bool:
    """Whether a factor has none of the indices, so that it may stand outside the product."""
    own = {index.text for _, index, _ in _ranges(operator)}
    return bool(own) and own.isdisjoint(bit.text for run in walk([factor]) for bit in run)


def _whole_range(integral: Bit) -> Term:
    """Limits that stand for a range which is not written out."""
    over, at = slots_of(parted(integral.sub, r"\in")[-1]), integral.at
    lower, upper = (Use(Name(rf"\mathrm{{{end}}}", over), at, role="hidden") for end in ("start", "end"))
    return (Mark("_{", at, "hidden"), lower, Mark("}^{", at, "hidden"), upper, Mark("}", at, "hidden"))


def cases(bits: Bits, first: Bit, term: Resolve) -> Iterator[Piece]:
    yield Mark(first.text, first.at)
    for k, row in enumerate(filter(None, parted(bits, r"\\"))):
        cut = next((k for k, bit in enumerate(row) if k and bit.text in ("&", KEYWORD)), len(row))
        value, condition = ([bit for bit in part if bit.text not in ("&", r"\quad")] for part in (row[:cut], row[cut:]))
        while condition and (condition[-1].text in (",", ".", ";", WORDS) or condition[0].words in ("if", "for")):
            del condition[0 if condition[0].words in ("if", "for") else -1]
        if any(re.search(r"probab|w\.\s?p", bit.words) for bit in condition):
            raise Unreadable("Lotteries are not part of the formula language.")
        yield from [Mark(r"\\")] * bool(k)
        yield from term(tuple(value[:-1] if value and value[-1].text in ",;" else value))
        yield Mark("&")
        is_rest = [bit.words for bit in condition] == ["otherwise"]
        yield from [Mark(r"\text{otherwise}")] if is_rest else term(_joined(tuple(condition)))
    yield Mark(r"\end{cases}", first.at)


def _joined(condition: Bits) -> Bits:
    """Without brackets round it all, and with "and" for a comma between comparisons."""
    if condition and condition[0].text == "(" and closing(condition, 0) == len(condition) - 1:
        condition = condition[1:-1]
    parts = [part for part in parted(condition, ",") if part]
    if parts and len(sides := parted(parts[0], r"\ne")) == 2:
        parts[1:] = [(*parts[0][: len(sides[0]) + 1], *part) if len(part) == 1 else part for part in parts[1:]]
    if not all(len(parted(part, *tex.RELATIONS)) > 1 for part in parts):
        return condition
    return tuple(bit for part in parts for bit in (Bit(KEYWORD, part[0].at, words="and"), *part))[1:]
