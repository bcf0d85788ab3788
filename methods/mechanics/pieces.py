"""Each member cut at its loads into pieces, along which the moment is one cubic.

At t from a piece's start, M(t) = M + V t - w t²/2 - k t³/6, sagging positive, seen with the
member's first joint on the left.
"""

from typing import Any

import numpy as np

from methods.mechanics.frame import Frame
from methods.mechanics.loading import gather
from methods.mechanics.polynomials import taylor
from methods.model.span_loads import Spread
from tracer.build import blank, largest
from tracer.rules import Array, Cells, Operand, Rule


class MemberForces:
    """A solved frame: `moments` by end, `axial` (members, 2), and the moment along each member."""

    frame: Frame
    moments: Cells
    axial: Cells
    pieces: "Pieces"


class Pieces:
    """Arrays are by piece, members in order. `load` is w and `slope` is k; either may be blank."""

    def __init__(self, frame: Frame, moments: Cells, shears: Cells) -> None:
        self.frame = frame
        self._cut()
        self._spread_loads()
        self._walk(moments, shears)

    def _cut(self) -> None:
        frame, loading, trace = self.frame, self.frame.loading, self.frame.trace
        topology, given = frame.topology, frame.given
        # The places where loads act, begin (part 0) and end (part 1), where the file gives them.
        places = np.stack((given.at.ids[loading.numbers], given.to.ids[loading.numbers]), axis=1)
        loads, parts = (places * (loading.across != 0)[:, None]).nonzero()
        flipped = loading.flipped[loads]
        cuts = Cells(places[loads, parts])
        if flipped.any():
            cuts.ids[flipped] = trace.side_step(
                frame.length[loading.member[loads[flipped]]] - cuts[flipped]
            ).ids
        members = np.flatnonzero(~topology.bar)
        owner = np.concatenate((members, loading.member[loads]))
        order = np.lexsort(
            (np.concatenate((np.full(len(members), -1.0), trace.value(cuts))), owner)
        )
        self.member: Array = owner[order]
        self.start = Cells(np.concatenate((0 * members, cuts.ids))[order])
        self.first: Array = self.member.searchsorted(np.arange(len(topology.length)))  # by member
        self.last: Array = self.member.searchsorted(np.arange(len(topology.length)), "right") - 1
        self._opened: Array = order.argsort()[len(members) :]  # by cut, the piece that it begins
        self._cuts = loads, parts
        self.stop = Cells(np.append(self.start.ids[1:], 0))
        self.stop.ids[self.last[members]] = frame.length.ids[members]
        self.length = trace.side_step(self.stop - self.start, "h") if len(loads) else self.stop
        if len(loads) or topology.is_beam:
            trace.guard(
                lambda: largest(-self.length) - 1e-9,
                "A load has moved off its member or past another load. Solve the problem again.",
            )

    def _spread_loads(self) -> None:
        frame, loading, trace = self.frame, self.frame.loading, self.frame.trace
        given, count = frame.given, len(self.member)
        loads, parts = self._cuts
        # For each load, the first piece under it and the one after the last.
        reach = np.stack((self.first[loading.member], self.last[loading.member] + 1), axis=1)
        reach[loads, parts ^ loading.flipped[loads]] = self._opened
        spread = np.array([isinstance(load, Spread) for load in loading.loads], dtype=bool)
        self._concentrated = ~spread[loads]
        covered = (reach[:, 1] - reach[:, 0]) * spread * (loading.across != 0)
        load = np.arange(len(covered)).repeat(covered)
        piece = np.arange(len(load)) - (covered.cumsum() - covered - reach[:, 0])[load]
        numbers, names = loading.numbers[load], [""] * count
        size, self.slope = given.size[numbers], blank(count)
        varying = given.end_size.ids[numbers].nonzero()[0]
        if len(varying):
            its, flipped = load[varying], loading.flipped[load[varying]]
            sizes = given.size.ids[numbers[varying]], given.end_size.ids[numbers[varying]]
            left, right = Cells(np.where(flipped, *sizes[::-1])), Cells(np.where(flipped, *sizes))
            begins = self.start[reach[its, 0]]
            slope = trace.side_step((right - left) / (self.stop[reach[its, 1] - 1] - begins))
            size.ids[varying] = trace.side_step(
                left + slope * (self.start[piece[varying]] - begins)
            ).ids
            self.slope = gather(
                trace, slope, loading.across[its], piece[varying], count, "k", names
            )
        self.load = gather(trace, size, loading.across[load], piece, count, "w", names)

    def _walk(self, moments: Cells, shears: Cells) -> None:
        """Carry the shear and moment from the start of each member through its pieces."""
        frame, loading, trace = self.frame, self.frame.loading, self.frame.trace
        topology, count = frame.topology, len(self.member)
        members = np.flatnonzero(~topology.bar)
        self.shear, self.moment, self.end_moment = blank(count), blank(count), blank(count)
        self.shear.ids[self.first[members]] = shears.ids[topology.ends[members, 0]]
        self.moment.ids[self.first[members]] = trace.side_step(
            frame.clockwise * moments[topology.ends[members, 0]]
        ).ids
        self.end_moment.ids[self.last[members]] = trace.side_step(
            -frame.clockwise * moments[topology.ends[members, 1]]
        ).ids
        loads, opened = self._cuts[0], self._opened
        rank = opened - self.first[self.member[opened]]
        for level in range(1, int(rank.max(initial=0)) + 1):
            now = rank == level
            piece, before, load = opened[now], opened[now] - 1, loads[now]
            size, sense = frame.given.size[loading.numbers[load]], loading.sense[load]
            force = loading.across[load] * (self._concentrated[now] & (sense == 0))
            reached = trace.side_step(self.moment_at(before, self.length[before]), "M")
            self.end_moment.ids[before] = reached.ids
            self.shear.ids[piece] = trace.side_step(
                self.shear_at(before, self.length[before]) - force * size, "V"
            ).ids
            self.moment.ids[piece] = (
                trace.side_step(reached + sense * size, "M").ids if sense.any() else reached.ids
            )

    def derivatives(self, piece: Any) -> list[Rule]:
        """M, V, -w and -k at the start of a piece, or of an array of them."""
        found = [self.moment[piece], self.shear[piece], -self.load[piece]]
        return [*found, -self.slope[piece]] if self.slope else found

    def moment_at(self, piece: Any, t: Operand) -> Rule:
        return taylor(self.derivatives(piece), t)

    def shear_at(self, piece: Any, t: Operand) -> Rule:
        return taylor(self.derivatives(piece), t, 1)
