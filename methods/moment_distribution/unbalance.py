"""What another cycle would have to balance: the sign that a changed workbook needs more."""

import numpy as np

from methods.moment_distribution.distribution import Distribution
from tracer.arithmetic import Kind
from tracer.build import largest, maximum, scatter, total
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.tabulate import by_rows


def show_remaining(id: str, tables: Distribution, corrections: Cells | None = None) -> None:
    """Of one table, or of the sway tables combined by their `corrections`."""
    frame, topology, trace, factors = tables.frame, tables.topology, tables.trace, tables.factors
    nodes = np.flatnonzero(factors.balanced)
    if not len(nodes):
        return

    def combined(entries: Rule) -> Rule:
        return total(entries if corrections is None else corrections[:, None] * entries, axis=0)

    ends = np.flatnonzero(tables.left_out.ids[0])
    due = scatter(
        trace.side_step(factors.carried_to(tables.left_out, ends)), ends, len(topology.joint)
    )
    left = topology.at_joint(due, nodes)
    if len(tables.releases) > 1 or factors.options.releases:
        assert tables.columns.final is not None
        final = scatter(tables.columns.final, factors.columns, len(topology.joint))
        left += topology.at_joint(final, nodes) - tables.couples[nodes]
    names = [topology.node_names[node] for node in nodes.tolist()]
    why = "What is still unbalanced once the last carry-over is counted."
    cells = trace.put(combined(left), "unbalance", names, kind=Kind.FINE, why=why)
    title = "Unbalance left for another cycle"
    by_rows(
        trace,
        Heading(id, title, "Joint", frame.units.moment, role="check"),
        names,
        [("Unbalance", cells)],
    )

    places = 5 if trace.arithmetic.rounds else 0.5
    allowed = max(places * 10.0**-trace.decimals, 2 * (factors.options.tolerance or 0))
    trace.guard(
        lambda: maximum(largest(abs(cells)), largest(abs(combined(due)))) - allowed,
        "Too few cycles: an unbalance is left. Solve again with more --cycles for the last digits.",
    )
