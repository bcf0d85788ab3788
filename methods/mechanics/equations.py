"""Linear equations solved directly, or by Gauss-Seidel cycles if the user asks."""

from collections.abc import Generator, Sequence

import numpy as np

from methods.mechanics.linear import solve_linear
from methods.model.options import Options
from tracer import limits
from tracer.arithmetic import Kind
from tracer.build import blank, total
from tracer.entries import Polynomial, Term
from tracer.errors import HandtraceError
from tracer.iteration import Progress, iterate
from tracer.rules import Array, Cells, Operand, Rule
from tracer.table import Heading, Row, Table
from tracer.tabulate import show
from tracer.trace import Mistakes, Trace

_NOISE = 1e-12


def check_unknowns(count: int) -> None:
    """Refuse more equations than a table can hold, before their matrix is made."""
    if count > limits.UNKNOWNS:
        raise HandtraceError(
            f"The working would have {count:,} simultaneous equations; the limit is "
            f"{limits.UNKNOWNS}. Solve a smaller structure, or a frame by moment distribution."
        )


def drop_noise(trace: Trace, cells: Cells, scale: float | Array) -> None:
    """Make zero what floating point left of a zero, so that no table prints 3e-17."""
    if not trace.arithmetic.exact:
        ids = np.asarray(cells.ids)
        trace.values[ids[abs(trace.values[ids]) <= _NOISE * scale]] = 0.0


def unknown_terms(
    trace: Trace, matrix: Cells, names: Sequence[str], constants: Cells | None = None
) -> list[list[Term]]:
    """By row, a term for each unknown whose coefficient is not blank."""
    size = 0.0 if constants is None else abs(trace.value(constants)).max(initial=0)
    largest = abs(trace.value(matrix)).max(axis=0, initial=0)
    reach = ((size or 1.0) / np.where(largest > 0, largest, 1)).tolist()
    return [
        [Term(row[n], ((names[n], 1),), reach=reach[n]) for n in row.ids.nonzero()[0].tolist()]
        for row in matrix
    ]


def written_out(
    trace: Trace, matrix: Cells, names: Sequence[str], constants: Cells
) -> list[Polynomial]:
    """The equations `matrix` x + `constants` = 0."""
    rows = zip(unknown_terms(trace, matrix, names, constants), constants, strict=True)
    return [Polynomial([*terms, Term(constant)], suffix=" = 0") for terms, constant in rows]


def solve_equations(
    trace: Trace,
    options: Options,
    matrix: Cells,
    right: Cells,
    names: Sequence[str],
    *,
    id: str = "",
    kind: Kind = Kind.PLAIN,
    effects: Array | None = None,
) -> Generator[Progress, None, Cells]:
    """Solve `matrix` x = `right` into new cells of `kind`: `x = yield from solve_equations(...)`.

    Entries may be blank. The caller shows the equations and the solution. `effects` is, for each
    unknown, the most that one unit of it changes a moment or force (1 if it is one itself), so
    that the cycles stop when those are settled.
    """
    if not names:
        return blank(0)
    check_unknowns(len(names))
    effects = np.ones(len(names)) if effects is None else effects
    if options.solver == "direct" or len(names) == 1:
        solution = solve_linear(trace, matrix, right, names, id=id, kind=kind)
    else:
        cycles = _GaussSeidel(trace, matrix, right, names, id, kind, effects)
        yield from iterate(trace, cycles, options.stop)
        solution = cycles.finish(options.tolerance)
    sizes = abs(trace.value(solution)) * effects
    drop_noise(trace, solution, sizes.max() / np.where(effects > 0, effects, np.inf))
    return solution


