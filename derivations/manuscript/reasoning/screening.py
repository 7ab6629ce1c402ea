"""Floating-point cases that meet a question's assumptions. They spare the prover a search, and are never a verdict."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import count, product

import numpy as np
import sympy

from derivations.engine.discrete import Binder
from derivations.engine.logic import Compare, Statement, comparisons, conjuncts
from derivations.engine.symbolic.general import Declared, General
from derivations.engine.symbolic.integrated import Area
from derivations.engine.symbolic.quantified import Every, as_every, changed, found_in, sides, wholes_of
from derivations.manuscript.reasoning import floats
from derivations.manuscript.reasoning.floats import FAULTS, POSITIVE, Beyond, Case, compiled, gap, holds

_STARTS, _DRAWS, _STEPS = 3, 16, 16
_FOR_AN_IDENTITY, _FOR_ONE_WITH_CASES, _FOR_AN_INEQUALITY = 2, 6, 12
"""How many cases make a claim likely."""
_KINKS = (sympy.Abs, sympy.Max, sympy.Min, sympy.Piecewise)
_ALL = (-math.inf, math.inf)


@dataclass(frozen=True)
class _Instance:
    fact: Statement
    indices: Mapping[str, float] = field(default_factory=dict)

    def gap(self, case: Case) -> float:
        assert isinstance(self.fact, Compare)
        if not self.indices:
            return gap(self.fact, case)
        with case.at(self.indices):
            return gap(self.fact, case)

    def holds(self, case: Case) -> bool:
        if not self.indices:
            return holds(self.fact, case)
        with case.at(self.indices):
            return holds(self.fact, case)

    def define(self, case: Case, wholes: Mapping[str, float]) -> None:
        """Gives a symbol or a member on its left the value of its right."""
        assert isinstance(self.fact, Compare)
        if self.fact.left.is_Symbol or isinstance(self.fact.left, Declared):
            compiled(self.fact.left)(probe := Case({**wholes, **self.indices}, lambda _: 1.0, case.flat))
            if len(names := probe.keys() - wholes.keys() - self.indices.keys()) == 1:
                with case.at(self.indices):
                    value = compiled(self.fact.right)(case)
                case[names.pop()] = value


class Screen:
    """The cases of one claim. Each is sought once, and only when it is needed."""

    def __init__(self, given: Sequence[Statement], claim: Statement) -> None:
        """Raises Beyond if a case could not be trusted to meet the assumptions."""
        self._claim, self._claims = claim, [*comparisons(claim)]
        self._wholes = sorted(x.name for x in wholes_of(given))
        self._facts: list[Statement] = []
        for fact in (each for each in given if not wholes_of([each])):
            stated = as_every(fact)
            if not stated or stated.wholes == {*stated.variables}:
                self._facts.append(fact)
            elif any(each.op == "=" for each in comparisons(stated.body)) or any(
                each.op not in ("=", "!=") for each in self._claims
            ):
                if found_in(Area, claim, *given):
                    raise Beyond
                self._facts += _at_the_claim(stated, claim)
        calls = [_calls(each) for each in (claim, *self._facts)]
        stems = Counter(map(floats.stem_of, set().union(*(own or () for own in calls))))
        self._flat = {stem for stem, times in stems.items() if times == 1 and None not in calls}
        self._ranges = _ranges(self._facts)
        self._found: list[tuple[Case, bool | None]] = []
        self._search = self._cases(self._enough(), self._facts)

    def _enough(self) -> int:
        if getattr(self._claim, "op", "") != "=":
            return _FOR_AN_INEQUALITY
        has_cases = self._wholes or any(side.has(*_KINKS) for side in sides(self._claim))
        return _FOR_ONE_WITH_CASES if has_cases else _FOR_AN_IDENTITY

    def _trials(self) -> Iterator[tuple[Case, bool | None]]:
        for k in count():
            if k == len(self._found):
                if (case := next(self._search, None)) is None:
                    return
                self._found.append((case, floats.truth(self._claim, case)))
            yield self._found[k]

    def counterexamples(self) -> Iterator[Case]:
        return (case for case, truth in self._trials() if truth is False)

    def outlook(self) -> str:
        """One of "likely", "unlikely", "open", and "cramped" if no case meets the assumptions."""
        if isinstance(claim := self._claim, Compare) and claim.op == "!=":
            if next(self._cases(1, [*self._facts, replace(claim, op="=")]), None) is not None:
                return "unlikely"
            return "likely" if next(self._trials(), None) else "cramped"
        if next(self.counterexamples(), None) is not None:
            return "unlikely"
        is_likely = isinstance(claim, Compare) and any(truth for _, truth in self._found)
        return "likely" if is_likely else "open" if self._found else "cramped"

    def _cases(self, most: int, facts: Sequence[Statement]) -> Iterator[Case]:
        chance, found = random.Random(0), 0
        for tried in range(_STARTS + 2 * most):
            if found == most or (tried > _STARTS and not found):
                return
            with suppress(*FAULTS, np.linalg.LinAlgError):
                case, wholes, equations, others = self._start(chance, facts, (0, 1, 0.5)[tried % 3])
                if self._solve(case, wholes, equations) and all(each.holds(case) for each in others):
                    found += 1
                    yield case

    def _draw(self, chance: random.Random, negatives: float, name: str) -> float:
        """Most often a share, as so many parameters are. `negatives` is the chance of that sign, where it is open."""
        low, high = (0, math.inf) if name.startswith(POSITIVE) else self._ranges.get(name, _ALL)
        share = chance.uniform(0.15, 0.9)
        if high - low < math.inf:
            return low + share * (high - low)
        size = share if chance.random() < 0.65 else chance.uniform(1.1, 3)
        if low > -math.inf or high <= 0:
            return low + size if low > -math.inf else high - size
        return -size if chance.random() < negatives else size if size < high else share * high

    def _start(
        self, chance: random.Random, facts: Sequence[Statement], negatives: float
    ) -> tuple[Case, dict[str, float], list[_Instance], list[_Instance]]:
        """A case that meets the definitions and the inequalities, if one is quickly drawn."""
        has_families = any(map(as_every, facts))
        for drawn in range(_DRAWS):
            sizes = {name: (1, 2) if name in "ijkl" else (2,) if has_families else (2, 3, 4) for name in self._wholes}
            wholes = {name: float(chance.choice(own)) for name, own in sizes.items()}
            share = negatives if not drawn else 0.3 * (drawn % 3 == 2)
            case = Case(wholes, partial(self._draw, chance, share), self._flat)
            instances = [each for fact in facts for each in _instances(fact, case)]
            equations = [each for each in instances if getattr(each.fact, "op", "") == "="]
            others = [each for each in instances if getattr(each.fact, "op", "") != "="]
            with suppress(*FAULTS):
                for each in (*equations, *equations):
                    each.define(case, wholes)
                if all(each.holds(case) for each in others):
                    for own in (*equations, *map(_Instance, self._claims)):
                        own.gap(case)
                    if floats.has_value(self._claim, case):
                        break
        return case, wholes, equations, others

    def _is_positive(self, name: str) -> bool:
        return self._ranges.get(name, _ALL)[0] == 0 or name.startswith(POSITIVE)

    def _move(self, case: Case, name: str, step: float) -> float:
        is_scaled = self._is_positive(name) and case[name] > 0
        return case[name] * math.exp(step) if is_scaled else case[name] + step * (1 + abs(case[name]))

    def _solve(self, case: Case, wholes: Mapping[str, float], equations: Sequence[_Instance]) -> bool:
        """By Newton's method, with the shortest step that solves the linear problem."""
        needs: list[set[str]] = []
        history: list[float] = []
        for _ in range(_STEPS):
            here = [each.gap(case) for each in equations]
            if (worst := max(map(abs, here), default=0)) < 1e-12:
                return all(1e-7 < abs(value) < 1e7 for name, value in case.items() if self._is_positive(name) and value)
            if len(history := [*history, worst]) > 4 and worst > 0.6 * history[-4]:
                return False
            needs = needs or [_needs(each, case) - wholes.keys() for each in equations]
            free, slopes = sorted(set[str]().union(*needs)), []
            for name in free:
                old, case[name] = case[name], self._move(case, name, 1e-7)
                slopes.append(
                    [
                        (each.gap(case) - y) / 1e-7 if name in own else 0
                        for each, own, y in zip(equations, needs, here, strict=True)
                    ]
                )
                case[name] = old
            step = np.linalg.lstsq(np.array(slopes).T, -np.array(here), rcond=1e-6)[0]
            step /= max(1, np.abs(step).max())
            for share in (1, 0.5, 0.1):
                moved = {
                    name: self._move(case, name, share * each) for name, each in zip(free, step.tolist(), strict=True)
                }
                with suppress(*FAULTS), case.at(moved):
                    if max(abs(each.gap(case)) for each in equations) < worst:
                        break
            else:
                return False
            case.update(moved)
        return False


