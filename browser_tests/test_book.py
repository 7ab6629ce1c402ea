"""The whole book, opened from the disk as a student would open it."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from derivations import papers
from peakhour.lab import lessons

PAGES = ["index", *(path.stem for path in lessons()), "notation", *(f"verdicts-{key}" for key in papers.keys())]  # noqa: SIM118

FAULTS = r"""article => {
    const all = selector => [...article.querySelectorAll(selector)];
    const edge = article.getBoundingClientRect().right;
    const say = (fault, parts) => parts.map(each => `${fault}: ${each.textContent.slice(0, 80) || each.src}`);
    const prose = article.cloneNode(true);
    prose.querySelectorAll("pre, code, mjx-container").forEach(each => each.remove());
    // Only in a folded argument may a formula scroll in a box of its own.
    const boxes = all("mjx-math, img, table").map(each => each.closest("details .math.scrolls") || each);
    return [
        ...say("not typeset", all(".math").filter(each => !each.querySelector("mjx-container"))),
        ...say("an error", all("mjx-merror, mjx-mtext[style*='red']")),
        ...say("off the page", boxes.filter(each => each.getBoundingClientRect().right > edge)),
        ...say("no picture or no text for it", all("img").filter(each => !each.naturalWidth || !each.alt)),
        ...(prose.textContent.match(/.{0,30}(\\[A-Za-z]{2}|\$|[_^]\{|Loading widget|Run All Cells to).{0,30}/g) || []),
    ];
}"""


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    out = tmp_path_factory.mktemp("notes")
    command = [sys.executable, "-m", "peakhour", "notes", "--out", str(out), "--edition", "solutions"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and "as it was typed" not in done.stderr, done.stderr
    return out / "solutions"


@pytest.mark.parametrize("name", PAGES)
def test_every_formula_is_typeset_and_fits(page, book, name):
    page.goto((book / f"{name}.html").as_uri())
    page.evaluate("document.querySelectorAll('article details').forEach(each => each.open = true)")
    page.evaluate("window.MathJax?.startup.promise.then(() => document.fonts.ready)")
    page.wait_for_timeout(500)
    assert page.locator("article").evaluate(FAULTS) == [] and page.outside == []
    assert name == "index" or page.locator("article mjx-container").count() > 5


def test_the_contents_and_the_search_lead_to_a_lesson(page, book):
    page.goto((book / "index.html").as_uri())
    page.locator("article").get_by_role("link", name="2. The optimal toll").click()
    expect(page.locator("article h1")).to_contain_text("The optimal toll")
    page.goto((book / "search.html").as_uri() + "?q=stragglers")
    expect(page.locator("#search-results").get_by_role("link", name="What a flat toll does").first).to_be_visible()
    assert page.outside == []
