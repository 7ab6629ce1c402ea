"""Every figure of the lessons, in grey and at the size at which it is printed."""

import io
import re
import zlib
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image
from printed import explorer_figures, lesson_figures

from widgets.figures import drawing, panels, paper
from widgets.figures.axes import labelled
from widgets.figures.chart import Chart
from widgets.figures.panels import Area, Line, Panel, between
from widgets.figures.screen import Screen
from widgets.flow import explorers

TEXT_WIDTH = 16 / 2.54
"""Of the PDF, in inches, at the least."""
PHONE_WIDTH = 390 - 2 * 16
"""In pixels, less the margins."""
HATCHED = [panels.GROUP_INKS[1], panels.WAIT, panels.TOLL, panels.SKY, panels.RED, panels.YELLOW]


def every_figure():
    states = {f"{name} {k}": chart for name, charts in explorer_figures().items() for k, chart in enumerate(charts)}
    return lesson_figures() | states


def alike_in_grey(one, other):
    if isinstance(one, Area):
        return set(one.ink.hatch) == set(other.ink.hatch)
    first, second = drawing.style(one), drawing.style(other)
    same = all(first[key] == second[key] for key in ("linestyle", "marker"))
    return same and max(one.width, other.width) < 1.3 * min(one.width, other.width)


def told_by_colour_alone(chart):
    """Pairs of areas, and of lines in the legend, that differ in nothing else."""
    areas = {mark.ink: mark for panel in chart.panels for mark in panel.marks if isinstance(mark, Area)}
    lines = [mark for mark in labelled(chart).values() if isinstance(mark, Line)]
    pairs = [*combinations(areas.values(), 2), *combinations(lines, 2)]
    return [(a.label, b.label) for a, b in pairs if a.ink.colour != b.ink.colour and alike_in_grey(a, b)]


def test_no_figure_needs_its_colours():
    assert {name: pairs for name, chart in every_figure().items() if (pairs := told_by_colour_alone(chart))} == {}


def test_marks_that_differ_in_colour_alone_are_noticed():
    inks = {"a": panels.Ink("#0072B2"), "b": panels.Ink("#E69F00")}
    for mark in (lambda label, ink: Line(label, [0], [0], ink), lambda label, ink: Area(label, [], ink)):
        assert told_by_colour_alone(Chart("", [Panel("", "", "", [mark(*each) for each in inks.items()])]))


def test_every_figure_has_a_caption_of_its_own():
    for name, chart in every_figure().items():
        assert chart.caption != chart.description and len(chart.caption.split()) >= 15, name
        assert chart.caption.endswith(".") and "{" not in chart.caption, name


