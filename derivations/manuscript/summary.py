"""A report in short, for a terminal or a notebook: its steps, what was inferred, and the tally."""

from collections import Counter
from collections.abc import Iterator, Sequence

from derivations.engine.text import one_line, plain_formula
from derivations.manuscript.findings import Finding, Inference, Report, Status, Step

NEEDS_A_LOOK: tuple[Status, ...] = ("queried", "carried", "undecided", "unread")
_ALWAYS_COUNTED: tuple[Status, ...] = ("proved", "queried", "assumed", "definition", "unread")
_COUNTED: tuple[Status, ...] = (*_ALWAYS_COUNTED, "undecided", "carried", "expression")
_KINDS = {
    "symbol": "Symbols",
    "function": "Functions",
    "quantity": "Taken as a whole, and not looked into",
    "integer": "Integers",
    "constant": "Constants",
    "sign": "Signs from the text",
    "stated": "Statements from the text",
    "afresh": "Given a new meaning",
    "overruled": "Overruled",
}


def said(status: Status) -> str:
    return "not read" if status == "unread" else status


def is_counted(finding: Finding) -> bool:
    """Any other inline formula only sets the scene."""
    return not finding.is_inline or finding.calculates


def steps(report: Report) -> Iterator[tuple[Finding, Step]]:
    """In reading order. One that spreads over several rows stands once, with its first row or that of its slip."""
    pairs = [(finding, step) for finding in report.findings for step in finding.steps]
    slips = {(step.place, step.tex) for _, step in pairs if step.status == "queried"}
    seen: set[Step] = set()
    for finding, step in pairs:
        if step not in seen and not (step.status == "carried" and (step.place, step.tex) in slips):
            seen.add(step)
            yield finding, step


def _entry(inference: Inference) -> str:
    place, name = inference.place, plain_formula(inference.tex)
    if inference.kind == "overruled":
        return f"{inference.why} {name}".strip() + f" ({place})"
    if inference.kind == "afresh":
        return f"{name} ({place})"
    return f"{name} ({inference.why})" if inference.kind == "constant" else name


def inferred(report: Report) -> dict[str, list[str]]:
    """By kind, in plain text, and without repeats."""
    found = {title: [_entry(each) for each in report.inferred if each.kind == kind] for kind, title in _KINDS.items()}
    found["Signs that proofs guessed"] = [plain_formula(sign) for _, step in steps(report) for sign in step.guessed]
    return {title: [*dict.fromkeys(map(one_line, own))] for title, own in found.items() if own}


def _counts(findings: Sequence[Finding], always: Sequence[Status]) -> str:
    counts = Counter(finding.status for finding in findings)
    return ", ".join(
        f"{counts[status]} {said(status)}{'s' * (status in ('definition', 'expression') and counts[status] != 1)}"
        for status in _COUNTED
        if counts[status] or status in always
    )


def tally(report: Report) -> list[str]:
    """Each row has one status. It counts as read only if all of it was."""
    rows = [finding for finding in report.findings if not finding.is_inline]
    inline = [finding for finding in report.findings if finding.is_inline]
    read, in_part = sum(row.readable for row in rows), sum(row.calculates and not row.readable for row in rows)
    sentences = [
        f"{len(rows)} displayed formula{'s' * (len(rows) != 1)}, {read} read"
        + f" and {in_part} more in part" * bool(in_part)
        + f": {_counts(rows, _ALWAYS_COUNTED)}."
    ]
    if calculations := [finding for finding in inline if finding.calculates]:
        sentences.append(f"Calculations within the text: {_counts(calculations, ())}.")
    if unread := sum(finding.status == "unread" for finding in inline):
        sentences.append(f"Other statements within the text: {unread} not read.")
    return sentences
