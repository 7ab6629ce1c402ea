"""What the whole manuscript shows of its notation: which runs of letters are words, which superscripts are labels,
and which names are functions."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import KEYWORD, UPRIGHT_D, Bit, Bits, closing, parted, shown, walk
from derivations.manuscript.notation.statements import Statement
from derivations.manuscript.notation.terms import Name
from derivations.manuscript.notation.usage import Draws, aggregates, chances

ABBREVIATIONS = frozenset(
    "AC ATC AVC AFC BR CE CS CV DWL EU EV FC FV GDP MB MC MP MPC MPK MPL MPN MR MRS MRT MRTS MSC MU NPV NX PS PV "  # noqa: SIM905
    "SC SW TC TFP TR TS VC WTP const constant".split()
)
USUAL_FUNCTIONS = frozenset([*"fghuvFGHUV", r"\Phi", r"\phi", r"\varphi"])
INDICES = frozenset([*"ijklmnst", r"\tau", r"\ell"])
_EXPONENTS = frozenset("kmntT")
_MARKS = frozenset({"+", "-", r"\dagger", r"\ddagger", r"\circ", r"\#", r"\diamond", r"\cdot", r"\sharp"})


@dataclass
class Told:
    """What the author has overruled."""

    words: set[str] = field(default_factory=set)
    products: set[str] = field(default_factory=set)
    labelled: set[tuple[str, str]] = field(default_factory=set)
    functions: set[Name] = field(default_factory=set)
    symbols: set[Name] = field(default_factory=set)


def runs(bits: Bits) -> Iterator[tuple[int, int]]:
    """Where each run of Latin letters starts and ends. Only its last may have scripts."""
    start = 0
    while start < len(bits):
        end = start + 1
        if _is_latin(bits[start]):
            while end < len(bits) and bits[end - 1].is_plain and _is_latin(bits[end]) and bits[end].is_glued:
                end += 1
            yield start, end
        start = end


def _is_latin(bit: Bit) -> bool:
    return bit.is_letter and len(bit.text) == 1 and not bit.accents and not bit.dots


def _letters(bits: Sequence[Bit]) -> str:
    return "".join(bit.text for bit in bits)


def _above_the_line(bits: Bits) -> Iterator[Bits]:
    """Each run of bits that is no subscript of a name, and no superscript that may be a label."""
    yield bits
    for bit in bits:
        is_label = bit.is_letter and bit.text != "e" and all(each.is_letter for each in bit.sup)
        for part in filter(None, (bit.inner, () if bit.is_letter else bit.sub, () if is_label else bit.sup)):
            yield from _above_the_line(part)


def slots_of(script: Bits) -> tuple[str, ...]:
    found: list[str] = []
    for part in parted(script, ",") if script else ():
        text = re.sub(r"\\(?:mathrm|text)\{([^{}]*)\}", r"\1", shown(part))
        indices = re.fullmatch(r"([ijklnst0-9]{1,2})([ijkst](?:[+-][0-9]+)?|(?<=[a-z])[0-9])", text)
        found += [*indices[1], indices[2]] if indices else ["-", text[1]] if re.fullmatch("-[ij]", text) else [text]
    return tuple(found)


class Lexicon:
    def __init__(self, statements: Sequence[tuple[int, Statement]], told: Told) -> None:
        """Each statement comes with the number of its section."""
        self.told = told
        sides = [
            (section, side) for section, each in statements for own in (each, *each.conditions) for side in own.sides
        ]
        subjects = [each.sides[0] for _, each in statements if len(each.sides) == 1 or len(each.sides[0]) < 12]
        self._find_words([run for _, side in sides for run in _above_the_line(side)], subjects)
        lines = [(section, self.merged(run)) for section, side in sides for run in _above_the_line(side)]
        self._subjects = [bits[0] for bits in map(self.merged, subjects) if _is_one_name(bits)]
        self._find_letters([run for _, run in lines])
        self._find_functions(lines, [each for _, each in statements])
        self.chances, self.stands_bare_e = chances([run for _, run in lines])
        self.occasions = count(1)
        """Numbers for the statements, as they are resolved."""
        self.draws = Draws(self.name(bit, True) for _, run in lines for bit in run if bit.is_letter)

    def _find_words(self, lines: Sequence[Bits], subjects: Sequence[Bits]) -> None:
        seen = Counter(_letters(line[slice(*ends)]) for line in lines for ends in runs(line))
        ends = ((side, next(runs(side), (1, 1))) for side in subjects)
        alone = {_letters(side[:end]) for side, (start, end) in ends if not start and _is_one_name(side[end - 1 :])}
        self.words = set(self.told.words)
        for word in {each.removeprefix("d") if each[1:] in alone | ABBREVIATIONS else each for each in seen}:
            if len(word) < 2 or word in self.told.products:
                continue
            if word in ABBREVIATIONS:
                is_word = not {*word} <= alone
            elif len(word) > 3 and re.search("[a-z]{3}", word) and re.search("[aeiou]", word):
                is_word = not all(letter in seen for letter in word)
            else:
                others = "".join(each for each in seen if word not in each)
                is_word = word in alone and word[0] != "d" and not {*word} <= {*others}
                is_word = is_word and (word.isupper() or len(word) > 2 or {*word}.isdisjoint(seen))
            self.words |= {word} if is_word else set()

    def merged(self, bits: Bits) -> Bits:
        """With each word as one letter."""
        found = list(bits)
        for start, end in reversed([*runs(bits)]):
            start += bits[start].text == "d" and _letters(bits[start:end]) not in self.words
            if (word := _letters(bits[start:end])) in self.words and len(word) > 1:
                found[start:end] = [replace(bits[end - 1], text=rf"\mathrm{{{word}}}", at=bits[start].at)]
        return tuple(found)

    def _find_letters(self, lines: Sequence[Bits]) -> None:
        letters = [bit for line in lines for bit in line if bit.is_letter]
        scripts = (part for bit in letters for part in walk(bit.sub))
        self._bases = {bit.text for bit in letters} - {"e"} | {
            "e" for bit in letters if bit.text == "e" and not bit.sup
        }
        self._bases |= {bit.text for part in scripts for bit in part} & _EXPONENTS
        self._raised: dict[str, set[str]] = defaultdict(set)
        """For each head, its superscripts."""
        self._counted: set[str] = set()
        self._in_exponents: dict[str, set[str]] = defaultdict(set)
        for bit in letters:
            self._raised[bit.head].add(shown(bit.sup))
            self._counted |= {bit.head} if bit.sub and shown(bit.sup) in ("0", "1") else set()
            if any(each.text in tex.OPERATORS or each.inner for each in bit.sup):
                self._in_exponents[bit.head] |= {each.text for part in walk(bit.sup) for each in part}
        self._introduced = {(bit.head, shown(bit.sup)) for bit in self._subjects}
        heads = {bit.head for bit in self._subjects if not bit.sup} | {name.head for name in self.told.symbols}
        self.is_e_a_symbol = "e" in heads or not any(bit.text == "e" and bit.sup for bit in letters)
        pis = [(bit, after) for line in lines for bit, after in _with_next(line) if bit.text == r"\pi"]
        is_used = any(not replace(bit, sup=()).is_plain or _letters(bit.sup).isalpha() for bit, _ in pis)
        is_moved = any(
            bit.text in ("d", r"\partial") and after == r"\pi" for own in lines for bit, after in _with_next(own)
        )
        texts = [shown(line) for line in lines]
        is_number = any(
            re.search(r"[0-9]\\pi|\\pi/[0-9]|\{\\pi\}\{[0-9]|\\pi r\^|\\(?:sin|cos|tan|arc)", text) for text in texts
        )
        is_called = any(after == "(" for _, after in pis)
        self.is_pi_a_symbol = r"\pi" in heads or is_used or is_moved or is_called or not is_number
        self.is_d_a_symbol = "d" in heads or any(
            bit.text == "d" and not _may_be_differential(line, k) for line in lines for k, bit in enumerate(line)
        )

    def is_euler(self, bit: Bit) -> bool:
        if bit.text != "e" or not replace(bit, sup=()).is_plain:
            return False
        return not self.is_e_a_symbol or (bool(bit.sup) and not bit.sup[0].is_number and not self.has_label(bit))

    def has_label(self, bit: Bit) -> bool:
        """Whether the superscript of a letter is part of its name."""
        sup, head = bit.sup, bit.head
        if not sup or (key := (head, text := shown(sup))) in self.told.labelled:
            return bool(sup)
        if all(each.text in _MARKS for each in sup) or any(
            each.words or each.text == "," or (each.is_number and each.sub) for each in sup
        ):
            return True
        if len(sup) == 1 and sup[0].is_number:
            is_counted = self._raised[head] & {"0", "1"} and not self._raised[head] & _EXPONENTS
            is_label = (is_counted and not self._in_exponents[head]) or (bit.sub and head in self._counted)
            return bool(is_label) and head not in (r"\beta", r"\delta", "e")
        if re.fullmatch(r"\([a-z0-9]\)|\\math(?:cal|scr)\{.\}", text):
            return True
        letters = {each.text for each in sup if each.text not in "*'"}
        if not all(_is_latin(each) and not each.sub and not each.sup for each in sup if each.text not in "*'"):
            return False
        if letters & self._in_exponents[head] or (head == "e" and letters & self._bases):
            return False
        if len(sup) > 2 or not letters <= self._bases or (text in "ij" and head not in (r"\beta", r"\delta")):
            return head != "e" or key in self._introduced
        return not letters <= _EXPONENTS and (key in self._introduced or text.isupper() or "" not in self._raised[head])

    def is_doubtful(self, bit: Bit) -> bool:
        """Whether its label may be a power, or it is a d that may be a differential."""
        if bit.text == "d" and bit.is_plain:
            return ("d", "") not in self._introduced
        return len(bit.sup) == 1 and bit.sup[0].text in self._bases and self.has_label(bit)

    def name(self, bit: Bit, with_primes: bool = False) -> Name:
        """A prime is a label of a symbol, and the derivative of a function."""
        sup, primes = bit.sup if self.has_label(bit) else (), bit.primes * with_primes
        labels = (*["'"] * primes, *["*"] * bit.stars, *slots_of(sup))
        return Name(bit.head, slots_of(bit.sub), labels, written=shown([replace(bit, sup=sup, primes=primes, dots=0)]))

    def _find_functions(self, lines: Sequence[tuple[int, Bits]], statements: Sequence[Statement]) -> None:
        self.usual: dict[Name, dict[int, tuple[Bits, ...]]] = defaultdict(dict)
        """For each function and section, the first arguments that are plain names."""
        self._bare: dict[Name, set[int]] = defaultdict(set)
        self._called: dict[Name, set[int]] = defaultdict(set)
        self._arity: dict[Name, int] = {}
        hints, bare_primes = [], set()
        for section, line in lines:
            for k, bit in ((k, bit) for k, bit in enumerate(line) if bit.is_letter):
                name, (arguments, end) = self.name(bit), self.bracket_after(line, k)
                if not arguments:
                    self._bare[name] |= {section} if not bit.primes else set()
                    bare_primes |= {name} if bit.primes else set()
                elif not bit.sup or self.has_label(bit):
                    hints.append((section, bit, name, arguments, line[end], end + 1 - k == len(line)))
        for section, bit, name, arguments, closer, is_alone in hints:
            is_simple = all(map(_is_one_name, arguments)) and not any(each[0].stars for each in arguments)
            is_simple = is_simple and not any(each[0].sup and not self.has_label(each[0]) for each in arguments)
            is_lone = len(arguments[0]) == 1 and not arguments[0][0].inner
            is_sure = len(arguments) > 1 or (bit.primes > 0 and (is_lone or name not in bare_primes))
            is_sure |= is_simple and not closer.sup and (closer.text == ")" or is_lone)
            is_sure |= is_lone and not closer.sup and (is_alone or arguments[0][0].text in ("0", r"\cdot"))
            is_likely = not self._bare[name] and (
                is_lone or (name.head in USUAL_FUNCTIONS and not _is_share(arguments))
            )
            if is_sure or (is_likely and (name.head in USUAL_FUNCTIONS or not closer.sup)):
                self._called[name].add(section)
                self._arity.setdefault(name, len(arguments))
                if is_simple and len(arguments) == self._arity[name]:
                    self.usual[name].setdefault(section, arguments)
        self._apart = {name for each in statements for name in self._own_factor(each)}
        for each in statements:
            self._apart |= {*map(self.name, aggregates([*map(self.merged, _above_the_line(each.bits))]))}

    def _own_factor(self, statement: Statement) -> Iterator[Name]:
        """The c of c(q) = c q."""
        left, *rest = map(self.merged, statement.sides)
        if rest and len(left) > 1 and _is_one_name(left) and len(rest[0]) > 1 and not left[0].primes:
            lines = map(self.merged, _above_the_line(rest[0]))
            bare = (
                b for line in lines for k, b in enumerate(line) if b.is_letter and not self.bracket_after(line, k)[0]
            )
            yield from {self.name(left[0])} & {self.name(bit, True) for bit in bare}

    def bracket_after(self, bits: Bits, place: int) -> tuple[tuple[Bits, ...], int]:
        """The parts of the bracket that follows a letter, and the place of its end."""
        if bits[place + 1 : place + 2] and bits[place + 1].text in ("(", "[") and (end := closing(bits, place + 1)):
            inside = bits[place + 2 : end]
            marks = (",", ";", "|") if sum(bit.text == "|" for bit in inside) == 1 else (",", ";")
            if inside and not any(bit.text in tex.RELATIONS | {KEYWORD} for bit in inside):
                return tuple(map(self.merged, parted(inside, *marks))), end
        return (), place

    def is_function(self, name: Name) -> bool:
        return name in self.told.functions or (bool(self._called.get(name)) and name not in self.told.symbols)

    def is_call(self, name: Name, arguments: Sequence[Bits], section: int) -> tuple[bool, bool]:
        """Whether a bracket holds the arguments of the name before it, and whether that is in doubt."""
        if not self.is_function(name):
            return False, name.head in USUAL_FUNCTIONS and not _is_share(arguments) and name not in self.told.symbols
        if name in self.told.functions or len(arguments) > 1 or section not in self._bare[name]:
            return True, False
        if section not in self._called[name]:
            return _is_one_name(arguments[0]) and len(arguments[0]) == 1, True
        if len(arguments[0]) == 1 or _is_one_name(arguments[0]):
            return True, False
        own = {each[0].text.lower() for each in self.arguments(name, section)}
        is_about_them = any(bit.text.lower() in own for line in walk(arguments[0]) for bit in line)
        return is_about_them and not _is_share(arguments), True

    def arguments(self, name: Name, section: int) -> tuple[Bits, ...]:
        """Those that a function has in this section, or else had last."""
        known = self.usual.get(name) or {}
        return known[max((each for each in known if each <= section), default=min(known))] if known else ()

    def called(self, name: Name, count: int) -> Name:
        return replace(name, arity=count) if name in self._apart or count != self._arity.get(name, count) else name

    def is_apart(self, name: Name) -> bool:
        return name in self._apart


def _with_next(line: Bits) -> Iterator[tuple[Bit, str]]:
    return zip(line, [*(bit.text for bit in line[1:]), ""], strict=False)


def _may_be_differential(line: Bits, place: int) -> bool:
    bit, rest = line[place], line[place + 1 :]
    if not rest:
        return len(line) == 1 and not bit.sub
    is_followed = rest[0].is_letter or rest[0].text in (r"\ln", r"\log", "(", "[", r"\frac", "/", UPRIGHT_D)
    return is_followed and replace(bit, sup=()).is_plain and all(each.is_number for each in bit.sup)


def _is_one_name(bits: Bits) -> bool:
    """A letter, perhaps with its arguments."""
    if not bits or not bits[0].is_letter:
        return False
    if len(bits) == 1:
        return True
    is_called = bits[1].text in ("(", "[") and closing(bits, 1) == len(bits) - 1
    return is_called and len(parted(bits[2:-1], "+", "-")) == 1


def _is_share(arguments: Sequence[Bits]) -> bool:
    """As in (1 − α), which is far more often a factor than an argument."""
    return _letters(arguments[0][:2]) in ("1-", "1+")
