"""The requests of a page, and her attempts on their way to and from JupyterLab's file."""

import json
import sys
from base64 import b64encode

import pytest
from bs4 import BeautifulSoup
from page_requests import ANIMATION, asker, origin, run

from derivations.engine import timelimit
from widgets import attempts
from widgets.attempts import Attempts
from widgets.bottleneck import exercises, explorers

IMPORTS = "import sympy as sp\nfrom widgets.bottleneck import exercises, explorers\n"
FORMULA, NUMBER, SETTING = (
    origin(f"{IMPORTS}exercises.{name}()")
    for name in ("length_of_the_rush_hour", "when_to_leave", "bridge_for_a_short_wait")
)
EXPLORER = origin(f"{IMPORTS}explorers.rush_hour()")
KEY, MARKUP = "bottleneck.length_of_the_rush_hour", "<img src=x onerror=alert(1)>"


@pytest.fixture
def ask(monkeypatch):
    """As the page asks: with the rows that it has kept, to which it adds the new ones."""
    monkeypatch.setattr(timelimit, "in_process", True)
    monkeypatch.setattr(attempts, "here", lambda: pytest.fail("The page has no folder."))
    send = asker(settle=lambda reply: asking.settled.append(json.loads(reply)))

    def asking(do, **request):
        reply = send({"do": do, "events": asking.rows, **request})
        asking.rows += reply.get("events", [])
        return reply

    asking.rows, asking.settled = [], []
    return asking


def outputs(ask, source):
    return ask(**run(IMPORTS + source))["outputs"]


def imported(ask, content):
    return ask("import", content=b64encode(content).decode())


def test_a_frame_is_the_explorers_own_or_names_the_broken_assumption(ask):
    chart, caption = explorers.rush_hour().at(capacity=3000)
    frame = ask("frame", origin=EXPLORER, values={"capacity": 3000})
    assert frame["caption"] == caption != ask("frame", origin=EXPLORER, values={})["caption"]
    assert [panel["title"] for panel in frame["chart"]["panels"]] == [panel.title for panel in chart.panels]
    broken = ask("frame", origin=EXPLORER, values={"alpha": 5, "beta": 9})
    assert broken["chart"] is None and "β" in broken["caption"]


def test_a_typed_number_is_read_or_refused(ask):
    assert ask("number", origin=EXPLORER, name="capacity", text=" 3,500 ")["value"] == 3500
    for text in ("", "many", "1e99", "nan", "__import__('os')"):
        assert "takes a number from" in ask("number", origin=EXPLORER, name="capacity", text=text)["refusal"]


def test_an_animation_gives_each_moment(ask):
    (film,) = outputs(ask, ANIMATION)
    first, last = (ask("moment", origin=origin(ANIMATION), index=k) for k in (0, len(film["times"]) - 1))
    assert film["frame"]["caption"] == first["caption"] != last["caption"]


def test_answers_are_marked_and_kept_once(ask):
    assert not ask("check", origin=FORMULA, response="s/N")["right"]
    assert ask("standing")["exercises"] == {KEY: {"seed": "0", "answer": "s/N", "isTried": True, "isSolved": False}}
    assert [len(ask("check", origin=FORMULA, response="N/s")["events"]) for _ in range(2)] == [1, 0]
    assert (
        ask("check", origin=FORMULA, response="N", keep=False)["events"] == ask("wake", origin=FORMULA)["events"] == []
    )
    assert ask("standing")["exercises"] == {KEY: {"seed": "0", "answer": "N/s", "isTried": True, "isSolved": True}}
    assert "6,000 cars" in ask("hint", origin=FORMULA)["html"] and "Divide" in ask("solution", origin=FORMULA)["html"]


def test_the_page_is_told_beforehand_what_to_show_if_the_work_takes_too_long(ask):
    ask("check", origin=FORMULA, response="N/s")
    outputs(ask, "1")
    answer, cell = ask.settled
    assert answer["seconds"] == 20 and not answer["right"] and "ran out of time" in answer["html"]
    assert cell["seconds"] == 60 and "stopped after 60 seconds" in cell["outputs"][0]["text"]


def test_new_numbers_are_kept_and_marked_as_such(ask):
    seed = ask("another", origin=NUMBER, seed="0")["seed"]
    drawn = exercises.when_to_leave(int(seed))
    assert ask("standing")["exercises"][drawn.key] == {"seed": seed, "answer": "", "isTried": False, "isSolved": False}
    assert ask("exercise", origin=NUMBER, seed=seed)["html"] == drawn.asked().html()
    marks = [ask("check", origin=NUMBER, seed=each, response=drawn.model_answer)["right"] for each in (seed, "0")]
    assert marks == [True, False]
    assert ask("exercise", origin=NUMBER, seed=str(2**70 + 1))["seed"] == str(2**70 + 1)


def test_a_setting_has_an_explorer_of_one_slider(ask):
    (control,) = ask("exercise", origin=SETTING, seed="0")["explorer"]["controls"]
    assert ask("frame", origin=SETTING, seed="0", values={control["name"]: control["stops"][-1]})["chart"]


def test_a_code_exercise_keeps_its_attempt_in_the_page(ask):
    assert outputs(ask, "exercises.period_of_grace().check(...)") == [] == ask.rows
    (mark,) = outputs(ask, "exercises.period_of_grace().check(sp.Symbol('g'))")
    assert mark["kind"] == "mark" and not mark["right"]
    assert ask("standing")["exercises"]["bottleneck.period_of_grace"]["answer"] == "g" and attempts.lent.get() is None


