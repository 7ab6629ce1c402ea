"""The live book as a class meets it: under a sub-path of a plain server, with no way to any other machine.

Python takes seconds to start, so the tests of each lesson share one page.
"""

import json
import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from peakhour.cli import main
from peakhour.lab import lessons
from widgets.attempts import FILE, Attempts
from widgets.bottleneck import exercises, explorers

FIRST, OWN = f"{lessons()[1].stem}.html", "02-own.html"
SUB_PATH = "/courses/traffic%20101/"
MARKUP = '<img src="x" onerror="window.ran = true"><b>bold</b>'
OWN_CELLS = [
    """from widgets.bottleneck import exercises
from widgets.kinds import Formula

class Endless(Formula):
    def mark(self, response):
        while response == "for ever":
            pass
        return super().mark(response)""",
    "Endless(**vars(exercises.length_of_the_rush_hour()))",
    "import sympy as sp\nlanes = sp.Integer(2)",
    "print(3 * lanes)",
]
WATCH = """window.workers = [];
window.Worker = class extends Worker {
    constructor(...all) {
        super(...all);
        workers.push(this);
        this.addEventListener("message", ({data}) => this.hasLimit = Boolean(data.settled));
    }
    terminate() { this.isEnded = true; super.terminate(); }
};"""
OVERFLOWS = """() => [...document.querySelectorAll(
        "html, .live-widget, .live-widget :is(input, button, select, textarea, svg)")]
    .filter(each => each.checkVisibility() && !each.closest("mjx-container"))
    .filter(each => each === document.documentElement ? each.scrollWidth > innerWidth
        : each.getBoundingClientRect().right > innerWidth + 1 || each.getBoundingClientRect().left < -1)
    .map(each => each.outerHTML.slice(0, 100))"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    course, root = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("host")
    shutil.copy(lessons()[1], course)
    tags = [["remove-cell"], ["remove-input"], ["sympy"], ["sympy"]]
    cells = [new_code_cell(source, metadata={"tags": own}) for source, own in zip(OWN_CELLS, tags, strict=True)]
    nbformat.write(new_notebook(cells=[new_markdown_cell("# Our own"), *cells]), course / "02-own.ipynb")
    options = ["--live", "--from", str(course), "--edition", "student", "--no-verdicts"]
    out = root / "courses" / "traffic 101"
    assert main(["notes", "--out", str(out), *options]) == 0
    return out


class Host:
    """`served` has the paths that it was asked for, `routed` all that the browser asked, and `outside` the refused."""

    def __init__(self, browser, root):
        self._browser, self.served, self.routed, self.outside, self.missing = browser, [], [], [], None
        host = self

        class Handler(SimpleHTTPRequestHandler):
            def do_GET(self):
                host.served.append(self.path)
                self.send_error(404) if host.missing and host.missing in self.path else super().do_GET()

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=root))
        self.address = f"http://127.0.0.1:{self.server.server_port}{SUB_PATH}"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()

    def _route(self, route):
        self.routed.append(address := route.request.url)
        if address.startswith((self.address, "file:", "blob:")):
            return route.continue_()
        self.outside.append(address)
        return route.abort()

    def visitor(self):
        """With a browser of her own. Only a context's route sees the requests of a worker."""
        context = self._browser.new_context(viewport={"width": 1280, "height": 900})
        context.set_default_timeout(120_000)
        context.route("**/*", self._route)
        context.add_init_script(WATCH)
        context.clock.install()
        return context

    def live(self, context, name):
        page = context.new_page()
        page.goto(f"{self.address}student/{name}")
        return started(page)


def started(page):
    expect(page.locator("#live-status")).to_contain_text(re.compile("is live|could not"))
    assert "practice and not an exam" in page.locator("#live-status").inner_text()
    return page


@pytest.fixture(scope="module")
def host(browser, site):
    made = Host(browser, site.parents[1])
    yield made
    made.server.shutdown()
    made.server.server_close()


@pytest.fixture(autouse=True)
def nothing_leaves_the_site(host):
    yield
    assert host.outside == [] and all(path.startswith(SUB_PATH) for path in host.served)


@pytest.fixture(scope="module")
def student(host):
    with host.visitor() as context:
        errors = []
        context.on("weberror", lambda each: errors.append(each.error))
        yield context
        assert errors == []


@pytest.fixture(scope="module")
def first(host, student):
    return host.live(student, FIRST)


@pytest.fixture(scope="module")
def own(host, student, first):
    host.served.clear()
    page = host.live(student, OWN)
    page.served = [*host.served]
    return page


