"""Which equations are independent, and what they leave free. Plain numbers, for making choices."""

import numpy as np

from tracer.noise import SAME
from tracer.rules import Array


def independent(rows: Array, *least: float) -> list[int]:
    """The rows that do not follow from those before them.

    A row must leave `least` of its size unexplained. With several, each is tried in turn, so that
    a row that barely helps is taken only if no other will.
    """
    basis, chosen = np.zeros((min(rows.shape), rows.shape[1])), dict[int, None]()
    for share in least or (SAME / 10,):
        for number, row in enumerate(rows):
            if number in chosen or len(chosen) == len(basis):
                continue
            rest, found = row, basis[: len(chosen)]
            for _ in range(2):  # the second pass removes the rounding of the first
                rest = rest - (found @ rest) @ found
            if (size := np.linalg.norm(rest)) > share * np.linalg.norm(row):
                basis[len(chosen)], chosen[number] = rest / size, None
    return list(chosen)


def rank(rows: Array) -> int:
    return len(independent(rows, SAME))


def null_space(matrix: Array, least: float = SAME) -> Array:
    """As rows, the vectors that a matrix sends to zero: mechanisms, or states of self-stress.

    Elimination touches only the entries that are there, so a long truss costs little.
    """
    rows, count = matrix.astype(float), matrix.shape[1]
    unused = np.ones(len(rows), dtype=bool)
    pivots: dict[int, int] = {}  # by column, the row that settles it
    for column in range(count if len(rows) else 0):
        shares = rows[:, column] * unused
        row = int(abs(shares).argmax())
        if abs(shares[row]) > least:
            pivots[column], unused[row] = row, False
            others, reach = np.flatnonzero(shares * unused), rows[row].nonzero()[0]
            rows[np.ix_(others, reach)] -= np.outer(shares[others] / shares[row], rows[row, reach])
    free = [column for column in range(count) if column not in pivots]
    vectors = np.zeros((len(free), count))
    vectors[range(len(free)), free] = 1
    for column, row in reversed(pivots.items()) if free else ():
        later = slice(column + 1, None)
        vectors[:, column] = -(vectors[:, later] @ rows[row, later]) / rows[row, column]
    return vectors


def any_movement(mechanisms: Array) -> Array:
    """All of them at once, in unrelated sizes so that two do not cancel at a joint."""
    moves: Array = (2 + np.sin(np.arange(len(mechanisms)))) @ mechanisms
    return moves / float(abs(moves).max())
