"""The axes of the live book's charts, while a slider moves."""

from widgets.figures.chart import Chart
from widgets.figures.panels import Line, Panel
from widgets.web.scene import scene


def _limits(*tops: float) -> list:
    """Of a panel whose frame follows the slider and of one without a frame, after the slider has been at each top."""
    axes = None
    for top in tops:
        marks = [Line("", [0, 1], [0, top])]
        panels = [Panel("", "x", "y", marks, frame=((0, 1), (0, top))), Panel("", "x", "y", marks)]
        axes = scene(Chart(description="Two lines.", panels=panels), axes)["axes"]
    return axes["limits"]


def test_a_small_move_leaves_the_axes_where_they_are():
    assert _limits(10, 9, 8) == _limits(10)
    assert _limits(10, 11, 12, 13) == _limits(10, 11)


def test_a_frame_that_must_grow_gets_room_and_leaves_its_neighbour_alone():
    assert _limits(10, 12) == [[[0, 1], [0, 15]], _limits(10)[1]]


def test_a_leap_takes_the_frame_as_it_is_given():
    assert _limits(10, 2)[0] == [[0, 1], [0, 2]]
    assert _limits(10, 50)[0] == [[0, 1], [0, 50]]
