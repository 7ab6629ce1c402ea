"""Lines of equal value, against contourpy, which works out the whole grid."""

import numpy as np
import pytest
from contourpy import contour_generator

from widgets.figures.contours import contours

XS, YS = np.geomspace(0.5, 4, 23).tolist(), np.linspace(-1, 2, 17).tolist()


@pytest.mark.parametrize(
    "function", [lambda x, y: x + y, lambda x, y: (x - 2) * (y - 0.4), lambda x, y: np.sin(4 * x) - y]
)
def test_the_lines_are_those_of_the_whole_grid(function):
    levels = [-0.71, 0.33, 1.27, 99]
    theirs = contour_generator(XS, YS, function(*np.meshgrid(XS, YS)), line_type="Separate")
    for level, lines in zip(levels, contours(function, XS, YS, levels), strict=True):
        expected = sorted(line.tolist() for line in theirs.lines(level))
        for ours, line in zip(sorted(lines), expected, strict=True):
            assert np.array(ours) == pytest.approx(np.array(line))