def exercise(page, words):
    return page.locator("div.exercise", has_text=words)


def answer(question, text, verdict):
    question.get_by_label("Your answer").fill(text)
    question.get_by_label("Your answer").press("Enter")
    expect(question.locator(".live-feedback:not(.outdated)")).to_contain_text(verdict)


def editor(page, code):
    """The cell whose box now holds this code."""
    number = page.evaluate(
        "code => [...document.querySelectorAll('[data-cell] textarea')].find(each => each.value.includes(code))"
        ".closest('[data-cell]').dataset.cell",
        code,
    )
    return page.locator(f"[data-cell='{number}']")


def run(cell, old="", new=""):
    box = cell.locator("textarea")
    box.fill(box.input_value().replace(old, new))
    box.press("Shift+Enter")
    return cell.locator(".live-results:not([aria-busy])")


def attempts_of(page):
    fold = page.locator(".live-attempts")
    if fold.get_attribute("open") is None:
        fold.locator("summary").press("Enter")
    return fold


def test_a_slider_moves_the_chart_by_keyboard(first, host):
    explorer = first.locator(".live-explorer", has=first.get_by_role("slider", name="N, commuters"))
    slider, chart = explorer.get_by_role("slider", name="N, commuters"), explorer.locator(".live-chart")
    expect(chart.locator("svg path").first).to_be_attached()
    shapes = "chart => [...chart.querySelectorAll('path')].map(each => each.getAttribute('d'))"
    before, native = chart.evaluate(shapes), explorers.rush_hour()
    slider.press("End")
    expect(explorer.locator(".live-caption")).to_have_text(native.at(size=native.named["size"].high)[1])
    assert chart.evaluate(shapes) != before
    explorer.get_by_role("button", name="Reset").press("Enter")
    expect(explorer.locator(".live-caption")).to_have_text(native.at()[1])
    assert any(address.endswith(".bin") for address in host.routed)  # So the worker is within the route too.


def test_a_derivation_unfolds_and_no_cell_stays_still(first):
    derivation = first.locator(".derived", has=first.get_by_role("button", name="Next step")).first
    expect(derivation.locator(".step:not([hidden])")).to_have_count(1)
    derivation.get_by_role("button", name="Next step").press("Enter")
    expect(derivation.locator(".step:not([hidden])")).to_have_count(2)
    assert first.locator(".live-still").count() == first.locator(".when-still:visible").count() == 0


def test_an_edited_cell_carries_to_a_later_one(first):
    later, earlier = editor(first, "print("), editor(first, "busy = ")
    expect(run(later)).to_have_text("That agrees with the derivation.")
    earlier.locator("textarea").fill(earlier.locator("textarea").input_value().replace("t_0), N)", "t_0), 2 * N)"))
    expect(later.get_by_text("from before your change further up")).to_be_visible()
    expect(run(later)).to_contain_text("AssertionError")
    expect(later.get_by_text("from before your change")).to_be_hidden()
    earlier.get_by_role("button", name="Restore the original").click()
    expect(run(later)).to_have_text("That agrees with the derivation.")


def test_a_code_exercise_is_marked(first):
    cell = editor(first, ".check(answer)")
    expect(cell.get_by_label("Your answer")).to_be_visible()
    expect(run(cell)).to_contain_text("Nothing is marked yet")
    expect(run(cell, "answer = ...", "answer = price")).to_contain_text("That is the old price")
    expect(run(cell, "answer = price", exercises.period_of_grace().code)).to_contain_text("Right.")


def test_answers_new_numbers_and_drafts_outlast_a_reload(first):
    made, drawn = exercises.average_wait(), exercises.when_to_leave().another()
    formula, number = first.locator("div.exercise").nth(1), exercise(first, "In another town")
    answer(formula, "N/s", "Not yet.")
    answer(formula, made.model_answer, "Right.")
    number.get_by_role("button", name="New numbers").click()
    expect(number).to_contain_text(words := drawn.prompt.partition(" They")[0])
    assert words not in exercises.when_to_leave().prompt
    number.get_by_label("Your answer").fill("7:")
    first.reload()
    started(first)
    expect(formula.locator(".live-feedback")).to_contain_text("Right.")
    expect(formula.get_by_label("Your answer")).to_have_value(made.model_answer)
    expect(number).to_contain_text(words)
    expect(number.get_by_label("Your answer")).to_have_value("7:")
    answer(number, drawn.model_answer, "Right.")


