"""Builds the notes in a scratch folder, and moves them into place only when all of them are ready."""

import contextlib
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from derivations.engine import timelimit
from derivations.engine.text import one_line
from peakhour.notes import apart, folder, lessons, serving
from peakhour.notes.blocks import Book
from peakhour.notes.errors import NotesError, Place, Warn
from peakhour.notes.live import runtime

T = TypeVar("T")

_READING = ("bs4", "markdown_it", "nh3", "typst")
_NEEDS = {
    "html": (*_READING, "sphinx", "sphinx_book_theme", "sphinx-mathjax-offline"),
    "pdf": (*_READING, "pypandoc"),
    "slides": (*_READING, "pypandoc", "sphinx_revealjs", "sphinx-mathjax-offline"),
}
_KERNELS = 2
_VERDICTS = "verdicts"


@dataclass(frozen=True)
class Wanted:
    editions: Sequence[str]
    formats: Sequence[str]
    verdicts: bool
    author: str = ""
    course: str = ""
    live: bool = False

    @property
    def books(self) -> bool:
        return any(form != "slides" for form in self.formats)


def _target(name: str, form: str) -> str:
    return {"html": f"{name}/", "pdf": f"{name}.pdf", "slides": f"{name}-slides/"}[form]


def served(out: Path, source: Path | None, chosen: str | None, wanted: Wanted, port: int | None) -> int:
    """Builds the notes, and serves them until Ctrl-C. A port that is taken is refused before the work."""
    try:
        server = serving.server(out, port)
    except NotesError as error:
        print(f"peakhour: {error}", file=sys.stderr)
        return 2
    with server:
        if (code := notes(out, source, chosen, wanted)) < 2:
            print(f"Serving {out} at http://127.0.0.1:{server.server_port}/ until you press Ctrl-C.", flush=True)
            with contextlib.suppress(KeyboardInterrupt):
                server.serve_forever()
    return code


def notes(out: Path, source: Path | None, chosen: str | None, wanted: Wanted) -> int:
    warnings: dict[tuple[Place, str], None] = {}

    def warn(place: Place, cause: str) -> None:
        warnings[place, cause] = None

    try:
        if missing := [name for form in wanted.formats for name in _NEEDS[form] if not find_spec(name)]:
            raise NotesError(
                f"The notes need the extra 'notes', and {missing[0]} is not installed. In a clone of peakhour, run: "
                'pip install ".[notes]"'
            )
        paths = lessons.select(source, chosen)
        folder.check(out)
        for path in paths:
            lessons.read(path)
        python = runtime.pieces(_say) if wanted.live else {}
        finished = _run(paths, warn)
        with tempfile.TemporaryDirectory(prefix="peakhour-") as scratch:
            _build(Path(scratch), out, finished, wanted, python, warn)
            names = [*wanted.editions, _VERDICTS]
            renewed = [_target(name, form) for name in names for form in wanted.formats]
            others = (each.parents[1].name for each in out.glob("*/live/course.json"))
            if "html" in wanted.formats and {*others} <= {*wanted.editions}:
                renewed += ["index.html", ".nojekyll"]  # The front page goes with the last live edition.
            folder.deliver(Path(scratch), out, renewed)
    except NotesError as error:
        print(f"peakhour: {error}", file=sys.stderr)
        return 2
    for place, cause in sorted(warnings, key=lambda each: (each[0].source, each[0].cell)):
        _say(one_line(f"Warning: {place}: {cause}."))
    if wanted.live:
        print(out / "index.html")
    for name in names if wanted.verdicts else wanted.editions:
        for form in wanted.formats:
            if (name, form) != (_VERDICTS, "slides"):
                print(out / (_target(name, form) + "index.html" * (form != "pdf")))
    return int(any(lesson.failed for lesson in finished))


def _say(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)


def _run(paths: Sequence[Path], warn: Warn) -> list[lessons.Lesson]:
    def run(path: Path) -> lessons.Lesson:
        _say(f"Running {one_line(path.name)}")
        return lessons.run(path, warn)

    return _side_by_side(run, paths)


def _side_by_side(work: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    with ThreadPoolExecutor(_KERNELS) as kernels:
        try:
            return list(kernels.map(work, items))
        finally:
            kernels.shutdown(cancel_futures=True)


def _build(
    built: Path, out: Path, finished: Sequence[lessons.Lesson], wanted: Wanted, python: runtime.Files, warn: Warn
) -> None:
    from peakhour.notes import books, verdict_pages
    from peakhour.notes.live import plans, site

    def plan(lesson: lessons.Lesson) -> plans.Plan:
        _say(f"Rehearsing {one_line(lesson.path.name)} for the page")
        return plans.plan(lesson, warn)

    live = _side_by_side(plan, finished) if wanted.live else []
    cover = one_line(wanted.author), one_line(wanted.course)
    judged = verdict_pages.judged(_say) if wanted.verdicts and wanted.books else []
    for lane in (0, 1):  # The checker's processes have done their work.
        timelimit.release(lane)
    errata = verdict_pages.appendix(judged) if judged else None
    (built / "figures").mkdir()
    for edition in wanted.editions:
        solutions = edition == "solutions"
        book = books.edition(finished, solutions, errata, *cover, warn, [each.cells(solutions) for each in live])
        _typeset(book, built / edition, wanted.formats, warn)
        if live:
            site.add(book, live, solutions, python, built / edition)
            site.front_page(book, wanted.editions, built, out)
        if "slides" in wanted.formats:
            from peakhour.notes.slides import building

            _say(f"Typesetting {_target(edition, 'slides')}")
            decks = built / _target(edition, "slides")
            apart.run(building.build, books.for_slides(book, finished), finished, decks, warn=warn)
        for name, content in book.pictures.items() if wanted.books else ():
            (built / "figures" / name).write_bytes(content)
    if judged:
        book = books.verdicts([verdict_pages.page(*each) for each in judged], *cover, warn)
        _typeset(book, built / _VERDICTS, wanted.formats, warn)


def _typeset(book: Book, out: Path, formats: Sequence[str], warn: Warn) -> None:
    if "html" in formats:
        from peakhour.notes import html

        _say(f"Typesetting {out.name}/")
        html.build(book, out)
    if "pdf" in formats:
        from peakhour.notes import pdf

        _say(f"Typesetting {out.name}.pdf")
        apart.run(pdf.build, book, out.with_suffix(".pdf"), warn=warn)
