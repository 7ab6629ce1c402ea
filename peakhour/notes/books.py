"""Puts chapters together: an edition of the notes, or the full list of verdicts."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import zip_longest
from string import ascii_uppercase

from peakhour.notes import chapters, pictures, references
from peakhour.notes.blocks import Book
from peakhour.notes.errors import Warn
from peakhour.notes.lessons import Lesson, number_of
from peakhour.notes.pages import Page, part
from widgets import reference

TITLE = "The economics of the rush hour"
_IN_FULL = "The evidence, and the verdict on every claim, are in a document of their own, named *verdicts*."


def numbers(lessons: Sequence[Lesson]) -> list[str]:
    """A lesson has the number that starts its file's name. A second lesson 2 is 2b, and those without one come last."""
    own = [number_of(each.path) for each in lessons]
    last, seen, found = max((each or 0 for each in own), default=0), Counter[int](), []
    for number in own:
        if number is None:
            number = last = last + 1
        rounds, letter = divmod(seen[number], 26)
        found.append(f"{number}{'z' * rounds}{ascii_uppercase[letter].lower() * bool(seen[number])}")
        seen[number] += 1
    return found


def edition(
    lessons: Sequence[Lesson],
    solutions: bool,
    errata: Page | None,
    author: str,
    course: str,
    warn: Warn,
    live: Sequence[Collection[int]] = (),
) -> Book:
    """For the live book, `live` has the cells of each lesson that its scripts take over."""
    rows = zip_longest(lessons, numbers(lessons), live)
    own = [chapters.of_lesson(lesson, number, solutions, warn, cells) for lesson, number, cells in rows]
    glossary = Page("glossary", f"# Glossary\n\n{reference.glossary()}")
    bibliography = Page("bibliography", f"# Bibliography\n\n{reference.bibliography()}")
    appendix = [
        chapters.of_page(part("notation"), "A", warn),
        *(
            [
                chapters.of_page(
                    replace(errata, text=errata.text.replace("\n\n## ", f" {_IN_FULL}\n\n## ", 1)), "B", warn
                )
            ]
            if errata
            else []
        ),
        references.with_entries(chapters.of_page(glossary, "", warn), references.term),
        references.with_entries(chapters.of_page(bibliography, "", warn), references.work),
    ]
    known = {path.name for folder in {each.path.parent for each in lessons} for path in folder.glob("*.ipynb")}
    linked = references.linked(own, appendix, known, warn)
    preface = chapters.of_page(part("preface"), "", warn, bool(live)).blocks
    name = "With solutions" if solutions else "Student edition"
    return Book(TITLE, name, author, course, preface, linked[: len(own)], linked[len(own) :])


def for_slides(book: Book, lessons: Sequence[Lesson]) -> Book:
    """With each chart as it is drawn for a slide. The page's would be shrunk there, and its words with it."""
    outputs = (output for lesson in lessons for cell in lesson.cells for output in cell.get("outputs", []))
    wide = {
        output.data["image/svg+xml"].strip().encode(): pictures.usable(own.encode(), lambda cause: None)[1]
        for output in outputs
        if (own := output.get("metadata", {}).get("peakhour", {}).get("wide"))
    }
    changed = [
        replace(each, pictures={name: wide.get(content.strip(), content) for name, content in each.pictures.items()})
        for each in book.chapters
    ]
    return replace(book, chapters=changed)


def verdicts(papers: Sequence[Page], author: str, course: str, warn: Warn) -> Book:
    own = [chapters.of_page(page, str(number), warn) for number, page in enumerate(papers, 1)]
    return Book(TITLE, "The verdicts on the papers, in full", author, course, (), own, contents="Papers")
