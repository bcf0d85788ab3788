"""One row of displacement contributions: storeys that have no member in common."""

from fractions import Fraction
from functools import partial

import numpy as np

from methods.kani.displacement import DisplacementFactors
from methods.kani.state import State
from methods.model.quantities import DISPLACEMENT_CONTRIBUTION, DISPLACEMENT_FACTOR
from tracer.arithmetic import Kind
from tracer.build import Groups, stack, total
from tracer.rules import ZERO, Array, Cells, Rule


class Layer:
    """It writes contributions at `ends`, and tensions in the springs and bars `ties`."""

    def __init__(self, factors: DisplacementFactors, storeys: Array, number: int) -> None:
        self.factors, self.number = factors, number
        frame, rotation = factors.frame, factors.rotation
        self.topology, self.trace, count = frame.topology, frame.trace, len(factors.storeys.layers)
        self.letter = _letters(number + 1) if count > 1 else ""
        self.suffix = self.letter and f" ({self.letter})"
        self.others = [other for other in range(count) if other != number]
        self.storey_names = [factors.storeys.names[storey] for storey in storeys.tolist()]
        self.moment, self.height = factors.moment[storeys], factors.height[storeys]
        rank = np.full(factors.storeys.count, -1)
        rank[storeys] = np.arange(len(storeys))

        columns = np.flatnonzero(rank[factors.owner] >= 0)
        self._columns = Groups(rank[factors.owner[columns]], len(storeys))
        self._column_ends: Array = self.topology.ends[
            factors.member[columns]
        ]  # (columns, foot and head)
        self._stiff_ends: Array = factors.stiff_end[columns]
        self.c = None if factors.c is None else self._columns.of(factors.c[columns])
        self.m: Array = self._columns.pad(factors.m[columns])
        which, sides = (~rotation.at_pin[self._column_ends]).nonzero()
        self.ends: Array = self._column_ends[which, sides]
        self.names = self.topology.names_of(self.ends)
        self.storey_of: Array = rank[factors.owner[columns[which]]]  # by `ends`
        wrong = partial(factors.factor_mistakes, columns[which])
        nu = factors.nu[columns[which]]
        self.nu = self.trace.put(
            nu, DISPLACEMENT_FACTOR, self.names, kind=rotation.factor_kind, mistakes=wrong
        )

        self._ties = np.flatnonzero(rank[factors.tie_owner] >= 0)
        self.ties: Array = factors.tie[self._ties]
        self._storey_of_tie: Array = rank[factors.tie_owner[self._ties]]

    def displace(self, state: State, cycle: int) -> None:
        """M'' = ν × (storey moment + M' at both ends of the storey's columns)."""
        trace, factors = self.trace, self.factors
        terms = self.moment + self._rotations(state) + self._shared(state)
        bracket = trace.side_step(terms, "ΣM", self.storey_names)
        moments = trace.put(
            self.nu * bracket[self.storey_of],
            DISPLACEMENT_CONTRIBUTION.written(f"M''{cycle}{self.letter}"),
            self.names,
            why="The displacement factor times the storey moment plus the rotation contributions "
            "at both ends of the storey's columns"
            + (", and what other storeys put on them." if self.others else "."),
        )
        state.displacement.ids[self.number, self.ends] = moments.ids
        if len(self.ties):
            forces = trace.put(
                factors.tie_factor[self._ties] * bracket[self._storey_of_tie],
                f"F{cycle}{self.letter}",
                [factors.tie_names[tie] for tie in self._ties.tolist()],
                kind=Kind.FINE,
                why="φ times the storey's bracket.",
            )
            state.tension.ids[self.number, self.ties] = forces.ids

    def _at_columns(self, state: State, side: int) -> Cells:
        """M' at the foot or the head of each column, as (columns of a storey, storeys)."""
        return self._columns.of(state.rotation[self._column_ends[:, side]])

    def _by_storey(self, moments: Rule) -> Rule:
        return total(moments if self.c is None else self.c * moments, axis=0)

    def _rotations(self, state: State) -> Rule:
        """Σ c (M' + M') over the columns of each storey."""
        return self._by_storey(self._at_columns(state, 0) + self._at_columns(state, 1))

    def _shared(self, state: State) -> Rule:
        """What other storeys' contributions on the same members add to the bracket."""
        if not self.others:
            return ZERO
        theirs = stack(
            self._columns.of(state.displacement[n][self._stiff_ends]) for n in self.others
        )
        moments = self.m * total(theirs, axis=0)
        shared = Fraction(2, 3) * self._by_storey(moments)
        if len(self.ties):
            factors, ties = self.factors, Groups(self._storey_of_tie, len(self.storey_names))
            stretch = factors.storeys.stretch[factors.tie_owner[self._ties], self.ties]
            forces = total(stack(ties.of(state.tension[n][self.ties]) for n in self.others), 0)
            pulls = ties.pad(factors.frame.clockwise * stretch) * forces
            shared -= total(pulls, axis=0) * self.height / 3
        return shared


def _letters(number: int) -> str:
    """a, b, ... z, aa, ab, ..."""
    rest, last = divmod(number - 1, 26)
    return (_letters(rest) if rest else "") + chr(ord("a") + last)
