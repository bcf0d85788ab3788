"""The flexibility method, whatever the structure: δ·X + Δ = 0, then superposition.

A client says how one state of forces works through the strains of another, and lays out its tables.
"""

from collections.abc import Callable, Sequence

from methods.mechanics.elimination import Equation, solve_together
from tracer.build import stack, total
from tracer.rules import Cells, Rule
from tracer.trace import Trace


def redundant_names(count: int) -> list[str]:
    return [f"X{number}" for number in range(1, count + 1)]


def flexibility_matrix(
    count: int,
    work: Callable[[int, int], Cells],
    mirrored: Callable[[Cells, int, int], Cells] = lambda cell, i, j: cell,
) -> Cells:
    """δij is worked only for j ≥ i; by Maxwell's theorem the rest are `mirrored` from those."""
    rows: list[list[Cells]] = []
    for i in range(count):
        rows.append([work(i, j) if j >= i else mirrored(rows[j][i], i, j) for j in range(count)])
    return stack(map(stack, rows))


def close_gaps(
    trace: Trace,
    matrix: Cells,
    gaps: Cells,
    names: Sequence[str],
    write: Callable[[Rule, str], Rule],
) -> Cells:
    """The redundants, as side working. A gap may be a row of cells, one for each case of load."""
    equations = [
        Equation(name, {x: cell for x, cell in zip(names, row, strict=True) if cell}, [gap])
        for name, row, gap in zip(names, matrix, gaps, strict=True)
    ]
    found = solve_together(trace, equations, write)
    return stack(trace.side_step(found[name]) for name in names)


def superposed(released: Rule, sizes: Cells, units: Cells) -> Rule:
    """The released structure's forces, plus each redundant (first axis) times those of its unit."""
    return released + total(sizes * units, axis=0)
