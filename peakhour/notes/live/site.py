"""Adds the folder `live` to an edition's HTML book, and gives the site a front page."""

import html
import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from peakhour.notes import markup
from peakhour.notes.blocks import Book
from peakhour.notes.live.plans import Plan

_EDITIONS = {"student": "The course", "solutions": "The course, with the solutions written out"}
_FRONT = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><link rel="icon" href="data:,">
<body style="font: 1.1rem/1.6 system-ui, sans-serif; max-width: 36em; margin: 12vh auto; padding: 0 1em">
<h1 style="line-height: 1.2">{title}</h1>{cover}
<p>The sliders move and your answers are marked, with nothing to install.</p>
<ul>{links}</ul>
"""


def _write(path: Path, content: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content, separators=(",", ":")).encode())


def add_python(runtime: Mapping[str, bytes], out: Path) -> None:
    """The scripts and the runtime, which are the same for any book."""
    for script in files("peakhour.notes.live").joinpath("page").iterdir():
        _write(out / "live" / script.name, script.read_bytes())
    for name, content in runtime.items():
        _write(out / "live" / "runtime" / name, content)


def add(book: Book, plans: Sequence[Plan], solutions: bool, runtime: Mapping[str, bytes], out: Path) -> None:
    add_python(runtime, out)
    lessons = []
    for chapter, plan in zip(book.chapters, plans, strict=True):
        _write(out / "live" / "lessons" / f"{chapter.name}.json", page := plan.page(solutions))
        keys = [each["key"] for cell in page["live"].values() for each in cell["widgets"] if each["kind"] == "exercise"]
        title = f"{chapter.blocks[0].number}. {markup.parsed(chapter.blocks[0].body).text}"
        lessons.append({"page": chapter.name, "title": title, "exercises": [*dict.fromkeys(keys)]})
    _write(out / "live" / "course.json", {"format": 1, "lessons": lessons})
    _write(out / ".nojekyll", b"")  # GitHub Pages would otherwise leave out the folder _static.


def front_page(book: Book, editions: Sequence[str], built: Path, out: Path) -> None:
    """It leads to the editions that are being built, and to live ones that are in `out` already."""
    present = [name for name in _EDITIONS if name in editions or (out / name / "live" / "course.json").is_file()]
    links = "".join(f'<li><a href="{name}/index.html">{_EDITIONS[name]}</a></li>' for name in present)
    cover = "".join(f"<p>{html.escape(line)}</p>" for line in (book.course, book.author) if line)
    _write(built / "index.html", _FRONT.format(title=html.escape(book.title), cover=cover, links=links).encode())
    _write(built / ".nojekyll", b"")
