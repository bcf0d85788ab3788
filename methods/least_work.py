"""Least work: the redundants take the values that make the strain energy least."""

from collections.abc import Iterator, Sequence

from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.forces.closing import Superposition, check_forces
from methods.working.forces.compatibility import Compatibility
from methods.working.forces.curves import Curve
from methods.working.forces.effects import Effect, Group, Lead
from methods.working.forces.products import entries, show_group
from methods.working.forces.symbolic import derivatives, with_symbols
from methods.working.stages import REDUNDANTS
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.entries import Polynomial, Term
from tracer.iteration import Progress
from tracer.rules import ZERO, Cells
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

STAGES = REDUNDANTS


def check(problem: Problem, options: Options) -> None:
    check_forces(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    superposition = Superposition(trace, problem, options)
    working = superposition.compatibility
    if not working.names:
        superposition.finish((yield from working.by_flexibility()))
        return
    working.show_statics()
    text = "Each force is written in the redundants, and differentiated with respect to each."
    trace.section("Derivatives of the strain energy", text)
    for group in working.analysis.groups:
        _show_derivatives(working, group)
    superposition.finish((yield from working.solve(*_show_equations(working))))


def _show_derivatives(working: Compatibility, group: Group) -> None:
    lead, names = working.analysis.lead(group), working.names
    forces, products = list(lead.columns), []
    for effect in group.effects:
        curves, letter = working.curves(lead, effect), effect.differentiated
        if not effect.imposed:
            rows = zip(*curves, strict=True)
            written = [
                with_symbols(a, list(zip(names, working.usual, b, strict=True))) for a, *b in rows
            ]
            forces.append((group.heading(letter), effect.unit, written))
        for i, name in enumerate(names, 1):
            symbol = f"∂{letter}/∂{name}"
            slopes = derivatives(working.sums, curves[i], symbol, group.labels)
            forces.append((symbol, "", entries(slopes)))
            if working.itemised:
                heading = effect.product.format(letter, f"({symbol})")
                products.append(
                    (heading, effect.term_unit(""), _products(working, lead, effect, i, slopes))
                )
        if not working.itemised:
            working.sum_unshown(lead, effect)
    if len(products) < 2:
        show_group(working.trace, group, [*forces, *products])
        return
    show_group(working.trace, group, forces)
    title = f"{group.title}: products"
    show_group(working.trace, group, products, id=f"{group.id}-products", title=title, notes=())


def _linear(working: Compatibility, cells: Sequence[Cells], suffix: str = "") -> Polynomial:
    """A constant, then a coefficient for each redundant."""
    parts = zip(cells[1:], working.names, working.usual, strict=False)
    terms = [Term(cells[0]), *(Term(cell, ((name, 1),), None, size) for cell, name, size in parts)]
    return Polynomial([term for term in terms if term.coefficient], suffix=suffix)


def _products(
    working: Compatibility, lead: Lead, effect: Effect, i: int, slopes: list[Curve]
) -> list[Polynomial]:
    """Each row's part of ∂U/∂Xi as an expression in the redundants, and then their total."""
    sums, names = working.sums, working.names
    columns = []
    for j, curves in enumerate(working.curves(lead, effect)[: 1 if effect.imposed else None]):
        symbol, term = f"∂U/∂X{i}", names[j - 1] if j else "constant"
        cells = [
            sums.put(lead.product(effect, row, curve, slope), symbol, f"{label}, {term}")
            for row, (curve, slope, label) in enumerate(
                zip(curves, slopes, lead.group.labels, strict=True)
            )
        ]
        cells.append(sums.put(sums.total(cells), symbol, f"{effect.name}, {term}"))
        working.terms.setdefault((i, j), []).append(cells[-1])
        columns.append(cells)
    return [_linear(working, row) for row in zip(*columns, strict=True)]


def _show_equations(working: Compatibility) -> tuple[Cells, Cells]:
    trace, names = working.trace, working.names
    moved = [working.analysis.effects.movement(unknown) for unknown in working.redundants]
    text = "∂U/∂X = 0 for each redundant."
    if any(movement is not ZERO for movement in moved):
        text = "∂U/∂X is the movement of the redundant's support, which is taken to the left side."
    trace.section("Least work", text, "Equations")
    for i, movement in enumerate(moved, 1):
        working.terms.setdefault((i, 0), []).append(-movement)
    matrix = working.matrix("coefficient", "The sum over the members.")
    constants = stack(working.coefficient(i, 0, "constant", "") for i in working.numbers)
    equations = [
        _linear(working, [constant, *row], " = 0")
        for constant, row in zip(constants, matrix, strict=True)
    ]
    heading = Heading("equations", "Equations of least work", "From", working.unit)
    by_columns(trace, heading, [f"∂U/∂{name}" for name in names], [("Equation", "", equations)])
    return matrix, trace.put(-constants, "Right side", names, kind=Kind.PLAIN)
