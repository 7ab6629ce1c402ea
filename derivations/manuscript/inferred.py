"""What each name was taken for, where it first stands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from derivations.manuscript.findings import Inference
from derivations.manuscript.items import Formula, Place
from derivations.manuscript.notation.chains import Chain
from derivations.manuscript.notation.terms import Mark, Name, Piece, Term, Use, depths, pieces

_CONSTANTS = {"e": "Euler's number", r"\pi": "the number 3.14…"}


class Names:
    def __init__(self) -> None:
        self._seen: set[tuple[str, str]] = set()

    def new_in(self, chains: Sequence[Chain], rows: Sequence[Formula]) -> Iterator[Inference]:
        sides = [side for chain in chains for side in chain.sides if isinstance(side, tuple)]
        counting = {name for side in sides for name in _counting(side)}
        for piece in (piece for side in sides for piece in pieces(side)):
            found = _taken_for(piece, counting, rows[min(piece.at[0], len(rows) - 1)].place)
            spelled = piece.name.head if isinstance(piece, Use) and piece.name.is_opaque else ""
            if found and (key := (found.kind, spelled or found.tex)) not in self._seen:
                self._seen.add(key)
                yield found


def _taken_for(piece: Piece, counting: set[Name], place: Place) -> Inference | None:
    if isinstance(piece, Mark) and piece.text in _CONSTANTS:
        return Inference("constant", piece.text, place, _CONSTANTS[piece.text])
    if not isinstance(piece, Use) or piece.role == "hidden":
        return None
    if piece.name.is_opaque:
        return Inference("quantity", str(piece.name), place)
    found = Inference("function" if piece.arguments else "symbol", str(piece.name), place)
    return replace(found, kind="integer", why="it counts the terms of a sum") if piece.name in counting else found


def _counting(side: Term) -> Iterator[Name]:
    """The indices of sums, and the names in their bounds."""
    for start in (k + 1 for k, piece in enumerate(side) if getattr(piece, "role", "") == "sum"):
        for piece, depth in zip(side[start:], [0, *depths(side[start:])], strict=False):
            if not depth and piece not in (Mark("_{"), Mark("^{")):
                break
            if isinstance(piece, Use):
                yield piece.name
