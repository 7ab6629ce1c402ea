"""From the LaTeX of a formula to its bits."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation.bits import KEYWORD, UPRIGHT_D, WORDS, Bit, Bits, closing, parted, shown
from derivations.manuscript.notation.commands import Unreadable

MAX_LENGTH, _DEEPEST = 6000, 40
_TOKEN = re.compile(
    r"\\(?:begin|end)\s*\{[A-Za-z*]+\}|\\\\(?:\[[^\]]*(?:pt|ex|em|mm|cm)\])?|\\[A-Za-z]+|\\.|\s+|\.{3,4}|:\s?=|=:|<=>|=>|[<>]="
    r"|[\u0400-\u04ff\u3001-\u9fff\uac00-\ud7af]+|(?<![A-Za-z])(?:s\.\s?t\.|(?:ln|log|exp|(?:arg)?m(?:ax|in)|lim|if|for|and|where|with)(?![A-Za-z]))"
    r"|(?<![A-Za-z])(?:[Vv]ar|[Cc]ov|[Cc]orr|Pr|Prob)(?=(?:_\w|_\{[^{}]*\})?\s*(?:\\left|\\[Bb]ig+l?)?(?:[(\[]|\\\{))"
    r"|[1-9][0-9]{0,2}(?:(?:\{,\}|\\,|,)[0-9]{2}0)+(?![0-9])|[0-9]+(?:(?:\.|\{,\})[0-9]+)?|(?<![\w.])\.[0-9]+|.",
    re.DOTALL,
)
_SPELLED = {"...": r"\dots", "....": r"\dots", ":=": r"\equiv", "=:": r"\equiv", "<=": r"\le", ">=": r"\ge"}
_SPELLED |= {": =": r"\equiv", "=>": r"\Rightarrow", "<=>": r"\iff", **tex.SYNONYMS}
_SMALL = {"^": re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+"), "_": re.compile("[₀-₉]+")}
_OVERLAYS = re.compile(r"\\(?:onslide|uncover|visible|alert)<[^<>]*>")
_CONVERGING = re.compile(r"(?:\\[a-z]+\{)?(?:[pPdD]|a\.s\.?|.*\\to.*)\}?")
_AFTER_A_STAR = frozenset({"+", "-", ",", "&", "^", "/", "}", "", *tex.RELATIONS, *tex.CLOSERS})


@lru_cache(maxsize=20_000)
def bits_of(source: str, row: int = 0) -> Bits:
    if len(source) > MAX_LENGTH:
        raise Unreadable(f"The formula has {len(source):,} characters, and the limit is {MAX_LENGTH:,}.")
    for mark, small in _SMALL.items():
        source = small.sub(mark + r"{\g<0>}", source)
    source = unicodedata.normalize("NFKC", source.replace("\u2003", r"\quad ").replace("ℓ", r"\ell "))
    return _Stream(_OVERLAYS.sub("", source), row).run("", 0)


class _Stream:
    def __init__(self, source: str, row: int) -> None:
        self._rest: list[str] = _TOKEN.findall(source)[::-1]
        self._row, self._line, self._is_glued = row, 0, False

    def _peek(self) -> str:
        while self._rest and (self._rest[-1].isspace() or self._rest[-1] in tex.LAYOUT):
            token, self._is_glued = self._rest.pop(), False
            self._line += token.count("\n")
            if token in (r"\left", r"\right") and self._rest[-1:] == ["."]:
                self._rest.pop()
        return _SPELLED.get(self._rest[-1], self._rest[-1]) if self._rest else ""

    def _take(self) -> str:
        if not (token := self._peek()):
            raise Unreadable("The formula ends too soon, or a brace is never closed.")
        self._rest.pop()
        return token

    def _raw(self) -> str:
        """The next argument as it is typed."""
        while (token := self._take()) in ("*", "["):
            while token == "[" and self._take() != "]":
                pass
        depth, taken = int(token == "{"), [token] * (token != "{")
        while depth:
            if not self._rest:
                raise Unreadable("A brace is never closed.")
            taken.append(self._rest.pop())
            depth += (taken[-1] == "{") - (taken[-1] == "}")
        self._line += (text := "".join(taken)).count("\n")
        return text[:-1] if token == "{" else text

    def run(self, end: str, depth: int) -> Bits:
        found: list[Bit] = []
        while (token := self._peek()) != end:
            if token in ("^", "_", "'") or (token == "*" and found and found[-1].is_letter and self._is_star()):
                self._take()
                script = self._argument(depth) if token in "^_" else (Bit(token),)
                if not found and token != "*":
                    found.append(Bit("'") if token == "'" else Bit("{"))
                    if token == "'":
                        continue
                found[-1] = _scripted(found[-1], "_" if token == "_" else "^", script)
            elif (
                token.isdigit() and self._is_glued and found and found[-1].is_letter and found[-1].is_plain and not end
            ):
                found[-1] = _scripted(found[-1], "_", self._unit(depth))  # As in q1.
            else:
                found += self._unit(depth, self._peek() == "{")
                found[-2:] = _as_one(found[-2:])
        if end:
            self._take()
        if len(halves := parted(found, r"\over", r"\choose")) == 2:
            command = r"\frac" if any(each.text == r"\over" for each in found) else r"\binom"
            return (Bit(command, found[0].at, tuple(Bit("{", found[0].at, half) for half in halves)),)
        return tuple(found)

    def _is_star(self) -> bool:
        following = next((each for each in reversed(self._rest[-3:-1]) if not each.isspace()), "")
        return self._is_glued and _SPELLED.get(following, following) in _AFTER_A_STAR

    def _argument(self, depth: int) -> Bits:
        if len(token := self._peek()) > 1 and token[0] != "\\" and self._rest[-1] == token and token[0].isdigit():
            self._rest[-1:] = [*_TOKEN.findall(token[1:])[::-1], token[0]]
        return self._unit(depth)

    def _unit(self, depth: int, may_bracket: bool = False) -> Bits:
        if depth > _DEEPEST:
            raise Unreadable("The formula is nested too deeply.")
        token, is_glued = self._take(), self._is_glued
        bit, self._is_glued = Bit(token, (self._row, self._line), is_glued=is_glued), True
        if token == "{":
            switch = tex.SWITCHES.get(self._peek()) and tex.SWITCHES[self._take()]
            inner = self.run("}", depth + 1)
            inner = _in_font(bit, switch, inner) if switch else inner
            is_raised = may_bracket and self._peek() == "^" and (len(inner) > 1 or any(each.sup for each in inner))
            return (replace(bit, inner=inner),) if is_raised and not _is_bracketed(inner) else inner
        if token == "}":
            raise Unreadable("A brace closes nothing.")
        return self._command(bit, depth + 1) if token[0] == "\\" else (_character(bit),)

    def _command(self, bit: Bit, depth: int) -> Bits:
        token = bit.text
        if token in tex.HIDDEN:
            for _ in range(tex.HIDDEN[token]):
                self._raw()
            return (replace(bit, text=r"\quad"),) * (token == r"\hspace")
        if token in tex.ARROWS:
            converges = _CONVERGING.fullmatch(self._raw())
            return (_sign(replace(bit, text=r"\to" if converges else tex.ARROWS[token])),)
        if token == r"\iint":
            return (replace(bit, text=r"\int"),) * 2
        if token in tex.TEXT:
            return _text(bit, self._raw(), depth)
        if token in tex.UPRIGHT or token in tex.FONTS:
            if self._peek() == "*":
                self._take()
            return _in_font(bit, token, self._argument(depth))
        if token in tex.ACCENTS or token in tex.DOTS:
            return _accented(bit, self._argument(depth))
        if token in tex.WRAPPERS:
            return self._argument(depth)
        if token in (r"\underbrace", r"\overbrace", r"\underbracket"):
            inner = self._argument(depth)
            if self._peek() in ("_", "^"):
                self._take()
                while self._raw() in tex.TEXT:
                    pass
            return inner
        if token in (r"\overset", r"\stackrel", r"\underset"):
            return _stacked(token, self._argument(depth), self._argument(depth))
        if token in (r"\frac", r"\binom", r"\sqrt"):
            degree = self._degree(depth) if token == r"\sqrt" else ()
            parts = [Bit("{", bit.at, self._argument(depth)) for _ in range(1 + (token != r"\sqrt"))]
            return (replace(bit, inner=(*degree, *parts)),)
        if token == r"\not" and self._peek() == "=":
            return (replace(bit, text=r"\ne"),) * bool(self._take())
        if re.fullmatch(r"\\begin\s*\{array\}", token):
            self._raw()
        return (_sign(bit),) * (token not in tex.SWITCHES)

    def _degree(self, depth: int) -> Bits:
        return (Bit(self._take()), *self.run("]", depth), Bit("]")) if self._peek() == "[" else ()


def _as_one(pair: list[Bit]) -> list[Bit]:
    """With "arg max" as one operator."""
    if len(pair) == 2 and pair[0].text in (r"\arg", r"\mathrm{arg}") and pair[1].text in (r"\max", r"\min"):
        return [replace(pair[1], text=rf"\arg{pair[1].text[1:]}", at=pair[0].at)]
    return pair


def _is_bracketed(bits: Bits) -> bool:
    return bits[0].text in tex.OPENERS and closing(bits, 0) == len(bits) - 1 and bits[-1].is_plain


def _sign(bit: Bit) -> Bit:
    text = re.sub(r"\s|(?<=\{)[dr](?=cases)|\*(?=\})|(?<=\\\\)\[.*", "", bit.text)
    if text in tex.SIGNS_AS_WORDS:
        return replace(bit, text=KEYWORD, words=tex.SIGNS_AS_WORDS[text])
    return replace(bit, text=text, is_letter=text in tex.GREEK)


def _character(bit: Bit) -> Bit:
    text = bit.text
    if text in tex.BUILTINS:
        return replace(bit, text=f"\\{text}")
    if rf"\mathrm{{{text}}}" in tex.MOMENTS:
        return _word(bit, text)
    if text in tex.KEYWORDS:
        return replace(bit, text=KEYWORD, words=tex.KEYWORDS[text])
    if text[0] >= "\u0400" and (len(text) > 1 or text.isalpha() or text in "、。"):
        return replace(bit, text=WORDS, words=text)
    if text[-1].isdigit():
        is_grouped = re.fullmatch(r"[1-9][0-9]{0,2}(?:\D+[0-9]{3})+", text) and "." not in text
        return replace(bit, text=re.sub(r"\D", "", text) if is_grouped else text.replace("{,}", "."))
    return replace(bit, is_letter=text.isalpha())


def _scripted(bit: Bit, mark: str, script: Bits) -> Bit:
    if bit.text == "'":
        return replace(bit, primes=bit.primes + 1)
    if mark == "_" and bit.text == "{" and re.fullmatch("[A-Za-z]{2,}", word := shown(bit.inner)):
        bit = _word(replace(bit, inner=()), word)  # As in {div}^M_t.
    if mark == "_":
        return replace(bit, sub=(*bit.sub, *[Bit(",")] * bool(bit.sub), *script))
    while script and script[0].text in "'*" and (bit.is_letter or bit.text in tex.CLOSERS):
        first, script = script[0], (*script[0].sup, *script[1:])
        primes, stars = first.primes + (first.text == "'"), first.stars + (first.text == "*")
        bit = replace(bit, primes=bit.primes + primes, stars=bit.stars + stars)
    if bit.sup and script:
        return Bit("{", bit.at, (bit,), sup=script)
    return replace(bit, sup=bit.sup or script)


def _word(bit: Bit, word: str) -> Bit:
    if word.replace("arg ", "arg") in tex.BUILTINS:
        return replace(bit, text="\\" + word.replace(" ", ""))
    if (keyword := tex.KEYWORDS.get(word.lower().strip(",:"))) and (word[1:].islower() or "." in word):
        return replace(bit, text=KEYWORD, words=keyword)
    if word == "d":
        return replace(bit, text=UPRIGHT_D)
    if re.fullmatch(r"[^\W\d_][\w.'’-]*(?: [\w.'’-]+){0,5}", word) and word[0] < "\u0400" and not word.endswith("."):
        name = word if len(word) == 1 else rf"\mathrm{{{word}}}" if word.isalpha() else rf"\text{{{word}}}"
        return replace(bit, text=name, words=word * (len(word) > 1), is_letter=True, is_glued=False)
    return replace(bit, text=word) if word in (",", ".", ";", ":") else replace(bit, text=WORDS, words=word)


def _text(bit: Bit, source: str, depth: int) -> Bits:
    found: list[Bit] = []
    for k, part in enumerate(re.split(r"(?<!\\)\$|\\[()]", source)):
        words = " ".join(re.sub(r"\\[A-Za-z]+|\\.|[{}~]", " ", part).split())
        if k % 2:
            found += (replace(each, at=bit.at) for each in _Stream(part, 0).run("", depth))
        elif words:
            found += [replace(bit, text=",")] * words.startswith(",")
            found += [_word(bit, rest)] if (rest := words.lstrip(", ")) else []
    return tuple(found)


def _in_font(bit: Bit, font: str, inner: Bits) -> Bits:
    if all(each.text == KEYWORD for each in inner):
        return inner
    if shown(inner) in (r"arg\max", r"arg\min"):
        return (_word(bit, shown(inner).replace("\\", "")),)
    is_word = all(len(each.text) == 1 and (each.is_letter or each.text == ".") and each.is_plain for each in inner)
    if is_word and (font in tex.UPRIGHT or len(inner) > 1):
        spaced = (" " * (k > 0 and not each.is_glued) + each.text for k, each in enumerate(inner))
        return (_word(bit, "".join(spaced)),)
    if len(inner) == 1 and font in tex.FONTS:
        return (replace(inner[0], text=f"{font}{{{inner[0].text}}}", is_letter=True, is_glued=False),)
    return inner


def _accented(bit: Bit, inner: Bits) -> Bits:
    if len(inner) > 1 and all(each.is_letter and each.is_plain and len(each.text) == 1 for each in inner):
        inner = (_word(bit, "".join(each.text for each in inner)),)
    if len(inner) != 1 or not inner[0].is_letter:
        return (replace(bit, inner=(Bit("{", bit.at, inner),)),)
    letter = replace(inner[0], is_glued=False)
    if bit.text in tex.DOTS:
        return (replace(letter, dots=letter.dots + tex.DOTS[bit.text]),)
    return (replace(letter, accents=(bit.text, *letter.accents)),)


def _stacked(command: str, mark: Bits, base: Bits) -> Bits:
    if len(base) == 1 and base[0].text in {r"\lim", r"\sum", r"\prod", *tex.EXTREMES, *tex.MOMENTS}:
        return (_scripted(base[0], "_" if command == r"\underset" else "^", mark),)
    if len(base) == 1 and base[0].text == "=":
        said = shown(mark)
        return (replace(base[0], text=r"\equiv" if re.search("def|Delta|triangle", said) else "=", words=said),)
    return base
