"""A frame's loads brought to its member ends and joints, as side working."""

from collections.abc import Sequence

import numpy as np

from methods.model.given import Given
from methods.model.loads import Couple, Force
from methods.model.quantities import FIXED_END_MOMENT
from methods.model.span_loads import SpanLoad
from methods.model.topology import Topology
from tracer.build import Groups, blank, join
from tracer.rules import Array, Cells, Rule
from tracer.trace import Trace


def gather(
    trace: Trace,
    cells: Cells,
    weights: Array,
    owners: Array,
    count: int,
    symbol: str,
    of: Sequence[str],
) -> Cells:
    """For each owner, the sum of its weighted cells; blank for an owner that has none."""
    result = blank(count)
    used = ((weights != 0) & (cells.ids != 0)).nonzero()[0]
    if len(used):
        owners = owners[used]
        places = np.bincount(owners).nonzero()[0]
        names = [of[place] for place in places.tolist()]
        if len(places) == len(owners):
            used = used[owners.argsort()]
            sums: Rule = weights[used] * cells[used]
        else:
            sums = Groups(places.searchsorted(owners), len(places)).total(
                cells[used], weights[used]
            )
        result.ids[places] = trace.side_step(sums, symbol, names).ids
    return result


class Loading:
    """Arrays of shape (loads, 2) are by span load: its near end, then its far end."""

    def __init__(self, trace: Trace, topology: Topology, given: Given) -> None:
        self.trace, self.topology, self.given = trace, topology, given
        structure = topology.structure
        spanning = structure.loads_of(SpanLoad)
        self.loads = [load for _, load in spanning]
        table = np.array(
            [
                (number, load.on, load.reverse, *load.direction[:2],
                 load.intensity(structure.members[load.on].direction), load.sense * load.turns)
                for number, load in spanning
            ], topology.along.dtype
        ).reshape(-1, 7)  # fmt: skip
        self.numbers: Array = table[:, 0].astype(np.intp)
        self.member: Array = table[:, 1].astype(np.intp)
        self.flipped: Array = (table[:, 2] > 0) ^ topology.swapped[
            self.member
        ]  # measured from the right
        self.sense: Array = table[:, 6].astype(float)  # of couples; 0 for forces
        ends = topology.ends[self.member]
        self.ends: Array = np.where(self.flipped[:, None], ends[:, ::-1], ends)
        across, view = topology.across[self.member], 1 - 2.0 * self.flipped
        # A couple's shares act across the member.
        force, turning = table[:, 3:5] * table[:, 5:6], view * self.sense
        self.direction: Array = force + across * turning[:, None]
        self.across: Array = _exact((force * across).sum(axis=1)) + turning
        self.along: Array = _exact((force * topology.along[self.member]).sum(axis=1))
        self.downward: Array = self.across * view  # as the standard case sees it
        self._span_effects()
        self._joint_loads()

    def _span_effects(self) -> None:
        self.moments, self.shares = blank(len(self.loads), 2), blank(len(self.loads), 2)
        alike: dict[tuple[type, bool], list[int]] = {}
        for number, load in enumerate(self.loads):
            alike.setdefault((type(load), load.whole), []).append(number)
        for which in alike.values():
            loads = self.numbers[which]
            effects = self.loads[which[0]].fixed_end(self.given.span(loads, self.member[which]))
            names = [f"load {number + 1}" for number in loads.tolist()]
            for side in (0, 1):
                self.moments.ids[which, side] = self.trace.side_step(
                    effects[side], FIXED_END_MOMENT, names
                ).ids
                self.shares.ids[which, side] = self.trace.side_step(
                    effects[2 + side], "share", names
                ).ids

    def _joint_loads(self) -> None:
        """Sets `applied`, the forces (x, y) on joints, and `forces`, with span loads' shares."""
        topology, trace = self.topology, self.trace
        count, names = len(topology.joint_names), topology.joint_names
        loads = topology.structure.loads
        table = np.array(
            [
                (number, load.on, *load.direction[:2], load.sense * load.turns)
                for number, load in enumerate(loads)
                if isinstance(load, Force | Couple)
            ]
        ).reshape(-1, 5)
        sizes, joints = self.given.size[table[:, 0].astype(np.intp)], table[:, 1].astype(np.intp)
        self.applied, self.forces = blank(2, count), blank(2, count)
        self.couples = blank(len(topology.node_joint))  # clockwise, by node
        if len(table):
            self.couples = gather(
                trace, sizes, table[:, 4], joints, len(topology.node_joint), "C", names
            )
            for axis in (0, 1):
                self.applied.ids[axis] = gather(
                    trace, sizes, table[:, 2 + axis], joints, count, "P" + "xy"[axis], names
                ).ids
        cells = join((sizes, Cells(self.shares.ids.ravel())))
        owners = np.concatenate((joints, topology.joint[self.ends].ravel()))
        for axis in (0, 1):
            weights = np.concatenate((table[:, 2 + axis], self.direction[:, axis].repeat(2)))
            self.forces.ids[axis] = gather(
                trace, cells, weights, owners, count, "F" + "xy"[axis], names
            ).ids

    def at_ends(self, weights: Array, symbol: str) -> Cells:
        """By member end, the sum of its shares of span loads times `weights` (loads, 2)."""
        topology = self.topology
        shares = Cells(self.shares.ids.ravel())
        return gather(
            self.trace,
            shares,
            weights.ravel(),
            self.ends.ravel(),
            len(topology.joint),
            symbol,
            topology.end_names,
        )


def _exact(cosines: Array) -> Array:
    """Cosines without the noise that would keep 0 and 1 in formulas."""
    if cosines.dtype.hasobject:
        return cosines
    whole = cosines.round()
    return np.where(abs(cosines - whole) < 1e-13, whole, cosines)
