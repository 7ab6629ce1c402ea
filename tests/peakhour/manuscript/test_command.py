"""`peakhour verify` and `peakhour init --from` on manuscripts, as a user types them."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from derivations import papers
from peakhour.cli import main
from peakhour.manuscript import destinations

PAPER = r"""\documentclass{article}
\begin{document}
Let $a > 0$, and define
\begin{equation} y = a x^2. \label{y} \end{equation}
\input{part}
\[ z \succsim 3 \]
Note that $\frac{dy}{da} = x^2$. Integrating gives
\[ \int_0^\infty e^{-rt} dt = \frac{1}{r}. \]
\input{absent}
\end{document}
"""
PART = "Differentiating gives\n\\begin{equation}\n\\frac{dy}{dx} = 3 a x.\n\\end{equation}\n"
CLAIMS = "format = 1\n[settings.main]\npositive = ['a']\n[[claims]]\nlocator = '(1)'\nformula = 'a + 1 > 0'\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"paper.tex": PAPER, "part.tex": PART, "plain.md": "$$y = 2x$$\n", "c.toml": CLAIMS}.items():
        Path(name).write_text(text)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_the_terminal_has_findings_then_inferences_then_the_tally(run):
    code, out, _ = run("verify paper.tex --seconds 30")
    heads = [line.split(": ")[:2] for line in out.splitlines() if line.startswith(("paper.tex:", "part.tex:"))]
    assert code == 1
    assert heads[:3] == [["part.tex:3", "queried"], ["paper.tex:6", "not read"], ["paper.tex:9", "warning"]]
    assert "the left side is" in " ".join(out.split()) and r"Repair: \frac{dy}{dx} = 2ax" in out
    assert "Signs from the text: a > 0" in out and "Signs that proofs guessed: r > 0" in out
    assert out.splitlines()[-2:] == [
        "paper.tex: 4 displayed formulas, 3 read: 1 proved, 1 queried, 0 assumed, 1 definition, 1 not read.",
        "Calculations within the text: 1 proved.",
    ]


def test_the_page_has_the_tally_of_the_terminal(run):
    _, page, told = run("verify paper.tex --html - --seconds 30")
    assert "1 proved, 1 queried, 0 assumed" in told
    assert "proved</span> <b>1</b>" in page and "assumed</span> <b>0</b>" in page
    assert "Calculations within the text: 1 proved." in page


def test_what_is_not_read_fails_no_run_and_stays_text(run):
    Path("odd.MD").write_text("$$\\mathbb{E}[z\x1b[2J] = 3$$\n\n$$y = 2x$$\n")
    code, out, _ = run("verify odd.MD --all")
    assert code == 0 and "odd.MD:1: not read" in out and "odd.MD:3: definition" in out and "\x1b" not in out


def test_json_has_every_row_and_goes_on_with_claims_files(run):
    code, out, err = run("verify c.toml paper.tex --json --seconds 30")
    *found, claim = json.loads(out)
    assert code == 1 and claim["status"] == "proved" and "paper.tex:9: warning" in err
    assert [(each["file"], each["line"], each["status"], each["readable"], each["inline"]) for each in found] == [
        ("paper.tex", 4, "definition", True, False),
        ("part.tex", 3, "queried", True, False),
        ("paper.tex", 6, "unread", False, False),
        ("paper.tex", 7, "proved", True, True),
        ("paper.tex", 8, "proved", True, False),
    ]
    first, slip, *_, last = found
    assert (first["label"], first["number"], first["witness"]) == ("y", "1", None)
    assert {"a", "x"} <= slip["witness"].keys() and "1" in [each["number"] for each in slip["used"]]
    assert "a > 0" in [each["formula"] for each in first["inferred"]]
    assert "r" in [each["formula"] for each in last["inferred"]] and last["guessed"] == ["r > 0"]


def test_a_missing_file_costs_only_itself(run):
    code, out, err = run("verify nowhere.tex plain.md --json")
    assert code == 2 and len(json.loads(out)) == 1 and "nowhere.tex: No such file" in err
    assert run("verify nowhere.tex --json")[:2] == (2, "")


@pytest.mark.parametrize(
    ("line", "is_redirected", "page"),
    [
        ("plain.md --html", False, "plain.html"),
        ("--html plain.md", False, "plain.html"),
        ("plain.md --html out.html", True, "out.html"),
        ("--html out.html plain.md", False, "out.html"),
        ("plain.md --html --json", True, "plain.html"),
        ("plain.md --html", True, None),
        ("plain.md --html -", False, None),
    ],
)
def test_where_the_page_goes(run, monkeypatch, line, is_redirected, page):
    monkeypatch.setattr(destinations, "_is_redirected", lambda: is_redirected)
    code, out, _ = run(f"verify {line}")
    assert code == 0 and [each.name for each in Path().glob("*.html")] == [page] * bool(page)
    text = Path(page).read_text("utf-8") if page else out
    assert text.startswith("<!doctype html>") and text.endswith("</html>\n")


def test_a_page_replaces_an_earlier_one_and_no_included_file(run):
    assert run("verify plain.md --html out.html")[0] == 0
    Path("second.tex").write_text(r"\title{Second}\begin{document}\input{empty.txt}\end{document}")
    Path("empty.txt").touch()
    assert run("verify second.tex --html out.html")[0] == 0 and "Second" in Path("out.html").read_text("utf-8")
    assert run("verify second.tex --html empty.txt")[0] == 2 and not Path("empty.txt").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("verify paper.tex --html part.tex", "name of a manuscript"),
        ("verify paper.tex --html c.toml", "not a page that peakhour wrote"),
        ("verify paper.tex --html no/out.html", "no folder"),
        ("verify paper.tex plain.md --html out.html", "one manuscript"),
        ("verify c.toml --html", "needs a manuscript"),
        ("verify paper.tex c.toml --watch", "manuscripts alone"),
        ("verify nowhere.tex --watch", "no such file"),
        ("init new.tex", "peakhour init --from new.tex"),
        ("init --from paper.tex new.Md", "peakhour init --from paper.tex"),
        ("init --from paper.tex c.toml", "exists"),
        ("init --from paper.tex paper.peakhour.toml", "overrules"),
        ("init --from c.toml", "not a manuscript"),
        ("init --from nowhere.tex", "No such file"),
    ],
)
def test_a_refusal_changes_nothing(run, line, cause):
    before = {each: each.read_bytes() for each in Path().iterdir()}
    code, _, err = run(line)
    assert code == 2 and cause in err and before == {each: each.read_bytes() for each in Path().iterdir()}


def test_a_claims_file_from_a_manuscript_keeps_its_verdicts(run):
    Path("part.tex").write_text(PART + "Let $f(u) = u^3$. Then\n\\[ f'''(u) = 6. \\]\n")
    assert run("init --from paper.tex")[0] == 0
    text = Path("paper.toml").read_text("utf-8")
    assert len(tomllib.loads(text)["settings"]) == 1 and "# Guessed, since the text does not say so: r > 0." in text
    assert {each.locator: each.status for each in papers.findings(papers.load("paper.toml"))} == {
        "(1), paper.tex:4": "definition",
        "(2), part.tex:3": "refuted",
        "part.tex:5": "definition",
        "part.tex:6": "proved",
        "paper.tex:6": "out-of-scope",
        "paper.tex:7": "proved",
        "paper.tex:8": "proved",
    }


def test_the_commands_own_process_needs_no_sympy(run):
    script = "import sys; from peakhour.cli import main; main(['verify', 'plain.md']); sys.exit('sympy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0 and "1 definition" in done.stdout and "Traceback" not in done.stderr
