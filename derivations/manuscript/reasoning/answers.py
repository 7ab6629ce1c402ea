"""The checker's answers, from its own process. Each is kept, so that a second run asks only what has changed."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from derivations.engine import timelimit
from derivations.manuscript.findings import Question

SECONDS = 3.0
"""For one question."""


@dataclass(frozen=True)
class Answer:
    status: str
    """A verdict's, or "read", "unread", "refused", "stopped", or what floats suggest: "likely", "unlikely", "open",
    or "cramped" if they find no case that meets the assumptions."""
    detail: str = ""
    """The conditions of a conditional claim, the witness of a refuted one, or why there is no verdict."""
    witness: tuple[tuple[str, str], ...] = ()
    """Each declaration's value."""
    chosen: tuple[int, ...] = ()
    """The places of the assumptions that it seems to need, or of the other claims that seem to hold."""
    signed: tuple[str, ...] = ()
    """The declarations whose signs may matter."""

    @property
    def fails(self) -> bool:
        return self.status in ("refuted", "unlikely")

    @property
    def holds(self) -> bool:
        return self.status in ("proved", "conditional")


def _work(job: str, *arguments: Any) -> Answer:
    """Only the checker's process needs SymPy."""
    return getattr(import_module("derivations.manuscript.reasoning.answering"), job)(*arguments)


def start(lane: int = 0) -> None:
    """Has a process get ready, while this one goes on."""

    def wait() -> None:
        with suppress(*timelimit.STOPS):
            timelimit.call(_work, "audited", Question("a + b > a", ("a", "b")), 10, seconds=60, lane=lane)

    threading.Thread(target=wait, daemon=True).start()


class Answers:
    def __init__(self, seconds: float = SECONDS) -> None:
        self._seconds = seconds
        self._kept: dict[tuple[Any, ...], Answer] = {}
        self._earlier: dict[tuple[Any, ...], Answer] = {}
        self.asked = self._lane = 0

    def start_run(self) -> None:
        """Forgets what the last run had no use for."""
        self._earlier, self._kept, self.asked = self._kept or self._earlier, {}, 0

    def _ask(self, *key: Any) -> Answer:
        if key not in self._kept:
            self._kept[key] = self._earlier.get(key) or self._fresh(*key)
        return self._kept[key]

    def _fresh(self, *request: Any) -> Answer:
        self.asked += 1
        try:
            return timelimit.call(_work, *request, self._seconds / 3, seconds=self._seconds, lane=self._lane)
        except Exception as stop:  # A formula that fails the checker costs that formula only.
            if isinstance(stop, timelimit.STOPS):
                start(self._lane)
                self._lane = 1 - self._lane
            return Answer("stopped", timelimit.reason(stop))

    def known(self, job: str, question: Question) -> Answer | None:
        """The answer, if this run has asked for it already."""
        return self._kept.get((job, question))

    def reading(self, question: Question) -> Answer:
        """Whether the claim is read, and has a meaning."""
        return self._ask("reading", question)

    def sifted(self, question: Question) -> Answer:
        return self._ask("sifted", question)

    def verdict(self, question: Question) -> Answer:
        """The prover's alone."""
        return self._ask("verdict", question)

    def audited(self, question: Question) -> Answer:
        return self._ask("audited", question)

    def survivors(self, question: Question, claims: Sequence[str]) -> Answer:
        """Chooses those of the other claims that are not false where the question's own claim is."""
        return self._ask("survivors", question, tuple(claims))
