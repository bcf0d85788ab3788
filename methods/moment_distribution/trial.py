"""Trial sways: a round moment in the stiffest member, and the moments that go with it."""

import math

import numpy as np

from methods.mechanics.frame import Frame
from methods.model.options import Options
from methods.model.quantities import SWAY
from tracer.arithmetic import Kind
from tracer.build import blank
from tracer.errors import HandtraceError
from tracer.rules import ZERO, Array, Cells
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

_USUAL = 100.0


class TrialSways:
    """Adds the table of trial sways. `moments` and `elastic_forces` have a row for each sway."""

    def __init__(self, frame: Frame, options: Options, holding: Cells) -> None:
        self.frame = frame
        topology, trace, sways = frame.topology, frame.trace, frame.sways
        count = sways.count
        self.labels = [f"Sway {number}" for number in range(1, count + 1)]
        drift, stretch = sways.drift[:count], sways.stretch[:count]
        if frame.options.storey_sways:
            # The props are in order from the ground up, those in x first.
            in_x = np.array(sways.props) % 2 == 0
            above = np.triu(np.outer(in_x, in_x), 1) + np.eye(count)
            drift, stretch = above @ drift, above @ stretch
        # The n of nEIΔ/L² as the table will show it. Pinned at both ends, a member takes nothing.
        pins = topology.pinned[topology.node[topology.ends]].sum(axis=1)
        propped = (pins == 1) & (options.pinned_ends == "propped")
        stiff_end = np.where(
            topology.pinned[topology.node[topology.ends[:, 0]]],
            topology.ends[:, 1],
            topology.ends[:, 0],
        )
        constants = frame.constants
        shown = np.where(propped, constants.far_pinned[stiff_end], constants.sway[stiff_end]) * (
            pins < 2
        )
        unit_moments = (
            -frame.clockwise
            * shown.astype(float)
            * trace.value(frame.EI)
            * drift.astype(float)
            / topology.length**2
        )
        sizes = abs(unit_moments)
        leader = (sizes >= sizes.max(axis=1, keepdims=True) * (1 - 1e-9)).argmax(axis=1)
        every = np.arange(count)
        bends = sizes[every, leader] > 0
        size = self._round_size(
            abs(trace.value(holding)).sum() * topology.length.mean() / 4 * count
        )
        self.trial = trace.input(
            self._chosen(np.where(unit_moments[every, leader] < 0, -size, size)), "Mt", self.labels
        )

        moved = blank(count)
        which, members = every[bends], leader[bends]
        across = -frame.clockwise * shown[members] * drift[which, members]
        moved.ids[which] = trace.put(
            self.trial[which] * frame.length[members] ** 2 / (across * frame.EI[members]),
            SWAY,
            [self.labels[sway] for sway in which.tolist()],
            kind=Kind.PLAIN,
            why="The movement of the prop that gives the trial moment.",
        ).ids
        sets = [topology.member_names[member] for member in leader.tolist()]
        for sway in every[~bends].tolist():
            elastic = int(abs(stretch[sway]).argmax())
            force = (
                stretch[sway, elastic] * frame.elastic_stiffness[elastic] if sways.elastic else ZERO
            )
            moved.ids[sway] = trace.put(
                self.trial[sway] / force, SWAY, self.labels[sway], kind=Kind.PLAIN
            ).ids
            sets[sway] = f"force in {sways.elastic[elastic].name}"

        rows, members = (drift * (pins < 2)).nonzero()
        ends, its = topology.ends[members], members[:, None]
        across = drift[rows, members][:, None] * moved[rows[:, None]]
        moments = (
            -frame.clockwise
            * constants.sway[ends]
            * frame.EI[its]
            * across
            / frame.length[its] ** 2
        )
        self.moments = blank(count, len(topology.joint))
        self.moments.ids[rows[:, None], ends] = trace.side_step(moments).ids
        self.elastic_forces = blank(count, 0)
        if sways.elastic:
            forces = frame.elastic_stiffness * (stretch * moved[:, None])
            self.elastic_forces = trace.put(
                forces, "F", [elastic.name for elastic in sways.elastic], kind=Kind.PLAIN
            )
        columns: list[Column] = [
            ("Prop", "", [sways.name(sway) for sway in range(count)]),
            ("Set in", "", sets),
            ("Trial moment", frame.units.moment, self.trial),
            ("Δ", frame.structure.movement_unit(frame.units.length), moved),
        ]
        sign = "-" if frame.clockwise > 0 else ""
        notes = [f"A member whose ends move Δ apart across it has FEM = {sign}6EIΔ/L² at each end."]
        if (propped & (drift != 0).any(axis=0)).any():
            notes.append(f"If one end is pinned, it has {sign}3EIΔ/L² at the other.")
        by_columns(
            trace,
            Heading("trial-sways", "Trial sways", "Table", notes=notes, role="data"),
            self.labels,
            columns,
        )

    def _round_size(self, moment: float) -> float:
        """100, unless that would make correction factors so large as to spoil rounded tables."""
        if 1 <= moment < 5 * _USUAL or not moment:
            return _USUAL
        return 10.0 ** max(round(math.log10(moment)), 4 - self.frame.trace.decimals)

    def _chosen(self, default: Array) -> Array:
        given = self.frame.options.trial_moments
        if not given:
            return default
        if len(given) not in (1, len(default)):
            raise HandtraceError(
                f"trial_moments: {len(given)} are given, and the frame has {len(default)} "
                "sway(s). Give one for all, or one for each."
            )
        return np.broadcast_to(np.array(given, dtype=float), default.shape)
