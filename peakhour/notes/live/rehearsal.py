"""Runs a lesson's cells as the page will, in a process that can import only what the page can.

It reads a request from its input, and writes a line of JSON for each cell to the file that its argument names.
"""

import json
import sys
from collections.abc import Sequence
from importlib.machinery import PathFinder
from importlib.util import decode_source
from pathlib import Path
from typing import Any


class OnlyThePages:
    """Refuses every import but the standard library, `modules`, and the sources in `folder`."""

    def __init__(self, modules: Sequence[str], folder: str = "") -> None:
        self._known, self._folder = {*modules, *sys.stdlib_module_names}, folder
        self.own: set[str] = set()

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        if "." in name or name in self._known or name.startswith("_sysconfigdata"):
            return None
        if self._folder and (found := PathFinder.find_spec(name, [self._folder])):
            self.own.add(name)
            return found
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)

    def sources(self) -> dict[str, str]:
        """Those from the folder that have been imported."""
        modules = (module for name, module in [*sys.modules.items()] if name.partition(".")[0] in self.own)
        paths = (Path(file) for module in modules if (file := getattr(module, "__file__", None) or "").endswith(".py"))
        return {path.relative_to(self._folder).as_posix(): decode_source(path.read_bytes()) for path in paths}


def _rehearsed(session: Any, cell: int) -> dict[str, Any]:
    from widgets.animation import Animation
    from widgets.exercise import Exercise
    from widgets.explorer import Explorer
    from widgets.web import views
    from widgets.web.likeness import likeness

    run = session.execute(cell, {})
    live = [each for each in run.outputs if isinstance(each, Explorer | Animation | Exercise)]
    for each in live:
        if isinstance(each, Explorer):
            for values in each.presets.values():
                views.frame(each, values)
        elif isinstance(each, Exercise):
            each.mark(each.model_answer)
    return {"outputs": [*map(views.output, run.outputs)], "needs": [*run.needs], "live": [*map(likeness, live)]}


def main(out: str) -> None:
    request = json.load(sys.stdin)
    sys.dont_write_bytecode = True
    sys.meta_path.insert(0, guard := OnlyThePages(request["modules"], request["folder"]))
    from derivations.engine import timelimit
    from widgets import attempts
    from widgets.web.session import Session, encoded

    timelimit.in_process = True
    attempts.lent.set(attempts.Record())
    session = Session(request["lesson"])
    with open(out, "w", encoding="utf-8") as file:
        for cell in request["wanted"]:
            try:
                row = encoded({"cell": cell, **_rehearsed(session, cell), "modules": guard.sources()})
            except Exception as error:
                row = encoded(
                    {"cell": cell, "outputs": [{"kind": "error", "text": f"{type(error).__name__}: {error}"}]}
                )
            print(row, file=file, flush=True)
