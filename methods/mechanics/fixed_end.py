"""Fixed-end moments: from span loads, support movements and overhangs."""

from collections.abc import Iterator

import numpy as np

from methods.mechanics.frame import Frame
from methods.model.loads import SupportRotation
from methods.model.quantities import FIXED_END_MOMENT
from methods.model.span_loads import PointLoad, Uniform
from tracer.build import Groups, stack
from tracer.numbers import significant
from tracer.rules import ZERO, Array, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import by_columns


class FixedEnd:
    """`moments` has a cell for every end, with all nodes locked and all props held."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        topology, loading, trace = frame.topology, frame.loading, frame.trace
        used = np.flatnonzero(topology.bends[loading.member] & (loading.downward != 0))
        self._loads = [loading.loads[load] for load in used.tolist()]
        # One term for each load at each end: its end, its clockwise moment, weight and formula.
        others = [*self._movements(), *self._overhangs()]
        self._ends: Array = np.concatenate(
            (loading.ends[used].ravel(), [t[0] for t in others])
        ).astype(np.intp)
        self._cells: Array = np.concatenate(
            (loading.moments.ids[used].ravel(), stack(t[1] for t in others).ids)
        )
        self._weights: Array = (
            np.concatenate((loading.downward[used].repeat(2), np.ones(len(others))))
            * frame.clockwise
        )
        self._formulas = [formula for load in self._loads for formula in load.formulas] + [
            t[2] for t in others
        ]
        self._groups = Groups(self._ends, len(topology.joint))
        moments = self._groups.total(Cells(self._cells), self._weights)
        trace.scale(max(abs(trace.value(moments)).max(), self._other_moments()))
        why = "The moment at this end with every joint locked."
        self.worked = moments
        if frame.given_moments:
            moments = frame.given_moments + 1.0 * (frame.given_moments.ids == 0) * moments
        self.moments = trace.put(
            moments, FIXED_END_MOMENT, topology.end_names, why=why, mistakes=self._mistakes
        )

    def _other_moments(self) -> float:
        """The size of the moments that joint loads will cause."""
        frame = self.frame
        largest = abs(frame.trace.value(frame.couples)).max()
        if frame.sways.count:
            force = abs(frame.trace.value(frame.loading.forces)).max()
            largest = max(largest, force * frame.topology.length.mean() / 4)
        return float(largest)

    def _movements(self) -> Iterator[tuple[int, Cells, str]]:
        frame = self.frame
        topology, trace = frame.topology, frame.trace
        if frame.sways.imposed:
            drift = frame.from_imposed(frame.sways.drift, "Δ", topology.member_names)
            members = drift.ids.nonzero()[0]
            ends, its = topology.ends[members], members[:, None]
            moments = (
                -frame.constants.sway[ends] * frame.EI[its] * drift[its] / frame.length[its] ** 2
            )
            for end, moment in zip(
                ends.ravel().tolist(), trace.side_step(moments).ids.ravel().tolist(), strict=True
            ):
                yield end, Cells(moment), "-6EIΔ/L²"
        for number, load in frame.structure.loads_of(SupportRotation):
            angle = load.sense * frame.given.size[number]
            for end in np.flatnonzero((topology.node == load.on) & topology.stiff).tolist():
                if topology.is_spring[end]:
                    yield (
                        end,
                        trace.side_step(-frame.given.springs[load.on, "rotation"] * angle),
                        "-kθ",
                    )
                elif topology.fixed[load.on]:
                    EI, L = frame.EI[topology.member[end]], frame.length[topology.member[end]]
                    yield (
                        end,
                        trace.side_step(frame.constants.stiffness.item(end) * EI * angle / L),
                        "+4EIθ/L",
                    )
                    yield (
                        topology.far[end],
                        trace.side_step(frame.constants.from_far.item(end) * EI * angle / L),
                        "+2EIθ/L",
                    )

    def _overhangs(self) -> Iterator[tuple[int, Cells, str]]:
        frame = self.frame
        topology, trace, loading = frame.topology, frame.trace, frame.loading
        hung: dict[int, list[tuple[Cells, Cells, Cells]]] = {}  # by joint: force x, y and moment
        for member, root in topology.overhangs:
            root_end, tip_end = topology.ends[member, root], topology.ends[member, 1 - root]
            tip, beyond = topology.joint[tip_end], hung.get(topology.joint[tip_end], [])
            x, y = (
                trace.side_step(loading.forces[axis, tip] + add(b[axis] for b in beyond))
                for axis in (0, 1)
            )
            tip_moment = trace.side_step(
                loading.couples[topology.node[tip_end]] - add(b[2] for b in beyond)
            )
            across = topology.across[member] * (-1 if root else 1)
            moment = trace.side_step(
                -tip_moment - (across[0] * x + across[1] * y) * frame.length[member]
            )
            hung.setdefault(topology.joint[root_end], []).append((x, y, moment))
            yield from (
                (end, cell, "")
                for end, cell in ((root_end, moment), (tip_end, tip_moment))
                if cell is not ZERO
            )

    def _mistakes(self) -> Iterator[tuple[str, Rule]]:
        cells = self._cells

        def summed(chosen: Array) -> Rule:
            # The weights may be live geometry, whose products would be new cells.
            return self._groups.total(Cells(chosen), self._weights)

        yield "sign of the fixed-end moment", -self.worked
        kinds = np.zeros((2, len(cells)), dtype=bool)
        for row, kind in enumerate((Uniform, PointLoad)):
            usual = [type(its) is kind and (its.whole or kind is PointLoad) for its in self._loads]
            kinds[row, : 2 * len(usual)] = np.repeat(usual, 2)
        uniform, point = kinds
        yield "wL²/8 used for wL²/12", self.worked + summed(cells * uniform) / 2
        swapped = cells[np.arange(len(cells)) ^ point]
        yield "a and b swapped", summed(cells * ~point) - summed(swapped * point)

    def show(self) -> None:
        """Add the table of fixed-end moments with their formulas."""
        frame, topology = self.frame, self.frame.topology
        formulas = [""] * len(topology.joint)
        for end, weight, formula in zip(
            self._ends.tolist(), self._weights.tolist(), self._formulas, strict=True
        ):
            if not formula:
                formulas[end] = "overhang, by statics"
                continue
            negative = (formula[0] == "-") != (weight < 0)
            factor = "" if abs(weight) == 1 else f"{significant(abs(weight), 4)}·"
            sign = (" - " if negative else " + ") if formulas[end] else ("-" if negative else "")
            formulas[end] += sign + factor + formula[1:]
        for end in frame.given_moments.ids.nonzero()[0].tolist():
            formulas[end] = "given"
        ends = np.flatnonzero(~topology.of_bar).tolist()
        notes = ["b = L - a."] if any("b" in load.formulas[0] for load in self._loads) else []
        by_columns(
            frame.trace,
            Heading("fixed-end-moments", "Fixed-end moments", "End", notes=notes),
            [topology.end_names[end] for end in ends],
            [
                ("Formula", "", [formulas[end] or "no load" for end in ends]),
                ("FEM", frame.units.moment, self.moments[ends]),
            ],
        )


def fixed_end_section(frame: Frame) -> FixedEnd:
    """Write the "Fixed-end moments" section."""
    text = f"Every joint is locked. End moments are positive {frame.options.sign}."
    frame.trace.section("Fixed-end moments", text, sheet="Factors")
    fixed_end = FixedEnd(frame)
    fixed_end.show()
    return fixed_end