def lettering_faults(chart, medium, least):
    """`least` is the smallest size of type for each inch of the figure's width."""
    figure = drawing.figure(chart, medium)
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    texts = []
    for axes in figure.axes:
        texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
        texts += [*axes.get_xticklabels(), *axes.get_yticklabels()]
    boxes = [(text, Text.get_window_extent(text)) for text in texts if text.get_text()]
    boxes += [(legend.get_texts()[0], legend.get_window_extent()) for legend in figure.legends]
    faults = [f"small: {text}" for text, _ in boxes if text.get_fontsize() < least * figure.get_figwidth()]
    faults += [f"cut: {text}" for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
    return faults + [f"{a} on {b}" for (a, one), (b, other) in combinations(boxes, 2) if one.padded(-1).overlaps(other)]


def test_on_paper_all_words_have_seven_points_and_room():
    charts = lesson_figures() | {name: charts[-1] for name, charts in explorer_figures().items()}
    found = {name: lettering_faults(chart, drawing.PAPER, 7 / TEXT_WIDTH) for name, chart in charts.items()}
    assert {name: faults for name, faults in found.items() if faults} == {}


def slide_faults(chart):
    """A slide is 1160 pixels wide, and has 425 for a figure above a caption of three lines."""
    width, height = drawing.frame(chart, drawing.SLIDE).get_size_inches()
    return lettering_faults(chart, drawing.SLIDE, 20 * 72 / min(1160, 425 * width / height))


def test_on_a_slide_all_words_have_twenty_pixels_and_room():
    """Lone panels and the longest legends are the hardest."""
    rows = [row for chart in lesson_figures().values() for row in paper.rows(chart)]
    rows.sort(key=lambda row: len("".join(labelled(row))))
    hardest = [*[row for row in rows if len(row.panels) == 1][-2:], *[row for row in rows if len(row.panels) > 1][-3:]]
    assert [fault for row in (*hardest, *explorer_figures()["flow.harm"]) for fault in slide_faults(row)] == []


def test_notes_keep_off_each_other_and_the_axes():
    notes = [panels.Note(text, (0, 0), (-2, 0)) for text in ("first", "second", "third")]
    chart = Chart("", [Panel("Title", "x", "y", notes, frame=((0, 1), (0, 1)))])
    assert lettering_faults(chart, drawing.SCREEN, 0) and not lettering_faults(chart, drawing.PAPER, 0)


def test_on_a_phone_the_panels_are_stacked_and_all_words_have_eleven_pixels_and_room():
    """The figures with the longest legends are the hardest."""
    charts = sorted(lesson_figures().values(), key=lambda chart: len("".join(labelled(chart))))[-4:]
    for chart in charts:
        assert lettering_faults(chart, drawing.PHONE, 11 * 72 / PHONE_WIDTH) == []
    assert {axes.get_gridspec().ncols for axes in drawing.frame(charts[-1], drawing.PHONE).axes} == {1}


def test_a_figure_for_the_screen_would_be_too_small_on_paper():
    chart = explorer_figures()["bottleneck.rush_hour"][0]
    assert any(fault.startswith("small") for fault in lettering_faults(chart, drawing.SCREEN, 7 / TEXT_WIDTH))


def grey(colour):
    return np.dot([float(part) for part in colour], [0.299, 0.587, 0.114])


def square(ink):
    return Chart("", [Panel("", "", "", [Area("", [between([0, 1], [0, 0], [1, 1])], ink)], frame=((0, 1), (0, 1)))])


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"))


@pytest.mark.parametrize("ink", HATCHED, ids=lambda ink: ink.hatch)
def test_hatching_stands_out_from_its_background_in_svg_in_pdf_and_on_screen(ink):
    svg, pdf = paper.files(square(ink), drawing.PAPER, "svg", "pdf")
    face, stroke = re.search(r'<pattern.*?<rect[^>]*fill="(#\w+)".*?stroke: (#\w+)', svg.decode(), re.DOTALL).groups()
    assert grey(to_rgb(face)) - grey(to_rgb(stroke)) > 0.25 and b"opacity" not in svg
    stream = zlib.decompress(re.search(rb"/PatternType 1.*?stream\n(.*?)endstream", pdf, re.DOTALL)[1]).decode()
    face, stroke = (re.search(rf"(\S+)\s(\S+)\s(\S+)\s{operator}\b", stream).groups() for operator in ("rg", "RG"))
    assert grey(face) - grey(stroke) > 0.25
    assert np.ptp(pixels(Screen().png(square(ink)))[100:200, 250:350]) > 0.2 * 255


def test_no_tick_label_touches_the_edge_of_an_explorer():
    explorer, screen = explorers.optimum(), Screen()
    for size in range(2000, 4001, 250):
        screen.limits = []
        assert pixels(screen.png(explorer.at(size_1=size)[0]))[:, -3:].min() == 255


def test_states_share_their_axes_unless_one_would_be_lost():
    def frames(*tops):
        charts = [Chart("", [Panel("", "x", "y", [Line("", [0, 1], [0, top])])]) for top in tops]
        return [chart.panels[0].frame[1] for chart in paper.on_shared_axes(charts, least=0.2)]

    assert frames(1, 2) == [(0, 2.2), (0, 2.2)]
    assert frames(1, 100) == [(0, 1.1), (0, 110)]
