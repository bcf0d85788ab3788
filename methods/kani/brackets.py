"""What a rotation factor multiplies at a joint."""

import numpy as np

from methods.kani.state import State
from methods.kani.table import IterationTable
from tracer.build import total
from tracer.rules import ZERO, Array, Cells, Rule


class Brackets:
    """For some `ends` that are worked in one step. All is by end, so a joint's terms repeat."""

    def __init__(self, table: IterationTable, ends: Array) -> None:
        topology, shares = table.topology, table.rotation.far_share
        self.ends, self.names, nodes = ends, topology.names_of(ends), topology.node[ends]
        self.mu, self.restraint = table.mu[ends], table.restraint[nodes]
        count = len(topology.joint)
        self._own: Array = topology.at_nodes.items[:, nodes]  # padded with the blank
        far = topology.far.take(self._own, mode="clip")
        far = np.where((self._own < count) & (shares[far] != 0), far, count)
        # Where a state has the far ends' M', then each layer's M'' on the joint's own ends.
        layers = (self._own + line * (count + 1) for line in range(1, 1 + len(table.layers)))
        self._places: Array = np.concatenate((far, *layers))
        self._shares = None if table.rotation.prismatic else np.append(shares, 0)[far]

    def around(self, state: State) -> Cells:
        """The contributions that the brackets read, as (terms, ends)."""
        return Cells(state.moments.ids.take(self._places))

    def sum(self, around: Cells) -> Rule:
        """Restraint moment + M' of the far ends + M'' of the joint's columns."""
        if self._shares is None:
            return self.restraint + total(around, axis=0)
        return self.restraint + self.far(around) + self.sway(around)

    def far(self, around: Cells) -> Rule:
        far = around[: len(self._own)]
        return total(far if self._shares is None else self._shares * far, axis=0)

    def sway(self, around: Cells) -> Rule:
        return total(around[len(self._own) :], axis=0) if len(around) > len(self._own) else ZERO

    def unbalance(self, state: State) -> Rule:
        """The sum of the joint's end moments as they now stand."""
        own = total(Cells(state.moments.ids.take(self._own)), axis=0)
        return self.sum(self.around(state)) + 2 * own
