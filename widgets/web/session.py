"""Answers the requests of one page.

A request holds all that it depends on, her attempts included. So the page can end the worker at any time, and ask
the next one.
"""

import json
import sys
import tempfile
from base64 import b64decode
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from derivations.engine.marking import OUT_OF_TIME
from widgets import attempts
from widgets.animation import Animation
from widgets.exercise import Exercise
from widgets.explorer import Explorer
from widgets.kinds import Setting
from widgets.web import cells, views
from widgets.web.scene import Json

_ANSWER, _CELL = 20, 60
"""Seconds. The first is twice the marker's own limit, for a browser is slower."""


def encoded(reply: Json) -> str:
    return json.dumps(reply, default=float, allow_nan=False, separators=(",", ":"))


class Session:
    """`lesson` has `cells`, the code by number, and may have `editable`, some of these numbers, and `modules`.

    `settle` gets a reply with `seconds`: if the work takes longer, the page ends the worker and shows that reply.

    An `origin` names an output: its `cell`, its `index` there, and her `edits` of the code, by cell.
    """

    def __init__(self, lesson: Json, settle: Callable[[str], None] = lambda reply: None) -> None:
        self._sources = {int(cell): source for cell, source in lesson["cells"].items()}
        self._editable, self._settle = lesson.get("editable", ()), settle
        self._record = attempts.Record()
        self._outputs = lru_cache(64)(lambda cell, edits: self.execute(cell, json.loads(edits)).outputs)
        self._drawn = lru_cache(64)(lambda exercise, seed: exercise.redraw(seed))
        if modules := lesson.get("modules"):
            self._folder = tempfile.TemporaryDirectory()
            sys.path.append(self._folder.name)
            for name, source in modules.items():
                (path := Path(self._folder.name, name)).parent.mkdir(parents=True, exist_ok=True)
                path.write_text(source, encoding="utf-8")

    @classmethod
    def of_json(cls, lesson: str, settle: Callable[[str], None]) -> "Session":
        return cls(json.loads(lesson), settle)

    def answer(self, request: str) -> str:
        """`do` names a method, and `events` has the rows of her attempts. The reply's `events` are the new ones."""
        arguments = json.loads(request)
        known = attempts.from_rows(arguments.pop("events", ()))
        self._record = attempts.Record(known)
        lent = attempts.lent.set(self._record)
        try:
            reply = getattr(self, f"do_{arguments.pop('do')}")(**arguments)
            return encoded(reply | {"events": [each.row() for each in self._record.events() if each not in known]})
        except Exception as error:
            return encoded({"failure": f"{type(error).__name__}: {error}"[:1000]})
        finally:
            attempts.lent.reset(lent)

    def execute(self, cell: int, edits: dict[str, str], started: Callable[[], None] = lambda: None) -> cells.Run:
        sources = self._sources | {int(each): source for each, source in edits.items()}
        return cells.run(sources, cell, cell in self._editable, started)

    def _shown(self, origin: Json, seed: str = "") -> Any:
        outputs = self._outputs(origin["cell"], json.dumps(origin.get("edits", {})))
        if errors := [each.text for each in outputs[: origin["index"] + 1] if getattr(each, "is_error", False)]:
            raise RuntimeError(errors[0])
        shown = outputs[origin["index"]]
        return self._drawn(shown, int(seed)) if seed and shown.redraw and int(seed) != shown.seed else shown

    def _explorer(self, origin: Json, seed: str) -> Explorer:
        shown = self._shown(origin, seed)
        return shown.narrowed() if isinstance(shown, Setting) else shown

    def do_run(self, cell: int, edits: dict[str, str]) -> Json:
        stopped = cells.Printed(f"The cell was stopped after {_CELL} seconds.", is_error=True)
        late = encoded({"seconds": _CELL, "outputs": [views.output(stopped)]})
        done = self.execute(cell, edits, lambda: self._settle(late))
        # A result can come of a model whose own checks fail, and she must know that.
        is_told = any(isinstance(each, cells.Printed) and each.is_error for each in done.outputs)
        hers = [cells.Printed(words, True) for k, words in done.troubles.items() if k in self._editable and not is_told]
        return {"outputs": [*map(views.output, [*done.outputs, *hers[:1]])]}

    def do_wake(self, origin: Json) -> Json:
        """Does the work that would otherwise delay her first move or answer."""
        match shown := self._shown(origin):
            case Exercise():
                shown.mark(shown.model_answer)
            case Explorer() | Animation():
                views.output(shown)
        return {}

    def do_frame(self, origin: Json, values: Json, axes: Json | None = None, seed: str = "") -> Json:
        return views.frame(self._explorer(origin, seed), values, axes)

    def do_number(self, origin: Json, name: str, text: str, seed: str = "") -> Json:
        return views.number(self._explorer(origin, seed), name, text)

    def do_moment(self, origin: Json, index: int, axes: Json | None = None) -> Json:
        return views.moment(self._shown(origin), index, axes)

    def do_exercise(self, origin: Json, seed: str) -> Json:
        return views.exercise(self._shown(origin, seed))

    def do_another(self, origin: Json, seed: str) -> Json:
        exercise = self._shown(origin, seed).another()
        self._record.draw(exercise.key, exercise.seed)
        return views.exercise(exercise)

    def do_check(self, origin: Json, response: str, seed: str = "", keep: bool = True) -> Json:
        exercise = self._shown(origin, seed)
        self._settle(encoded({"seconds": _ANSWER, **views.mark(OUT_OF_TIME, response)}))
        marked = exercise.mark(response)
        if keep:
            self._record.answer(exercise.key, exercise.seed, response, marked.right)
        return views.mark(marked, response)

    def do_hint(self, origin: Json, seed: str = "") -> Json:
        return {"html": self._shown(origin, seed).hinted().html(), "text": ""}

    def do_solution(self, origin: Json, seed: str = "") -> Json:
        return views.solution(self._shown(origin, seed))

    def do_standing(self) -> Json:
        """How she left each exercise."""
        return {
            "exercises": {
                key: {
                    "seed": str(own[-1].seed),
                    "answer": own[-1].answer,
                    "isTried": any(each.what == "answer" for each in own),
                    "isSolved": any(each.right for each in own),
                }
                for key, own in self._record.since_reset().items()
            }
        }

    def do_reset(self, exercises: list[str] | None) -> Json:
        self._record.reset(exercises)
        return {}

    def do_export(self) -> Json:
        return {"name": attempts.FILE, "text": attempts.as_file(self._record.events())}

    def do_import(self, content: str) -> Json:
        """Adds the attempts of a file, which comes in base 64, to hers."""
        found, state = attempts.from_file(b64decode(content))
        if state == "foreign":
            return {"refusal": "That file is from a later version of peakhour, and nothing was imported."}
        if state == "damaged" and not found:
            return {"refusal": f"That file holds no attempts. JupyterLab keeps them in {attempts.FILE}."}
        known = self._record.events()
        self._record, count = attempts.Record({*known, *found}), len(found - {*known})
        damage = "The file is damaged, and I took what could be read. " * (state == "damaged")
        return {"words": f"{damage}Imported {count:,} new {'entry' if count == 1 else 'entries'} of {len(found):,}."}
