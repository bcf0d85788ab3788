"""The iteration table: the rows that are settled before the first cycle, then the cycles."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.kani.displacement import DisplacementFactors
from methods.kani.layer import Layer
from methods.kani.order import in_order
from methods.kani.rotation import NEVER_RELEASED, RotationFactors
from methods.kani.state import State
from methods.model.quantities import FIXED_END_MOMENT, RESTRAINT_MOMENT, ROTATION_FACTOR
from methods.working.statics import end_heading
from tracer.build import blank, scatter, stack, total
from tracer.rules import Cells, Rule
from tracer.table import Heading, Row, Table


class IterationTable:
    """Begins the "Iteration" section. `mu` and `fem` are by end, and `restraint` by node."""

    def __init__(self, rotation: RotationFactors, displacement: DisplacementFactors) -> None:
        self.rotation, self.displacement, self.frame = rotation, displacement, rotation.frame
        self.trace, self.topology = self.frame.trace, self.frame.topology
        frame, trace, storeys = self.frame, self.trace, displacement.storeys
        self.head: list[tuple[Row, Cells]] = []
        self.layers: list[Layer] = []
        text = "At each joint, M' = μ × (restraint moment + M' of the far ends"
        text += " + M'' of its columns)." if storeys.count else ")."
        if storeys.count:
            terms = "M' at both ends of its columns"
            scaled = terms if self.displacement.c is None else f"c × {terms}"
            text += f" Then in each storey, M'' = ν × (storey moment + {scaled})."
        trace.section("Iteration", text, sheet="Iteration")
        self._heading, self._names = end_heading(
            frame, rotation.columns, "iteration", "Kani's iteration", frame.units.moment
        )
        self._factors()
        self._restraint_moments()
        self.opening = State.at_rest(frame, len(self.layers))  # before the first cycle

    def _factors(self) -> None:
        """The rows of factors, written again so that the table can be worked by itself."""
        rotation, count = self.rotation, len(self.topology.joint)
        self.mu = blank(count)
        if len(ends := rotation.turning):
            mu = self.trace.put(
                rotation.mu[ends],
                ROTATION_FACTOR,
                rotation.frame.topology.names_of(ends),
                kind=rotation.factor_kind,
                mistakes=lambda: rotation.factor_mistakes(ends),
            )
            self.mu = scatter(mu, ends, count)
            self.head.append((Row("Rotation factor", "factor", 0), self.mu))
        storeys = self.displacement.storeys
        for number, members in enumerate(storeys.layers):
            self.layers.append(layer := Layer(self.displacement, members, number))
            if len(layer.ends):
                row = Row(f"Displacement factor{layer.suffix}", "factor", 0)
                self.head.append((row, scatter(layer.nu, layer.ends, count)))
        if self.head:
            self.head[-1] = replace(self.head[-1][0], style="ruled"), self.head[-1][1]

    def _restraint_moments(self) -> None:
        trace, topology, rotation = self.trace, self.topology, self.rotation
        columns, count = rotation.columns, len(topology.joint)
        written = trace.put(
            rotation.start[columns],
            FIXED_END_MOMENT,
            self._names,
            mistakes=lambda: (
                [(NEVER_RELEASED, rotation.locked[columns])] * bool(rotation.at_pin.any())
            ),
        )
        self.fem = scatter(written, columns, count)
        self.restraint = blank(len(topology.rotates))
        nodes = rotation.nodes
        self.head.append((Row("FEM", "fem", 0, "" if len(nodes) else "ruled"), self.fem))
        if not len(nodes):
            return
        moments, couples = topology.at_nodes.of(self.fem)[:, nodes], self.rotation.couples[nodes]

        def mistakes() -> Iterator[tuple[str, Rule]]:
            yield "sign of the restraint moment", couples - total(moments, axis=0)
            if couples:
                yield "the joint's couple left out", total(moments, axis=0)
                yield "sign of the joint's couple", total(moments, axis=0) + couples
            for one in moments:
                yield "one fixed-end moment used in place of the joint's sum", one

        restraint = trace.put(
            total(moments, axis=0) - couples,
            RESTRAINT_MOMENT,
            [topology.node_names[node] for node in nodes.tolist()],
            why="The sum of the fixed-end moments at the joint, less any couple applied to it.",
            mistakes=mistakes,
        )
        self.restraint.ids[nodes] = restraint.ids
        leads = topology.at_nodes.items[0]  # by node, the end that its sum stands under
        row = Row("Restraint moment", "restraint", 0, "ruled")
        self.head.append((row, scatter(restraint, leads[nodes], count)))

    def after(self, history: list[State]) -> list[Table]:
        """The tables as they stand after these cycles."""
        rows, lines = [row for row, _ in self.head], [cells for _, cells in self.head]
        for number, state in enumerate([self.opening, *history]):
            before = len(rows)
            if state.rotation:
                rows.append(
                    Row(f"Rotation {number}", "rotation", number)
                    if number
                    else Row("Assumed", "assumed", 0)
                )
                lines.append(state.rotation)
            for layer, cells in zip(self.layers, state.displacement, strict=True):
                if cells:
                    rows.append(Row(f"Displacement {number}{layer.suffix}", "displacement", number))
                    lines.append(cells)
            if len(rows) > before + 1:
                rows[-1] = replace(rows[-1], style="ruled")
        heading, grid = replace(self._heading, notes=self._notes()), stack(lines).ids
        table = Table(heading, self._names, rows, grid.take(self.rotation.columns, axis=1))
        return [table, *self._tie_table(history)]

    def _notes(self) -> list[str]:
        order, names = self.frame.options.order, self.topology.joint_names
        joints = list(
            dict.fromkeys(
                names[j] for j in self.topology.node_joint[in_order(self.rotation)].tolist()
            )
        )
        notes = []
        if len(joints) > 1 and order == "simultaneous":
            notes.append("Every joint uses the contributions of the cycle before.")
        elif len(joints) > 1 and order == "largest":
            notes.append("In each cycle the joint that is furthest out of balance goes next.")
        elif len(joints) > 1:
            listed = ", ".join(joints if len(joints) <= 24 else [*joints[:12], "and so on"])
            notes.append(f"Joints are taken in the order {listed}, each with the newest values.")
        if self.rotation.couples[self.rotation.nodes]:
            notes.append("A restraint moment is the joint's ΣFEM less the couple applied to it.")
        if len(self.layers) > 1:
            rows = "; ".join(
                f"{layer.suffix.strip()} {', '.join(layer.storey_names)}" for layer in self.layers
            )
            notes.append(
                f"Storeys that share a member have rows of their own: {rows}. Each one's bracket "
                "also takes ⅔ mc × the newest M'' that the others put on its columns."
            )
        return notes

    def _tie_table(self, history: list[State]) -> list[Table]:
        layers = [layer for layer in self.layers if len(layer.ties)]
        if not layers or not history:
            return []
        ties = np.unique(np.concatenate([layer.ties for layer in layers]))
        rows = [
            Row(f"Force {number}{layer.suffix}", "displacement", number)
            for number in range(1, len(history) + 1)
            for layer in layers
        ]
        grid = stack(state.tension[layer.number][ties] for state in history for layer in layers).ids
        title = "Tension from the sway in springs and bars"
        heading = Heading("spring-contributions", title, "Cycle", self.frame.units.force)
        return [Table(heading, [self.frame.sways.elastic[tie].name for tie in ties], rows, grid)]
