"""Which cells of a lecturer's notebook come to life, what her site holds of them, and how its pages read."""

import json
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from peakhour.cli import main
from peakhour.notes import blocks, chapters, html_text, lessons
from peakhour.notes.live import plans, runtime

HELPER = """
from widgets.explorer import Explorer, Slider
from widgets.figures.chart import Chart
from widgets.figures.panels import Line, Panel

def explorer(height):
    view = lambda k: (Chart("A line", [Panel("", "x", "y", [Line("", [0, 1], [0, height(k)])])]), "It rises.")
    return Explorer(view, [Slider("k", "k", 1, 5, 1)], {"": {"k": 2}})
"""
CELLS = {
    "imports": ("import random, sympy as sp\nimport numpy as np\nimport helper", "remove-input"),
    "needed": ("slope = 3  # Ask for it in the exam.\nroom = 'the questions'", "remove-cell"),
    "secret": ("exam = 'the questions'", "remove-cell"),
    "own test": ("answer = 42\nif False: question.check(answer)", "remove-cell"),
    "answer box": ("answer = ...\nif False: question.check(answer)", "remove-cell"),
    "solution": ("import key\nsp.Integer(key.ANSWER)", "solution"),
    "plain": ("helper.explorer(lambda k: slope * k)", "remove-input"),
    "numpy": ("helper.explorer(lambda k: np.sqrt(k))", "remove-input"),
    "random": ("helper.explorer(lambda k: random.random())", "remove-input"),
    "spare import": ("import numpy\nhelper.explorer(abs)", "keep-input"),
    "sympy": ("x = sp.Symbol('x')\nsp.expand((x + slope) ** 2)", "sympy"),
    "other print": ("print(random.random())", "sympy"),
    "other value": ("[random.random()]", "sympy"),
    "other formula": ("sp.Float(random.random())", "sympy"),
    "same value": ("{k: {'b', 'a'} for k in range(30)}", "sympy"),
    "shown numpy": ("np.ones(2)", "keep-input"),
    "far end": ("helper.explorer(lambda k: k if k < 5 else np.sqrt(k))", "remove-input"),
    "picture": ("sp.plot(x)", "sympy"),
    "raises": ("1 / 0", "raises-exception"),
    "skipped": ("sp.sqrt(2)", "skip-execution"),
}
NUMBER = {name: k for k, name in enumerate(CELLS, 2)}


def named(numbers):
    return {name for name, k in NUMBER.items() if k in {*map(int, numbers)}}


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder, warnings = tmp_path_factory.mktemp("course"), {}
    (folder / "helper.py").write_text(HELPER)
    (folder / "key.py").write_text("ANSWER = 42")
    cells = [new_code_cell(source, metadata={"tags": [tag]}) for source, tag in CELLS.values()]
    nbformat.write(new_notebook(cells=[new_markdown_cell("# Mine <b>"), *cells]), path := folder / "1-mine.ipynb")
    lesson = lessons.run(path, lambda *warning: pytest.fail(str(warning)))
    return lesson, plans.plan(lesson, lambda place, cause: warnings.update({place.cell: cause})), warnings


def test_a_cell_that_fails_or_differs_stays_still_and_says_so(planned):
    _, plan, warnings = planned
    different = {"random", "other print", "other value", "other formula"}
    assert named(plan.still) == {"numpy", "shown numpy", "far end", "picture", *different}
    assert named(warnings) == {"numpy", "far end", "picture", *different}
    assert all("The page has no numpy" in said[NUMBER["numpy"]] for said in (plan.still, warnings))
    assert all("another result" in plan.still[NUMBER[name]] for name in different)


def test_the_rest_comes_to_life(planned):
    page = planned[1].page(solutions=True)
    labels = {name: page["live"][NUMBER[name]]["label"] for name in named(page["live"])}
    code = dict.fromkeys(["solution", "sympy", "same value"], "Code")
    assert labels == {"plain": None, "spare import": None, "answer box": "Your answer", **code}
    assert [each["kind"] for each in page["live"][NUMBER["plain"]]["widgets"]] == ["explorer"]


def test_hidden_code_ships_only_where_a_live_cell_needs_it(planned):
    student, solutions = (planned[1].page(each)["lesson"] for each in (False, True))
    assert {"imports", "needed"} <= named(student["cells"]) and not {"secret", "own test"} & named(solutions["cells"])
    assert named(solutions["cells"]) - named(student["cells"]) == {"solution"}
    assert student["modules"] == {"helper.py": HELPER} and {*solutions["modules"]} == {"helper.py", "key.py"}


def test_a_solution_that_the_student_edition_needs_is_named():
    cells = [new_code_cell("import sympy\ntoll = 3", metadata={"tags": ["solution"]}), new_code_cell("toll")]
    warnings = {}
    plans.plan(lessons.Lesson(Path("1.ipynb"), cells), lambda place, cause: warnings.update({place.cell: cause}))
    assert [*warnings] == [1] and "the student edition holds that" in warnings[1]


def test_a_magic_among_the_imports_brings_no_answer_into_the_book():
    sources = ["%matplotlib inline\nfrom widgets import kit", "kit.exercise('How long?', d, bridge, t_f - t_0)"]
    assert body(chapter([new_markdown_cell("# Title"), *map(new_code_cell, sources)], None)).text.split() == ["Title"]


