"""The page's verdicts: one beside each formula, and their summary at the top."""

from collections import Counter
from pathlib import Path

from derivations.engine.text import rendered
from derivations.manuscript import summary
from derivations.manuscript.findings import Finding, Report, Source, Step
from derivations.manuscript.items import Formula, Place
from peakhour.manuscript.typeset import Typesetter, words

STATUSES = {
    "queried": ("✗", "queried", "It has the form of a calculation, and does not hold."),
    "carried": ("↳", "carried", "It follows only from a step that was queried."),
    "undecided": ("?", "undecided", "It has the form of a calculation, but was neither proved nor queried."),
    "unread": ("–", "not read", "It could not be read, and so was not checked."),
    "proved": ("✓", "proved", "It follows from what stands before it."),
    "assumed": ("○", "assumed", "It is new information, and is used from here on."),
    "definition": ("≔", "definition", "It gives a name its meaning."),
    "expression": ("·", "expression", "It claims nothing."),
}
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


def _badge(status: str) -> str:
    sign, name, _ = STATUSES[status]
    return f'<span class="status {status}"><span aria-hidden="true">{sign}</span> {name}</span>'


class Verdicts:
    def __init__(self, report: Report, setter: Typesetter, formulas: list[Formula]) -> None:
        self.report, self.setter = report, setter
        self._anchors: dict[object, str] = {}
        for at, formula in enumerate(formulas):
            for key in ((formula.place, formula.tex), formula.place):
                self._anchors.setdefault(key, f"f{at}")
        for at, formula in enumerate(formulas):
            place = formula.place
            for below in range(1, formula.tex.count("\n") + 1):
                self._anchors.setdefault(Place(place.file, place.line + below, place.cell, place.paragraph), f"f{at}")

    def _where(self, place: Place) -> str:
        name = "" if place.file == str(self.report.manuscript.path) else f"{Path(place.file).name}, "
        cell = f"cell {place.cell}, " if place.cell else ""
        return words(f"{name}{cell}{'paragraph' if place.paragraph else 'line'} {place.line}")

    def _link(self, text: str, place: Place, tex: str = "") -> str:
        anchor = self._anchors.get((place, tex)) or self._anchors.get(place)
        return f'<a href="#{anchor}">{text}</a>' if anchor else text

    def _sentence(self, text: str) -> str:
        return rendered(text, words, self.setter.inline)

    def _source(self, source: Source) -> str:
        name = f"({words(source.number)})" if source.number else self._where(source.place)
        return f"<li>{self._link(name, source.place, source.tex)}: {self.setter.inline(source.tex)}</li>"

    def _step(self, step: Step, is_alone: bool) -> str:
        inline = self.setter.inline
        witness = ", ".join(f"{inline(name)} = {words(value)}" for name, value in step.witness)
        facts = {
            "Witness": witness,
            "Repair": step.repair and f'<div class="maths">{"".join(self.setter.row(step.repair))}</div>',
            "Guessed signs": ", ".join(map(inline, step.guessed)),
            "Uses": f"<ul>{''.join(map(self._source, step.used))}</ul>" if step.used else "",
        }
        head = "" if is_alone else f"<p>{_badge(step.status)} {inline(step.tex)}</p>"
        listed = "".join(f"<dt>{name}</dt><dd>{fact}</dd>" for name, fact in facts.items() if fact)
        told = self._sentence(step.detail or STATUSES[step.status][2])
        return f'<div class="step">{head}<p>{told}</p>{listed and f"<dl>{listed}</dl>"}</div>'

    def beside(self, finding: Finding) -> str:
        steps = "".join(self._step(step, len(finding.steps) == 1) for step in finding.steps)
        return (
            f'<details class="verdict {finding.status}"{" open" * (finding.status == "queried")}>'
            f"<summary>{_badge(finding.status)}</summary>"
            f'<div class="told">{steps}<p class="where">{self._where(finding.place)}</p></div></details>'
        )

    def _tally(self) -> str:
        rows = [finding for finding in self.report.findings if not finding.is_inline]
        counts: Counter[str] = Counter(finding.status for finding in rows)
        shown = [name for name in STATUSES if name in counts or name in ("queried", "proved", "assumed", "unread")]
        marks = {name: "" if counts[name] else ' class="none"' for name in shown}
        tally = "".join(f"<li{mark}>{_badge(name)} <b>{counts[name]}</b></li>" for name, mark in marks.items())
        read = sum(finding.readable for finding in rows)
        inline = "".join(f"<p>{words(sentence)}</p>" for sentence in summary.tally(self.report)[1:])
        meanings = "".join(f"<dt>{_badge(name)}</dt><dd>{meaning}</dd>" for name, (_, _, meaning) in STATUSES.items())
        return (
            f"<p>Displayed formulas read: <b>{read} of {len(rows)}</b>.</p>"
            f'<ul class="tally">{tally}</ul>{inline}'
            f"<details><summary>What the verdicts mean</summary><dl>{meanings}</dl></details>"
        )

    def _query(self, finding: Finding) -> str:
        formula, step = finding.formula, next(each for each in finding.steps if each.status == "queried")
        name = f"({words(formula.number)}), " * bool(formula.number) + self._where(finding.place)
        return f"<li>{self._link(name, formula.place, formula.tex)}: {self.setter.inline(step.tex)}</li>"

    def _unchecked(self) -> str:
        entries = [
            f"<li>{self._link(self._where(step.place), finding.formula.place, finding.formula.tex)}: "
            f"{_badge(step.status)} {self._sentence(step.detail)}</li>"
            for finding, step in summary.steps(self.report)
            if step.status in ("unread", "undecided") and summary.is_counted(finding)
        ]
        title = f"<summary>What could not be checked ({len(entries)})</summary>"
        return f'<details id="unchecked">{title}<ul>{"".join(entries)}</ul></details>' * bool(entries)

    def _inferred(self) -> str:
        groups = []
        for kind, name in _KINDS.items():
            entries = [
                f"<li>{self.setter.inline(each.tex)} <small>{self._link(self._where(each.place), each.place)}"
                f"{f': {self._sentence(each.why)}' * bool(each.why and kind not in ('sign', 'stated'))}</small></li>"
                for each in self.report.inferred
                if each.kind == kind
            ]
            groups += [f'<h3>{name}</h3><ul class="inferred">{"".join(entries)}</ul>'] * bool(entries)
        told = "".join(groups) or "<p>Nothing.</p>"
        return (
            f'<details id="inferred"><summary>What was inferred ({len(self.report.inferred)})</summary>{told}</details>'
        )

    def summary(self) -> str:
        queries = "".join(self._query(each) for each in self.report.findings if each.status == "queried")
        warnings = "".join(f"<li>{self._where(place)}: {words(text)}</li>" for place, text in self.report.warnings)
        return "".join(
            [
                self._tally(),
                self._unchecked(),
                self._inferred(),
                warnings
                and f'<details id="warnings" open><summary>Warnings ({len(self.report.warnings)})</summary>'
                f"<ul>{warnings}</ul></details>",
                f'<h2>Queries</h2><ol id="queries">{queries}</ol>' if queries else "<p>No step is queried.</p>",
            ]
        )
