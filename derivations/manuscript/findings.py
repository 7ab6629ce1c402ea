"""What was made of a manuscript's formulas."""

from dataclasses import dataclass
from typing import Literal

from derivations.manuscript.items import Formula, Manuscript, Place

Status = Literal["queried", "carried", "undecided", "unread", "proved", "assumed", "definition", "expression"]
"""A row takes the first of these that one of its steps has.

`carried` follows only from a step that was queried. `undecided` has the form of a calculation, but was neither proved
nor queried. An `expression` claims nothing.
"""


@dataclass(frozen=True)
class Question:
    """The arguments of `check` that give a step's verdict."""

    claim: str
    positive: tuple[str, ...] = ()
    real: tuple[str, ...] = ()
    integer: tuple[str, ...] = ()
    given: tuple[str, ...] = ()


@dataclass(frozen=True)
class Source:
    """A formula that a verdict rests on."""

    place: Place
    number: str
    tex: str
    is_mended: bool = False
    """Whether it is the repair of what stands there."""


@dataclass(frozen=True)
class Step:
    """One link of a chain, or one of a row's statements."""

    tex: str
    status: Status
    place: Place
    detail: str = ""
    """Plain sentences that say all of the verdict: why, from what, the witness and the repair."""
    used: tuple[Source, ...] = ()
    guessed: tuple[str, ...] = ()
    """The signs that the proof needs and the text does not state, in LaTeX."""
    witness: tuple[tuple[str, str], ...] = ()
    """Each name in LaTeX, and its value in plain text."""
    repair: str = ""
    """In LaTeX."""
    question: Question | None = None
    """For a step that is proved, queried or undecided."""


@dataclass(frozen=True)
class Finding:
    formula: Formula
    is_inline: bool
    status: Status
    steps: tuple[Step, ...]
    """At least one."""

    @property
    def readable(self) -> bool:
        return all(step.status != "unread" for step in self.steps)

    @property
    def calculates(self) -> bool:
        return self.status in ("queried", "carried", "undecided", "proved")

    @property
    def place(self) -> Place:
        """That of the slip, if it has one."""
        return next((step.place for step in self.steps if step.status == "queried"), self.formula.place)


@dataclass(frozen=True)
class Inference:
    """Something that was taken from the use of a name, from the text, or from an overrule."""

    kind: Literal["symbol", "function", "quantity", "integer", "constant", "sign", "stated", "afresh", "overruled"]
    tex: str
    place: Place
    """Where it first shows."""
    why: str = ""


@dataclass(frozen=True)
class Report:
    manuscript: Manuscript
    findings: tuple[Finding, ...]
    """In reading order: one for each row of a display, and for each inline formula that states something."""
    inferred: tuple[Inference, ...]
    warnings: tuple[tuple[Place, str], ...] = ()
    """The reader's too."""
