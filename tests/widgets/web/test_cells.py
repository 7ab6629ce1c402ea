"""A cell runs after the statements that it needs, and gives what the whole lesson would."""

import pytest

from widgets.web import cells
from widgets.web.cells import LONGEST, Printed


def run(*sources, is_hers=True):
    return cells.run(dict(enumerate(sources, 1)), len(sources), is_hers)


@pytest.mark.parametrize(
    "sources",
    [
        ["a = 1", "a = a + 1", "a += 5", "a"],
        ["a = 1", "a += 5\nb = a", "b"],
        ["a = [1]", "a.append(2)", "a[0] = 7", "a"],
        ["a = {1: 2, 3: 4}", "del a[1]", "a"],
        ["a = [1]", "b = a", "c = b\nc.append(2)", "a"],
        ["a = [[1], [2]]", "first = a[0]", "first.append(3)", "a"],
        ["a = [[1], [2]]", "for row in a:\n    row.append(0)", "a"],
        ["class A: pass", "a = A()", "a.x = 3\nsetattr(a, 'y', 4)", "vars(a)"],
        ["a = iter(range(5))", "next(a)", "[*a]"],
        ["import random\nrandom.seed(1)", "a = [*range(9)]", "random.shuffle(a)", "a"],
        ["import heapq\na = []", "heapq.heappush(a, 3)", "a"],
        ["def f():\n    return k", "k = 1", "k = 2", "f()"],
        ["k = 0", "def bump():\n    global k\n    k += 1", "bump()", "bump()", "k"],
        ["def add(xs):\n    xs.append(1)", "a = []", "add(xs=a)", "a"],
        ["a = []", "def add():\n    a.append(1)", "def twice():\n    add(); add()", "twice()", "a"],
        ["from math import *", "floor(pi)"],
        ["import os.path, math as m", "os.path.basename(f'a/{m.floor(2.5)}')"],
        ["a, (b, *c) = 1, (2, 3, 4)", "if a:\n    d = c", "d"],
        ["k = 3", "squares = [k * x for x in range(k)]", "(n := len(squares))", "n"],
    ],
)
def test_the_value_is_that_of_the_whole_lesson(sources):
    exec("\n".join(sources[:-1]), names := {})
    assert run(*sources).outputs == [eval(sources[-1], names)]


def test_only_what_is_needed_is_run():
    done = run("import math, no_such_module", "a = 2", "b = math.sqrt(-1)", "print(a)", "c = a\nc", "math.floor(a)")
    assert done.outputs == [2] and done.needs == {1, 2}
    assert run("a = 1 / 0", "a = 2\na").needs == set()
    assert run("a = 1", "del a\n'gone'").outputs == ["gone"]


def test_each_run_starts_afresh():
    assert [run("a = []", "a.append(1)\na").outputs for _ in range(2)] == [[[1]], [[1]]]


def test_outputs_come_in_order_and_those_of_earlier_cells_stay_out():
    earlier = "a = print('old') or display('old') or 5"
    done = run(earlier, "import sys\nprint(1)\nprint(2, file=sys.stderr)\ndisplay(3, 4)\nprint(a)\na + 1")
    assert done.outputs == [Printed("1\n2\n"), 3, 4, Printed("5\n"), 6]
    assert run("1;").outputs == run("None").outputs == run("").outputs == run("1\na = 2").outputs == []


def test_magics_are_passed_over_and_a_remainder_is_none():
    assert run("%matplotlib inline\n!ls\na = 7", "%load_ext autoreload\n(a\n+ 1)").outputs == [8]
    assert run("(7\n% 4)").outputs == [3]


@pytest.mark.parametrize(
    ("sources", "words"),
    [
        (["a = 1\n\n1 / 0"], "Line 3: ZeroDivisionError: division by zero"),
        (["def f():\n    raise KeyError\nf()"], "Line 2: KeyError"),
        (["a = 1\nb = (2"], "Line 2: SyntaxError: '(' was never closed"),
        (["a = 1\nreturn a"], "Line 2: SyntaxError: 'return' outside function"),
        (["raise SystemExit(3)"], "Line 1: SystemExit: 3"),
        (["def f(): f()\nf()"], "Line 1: RecursionError"),
        (["import no_such.module"], "Line 1: The page has no no_such."),
        (["a = 1 / 0", "a"], "An earlier cell failed, which starts “a = 1 / 0”. Line 1: ZeroDivisionError"),
        (["a = (", "a"], "An earlier cell failed, which starts “a = (”. Line 1: SyntaxError"),
        (["import absent as np", "np.linspace(0, 1)"], "Line 1: The page has no absent."),
        (["from absent import sqrt", "a = 2\nsqrt(a)"], "Line 2: The page has no absent."),
        (["assert 1 > 2"], "what this line asserts is not so"),
        (["\0"], "null bytes"),
        (["(" * 5000], "too many nested"),
        (["1" + " " * LONGEST], "A cell may have 20,000 characters, and this one has 20,001."),
    ],
)
def test_an_error_names_its_line_and_its_cause(sources, words):
    (output,) = run(*sources).outputs
    assert output.is_error and words in output.text


def test_an_import_that_fails_stops_only_a_cell_that_she_can_edit():
    assert run("import no_such_module\n5", is_hers=False).outputs == [5]
    assert run("import no_such_module\n5").outputs[0].is_error


def test_a_flood_of_output_is_cut_short_and_its_end_is_kept():
    printed, value = run("for k in range(50_000): print(k)\n'end'").outputs
    assert len(printed.text) < LONGEST + 20 and printed.text.endswith("… and so on.") and value == "end"
    *shown, note, error = run("for k in range(5000): display(k)\n1 / 0").outputs
    assert shown == [*range(100)] and note == Printed("… and so on.") and error.is_error
    assert len(run("raise ValueError('x' * 10**6)").outputs[0].text) <= 2000
