"""A formula as the page shows it: letters and signs with their scripts, and nothing that is only layout."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from derivations.manuscript.notation import commands as tex

WORDS, KEYWORD, UPRIGHT_D = "words", "keyword", r"\dd"
_STOPS = tex.RELATIONS | {",", ";", "&", r"\\", WORDS, KEYWORD}


@dataclass(frozen=True, slots=True)
class Bit:
    text: str
    """A letter with its font, a number, a command or a sign; "{" for a group; or WORDS or KEYWORD."""
    at: tuple[int, int] = field(default=(0, 0), compare=False)
    """Its row, and its line within that."""
    inner: "Bits" = ()
    """A group's contents, or a command's arguments as groups."""
    sub: "Bits" = ()
    sup: "Bits" = ()
    primes: int = 0
    stars: int = 0
    dots: int = 0
    accents: tuple[str, ...] = ()
    words: str = ""
    is_letter: bool = False
    is_glued: bool = field(default=False, compare=False)
    """Whether nothing stands between it and the bit before."""

    @property
    def is_plain(self) -> bool:
        return not (self.sub or self.sup or self.primes or self.stars or self.dots or self.accents)

    @property
    def is_number(self) -> bool:
        return self.text[-1].isdigit() and not self.is_letter

    @property
    def head(self) -> str:
        """Its letter with the accents."""
        return "".join(each + "{" for each in self.accents) + self.text + "}" * len(self.accents)


Bits = tuple[Bit, ...]


def walk(bits: Sequence[Bit]) -> Iterator[Bits]:
    """These bits, and each run of bits within them."""
    yield tuple(bits)
    for bit in bits:
        for part in filter(None, (bit.inner, bit.sub, bit.sup)):
            yield from walk(part)


def closing(bits: Sequence[Bit], start: int) -> int | None:
    """The place of the bracket that closes the one at `start`."""
    depth = 0
    for place in range(start, len(bits)):
        if not (depth := depth + nesting(bits[place])):
            return place
    return None


def nesting(bit: Bit) -> int:
    opens, closes = bit.text.startswith(r"\begin"), bit.text.startswith(r"\end{")
    return (opens or bit.text in tex.OPENERS) - (closes or bit.text in tex.CLOSERS)


def is_d(bit: Bit) -> bool:
    return bit.text in ("d", UPRIGHT_D, r"\partial") and replace(bit, sup=()).is_plain


def product_end(bits: Sequence[Bit], start: int, in_integral: bool = False) -> int:
    """Where the product that starts here ends. Within an integral, that is at its differential at the latest."""
    depth = awaited = 0
    ends_bars, in_bars = sum(bit.text == "|" for bit in bits[:start]) % 2, False
    for k in range(start, len(bits)):
        bit = bits[k]
        if not depth:
            is_differential = (
                is_d(bit) and bit.text != r"\partial" and any(each.is_letter for each in bits[k + 1 :][:1])
            )
            is_sign = bit.text in "+-" and k > start and bits[k - 1].text not in tex.OPERATORS
            is_bar = bit.text == "|" and not in_bars and (ends_bars or bit.sub)
            is_over = (is_sign and not in_bars) or (is_differential and in_integral)
            if nesting(bit) < 0 or is_bar or bit.text in _STOPS or (is_over and not awaited):
                return k
            awaited += (bit.text == r"\int") - (is_differential and awaited > 0)
            in_bars ^= bit.text == "|"
        depth += nesting(bit)
    return len(bits)


def parted(bits: Sequence[Bit], *marks: str) -> list[Bits]:
    """Cut at the marks that no bracket encloses."""
    parts: list[list[Bit]] = [[]]
    depth = 0
    for bit in bits:
        depth += nesting(bit)
        if not depth and bit.text in marks:
            parts.append([])
        else:
            parts[-1].append(bit)
    return [*map(tuple, parts)]


def joined(parts: Sequence[str]) -> str:
    """With a space only where LaTeX needs one."""
    return "".join(
        " " * bool(part[:1].isalpha() and re.search(r"\\[A-Za-z]+$", before)) + part
        for before, part in zip(("", *parts), parts, strict=False)
    )


def shown(bits: Sequence[Bit]) -> str:
    return joined([*map(_shown, bits)])


def _shown(bit: Bit) -> str:
    if bit.text in (WORDS, KEYWORD):
        head = rf"\text{{ {bit.words} }}"
    else:
        head = f"{{{shown(bit.inner)}}}" if bit.text == "{" else bit.head.replace(UPRIGHT_D, "d") + shown(bit.inner)
    head = re.sub(r"^\\arg(?=m)", r"\\arg\\", head)
    head = rf"\{'d' * bit.dots}ot{{{head}}}" if bit.dots else head
    scripts = (("_", shown(bit.sub)), ("^", "*" * bit.stars + shown(bit.sup)))
    return head + "'" * bit.primes + "".join(f"{mark}{{{script}}}" for mark, script in scripts if script)
