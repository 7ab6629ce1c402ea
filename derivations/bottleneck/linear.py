"""Linear equations. Only large systems in floats need NumPy and SciPy, which a browser lacks."""

from collections.abc import Sequence
from typing import Any

_FEW, _DENSE = 48, 300
"""Up to so many equations plain Python will do, and up to so many dense algebra is quicker than sparse."""


def eliminate(rows: list[list[Any]], exact: bool) -> list[Any]:
    """Gaussian elimination that skips zeros. Each row ends in its right side. Raises ZeroDivisionError if singular."""
    count = len(rows)
    for k in range(count):
        users = [i for i in range(k, count) if rows[i][k]]
        if not users:
            raise ZeroDivisionError
        chosen = users[0] if exact else max(users, key=lambda i: abs(rows[i][k]))
        pivot = rows[chosen]
        rest = [(j, pivot[j] / pivot[k]) for j in range(k + 1, count + 1) if pivot[j]]
        for row in (rows[i] for i in users if i != chosen):
            factor = row[k]
            for j, value in rest:
                row[j] -= factor * value
        rows[k], rows[chosen] = pivot, rows[k]
    found = [row[-1] for row in rows]
    for k in reversed(range(count)):
        row = rows[k]
        found[k] = (row[-1] - sum([row[j] * found[j] for j in range(k + 1, count) if row[j]])) / row[k]
    return found


def solve_sparse(entries: Sequence[tuple[int, int, float]], right: Sequence[float]) -> list[float]:
    """The solution in floats, given the row, the column and the value of each entry that is not zero."""
    if len(right) <= _FEW:
        table = [[0.0] * len(right) + [side] for side in right]
        for row, column, value in entries:
            table[row][column] = value
        return eliminate(table, exact=False)
    import numpy as np
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    rows, columns, values = map(np.array, zip(*entries, strict=True))
    if len(right) > _DENSE:
        return spsolve(sparse.csc_array((values, (rows, columns))), np.array(right)).tolist()
    matrix = np.zeros((len(right), len(right)))
    matrix[rows, columns] = values
    return np.linalg.solve(matrix, right).tolist()
