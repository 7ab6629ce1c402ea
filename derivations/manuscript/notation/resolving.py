"""From bits to terms, with each letter in the role that the lexicon gives it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from derivations.manuscript.notation import commands as tex
from derivations.manuscript.notation import operators
from derivations.manuscript.notation.bits import KEYWORD, WORDS, Bit, Bits, closing, is_d, parted, product_end, shown
from derivations.manuscript.notation.commands import Unreadable
from derivations.manuscript.notation.lexicon import Lexicon
from derivations.manuscript.notation.opaque import Finder, Opaque, indices_of
from derivations.manuscript.notation.terms import TIME, Mark, Name, Piece, Slope, Term, Use, in_role, lone

_LOGS = (r"\ln", r"\log")
_OUTSIDE = {
    tex.MATRICES: r"\\mathbf\{.*|\\begin\{(?!cases).*|\\(?:vec|top|nabla|triangledown|\|)",
    tex.SETS: r"\\(?:mathbb\{[A-Z]\}|su[bp]set.*|c[au]p|succ.*|prec.*|notin|setminus|mapsto|emptyset)",
}


class Resolver:
    """For the formulas of one section."""

    def __init__(self, lexicon: Lexicon, section: int) -> None:
        self._lexicon, self._section = lexicon, section
        self._finder, self.draws = Finder(lexicon), lexicon.draws
        self._integrals = 0
        """Those that still await their differential."""

    def term(self, bits: Bits) -> Term:
        self._integrals = 0
        if not bits:
            raise Unreadable("A side of this statement is missing.")
        return self._term(bits)

    def _term(self, bits: Bits) -> Term:
        bits, place = self._lexicon.merged(bits), 0
        found: list[Piece] = []
        while place < len(bits):
            is_factor = (
                place
                and bits[place].is_number
                and (bits[place - 1].is_letter or bits[place - 1].inner or bits[place - 1].text in tex.CLOSERS)
            )
            found += [Mark(r"\cdot", bits[place].at)] * bool(is_factor)
            own, place = self._next(bits, place)
            found += own
        return tuple(found)

    def _next(self, bits: Bits, place: int) -> tuple[Term, int]:
        bit = bits[place]
        if opaque := self._opaque(bits, place):
            return self._whole(opaque, bit)
        if why := next((why for why, form in _OUTSIDE.items() if re.fullmatch(form, bit.text)), None):
            raise Unreadable(why)
        if _is_a_set(bits, place):
            raise Unreadable(tex.SETS)
        if bit.text == r"\partial" and bit.sub and (end := self._operand(bits, place + 1)):
            mark = replace(bit, sub=())
            if (
                len(bit.sub) == 1
                and not bit.sup
                and (slope := self._derivative((mark, *bits[place + 1 : end]), (mark, *bit.sub)))
            ):
                return slope, end
        if is_d(bit) and (found := self._differential(bits, place)):
            return found
        if shown(bits[place : place + 2]) == r"\%\Delta" and (end := self._operand(bits, place + 2, False)):
            return self._increment(bits, place, end)
        if bit.text == "/" and (end := _divisor(bits, place)):
            return (Mark("/", bit.at), Mark("(", bit.at), *self._term(bits[place + 1 : end]), Mark(")", bit.at)), end
        if bit.text == r"\Delta" and bit.is_plain and (end := self._operand(bits, place + 1, False)):
            return self._increment(bits, place, end)
        if bit.is_letter:
            return self._letter(bits, place)
        is_evaluated = shown(bits[place + 1 : place + 2]).startswith("|_")
        if bit.text == r"\frac" and (slope := self._derivative(bit.inner[0].inner, bit.inner[1].inner, is_evaluated)):
            return (*slope, *self._scripts(bit)), place + 1
        if bit.text in ("(", "[") and (end := closing(bits, place)):
            if shown(bits[end].sup) == "+":
                return (Mark(r"\max(", bit.at), *self._term(bits[place + 1 : end]), Mark(", 0)", bit.at)), end + 1
            if len(parted(bits[place + 1 : end], ",")) > 1 and not (
                place and bits[place - 1].text in (r"\max", r"\min", r"\in")
            ):
                raise Unreadable(tex.MATRICES)
        if bit.text in operators.ROLES:
            own = operators.opening(bit, self._term, self._lexicon)
            self._integrals += bit.text == r"\int"
            return own, place + 1
        if bit.text == r"\begin{cases}" and (end := closing(bits, place)):
            return tuple(operators.cases(bits[place + 1 : end], bit, self._term)), end + 1
        if bit.text in (WORDS, KEYWORD) and bit.words not in ("and", "or"):
            raise Unreadable(f"The words “{bit.words[:40]}” stand within the formula.")
        if bit.text in ("&", r"\quad") or (bit.text in ".," and 0 < place == len(bits) - 1):
            return (), place + 1
        text = rf"\text{{ {bit.words} }}" if bit.text == KEYWORD else bit.text
        own = (Mark(text, bit.at, "derivative" if text in tex.DOTS else ""), *self._term(bit.inner))
        return (*own, *[Mark("}", bit.at)] * (text == "{"), *self._scripts(bit)), place + 1

    def _opaque(self, bits: Bits, place: int) -> Opaque | None:
        if bits[place].text == r"\int" and not operators.has_differential(bits[place + 1 :]):
            end = product_end(bits, place + 1)
            return self._finder.named(bits[place:end], end) if end > place + 1 else None
        if bits[place].text in (r"\sum", r"\prod"):
            end = product_end(bits, place + 1, self._integrals > 0)
            is_beyond = end > place + 1 and not operators.is_over_an_index(bits[place], bits[place + 1 : end])
            return self._finder.named(bits[place:end], end) if is_beyond else None
        return self._finder.at(bits, place, self._integrals > 0)

    def _whole(self, opaque: Opaque, first: Bit) -> tuple[Term, int]:
        return (Use(opaque.name, first.at, is_doubtful=True), *self._script("^", opaque.power)), opaque.end

    def _scripts(self, bit: Bit) -> Term:
        marks = (Mark("'" * bit.primes + "^*" * bit.stars, bit.at),) * bool(bit.primes or bit.stars)
        return (*marks, *self._script("_", bit.sub), *self._script("^", bit.sup))

    def _script(self, mark: str, bits: Bits) -> Term:
        return operators.script(mark, bits, self._term)

    def _letter(self, bits: Bits, place: int) -> tuple[Term, int]:
        lexicon, bit = self._lexicon, bits[place]
        if lexicon.is_euler(bit) or (bit.text == r"\pi" and not lexicon.is_pi_a_symbol):
            return (Mark(bit.text, bit.at), *self._scripts(bit)), place + 1
        arguments, end = lexicon.bracket_after(bits, place)
        name, partials = self._partial(bit, len(arguments))
        power = () if lexicon.has_label(bit) else bit.sup
        is_call, is_doubtful = lexicon.is_call(name, arguments, self._section) if arguments else (False, False)
        is_call = (is_call or bool(arguments and (partials or bit.primes) and lexicon.is_function(name))) and (
            not power or len(arguments[0]) == 1 or shown(power) == "-1"
        )
        use = Use(name, bit.at, is_doubtful=is_doubtful or lexicon.is_doubtful(bit))
        if is_call:
            if bit.primes and len(arguments) > 1:
                name, bit = lexicon.name(bit, True), replace(bit, primes=0)
            if shown(power) == "-1":
                name, power = replace(name, labels=(*name.labels, "-1"), written=f"{{{name}}}^{{-1}}"), ()
            name = lexicon.called(name, len(arguments))
            use = replace(use, name=name, arguments=self._arguments(name, arguments), primes=bit.primes)
            use, power = replace(use, partials=partials), power or bits[end].sup
        elif (usual := self._usual(name)) and ((bit.primes and len(usual) == 1) or partials):
            use = replace(use, name=lexicon.called(name, len(usual)), arguments=usual, primes=bit.primes)
            use = replace(use, partials=partials)
        else:
            use = replace(
                use, name=lexicon.name(bit, True), implied=() if lexicon.is_apart(name) or bit.primes else usual
            )
        piece = Slope(use, (Use(TIME, bit.at, role="variable"),) * bit.dots, "dot") if bit.dots else use
        return (piece, *self._script("^", power)), end + 1 if is_call else place + 1

    def _usual(self, name: Name) -> tuple[Term, ...]:
        if not self._lexicon.is_function(name):
            return ()
        own = self._lexicon.arguments(name, self._section)
        return tuple((Use(self._lexicon.name(each[0], True)),) for each in own)

    def _arguments(self, name: Name, arguments: Sequence[Bits]) -> tuple[Term, ...]:
        if shown(arguments[0]) in (r"\cdot", ".") and len(arguments) == 1:
            return self._usual(name) or ((Use(Name("x")),),)
        if not all(arguments):
            raise Unreadable("An argument is missing.")
        return tuple(map(self._argument, arguments))

    def _argument(self, bits: Bits) -> Term:
        """A list with dots, or a vector, is one argument."""
        if len(bits) == 1 and (bits[0].text == r"\dots" or bits[0].text.startswith(r"\mathbf")):
            return (Use(Name(shown(bits)), bits[0].at, is_doubtful=True),)
        return self._term(bits)

    def _partial(self, bit: Bit, count: int) -> tuple[Name, tuple[int, ...]]:
        """F_K and F_1 as F and the place of its argument, if F is a function of several."""
        name, stem = self._lexicon.name(bit), self._lexicon.name(replace(bit, sub=()))
        own = [shown(each) for each in self._lexicon.arguments(stem, self._section)] if bit.sub else []
        if (
            len(own) > 1
            and count in (0, len(own))
            and self._lexicon.is_function(stem)
            and stem not in self._lexicon.told.symbols
        ):
            places = {each.partition("_")[0]: k for k, each in enumerate(own)} | {each: k for k, each in enumerate(own)}
            places |= {str(k + 1): k for k in range(len(own))} if stem.head in "fF" else {}
            parts = [part for each in bit.sub for part in (each.text if each.is_number else [shown([each])])]
            if all(part in places for part in parts) and len(parts) < 4 and "t" not in parts:
                return stem, tuple(sorted(places[part] for part in parts))
        return name, ()

    def _operand(self, bits: Bits, start: int, with_brackets: bool = True) -> int | None:
        """The end of what a d or a Δ applies to."""
        if start >= len(bits):
            return None
        if bits[start].text in _LOGS:
            return self._operand(bits, start + 1)
        if opaque := self._opaque(bits, start):
            return opaque.end
        if bits[start].is_letter:
            arguments, end = self._lexicon.bracket_after(bits, start)
            is_call = arguments and self._lexicon.is_call(self._lexicon.name(bits[start]), arguments, self._section)[0]
            return end + 1 if is_call else start + 1
        end_of_bracket = closing(bits, start) if with_brackets and bits[start].text in ("(", "[") else None
        return end_of_bracket and end_of_bracket + 1

    def _increment(self, bits: Bits, start: int, end: int) -> tuple[Term, int]:
        """dx or Δx, as a quantity of its own."""
        if self._opaque(bits, start + 1):
            return self._whole(self._finder.named(bits[start:end], end), bits[start])
        power = () if bits[end - 1].is_letter and self._lexicon.has_label(bits[end - 1]) else bits[end - 1].sup
        own = (*bits[start : end - 1], replace(bits[end - 1], sup=()) if power else bits[end - 1])
        name = Name(shown(own), indices_of(own) if any(bit.sub for bit in own) else (), written=shown(own))
        return (Use(name, bits[start].at, is_doubtful=True), *self._script("^", power)), end

    def _differential(self, bits: Bits, place: int) -> tuple[Term, int] | None:
        bit, end = bits[place], self._operand(bits, place + 1)
        over = end or place + 1
        is_quotient = shown(bits[over : over + 1]) == "/" and bits[over + 1 :] and is_d(bits[over + 1])
        last = self._operand(bits, over + 2) if is_quotient else None
        if last and (own := self._derivative(bits[place:over], bits[over + 1 : last])):
            return own, last
        if not end:
            return None
        is_symbol = bit.text == "d" and self._lexicon.is_d_a_symbol
        is_last = end == len(bits) or not (bits[end].is_letter or bits[end].inner) or is_d(bits[end])
        if self._integrals and bit.text != r"\partial" and (is_last or not is_symbol):
            self._integrals -= 1
            return (Mark(r"\,d", bit.at), *in_role(self._term(bits[place + 1 : end]), "bound")), end
        return None if is_symbol or not bit.is_plain else self._increment(bits, place, end)

    def _derivative(self, top: Bits, bottom: Bits, is_evaluated: bool = False) -> Term | None:
        top, bottom = self._lexicon.merged(top), self._lexicon.merged(bottom)
        if not (top and bottom and is_d(top[0]) and is_d(bottom[0])):
            return None
        variables: list[Term] = []
        start, is_first = 0, not top[0].sup
        while start < len(bottom):
            if not is_d(bottom[start]) or not (end := self._operand(bottom, start + 1)):
                return None
            own, order = bottom[start + 1 : end], shown(bottom[end - 1].sup or bottom[start].sup)
            if not is_first and order in ("2", "3", "4"):
                variables += [self._term((*own[:-1], replace(own[-1], sup=())))] * int(order)
            else:
                variables.append(self._term(own))
            start = end
        if any(each.text == "/" for each in top):
            return None
        body, at = self._term(top[1:]), top[0].at
        is_partial, marked = top[0].text == r"\partial", [in_role(each, "variable") for each in variables]
        if (use := lone(body)) and all(map(lone, marked)) and not is_evaluated:
            return (Slope(use, tuple(filter(None, map(lone, marked))), "partial" if is_partial else "d"),)
        mark, order = r"\partial " if is_partial else "d", f"^{{{len(marked)}}}" * (len(marked) > 1)
        below = [piece for each in marked for piece in (Mark(mark, at), *each)]
        is_closed = not body or (top[1].text in ("(", "[", *_LOGS) and self._operand(top, 1) == len(top))
        is_closed = is_closed and not (body and top[-1].sup and top[1].text not in _LOGS)
        body = body if is_closed else (Mark("(", at, "hidden"), *body, Mark(")", at, "hidden"))
        opening = Mark(rf"\frac{{{mark}{order}", at, "partial" if is_partial else "derivative")
        return (opening, *body, Mark("}{", at), *below, Mark("}", at))


def _divisor(bits: Bits, place: int) -> int | None:
    """The end of the AL of K/AL, or the 2b of (a − c)/2b. In 1/2b, and with a space, both readings are in use."""
    run = bits[place + 1 : (end := product_end(bits, place + 1))]
    is_tight = len(run) > 1 and not is_d(run[0]) and all(bit.is_letter and bit.is_glued for bit in run[1:])
    is_tight = is_tight and all(bit.is_plain and (bit.is_letter or bit.is_number) for bit in run[:-1])
    return end if is_tight and place and not (bits[place - 1].is_number and run[0].is_number) else None


def _is_a_set(bits: Bits, place: int) -> bool:
    """Braces with a list or a condition in them, and no maximum before them."""
    end = closing(bits, place) if bits[place].text == r"\{" else None
    is_listed = end and len(parted(bits[place + 1 : end], ",", ":", *tex.RELATIONS, *tex.OTHER_RELATIONS)) > 1
    return bool(is_listed) and not (place and bits[place - 1].text in tex.EXTREMES)
