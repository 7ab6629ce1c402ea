"""Rows rewritten in the forms that the rest of the reader knows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import KEYWORD, WORDS, Bit, Bits, closing, parted, shown

GAPS = frozenset({"&", r"\quad"})
STOPS = frozenset({",", ";", ".", r"\\"})
COMPARING = tex.RELATIONS | tex.OTHER_RELATIONS.keys()
_TAGS = frozenset({"*", r"\dagger", r"\ddagger"})


def as_limit(line: list[Bit]) -> list[Bit]:
    """With "y → b as x → a" as a limit."""
    cut = next((k for k, bit in enumerate(line) if bit.text == KEYWORD and bit.words == "as"), 0)
    before, after = (
        parted([bit for bit in solid(part) if bit.text not in STOPS], r"\to") for part in (line[:cut], line[cut + 1 :])
    )
    is_plain = all(len(parted(part, KEYWORD, WORDS, *COMPARING)) == 1 and part for part in (*before, *after))
    if not (len(before) == len(after) == 2 and is_plain) or any(bit.text == "," for bit in line[: cut - 2]):
        return line
    at = line[0].at
    limit = Bit(r"\lim", at, sub=(*after[0], Bit(r"\to", at), *after[1]))
    return [limit, Bit("(", at), *before[0], Bit(")", at), Bit("=", before[1][0].at), *before[1]]


def without_tags(bits: Bits) -> Bits:
    """Without a (*) or a (†) anywhere, and without a number such as (2) that opens the row."""
    for k in reversed([k for k, bit in enumerate(bits) if bit.text == "("]):
        end = next((end for end in range(k + 1, len(bits)) if bits[end].text not in _TAGS), k)
        if end > k + 1 and bits[end].text == ")":
            bits = (*bits[:k], *bits[end + 1 :])
    first = solid(bits)[:4]
    is_numbered = re.fullmatch(r"\([0-9]{1,2}[a-z]?\)", shown(first[:3])) and first[3:] and not first[3].is_glued
    return bits[bits.index(first[2]) + 1 :] if is_numbered and first[3].is_letter else bits


def with_cases(bits: Bits) -> Bits:
    r"""With \left\{ \begin{array} … as cases."""
    for k, (brace, opening) in enumerate(pairwise(bits)):
        is_table = re.fullmatch(r"\\begin\{(?:array|aligned|matrix)\}", opening.text)
        if brace.text == r"\{" and is_table and (end := closing(bits, k + 1)) and closing(bits, k) is None:
            ends = replace(opening, text=r"\begin{cases}"), replace(bits[end], text=r"\end{cases}")
            return (*bits[:k], ends[0], *bits[k + 2 : end], ends[1], *bits[end + 1 :])
    return bits


def solid(bits: Sequence[Bit]) -> list[Bit]:
    return [bit for bit in bits if bit.text not in GAPS and (bit.text != "{" or bit.inner)]
