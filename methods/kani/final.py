"""The final moments, from the contributions of the last cycle."""

from collections.abc import Iterator

import numpy as np

from methods.kani.contributions import Contributions
from methods.mechanics.symmetry import Half
from methods.model.quantities import END_MOMENT, FIXED_END_MOMENT
from methods.working.statics import end_heading
from tracer.build import blank, scatter, total
from tracer.rules import Array, Cells, Rule, add
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns, by_rows

_DROPPED = "factor 2 dropped from the near contribution"


class FinalMoments:
    """`moments` is by end, as is each of `parts`: the rows that add up to it."""

    SHEET = "Final moments"

    def __init__(self, contributions: Contributions) -> None:
        self.contributions, self.frame = contributions, contributions.frame
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        rotation, count = contributions.rotation, len(topology.joint)
        text = "M = FEM + 2 × M' of the near end + M' of the far end"
        trace.section(
            "Final moments", text + (" + M''." if contributions.layers else "."), self.SHEET
        )
        columns = rotation.columns
        heading, names = end_heading(
            frame, columns, "final-moments", "Final moments", frame.units.moment
        )
        near, share = contributions.newest.rotation, rotation.far_share[topology.far]
        far = Cells(near.ids[topology.far] * (share != 0))
        moved = contributions.newest.displacement

        fem = scatter(
            trace.put(contributions.table.fem[columns], FIXED_END_MOMENT, names), columns, count
        )
        ends = near.ids.nonzero()[0]
        twice = self._row(
            2 * near[ends],
            ends,
            "Near",
            "Twice this end's last rotation contribution.",
            [(_DROPPED, near[ends])],
        )
        ends = far.ids.nonzero()[0]
        across = self._row(
            share[ends] * far[ends],
            ends,
            "Far",
            "The far end's last rotation contribution.",
            [
                ("near and far contributions swapped", near[ends]),
                ("far contribution doubled", 2 * far[ends]),
            ],
        )
        ends = moved.ids.any(axis=0).nonzero()[0]
        swayed = self._row(
            total(moved[:, ends], axis=0), ends, "M''", "The last displacement contribution.", []
        )
        rows = {"FEM": fem, "2 × near": twice, "Far": across, "Displacement": swayed}
        self.parts = {label: cells for label, cells in rows.items() if cells}
        whole = add(cells[columns] for cells in rows.values())

        def mistakes() -> Iterator[tuple[str, Rule]]:
            yield _DROPPED, whole - twice[columns] / 2
            yield "near and far contributions swapped", whole - twice[columns] / 2 + across[columns]
            yield "far contribution left out", whole - across[columns]
            yield "fixed-end moment left out", whole - fem[columns]
            if swayed:
                yield "sway ignored", whole - swayed[columns]

        final = trace.put(whole, END_MOMENT, names, why="The sum of the column.", mistakes=mistakes)
        self.moments = scatter(final, columns, count)
        steps = dict(zip(rows, ("fem", "near", "far", "displacement"), strict=True))
        lines = [(Row(label, steps[label]), cells[columns]) for label, cells in self.parts.items()]
        by_rows(trace, heading, names, [*lines, (Row("Final", "final", style="total"), final)])
        if rotation.half:
            self._mirror(rotation.half)
        self.elastic_forces = self._elastic_forces()

    def _mirror(self, half: Half) -> None:
        frame, topology = self.frame, self.frame.topology
        ends = np.flatnonzero(~topology.of_bar)
        heading, names = end_heading(
            frame, ends, "final-moments-whole", "Both halves", frame.units.moment
        )
        mirrored = half.factor[ends] * self.moments[half.source[ends]]
        whole = frame.trace.put(mirrored, END_MOMENT, names, why="From the half, by symmetry.")
        by_rows(frame.trace, heading, names, [(Row("Final", style="total"), whole)])
        self.moments = scatter(whole, ends, len(topology.joint))

    def _row(
        self, rule: Rule, ends: Array, symbol: str, why: str, mistakes: list[tuple[str, Rule]]
    ) -> Cells:
        count = len(self.frame.topology.joint)
        if not len(ends):
            return blank(count)
        names = self.frame.topology.names_of(ends)
        cells = self.frame.trace.put(rule, symbol, names, why=why, mistakes=lambda: mistakes)
        return scatter(cells, ends, count)

    def _elastic_forces(self) -> Cells:
        frame, contributions = self.frame, self.contributions
        names = [elastic.name for elastic in frame.sways.elastic]
        if not names:
            return blank(0)
        forces: Rule = contributions.displacement.held_forces
        if contributions.layers:
            forces += total(contributions.newest.tension, 0)
        why = "The force from the last cycle's sway, with any from imposed movements."
        cells = frame.trace.put(forces, "F", names, why=why)
        heading = Heading("spring-forces", "Forces in springs and bars", "Spring or bar")
        by_columns(frame.trace, heading, names, [("Tension", frame.units.force, cells)])
        return cells

    def check_storeys(self) -> None:
        """Add to the checks that each storey's columns resist its loads."""
        frame, trace, factors = self.frame, self.frame.trace, self.contributions.displacement
        names = factors.storeys.names
        if not names:
            return
        shears = factors.column_shears(self.moments, factors.storeys.whole_drift)
        if len(factors.tie):
            shears += factors.tie_shears(self.elastic_forces)
        why = "The columns' end moments over their heights, with the pull of any spring or bar."
        resisted = trace.put(shears, "S", names, why=why)
        half = self.contributions.rotation.half
        loads = trace.put(2 * factors.loads, "W", names) if half else trace.copy(factors.loads)
        columns: list[Column] = [
            ("Resisted", "", resisted),
            ("Loads", "", loads),
            ("Difference", "", trace.put(resisted - loads, "S - W", names)),
        ]
        heading = Heading(
            "storey-check", "Shear in each storey", "Storey", frame.units.force, role="check"
        )
        by_columns(trace, heading, names, columns)
