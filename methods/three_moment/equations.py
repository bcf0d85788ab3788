"""One equation for each unknown support moment, and one for each joint that can deflect.

Here moments are positive sagging and deflections δ downwards. An equation is the sum, over the
spans at a joint, of 6EI0 times the angle by which the span dips away from the joint.
"""

from collections.abc import Generator

import numpy as np

from methods.mechanics.equations import check_unknowns, solve_equations, written_out
from methods.mechanics.forms import Form, sum_of
from methods.mechanics.frame import Frame
from methods.model.quantities import BENDING_MOMENT, END_MOMENT
from methods.working.coordinates import show_elastic_forces
from methods.working.statics import end_heading
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, stack
from tracer.iteration import Progress
from tracer.rules import ONE, ZERO, Array, Cells, Rule, add
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns, by_rows


class Equations:
    """`terms` is each end's 6Ax/L. `statical` holds the overhangs' end moments, by end."""

    def __init__(self, frame: Frame, terms: Cells, statical: Cells) -> None:
        self.frame, self.topology, self.trace = frame, frame.topology, frame.trace
        self.terms, self.statical = terms, statical
        topology = self.topology
        self.sagging = (
            1 - 2 * topology.side
        ).tolist()  # by end: a clockwise end moment, as sagging
        self.names: list[str] = []
        self.joined: list[list[int]] = []  # by unknown moment, the ends in its equation
        self.moments: dict[int, Form] = {}  # by end of a span
        self.known: dict[str, Cells] = {}
        places = [joint.at[0] for joint in frame.structure.joints]
        spans = np.flatnonzero(topology.stiff & ~topology.is_spring).tolist()
        self.ends = sorted(
            spans, key=lambda end: (places[topology.joint[end]], -topology.side[end])
        )
        self._name_moments()
        self.deflecting = 0 if frame.propped else frame.sways.count
        joints = [prop // 2 for prop in frame.sways.props[: self.deflecting]]
        prefix = f"{frame.structure.over}δ"
        self.names += [prefix + topology.joint_names[joint] for joint in joints]
        self.labels = [self._label(ends) for ends in self.joined]
        self.labels += [f"Forces at {topology.joint_names[joint]}" for joint in joints]
        check_unknowns(len(self.names))
        self.settled = frame.from_imposed(frame.sways.drift, "Δ", topology.member_names)
        self.solution = blank(0)
        self._found: dict[str, Rule] = {"": ONE}

    def _label(self, ends: list[int]) -> str:
        topology = self.topology
        if len(ends) == 2:
            return f"Slope at {topology.node_names[topology.node[ends[0]]]}"
        return f"Slope of end {topology.end_names[ends[0]]}"

    def _applied(self, node: int) -> Rule:
        """The clockwise couple that a joint's load and overhangs leave for its spans."""
        topology = self.topology
        hung = self.statical[np.flatnonzero((topology.node == node) & ~topology.stiff)]
        return self.frame.clockwise * (self.frame.couples[node] - add(hung))

    def _name_moments(self) -> None:
        topology = self.topology
        by_node: dict[int, list[int]] = {}
        for end in self.ends:
            by_node.setdefault(int(topology.node[end]), []).append(end)
        for node, ends in by_node.items():
            joint = topology.joint_names[topology.node_joint[node]]
            if topology.fixed[node] or node in topology.node[topology.spring_ends]:
                for end in ends:
                    name = f"M{joint}" if len(ends) == 1 else f"M({topology.end_names[end]})"
                    self.moments[end] = Form.unknown(name)
                    self.names.append(name)
                    self.joined.append([end])
            elif len(ends) == 2:
                # A clockwise couple on the joint adds to the sagging moment on its right.
                self.moments[ends[0]] = Form.unknown(f"M{joint}")
                self.moments[ends[1]] = self.moments[ends[0]] + Form.of(self._applied(node))
                self.names.append(f"M{joint}")
                self.joined.append(ends)
            else:
                name = (
                    f"M{joint}"
                    if node < len(topology.joint_names)
                    else f"M({topology.node_names[node]})"
                )
                self._by_statics(name, ends[0])

    def _by_statics(self, name: str, end: int) -> None:
        moment = self.sagging[end] * self._applied(self.topology.node[end])
        self.known[name] = self.trace.put(
            moment,
            name,
            why="By statics: only an overhang or a couple can put a moment on this end.",
            mistakes=lambda: [("hogging taken as sagging", -moment)],
        )
        self.moments[end] = Form.of(self.known[name])

    def _show_spans(self) -> None:
        """Sets `EI0`, and by member `ratio`, EI0/EI, and `reduced`, its length times that."""
        frame, topology, trace = self.frame, self.topology, self.trace
        members = list(dict.fromkeys(topology.member[self.ends].tolist()))
        names = [topology.member_names[member] for member in members]
        weakest = members[int(trace.value(frame.EI[members]).argmin())]
        self.EI0: Rule = ONE if frame.structure.relative else frame.EI[weakest]
        why = "The rigidity that the equations are multiplied by, over this span's."
        ratio = trace.put(self.EI0 / frame.EI[members], "EI0/EI", names, kind=Kind.PLAIN, why=why)
        reduced = trace.put(
            frame.length[members] * ratio,
            "L'",
            names,
            kind=Kind.PLAIN,
            why="The length of a span of rigidity EI0 that is as flexible.",
            mistakes=lambda: [("I left out of the stiffness", frame.length[members])],
        )
        self.ratio, self.reduced = (
            scatter(c, members, len(topology.length)) for c in (ratio, reduced)
        )
        columns: list[Column] = [
            ("EI0/EI", "", ratio),
            ("L'", frame.units.length, reduced),
        ]
        whose = "1" if frame.structure.relative else f"that of {topology.member_names[weakest]}"
        notes = [f"Each equation is multiplied by EI0, which is {whose}. L' = L·EI0/EI."]
        by_columns(trace, Heading("spans", "Reduced lengths", "Span", notes=notes), names, columns)

    def _moved(self, shares: Array) -> Form:
        """A movement upwards, from its share of each sway; the unknowns are downwards."""
        names = self.names[len(self.joined) :]
        return sum_of(
            Form.unknown(n) * -share for n, share in zip(names, shares.tolist(), strict=False)
        )

    def _slope_equation(self, ends: list[int]) -> Form:
        frame, topology, equation = self.frame, self.topology, Form()
        for end in ends:
            member = topology.member[end]
            # How far the span's right end goes below its left.
            drop = self._moved(frame.sways.drift[:, member]) + Form.of(self.settled[member])
            equation += self.moments[topology.far[end]].times(self.reduced[member])
            equation += self.moments[end].times(2 * self.reduced[member])
            equation += Form.of(self.ratio[member] * self.terms[end])
            equation += drop.times(self.sagging[end] * 6 * self.EI0 / frame.length[member])
        if len(ends) == 1:
            equation -= self._turning(topology.node[ends[0]]).times(
                self.sagging[ends[0]] * 6 * self.EI0
            )
        return equation

    def _turning(self, node: int) -> Form:
        """The clockwise rotation of a support that is fixed or on a rotational spring."""
        angle = Form.of(self.frame.given.support_rotation(node))
        if self.topology.fixed[node]:
            return angle
        spans = (
            self.moments[e] * self.sagging[e] for e in self.ends if self.topology.node[e] == node
        )
        moment = Form.of(self._applied(node)) - sum_of(spans)
        return angle + moment / self.frame.given.springs[int(node), "rotation"]

    def _spring_forces(self) -> list[Form]:
        """The tension of each vertical spring."""
        frame = self.frame
        parts = zip(
            frame.elastic_stiffness, frame.held_stretch(), frame.sways.stretch.T, strict=True
        )
        return [(Form.of(held) + self._moved(shares)).times(k) for k, held, shares in parts]

    def _force_equation(self, sway: int, load: Cells, springs: list[Form]) -> Form:
        """The sum of the upward forces on a joint that no support holds up."""
        frame, equation = self.frame, Form.of(load)
        for member in frame.sways.drift[sway].nonzero()[0].tolist():
            left, right = (self.moments[end] for end in self.topology.ends[member].tolist())
            equation += (left - right) * frame.sways.drift.item(sway, member) / frame.length[member]
        shares = frame.sways.stretch[sway].tolist()
        return equation - sum_of(force * s for s, force in zip(shares, springs, strict=True))

    def solve(self) -> Generator[Progress, None, None]:
        frame, trace, names = self.frame, self.trace, self.names
        if self.known:
            heading = Heading("known-moments", "Moments known by statics", "Moment")
            columns = [("Sagging", frame.units.moment, list(self.known.values()))]
            by_columns(trace, heading, list(self.known), columns)
        self.springs = self._spring_forces()
        if not names:
            trace.note("Statics gives every moment, so no equation is needed.")
            return
        if self.joined:
            self._show_spans()
        forms = [self._slope_equation(ends) for ends in self.joined]
        if self.deflecting:
            loads = enumerate(frame.load_work())
            forms += [self._force_equation(sway, load, self.springs) for sway, load in loads]
        matrix, constants = self._show_equations(forms)
        effects = np.ones(len(names))
        effects[len(self.joined) :] = abs(trace.value(matrix))[:, len(self.joined) :].max(axis=0)
        # Deflections are never rounded, so nor are the moments that are solved with them.
        kind = Kind.PLAIN if self.deflecting else Kind.VALUE
        self.solution = yield from solve_equations(
            trace,
            frame.options,
            matrix,
            trace.side_step(-constants),
            names,
            kind=kind,
            effects=effects,
        )
        self._found |= zip(names, self.solution, strict=True)
        deflection = (
            frame.structure.scaled_unit(1) if frame.structure.relative else frame.units.length
        )
        units = [frame.units.moment] * len(self.joined) + [deflection] * self.deflecting
        shown: list[Column] = [("Value", "", self.solution), ("Unit", "", units)]
        by_columns(trace, Heading("solution", "Solution", "Unknown"), names, shown)

    def _show_equations(self, forms: list[Form]) -> tuple[Cells, Cells]:
        trace, names = self.trace, self.names
        matrix, constants = blank(len(names), len(names)), blank(len(names))
        for row, (form, label) in enumerate(zip(forms, self.labels, strict=True)):
            for name in form.unknowns:
                cell = trace.put(form.terms[name], "a", f"{label}, {name}", kind=Kind.PLAIN)
                matrix.ids[row, names.index(name)] = cell.ids
            constants.ids[row] = trace.put(form.constant, "constant", label).ids
        equations = written_out(trace, matrix, names, constants)
        columns: list[Column] = [
            ("For", "", self.labels),
            ("Equation", "", equations),
        ]
        heading = Heading("equations", "Three-moment equations", "Number", notes=self._notes())
        by_columns(trace, heading, [str(number) for number in range(1, len(names) + 1)], columns)
        return matrix, constants

    def _notes(self) -> list[str]:
        formula = "At B between spans AB (1) and BC (2): L1'·MA + 2(L1' + L2')·MB + L2'·MC"
        formula += " + (6Ax1/L·EI0/EI)1 + (6Ax2/L·EI0/EI)2"
        if self.settled or self.deflecting:
            formula += " + 6EI0((δA - δB)/L1 + (δC - δB)/L2) = 0, with δ downwards."
        else:
            formula += " = 0."
        notes = [formula] if self.joined else []
        if any(len(ends) == 1 for ends in self.joined):
            notes.append(
                "Beyond a fixed end is a span of no length. A support that turns clockwise by θ "
                "adds -6EI0·θ for the span on its right, and 6EI0·θ for that on its left."
            )
        if any(
            len(ends) == 2 and self.moments[ends[1]].constant is not ZERO for ends in self.joined
        ):
            notes.append("At a couple, M is the moment just left of the joint.")
        if self.deflecting:
            notes.append("Where a joint can deflect, the upward forces on it sum to zero.")
        return notes

    def _value(self, form: Form) -> Rule:
        return add(term * self._found[name] for name, term in form.terms.items())

    def sways(self) -> Cells:
        """The joints' deflections, upwards."""
        return self.trace.side_step(-self.solution[len(self.joined) :])

    def show_moments(self) -> tuple[Cells, Cells]:
        """Add the table of end moments. Return them by end, and the springs' forces."""
        frame, topology, trace = self.frame, self.topology, self.trace
        ends = np.flatnonzero(~topology.is_spring)
        heading, names = end_heading(
            frame, ends, "final-moments", "End moments", frame.units.moment
        )
        signs = frame.clockwise * np.array(self.sagging)[ends]
        bending = stack(
            trace.put(
                self._value(self.moments[end])
                if topology.stiff[end]
                else sign * self.statical[end],
                BENDING_MOMENT.written("BM"),
                name,
                why="The bending moment at this end, positive sagging.",
            )
            for end, sign, name in zip(ends.tolist(), signs.tolist(), names, strict=True)
        )
        final = trace.put(
            signs * bending,
            END_MOMENT,
            names,
            why="Sagging turns a span's left end clockwise, and its right end anticlockwise.",
            mistakes=lambda: [("bending moment not turned into an end moment", bending)],
        )
        rows = [(Row("Bending moment"), bending), (Row("Final", "final", style="total"), final)]
        by_rows(trace, heading, names, rows)
        moments = scatter(final, ends, len(topology.joint))
        for end in topology.spring_ends.tolist():
            others = moments[np.flatnonzero(topology.node == topology.node[end])]
            moment = frame.couples[topology.node[end]] - add(others)
            moments.ids[end] = trace.put(moment, END_MOMENT, topology.end_names[end]).ids
        if not self.springs:
            return moments, blank(0)
        forces = stack(trace.side_step(self._value(force)) for force in self.springs)
        return moments, show_elastic_forces(frame, forces)