def _needs(equation: _Instance, case: Case) -> set[str]:
    equation.gap(probe := Case({}, case.__getitem__, case.flat))
    return set(probe)


@lru_cache(maxsize=4096)
def _calls(fact: Statement) -> frozenset[Declared] | None:
    """The values of general functions in it, or None if it binds a variable. Raises Beyond if floats cannot follow."""
    stated = as_every(fact)
    own = [side for each in comparisons(stated.body if stated else fact) for side in (each.left, each.right)]
    for side in own:
        compiled(side)
    if stated or any(side.has(Binder) for side in own):
        return None
    return frozenset(call for side in own for call in side.atoms(Declared) if not call.indices)


def _ranges(facts: Sequence[Statement]) -> dict[str, tuple[float, float]]:
    """Between which numbers the facts put each symbol, and each function that is flat."""
    found: dict[str, tuple[float, float]] = {}
    for fact in (each for each in facts if isinstance(each, Compare) and each.op[0] in "<>"):
        for one, other, above in ((fact.left, fact.right, ">"), (fact.right, fact.left, "<")):
            if other.is_Rational and (isinstance(one, Declared) or (one.is_Symbol and not one.args)):
                name = floats.stem_of(one) if one.args else one.name
                low, high = found.get(name, _ALL)
                found[name] = (max(low, float(other)), high) if fact.op[0] == above else (low, min(high, float(other)))
    return found


@lru_cache(maxsize=256)
def _at_the_claim(stated: Every, claim: Statement) -> list[Statement]:
    """What holds for all arguments, and its derivative, at the one argument that the claim has."""
    places = {value.args[-1] for value in found_in(General, claim)}
    if len(places) != 1 or len(stated.variables) != 1 or not isinstance(body := stated.body, Compare):
        raise Beyond
    (x,), slopes = stated.variables, []
    if body.op == "=" and body.left.has(General) and not found_in(Binder, body):
        slopes.append(Compare(body.left.diff(x), "=", body.right.diff(x)))
    return [changed(each, {x: min(places)}) for each in (body, *slopes)]


def _instances(fact: Statement, case: Case) -> Iterator[_Instance]:
    """What is said of all members, at the first few."""
    if not (stated := as_every(fact)):
        yield _Instance(fact)
        return
    for values in product(range(5) if len(stated.variables) == 1 else (1, 2), repeat=len(stated.variables)):
        indices = {x.name: float(k) for x, k in zip(stated.variables, values, strict=True)}
        if all(_Instance(each, indices).holds(case) for each in stated.guard if not wholes_of([each])):
            yield from (_Instance(each, indices) for each in conjuncts(stated.body))
