"""What commuters care about, as arrays with a row for each group."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from derivations.group import Group

Array = NDArray[np.float64]


def column(groups: Sequence[Group], attribute: str) -> Array:
    if not groups:
        raise ValueError("There must be at least one group.")
    return np.array([[float(getattr(group, attribute))] for group in groups])


def schedule_costs(groups: Sequence[Group], arrivals: Array) -> Array:
    lateness = arrivals - column(groups, "desired")
    return np.maximum(-column(groups, "beta") * lateness, column(groups, "gamma") * lateness)


class Period(ABC):
    """The start and the end of an outcome's rush hour."""

    @abstractmethod
    def window(self, group: int | None = None) -> tuple[float, float]: ...

    @property
    def start(self) -> float:
        return self.window()[0]

    @property
    def end(self) -> float:
        return self.window()[1]
