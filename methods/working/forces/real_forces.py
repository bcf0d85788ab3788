"""The real forces of any structure, for the methods that go on to its movements or its energy."""

from collections.abc import Generator, Mapping

from methods.mechanics.determinacy import would_stretch
from methods.mechanics.flexibility import flexibility_matrix
from methods.mechanics.linear import solve_linear
from methods.working.forces.analysis import Analysis
from methods.working.forces.cases import Case
from methods.working.forces.compatibility import Compatibility, strained_by_movement
from methods.working.forces.curves import Curve
from methods.working.forces.loads import Loads
from methods.working.forces.released import Unknown
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.iteration import Progress
from tracer.measure import tidy
from tracer.rules import ZERO, Rule, rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns


def find_redundants(analysis: Analysis) -> Generator[Progress, None, Mapping[Unknown, Rule]]:
    """Their values by the flexibility method, with its working; none if it is determinate."""
    if not analysis.choice.released:
        return {}
    compatibility = Compatibility(analysis)
    sizes: dict[Unknown, Rule] = {}
    if compatibility.names:
        sizes |= yield from compatibility.by_flexibility()
    return share_axial(analysis, sizes)


def share_axial(analysis: Analysis, known: Mapping[Unknown, Rule]) -> dict[Unknown, Rule]:
    """Find the redundants that bend nothing, as if the members stretched a very little."""
    sizes = dict(known)
    if not analysis.choice.rigid:
        return sizes
    trace, sums, released = analysis.trace, analysis.sums, analysis.released
    portions, members = analysis.portions.all, analysis.structure.members
    states = [
        {released.unknown[r]: rule(tidy(size)) for r, size in state.items()}
        for state in analysis.choice.rigid.values()
    ]
    cases = [Case(analysis.bodies, Loads(), state, kind=Kind.PLAIN) for state in states]
    tensions = [
        {
            row: curve
            for row in range(len(portions))
            if (curve := analysis.effects.along("axial", c, row))
        }
        for c in cases
    ]
    for case, rows in zip(cases, tensions, strict=True):
        if strained_by_movement(analysis, case):
            raise would_stretch(dict.fromkeys(members[portions[row].member].name for row in rows))
    strained = sorted({row for rows in tensions for row in rows})
    so_far = Case(analysis.bodies, analysis.loads, sizes, kind=Kind.PLAIN)
    real = {row: analysis.effects.along("axial", so_far, row) for row in strained}
    if not any(real.values()):
        return sizes
    areas = {row: members[portions[row].member].section.EA or 0.0 for row in strained}
    first = areas[strained[0]] if all(areas.values()) else 0.0
    lead = analysis.lead(analysis.groups[0])

    def work(a: dict[int, Curve], b: dict[int, Curve]) -> Rule:
        return sums.sum(
            lead.integral(row, a[row], b[row]) / (areas[row] / first if first else 1)
            for row in a.keys() & b.keys()
        )

    names = [restraint.name(analysis.structure) for restraint in analysis.choice.rigid]
    text = "These follow from ∫N·n/EA = 0, with equal EA unless each member has its own."
    trace.section("Forces along the members", text, "Equations")
    trace.not_live.append("The ratios of EA that share a force along the members are fixed.")
    matrix = flexibility_matrix(
        len(names), lambda i, j: trace.side_step(work(tensions[i], tensions[j]))
    )
    right = stack(trace.side_step(-work(a, real)) for a in tensions)
    solution = solve_linear(trace, matrix, right, names, id="sharing", kind=Kind.VALUE)
    columns: list[Column] = [("Value", analysis.units.force, solution)]
    by_columns(trace, Heading("sharing", "Redundants that bend nothing", "Force"), names, columns)
    for state, amount in zip(states, solution, strict=True):
        for unknown, size in state.items():
            sizes[unknown] = sizes.get(unknown, ZERO) + size * amount
    return sizes
