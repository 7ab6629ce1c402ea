"""The course works with only what the page can import. `make test-live` tries every exercise, and this a sample."""

import os

import page_requests
import pytest

from peakhour.notes.live import plans

MARKED = "{imports}\nmade = {call}\nassert made.mark(made.model_answer).right\nmade"


def rehearse(folder, *sources):
    cells = dict(enumerate(sources, 1))
    rows = plans._rehearse(folder, {"cells": cells}, [*cells])
    return [rows[k] for k in cells]


def test_explorers_the_animation_and_exercises_need_no_numpy(tmp_path):
    exercises = [*page_requests.sources("exercises").items()][:: 1 if os.environ.get("PEAKHOUR_EXHAUSTIVE") else 16]
    cells = {f"explorer {name}": source for name, source in page_requests.sources("explorers").items()}
    cells["animation rush_hour"] = page_requests.ANIMATION
    for name, source in exercises:
        imports, call = source.split("\n")
        cells[f"exercise {name}"] = MARKED.format(imports=imports, call=call)
    blocked = ["numpy", "scipy.optimize", "matplotlib", "psutil", "peakhour"]
    rows = rehearse(tmp_path, *cells.values(), *(f"__import__({name!r})" for name in blocked))
    found = [each.get("text") or each["kind"] for row in rows for each in row["outputs"]]
    assert dict(zip(cells, found, strict=False)) == {name: name.split()[0] for name in cells}
    assert len(found) == len(rows) and all("The page has no" in each for each in found[len(cells) :])


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    (folder / "town").mkdir()
    (folder / "town" / "__init__.py").write_text("from town.size import N")
    (folder / "town" / "size.py").write_bytes("# coding: latin-1\r\nN = len('Zürich')".encode("latin-1"))
    (folder / "town" / "unused.py").touch()
    (folder / "counts.csv").write_text("5")
    (folder / "key.py").write_text("ANSWER = 42")
    (folder / "reader.py").write_text(
        "import pathlib\nTEXT = pathlib.Path(__file__).with_name('counts.csv').read_text()"
    )
    sources = ["__import__('key').ANSWER", "import town\ntown.N", "open('counts.csv')", "__import__('reader').TEXT"]
    return rehearse(folder, *sources), folder


def test_a_cell_takes_the_modules_that_it_imports_and_no_other_cells(own):
    (key, town, *_), folder = own
    assert key["modules"] == {"key.py": "ANSWER = 42"} and town["outputs"][0]["text"] == "6"
    assert {*town["modules"]} == {"town/__init__.py", "town/size.py"} and "Zürich" in town["modules"]["town/size.py"]
    assert not [*folder.rglob("__pycache__")]


def test_data_files_are_out_of_reach_as_in_the_page(own):
    assert ["FileNotFoundError" in row["outputs"][0]["text"] for row in own[0][2:]] == [True, True]
