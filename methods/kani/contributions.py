"""The cycles: rotation contributions joint by joint, then displacement contributions."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.kani.convergence import Convergence, least_ratio
from methods.kani.displacement import DisplacementFactors
from methods.kani.layer import Layer
from methods.kani.rotation import NEVER_RELEASED, RotationFactors
from methods.kani.sweep import Sweep
from methods.working.statics import end_heading
from tracer.arithmetic import Kind
from tracer.build import blank, largest, scatter, total
from tracer.rules import Array, Cells, Rule
from tracer.table import Heading, Row, Table
from tracer.tabulate import show


class Contributions:
    """Kani's engine. `newest` holds the cells that the next bracket would read.

    It has a line for the rotation contributions, one for each layer of storeys, and one for the
    restraint moments. A line is by end, then by spring or bar, and its last place stays blank.
    """

    name = "iteration"

    def __init__(self, rotation: RotationFactors, displacement: DisplacementFactors) -> None:
        self.rotation, self.displacement, self.frame = rotation, displacement, rotation.frame
        self.trace, self.top = self.frame.trace, self.frame.topology
        self.width = len(self.top.joint) + len(self.frame.sways.elastic) + 1
        self.newest = np.zeros((len(displacement.storeys.layers) + 2, self.width), dtype=np.intp)
        self.history: list[Array] = []  # `newest` after each cycle
        self.head: list[tuple[Row, Cells]] = []
        self.layers: list[Layer] = []
        self._residual = 0.0

    def start(self) -> None:
        frame, trace, rotation = self.frame, self.trace, self.rotation
        storeys = self.displacement.storeys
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
        written = self._written()
        self.sweep = Sweep(rotation, self.mu, self.newest, written)
        self._live = np.flatnonzero(written)
        self._linked = self.sweep.linked or len(self.layers) > 1
        self.convergence = Convergence(
            least_ratio(self.displacement), trace.arithmetic.decimals is not None
        )

    def _factors(self) -> None:
        """The rows of factors, written again so that the table can be worked by itself."""
        rotation, count = self.rotation, len(self.top.joint)
        self.mu = blank(count)
        if len(ends := rotation.turning):
            mu = self.trace.put(
                rotation.mu[ends],
                "μ",
                rotation.names(ends),
                kind=Kind.FACTOR,
                mistakes=rotation.factor_mistakes,
            )
            self.mu = scatter(mu, ends, count)
            self.head.append((Row("Rotation factor", "factor", 0), self.mu))
        storeys = self.displacement.storeys
        for number, members in enumerate(storeys.layers, 1):
            self.layers.append(layer := Layer(self.displacement, members, number))
            if len(layer.ends):
                row = Row(f"Displacement factor{layer.suffix}", "factor", 0)
                self.head.append((row, scatter(layer.nu, layer.ends, count)))
        if self.head:
            self.head[-1] = replace(self.head[-1][0], style="ruled"), self.head[-1][1]

    def _restraint_moments(self) -> None:
        frame, trace, top, rotation = self.frame, self.trace, self.top, self.rotation
        columns, count = rotation.columns, len(top.joint)
        written = trace.put(
            rotation.start[columns],
            "FEM",
            self._names,
            mistakes=lambda: (
                [(NEVER_RELEASED, rotation.locked[columns])] * bool(rotation.at_pin.any())
            ),
        )
        self.fem = scatter(written, columns, count)
        self.restraint = blank(len(top.turns))
        nodes = rotation.nodes
        self.head.append((Row("FEM", "fem", 0, "" if len(nodes) else "ruled"), self.fem))
        if not len(nodes):
            return
        moments, couples = top.at_nodes.of(self.fem)[:, nodes], frame.couples[nodes]

        def mistakes() -> Iterator[tuple[str, Rule]]:
            yield "sign of the restraint moment", couples - total(moments, axis=0)
            if couples:
                yield "the joint's couple left out", total(moments, axis=0)
                yield "sign of the joint's couple", total(moments, axis=0) + couples
            for one in moments:
                yield "one fixed-end moment used in place of the joint's sum", one

        restraint = trace.put(
            total(moments, axis=0) - couples,
            "Restraint",
            [top.node_names[node] for node in nodes.tolist()],
            why="The sum of the fixed-end moments at the joint, less any couple applied to it.",
            mistakes=mistakes,
        )
        self.restraint.ids[nodes] = restraint.ids
        leads = top.at_nodes.items[0]  # by node, the end that its sum stands under
        self.newest[-1, leads[nodes]] = restraint.ids
        row = Row("Restraint moment", "restraint", 0, "ruled")
        self.head.append((row, Cells(self.newest[-1, :count].copy())))

    def _written(self) -> Array:
        """Where in `newest` a cycle writes."""
        written = np.zeros(self.newest.shape, dtype=bool)
        written[0, self.rotation.turning] = True
        for layer in self.layers:
            written[layer.line, layer.ends] = written[layer.line, layer.tie_places] = True
        return written

    def cycle(self, number: int) -> None:
        trace = self.trace
        trace.check_size(number * self.newest.size)
        before = self.newest.flatten()
        self.sweep.run(number, before)
        for layer in self.layers:
            layer.cycle(number, self.newest, before)
        self.history.append(self.newest[:-1].copy())
        remaining = self.convergence.after(trace.value(Cells(self.newest.take(self._live))))
        self._residual = remaining if self._linked else 0.0

    def residual(self) -> float:
        return self._residual

    def exhausted(self) -> bool:
        repeats = bool(self.history) and not self._linked
        return not len(self._live) or (repeats and not self.frame.options.every_cycle)

    def tables(self) -> list[Table]:
        columns = self.rotation.columns
        kinds = [("Rotation", "", "rotation", 0)] if self.sweep.nodes else []
        kinds += [
            ("Displacement", layer.suffix, "displacement", layer.line)
            for layer in self.layers
            if len(layer.ends)
        ]
        rows = [row for row, _ in self.head]
        for number in range(1, len(self.history) + 1):
            rows += (Row(f"{name} {number}{end}", step, number) for name, end, step, _ in kinds)
            if len(kinds) > 1:
                rows[-1] = replace(rows[-1], style="ruled")
        lines = [line for *_, line in kinds]
        grid = [*(cells.ids for _, cells in self.head)]
        body = [state[lines][:, columns] for state in self.history]
        heading = replace(self._heading, notes=self._notes())
        table = Table(heading, self._names, rows, np.vstack([np.array(grid)[:, columns], *body]))
        return [table, *self._tie_table()]

    def _notes(self) -> list[str]:
        order, names = self.frame.options.order, self.top.joint_names
        joints = list(
            dict.fromkeys(names[j] for j in self.top.node_joint[self.sweep.nodes].tolist())
        )
        notes = []
        if len(joints) > 1 and order == "simultaneous":
            notes.append("Every joint uses the contributions of the cycle before.")
        elif len(joints) > 1 and order == "largest":
            notes.append("In each cycle the joint that is furthest out of balance goes next.")
        elif len(joints) > 1:
            listed = ", ".join(joints if len(joints) <= 24 else [*joints[:12], "and so on"])
            notes.append(f"Joints are taken in the order {listed}, each with the newest values.")
        if self.frame.couples[self.rotation.nodes]:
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

    def _tie_table(self) -> list[Table]:
        layers = [layer for layer in self.layers if len(layer.tie_places)]
        if not layers or not self.history:
            return []
        places = np.unique(np.concatenate([layer.tie_places for layer in layers]))
        elastic, first = self.frame.sways.elastic, len(self.top.joint)
        rows = [
            Row(f"Force {number}{layer.suffix}", "displacement", number)
            for number in range(1, len(self.history) + 1)
            for layer in layers
        ]
        lines = [layer.line for layer in layers]
        grid = np.vstack([state[lines][:, places] for state in self.history])
        title = "Tension from the sway in springs and bars"
        heading = Heading("spring-contributions", title, "Cycle", self.frame.units.force)
        return [Table(heading, [elastic[place - first].name for place in places], rows, grid)]

    def show(self) -> None:
        trace = self.trace
        for table in self.tables():
            show(trace, table, fresh=True)
        if not self.history:
            trace.note("Nothing turns or sways, so the fixed-end moments are final.")
        elif self._linked:
            self._guard()

    def _guard(self) -> None:
        trace, live = self.trace, self._live
        last = Cells(self.history[-1].ravel()[live])
        earlier = Cells(self.history[-2].ravel()[live]) if len(self.history) > 1 else 0
        place = 10.0**-trace.decimals
        allowed = max(place / 2, 2 * (self.frame.options.tolerance or 0)) / self.convergence.factor
        if trace.arithmetic.decimals is not None:
            allowed = max(allowed, 5 * place)
        trace.guard(
            lambda: largest(abs(last - earlier)) - float(f"{allowed:.2g}"),
            "Too few cycles: the contributions are still changing. Solve again with more --cycles "
            "for the last digits.",
        )
