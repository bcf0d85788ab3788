"""Joints that are worked together, and the operations that an engine does at them."""

from copy import copy

import numpy as np

from methods.model.topology import Topology
from tracer.build import total
from tracer.rules import Array, Cells, Rule


class Joints:
    """Some nodes, with the member `ends` there that resist their turning.

    Moments are given by end along their last axis, and may have a row for each table before it.
    `name` is that of a joint that is taken alone.
    """

    def __init__(self, topology: Topology, nodes: Array, stiff: Array, name: str = "") -> None:
        self.nodes, self.name = nodes, name
        items = topology.at_nodes.items[:, nodes]
        self._there: Array = items < len(topology.joint)
        self._ends: Array = items * self._there  # (ends at a node, nodes), padded
        self._far: Array = topology.far[self._ends]
        self.every_end: Array = np.sort(items[self._there])
        self.ends: Array = self.every_end[stiff[self.every_end]]
        self.end_names = topology.names_of(self.ends)
        self._node_of: Array = nodes.searchsorted(topology.node[self.ends])

    def meeting(self, moments: Cells) -> Cells:
        """The moments that meet at each joint, as (ends at a joint, ..., joints)."""
        return self._pick(moments, self._ends)

    def sum(self, moments: Cells) -> Rule:
        """By joint, the sum of the moments on its own ends."""
        return total(self.meeting(moments), axis=0)

    def sum_of_far(self, moments: Cells, shares: Array) -> Rule:
        """By joint, the sum of the moments at the far ends of its members, times their shares."""
        return total(shares[self._far] * self._pick(moments, self._far), axis=0)

    def at_ends(self, by_joint: Cells) -> Cells:
        """Each joint's number, once for each of its `ends`."""
        return by_joint[..., self._node_of]

    def by_end(self) -> "Joints":
        """The same, but its sums are repeated for each of the `ends`."""
        other = copy(self)
        other._there, other._ends, other._far = (
            each[:, self._node_of] for each in (self._there, self._ends, self._far)
        )
        return other

    def _pick(self, moments: Cells, ends: Array) -> Cells:
        ids = moments.ids.take(ends, axis=-1) * self._there
        return Cells(ids if ids.ndim == 2 else np.moveaxis(ids, -2, 0))
