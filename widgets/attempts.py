"""A student's attempts, in a file beside the lessons.

The file is a list of events that only grows, so any two copies can be merged. A writer takes a lock, merges what it
finds with what it knows, and puts the new file in place at one stroke.
Nothing that goes wrong with the file stops a lesson.
"""

import contextlib
import hashlib
import json
import os
import re
import time
from collections.abc import Collection, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import asdict, dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

FILE, FORMAT = "peakhour-attempts.json", 1
_LONGEST = 2000
"""Characters of an answer that are kept."""


@dataclass(frozen=True, order=True)
class Event:
    time: float
    exercise: str
    what: str
    """One of "answer", "draw" (new numbers) and "reset"."""
    seed: int = 0
    answer: str = ""
    right: bool = False

    def row(self) -> str:
        """As it stands in the file."""
        return json.dumps(asdict(self))


def as_file(events: Iterable[Event]) -> str:
    rows = ",\n".join(event.row() for event in events)
    return f'{{"format": {FORMAT}, "events": [\n{rows}\n]}}\n'


class Record:
    """Attempts that are held in memory."""

    def __init__(self, known: Iterable[Event] = ()) -> None:
        self._known = set(known)
        self.trouble = ""
        """What went wrong in keeping them, and what was done about it, for the student."""

    def events(self) -> list[Event]:
        return sorted(self._known)

    def since_reset(self) -> dict[str, list[Event]]:
        """The events of each exercise, oldest first."""
        found: dict[str, list[Event]] = {}
        for event in self.events():
            if event.what == "reset":
                found.pop(event.exercise, None)
            else:
                found.setdefault(event.exercise, []).append(event)
        return found

    def last(self, exercise: str) -> Event | None:
        return next(reversed(self.since_reset().get(exercise, [])), None)

    def answer(self, exercise: str, seed: int, answer: str, right: bool) -> None:
        last, kept = self.last(exercise), (seed, answer[:_LONGEST], right)
        if not last or (last.seed, last.answer, last.right) != kept:
            self._add([(exercise, "answer", *kept)])

    def draw(self, exercise: str, seed: int) -> None:
        self._add([(exercise, "draw", seed)])

    def reset(self, exercises: Collection[str] | None = None) -> None:
        """Starts these exercises afresh, or all."""
        self._add([(name, "reset") for name in self.since_reset() if exercises is None or name in exercises])

    def _add(self, news: Iterable[tuple[Any, ...]]) -> None:
        # Later than all that is known, even if the clock has been put back.
        now = max([time.time(), *(event.time + 1e-3 for event in self.events())])
        self._known |= {Event(now, *each) for each in news}


class Attempts(Record):
    """The attempts at the lessons of one folder. `spare` is the folder to use if that one cannot be written.

    Only those that are not yet in any file are held in memory.
    """

    def __init__(self, folder: Path, spare: Path) -> None:
        super().__init__()
        self.folder = folder
        self._paths = (folder / FILE, spare / f"{hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]}.json")

    def events(self) -> list[Event]:
        return sorted(self._known.union(*(_read(path)[0] for path in self._paths)))

    def _add(self, news: Iterable[tuple[Any, ...]]) -> None:
        super()._add(news)
        self.trouble = ""
        for path in self._paths:
            try:
                self._save(path)
            except OSError:
                continue
            self._known.clear()
            if path != self._paths[0]:
                self.trouble = f"I cannot write {FILE} beside the lesson, so your answers are kept in {path}."
            return
        self.trouble = "I cannot write to the disk, so your latest answers are kept only until the kernel stops."

    def _save(self, path: Path) -> None:
        if path != self._paths[0]:
            path.parent.mkdir(parents=True, exist_ok=True)
        with _lock(path.with_name(f".{path.name}.lock")):
            state = _read(path)[1]
            if state == "foreign":
                raise OSError(f"{path} is not ours to replace.")
            if state == "damaged":
                copy = path.with_name(f"{path.stem}.damaged-{time.time_ns()}.json")
                copy.write_bytes(path.read_bytes())
                self.trouble = f"{path.name} was damaged. I kept what could be read, and the old file as {copy.name}."
            text = as_file(self.events())
            draft = path.with_name(f".{path.name}.new")
            with draft.open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)


@contextlib.contextmanager
def _lock(path: Path) -> Iterator[None]:
    """SQLite's lock, which works on every system and dies with its process. Where it cannot be had, we go without."""
    import sqlite3

    with contextlib.ExitStack() as held:
        with contextlib.suppress(sqlite3.Error):
            held.enter_context(contextlib.closing(sqlite3.connect(path, timeout=10))).execute("BEGIN EXCLUSIVE")
        yield


def _event(row: Any) -> Event | None:
    kinds: dict[str, Any] = {each.name: each.type for each in fields(Event)} | {"time": int | float}
    fits = isinstance(row, dict) and all(isinstance(row.get(name), kind) for name, kind in kinds.items())
    return Event(**{name: row[name] for name in kinds}) if fits and 0 <= row["time"] < 1e12 else None


def _parsed(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _read(path: Path) -> tuple[set[Event], str]:
    try:
        return from_file(path.read_bytes())
    except OSError as error:
        return set(), "sound" if isinstance(error, FileNotFoundError) else "foreign"


def from_file(content: bytes) -> tuple[set[Event], str]:
    """The events, and whether the file is "sound", "damaged", or "foreign", which is of a later format."""
    match _parsed(content):
        case {"format": int(version)} if version > FORMAT:
            return set(), "foreign"
        case {"format": 1, "events": list(rows)}:
            events = [*map(_event, rows)]
            return {*filter(None, events)}, "sound" if all(events) else "damaged"
    # Each event was written on a line of its own.
    return from_rows(re.findall(r'\{"time".*\}', content.decode("utf-8", "replace"))), "damaged"


def from_rows(rows: Iterable[str]) -> set[Event]:
    return {*filter(None, (_event(_parsed(each)) for each in rows))}


lent: ContextVar[Record | None] = ContextVar("lent", default=None)
"""Where a code exercise keeps its attempts if there is no folder, as in the live book."""


@cache
def here() -> Attempts:
    """The attempts of the folder in which this kernel was first asked for them, which is its lesson's."""
    from jupyter_core.paths import jupyter_data_dir

    return Attempts(Path.cwd(), Path(jupyter_data_dir(), "peakhour"))
