import re
from pathlib import Path

import pytest

from derivations.manuscript.checking import check
from derivations.manuscript.notation.terms import Mark, Name, Use, depths
from derivations.manuscript.reading import read
from derivations.manuscript.reasoning.answers import Answers

_, *PARTS = re.split(r"(?m)^## (.*)\n", Path(__file__).with_name("notation.txt").read_text(encoding="utf-8"))
CASES = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


@pytest.mark.parametrize("title", CASES)
def test_each_display_gets_its_verdict(title, tmp_path):
    (tmp_path / "a.tex").write_text(CASES[title], encoding="utf-8")
    lines, faults = CASES[title].splitlines(), []
    findings = [each for each in check(read(tmp_path / "a.tex"), Answers(30)).findings if not each.is_inline]
    assert len(findings) == sum(line.startswith(r"\[") for line in lines)
    for finding in findings:
        line = lines[finding.formula.place.line - 1]
        statuses, _, words = line.rpartition(" % ")[2].partition(": ")
        said = " ".join(f"[{step.status}] {step.detail}" for step in finding.steps)
        faults += [f"{line}\n    {said}"] * (finding.status not in statuses.split("|") or words not in said)
    assert not faults, "\n".join(faults)


def test_depths_count_brackets_and_braces_within_marks():
    term = (Mark(r"\max("), Use(Name("x")), Mark("^{"), Mark("2"), Mark("}"), Mark(", 0)"), Mark("+"))
    assert depths(term) == [1, 1, 2, 2, 1, 0, 0]
