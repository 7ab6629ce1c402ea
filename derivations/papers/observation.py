"""What the referee reports of a model's result."""

from typing import NamedTuple


class Observation(NamedTuple):
    arguments: tuple[float, ...]
    """Where the result was observed, if it is a function."""
    value: float
    error: float
    """The most by which the referee's method can miss."""
