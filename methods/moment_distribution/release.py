"""Joints that are released together, and the sums and carry-overs that go with them."""

import numpy as np

from methods.mechanics.ends import Ends
from tracer.rules import Array, Cells


class Release:
    """The nodes that are `chosen`; `name` is that of a joint that is taken alone.

    `ends` take a share of the balance, and `far_ends` a share `carry` of theirs.
    """

    def __init__(self, factors: Ends, chosen: Array, name: str = "") -> None:
        topology = factors.frame.topology
        self.nodes: Array = chosen.nonzero()[0]
        self.name = name
        self.every_end: Array = chosen[topology.node].nonzero()[0]
        self.ends: Array = self.every_end[factors.stiff[self.every_end]]
        senders = self.ends[factors.carry[self.ends] != 0]
        self.far_ends: Array = topology.far[senders]
        self.carry: Array = factors.carry[senders]
        self.end_names, self.far_names = map(topology.names_of, (self.ends, self.far_ends))
        self.chosen = chosen
        self.first_ends: Array = self.ends[
            np.unique(topology.node[self.ends], return_index=True)[1]
        ]
        self.closing: Array = factors.last_at_joints(self.ends)
        self._meeting: Array = topology.at_nodes.items[:, self.nodes]
        self._there: Array = self._meeting < len(topology.joint)
        self._node_of: Array = self.nodes.searchsorted(topology.node[self.ends])

    def meeting(self, moments: Cells) -> Cells:
        """Of moments (rows, tables, ends), those at each joint: (entries, tables, joints)."""
        ids = moments.ids.take(self._meeting, axis=-1, mode="clip") * self._there
        return Cells(np.concatenate(ids.swapaxes(1, 2)))

    def at_ends(self, by_joint: Cells) -> Cells:
        """Each joint's number, once for each of its `ends`."""
        return Cells(by_joint.ids.take(self._node_of, axis=-1))
