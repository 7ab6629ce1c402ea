"""The statements of a display: which rows belong together, and what is a chain, a condition or only a label."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import KEYWORD, WORDS, Bit, Bits, closing, nesting, parted, shown, walk
from derivations.manuscript.notation.scanning import bits_of
from derivations.manuscript.notation.shorthand import COMPARING, GAPS, STOPS, as_limit, solid, with_cases, without_tags

_JOINING = COMPARING | tex.OPERATORS | {r"\dots"}
_AWAITING = COMPARING | tex.OPERATORS | tex.EXTREMES | {r"\lim", r"\sum", r"\prod", r"\int"}
_SOLVING = re.compile(r"(?i)\b(?:so|thus|hence|therefore|gives?|get|yields?|solv\w+|plug\w*|substitut\w+)\b")


@dataclass(frozen=True)
class Statement:
    sides: tuple[Bits, ...]
    relations: tuple[Bit, ...] = ()
    word: str = ""
    """The keyword that leads to it."""
    conditions: tuple["Statement", ...] = ()
    is_doubtful: bool = False
    """Whether its parts may not belong together."""
    is_alternative: bool = False
    """Whether it is one side of an "or"."""

    @property
    def bits(self) -> Bits:
        links = zip(self.relations, self.sides[1:], strict=True)
        return (*self.sides[0], *(bit for relation, side in links for bit in (relation, *side)))

    @property
    def rows(self) -> frozenset[int]:
        return frozenset(bit.at[0] for bit in self.bits).union(*(each.rows for each in self.conditions))


@dataclass
class _Chunk:
    bits: list[Bit] = field(default_factory=list)
    before: str = ""
    """The strongest mark that parts it from the chunk before."""
    word: str = ""
    is_doubtful: bool = False

    @property
    def compares(self) -> bool:
        return len(parted(self.bits, *COMPARING)) > 1


@lru_cache(maxsize=20_000)
def statements_of(rows: tuple[Bits, ...]) -> tuple[Statement, ...]:
    found: list[Statement] = []
    for line in map(as_limit, _lines(rows)):
        start, leading = len(found), list[Statement]()
        is_condition = False
        for chunk in _by_component(_listed(_glued([*_without_braces(_chunks(line))]))):
            statement = _statement(chunk)
            if len(found) > start and not chunk.word and _is_range(statement):
                chunk.word = "for"
            is_condition = chunk.word in ("if", "for") or (is_condition and chunk.word in ("", "and"))
            if is_condition and len(found) > start:
                found[-1] = replace(found[-1], conditions=(*found[-1].conditions, statement))
            elif is_condition and (chunk.word or chunk.before != ":") and not (leading and chunk.compares):
                leading.append(statement)
            else:
                if chunk.word == "or" and len(found) > start:
                    found[-1] = replace(found[-1], is_alternative=True)
                    statement = replace(statement, is_alternative=True)
                found.append(replace(statement, conditions=tuple(leading)))
                is_condition = False
        found += leading * (len(found) == start)
    return tuple(own for each in found for own in _by_sign(each))


def _by_sign(statement: Statement) -> list[Statement]:
    """One with ± in it is two cases."""
    if not any(bit.text in (r"\pm", r"\mp") for run in walk(statement.bits) for bit in run):
        return [statement]

    def signed(bits: Bits, signs: dict[str, str]) -> Bits:
        return tuple(replace(bit, text=signs.get(bit.text, bit.text), inner=signed(bit.inner, signs)) for bit in bits)

    both = ({r"\pm": upper, r"\mp": lower} for upper, lower in ("+-", "-+"))
    return [
        replace(statement, sides=tuple(signed(side, signs) for side in statement.sides), is_alternative=True)
        for signs in both
    ]


def rows_of(sources: Sequence[str]) -> tuple[tuple[Bits, ...], dict[int, str]]:
    """The bits of each row, and the fault of each that has none."""
    rows, faults = [], {}
    for row, source in enumerate(sources):
        try:
            rows.append(with_cases(without_tags(bits_of(source, row))))
        except tex.Unreadable as fault:
            rows.append(())
            faults[row] = str(fault)
    return tuple(rows), faults


def _lines(rows: Sequence[Bits]) -> Iterator[list[Bit]]:
    """The rows, with those joined that go on from the one before."""
    line: list[Bit] = []
    for k, row in enumerate(rows):
        if line and solid(row) and _goes_on(line, row, rows[k + 1 :]):
            line = _without_remark(line)
            start = next(k for k, bit in enumerate(row) if bit.text not in GAPS)
            is_doubled = row[start].text == line[-1].text and row[start].text in COMPARING | {"+", r"\cdot"}
            line += row[start + is_doubled :]
        else:
            yield from [line] * bool(line)
            line = list(row) if solid(row) else []
    yield from [line] * bool(line)


def _without_remark(line: list[Bit]) -> list[Bit]:
    while len(line) > 1 and line[-1].text in GAPS | STOPS | {r"\dots"} - {r"\dots" * (line[-2].text in _JOINING)}:
        line = line[:-1]
    for start in (k for k, bit in enumerate(line) if bit.text in GAPS and not sum(map(nesting, line[:k]))):
        rest = solid(line[start:])
        if solid(line[:start]) and rest and solid(line[:start])[-1].text not in _AWAITING and _is_remark(rest):
            return _without_remark(line[:start])
    return line


def _goes_on(line: Sequence[Bit], row: Bits, later: Sequence[Bits]) -> bool:
    before, own = solid(line), solid(row)
    compares, is_indented = len(parted(own, *COMPARING)) > 1, row[0].text in GAPS
    if own[0].text in COMPARING - {r"\to"} or before[-1].text in _AWAITING - {"*"}:
        return own[0].text != KEYWORD
    if (depth := sum(map(nesting, line))) > 0:
        return any(not (depth := depth + sum(map(nesting, each))) for each in (row, *later))
    if own[0].text in tex.OPERATORS:
        return own[0].text != "-" or not compares or (is_indented and line[0].text not in GAPS)
    is_factor = own[0].text in tex.OPENERS | {r"\frac", r"\sum", r"\int"} and not _is_remark(own)
    return is_factor and not compares and before[-1].text not in STOPS and len(parted(before, *COMPARING)) > 1


def _is_remark(bits: Sequence[Bit]) -> bool:
    """Words, or a tag in brackets, such as (FOC) or (λ)."""
    if bits[0].text in ("(", "[") and closing(bits, 0) == len(bits) - 1 and bits[-1].is_plain:
        inside = bits[1:-1]
        return bool(inside[:1] and inside[0].words) or not any(bit.text in _JOINING or bit.inner for bit in inside)
    return bits[0].text in (WORDS, "|") or (bool(bits[0].words) and bits[0].is_letter and len(bits) == 1)


def _chunks(line: Sequence[Bit]) -> list[_Chunk]:
    chunks, depth = [_Chunk(before=";")], 0
    for k, bit in enumerate(line):
        depth += nesting(bit)
        if bit.text == r"\to" and not depth and _is_arrow(line, k):
            bit = replace(bit, text=KEYWORD, words="so")
        if depth or bit.text not in GAPS | STOPS | {":", KEYWORD}:
            chunks[-1].bits.append(bit)
            continue
        if chunks[-1].bits:
            chunks.append(_Chunk())
        if bit.text == KEYWORD:
            chunks[-1].word = bit.words if bit.words != "and" or not chunks[-1].word else chunks[-1].word
        mark = ";" if bit.text in (".", r"\\", KEYWORD) else bit.text
        chunks[-1].before = max(chunks[-1].before, mark, key=["", "&", r"\quad", ",", ":", ";"].index)
    return [chunk for chunk in chunks if solid(chunk.bits)]


def _without_braces(chunks: Sequence[_Chunk]) -> Iterator[_Chunk]:
    """Cases that give no value are a system of statements."""
    for earlier, chunk in zip([None, *chunks], chunks, strict=False):
        is_value = earlier and chunk.before in GAPS and earlier.bits[-1].text in COMPARING
        if chunk.bits[0].text == r"\begin{cases}" and closing(chunk.bits, 0) == len(chunk.bits) - 1 and not is_value:
            own = _chunks(chunk.bits[1:-1])
            yield from (replace(each, word=each.word or chunk.word.replace("iff", "so")) for each in own)
        else:
            yield chunk


def _is_arrow(line: Sequence[Bit], place: int) -> bool:
    """Whether a → stands between two statements, and is no limit."""
    before, after = (len(parted(part, *tex.RELATIONS)) > 1 for part in (line[:place], line[place + 1 :]))
    return after and (before or not solid(line[:place]))


def _glued(chunks: Sequence[_Chunk]) -> list[_Chunk]:
    """Without labels and remarks, and with the parts of one statement together."""
    found: list[_Chunk] = []
    word = ""
    for chunk, following in zip(chunks, [*chunks[1:], None], strict=False):
        chunk.word, word = chunk.word or word, ""
        bits, last = chunk.bits, found[-1] if found else None
        is_near = chunk.before in GAPS
        is_awaited = bool(last and is_near and last.bits[-1].text in _AWAITING)
        is_subject = bool(following and following.before in GAPS and following.bits[0].text in COMPARING)
        is_label = bool(following and following.before == ":" and not chunk.compares and chunk.word != "for")
        is_label = is_label and not (following and any(bit.text == r"\to" for bit in following.bits))
        is_remark = _is_remark(bits) and not is_awaited and not is_subject and not _has_maths_after_words(bits)
        if (is_label or is_remark) and (len(chunks) > 1 or bits[0].text == WORDS):
            word = chunk.word or "so" * bool(_SOLVING.search(shown(bits)))
            continue
        if bits[0].text == WORDS:
            chunk.bits = bits = bits[1:]
        if last and not is_awaited and _is_aside(chunk):
            found += _glued(_chunks((Bit(KEYWORD, words="for"), *bits[1:-1])))
        elif last and is_near and (is_awaited or _leans_back(chunk, last)):
            last.bits += bits
        elif last and is_near and not is_subject and not (chunk.compares and last.compares):
            last.bits += bits
            last.is_doubtful |= chunk.before == r"\quad"
        else:
            found.append(chunk)
    return found


def _has_maths_after_words(bits: Sequence[Bit]) -> bool:
    """As in "Profit:" before an equation."""
    return bits[0].text == WORDS and bits[0].words.endswith(":") and len(bits) > 1


def _is_aside(chunk: _Chunk) -> bool:
    """A condition in brackets."""
    bits = chunk.bits
    is_bracketed = bits[0].text == "(" and closing(bits, 0) == len(bits) - 1
    return is_bracketed and not chunk.word and len(parted(bits[1:-1], *COMPARING)) > 1


def _leans_back(chunk: _Chunk, last: _Chunk) -> bool:
    first = chunk.bits[0].text
    return first in _JOINING and not (first == "-" and chunk.compares and last.compares)


def _listed(chunks: Sequence[_Chunk]) -> list[_Chunk]:
    """With "a, b > 0" as two statements, and "i = 1, 2" as a range."""
    found: list[_Chunk] = []
    for chunk in chunks:
        is_listed = chunk.before == "," and found and not chunk.compares and found[-1].compares
        if is_listed and (chunk.bits[0].is_number or r"\dots" in (chunk.bits[0].text, found[-1].bits[-1].text)):
            subject, at = parted(found[-1].bits, *COMPARING)[0], chunk.bits[0].at
            found[-1] = _Chunk([*subject, Bit(r"\in", at), Bit(r"\dots", at)], "", "for")
            continue
        if chunk.compares and len(subject := parted(chunk.bits, *COMPARING)[0]) <= 4:
            for k in reversed(range(len(found))):
                if found[k].compares or len(found[k].bits) > 4 or (*found, chunk)[k + 1].before != ",":
                    break
                found[k].bits += chunk.bits[len(subject) :]
        found.append(chunk)
    return [chunk for chunk in found if chunk.bits[0].text != r"\dots"]


def _by_component(chunks: Sequence[_Chunk]) -> Iterator[_Chunk]:
    """With (x, y) = (1, 0) as two statements."""
    for chunk in chunks:
        sides = parted(chunk.bits, "=")
        is_listed = all(side and side[0].text == "(" and closing(side, 0) == len(side) - 1 for side in sides)
        lists = [parted(side[1:-1], ",") for side in sides if is_listed and side[-1].is_plain]
        if len(lists) == len(sides) == 2 and len(lists[0]) == len(lists[1]) > 1 and r"\dots" not in shown(chunk.bits):
            for k, (left, right) in enumerate(zip(*lists, strict=True)):
                word = "and" if k and chunk.word in ("if", "for") else chunk.word
                yield replace(chunk, bits=[*left, chunk.bits[len(sides[0])], *right], word=word)
        else:
            yield chunk


def _is_range(statement: Statement) -> bool:
    """As the x ∈ X after a formula is. An interval or a set of numbers says more, and is a statement of its own."""
    if [each.text for each in statement.relations] != [r"\in"] or len(statement.sides[0]) != 1:
        return False
    return any(bit.is_letter and not bit.text.startswith(r"\mathbb") for bit in statement.sides[1][:1])


def _statement(chunk: _Chunk) -> Statement:
    bits = [bit for bit in chunk.bits if bit.text != "{" or bit.inner or not bit.is_plain]
    while len(bits) > 2 and bits[-1].text == WORDS:
        bits.pop()
    sides = parted(bits, *COMPARING)
    ends = [sum(len(side) + 1 for side in sides[: k + 1]) - 1 for k in range(len(sides) - 1)]
    return Statement(tuple(sides), tuple(bits[k] for k in ends), chunk.word, is_doubtful=chunk.is_doubtful)
