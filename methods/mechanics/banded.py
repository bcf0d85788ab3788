"""A sparse symmetric system solved in blocks, so that time grows with its length."""

import numpy as np

from tracer.rules import Array

_BLOCK = 48  # from 100 unknowns, BLAS starts threads that cost more than they save


def solve_sparse(diagonal: Array, entries: tuple[Array, Array, Array], right: Array) -> Array:
    """`entries` are the rows, columns and values off the diagonal, each place at most once."""
    count = len(diagonal)
    rows, columns, values = entries
    if count <= 2 * _BLOCK:
        matrix = np.diag(diagonal)
        matrix[rows, columns] = values
        return np.linalg.solve(matrix, right)
    order = _breadth_first(count, rows, columns)
    place = order.argsort()
    rows, columns = place[rows], place[columns]
    size = max(int(abs(rows - columns).max(initial=0)), _BLOCK)
    blocks = -(-count // size)
    # Each strip holds the blocks left of, on and right of the diagonal.
    strips = np.zeros((blocks * size, 3 * size))
    every = np.arange(blocks * size)
    strips[every, size + every % size] = np.concatenate(
        (diagonal[order], np.ones(blocks * size - count))
    )
    strips[rows, columns - (rows // size - 1) * size] = values
    known = np.zeros((blocks * size, right.shape[1]))
    known[:count] = right[order]
    reduced = [np.zeros((size, size + right.shape[1]))]
    for strip, its in zip(np.split(strips, blocks), np.split(known, blocks), strict=True):
        carried = strip[:, :size] @ reduced[-1]
        both = np.hstack((strip[:, 2 * size :], its - carried[:, size:]))
        reduced.append(np.linalg.solve(strip[:, size : 2 * size] - carried[:, :size], both))
    solved = [np.zeros((size, right.shape[1]))]
    for block in reduced[:0:-1]:
        solved.append(block[:, size:] - block[:, :size] @ solved[-1])
    result: Array = np.vstack(solved[:0:-1])[place]
    return result


def _breadth_first(count: int, rows: Array, columns: Array) -> Array:
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        neighbours[row].append(column)
    seen, order = [False] * count, []
    for first in range(count):
        if not seen[first]:
            seen[first], queue = True, [first]
            for node in queue:
                for other in neighbours[node]:
                    if not seen[other]:
                        seen[other] = True
                        queue.append(other)
            order += queue
    return np.array(order)
