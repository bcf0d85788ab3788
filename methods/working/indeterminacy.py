"""The degrees of static and kinematic indeterminacy, by counting."""

from dataclasses import dataclass

import numpy as np

from methods.mechanics.sways import Sways
from methods.model.structure import Structure
from methods.model.topology import Topology
from tracer.arithmetic import Kind
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Listing
from tracer.trace import Trace


@dataclass(frozen=True)
class Degrees:
    static: int
    kinematic: int


def show_indeterminacy(trace: Trace, structure: Structure) -> Degrees:
    """Write the "Indeterminacy" section. A count cannot show stability: check that first."""
    text = "The forces that statics leaves unknown, and the joint movements that are unknown."
    trace.section("Indeterminacy", text)
    table = _Counts(trace)
    static, kinematic = (_frame if structure.kind == "frame" else _jointed)(table, structure)
    trace.results["indeterminacy"] = {"static": static, "kinematic": kinematic}
    notes = ["Members are taken not to stretch."] if structure.kind == "frame" else []
    heading = Heading("indeterminacy", "Degrees of indeterminacy", "Count", notes=notes)
    table.write(heading, ("Symbol", "Number", ""))
    return Degrees(round(trace.value(static)), round(trace.value(kinematic)))


class _Counts(Listing):
    def count(self, label: str, symbol: str, number: int) -> Cells:
        return self.include(label, self.trace.fixed(number, symbol), formula=symbol)

    def degree(self, label: str, symbol: str, formula: str, rule: Rule, why: str) -> Cells:
        cell = self.trace.put(rule, symbol, kind=Kind.PLAIN, why=why)
        return self.include(label, cell, formula=f"{symbol} = {formula}")

    def static(self, formula: str, rule: Rule) -> Cells:
        why = "The unknown forces less the equations of statics."
        return self.degree("Static indeterminacy", "Ds", formula, rule, why)

    def kinematic(self, formula: str, rule: Rule) -> Cells:
        why = "The independent movements of the joints."
        return self.degree("Kinematic indeterminacy", "Dk", formula, rule, why)

    def parts(self, structure: Structure) -> tuple[Cells, Cells, Cells]:
        reactions = len(structure.restraints)
        return (
            self.count("Members", "m", len(structure.members)),
            self.count("Joints", "j", len(structure.joints)),
            self.count("Reactions", "r", reactions),
        )


def _jointed(table: _Counts, structure: Structure) -> tuple[Cells, Cells]:
    """A truss or a grid, in which every freedom that no support holds is independent."""
    m, j, r = table.parts(structure)
    if structure.kind == "truss":
        each = structure.dimensions
        static = table.static(f"m + r - {each}j", m + r - each * j)
    else:
        each, static = 3, _rigid_static(table, structure, m, j, r)
    if springs := sum(len(support.springs) for support in structure.supports):
        s = table.count("Springs among the reactions", "s", springs)
        return static, table.kinematic(f"{each}j - r + s", each * j - r + s)
    return static, table.kinematic(f"{each}j - r", each * j - r)


def _rigid_static(table: _Counts, structure: Structure, m: Cells, j: Cells, r: Cells) -> Cells:
    released = 0
    turning = {restraint.joint for restraint in structure.restraints if restraint.turns}
    for member in structure.members:
        for joint, hinged in zip((member.start, member.end), member.released, strict=True):
            if hinged or member.bar:
                released += 1
            else:
                turning.add(joint)
    # Where every end is hinged, the last release only repeats the joint's own equation.
    conditions = released - (len(structure.joints) - len(turning))
    if not conditions:
        return table.static("3m + r - 3j", 3 * m + r - 3 * j)
    c = table.count("Conditions at hinges", "c", conditions)
    return table.static("3m + r - 3j - c", 3 * m + r - 3 * j - c)


def _frame(table: _Counts, structure: Structure) -> tuple[Cells, Cells]:
    static = _rigid_static(table, structure, *table.parts(structure))
    along = sum(bool(restraint.force[0]) for restraint in structure.restraints) - 1
    if structure.is_beam and along > 0:
        a = table.count("Spare reactions along the beam", "a", along)
        why = "Reactions along a beam take no part in its bending."
        table.degree("Redundants in bending", "Db", "Ds - a", static - a, why)
    topology = Topology(structure)
    turning = np.unique(topology.node[~topology.of_bar])
    rotations = table.count("Free rotations", "nθ", int((~topology.fixed[turning]).sum()))
    sways = table.count(
        "Independent translations", "nΔ", Sways(topology).count + len(topology.overhangs)
    )
    return static, table.kinematic("nθ + nΔ", rotations + sways)
