"""The order of the joints in a cycle."""

import numpy as np

from methods.kani.rotation import RotationFactors
from tracer.rules import Array


def in_order(rotation: RotationFactors) -> list[int]:
    """The nodes that turn, by joint in the user's order or the file's."""
    topology, nodes, order = rotation.frame.topology, rotation.nodes, rotation.frame.options.order
    joints = rotation.joint_order(None if isinstance(order, str) else order)
    rank = np.zeros(len(topology.joint_names), dtype=np.intp)
    rank[joints] = np.arange(len(joints))
    ordered: list[int] = nodes[rank[topology.node_joint[nodes]].argsort(kind="stable")].tolist()
    return ordered


def in_steps(rotation: RotationFactors) -> list[Array]:
    """The ends of each step. Joints that share no member go together, which changes no number."""
    topology, order = rotation.frame.topology, rotation.frame.options.order
    neighbours: dict[int, list[int]] = {node: [] for node in in_order(rotation)}
    ends = rotation.turning[rotation.carry[rotation.turning] != 0]
    for near, far in zip(
        topology.node[ends].tolist(), topology.node[topology.far[ends]].tolist(), strict=True
    ):
        neighbours[near].append(far)
    step_of: dict[int, int] = {}
    for node, others in neighbours.items():
        after = 1 + max([-1, *(step_of.get(other, -1) for other in others)])
        step_of[node] = 0 if order == "simultaneous" else node if order == "largest" else after
    steps: dict[int, list[int]] = {step: [] for step in sorted(step_of.values())}
    for end, node in zip(
        rotation.turning.tolist(), topology.node[rotation.turning].tolist(), strict=True
    ):
        steps[step_of[node]].append(end)
    return [np.array(ends) for ends in steps.values()]
