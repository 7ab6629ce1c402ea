"""Claims about names. A term is a flat run of pieces, so that one of them can be changed to seek a slip."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from typing import Literal

from derivations.manuscript.notation.bits import joined


@dataclass(frozen=True, slots=True)
class Name:
    head: str
    """A letter or a word, with its font and accents."""
    slots: tuple[str, ...] = ()
    """The parts of its subscript."""
    labels: tuple[str, ...] = ()
    """What stands above it and is no power."""
    arity: int = 0
    """Of a function that must be kept apart from another use of its name. A maximum has its statement's number."""
    written: str = field(default="", compare=False)
    inside: "tuple[Name, ...] | None" = field(default=None, compare=False)
    """The names within it, if it is a quantity that we do not work out. Its slots are then its free indices."""

    @property
    def is_opaque(self) -> bool:
        return self.inside is not None

    def __str__(self) -> str:
        return self.written or self.head


@dataclass(frozen=True, slots=True)
class Mark:
    """A sign, a number, a bracket or a command."""

    text: str
    at: tuple[int, int] = field(default=(0, 0), compare=False)
    role: Literal["", "derivative", "partial", "integral", "sum", "limit", "hidden"] = ""


@dataclass(frozen=True, slots=True)
class Use:
    name: Name
    at: tuple[int, int] = field(default=(0, 0), compare=False)
    arguments: "tuple[Term, ...]" = ()
    primes: int = 0
    partials: tuple[int, ...] = ()
    """The places of the arguments by which it is differentiated."""
    role: Literal["", "variable", "bound", "index", "hidden"] = ""
    """The variable of a derivative, that of an integral or a limit, that of a sum, or a limit that is not written."""
    implied: "tuple[Term, ...]" = field(default=(), compare=False)
    """The arguments that it has elsewhere, if it stands without."""
    is_doubtful: bool = field(default=False, compare=False)
    """Whether its bracket may be a factor, or its label a power."""


@dataclass(frozen=True, slots=True)
class Slope:
    """The derivative of one name, as in dy/dx, or a dot."""

    body: Use
    variables: tuple[Use, ...]
    kind: Literal["d", "partial", "dot"] = field(default="d", compare=False)

    @property
    def at(self) -> tuple[int, int]:
        return self.body.at

    @property
    def name(self) -> Name:
        """As a quantity of its own."""
        return Name(
            "d " + shown((self.body,)), tuple(shown((each,)) for each in self.variables), written=shown((self,))
        )


Piece = Mark | Use | Slope
Term = tuple[Piece, ...]
TIME = Name("t")


def pieces(term: Sequence[Piece], into_slopes: bool = True) -> Iterator[Piece]:
    """Those within arguments too."""
    for piece in term:
        yield piece
        if isinstance(piece, Use):
            for argument in piece.arguments:
                yield from pieces(argument, into_slopes)
        elif isinstance(piece, Slope) and into_slopes:
            yield from pieces((piece.body, *piece.variables))


def uses(term: Sequence[Piece]) -> list[Use]:
    return [piece for piece in pieces(term) if isinstance(piece, Use)]


def names(term: Sequence[Piece], into_slopes: bool = True) -> list[Name]:
    """Its free names, as often as each stands. Without going into slopes, each of these is a name."""
    found = [piece for piece in pieces(term, into_slopes) if isinstance(piece, Use if into_slopes else Use | Slope)]
    bound = {piece.name for piece in found if getattr(piece, "role", "") in ("bound", "index", "hidden")}
    own = (name for piece in found if not isinstance(piece, Mark) for name in (piece.name, *(piece.name.inside or ())))
    return [name for name in own if name not in bound]


def depths(term: Sequence[Piece]) -> list[int]:
    """How many brackets and braces are open after each piece."""
    texts = (piece.text if isinstance(piece, Mark) else "" for piece in term)
    return [*accumulate(sum(map(text.count, "{([")) - sum(map(text.count, "})]")) for text in texts)]


def mapped(term: Term, change: Callable[[Use], Use]) -> Term:
    def changed(use: Use) -> Use:
        return change(replace(use, arguments=tuple(mapped(each, change) for each in use.arguments)))

    return tuple(
        replace(piece, body=changed(piece.body), variables=tuple(map(changed, piece.variables)))
        if isinstance(piece, Slope)
        else changed(piece)
        if isinstance(piece, Use)
        else piece
        for piece in term
    )


def in_role(term: Term, role: Literal["variable", "bound"]) -> Term:
    """With its variable in this role. That of dF(x) is x."""
    if (use := lone(term)) and use.arguments and role == "bound":
        return (replace(use, arguments=(in_role(use.arguments[0], role), *use.arguments[1:])),)
    first = next((piece for piece in term if isinstance(piece, Use)), None)
    return tuple(replace(first, role=role) if first and piece is first else piece for piece in term)


def lone(term: Term) -> Use | None:
    return term[0] if len(term) == 1 and isinstance(term[0], Use) else None


