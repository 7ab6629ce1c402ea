"""What the papers print, as data, and the code that judges it."""

from derivations.papers.claims import ClaimsError, Paper, keys, load
from derivations.papers.findings import Finding, findings

__all__ = ["ClaimsError", "Finding", "Paper", "findings", "keys", "load"]