def test_nothing_overflows_on_a_phone(first):
    attempts_of(first)
    first.set_viewport_size({"width": 390, "height": 800})
    first.wait_for_function("[...document.querySelectorAll('.live-chart svg')].every(each => each.clientWidth < 390)")
    first.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    faults = first.evaluate(OVERFLOWS)
    first.set_viewport_size({"width": 1280, "height": 900})
    assert faults == []


def test_the_second_page_downloads_no_piece_again(own):
    assert [path.rpartition("/")[2] for path in own.served if "/runtime/" in path] == ["pieces.json"]


def test_her_own_cell_is_the_same_in_two_tabs(host, student, own):
    with host.live(student, OWN) as other:
        other.get_by_label("A cell of your own").fill("lanes + 40")
        expect(own.get_by_label("A cell of your own")).to_have_value("lanes + 40")
    expect(run(editor(own, "lanes + 40"))).to_contain_text("42")


def test_markup_that_she_types_stays_text(own):
    question = own.locator("div.exercise")
    answer(question, MARKUP, f"You answered: {MARKUP}")
    cell = editor(own, "3 * lanes")
    expect(run(cell, "print(", f"display({MARKUP!r}, sp.Symbol({MARKUP!r})); print(")).to_contain_text(MARKUP)
    assert own.locator(".live-feedback, .live-results").locator("img, b:text('bold')").count() == 0
    assert own.evaluate("window.ran") is None
    cell.get_by_role("button", name="Restore the original").click()


def test_attempts_go_to_jupyterlab_and_come_back(own, tmp_path):
    question, fold, key = own.locator("div.exercise"), attempts_of(own), exercises.length_of_the_rush_hour().key
    answer(question, "s/N", "Not yet.")
    with own.expect_download() as download:
        fold.get_by_role("button", name="Export").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    lab = Attempts(tmp_path, tmp_path / "spare")
    assert lab.last(key).answer == "s/N"
    lab.answer(key, 0, "N ÷ s", True)
    fold.locator("input[type=file]").set_input_files(tmp_path / FILE)
    expect(fold.get_by_role("status")).to_contain_text("Imported 1 new entry")
    expect(question.get_by_label("Your answer")).to_have_value("N ÷ s")
    expect(question.locator(".live-feedback")).to_contain_text("Right.")
    for content, words in ((b'{"format": 2}', "later version"), (b" " * 2_000_001, "over 2 MB")):
        fold.locator("input[type=file]").set_input_files({"name": FILE, "mimeType": "text/plain", "buffer": content})
        expect(fold.get_by_role("status")).to_contain_text(words)


def test_an_answer_that_runs_too_long_ends_its_worker_and_her_work_stays(own):
    question, cell = own.locator("div.exercise"), editor(own, "lanes = ")
    answer(question, "N*s", "Not yet.")
    expect(run(cell, "(2)", "(5)")).to_contain_text("It ran")
    answer(question, "for ever", "Marking…")
    own.wait_for_function("workers[0].hasLimit")
    own.clock.fast_forward(20_000)
    expect(question.locator(".live-feedback")).to_contain_text("I ran out of time on that answer.")
    expect(question.get_by_label("Your answer")).to_have_value("for ever")
    assert own.evaluate("workers.map(each => Boolean(each.isEnded))") == [True, False]
    answer(question, "N/s", "Right.")
    expect(run(editor(own, "3 * lanes"))).to_have_text("15")
    rows = [key.partition(":attempt:")[2] for key in own.evaluate("Object.keys(localStorage)")]
    assert {"N*s", "N/s"} <= {json.loads(row)["answer"] for row in rows if row}


@pytest.mark.parametrize("cause", ["opened from the disk", "did not arrive (error 404)"])
def test_without_python_the_still_book_remains_and_says_why(host, site, monkeypatch, cause):
    monkeypatch.setattr(host, "missing", "/runtime/solver-")
    with host.visitor() as context:
        page = context.new_page()
        page.goto((site / "student" / FIRST).as_uri() if "disk" in cause else f"{host.address}student/{FIRST}")
        expect(page.locator("#live-status")).to_contain_text(cause)
        assert "This is the still book" in page.locator("#live-status").inner_text()
        assert page.locator(".live-widget, .step[hidden], .when-live:visible, .live-notice:visible").count() == 0
        assert page.locator("figure img:visible").count() >= 5 and page.locator("div.exercise:visible").count() >= 5


def test_the_runtime_is_at_most_20_megabytes(site):
    assert 5e6 < sum(path.stat().st_size for path in (site / "student" / "live" / "runtime").iterdir()) <= 20e6