def is_number(term: Term) -> bool:
    """Whether it is one numeral, or its negative."""
    marks = [piece.text if isinstance(piece, Mark) else "x" for piece in term]
    return len(marks := [each for each in marks if each not in ("-", r"\%")]) == 1 and marks[0][-1].isdigit()


def shown(term: Sequence[Piece]) -> str:
    """In the author's notation."""
    parts = [""]
    for piece in (each for each in term if getattr(each, "role", "") != "hidden"):
        text, before = _shown(piece), parts[-1]
        if text in ("+", "-", "=") and before[-1:] not in ("", "(", "[", "{"):
            text = f" {text} "
        parts.append(" " * (before.endswith("}") and not isinstance(piece, Mark)) + text)
    return joined(parts)


def _shown(piece: Piece) -> str:
    if isinstance(piece, Mark):
        return piece.text
    if isinstance(piece, Use):
        name, below = str(piece.name), "".join(str(k + 1) for k in piece.partials)
        name = (f"{{{name}}}" if piece.primes and "^" in name else name) + f"_{{{below}}}" * bool(below)
        return name + "'" * piece.primes + f"({', '.join(map(shown, piece.arguments))})" * bool(piece.arguments)
    order, body = len(piece.variables), _shown(piece.body)
    if piece.kind == "dot":
        return body.replace(piece.body.name.head, rf"\{'d' * order}ot{{{piece.body.name.head}}}", 1)
    mark = r"\partial " if piece.kind == "partial" else "d"
    counts = ((_shown(each), len([*same])) for each, same in groupby(piece.variables))
    below = " ".join(mark + name + f"^{{{count}}}" * (count > 1) for name, count in counts)
    return rf"\frac{{{mark}{f'^{{{order}}}' * (order > 1)}{body}}}{{{below}}}"


_BINDING = frozenset({"sum", "integral", "limit"})


def collapsed(term: Term, name: Callable[[Term], Name] = lambda own: Name(shown(own))) -> Term:
    """With each sum, integral and limit under a name."""
    found: list[Piece] = []
    start = 0
    while start < len(term):
        end = _extent(term, start) if getattr(term[start], "role", "") in _BINDING else start + 1
        own = Use(name(term[start:end]), term[start].at, is_doubtful=True) if end > start + 1 else term[start]
        found.append(own)
        start = end
    return tuple(found)


def _extent(term: Term, start: int) -> int:
    """An integral ends with its differential. A sum or a limit takes the rest of its product."""
    awaited = 0
    for k, (before, depth) in enumerate(pairwise([0, *depths(term[start:])]), start):
        text = piece.text if isinstance(piece := term[k], Mark) else ""
        if not before and (
            text[:1] in ("}", ")", "]", ",", "&") or text == r"\}" or (text in ("+", "-") and not awaited)
        ):
            return k
        awaited += (getattr(piece, "role", "") == "integral") - (k > start and term[k - 1] == Mark(r"\,d"))
        if not awaited and not depth and getattr(term[start], "role", "") == "integral":
            return k + 1
    return len(term)


@dataclass(frozen=True)
class Claim:
    left: Term
    relation: str = ""
    right: Term = ()
    parameters: tuple[Use, ...] = ()
    """It is meant for all values of these."""
    premises: "tuple[Claim, ...]" = ()

    @cached_property
    def whole(self) -> Term:
        return (*self.left, *self.right, *(piece for each in self.premises for piece in each.whole))

    @cached_property
    def names(self) -> frozenset[Name]:
        own = (name for side in (self.left, self.right) for name in names(side))
        return frozenset(own).union(*(each.names for each in self.premises)) - {use.name for use in self.parameters}

    @cached_property
    def quantities(self) -> tuple[Name, ...]:
        """Its names, as often as each stands, with a slope as a name of its own."""
        bound = {use.name for use in self.parameters}
        return tuple(name for side in (self.left, self.right) for name in names(side, False) if name not in bound)

    @cached_property
    def slopes(self) -> tuple[Slope, ...]:
        return tuple(piece for piece in pieces(self.whole) if isinstance(piece, Slope))

    @cached_property
    def operators(self) -> frozenset[str]:
        return frozenset(piece.role for piece in pieces(self.whole) if isinstance(piece, Mark)) - {"", "hidden"}

    @cached_property
    def variables(self) -> frozenset[Name]:
        """Those of its derivatives, integrals and limits."""
        return frozenset(use.name for use in uses(self.whole) if use.role in ("variable", "bound"))

    @cached_property
    def collapsed(self) -> "Claim":
        """With each sum, integral and limit as a quantity of its own."""
        if not self.operators & _BINDING or self.parameters:
            return self
        return replace(self, left=collapsed(self.left), right=collapsed(self.right))

    @cached_property
    def sides(self) -> "tuple[Claim, Claim]":
        return Claim(self.left), Claim(self.right)

    @cached_property
    def _hash(self) -> int:
        return hash((self.left, self.relation, self.right))

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        own = " ".join(f"{shown(self.left)} {self.relation} {shown(self.right)}".split())
        return own + "".join(rf" \text{{ if }} {each}" for each in self.premises)
