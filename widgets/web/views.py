"""What a cell shows, as JSON. Only `html` is markup, and `Document` writes all of that; the rest is plain text."""

import math
from collections.abc import Mapping
from typing import Any

import sympy

from derivations.engine.derivation import Derivation
from derivations.engine.marking import Mark
from derivations.engine.printing.document import Displayable
from derivations.engine.syntax import typed
from derivations.engine.text import visible
from widgets.animation import Animation
from widgets.exercise import Exercise
from widgets.explorer import Choice, Control, Entry, Explorer, Slider, Words, typed_value
from widgets.figures.chart import Chart
from widgets.kinds import Code, Formula, Setting
from widgets.quantities import clock
from widgets.steps import Steps
from widgets.web.cells import LONGEST, Printed
from widgets.web.scene import Json, scene

_LONGEST_FORMULA = 5000
"""MathJax takes no more."""


def output(shown: Any) -> Json:
    match shown:
        case Printed():
            return {"kind": "error" if shown.is_error else "text", "text": visible(shown.text).rstrip("\n")}
        case Explorer():
            return explorer(shown)
        case Animation():
            times = [clock(time) for time in shown.times]
            return {"kind": "animation", "times": times, "seconds": shown.seconds, "frame": moment(shown, 0)}
        case Exercise():
            return exercise(shown)
        case Chart():
            return {"kind": "chart", "chart": scene(shown, moves=False)}
        case Derivation():
            return output(Steps(shown))
        case Steps():
            return {"kind": "steps", "html": [block.html() for block in shown.blocks]}
        case Mark():
            return mark(shown)
        case Displayable():
            return {"kind": "document", "html": shown.document().html()}
        case sympy.Basic() | sympy.MatrixBase() if len(tex := sympy.latex(shown)) <= _LONGEST_FORMULA:
            return {"kind": "formula", "tex": tex}
    text = repr(shown)
    return output(Printed(text[:LONGEST] + " …" * (len(text) > LONGEST)))


def _control(control: Control) -> Json:
    named: Json = {"name": control.name, "label": control.label}
    if isinstance(control, Choice):
        return named | {"kind": "choice", "options": [*control.options.items()]}
    if isinstance(control, Entry | Words):
        return named | {"kind": "words" if isinstance(control, Words) else "entry"}
    named |= {"kind": "slider", "stops": [*control.values]}
    if isinstance(control, Slider) and all(_is_whole(end / control.step) for end in (control.low, control.high)):
        named["step"] = control.step
    return named


def _is_whole(number: float) -> bool:
    return math.isclose(number, round(number), abs_tol=1e-9)


def explorer(shown: Explorer) -> Json:
    return {
        "kind": "explorer",
        "key": shown.key,
        "table": [[*map(_control, row)] for row in shown.table],
        "controls": [*map(_control, shown.controls)],
        "presets": [[label, shown.opening | dict(values)] for label, values in shown.presets.items() if label],
        "opening": shown.opening,
        "frame": frame(shown, {}),
    }


def frame(shown: Explorer, values: Mapping[str, Any], axes: Json | None = None) -> Json:
    """Without a chart, the caption says which assumption is broken."""
    chart, caption = shown.at(**values)
    return {"chart": chart and scene(chart, axes), "caption": caption}


def number(shown: Explorer, name: str, text: str) -> Json:
    """What was typed for a control."""
    control = shown.named[name]
    assert not isinstance(control, Choice | Words)
    try:
        return {"value": typed_value(control, text)}
    except ValueError as error:
        return {"refusal": str(error)}


def moment(shown: Animation, index: int, axes: Json | None = None) -> Json:
    chart, caption = shown.view(shown.times[index])
    return {"chart": scene(chart, axes), "caption": caption}


def exercise(shown: Exercise) -> Json:
    """Seeds are text, since JavaScript would round a long one."""
    names = [typed(free.name) for free in shown.question.symbols] if isinstance(shown, Formula) else []
    return {
        "kind": "exercise",
        "key": shown.key,
        "seed": str(shown.seed),
        "html": shown.asked().html(),
        "isAsPrinted": not isinstance(shown, Setting | Code),
        "isCode": isinstance(shown, Code),
        "redraws": bool(shown.redraw) and not isinstance(shown, Setting | Code),
        "placeholder": ", ".join(names),
        "explorer": explorer(shown.narrowed()) if isinstance(shown, Setting) else None,
    }


def mark(marked: Mark, response: str = "") -> Json:
    words = {"html": marked.document().html(), "text": visible(marked.unread), "response": visible(response)}
    return {"kind": "mark", "right": marked.right, **words}


def solution(shown: Exercise) -> Json:
    return {"html": shown.worked().html(), "text": shown.code if isinstance(shown, Code) else ""}
