"""Quantities that we do not work out: an expectation, a probability, a maximum over a variable.

Each is one unknown number, named by what is written. So the algebra around it is checked, and nothing within it.
Where it is open how far one reaches, it takes in more, since the whole is one number on either reading.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import (
    KEYWORD,
    Bit,
    Bits,
    closing,
    is_d,
    nesting,
    parted,
    product_end,
    shown,
    walk,
)
from derivations.manuscript.notation.commands import Unreadable
from derivations.manuscript.notation.lexicon import INDICES, Lexicon
from derivations.manuscript.notation.terms import Name
from derivations.manuscript.notation.usage import VARIANCE

_SUMS = (r"\sum", r"\prod")
_INDICATORS = frozenset({"1", "I", r"\mathbf{1}", r"\mathbb{1}", r"\mathbb{I}", r"\mathbf{I}"})
_EVENTS = tex.RELATIONS | tex.OTHER_RELATIONS.keys()
_FENCES = {r"\|": r"\|", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
_PAIRS = {"(": ")]", "[": "])", r"\{": r"\}"}


@dataclass(frozen=True)
class Opaque:
    name: Name
    end: int
    power: Bits = ()


class Finder:
    """For one statement."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon, self._occasion = lexicon, next(lexicon.occasions)

    def at(self, bits: Bits, place: int, in_integral: bool) -> Opaque | None:
        """The one that starts here, if any."""
        bit = bits[place]
        if bit.text in tex.EXTREMES:
            return self._extreme(bits, place)
        if self._is_moment(bits, place):
            return self._moment(bits, place, in_integral)
        if end := self._closed(bits, place):
            last = bits[end - 1]
            power = () if last.is_letter else last.sup
            return self.named((*bits[place : end - 1], replace(last, sup=()) if power else last), end, power)
        return None

    def _is_moment(self, bits: Bits, place: int) -> bool:
        bit, following = bits[place], shown([Bit(each.text) for each in bits[place + 1 : place + 2]])
        if bit.text not in ("E", "P"):
            return bit.text in tex.MOMENTS
        if bit.text == "P":
            return following in ("(", "[") and not bit.sub and "P" in self._lexicon.chances
        if following in ("[", r"\{"):
            return True
        operand = bits[place + 1 : product_end(bits, place + 1)]
        if not operand or operand[0].text in tex.OPERATORS or is_d(operand[0]):
            return False
        if bit.sub and shown(bit.sub)[0] in "t0":
            return not self._lexicon.stands_bare_e or bool(re.search(r"[tT]\+", shown(operand)))
        return "E" in self._lexicon.chances and (following == "(" or not self._lexicon.stands_bare_e)

    def _moment(self, bits: Bits, place: int, in_integral: bool) -> Opaque:
        start, end = place + 1, product_end(bits, place + 1, in_integral)
        kind = tex.MOMENTS.get(bits[place].text, bits[place].text)
        operator, operand = replace(bits[place], text=kind, is_letter=False), bits[start:end]
        power: Bits = ()
        if operand and operand[0].text in tex.OPENERS and (last := closing(bits, start)):
            inside, closer = bits[start + 1 : last], bits[last]
            rest = bits[last + 1 : next((k for k in range(last + 1, end) if self._is_moment(bits, k)), end)]
            reaches = _may_reach(operator, inside, closer, rest)
            if (kind != "E" or not reaches) and replace(closer, sup=()).is_plain:
                operand, end, power = inside, last + 1, closer.sup
        if kind in ("E", "Var", "Cov") and _has_vector(parted(operand, "|")[0]):
            raise Unreadable(tex.MATRICES)
        _check(() if bits[start : start + 1] == operand[:1] and shown(operand[:1]) in "+-" else operand)
        written = (*bits[place : end - 1], replace(bits[end - 1], sup=()) if power else bits[end - 1])
        found = self.named((operator, Bit("["), *operand, Bit("]")), end, power)
        return replace(found, name=replace(found.name, written=shown(written)))

    def _extreme(self, bits: Bits, place: int) -> Opaque | None:
        """Its constraints may stand anywhere, so no two statements share one."""
        bit, end = bits[place], _side_end(bits, place + 1)
        operand = bits[place + 1 : end]
        last = closing(operand, 0) if operand and operand[0].text in tex.OPENERS else None
        if bit.text in (r"\max", r"\min") and not bit.sub and last:
            inside = operand[1:last]
            if len(parted(inside, ",")) > 1 and len(parted(inside, r"\dots", ":", *_EVENTS)) == 1:
                return None
        if last and (not bit.sub or _are_apart(bit.sub, operand[last + 1 :])):
            operand = operand[: last + 1]
        elif len(parted(operand[1:], "+", "-")) > 1 and place and bits[place - 1].text not in {"+", *tex.OPENERS}:
            raise Unreadable(f"It is not clear how far {shown([bit])} reaches. Put brackets round what it applies to.")
        _check(operand)
        found = self.named((bit, *operand), place + 1 + len(operand))
        return replace(found, name=replace(found.name, arity=self._occasion))

    def _closed(self, bits: Bits, place: int) -> int | None:
        """The end of an indicator, of a value in a stated case such as u(s = 1), of a norm, of σ²(x) or of (ċ/c)*."""
        bit, following = bits[place], bits[place + 1 : place + 2]
        if bit.text in _INDICATORS and bit.sub and (bit.text not in "1I" or _has_event(bit.sub)):
            return place + 1
        if bit.text in _FENCES:
            return next((k + 1 for k in range(place + 2, len(bits)) if bits[k].text == _FENCES[bit.text]), None)
        if end := _held(bits, place) or _inner_product(bits, place):
            return end
        if bit.text == "(" and (end := closing(bits, place)):
            return end + 1 if bits[end].stars or (bits[end].sub and not bits[end].sup) else None
        if not (bit.is_letter or bit.text == "1") or not following or following[0].text not in tex.OPENERS:
            return None
        inside = bits[place + 2 : (end := closing(bits, place + 1)) or 0]
        is_variance = shown([bit]) == VARIANCE and VARIANCE in self._lexicon.chances and following[0].text != r"\{"
        if end and is_variance and (len(inside) > 1 or not self._is_called(bit)):
            return end + 1
        is_listed = any(not _has_event(part) for part in parted(inside, ",", ";"))
        is_case = len(parted(inside, "=")) > 1 and (is_listed or self._is_called(bit))
        is_event = bit.text in _INDICATORS | {"P", "p", "F"} and (bit.is_letter or following[0].is_glued)
        is_event = is_event or len(parted(inside, "|")) == 2 or is_case
        return end + 1 if end and is_event and len(parted(inside, *_EVENTS)) > 1 else None

    def _is_called(self, bit: Bit) -> bool:
        return bit.stars > 0 or self._lexicon.is_function(self._lexicon.name(bit))

    def named(self, bits: Bits, end: int, power: Bits = ()) -> Opaque:
        _check(bits)
        text, is_elided = shown(bits), any(bit.text == r"\dots" for run in walk(bits) for bit in run[-2:])
        inside = tuple(dict.fromkeys(self._names(bits)))
        head = text + r"\," * _has_loose_divisor(bits)
        return Opaque(Name(head, indices_of(bits), (), self._occasion * is_elided, text, inside), end, power)

    def _names(self, bits: Bits) -> Iterator[Name]:
        lexicon = self._lexicon
        for bit in lexicon.merged(bits):
            if bit.is_letter and bit.text not in tex.MOMENTS:
                yield lexicon.name(bit, not lexicon.is_function(lexicon.name(bit)))
            yield from self._names(bit.inner)
            yield from () if bit.is_letter and lexicon.has_label(bit) else self._names(bit.sup)


