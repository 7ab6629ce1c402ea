"""A lesson as a list of typed blocks, from which every medium is set.

Text is `Html`: well formed, with nothing in it that runs or loads. Three things in it are ours:

- `<span class="tex">` holds a formula, without delimiters, comments or macros. The further class `display` sets it on a
  line of its own, and `data-number` is what stands in the margin.
- `<img src="figures/NAME">` shows `Chapter.pictures[NAME]`. `data-narrow` names a version for a phone.
- `<a href="PAGE.html#ID">` leads to an element or a block of that `id` in the chapter of that name.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from peakhour.notes.errors import Place

Html = str
_HTML_FIELDS = ("body", "caption", "steps", "argument", "solution")


@dataclass(frozen=True, kw_only=True)
class Block:
    place: Place
    body: Html
    slide: str = ""
    """The slide type of its cell, on every block of that cell."""
    number: str = ""
    """As in "2.1". It is the same in both editions."""
    id: str = ""

    def texts(self) -> Iterator[Html]:
        for name in _HTML_FIELDS:
            value = getattr(self, name, ())
            yield from [value] if isinstance(value, str) else value

    def rewritten(self, change: Callable[[Html], Html]) -> "Block":
        old = {each.name: getattr(self, each.name) for each in fields(self) if each.name in _HTML_FIELDS}
        new: dict[str, Any] = {k: change(v) if isinstance(v, str) else tuple(map(change, v)) for k, v in old.items()}
        return replace(self, **new)


@dataclass(frozen=True, kw_only=True)
class Heading(Block):
    level: int
    """1 for the chapter's title, and for nothing else."""


@dataclass(frozen=True, kw_only=True)
class Prose(Block):
    computed: bool = False
    """Whether it is a cell's output."""


@dataclass(frozen=True, kw_only=True)
class Figure(Block):
    caption: Html = ""


@dataclass(frozen=True, kw_only=True)
class Table(Block):
    pass


@dataclass(frozen=True, kw_only=True)
class Code(Block):
    """A `<pre>`. Its role is "input", "output", "stderr", "error" or "raw"."""

    role: str


@dataclass(frozen=True, kw_only=True)
class Derivation(Block):
    """The body is its title and its assumptions."""

    steps: tuple[Html, ...]


@dataclass(frozen=True, kw_only=True)
class Theorem(Block):
    """The body opens with its name and number, and holds the statement, the lecturer's proof and the mark."""

    argument: Html = ""
    """The machine's."""


@dataclass(frozen=True, kw_only=True)
class Exercise(Block):
    """The body opens with its name and number."""

    solution: Html = ""
    """Empty in the student's edition."""


@dataclass(frozen=True)
class Chapter:
    name: str
    """That of its page."""
    blocks: Sequence[Block]
    """The first is its title."""
    pictures: Mapping[str, bytes]
    labels: Mapping[str, tuple[str, str]]
    """The id and the number of the equation that each `\\label` names."""
    live: Collection[int] | None = None
    """In the live book, the cells that its scripts take over. Each has a block at least."""


@dataclass(frozen=True)
class Book:
    title: str
    edition: str
    author: str
    course: str
    preface: Sequence[Block]
    chapters: Sequence[Chapter]
    appendix: Sequence[Chapter] = ()
    contents: str = "Lessons"
    """What its chapters are."""

    @property
    def is_live(self) -> bool:
        return any(each.live is not None for each in self.chapters)

    @property
    def pictures(self) -> dict[str, bytes]:
        return {name: data for each in (*self.chapters, *self.appendix) for name, data in each.pictures.items()}