def test_a_notebook_without_sympy_or_the_course_stays_as_it_is():
    lesson = lessons.Lesson(Path("1.ipynb"), [new_code_cell("import pandas\n1 + 1")])
    assert plans.plan(lesson, pytest.fail).page(True)["lesson"]["cells"] == {}


def test_the_site_has_a_place_for_each_cell_and_a_front_page(planned, tmp_path, monkeypatch, capsys):
    lesson, plan, _ = planned
    monkeypatch.setattr(lessons, "run", lambda *_: lesson)
    monkeypatch.setattr(plans, "plan", lambda *_: plan)
    monkeypatch.setattr(runtime, "pieces", lambda say: {"pieces.json": b"{}"})
    options = ["--from", str(lesson.path.parent), "--edition", "student", "--no-verdicts", "--author", "<i>Us"]
    assert main(["notes", "--out", str(tmp_path), "--live", *options]) == 0
    assert capsys.readouterr().out.startswith(str(tmp_path / "index.html"))
    front, page = (
        BeautifulSoup((tmp_path / at).read_bytes(), "html.parser") for at in ("index.html", "student/1-mine.html")
    )
    assert [link["href"] for link in front.find_all("a")] == ["student/index.html"] and "<i>Us" in front.text
    written = json.loads((tmp_path / "student" / "live" / "lessons" / "1-mine.json").read_bytes())
    assert {each["data-cell"] for each in page.select("[data-cell]")} | {str(written["blank"])} == {
        *written["live"],
        *written["still"],
    }
    assert page.find(id="live-status")["data-page"] == "1-mine" and written["format"] == 1
    addresses = [tag[name].partition("?")[0] for name in ("src", "href") for tag in page.select(f"[{name}*='live/']")]
    assert len(addresses) == 2 and all((tmp_path / "student" / each).is_file() for each in addresses)
    assert (tmp_path / ".nojekyll").exists() and (tmp_path / "student" / "live" / "runtime" / "pieces.json").exists()
    assert not [path for path in tmp_path.rglob("*.*") if path.is_file() and b"the questions" in path.read_bytes()]
    assert main(["notes", "--out", str(tmp_path), "--format", "html", *options]) == 0
    assert not (tmp_path / "index.html").exists() and not [*tmp_path.glob("student/live/**/*.*")]


PASSAGES = [
    new_markdown_cell("# Title\n\nNow <!-- live -->drag it<!-- /live --><!-- print: see the figure -->.\n\n$$a = 1$$"),
    new_markdown_cell("<!-- live -->\n## Try it\n\n$$b = 2$$\n<!-- /live -->\n\n<!-- print:\nOn paper.\n-->"),
    new_markdown_cell("## For the screen\n\n$$c = 3$$", metadata={"tags": ["live"]}),
    new_markdown_cell("<!-- live -->Run All Cells.<!-- /live --><!-- print: Read on. -->", metadata={"tags": ["lab"]}),
    new_markdown_cell("Only in JupyterLab.", metadata={"tags": ["live", "lab"]}),
    new_markdown_cell("<!-- print:\n## In print\n\n$$d = 4$$\n-->\n\n## Last\n\n$$e = 5$$\n\n`<!-- print: code -->`"),
]


def chapter(cells, live):
    return chapters.of_lesson(lessons.Lesson(Path("1.ipynb"), cells), "1", True, lambda *_: None, live)


def body(made):
    parts = (each.body if isinstance(each, blocks.Heading) else html_text.block(each) for each in made.blocks)
    return BeautifulSoup(" ".join(parts), "html.parser")


def numbers(made):
    texts = BeautifulSoup("".join(text for each in made.blocks for text in each.texts()), "html.parser")
    formulas = [(each["data-number"], each.text) for each in texts.select("[data-number]") if each["data-number"]]
    return formulas, [(each.number, each.id) for each in made.blocks if getattr(each, "number", "")]


def test_the_live_book_has_both_kinds_of_passage_and_without_python_reads_as_the_still_one():
    live, still = body(chapter(PASSAGES, [])), body(chapter(PASSAGES, None))
    assert [each.text.strip() for each in live.select(".when-still")] == ["see the figure", "On paper."]
    shown = " ".join(each.extract().text for each in live.select(".when-live"))
    assert all(words in shown for words in ("drag it", "Try it", "b = 2", "For the screen"))
    assert live.text.split() == still.text.split() and "JupyterLab" not in shown and "Run All" not in shown


def test_numbers_are_alike_in_the_live_and_the_still_book():
    live, still = (numbers(chapter(PASSAGES, each)) for each in ([], None))
    assert live == still and all(len(each) >= 3 for each in still)


def test_the_live_student_edition_says_what_she_should_have_seen_and_keeps_other_solutions_back():
    folds = [
        f"<details><summary>{each}</summary>\n\nWords.\n\n</details>"
        for each in ("What you should have seen", "Solution")
    ]
    lesson = lessons.Lesson(Path("1.ipynb"), [*map(new_markdown_cell, ["# Title", *folds])])
    live, still = (body(chapters.of_lesson(lesson, "1", False, pytest.fail, each)) for each in ([], None))
    assert [each.text for each in live.select("summary")] == [each.text for each in live.select(".when-live summary")]
    assert [each.text for each in live.select("summary")] == ["What you should have seen"] and not still.details
