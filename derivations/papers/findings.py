"""The verdicts on a paper's claims, computed afresh on every run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from derivations.engine import timelimit
from derivations.papers.claims import Claim, Paper

if TYPE_CHECKING:
    from derivations.engine.verdict import Status

SECONDS = 60.0


@dataclass(frozen=True)
class Finding:
    paper: str
    locator: str
    status: "Status"
    detail: str
    """The argument, the witness or the reason, in plain text."""
    says: str = ""
    printed: str = ""
    """The claim in LaTeX."""
    witness: dict[str, str] | None = None
    value: str = ""
    """Our exact value, where the claim is a printed number."""
    amended: str = ""
    """The correction, reading or restored form in LaTeX. It has been checked."""
    note: str = ""
    readable: bool = True

    @property
    def settled(self) -> bool:
        """Whether the claim holds, or carries a checked correction or a reason."""
        return self.status in ("proved", "agrees", "definition", "out-of-scope") or bool(self.amended)


def findings(paper: Paper, seconds: float = SECONDS) -> Iterator[Finding]:
    """A finding for each claim. One that takes longer than `seconds` is stopped and left undecided."""
    for claim in paper.claims:
        try:
            yield timelimit.call(_judge, paper.key, claim, seconds, seconds=seconds)
        except Exception as stop:  # Whatever becomes of one claim, the others are still judged.
            reason = str(stop) if isinstance(stop, TimeoutError) else f"The checker failed on this claim: {stop!r}"
            yield Finding(paper.key, claim.locator, "undecided", reason, claim.says, claim.check.formula)


def _judge(key: str, claim: Claim, seconds: float) -> Finding:
    from derivations.papers.judge import judge  # Only the process that does the work needs SymPy.

    return judge(key, claim, seconds)
