"""Decides which cells of a lesson come to life: those whose rehearsal gives what the lesson's kernel gave."""

import ast
import contextlib
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from derivations.engine.text import one_line
from peakhour.notes import listings
from peakhour.notes.errors import Place, Warn
from peakhour.notes.lessons import Lesson
from peakhour.notes.live import downloads, rehearsal
from widgets.web import slicing

Json = dict[str, Any]
_SECONDS = 600
_BLANK_CELL = 1_000_000
"""The number of the empty cell that ends a lesson."""
_WIDGETS = ("explorer", "animation", "exercise")
_ANSWER = re.compile(r"\.check\(\s*answer\s*\)")
_BLANK = re.compile(r"^answer\s*=\s*\.\.\.", re.MULTILINE)
_SYMBOLIC = re.compile(r"^\s*(?:import (?:[\w. ]+, *)*|from )(?:sympy|widgets|derivations)\b", re.MULTILINE)


def _tags(cell: Any) -> set[str]:
    return {*(cell.metadata.get("tags") or ())}


@dataclass(frozen=True)
class Plan:
    code: Mapping[int, Any]
    """The lesson's code cells, by their number among all cells."""
    live: Mapping[int, Json]
    """The rehearsal of each cell that comes to life."""
    editable: Mapping[int, str]
    """The label of each one's box."""
    still: Mapping[int, str]
    """For a cell that should have come to life, the line that says why it does not."""

    def cells(self, solutions: bool) -> list[int]:
        """Those that have a place in this edition's page."""
        return [k for k in (*self.live, *self.still) if solutions or "solution" not in _tags(self.code[k])]

    def hidden(self, solutions: bool) -> dict[int, set[int]]:
        """The cells whose code the book hides, each with the first lines of the statements that a live cell needs."""
        live = [k for k in self.cells(solutions) if k in self.live]
        tags = {"remove-cell", "remove-input", *(() if solutions else ["solution"])}
        lines = [pair for k in live for pair in self.live[k]["lines"]]
        hidden = (k for k, cell in self.code.items() if k not in live and _tags(cell) & tags)
        return {k: {line for cell, line in lines if cell == k} for k in hidden}

    def page(self, solutions: bool) -> Json:
        live, hidden = {k: self.live[k] for k in self.cells(solutions) if k in self.live}, self.hidden(solutions)
        shipped = {k: cell.source for k, cell in self.code.items() if k not in hidden}
        shipped |= {k: _only(self.code[k].source, lines) for k, lines in hidden.items() if lines}
        modules = {name: source for each in live.values() for name, source in each["modules"].items()}
        labels = {k: label for k, label in self.editable.items() if k in live}
        if blank := _BLANK_CELL if labels else None:
            shipped[blank], labels[blank], live[blank] = "", "A cell of your own", {"outputs": [], "lines": []}
        return {
            "format": 1,
            "lesson": {"cells": shipped, "editable": [*labels], "modules": modules},
            "live": {
                k: {
                    "label": labels.get(k),
                    "needs": sorted({own for own, _ in each["lines"]}),
                    "widgets": _widgets(each),
                }
                for k, each in live.items()
            },
            "still": {k: self.still[k] for k in self.cells(solutions) if k in self.still},
            "blank": blank,
        }


def _only(source: str, lines: set[int]) -> str:
    """The statements that start on these lines, without comments."""
    return "\n".join(ast.unparse(each.node) for each in slicing.statements(0, source) if each.node.lineno in lines)


def _widgets(rehearsed: Json) -> list[Json]:
    return [each | {"index": k} for k, each in enumerate(rehearsed["outputs"]) if each["kind"] in _WIDGETS]


def _likenesses(cell: Any) -> list[str]:
    return [own for each in cell.outputs if (own := each.get("metadata", {}).get("peakhour", {}).get("live"))]


def _is_answer_box(cell: Any) -> bool:
    """A hidden cell that marks an answer which is filled in is the lecturer's own test."""
    is_hidden = _tags(cell) & {"remove-cell", "remove-input"}
    return bool(_ANSWER.search(cell.source) and (not is_hidden or _BLANK.search(cell.source)))


def _label(cell: Any, course: dict[str, str]) -> str:
    """Empty unless she may edit the cell: SymPy, her answer to a code exercise, and code that the book shows."""
    tags = _tags(cell)
    if _is_answer_box(cell):
        return "Your answer"
    if "remove-cell" in tags:
        return ""
    is_shown = "keep-input" in tags or listings.in_print(cell.source, course, False).strip()
    return "Code" if "sympy" in tags or (is_shown and "remove-input" not in tags) else ""


