"""`make test-live`: the page's Python in Chromium gives what the same requests give natively.

Its name keeps it out of `make test-browser`. One worker serves all the tests, and needs no book.
"""

import json
import math
import threading
import tomllib
from pathlib import Path

import page_requests
import pytest
from page_requests import ANIMATION, LESSON, origin, run

from peakhour.lab import lessons
from peakhour.notes import listings, serving
from peakhour.notes.lessons import read
from peakhour.notes.live import plans, runtime, site
from widgets.course import every
from widgets.explorer import Entry, Words

EXPLORERS, EXERCISES = page_requests.sources("explorers"), page_requests.sources("exercises")
TABLE = tomllib.loads((Path(__file__).parents[1] / "tests" / "widgets" / "answers.toml").read_text("utf-8"))
START = """async lesson => {
    const { Python } = await import("./live/python.js");
    await (window.python = new Python(lesson)).start();
}"""
ASK = """requests => void (window.replies = Promise.all(
    JSON.parse(requests).map(each => python.ask(each).catch(error => ({failure: error.message})))
).then(JSON.stringify))"""


def differences(ours, theirs, place=""):
    if isinstance(ours, dict) and isinstance(theirs, dict) and ours.keys() == theirs.keys():
        return [each for key in ours for each in differences(ours[key], theirs[key], f"{place}.{key}")]
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        pairs = enumerate(zip(ours, theirs, strict=True))
        return [each for k, pair in pairs for each in differences(*pair, f"{place}[{k}]")]
    are_numbers = all(type(each) in (int, float) for each in (ours, theirs))
    is_alike = math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-9) if are_numbers else ours == theirs
    return [] if is_alike else [f"{place}: natively {str(ours)[:700]}, in the page {str(theirs)[:700]}"]


@pytest.fixture(scope="module")
def alike(page, tmp_path_factory):
    """Gives the replies to some requests, once they have proved the same on both sides."""
    folder, native = tmp_path_factory.mktemp("bare"), page_requests.asker()
    site.add_python(runtime.pieces(print), folder)
    (folder / "index.html").write_text('<!DOCTYPE html><link rel="icon" href="data:,">')

    def both(requests):
        page.evaluate(ASK, json.dumps(requests))
        ours, theirs = [*map(native, requests)], json.loads(page.evaluate("replies"))
        faults = [
            f"{ {key: value for key, value in request.items() if key not in ('origin', 'edits')} }: {found[:3]}"
            for request, own, other in zip(requests, ours, theirs, strict=True)
            if (found := [own["failure"]] if "failure" in own else differences(own, other))
        ]
        assert not faults, "\n".join(faults)
        return theirs

    with serving.server(folder, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{server.server_port}/")
        page.evaluate(START, LESSON)
        yield both
        server.shutdown()
    assert page.outside == []


def shown(alike, source):
    (output,) = alike([run(source)])[0]["outputs"]
    assert output["kind"] != "error", output
    return output


def test_the_comparison_sees_a_difference():
    assert not differences({"x": [1, 2.0, None]}, {"x": [1 + 1e-12, 2, None]})
    assert all(differences({"x": [1, "a"]}, {"x": each}) for each in ([1 + 1e-8, "a"], [1, "b"], [1], [None, "a"]))


@pytest.mark.parametrize("name", EXPLORERS)
def test_an_explorer_at_its_presets_and_extremes(alike, name):
    explorer, controls = shown(alike, EXPLORERS[name]), every("explorers")[name]().named.values()
    presets = [values for _, values in explorer["presets"]]
    typed = [{each.name: end} for each in controls if isinstance(each, Entry) for end in (each.low, each.high)]
    typed += [{each.name: "<b>Ünal</b>"} for each in controls if isinstance(each, Words)]
    states = [*presets, *page_requests.extremes(explorer), *typed]
    frames = alike([{"do": "frame", "origin": origin(EXPLORERS[name]), "values": each} for each in states])
    assert all(frame["chart"] for frame in frames[: len(presets)]) and len(frames) > len(presets)


def test_every_frame_of_the_animation(alike):
    count = len(shown(alike, ANIMATION)["times"])
    frames = alike([{"do": "moment", "origin": origin(ANIMATION), "index": k} for k in range(count)])
    assert len({frame["caption"] for frame in frames}) > count / 2


@pytest.mark.parametrize("name", sorted({*EXERCISES, *TABLE}))
def test_an_exercise_with_its_model_answer_and_its_rows_of_the_table(alike, name):
    exercise, about = shown(alike, EXERCISES[name]), {"origin": origin(EXERCISES[name])}
    rows = [("right", every("exercises")[name]().model_answer)]
    rows += [(kind, text) for kind, texts in TABLE.get(name, {}).items() for text in texts]
    marks = alike([about | {"do": "check", "response": text, "keep": False} for _, text in rows])
    assert [mark["right"] for mark in marks] == [kind == "right" for kind, _ in rows]
    redrawn = [about | {"do": "exercise", "seed": "7"}] * exercise["redraws"]
    alike([about | {"do": "hint"}, about | {"do": "solution"}, *redrawn])


@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_every_editable_cell_of_a_lesson(alike, path):
    code = {k: cell for k, cell in enumerate(read(path).cells, 1) if cell.cell_type == "code"}
    course = listings.course_names(cell.source for cell in code.values())
    # The referee needs NumPy, and its cell stays still.
    editable = [k for k, cell in code.items() if plans._label(cell, course) and "kit.referee(" not in cell.source]
    edits = {k: cell.source for k, cell in code.items()}
    replies = alike([{"do": "run", "cell": k, "edits": edits} for k in editable])
    assert editable and [each for reply in replies for each in reply["outputs"] if each["kind"] == "error"] == []
