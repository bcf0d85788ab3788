"""The shear, moment and axial force at close stations along a frame's members."""

from collections.abc import Iterator

import numpy as np

from methods.mechanics.frame import Frame
from methods.mechanics.pieces import MemberForces
from methods.mechanics.polynomials import taylor
from methods.model.span_loads import PointLoad
from tracer.rules import Array, Cells


class Stations:
    """Arrays are by station, members in order. A load's place has a station on each side.

    `corner` marks the ends of pieces, and `key` those and the places where the shear is zero.
    """

    def __init__(self, solved: MemberForces) -> None:
        self.frame = frame = solved.frame
        pieces, topology = solved.pieces, frame.plain.topology

        def floats(cells: Cells) -> Array:
            return np.asarray(frame.trace.value(cells), dtype=float)

        columns = (
            pieces.start,
            pieces.length,
            pieces.moment,
            pieces.shear,
            pieces.load,
            pieces.slope,
            pieces.end_moment,
        )
        table = _cut_at_axial_loads(frame, np.array([pieces.member, *map(floats, columns)]).T)
        start, h, M, V, w, k, last = table.T[1:]
        member, count = table[:, 0].astype(np.intp), len(table)
        steps = 20 if count < 60 else 8 if count < 1000 else 2
        with np.errstate(all="ignore"):
            root = np.sqrt(w**2 + 2 * k * V)
            level = np.stack((2 * V / (w + root), 2 * V / (w - root)), axis=1)
        inside = (level > 1e-3 * h[:, None]) & (level < (1 - 1e-3) * h[:, None])
        even = np.linspace(0, 1, steps + 1) * h[:, None]
        t = np.hstack((even, np.where(inside, level, 0)))
        kind = np.tile([2, *[0] * (steps - 1), 2, 1, 1], (count, 1))
        near = (
            abs(even[:, :, None] - np.where(inside, level, np.inf)[:, None])
            < 1e-3 * h[:, None, None]
        ).any(axis=2)
        kept = np.hstack((~near, inside)) & (h > 1e-9 * topology.length[member])[:, None]
        piece, t, kind = kept.nonzero()[0], t[kept], kind[kept]
        order = np.lexsort((t, piece))
        piece, t, kind = piece[order], t[order], kind[order]
        self.corner: Array = kind == 2
        self.key: Array = kind > 0
        self.member: Array = member[piece]
        self.x: Array = (start[piece] + t).round(9)
        derivatives = [M[piece], V[piece], -w[piece], -k[piece]]
        self.moment: Array = taylor(derivatives, t)
        self.shear: Array = taylor(derivatives, t, 1)
        # Rounded shears do not quite reach the far end's moment; the tables' value is drawn.
        ends = np.flatnonzero(np.diff(piece, append=-1))
        self.moment[ends] = last[piece[ends]]
        self.joints_at: Array = np.array([joint.at[:2] for joint in frame.structure.joints])
        self.at: Array = (
            self.joints_at[topology.joints[self.member, 0]]
            + self.x[:, None] * topology.along[self.member]
        )
        self.axial: Array = floats(solved.axial)[self.member, 0]
        self.end_moments: Array = frame.clockwise * floats(solved.moments)  # by end, clockwise
        self._axial_loads()

    def runs(self) -> Iterator[tuple[int, slice]]:
        """Each member that bends, and its stations."""
        members, firsts, counts = np.unique(self.member, return_index=True, return_counts=True)
        for member, first, count in zip(
            members.tolist(), firsts.tolist(), counts.tolist(), strict=True
        ):
            yield member, slice(first, first + count)

    def _axial_loads(self) -> None:
        """Take off, along each member, the parts of its loads that act along it."""
        frame, loading = self.frame, self.frame.loading
        runs = dict(self.runs())
        for number in np.flatnonzero(loading.along).tolist():
            load, member = (
                frame.structure.loads[loading.numbers[number]],
                int(loading.member[number]),
            )
            if member not in runs:
                continue
            run, length, flipped = (
                runs[member],
                frame.plain.topology.length[member],
                loading.flipped[number],
            )
            x, first = self.x[run], load.at or 0.0
            if isinstance(load, PointLoad):
                place = round(length - first if flipped else first, 9)
                passed = (x > place) | ((x == place) & (np.diff(x, prepend=0) == 0))
                carried = load.size * passed
            else:
                last = length if load.to is None else load.to
                rise = (0 if load.end_size is None else load.end_size - load.size) / (last - first)
                reach = np.clip(length - x if flipped else x, first, last) - first
                carried = taylor((load.size, rise), reach, -1)
                carried = carried[0] - carried if flipped else carried
            self.axial[run] -= float(loading.along[number]) * carried


def _cut_at_axial_loads(frame: Frame, pieces: Array) -> Array:
    """Pieces end at the loads across a member; the axial force also turns at those along it."""
    loading = frame.loading
    for number in np.flatnonzero((loading.along != 0) & (loading.across == 0)).tolist():
        load, member = frame.structure.loads[loading.numbers[number]], loading.member[number]
        for distance in filter(None, (load.at, load.to)):
            x = (
                frame.plain.topology.length[member] - distance
                if loading.flipped[number]
                else distance
            )
            reach = x - pieces[:, 1]
            within = (pieces[:, 0] == member) & (reach > 1e-9) & (reach < pieces[:, 2] - 1e-9)
            for row in np.flatnonzero(within).tolist():
                (h, M, V, w, k, last), t = pieces[row, 2:], reach[row]
                moment, shear = (taylor((M, V, -w, -k), t, order) for order in (0, 1))
                rest = (member, x, h - t, moment, shear, w + k * t, k, last)
                pieces = np.insert(pieces, row + 1, rest, axis=0)
                pieces[row, [2, -1]] = t, moment
    return pieces
