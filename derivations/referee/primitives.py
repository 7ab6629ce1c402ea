"""What commuters care about, as arrays with a row for each group."""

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
