"""Runs one cell of a lesson, after the statements that it needs. Each run has a namespace of its own."""

import ast
import contextlib
import io
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from derivations.engine.text import as_plain, one_line, visible
from derivations.own.guards import ModelError
from widgets import attempts
from widgets.web import slicing
from widgets.web.slicing import Statement

LONGEST = 20_000
"""Characters of a cell's code, and of what it prints."""
_MOST = 100
"""Outputs of a cell. The page would stand still while it typeset thousands."""
_UNREADABLE = (SyntaxError, ValueError, RecursionError, MemoryError)


@dataclass(frozen=True)
class Printed:
    text: str
    is_error: bool = False


@dataclass
class Run:
    outputs: list[Any] = field(default_factory=list)
    """What the cell printed and displayed, and its last value."""
    lines: set[tuple[int, int]] = field(default_factory=set)
    """The cell and the first line of each earlier statement that it drew on."""
    troubles: dict[int, str] = field(default_factory=dict)
    """The first error of each earlier cell that failed."""

    @property
    def needs(self) -> set[int]:
        return {cell for cell, _ in self.lines}

    def explained(self, error: str) -> str:
        return f"{next(iter(self.troubles.values()))}\nThen this cell failed. {error}" if self.troubles else error


class _Missing:
    """Stands for a module that the page lacks, and says so if it is used."""

    def __init__(self, error: ModuleNotFoundError) -> None:
        self._error = error

    def __getattr__(self, name: str) -> Any:
        raise ModuleNotFoundError(str(self._error), name=self._error.name)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.result


class _Stream(io.TextIOBase):
    def __init__(self, outputs: list[Any]) -> None:
        self._outputs, self._room = outputs, LONGEST

    def write(self, text: str) -> int:
        if self._room > 0 and text:
            kept = text[: self._room] + "\n… and so on." * (len(text) >= self._room)
            self._room -= len(text)
            if self._outputs and isinstance(self._outputs[-1], Printed):
                kept = self._outputs.pop().text + kept
            self._outputs.append(Printed(kept))
        return len(text)


def _execute(statement: Statement, names: dict[str, Any]) -> Any:
    node, file = statement.node, f"<cell {statement.cell}>"
    if isinstance(node, ast.Expr):
        return eval(compile(ast.Expression(node.value), file, "eval"), names)
    return exec(compile(ast.Module([node], []), file, "exec"), names)


def told(error: BaseException, cell: int) -> str:
    lines = [each.lineno for each in traceback.extract_tb(error.__traceback__) if each.filename == f"<cell {cell}>"]
    words = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, ModelError):
        words = as_plain(str(error))
    if isinstance(error, AssertionError) and not error.args:
        words = "AssertionError: what this line asserts is not so."
    if isinstance(error, FileNotFoundError):
        words += ". The page has none of the lesson's files"
    if isinstance(error, SyntaxError) and not lines:
        lines, words = [error.lineno], f"{type(error).__name__}: {error.msg}"
    if isinstance(error, ModuleNotFoundError):
        words = f"The page has no {str(error.name).partition('.')[0]}. It has SymPy, mpmath and the course."
    return visible(f"Line {lines[-1]}: {words}" if lines else words)[:2000]


def run(sources: Mapping[int, str], cell: int, is_hers: bool, started: Callable[[], None] = lambda: None) -> Run:
    """`started` is called when the cell's own turn has come.

    An earlier statement that fails is passed over, since it may not be needed after all. So is an import of the cell
    itself, unless she can edit that.
    """
    done = Run()

    def failed(other: int, error: BaseException) -> None:
        start = one_line(sources[other].strip().partition("\n")[0])[:40]
        done.troubles.setdefault(other, f"An earlier cell failed, which starts “{start}”. {told(error, other)}")

    if len(sources[cell]) > LONGEST:
        return Run([Printed(f"A cell may have {LONGEST:,} characters, and this one has {len(sources[cell]):,}.", True)])
    try:
        own = slicing.statements(cell, sources[cell])
    except _UNREADABLE as error:
        return Run([Printed(told(error, cell), True)])
    earlier: list[Statement] = []
    for before in sorted(each for each in sources if each < cell):
        try:
            earlier += slicing.statements(before, sources[before])
        except _UNREADABLE as error:
            failed(before, error)
    if not is_hers:
        earlier, own = earlier + [each for each in own if each.is_import], [each for each in own if not each.is_import]
    names: dict[str, Any] = {"__name__": "__main__", "display": lambda *shown: done.outputs.extend(shown)}
    hers = attempts.lent.set(attempts.Record())  # What an earlier cell marks is no new attempt.
    with contextlib.redirect_stdout(_Stream([])), contextlib.redirect_stderr(_Stream([])):
        for statement in slicing.needed(earlier, own):
            done.lines.add((statement.cell, statement.node.lineno))
            try:
                _execute(statement, names)
            except BaseException as error:
                if isinstance(error, ModuleNotFoundError) and statement.is_import:
                    names |= dict.fromkeys(slicing.bound(statement.node), _Missing(error))
                else:
                    failed(statement.cell, error)
    attempts.lent.reset(hers)
    done.outputs.clear()
    started()
    stream, value = _Stream(done.outputs), None
    last: list[Any] = []
    try:
        with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
            for statement in own:
                value = _execute(statement, names)
    except BaseException as error:
        last = [Printed(done.explained(told(error, cell)), True)]
    else:
        last = [] if value is None or sources[cell].rstrip().endswith(";") else [value]
    if len(done.outputs) > _MOST:
        done.outputs[_MOST:] = [Printed("… and so on.")]
    done.outputs += last
    return done
