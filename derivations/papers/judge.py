"""Judges one claim: as printed first, and then, if that fails, as amended."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sympy import Lambda

from derivations.engine.document import Document, line
from derivations.engine.evaluation import Point, truth, value_at
from derivations.engine.lexer import FormulaError
from derivations.engine.logic import Statement, conjuncts, equal, is_sign, symbols_of
from derivations.engine.plaintext import plain
from derivations.engine.printing import latex, number
from derivations.engine.prover import decide
from derivations.engine.theorem import Theorem
from derivations.engine.verdict import Status, assumption_parts
from derivations.engine.witness import failure, point_parts
from derivations.papers import numerals
from derivations.papers.claims import AMENDMENTS, Check, Claim
from derivations.papers.context import Context, context
from derivations.papers.findings import SECONDS, Finding


@dataclass(frozen=True)
class _Outcome:
    status: Status
    detail: str
    witness: Point | None = None
    value: str = ""


def judge(key: str, claim: Claim, seconds: float = SECONDS) -> Finding:
    finding = Finding(key, claim.locator, "undecided", "", claim.says, _written(claim.check), note=claim.note)
    if claim.unchecked:
        return replace(finding, status=claim.unchecked[0], detail=claim.unchecked[1])  # type: ignore[arg-type]
    try:
        return _judged(finding, claim, seconds)
    except ValueError as error:
        return replace(finding, detail=str(error), readable=False)


def _judged(finding: Finding, claim: Claim, seconds: float) -> Finding:
    kind, amended = claim.amendment or ("", None)
    try:
        outcome = _outcome(claim.check, seconds)
    except FormulaError:
        if kind != "restored":
            raise
        outcome = _Outcome("refuted", "In our copy this is not a complete formula.")
    spellings = context(claim.check.setting).notation.spellings
    witness = outcome.witness and {spellings[free]: _exactly(value) for free, value in outcome.witness.items()}
    finding = replace(finding, status=outcome.status, detail=outcome.detail, witness=witness, value=outcome.value)  # type: ignore[arg-type]
    if amended is None or outcome.status not in ("refuted", "conditional"):
        return finding
    second = _outcome(amended, seconds)
    label = "restored form" if kind == "restored" else kind
    if second.status not in ("proved", "agrees"):
        return replace(finding, detail=f"{outcome.detail}\nThe {label} offered is {second.status}. {second.detail}")
    written, verb = _written(amended, unlike=claim.check), "is proved" if second.status == "proved" else "agrees"
    return replace(
        finding,
        status=AMENDMENTS[kind],  # type: ignore[arg-type]
        detail=f"{outcome.detail}\nThe {label} {verb}: {plain(written)}" + f"\n{second.detail}" * bool(amended.proof),
        amended=written,
        note=f"{claim.note} {claim.amendment_note}".strip(),
    )


def _exactly(value: Any) -> str:
    return number(value) if isinstance(value, Lambda) else str(value)


def _written(check: Check, unlike: Check | None = None) -> str:
    """The check in LaTeX, with its further assumptions and its rows."""
    if check.theorem:
        return ""
    text = f"{check.formula} = {check.number}" if check.number else check.formula
    if check.tolerance:
        text += rf"\ \text{{ to within one part in {float(1 / check.tolerance):g}}}"
    if check.given:
        text += r",\ \text{given }\ " + r"\ \text{ and }\ ".join(check.given)
    if labels := [label.split()[1] for label, _ in check.cases if label]:
        text += rf"\ \text{{ in row{'s' * (len(labels) > 1)} {', '.join(labels)}}}"
    return text + r"\ \text{ (read as the note says)}" * bool(unlike and check.setting != unlike.setting)


def _outcome(check: Check, seconds: float) -> _Outcome:
    scope = context(check.setting)
    if check.proof:
        instance = _outcome(replace(check, proof=""), seconds)
        if instance.status not in ("proved", "agrees"):
            return instance
        general = _outcome(Check(check.setting, theorem=check.proof), seconds)
        return replace(general, detail=f"{general.detail}\nThe formula is {instance.status} too. {instance.detail}")
    if check.theorem:
        if check.theorem not in scope.model.THEOREMS:
            raise ValueError(f"The model has no theorem {check.theorem!r}. It has: {', '.join(scope.model.THEOREMS)}.")
        return _theorem(scope.model.THEOREMS[check.theorem], seconds)
    sources = scope.notation.read(check.formula).sources
    given = conjuncts(*scope.given, *map(scope.notation.statement, check.given))
    sources = sources.union(*(scope.notation.read(text).sources for text in check.given))
    needed = scope.needed_by(sources)
    outcome = (
        _at_cases(check, scope, given, needed) if check.cases else _in_general(check, scope, given, needed, seconds)
    )
    return _with_referee(outcome, scope, sources) if outcome.status == "refuted" and outcome.witness else outcome


@lru_cache(maxsize=64)
def _theorem(build: Callable[[], Theorem], seconds: float) -> _Outcome:
    proof = build().prove(seconds)
    return _Outcome(proof.status, str(proof))


@lru_cache(maxsize=256)
def _unmet(needed: tuple[Statement, ...], given: tuple[Statement, ...]) -> Statement | None:
    unproved = (
        fact for fact in needed if fact not in given and decide(fact, given).status not in ("proved", "vacuous")
    )
    return next(unproved, None)


def _out_of_range(fact: Statement) -> _Outcome:
    return _Outcome("undecided", f"This needs {plain(latex(fact))}, which does not follow from what the claim assumes.")


def _in_general(
    check: Check, scope: Context, given: tuple[Statement, ...], needed: tuple[Statement, ...], seconds: float
) -> _Outcome:
    if unmet := _unmet(needed, given):
        return _out_of_range(unmet)
    claim = scope.notation.statement(check.formula)
    used = symbols_of(claim, *needed, *(fact for fact in given if not is_sign(fact)))
    relevant = [fact for fact in given if not is_sign(fact) or symbols_of(fact)[0] in used]
    verdict = decide(claim, relevant, seconds=seconds / 2, example=scope.example)
    if verdict.status == "proved":
        assumed = Document((line("Assuming ", *assumption_parts(verdict.assumptions), ":"),)).text()
        return _Outcome("proved", f"{assumed}\n{verdict.detail}")
    return _Outcome(verdict.status, verdict.detail, verdict.point)


def _at_cases(check: Check, scope: Context, given: tuple[Statement, ...], needed: tuple[Statement, ...]) -> _Outcome:
    quantity = scope.notation.term(check.formula) if check.number else None
    claim = equal(quantity.value, 0) if quantity else scope.notation.statement(check.formula)
    used, details = symbols_of(claim, *needed), []
    for label, values in check.cases:
        point = scope.point(values, scope.example)
        if missing := [scope.notation.spellings.get(free, free.name) for free in used if free not in point]:
            raise ValueError(f"No value is given for {', '.join(missing)}.")
        facts = [
            fact
            for fact in (*given, *needed, *(quantity.needs if quantity else ()))
            if point.keys() >= {*symbols_of(fact)}
        ]
        if unmet := next((fact for fact in facts if not truth(fact, point)), None):
            return _out_of_range(unmet)
        point = {free: point[free] for free in used}
        where = f"In {label}: " * bool(label)
        if truth(claim, point) is None:
            return _Outcome("undecided", f"{where}The formula is undefined at these values.")
        if quantity:
            value = value_at(quantity.value, point)
            if not (how := _agreement(check, value)):
                slip = line(where, "At ", *point_parts(point), f", the value is {number(value)}, not {check.number}.")
                return _Outcome("refuted", Document((slip,)).text(), point, str(value))
            details.append(f"The value is {number(value)}{how}")
        elif truth(claim, point):
            details.append("It holds at the stated values.")
        else:
            return _Outcome("refuted", where + Document((failure(claim, point),)).text(), point)
    return _Outcome("agrees", " ".join(dict.fromkeys(details)), value=str(value) if quantity else "")


def _agreement(check: Check, value: Fraction) -> str | None:
    """The end of a sentence that says how the printed number matches, if it does."""
    if check.tolerance:
        return "." if abs(numerals.exact(check.number) - value) <= check.tolerance * abs(value) else None
    how = numerals.match(check.number, value)
    return how and ("." if how == "exact" else f", which is printed {how}.")


def _with_referee(outcome: _Outcome, scope: Context, sources: Iterable[str]) -> _Outcome:
    """A refutation stands only if the referee finds, at the witness, the results that it rests on."""
    assert outcome.witness
    point = scope.example | dict(outcome.witness)
    parameters = {
        ours: value_at(theirs, point)
        for ours, theirs in scope.parameters.items()
        if theirs.free_symbols <= point.keys()
    }
    heard = False
    for source in sorted(sources):
        result = scope.results[source]
        for arguments, theirs, error in scope.model.observe(source, parameters):
            ours = value_at(result.value, point | dict(zip(result.parameters, map(Fraction, arguments), strict=False)))
            if abs(float(ours) - theirs) > error:
                return _Outcome(
                    "undecided", f"For {source} we derive {number(ours)}, but the referee finds {theirs:.6g}."
                )
            heard = True
    return replace(outcome, detail=outcome.detail + " The referee confirms our values there." * heard)
