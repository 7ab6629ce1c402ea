"""Makes a kernel's outputs carry what the lecture notes need. `metadata["peakhour"]["kind"]` says what each is.

| Kind | Data | Further metadata |
| figure | SVG and PDF | `description`, `caption`, `narrow`, an SVG for a phone, and for slides `wide` or `rows` |
| derivation | Markdown | `steps`: the heading, and then each step |
| theorem | Markdown | |
| exercise | Markdown | `solution` |

The first output of an explorer, an animation or an exercise also has `live`, by which the live book knows it again.
Each figure of the first two has `still`, its place among them.
"""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from derivations.engine.derivation import Derivation
from derivations.engine.theorem import Proof
from widgets.animation import Animation
from widgets.exercise import Exercise
from widgets.explorer import Explorer
from widgets.figures import drawing, paper
from widgets.figures.chart import Chart
from widgets.kinds import Code, Formula, Setting
from widgets.project import Project
from widgets.shown import Bundle
from widgets.steps import Steps
from widgets.web.likeness import likeness


def _chart(chart: Chart) -> Bundle:
    svg, pdf = paper.files(chart, drawing.PAPER, "svg", "pdf")
    (narrow,) = paper.files(chart, drawing.PHONE, "svg")
    words = {"description": chart.description, "caption": chart.caption or chart.description}
    data = {"image/svg+xml": svg.decode(), "application/pdf": b64encode(pdf).decode()}
    return data, {"peakhour": {"kind": "figure", **words, "narrow": narrow.decode(), **_for_slides(chart)}}


def _for_slides(chart: Chart) -> dict[str, Any]:
    rows = [paper.files(row, drawing.SLIDE, "svg")[0].decode() for row in paper.rows(chart)]
    return {"rows": rows} if len(rows) > 1 else {"wide": rows[0]}


def _stills(shown: Explorer | Animation, charts: Sequence[Chart]) -> None:
    for place, chart in enumerate(charts):
        data, metadata = _chart(chart)
        metadata["peakhour"] |= {"still": place} | ({} if place else {"live": likeness(shown)})
        publish_display_data(data, metadata)  # type: ignore[no-untyped-call]


def _explorer(explorer: Explorer) -> None:
    """An output for each state. Presets, unlike states, may be on scales that cannot be compared."""
    _stills(explorer, paper.on_shared_axes(explorer.stills(), least=0 if explorer.states else 0.2))


def _animation(animation: Animation) -> None:
    _stills(animation, paper.on_shared_axes(animation.stills()))


def _exercise(exercise: Exercise) -> Bundle:
    asked, solution = exercise.asked(), [exercise.hinted().markdown(), exercise.worked().markdown()]
    if isinstance(exercise, Setting):
        asked = replace(exercise, prompt=exercise.prompt_on_paper).asked()
    if isinstance(exercise, Code):
        # Paper has no cell for her code, so she is asked for its result.
        asked = Formula(**{each.name: getattr(exercise, each.name) for each in fields(Formula)}).asked()
        solution += ["In SymPy:", exercise.listing()]
    extras = {"kind": "exercise", "solution": "\n\n".join(solution), "live": likeness(exercise)}
    return {"text/markdown": asked.markdown()}, {"peakhour": extras}


def _project(project: Project) -> Bundle:
    extras = {"kind": "exercise", "solution": project.solution()}
    return {"text/markdown": project._repr_markdown_()}, {"peakhour": extras}


def _derivation(derivation: Derivation) -> Bundle:
    steps = [block.markdown() for block in Steps(derivation).blocks]
    return {"text/markdown": derivation.document().markdown()}, {"peakhour": {"kind": "derivation", "steps": steps}}


def _theorem(proof: Proof) -> Bundle:
    return {"text/markdown": proof._repr_markdown_()}, {"peakhour": {"kind": "theorem"}}


def enable() -> None:
    shell: Any = get_ipython()
    bundles = {
        Chart: _chart,
        Exercise: _exercise,
        Project: _project,
        Derivation: _derivation,
        Steps: lambda steps: _derivation(steps.derivation),
        Proof: _theorem,
    }
    for kind, bundle in bundles.items():
        shell.display_formatter.mimebundle_formatter.for_type(kind, bundle)
    shell.display_formatter.ipython_display_formatter.for_type(Explorer, _explorer)
    shell.display_formatter.ipython_display_formatter.for_type(Animation, _animation)
