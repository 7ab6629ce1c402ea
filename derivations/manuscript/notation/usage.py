"""Habits of a manuscript that show in single formulas."""

from collections.abc import Iterable, Iterator, Sequence

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import Bit, Bits, closing, is_d, shown
from derivations.manuscript.notation.terms import Name

VARIANCE = r"\sigma^{2}"


class Draws:
    """The distributions that names are given, in the order of the text."""

    def __init__(self, names: Iterable[Name]) -> None:
        self._names, self._laws = {*names}, dict[Name, Bits]()

    def family(self, name: Name) -> frozenset[Name]:
        """It at all dates and indices."""
        kind = name.head, name.labels, len(name.slots)
        return frozenset([name, *(each for each in self._names if (each.head, each.labels, len(each.slots)) == kind)])

    def replaces(self, name: Name, law: Bits) -> bool:
        """Notes a distribution, and says whether the name had another before."""
        earlier, self._laws[name] = self._laws.get(name, law), law
        return earlier != law


def chances(lines: Sequence[Bits]) -> tuple[set[str], bool]:
    """Which of E(…), P(…) and σ²(…) are moments, and whether E somewhere has nothing to apply to."""
    found, is_bare = set[str](), False
    for line in lines:
        for k, text in enumerate(bit.text for bit in line):
            after = line[k + 1].text if line[k + 1 :] else "+" * (k > 0)
            inside = line[k + 2 : closing(line, k + 1)] if text in "EP" and after in ("(", "[") else ()
            if text == "P" and any(bit.text in tex.RELATIONS | {r"\cap", r"\cup"} for bit in inside):
                found.add("P")
            if text in tex.MOMENTS or (text == "E" and (after == "[" or any(bit.text == "|" for bit in inside))):
                found.add("E")
            if after in ("(", "[") and shown(line[k : k + 1]) == VARIANCE and closing(line, k + 1) == k + 3:
                found |= {VARIANCE} if line[k + 2].is_letter else set()
            is_bare |= text == "E" and after in tex.OPERATORS | tex.CLOSERS
    return found, is_bare


def aggregates(lines: Sequence[Bits]) -> Iterator[Bit]:
    """In the lines of one statement, the P that stands beside P(i), as in P(i)/P or P = ∫ P(i) di."""
    called, bare, variables = dict[Bit, Bit](), set[Bit](), set[Bit]()
    for line in lines:
        for k, bit in enumerate(line):
            if k and is_d(line[k - 1]):
                variables.add(bit)
            elif bit.is_letter and not bit.primes:
                own = Bit(bit.text, sub=bit.sub, stars=bit.stars, accents=bit.accents, is_letter=True)
                if not line[k + 1 :] or line[k + 1].text not in ("(", "["):
                    bare.add(own)
                elif closing(line, k + 1) == k + 3:
                    called[own] = line[k + 2]
    is_integral = any(bit.text == r"\int" for line in lines for bit in line)
    is_ratio = any(bit.text in (r"\frac", "/") for line in lines for bit in line)
    for own in bare & called.keys():
        if (is_integral and called[own] in variables) or (is_ratio and called[own].text in "ijmfhz"):
            yield own
