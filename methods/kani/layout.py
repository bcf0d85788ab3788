"""Kani's iteration as books lay it out: with stiffnesses, in a box for each joint, or as a list."""

from dataclasses import replace

import numpy as np

from methods.kani.contributions import Contributions
from methods.kani.order import in_order
from tracer.build import stack
from tracer.rules import ZERO, Cells, Product
from tracer.table import Heading, Row, Table
from tracer.trace import Trace
from tracer.views import lines_of, with_lines

_OWN = {"stiffness", "boxes", "list"}
_CONTRIBUTIONS = ("rotation", "displacement")


def lay_out(engine: Contributions) -> None:
    asked = _OWN & set(engine.frame.options.layout)

    def layout(view: Trace, table: Table) -> list[Table]:
        lines = lines_of(table)
        if "stiffness" in asked and engine.rotation.k:
            lines.insert(0, (Row("K", "stiffness", 0), engine.rotation.k[engine.rotation.columns]))
        listed = []
        if "list" in asked and engine.history:
            listed = [_as_list(view, engine, table)]
            lines = [(row, cells) for row, cells in lines if row.step not in _CONTRIBUTIONS]
        table = with_lines(table, lines)
        return [*(_boxes(table) if "boxes" in asked else [table]), *listed]

    if asked:
        engine.trace.layouts[engine.name] = layout
        engine.trace.laid_out |= asked


def _boxes(table: Table) -> list[Table]:
    """A table for each joint, without the rows that are empty there."""
    boxes = []
    for joint, first, count in table.spans():
        grid = table.grid[:, first : first + count]
        used = np.flatnonzero(grid.any(axis=1)).tolist()
        heading = Heading(f"{table.id}-{joint}", f"Joint {joint}", "Member", table.heading.unit)
        columns = table.columns[first : first + count]
        boxes.append(Table(heading, columns, [table.rows[row] for row in used], grid[used]))
    last = replace(boxes[-1].heading, notes=table.heading.notes)
    return [*boxes[:-1], replace(boxes[-1], heading=last)]


def _as_list(view: Trace, engine: Contributions, table: Table) -> Table:
    """A row for each contribution, in the order that they are worked."""
    nodes = engine.topology.node[engine.rotation.columns].tolist()
    rank = {node: place for place, node in enumerate(in_order(engine.rotation))}
    by_size = engine.frame.options.order == "largest"
    rows, lines = list[Row](), list[Cells]()
    for row, cells in lines_of(table):
        if row.step not in _CONTRIBUTIONS:
            continue
        columns = cells.ids.nonzero()[0].tolist()
        if row.step == "rotation":
            columns.sort(key=lambda n: cells.ids[n] if by_size else rank[nodes[n]])
        for column in columns:
            cell = cells[column]
            worked, name = view.rule_of(cell.ids), view.step_of(cell.ids).name(cell.ids)
            factor, terms = worked.parts() if type(worked) is Product else (ZERO, ZERO)
            why = "What the factor multiplies."
            bracket = view.put(terms, "Σ", name, kind=view.arithmetic.sum_kind, why=why)
            rows.append(Row(name, row.step, row.cycle))
            lines.append(stack((view.side_step(factor), bracket, cell)))
        rows[-1].style = "ruled"
    rows[-1].style, unit = "", table.heading.unit
    heading = Heading(f"{table.id}-list", "Contributions, cycle by cycle", "Contribution")
    grid = np.array([line.ids for line in lines])
    return Table(heading, ["Factor", "Sum", "Factor × sum"], rows, grid, units=["", unit, unit])
