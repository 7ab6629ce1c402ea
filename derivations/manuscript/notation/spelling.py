"""Claims in the checker's own language. A name that it could misread gets a word in its place."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from derivations.engine.syntax import angles, plain
from derivations.engine.syntax.names import LETTERS
from derivations.engine.syntax.spelling import FIXED
from derivations.manuscript.notation.commands import DOTS
from derivations.manuscript.notation.lexicon import INDICES
from derivations.manuscript.notation.terms import TIME, Claim, Mark, Name, Piece, Slope, Term, Use, lone, pieces, uses

_LETTER = rf"(?:[A-Za-z]|\\(?:{'|'.join(LETTERS)}))"
_SAFE = re.compile(rf"{_LETTER}|\\(?:bar|hat|tilde|underline|mathcal)\{{{_LETTER}\}}|\\mathrm\{{[A-Z][A-Za-z]+\}}")
_INDEX = re.compile(r"(?:(?:^|[+-])(?:[0-9]+|[0-9]?[A-Za-z]|\\tau|\\ell))+")
_SAID = {"*": "Star", "'": "Prime", "+": "Plus", "-": "Minus"}
_SAID |= dict(zip("0123456789", "Zero One Two Three Four Five Six Seven Eight Nine".split(), strict=True))  # noqa: SIM905
_TAKEN = frozenset({*FIXED, *LETTERS, *angles.SPELLINGS, "sum", "prod", "bar", "hat", "tilde", "check"})
_DEEPEST = 12
_CONTINUA = INDICES | {"T", "N", "u", r"\omega", r"\epsilon", r"\varepsilon"}
"""The variables of integrals and limits that, in a subscript, pick a member and are no mere label."""


def letters_in(slot: str) -> frozenset[str]:
    """The indices in a part of a subscript."""
    return frozenset(re.findall(r"\\?[A-Za-z]+", slot)) if _INDEX.fullmatch(slot) else frozenset()


def _places(name: Name) -> tuple[str, ...]:
    return (*name.slots, *name.labels)


def _stem(name: Name) -> tuple[str, int, int, int]:
    return name.head, len(name.slots), len(name.labels), name.arity


class Spelling:
    """For the claims of one question.

    `moving` are the symbols that are taken as functions, each with its arguments. `formulas` are the definitions among
    the claims. A slope that is not `tied` is a quantity of its own.
    """

    def __init__(
        self,
        claims: Sequence[Claim],
        formulas: Mapping[Name, Term],
        moving: Mapping[Name, tuple[Term, ...]],
        tied: Collection[Slope],
    ) -> None:
        self._formulas, self._moving, self._tied = formulas, dict(moving), tied
        self.declared: dict[str, Name] = {}
        """Each declaration, and the name behind it."""
        self._words: dict[object, str] = {}
        whole = [piece for claim in claims for piece in claim.whole]
        self._running = _running(whole)
        self._summed = {use.name.head for use in uses(whole) if use.role == "index"}
        self.origins: set[Name] = set()
        """The t of a sum over q_{t+j}, which is a whole number."""
        self._is_indexed = bool(self._running or moving) or any(getattr(each, "role", "") == "sum" for each in whole)
        self._demoted = self._bridge(claims, whole)
        self._moving = self._paths(whole) | self._moving | self._unknown_functions(claims, whole)
        self._called = {use.name for use in uses(whole) if use.arguments} - self._demoted | self._moving.keys()

    def _bridge(self, claims: Sequence[Claim], whole: Sequence[Piece]) -> set[Name]:
        """P and P(Q) are one thing. Returns the functions that may as well be symbols, and makes the rest move."""
        found, demoted = uses(whole), set()
        is_calculus = any(claim.operators or claim.parameters for claim in claims) or bool(self._tied)
        for name, usual in {use.name: use.implied for use in found if use.implied and not use.role}.items():
            calls = [use for use in found if use.name == name and use.arguments]
            if not is_calculus and all(use.arguments == usual and not (use.primes or use.partials) for use in calls):
                demoted.add(name)
            elif calls:
                self._moving.setdefault(name, usual)
        return demoted

    def _paths(self, whole: Sequence[Piece]) -> dict[Name, tuple[Term, ...]]:
        """Under ∫ dt, d/dt or a limit in t, c_t is a function of t. But the p_x of ∂(p_x x)/∂x is a price."""
        found = [*pieces(whole, into_slopes=False)]
        roles = {each.role for each in found if isinstance(each, Mark)}
        bound = {each.name for each in found if isinstance(each, Use) and each.role == "bound"}
        own = {name.head for name in bound if name == Name(name.head)} & _CONTINUA
        counted = set() if "integral" in roles else own & INDICES  # The checker has sequences for these.
        by = [each for each in found if isinstance(each, Use) and each.role == "variable"]
        by += (x for each in found if isinstance(each, Slope) and each in self._tied for x in each.variables)
        if any(x.name == TIME for x in by) or any(isinstance(each, Mark) and each.text in DOTS for each in found):
            own, counted = own | {TIME.head}, counted - {TIME.head}
        paths: dict[Name, tuple[Term, ...]] = {}
        for use in uses(whole) if own else ():
            letters = own.intersection(re.findall(r"\\?[A-Za-z]+", " ".join(_places(use.name))))
            letters -= counted & {x for place in _places(use.name) for x in letters_in(place)}
            if letters and not (use.arguments or use.role or use.name.is_opaque or use.name in self._formulas):
                paths[use.name] = tuple((Use(Name(letter)),) for letter in sorted(letters))
        return paths

    def _unknown_functions(self, claims: Sequence[Claim], whole: Sequence[Piece]) -> dict[Name, tuple[Term, ...]]:
        """What we do not work out may depend on any variable, if only through a distribution or a constraint."""
        if not (opaque := {use.name for use in uses(whole) if use.name.is_opaque}):
            return {}
        found = [*pieces(whole, into_slopes=False)]
        own = [each for each in found if isinstance(each, Use) and each.role in ("variable", "bound")]
        own += (x for each in found if isinstance(each, Slope) and each in self._tied for x in each.variables)
        own += [Use(TIME)] * any(isinstance(each, Mark) and each.text in DOTS for each in found)
        if any(each == Mark("|") for each in found):
            own += (each for each, after in pairwise(found) if isinstance(each, Use) and after == Mark("="))
        own += (x for claim in claims if self._reached(claim.whole) & opaque for x in claim.parameters)
        indices = [each for each in found if isinstance(each, Use) and each.role == "index"]
        functions: dict[Name, tuple[Term, ...]] = {}
        for name in opaque - {x.name for x in own}:
            letters = {*re.findall(r"\\[A-Za-z]+|[A-Za-z]", name.head)} - {*name.slots, *INDICES}
            variables = dict.fromkeys(
                replace(x, role="") for x in (*own, *(k for k in indices if k.name.head in letters))
            )
            if not {x.name for x in variables} <= self._reached(self._formulas.get(name, ())):
                functions[name] = tuple((x,) for x in variables)
        return functions

    def _reached(self, term: Term, depth: int = 0) -> set[Name]:
        own = {use.name for use in uses(term)}
        return own.union(*(self._reached(self._formulas.get(name, ()), depth + 1) for name in own if depth < 4))

    def claim(self, claim: Claim) -> str:
        own = {replace(use, role=""): f"\\mathrm{{arg{chr(97 + k)}}}" for k, use in enumerate(claim.parameters)}
        if claim.parameters and claim.relation != "=":
            own = {use: name.replace("arg", "any") for use, name in own.items()}
        is_timeless = [use.name for use in claim.parameters] == [TIME] and not self._is_defining(claim)
        own = {} if is_timeless else own
        left, right = (self.term(side, own) for side in (claim.left, claim.right))
        if self._is_defining(claim):
            return f"{left} := {right}"
        text = f"{left} {claim.relation} {right}"
        text = rf"{' and '.join(map(self.claim, claim.premises))} \implies {text}" if claim.premises else text
        return text + rf" \quad \forall {', '.join(own.values()) or 't'}" * bool(claim.parameters)

    def _is_defining(self, claim: Claim) -> bool:
        call = lone(claim.left)
        return bool(call and claim.parameters and claim.relation == "=" and call.name in self._formulas)

    def term(self, term: Term, own: Mapping[Use, str], depth: int = 0) -> str:
        return re.sub(r" (?=[_^}!']|\\%)|(?<=\{) ", "", " ".join(self._piece(each, own, depth) for each in term))

    def _piece(self, piece: Piece, own: Mapping[Use, str], depth: int) -> str:
        if isinstance(piece, Mark):
            return piece.text
        if isinstance(piece, Slope):
            if piece not in self._tied:
                return self._declare(piece.name, 0)
            by = {(replace(x, role=""),) for x in piece.variables}
            if len(by) == 1 and by == {*self._moving.get(piece.body.name, ())} and not piece.body.arguments:
                return self._piece(replace(piece.body, primes=len(piece.variables)), own, depth)
            mark, order = r"\partial " if piece.kind == "partial" else "d ", len(piece.variables)
            below = " ".join(mark + self._piece(each, own, depth) for each in piece.variables)
            return rf"\frac{{{mark}{f'^{order} ' * (order > 1)}{self._piece(piece.body, own, depth)}}}{{{below}}}"
        if own and piece.role in ("", "variable") and (plain_use := replace(piece, role="")) in own:
            return own[plain_use]
        if own and not piece.arguments and depth < _DEEPEST and self._depends(piece.name, own):
            return f"({self.term(self._formulas[piece.name], own, depth + 1)})"
        arguments = () if piece.name in self._demoted else piece.arguments
        is_free = piece.role in ("", "variable") and depth < 3
        arguments = arguments or (self._moving.get(piece.name, ()) if is_free else ())
        if piece.role == "index":
            return piece.name.head
        below = "".join(str(k + 1) for k in piece.partials)
        text = self._declare(piece.name, len(arguments)) + f"_{{{below}}}" * bool(below) + "'" * piece.primes
        inside = ", ".join(self.term(each, own, depth + (not piece.arguments)) for each in arguments)
        return text + f"({inside})" * bool(inside)

    def _depends(self, name: Name, own: Mapping[Use, str], depth: int = 0) -> bool:
        """Whether a symbol's formula has a function's argument in it, as p has in π(q) = p q under p = a − b q."""
        found = uses(self._formulas.get(name, ())) if depth < _DEEPEST and name not in self._called else []
        return any(use in own or use.name.is_opaque or self._depends(use.name, own, depth + 1) for use in found)

    def _declare(self, name: Name, arity: int) -> str:
        places, running = _places(name), self._running.get(_stem(name), ())
        running = running if all(_INDEX.fullmatch(places[k]) for k in running) else ()
        fixed = tuple("" if k in running else each for k, each in enumerate(places))
        is_shadow = not arity and name in self._called
        key = _stem(name), fixed, arity
        if key not in self._words:
            self._words[key] = self._word(name, fixed, may_stay=not (running or is_shadow or name.arity))
            indices = ",".join(places[k] if places[k] in INDICES else "ijkl"[n % 4] for n, k in enumerate(running))
            indices = indices if len({*indices.split(",")}) == len(running) else ",".join("ijklmn"[: len(running)])
            own = [f"\\mathrm{{arg{chr(97 + k)}}}" for k in range(arity)]
            self.declared[self._words[key] + f"_{{{indices}}}" * bool(running) + f"({', '.join(own)})" * bool(own)] = (
                name
            )
        for letters in (letters_in(places[k]) for k in running):
            origins = letters - self._summed if letters & self._summed else frozenset()
            self.origins |= {*map(Name, origins)}
            for letter in sorted(letters - INDICES | origins):
                self._declare(Name(letter), 0)
        return self._words[key] + f"_{{{','.join(places[k] for k in running)}}}" * bool(running)

    def _word(self, name: Name, fixed: Sequence[str], may_stay: bool) -> str:
        below, is_starred = ",".join(name.slots), name.labels == ("*",)
        is_safe = _SAFE.fullmatch(name.head) and name.head not in ("d", "e", r"\pi") and (is_starred or not name.labels)
        if may_stay and is_safe and (not below or (re.fullmatch("[A-Za-z0-9]+", below) and not self._is_indexed)):
            natural = name.head + f"_{{{below}}}" * bool(below) + "^{*}" * is_starred
            if natural not in self._words.values() and natural[8:-1] not in _TAKEN:
                return natural
        parts = re.findall(r"[A-Za-z]+|[-+*'0-9]", re.sub(r"\\(?:math[a-z]+|text)", "", " ".join([name.head, *fixed])))
        word = "".join(_SAID.get(part, part[0].upper() + part[1:] if k else part) for k, part in enumerate(parts))[:40]
        while len(word) < 3 or word in _TAKEN or any(f"{{{word}}}" in each for each in self._words.values()):
            word += "X"
        return rf"\mathrm{{{word}}}"

    def restored(self, text: str) -> str:
        """The checker's plain words with the author's names in them."""
        back = {word[8:-1]: key for key, word in self._words.items() if re.fullmatch(r"\\mathrm\{\w+\}", word)}
        names = {re.sub(r"^\\mathrm\{(\w+)\}.*", r"\1", own): (own, name) for own, name in self.declared.items()}

        def original(found: re.Match[str]) -> str:
            own, name = names[found[0]]
            return plain(name.head if "}_{" in own else str(name))

        text = re.sub(r"\barg[a-z]\b", "·", re.sub(r"\\mathrm\{(\w+)\}", r"\1", text))
        return re.sub(rf"(?<![A-Za-z])(?:{'|'.join(back) or '(?!)'})(?![a-zA-Z])", original, text)


def _running(whole: Iterable[Piece]) -> dict[tuple[str, int, int, int], tuple[int, ...]]:
    """For each family, the places of its indices. What shares an index with a family is one too."""
    found = [*pieces(tuple(whole))]
    all_names = {piece.name for piece in found if isinstance(piece, Use)}
    indices = {piece.name.head for piece in found if isinstance(piece, Use) and piece.role == "index"}
    marks = [piece for piece in found if isinstance(piece, Mark)]
    if any(each.text == r"\dots" for each in marks) or (not indices and any(each.role == "sum" for each in marks)):
        indices |= {x for name in all_names for slot in name.slots[-1:] for x in letters_in(slot)}
    if any(each.role == "limit" for each in marks):
        indices |= {piece.name.head for piece in found if isinstance(piece, Use) and piece.role == "bound"} & INDICES
    running: dict[tuple[str, int, int, int], set[int]] = {}
    for _ in range(4 if indices else 0):
        for name in all_names:
            for k, own in enumerate(map(letters_in, _places(name))):
                if own & indices or k in running.get(_stem(name), ()):
                    running.setdefault(_stem(name), set()).add(k)
                    indices |= own & INDICES
    return {stem: tuple(sorted(places)) for stem, places in running.items()}