def _rehearse(folder: Path, lesson: Json, wanted: list[int]) -> dict[int, Json]:
    """In an empty folder, since the page has none of the lesson's files."""
    start = f"import sys; sys.path[:] = sys.argv[2:]; import {rehearsal.__name__} as own; own.main(sys.argv[1])"
    request = {"folder": str(folder.absolute()), "modules": downloads.MODULES, "lesson": lesson, "wanted": wanted}
    with tempfile.TemporaryDirectory(prefix="peakhour-") as scratch:
        (out := Path(scratch, ".rehearsal")).touch()
        command = [sys.executable, "-c", start, str(out), *(str(Path(each).absolute()) for each in sys.path)]
        with contextlib.suppress(subprocess.TimeoutExpired):
            subprocess.run(
                command, input=json.dumps(request).encode(), cwd=scratch, capture_output=True, timeout=_SECONDS
            )
        *rows, _ = out.read_text(encoding="utf-8").split("\n")
    return {each["cell"]: each for each in map(json.loads, rows)}


def _literal(text: str) -> Any:
    """None for other text, which IPython and the page may write differently."""
    try:
        return ast.literal_eval(text)
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return None


def _has_the_same_value(cell: Any, outputs: list[Json]) -> bool:
    results = [each.data.get("text/plain", "") for each in cell.outputs if each.output_type == "execute_result"]
    if not (results and outputs and outputs[-1]["kind"] == "text"):
        return True
    theirs, ours = _literal(results[-1]), _literal(outputs[-1]["text"])
    return theirs is None or ours is None or theirs == ours


def _fault(cell: Any, rehearsed: Json | None) -> str:
    if not rehearsed:
        return "It did not finish there."
    outputs = rehearsed["outputs"]
    if errors := [each["text"] for each in outputs if each["kind"] == "error"]:
        first = errors[0].partition("\nThen this cell failed.")[0]
        return re.sub(r"\A(An earlier cell failed, .*?”\. )?(Line \d+: )?", "", one_line(first))[:300]
    shown = (each for each in cell.outputs if "peakhour" not in each.get("metadata", {}))
    if any(
        kind.startswith("image/")
        for each in shown
        if "text/latex" not in each.get("data", {})
        for kind in each.get("data", {})
    ):
        return "The page has no matplotlib, and shows no pictures but the course's charts."
    printed = "".join(each.text for each in cell.outputs if each.get("name") == "stdout").split()
    typeset = "".join(each.get("data", {}).get("text/latex", "") for each in cell.outputs)
    is_alike = (
        rehearsed["live"] == _likenesses(cell)
        and _has_the_same_value(cell, outputs)
        and {*printed} <= {word for each in outputs if each["kind"] == "text" for word in each["text"].split()}
        and (not typeset or all(each["tex"] in typeset for each in outputs if each["kind"] == "formula"))
    )
    return "" if is_alike else "It gives another result there than in the notebook."


def plan(lesson: Lesson, warn: Warn) -> Plan:
    code = {k: cell for k, cell in enumerate(lesson.cells, 1) if cell.cell_type == "code"}
    code = {k: cell for k, cell in code.items() if cell.source.strip() and "skip-execution" not in _tags(cell)}
    if not any(_SYMBOLIC.search(cell.source) or _likenesses(cell) for cell in code.values()):
        return Plan({}, {}, {}, {})
    course = listings.course_names(cell.source for cell in code.values())
    sound = {k: cell for k, cell in code.items() if all(each.output_type != "error" for each in cell.outputs)}
    editable = {k: label for k, cell in sound.items() if (label := _label(cell, course))}
    shown = {k for k, cell in sound.items() if _likenesses(cell) and "remove-cell" not in _tags(cell)}
    wanted = sorted({*editable, *shown})
    whole = {"cells": {k: cell.source for k, cell in code.items()}, "editable": [*editable]}
    rehearsed = _rehearse(lesson.path.parent, whole, wanted) if wanted else {}
    faults = {k: fault for k in wanted if (fault := _fault(code[k], rehearsed.get(k)))}
    # An import that nothing uses need not keep an explorer or an exercise still, only its code.
    if again := sorted(faults.keys() & shown & editable.keys()):
        editable = {k: label for k, label in editable.items() if k not in again}
        rehearsed |= _rehearse(lesson.path.parent, whole | {"editable": [*editable]}, again)
        faults = {k: fault for k in faults if (fault := _fault(code[k], rehearsed.get(k)))}
    for k, fault in faults.items():
        if k in shown or "sympy" in _tags(code[k]) or _is_answer_box(code[k]):
            warn(Place(lesson.path.name, k), f"it stays still in the live book. {fault.rstrip('.')}")
    still = {k: f"This stays still, as it cannot run in the page. {fault}" for k, fault in faults.items()}
    made = Plan(code, {k: rehearsed[k] for k in wanted if k not in faults}, editable, still)
    for k, lines in made.hidden(solutions=False).items():
        if lines and "solution" in _tags(code[k]):
            warn(
                Place(lesson.path.name, k), "a live cell needs code of this solution, so the student edition holds that"
            )
    return made
