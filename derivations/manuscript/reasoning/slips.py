"""The claims that differ from one by a single slip of the pen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from derivations.engine.syntax import plain
from derivations.manuscript.notation.terms import Claim, Mark, Name, Piece, Slope, Term, Use
from derivations.manuscript.reasoning.facts import TURNED

_OPENERS = ("+", "-", "(", "[", r"\{", "{", "^{")


@dataclass(frozen=True)
class Slip:
    says: str
    claim: Claim
    """Mended."""
    at: tuple[int, int] | None = None
    is_left: bool = False
    name: Name | None = None
    """The one that takes the place of another."""

    @property
    def is_sign(self) -> bool:
        return "−" in self.says or "minus" in self.says


_Change = tuple[str, Term, Piece, Name | None]
_Kind = Callable[[Term], Iterator[_Change]]


def slips(claim: Claim) -> Iterator[Slip]:
    """The likeliest first: signs, numbers, and then factors and squares."""
    if claim.relation in TURNED:
        yield Slip("turning the inequality round", replace(claim, relation=TURNED[claim.relation]))
    for kind in (_signs, _numbers, _factors):
        yield from _on_both_sides(claim, kind)


def swaps(claim: Claim, names: Sequence[Name]) -> Iterator[Slip]:
    """With one of these names in the place of another."""
    return _on_both_sides(claim, lambda term: _names(term, names))


def _on_both_sides(claim: Claim, kind: _Kind) -> Iterator[Slip]:
    for is_left in (False, True):
        for says, term, piece, name in _within(claim.left if is_left else claim.right, kind):
            mended = replace(claim, left=term) if is_left else replace(claim, right=term)
            if mended.left != mended.right:
                yield Slip(says, mended, piece.at, is_left, name)


def _within(term: Term, kind: _Kind) -> Iterator[_Change]:
    """The changes of a term, and of the arguments in it."""
    yield from reversed([*kind(term)])
    for k, use in ((k, piece) for k, piece in enumerate(term) if isinstance(piece, Use)):
        for n, argument in enumerate(use.arguments):
            for says, changed, piece, name in _within(argument, kind):
                own = replace(use, arguments=(*use.arguments[:n], changed, *use.arguments[n + 1 :]))
                yield says, _with(term, k, own), piece, name


def _with(term: Term, place: int, *new: Piece, count: int = 1) -> Term:
    return (*term[:place], *new, *term[place + count :])


def _text(piece: Piece) -> str:
    return piece.text if isinstance(piece, Mark) else ""


def _starts(term: Term) -> Iterator[int]:
    """The places at which a summand starts."""
    for k, (before, piece) in enumerate(pairwise((Mark("("), *term))):
        is_wrapper = getattr(piece, "role", "") in ("hidden", "index") or (_text(piece) == "{" and k)
        if _text(before) in _OPENERS and _text(piece) not in ("+", "-") and not is_wrapper:
            yield k


def _signs(term: Term) -> Iterator[_Change]:
    for k in (k for k in _starts(term) if not k or (_text(term[k - 1]) not in "+-" and _text(term[k - 2]) != "}")):
        yield "putting in a minus sign", _with(term, k, Mark("-"), count=0), term[k], None
    for k, piece in enumerate(term):
        if _text(piece) == "+":
            yield "changing one + to −", _with(term, k, Mark("-")), piece, None
        elif _text(piece) == "-" and (not k or _text(term[k - 1]) in _OPENERS):
            yield "leaving out a minus sign", _with(term, k), piece, None
        elif _text(piece) == "-":
            yield "changing one − to +", _with(term, k, Mark("+")), piece, None


def _numbers(term: Term) -> Iterator[_Change]:
    for k, piece in ((k, piece) for k, piece in enumerate(term) if _text(piece).isdigit() and len(_text(piece)) < 9):
        own, before, after = (
            int(_text(piece)),
            _text(term[k - 1]) if k else "(",
            _text(term[k + 1]) if term[k + 1 :] else ")",
        )
        others = {own + 1, own - 1, own * 2, own // 2 * (own % 2 == 0), own - 2, own + 2} - {own}
        is_factor = after not in (")", "]", "}", "+", "-", "/", "^{", r"\cdot")
        for other in sorted(
            (n for n in others if n > (is_factor or (before, after) == ("^{", "}"))), key=lambda n: -abs(n - own)
        ):
            yield f"changing one {own} to {other}", _with(term, k, Mark(str(other))), piece, None
        if (before, after) == ("^{", "}"):
            yield f"leaving out the exponent {own}", _with(term, k - 1, count=3), piece, None
        elif is_factor or after == r"\cdot":
            yield f"leaving out a factor {own}", _with(term, k, count=1 + (after == r"\cdot")), piece, None
        elif before in ("+", "-") and k > 1 and after in (")", "}", "+", "-"):
            yield f"leaving out the term {own}", _with(term, k - 1, count=2), piece, None


def _factors(term: Term) -> Iterator[_Change]:
    for k, piece in enumerate(term):
        following = _text(term[k + 1]) if term[k + 1 :] else ""
        is_name = isinstance(piece, Use) and not piece.role
        if (is_name or _text(piece) in (")", "]")) and following not in ("^{", "_{"):
            yield "squaring one factor", _with(term, k + 1, Mark("^{"), Mark("2"), Mark("}"), count=0), piece, None
        if (
            _text(piece) == "^{"
            and (end := _end(term, k))
            and not _text(term[k + 1]).isdigit()
            and getattr(term[k - 1], "text", "") != "}"
        ):
            for sign, word in (("-", "lowering"), ("+", "raising")):
                yield f"{word} an exponent by one", _with(term, end, Mark(sign), Mark("1"), count=0), piece, None
    for end in _within_exponents(term):
        for sign in "-+":
            yield f"putting {sign}1 into an exponent", _with(term, end, Mark(sign), Mark("1"), count=0), term[end], None
    for says, factor in (("2", "2"), ("1/2", r"\frac{1}{2}")):
        for k in (k for k in _starts(term) if factor == "2" or not any(_text(each) == r"\frac" for each in term[:k])):
            joint = [Mark(r"\cdot")] * (_text(term[k])[:1].isdigit() or "frac" in _text(term[k]))
            yield f"putting in a factor {says}", _with(term, k, Mark(factor), *joint, count=0), term[k], None


def _within_exponents(term: Term) -> Iterator[int]:
    """The places in an exponent at which a numerator, a denominator or a bracket ends with a name."""
    for start in (k for k, piece in enumerate(term) if _text(piece) == "^{"):
        ends = (k for k in range(start + 2, _end(term, start) or 0) if _text(term[k]) in ("}", ")"))
        yield from (k for k in ends if isinstance(term[k - 1], Use))


def _end(term: Term, start: int) -> int | None:
    depth = 0
    for k in range(start, len(term)):
        if not (depth := depth + _text(term[k]).count("{") - _text(term[k]).count("}")):
            return k
    return None


def _names(term: Term, names: Sequence[Name]) -> Iterator[_Change]:
    for k, piece in enumerate(term):
        own = [piece.body, *piece.variables] if isinstance(piece, Slope) else [piece] if isinstance(piece, Use) else []
        for n, use in ((n, use) for n, use in enumerate(own) if use.role in ("", "variable")):
            for name in (
                each
                for each in names
                if each != use.name
                and (each.head == use.name.head or (len(own) == 1 and not use.arguments and not use.role))
            ):
                changed = [*own[:n], replace(use, name=name, implied=()), *own[n + 1 :]]
                new = (
                    replace(piece, body=changed[0], variables=tuple(changed[1:]))
                    if isinstance(piece, Slope)
                    else changed[0]
                )
                yield f"changing one {plain(str(use.name))} to {plain(str(name))}", _with(term, k, new), use, name