def indices_of(bits: Bits) -> tuple[str, ...]:
    """The letters by which it may be one of a family, so that it moves with them under a sum or a shift of time."""
    return tuple(sorted(_indices(bits, False)))


def _indices(bits: Bits, in_script: bool) -> set[str]:
    found, place = set[str](), 0
    while place < len(bits):
        bit, place = bits[place], place + 1
        own = _indices(bit.inner, in_script) | _indices((*bit.sub, *bit.sup), True)
        if bit.text in _SUMS and bit.sub[:1] and bit.sub[0].is_letter and bit.sub[0].is_plain:
            start, place = place, product_end(bits, place)
            own = (own | _indices(bits[start:place], in_script)) - {bit.sub[0].text}
        found |= own | (
            {bit.text} if bit.text in INDICES or (in_script and re.fullmatch("[A-Za-z]", bit.text)) else set()
        )
    return found


def _may_reach(operator: Bit, inside: Bits, closer: Bit, rest: Bits) -> bool:
    """Beyond its brackets, as E(X − μ)², E[c′/c]^γ, E(1 + r) c and E_t[1 + r] c_{t+1} may."""
    is_round = closer.text == ")"
    is_compound = len(parted(inside, "+", "-", "/", r"\frac")) > 1 or (is_round and len(inside) > 1)
    is_later = bool(operator.sub and re.search(r"[_,]\{?[tT]\+", shown(rest)))
    is_factor = bool(rest) and rest[0].text not in ("/", r"\cdot")
    return (bool(closer.sup) and is_compound) or is_later or (is_round and is_factor)


