"""How a plane frame is joined up: member ends, nodes and overhangs.

A member runs from its left joint (its lower one, if upright), however it was declared. A *node* is
what turns as one: a joint with the ends rigidly joined to it, or a released end by itself. A
rotational spring counts as one more end at its joint.
"""

from copy import copy

import numpy as np

from methods.model.structure import Structure
from tracer.build import Groups, total
from tracer.rules import Array, Cells, Rule


class Topology:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.joint_names = [joint.name for joint in structure.joints]
        self.is_beam = structure.is_beam
        self._members()
        self._ends()
        self._overhangs()
        self._nodes()

    def _members(self) -> None:
        members = self.structure.members
        table = np.array(
            [(m.length, *m.direction[:2], m.start, m.end, *m.released, m.bar) for m in members]
        )
        self.length: Array = table[:, 0]
        self.swapped: Array = (table[:, 1] < 0) | ((table[:, 1] == 0) & (table[:, 2] < 0))
        if self.swapped.any():
            table[self.swapped, 1:3] *= -1
            table[self.swapped, 3:7] = table[self.swapped][:, (4, 3, 6, 5)]
        self.along: Array = table[:, 1:3]  # (members, 2): unit vector
        self.across: Array = self.along[:, ::-1] * (1, -1)  # a right angle clockwise: "down"
        self.joints: Array = table[:, 3:5].astype(np.intp)  # (members, 2)
        self.bar: Array = table[:, 7] > 0
        self.released: Array = (table[:, 5:7] > 0) | self.bar[:, None]

    def names_of(self, ends: Array) -> list[str]:
        return [self.end_names[end] for end in ends.tolist()]

    def far_end(self, moments: Cells, ends: Array) -> Cells:
        """The moments (by end, along the last axis) at the other ends of these."""
        return Cells(moments.ids.take(self.far[ends], axis=-1))

    def at_joint(self, moments: Cells, nodes: Array | list[int]) -> Rule:
        """The sum of the moments (by end, along the last axis) at each of some nodes."""
        return total(self.at_nodes.of(moments)[..., nodes], axis=0)

    def following(self, measured: Structure) -> "Topology":
        """The same, with the measures of `measured` for direction cosines."""
        other = copy(self)
        along = np.array([member.direction[:2] for member in measured.members], dtype=object)
        other.along = along * (1 - 2 * self.swapped[:, None])
        other.across, other.structure = other.along[:, ::-1] * (1, -1), measured
        return other

    def _ends(self) -> None:
        """Number the ends as a table has them: by joint, then by far joint."""
        count, names = len(self.length), self.joint_names
        sprung = [s.joint for s in self.structure.supports if "rotation" in s.springs]
        near = np.concatenate((self.joints.ravel(), np.array(sprung, dtype=np.intp)))
        far = np.concatenate((self.joints[:, ::-1].ravel(), np.full(len(sprung), len(names))))
        order = np.lexsort((far, near))
        number = order.argsort()
        self.ends: Array = number[: 2 * count].reshape(count, 2)  # (members, 2)
        self.spring_ends: Array = number[2 * count :]
        self.joint: Array = near[order]  # this and the next four are by end
        self.is_spring: Array = order >= 2 * count
        self.member: Array = np.where(self.is_spring, 0, order // 2)
        self.side: Array = order % 2
        self.far: Array = np.arange(len(order))
        self.far[self.ends] = self.ends[:, ::-1]
        far_names = [*names, "spring"]
        pairs = zip(self.joint.tolist(), far[order].tolist(), strict=True)
        self.end_names = [f"{names[a]}-{far_names[b]}" for a, b in pairs]
        self.member_names = [self.end_names[end] for end in self.ends[:, 0].tolist()]
        self.of_bar: Array = self.bar[self.member] & ~self.is_spring

    def _overhangs(self) -> None:
        """Strip members from free tips inwards: statics alone gives their moments."""
        self.overhangs: list[tuple[int, int]] = []  # (member, side of its root), tips first
        self.overhang: Array = np.zeros(len(self.length), dtype=bool)
        degree = np.bincount(self.joints.ravel(), minlength=len(self.joint_names))
        supported = {s.joint for s in self.structure.supports if s.holds or s.springs}
        tips = [joint for joint in np.flatnonzero(degree == 1).tolist() if joint not in supported]
        for tip in tips:
            first, last = self.joint.searchsorted((tip, tip + 1))
            for end in range(first, last):
                member, root = int(self.member[end]), int(self.joint[self.far[end]])
                if not self.overhang[member] and not self.bar[member]:
                    self.overhang[member] = True
                    self.overhangs.append((member, 1 - int(self.side[end])))
                    degree[root] -= 1
                    if degree[root] == 1 and root not in supported:
                        tips.append(root)

    def _nodes(self) -> None:
        """Node j is joint j; released ends follow."""
        hinged = self.ends[self.released]
        self.node: Array = self.joint.copy()  # by end
        self.node[hinged] = len(self.joint_names) + np.arange(len(hinged))
        self.node_joint: Array = np.concatenate(
            (np.arange(len(self.joint_names)), self.joint[hinged])
        )
        self.node_names = self.joint_names + [self.end_names[end] for end in hinged.tolist()]
        count = len(self.node_joint)
        self.bends: Array = ~(self.overhang | self.bar)  # by member: resists rotation of its ends
        self.stiff: Array = self.bends[self.member] | self.is_spring  # by end
        self.fixed: Array = np.zeros(count, dtype=bool)  # this and the next two are by node
        self.fixed[[s.joint for s in self.structure.supports if "rotation" in s.holds]] = True
        stiff_ends = np.bincount(self.node[self.stiff], minlength=count)
        self.rotates: Array = (stiff_ends > 0) & ~self.fixed
        self.pinned: Array = self.rotates & (stiff_ends == 1)
        self.pinned[self.node[self.spring_ends]] = False
        self.at_nodes = Groups(self.node, count)
        self.at_joints = Groups(self.joint, len(self.joint_names)) if len(hinged) else self.at_nodes