def test_an_answer_that_an_earlier_cell_marks_is_no_attempt_of_hers(ask):
    earlier = f"{IMPORTS}marked = exercises.period_of_grace().check(sp.Symbol('g'))"
    reply = ask("run", cell=2, edits={"1": earlier, "2": "marked.right"})
    assert reply == {"outputs": [{"kind": "text", "text": "False"}], "events": []}


def test_each_kind_of_value_has_its_view(ask):
    shown = "sp.sqrt(2), exercises.length_of_the_rush_hour().solution, explorers.rush_hour().at()[0], [1], 'x' * 10**6"
    views = outputs(ask, f"display({shown})")
    assert [each["kind"] for each in views] == ["formula", "steps", "chart", "text", "text"]
    assert views[0]["tex"] == r"\sqrt{2}" and len(views[-1]["text"]) < 21_000


@pytest.mark.parametrize("about", [FORMULA, NUMBER, SETTING])
@pytest.mark.parametrize("text", [MARKUP, f"N/s = {MARKUP}", r"\href{javascript:alert(1)}{N}", "1 \x1b[2J\ud800"])
def test_what_she_types_stays_text(ask, about, text):
    mark = ask("check", origin=about, response=text)
    assert not mark["right"] and not BeautifulSoup(mark["html"], "html.parser").find("img")
    assert "href" not in mark["html"] and "\x1b" not in "".join(mark[each] for each in ("html", "text", "response"))
    assert [each["answer"] for each in ask("standing")["exercises"].values()] == [text]


def test_an_answer_is_never_run(ask, tmp_path):
    assert not ask("check", origin=FORMULA, response=f"open({str(tmp_path / 'ran')!r}, 'w')")["right"]
    assert not (tmp_path / "ran").exists()
    assert outputs(ask, f"print({MARKUP!r})") == [{"kind": "text", "text": MARKUP}]


def test_a_request_that_fails_says_why_and_the_next_is_answered(ask):
    assert "ZeroDivisionError" in ask("frame", origin=origin("1 / 0"), values={})["failure"]
    assert "There is no control" in ask("frame", origin=EXPLORER, values={"lanes": 1})["failure"]
    ask.rows += ["not a row", '{"time": 1}']
    assert ask("standing")["exercises"] == {}


def test_an_edit_carries_to_later_cells_and_a_lessons_modules_are_there(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    cells = {"1": "from town_of_the_test.size import N", "3": "s = 4", "5": "N / s"}
    send = asker({"cells": cells, "modules": {"town_of_the_test/size.py": "N = len('Zürich')"}})
    replies = [send({"do": "run", "cell": 5, "edits": edits}) for edits in ({}, {"3": "s = 2"})]
    assert [reply["outputs"][0]["text"] for reply in replies] == ["1.5", "3.0"]


def test_attempts_go_to_jupyterlab_and_come_back(ask, tmp_path):
    ask("check", origin=FORMULA, response="N ÷ s")
    exported = ask("export")
    (tmp_path / exported["name"]).write_text(exported["text"], encoding="utf-8")
    lab = Attempts(tmp_path, tmp_path / "spare")
    assert (lab.last(KEY).answer, lab.last(KEY).right) == ("N ÷ s", True)
    lab.answer("other", 3, "7:30", False)
    content = (tmp_path / attempts.FILE).read_bytes()
    assert lab.trouble == "" and imported(ask, content)["words"] == "Imported 1 new entry of 2."
    assert imported(ask, content)["words"] == "Imported 0 new entries of 2."
    assert ask("export")["text"].encode() == content.replace(b"\r", b"")


def test_a_reset_outlasts_the_import_of_an_older_file(ask):
    ask("check", origin=FORMULA, response="N/s")
    ask("check", origin=NUMBER, response="7:00")
    older = ask("export")["text"].encode()
    ask("reset", exercises=[KEY])
    imported(ask, older)
    assert [*ask("standing")["exercises"]] == ["bottleneck.when_to_leave"]
    ask("reset", exercises=None)
    assert ask("standing")["exercises"] == {}


FILE = attempts.as_file([attempts.Event(k, f"exercise {k}", "answer", 0, "β", True) for k in (1, 2)])


@pytest.mark.parametrize(
    ("content", "words", "count"),
    [
        (FILE.replace("\n", "\r\n").encode("utf-8-sig"), "Imported 2 new", 2),
        (FILE.encode("utf-16"), "Imported 2 new", 2),
        (json.dumps(json.loads(FILE), indent=4, ensure_ascii=False).encode(), "Imported 2 new", 2),
        (FILE[:-30].encode(), "The file is damaged", 1),
        (FILE.replace('"time": 2', '"time": "two"').encode(), "The file is damaged", 1),
        (FILE.replace('"format": 1', '"format": 2').encode(), "later version", 0),
        *((each, "holds no attempts", 0) for each in (b"", b"[]", b'{"cells": []}', b"\x89PNG\xff", b"[" * 100_000)),
    ],
    ids=lambda value: f"{len(value)} bytes" if isinstance(value, bytes) else None,
)
def test_an_import_takes_what_it_can_and_loses_nothing(ask, content, words, count):
    ask.rows.append(attempts.Event(5, "hers", "answer").row())
    reply = imported(ask, content)
    assert words in reply["words" if count else "refusal"] and len(ask("standing")["exercises"]) == 1 + count
