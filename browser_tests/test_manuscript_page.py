"""The page of `peakhour verify paper.tex --html`, opened from a file."""

import pytest
from playwright.sync_api import expect

from derivations.manuscript.findings import Finding, Inference, Report, Source, Step
from derivations.manuscript.items import Display, Formula
from derivations.manuscript.reading import read
from peakhour.manuscript.page import page as rendered

PAPER = r"""\title{Rush hour}\newtheorem{prop}{Proposition}\begin{document}\section{Costs}
We have $2 \cdot 3 = 6$ and
\begin{equation} c = \delta N / s \end{equation}
\begin{prop} The total is
\begin{align} C &= N c \\ &= \frac{\delta N^3}{s} \end{align}
\end{prop}
\[ \unknown{x} = 1 \]
\[ y = a_1 + a_2 + a_3 + a_4 + a_5 + a_6 + a_7 + a_8 + a_9 + b_1 + b_2 + b_3 + b_4 + b_5 + b_6 + b_7 + b_8 + b_9 \]
\end{document}"""
HOSTILE = r"""# <script>document.title = 1</script> Title

<img src="http://localhost:1/a.png" onerror="document.title = 1"> ![b](http://localhost:1/b.png) [c](javascript:f())

<iframe src="other.html"></iframe><style>body { display: none }</style>

$$ \href{javascript:alert(1)}{x} $$

$$ \text{</math><script>document.title = 1</script>} $$
"""


def opened(page, path, source, statuses):
    path.write_text(source)
    manuscript = read(path)
    formulas = [
        (formula, isinstance(item, Formula))
        for item in manuscript.items
        if isinstance(item, Display | Formula)
        for formula in (item.rows if isinstance(item, Display) else [item])
    ]
    first, findings = formulas[1][0], []
    for (formula, is_inline), status in zip(formulas, statuses, strict=True):
        more = {"witness": (("N", "2"),), "repair": r"\frac{\delta N^2}{s}"} if status == "queried" else {}
        used = (Source(first.place, first.number, first.tex),)
        step = Step(formula.tex, status, formula.place, "Because <b>so</b>.", used, **more)
        findings.append(Finding(formula, is_inline, status, (step,)))
    report = Report(manuscript, tuple(findings), (Inference("sign", "N > 0", first.place, "from the text"),))
    (out := path.with_suffix(".html")).write_text(rendered(report), encoding="utf-8")
    page.goto(out.as_uri())


@pytest.mark.parametrize("width", [1280, 390])
def test_verdicts_stand_beside_their_rows(page, tmp_path, width):
    page.set_viewport_size({"width": width, "height": 900})
    opened(page, tmp_path / "a.tex", PAPER, ["proved", "definition", "proved", "queried", "unread", "assumed"])
    assert "4 of 5" in page.locator("header").inner_text()
    assert page.locator("main h2").inner_text() == "1 Costs"
    assert page.locator(".theorem .kind").inner_text() == "Proposition 1."
    assert page.locator(".number").all_inner_texts() == ["(1)", "(2)", "(3)"]
    assert page.locator("mark.proved math").count() and r"\unknown{x}" in page.locator(".row.unread").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    page.locator("#unchecked summary").click()
    page.locator("#unchecked a").click()
    expect(page.locator(".row.unread:target")).to_be_visible()

    page.locator("#queries a").click()
    query = page.locator(".row:target")
    assert "queried" in query.locator("summary").inner_text()
    expect(query.locator("dd mfrac")).to_be_visible()
    line, verdict = query.locator(".line").bounding_box(), query.locator("summary").bounding_box()
    if width > 700:
        assert verdict["x"] >= line["x"] + line["width"] and line["y"] <= verdict["y"] < line["y"] + line["height"]
    query.get_by_role("link", name="(1)").click()
    told = page.locator(".row.definition:target .told")
    expect(told).to_be_hidden()
    page.locator(".row:target summary").press("Enter")
    expect(told).to_contain_text("Because <b>so</b>.")
    page.locator("#inferred summary").press("Enter")
    expect(page.locator("#inferred li")).to_be_visible()


def test_nothing_of_the_authors_runs_or_loads(page, tmp_path):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    opened(page, tmp_path / "a.md", HOSTILE, ["unread", "expression"])
    assert page.title() == "Title" and asked == [(tmp_path / "a.html").as_uri()] and not page.outside
    assert page.locator("script, img, iframe, main style, [onerror], [href]:not([href^='#'])").count() == 0
    assert r"\href" in page.locator(".row.unread").inner_text()
