"""The examples in the manual do what it says."""

import doctest
import re
from collections import Counter
from pathlib import Path

import pytest
from verdicts import counts_in_the_manual

from derivations import papers

ROOT = Path(__file__).parents[1]
WITH_EXAMPLES = [p for p in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if ">>> " in p.read_text("utf-8")]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted > 0 and failed == 0


def test_the_example_of_a_claims_file(tmp_path):
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/claims-files.md").read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "note.toml").write_text("\n".join(blocks), encoding="utf-8")
    (tmp_path / "table1.csv").write_text("row,\\beta,\\gamma,C\n1,2,8,16\n6,1.33,5.5,10.1\n")
    found = list(papers.findings(papers.load(tmp_path / "note.toml")))
    assert [finding.status for finding in found] == ["refuted", "agrees", "agrees", "refuted"]
    assert all(finding.settled for finding in found)


def test_the_headline_counts_add_up_those_of_the_papers():
    total = sum(map(counts_in_the_manual, papers.keys()), Counter())
    headings, numbers = re.findall(r"^\| Claims (.*)\n.*\n(.*)", (ROOT / "README.md").read_text("utf-8"), re.M)[0]
    claims, *counts = map(int, re.findall(r"\d+", numbers))
    assert (claims, dict(zip(re.findall("`(.+?)`", headings), counts, strict=True))) == (total.total(), total)
