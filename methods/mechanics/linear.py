"""The traced solution of linear equations that every method shares."""

from collections.abc import Iterator, Sequence

import numpy as np

from tracer.arithmetic import Kind
from tracer.build import blank, stack, total
from tracer.rules import Array, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Line, by_rows
from tracer.trace import Mistakes, Trace


def show_matrix(
    trace: Trace, heading: Heading, matrix: Cells, rows: Sequence[str], columns: Sequence[str]
) -> Cells:
    """Add a matrix as a table, and return the cells as it shows them."""
    lines: list[tuple[str, Line]] = list(zip(rows, matrix, strict=True))
    return Cells(by_rows(trace, heading, columns, lines).grid)


def solve_linear(
    trace: Trace,
    matrix: Cells,
    right: Cells,
    names: Sequence[str],
    *,
    id: str = "",
    kind: Kind = Kind.PLAIN,
) -> Cells:
    """Solve `matrix` x = `right` for the named unknowns, in new cells of `kind`.

    It shows the inverse for two or three unknowns and the elimination for more, in tables whose
    ids begin with `id`. The caller shows the equations and the solution.
    """
    prefix = f"{id}-" if id else ""
    if len(names) > 3:
        return _eliminate(trace, matrix, right, names, prefix, kind)
    solution = (
        right / matrix[0]
        if len(names) == 1
        else total(_inverse(trace, matrix, names, prefix) * right)
    )
    why = (
        "From its equation."
        if len(names) == 1
        else "Its row of the inverse, times the right sides."
    )
    return trace.put(solution, "", names, kind=kind, why=why, mistakes=_sign_of(solution))


def determinant(matrix: Cells) -> Rule:
    """By the cofactors of its first row, as by hand."""
    if len(matrix) == 1:
        return matrix[0, 0]
    return add(entry * _cofactor(matrix, 0, n) for n, entry in enumerate(matrix[0]))


def _cofactor(matrix: Cells, row: int, column: int) -> Rule:
    minor = determinant(Cells(np.delete(np.delete(matrix.ids, row, 0), column, 1)))
    return -minor if (row + column) % 2 else minor


def by_determinants(matrix: Cells, constants: Cells) -> Iterator[Rule]:
    """Cramer's rule for `matrix` x + `constants` = 0."""
    for column in range(len(matrix)):
        replaced = Cells(matrix.ids.copy())
        replaced.ids[:, column] = constants.ids
        yield -determinant(replaced) / determinant(matrix)


def _sign_of(solution: Rule) -> Mistakes:
    return lambda: [("sign of the unknown", -solution)]


def _inverse(trace: Trace, a: Cells, names: Sequence[str], prefix: str) -> Cells:
    size = len(names)
    whole = trace.put(determinant(a), "det", kind=Kind.PLAIN)
    why = "The cofactor of the transposed entry over the determinant."

    def entry(i: int, j: int) -> Cells:
        of = f"{i + 1},{j + 1}"
        return trace.put(_cofactor(a, j, i) / whole, "inverse", of, kind=Kind.PLAIN, why=why)

    inverse = stack(stack(entry(i, j) for j in range(size)) for i in range(size))
    lines: list[tuple[str, Line]] = [
        *zip(names, inverse, strict=True),
        ("Determinant", [whole]),
    ]
    columns = [f"Equation {number}" for number in range(1, size + 1)]
    by_rows(trace, Heading(f"{prefix}inverse", "Inverse of the matrix", "Unknown"), columns, lines)
    return inverse


def _pivot_order(matrix: Array) -> Array:
    """The order of equations, kept as given unless a pivot would be far smaller than need be."""
    matrix = matrix / np.maximum(abs(matrix).max(axis=1, keepdims=True), 1e-300)
    order = np.arange(len(matrix))
    for k in range(len(matrix)):
        best = k + int(abs(matrix[k:, k]).argmax())
        if abs(matrix[k, k]) < 1e-2 * abs(matrix[best, k]):
            matrix[[k, best]], order[[k, best]] = matrix[[best, k]], order[[best, k]]
        if matrix[k, k]:
            matrix[k + 1 :, k:] -= np.outer(matrix[k + 1 :, k] / matrix[k, k], matrix[k, k:])
    return order


def _reduced(trace: Trace, entries: Cells, taken: Rule, pivot: Cells | None, why: str) -> Cells:
    """Entries less the rows of `taken`, and over a pivot if there is one."""
    left = entries - total(taken, axis=0) if taken.shape[0] else entries
    cells = trace.put(left if pivot is None else left / pivot, kind=Kind.PLAIN, why=why)
    if not trace.arithmetic.exact:
        # What floating point leaves of a cancellation would print as 3e-17.
        noise = abs(trace.value(left)) <= 1e-14 * abs(trace.value(taken)).sum(axis=0)
        trace.values[cells.ids[noise]] = 0.0
    return cells


def _eliminate(
    trace: Trace, matrix: Cells, right: Cells, names: Sequence[str], prefix: str, kind: Kind
) -> Cells:
    """Gaussian elimination in its compact form: each entry is written once."""
    size = len(names)
    trace.check_size(size**3 // 5)  # about the terms of its sums
    order = _pivot_order(trace.value(matrix))
    a = Cells(np.column_stack((matrix.ids, right.ids))[order])
    upper, factors = blank(size, size + 1), blank(size, size - 1)
    for k in range(size):
        # Blank entries stay blank until the elimination fills them, as in a banded table by hand.
        above = factors.ids[k, :k].nonzero()[0]
        right_of = k + np.flatnonzero(a.ids[k, k:] | upper.ids[above, k:].any(axis=0))
        right_of = np.union1d(right_of, (k, size))
        taken = factors[k, above, None] * upper[above[:, None], right_of]
        why = "The equation less its multiples of the reduced equations above it."
        upper.ids[k, right_of] = _reduced(trace, a[k, right_of], taken, None, why).ids
        above = upper.ids[:k, k].nonzero()[0]
        below = k + 1 + np.flatnonzero(a.ids[k + 1 :, k] | factors.ids[k + 1 :, above].any(axis=1))
        if len(below):
            taken = factors[below, above[:, None]] * upper[above, k, None]
            why = "The multiple of the reduced equation that clears this unknown."
            factors.ids[below, k] = _reduced(trace, a[below, k], taken, upper[k, k], why).ids
    equations = [f"Equation {number + 1}" for number in order.tolist()]
    heading = Heading(f"{prefix}multipliers", "Multipliers of the elimination", "To clear")
    show_matrix(trace, heading, factors[1:], equations[1:], names[:-1])
    heading = Heading(f"{prefix}elimination", "Equations after elimination", "Coefficient of")
    show_matrix(trace, heading, upper, equations, [*names, "Right side"])
    solved: list[Cells] = []
    for k in reversed(range(size)):
        known = (
            upper[k, size] - total(upper[k, k + 1 : size] * stack(solved))
            if solved
            else upper[k, size]
        )
        solution = known / upper[k, k]
        solved.insert(
            0,
            trace.put(
                solution, names[k], kind=kind, why="Back-substitution.", mistakes=_sign_of(solution)
            ),
        )
    return stack(solved)