class _GaussSeidel:
    """Each equation in turn gives its own unknown, from the newest values of the others."""

    def __init__(
        self,
        trace: Trace,
        matrix: Cells,
        right: Cells,
        names: Sequence[str],
        id: str,
        kind: Kind,
        effects: Array,
    ) -> None:
        self.trace, self.matrix, self.right = trace, matrix, right
        self.names, self.kind, self.effects = names, kind, effects
        self.name = f"{id}-gauss-seidel" if id else "gauss-seidel"
        numbers = trace.value(matrix)
        _check_converges(numbers, names)
        self.limit: Array = np.linalg.solve(numbers, trace.value(right))
        coupled = (matrix.ids != 0) & ~np.eye(len(names), dtype=bool)
        self.others = [row.nonzero()[0] for row in coupled]
        self.one_pass = not np.triu(coupled).any()
        self.rows = [blank(len(names))]  # the start, all zero, then each cycle

    def start(self) -> None:
        """The unknowns start at zero, which needs no row."""

    def cycle(self, number: int) -> None:
        stale = self.rows[-1]
        newest = Cells(stale.ids.copy())
        for unknown, name in enumerate(self.names):
            newest.ids[unknown] = self.trace.put(
                self._rule(unknown, newest),
                name,
                f"cycle {number}",
                kind=self.kind,
                why="Its equation, solved with the newest values of the other unknowns.",
                mistakes=self._mistakes(unknown, stale),
            ).ids
        self.rows.append(newest)

    def _rule(self, unknown: int, values: Cells) -> Rule:
        others = self.others[unknown]
        known: Operand = total(self.matrix[unknown, others] * values[others]) if len(others) else 0
        return (self.right[unknown] - known) / self.matrix[unknown, unknown]

    def _mistakes(self, unknown: int, stale: Cells) -> Mistakes:
        return lambda: [("stale values from the cycle before", self._rule(unknown, stale))]

    def residual(self) -> float:
        # Rounded unknowns stop short of the limit, so they are done when they stop changing.
        rounded = self.trace.roundings[self.kind] is not None
        aim = self.trace.value(self.rows[-2]) if rounded else self.limit
        gaps = abs(self.trace.value(self.rows[-1]) - aim) * self.effects
        return float(gaps.max() if rounded else np.sort(gaps)[-4:].sum())

    def exhausted(self) -> bool:
        return self.one_pass and len(self.rows) > 1

    def tables(self) -> Sequence[Table]:
        notes = ["The unknowns start at zero. Each equation in turn gives its own unknown."]
        heading = Heading(self.name, "Gauss-Seidel cycles", "Unknown", notes=notes)
        rows = [Row(f"Cycle {n}", "iteration", n) for n in range(1, len(self.rows))]
        return [Table(heading, self.names, rows, np.array([row.ids for row in self.rows[1:]]))]

    def finish(self, tolerance: float | None) -> Cells:
        trace, last = self.trace, self.rows[-1]
        show(trace, self.tables()[0], fresh=True)
        if not self.one_pass:
            trace.not_live.append("The number of Gauss-Seidel cycles is fixed.")
            allowed = max(10.0**-trace.decimals, 2 * (tolerance or 0)) * len(self.names)

            def moving() -> Rule:
                steps = (abs(self._rule(n, last) - last[n]) for n in range(len(self.names)))
                sizes = (step * size for step, size in zip(steps, self.effects, strict=True))
                return sum(sizes, start=Cells(0)) - allowed

            trace.guard(
                moving, "Too few cycles: the unknowns still change. Solve again with more --cycles."
            )
        return last


def _check_converges(matrix: Array, names: Sequence[str]) -> None:
    mend = "Use --solver direct."
    for name, pivot in zip(names, matrix.diagonal(), strict=True):
        if not pivot:
            raise HandtraceError(
                f"solver: Gauss-Seidel cannot find {name}, which is absent from its own equation. "
                + mend
            )
    sweep = np.linalg.solve(np.tril(matrix), np.triu(matrix, 1))
    if abs(np.linalg.eigvals(sweep)).max() >= 1:
        raise HandtraceError(f"solver: Gauss-Seidel diverges on these equations. {mend}")
