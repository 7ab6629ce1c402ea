"""Marks an answer by its meaning: right if it is equivalent to ours under the question's assumptions."""

from derivations.engine.marking.marker import OUT_OF_TIME, mark
from derivations.engine.marking.question import Mark, Question

__all__ = ["OUT_OF_TIME", "Mark", "Question", "mark"]