def _has_loose_divisor(bits: Bits) -> bool:
    """As K/A L has, which is not K/AL."""
    return any(
        run[k].text == "/" and any(bit.is_letter and not bit.is_glued for bit in run[k + 2 : product_end(run, k + 1)])
        for run in walk(bits)
        for k in range(len(run))
    )


def _side_end(bits: Bits, start: int) -> int:
    """A maximum takes all that follows, up to another one of its kind."""
    depth = 0
    for k in range(start, len(bits)):
        is_next = bits[k].text in "+-" and bits[k + 1 : k + 2] == bits[start - 1 : start]
        if (depth := depth + nesting(bits[k])) < 0 or (not depth and (is_next or bits[k].text in (",", "&", KEYWORD))):
            return k
    return len(bits)


def _are_apart(variables: Bits, rest: Bits) -> bool:
    own, others = ({bit.text for run in walk(each) for bit in run if bit.is_letter} for each in (variables, rest))
    return not rest or (rest[0].text in "+-" and own.isdisjoint(others))


def _held(bits: Bits, place: int) -> int | None:
    """The end of a derivative whose bar holds something else fixed, or names a point without its variable."""
    bit = bits[place]
    top, bottom = (each.inner for each in bit.inner) if bit.text == r"\frac" else ((), ())
    if not (bit.text == r"\partial" and bit.sub) and not (top and bottom and is_d(top[0]) and is_d(bottom[0])):
        return None
    bar = bits[(end := product_end(bits, place + 1)) :][:1]
    is_held = bar and bar[0].text == "|" and bar[0].sub and not bar[0].sup
    return end + 1 if is_held and parted(bar[0].sub, "=")[:-1] != [bottom[1:]] else None


def _inner_product(bits: Bits, place: int) -> int | None:
    """The end of p·x or x′Aβ. Small letters are taken for vectors, and capitals for matrices."""
    bit, end = bits[place], place + 2
    is_turned = shown(bit.sup) == r"\top" or (_is_bold(bit) and (bit.primes or shown(bit.sup) == "T"))
    if is_turned:
        end = next((k + 1 for k in range(place + 1, len(bits)) if not _is_capital(bits[k])), place + 1)
    elif _is_bold(bit) and shown(bits[place + 1 : end]) == r"\cdot" and any(map(_is_bold, bits[end : end + 1])):
        end += 1
    else:
        return None
    is_open = end == place + 1 or any(each.text in tex.OPENERS for each in bits[end : end + 1])
    return None if is_open or _is_capital(bit) or _is_capital(bits[end - 1]) or not bits[end - 1].is_letter else end


def _is_capital(bit: Bit) -> bool:
    return bit.is_letter and not bit.text.islower()


def _is_bold(bit: Bit) -> bool:
    return bit.text.startswith(r"\mathbf") and bit.text not in _INDICATORS | tex.MOMENTS.keys()


def _has_vector(bits: Bits) -> bool:
    """Other than as the argument of a function."""
    return any(
        run[k].text.startswith(r"\begin") and "matrix" in run[k].text
        if not _is_bold(run[k])
        else not (0 < k < len(run) - 1 and run[k - 1].text in "(,;|" and run[k + 1].text in "),;|")
        for run in walk(bits)
        for k in range(len(run))
    )


def _has_event(bits: Bits) -> bool:
    return any(bit.text in _EVENTS for bit in bits)


def _check(bits: Bits) -> None:
    """What the checker never sees must still be a whole formula."""
    if not bits or shown(bits) == r"\cdot":
        raise Unreadable("An operator has nothing to apply to.")
    for run in walk(bits):
        awaited: list[str] = []
        for bit in run:
            if bit.text in tex.OPENERS:
                awaited.append(_PAIRS[bit.text])
            elif bit.text in tex.CLOSERS and not (awaited and bit.text in awaited.pop()):
                raise Unreadable("A bracket closes no bracket of its kind.")
        if awaited:
            raise Unreadable("A bracket is never closed.")
    for bit, following in zip(bits, (*bits[1:], Bit(")")), strict=True):
        if bit.text in {"+", "-", "/", *tex.RELATIONS} and following.text in {"/", *tex.CLOSERS, *tex.RELATIONS}:
            raise Unreadable(f"Something is missing after “{bit.text}”.")
