"""A chart as the page gets it."""

import json
import math

from widgets.figures.chart import Chart
from widgets.figures.panels import GROUP_INKS, WAIT, Area, Line, Note, Panel
from widgets.web.scene import scene
from widgets.web.session import encoded


def drawn(*marks, before=None, moves=True, xlabel="x", **options):
    chart = Chart("A test", [Panel("Title", xlabel, "y", marks, **options)])
    return json.loads(encoded(scene(chart, before and before["axes"], moves)))


def rising(height):
    return Line("up", [0, 1], [0, height])


def limits(made):
    return made["panels"][0]["limits"]


def test_marks_keep_their_colours_dashes_hatching_and_legend():
    triangle = [(0, 0), (1, 0), (1, 2)]
    made = drawn(
        Line("Group 2", [0, 1], [2, 3], GROUP_INKS[1]),
        Line("Group 2", [0, 1], [1, 1], GROUP_INKS[1], dashes=":"),
        Line("", [0], [0], marker="o"),
        Area("Waiting", [triangle, []], WAIT),
        Note(r"$\alpha$ is <b>", (1, 2)),
    )
    line, dotted, point, area, note = made["panels"][0]["marks"]
    assert (line["colour"], line["dashes"], line["runs"]) == ("#E69F00", "--", [[[0, 1], [2, 3]]])
    assert (dotted["dashes"], point["marker"]) == (":", "o")
    assert (area["hatch"], area["runs"]) == ("//", [[[0, 1, 1], [0, 0, 2]]])
    assert (note["text"], note["at"]) == ("α is <b>", [1, 2])
    assert [(each["label"], each["kind"]) for each in made["legend"]] == [("Group 2", "line"), ("Waiting", "area")]


def test_what_is_not_finite_is_a_gap():
    made = drawn(Line("", [0, 1, 2, 3], [1, math.nan, math.inf, 2]))
    assert made["panels"][0]["marks"][0]["runs"][0][1] == [1, None, None, 2] and 2 < limits(made)[1][1] < 3
    assert all(low < high for low, high in limits(drawn(Line("", [], []))))


def test_the_axes_stay_put_while_they_suit_the_data():
    first = drawn(rising(10))
    assert limits(drawn(rising(11), before=first)) == limits(first) != limits(drawn(rising(11)))
    assert limits(drawn(rising(20), before=first))[1][1] > 20
    assert limits(drawn(rising(1), before=first))[1][1] < 2
    assert limits(drawn(rising(11), before=first, xlabel="another")) != limits(first)
    assert limits(drawn(rising(10), moves=False))[1][1] < limits(first)[1][1]
    assert limits(drawn(rising(10), before=first, frame=((0, 9), (0, 5)))) == [[0, 9], [0, 5]]


def test_ticks_come_in_ever_sparser_sets_and_may_be_times_or_names():
    sets = drawn(Line("", [-1, 1], [0, 1]), clock=9)["panels"][0]["across"]
    assert len(sets[0]) > len(sets[-1]) and all([0, "9:00"] in each for each in sets)
    assert drawn(rising(1), categories=["a", "b"])["panels"][0]["across"][0] == [[0, "a"], [1, "b"]]


def after(*tops: float) -> list:
    """Of a panel whose frame follows the slider and of one without a frame, after the slider has been at each top."""
    axes = None
    for top in tops:
        marks = [Line("", [0, 1], [0, top])]
        panels = [Panel("", "x", "y", marks, frame=((0, 1), (0, top))), Panel("", "x", "y", marks)]
        axes = scene(Chart(description="Two lines.", panels=panels), axes)["axes"]
    return axes["limits"]


def test_a_small_move_leaves_the_axes_where_they_are():
    assert after(10, 9, 8) == after(10)
    assert after(10, 11, 12, 13) == after(10, 11)


def test_a_frame_that_must_grow_gets_room_and_leaves_its_neighbour_alone():
    assert after(10, 12) == [[[0, 1], [0, 15]], after(10)[1]]


def test_a_leap_takes_the_frame_as_it_is_given():
    assert after(10, 2)[0] == [[0, 1], [0, 2]]
    assert after(10, 50)[0] == [[0, 1], [0, 50]]
