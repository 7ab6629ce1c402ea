"""Finds the lessons that are wanted, and runs each in a kernel of this environment."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peakhour.lab import lessons as ours
from peakhour.notes.errors import NotesError

_SECONDS = 600
_RANGE = re.compile(r"([0-9]{1,4})(?:\s*[-–]\s*([0-9]{1,4}))?")


@dataclass(frozen=True)
class Lesson:
    path: Path
    cells: list[Any]


def _number(path: Path) -> int | None:
    digits = re.match("[0-9]+", path.name)
    return int(digits[0]) if digits else None


def select(source: Path | None, chosen: str | None) -> list[Path]:
    """The notebooks in `source`, or ours. `chosen` lists the numbers that their names start with, as in "1-3,6"."""
    paths = ours() if source is None else [p for p in source.glob("*.ipynb") if not p.name.startswith((".", "~"))]
    if not paths:
        raise NotesError(f"There are no notebooks in {source}.")
    paths.sort(key=lambda path: (_number(path) is None, _number(path), path.name))
    if chosen is None:
        return paths
    present, wanted = {_number(path) for path in paths}, set()
    for item in chosen.split(","):
        if not (span := _RANGE.fullmatch(item.strip())) or int(span[1]) > int(span[2] or span[1]):
            raise NotesError(f"--lessons takes numbers and ranges, as in 1-3,6, but it has {item!r}.")
        ends = int(span[1]), int(span[2] or span[1])
        if absent := [end for end in ends if end not in present]:
            known = ", ".join(str(number) for number in sorted(present - {None}, key=lambda n: n or 0))
            raise NotesError(f"There is no lesson {absent[0]}. There are: {known or 'none with a number'}.")
        wanted |= {*range(ends[0], ends[1] + 1)}
    return [path for path in paths if _number(path) in wanted]


def read(path: Path) -> Any:
    import nbformat

    try:
        # json tells UTF-8, with or without a byte-order mark, from UTF-16.
        return nbformat.reads(json.dumps(json.loads(path.read_bytes())), as_version=4)  # type: ignore[no-untyped-call]
    except Exception as error:  # nbformat raises whatever the damage happens to cause.
        raise NotesError(f"{path} cannot be read as a notebook: {str(error)[:200]}") from None


def run(path: Path) -> Lesson:
    import nbformat
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    notebook = read(path)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("import widgets.export; widgets.export.enable()"))  # type: ignore[no-untyped-call]
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    started: list[int] = []
    client = NotebookClient(
        notebook,
        kernel,
        timeout=_SECONDS,
        store_widget_state=False,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
        on_cell_execute=lambda cell, cell_index: started.append(cell_index),
    )
    try:
        client.execute(cwd=str(path.parent), cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        cause = f"{error.ename}: {error.evalue}" if isinstance(error, CellExecutionError) else str(error).split("\n")[0]
        code = "".join(f"\n    {row}" for row in notebook.cells[started[-1]].source.splitlines()[:9])
        raise NotesError(f"Cell {started[-1]} of {path} fails, so no notes were written.{code}\n{cause}") from None
    return Lesson(path, notebook.cells[1:])
