"""How a truss is joined up, and whether it can stand: plain numbers, for making choices."""

from functools import cached_property

import numpy as np

from methods.mechanics.rank import any_movement, null_space
from methods.mechanics.stability import joints_in_words, unstable
from methods.model.structure import Structure
from methods.model.vectors import AXES
from tracer import limits
from tracer.errors import HandtraceError
from tracer.rules import Array


class Layout:
    """The *forces* are the bars' tensions, then the reactions along their axes.

    Freedom `dimensions × j + a` is joint j along axis a. A spring counts as a reaction.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.dimensions = size = structure.dimensions
        self.axes = AXES[:size]
        # By the axis of a moment, the two axes that it turns, the first towards the second.
        self.planes = {"": (1, 0)} if size == 2 else {"x": (1, 2), "y": (2, 0), "z": (0, 1)}
        self.joint_names = [joint.name for joint in structure.joints]
        self.bar_names = [member.name for member in structure.members]
        self.bars = len(structure.members)
        self.places: Array = np.array([joint.at[:size] for joint in structure.joints])
        self.ends: Array = np.array([(m.start, m.end) for m in structure.members])  # (bars, 2)
        self.along: Array = np.array([m.direction[:size] for m in structure.members])
        # The joint and the axis of each reaction.
        self.restraints = [(r.joint, self.axes.index(r.name)) for r in structure.restraints]
        self.reaction_names = [f"{self.joint_names[j]}.{self.axes[a]}" for j, a in self.restraints]
        self.freedoms = size * len(self.joint_names)
        self.redundancy = self.bars + len(self.restraints) - self.freedoms
        # By joint: each force on it, and +1 or -1 as it acts along or against `direction`.
        self.at_joint: list[list[tuple[int, int]]] = [[] for _ in self.joint_names]
        for bar, (start, end) in enumerate(self.ends.tolist()):
            self.at_joint[start].append((bar, 1))
            self.at_joint[end].append((bar, -1))
        for number, (joint, _) in enumerate(self.restraints, self.bars):
            self.at_joint[joint].append((number, 1))
        held = np.array([r.force[:size] for r in structure.restraints]).reshape(-1, size)
        self.direction: Array = np.vstack((self.along, held))  # (forces, axes)

    @cached_property
    def matrix(self) -> Array:
        """(freedoms, forces): in equilibrium, this times the forces, plus the loads, is zero."""
        if self.freedoms > limits.TRUSS_FREEDOMS:
            raise HandtraceError(
                f"The truss has {len(self.joint_names):,} joints; the limit is "
                f"{limits.TRUSS_FREEDOMS // self.dimensions:,}. Solve a smaller truss."
            )
        matrix = np.zeros((len(self.joint_names), self.dimensions, len(self.direction)))
        for joint, forces in enumerate(self.at_joint):
            for force, sign in forces:
                matrix[joint, :, force] = sign * self.direction[force]
        return matrix.reshape(self.freedoms, -1)

    def check_stable(self) -> None:
        """Refuse a mechanism, which a count of bars can miss."""
        shapes = null_space(self.matrix.T)
        if not len(shapes):
            return
        rank = self.freedoms - len(shapes)
        moves = abs(any_movement(shapes)).reshape(len(self.joint_names), -1).max(axis=1)
        names = joints_in_words(self.structure, np.flatnonzero(moves > 1e-6).tolist())
        count = f"m + r = {len(self.direction)} and {self.dimensions}j = {self.freedoms}"
        why = (
            f"The truss is deficient: {count}."
            if self.redundancy < 0
            else f"Although {count}, only {rank} of the joint equations are independent."
        )
        raise unstable(
            f"{names} can move without stretching any bar",
            f"{why} Add or move a bar or a support.",
        )
