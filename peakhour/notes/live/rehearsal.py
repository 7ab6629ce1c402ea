"""Runs a lesson's cells as the page will, in a process that can import only what the page can.

It reads a request from its input, and writes a line of JSON for each cell to the file that its argument names.
"""

import contextlib
import json
import sys
import tempfile
from collections.abc import Sequence
from importlib.machinery import PathFinder
from importlib.util import decode_source
from itertools import filterfalse
from pathlib import Path
from typing import Any


class OnlyThePages:
    """Refuses every import but the standard library, `modules`, and the sources in `folder`.

    Those are imported from copies, since the page has none of the files that lie beside them.
    """

    def __init__(self, modules: Sequence[str], folder: str = "") -> None:
        self._known, self._folder = {*modules, *sys.stdlib_module_names, "__main__"}, folder
        self._copies = tempfile.TemporaryDirectory(prefix="peakhour-")

    def _allows(self, name: str) -> bool:
        return name.partition(".")[0] in self._known or name.startswith("_sysconfigdata")

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        if "." in name or self._allows(name):
            return None
        sources = [Path(self._folder, f"{name}.py"), *Path(self._folder, name).rglob("*.py")] if self._folder else []
        for source in filter(Path.is_file, sources):
            (copy := self._copies.name / source.relative_to(self._folder)).parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(source.read_bytes())
        PathFinder.invalidate_caches()
        if found := PathFinder.find_spec(name, [self._copies.name]):
            return found
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)

    def forget(self) -> None:
        """Unloads all but the page's own modules, so that each cell imports what it needs, and only that."""
        for name in [*filterfalse(self._allows, sys.modules)]:
            del sys.modules[name]

    def sources(self) -> dict[str, str]:
        """Those from the folder that are loaded."""
        modules = (module for name, module in [*sys.modules.items()] if not self._allows(name))
        paths = (Path(getattr(module, "__file__", None) or "") for module in modules)
        own = (path for path in paths if path.is_relative_to(self._copies.name))
        return {path.relative_to(self._copies.name).as_posix(): decode_source(path.read_bytes()) for path in own}


def _rehearsed(run: Any) -> dict[str, Any]:
    from widgets.animation import Animation
    from widgets.exercise import Exercise
    from widgets.explorer import Entry, Explorer, Slider, Stops
    from widgets.web import views
    from widgets.web.likeness import likeness

    live = [each for each in run.outputs if isinstance(each, Explorer | Animation | Exercise)]
    for each in live:
        if isinstance(each, Explorer):
            ranged = (own for own in each.named.values() if isinstance(own, Slider | Stops | Entry))
            for values in (*each.presets.values(), *({own.name: end} for own in ranged for end in (own.low, own.high))):
                # Any other fault at a slider's end is the notebook's too.
                with contextlib.suppress(ArithmeticError, LookupError, TypeError):
                    views.frame(each, values)
        elif isinstance(each, Exercise):
            each.mark(each.model_answer)
    return {"outputs": [*map(views.output, run.outputs)], "lines": sorted(run.lines), "live": [*map(likeness, live)]}


def main(out: str) -> None:
    request = json.load(sys.stdin)
    sys.dont_write_bytecode = True
    sys.meta_path.insert(0, guard := OnlyThePages(request["modules"], request["folder"]))
    from derivations.engine import timelimit
    from widgets import attempts
    from widgets.web.cells import told
    from widgets.web.session import Session, encoded

    timelimit.in_process = True
    attempts.lent.set(attempts.Record())
    session = Session(request["lesson"])
    with open(out, "w", encoding="utf-8") as file:
        for cell in request["wanted"]:
            guard.forget()
            run = session.execute(cell, {})
            try:
                row = encoded({"cell": cell, **_rehearsed(run), "modules": guard.sources()})
            except Exception as error:
                words = run.explained(told(error, cell))
                row = encoded({"cell": cell, "outputs": [{"kind": "error", "text": words}]})
            print(row, file=file, flush=True)
