"""Finding mechanisms from the geometry alone, so that no stiffness can hide one."""

from collections.abc import Sequence

import numpy as np

from methods.mechanics.rank import any_movement, null_space
from methods.mechanics.sways import Sways
from methods.model.loads import Couple
from methods.model.structure import Structure
from methods.model.topology import Topology
from tracer.errors import HandtraceError


def unstable(
    how: str, mend: str = "Add a support or a member, or remove a hinge."
) -> HandtraceError:
    return HandtraceError(f"The structure is unstable: {how}. {mend}")


def joints_in_words(structure: Structure, joints: Sequence[int]) -> str:
    names = ", ".join(structure.joints[joint].name for joint in joints[:8])
    return f"joint{'s' * (len(joints) > 1)} {names}{', ...' * (len(joints) > 8)}"


def check_stable(topology: Topology, sways: Sways, *, propped: bool = False) -> None:
    """Refuse a mechanism. With `propped`, the sways count as held."""
    _check_rotations(topology)
    if sways.count and not propped:
        _check_sways(topology, sways)


def _check_rotations(topology: Topology) -> None:
    resists = topology.fixed | topology.rotates
    for member, root in reversed(topology.overhangs):
        root_end, tip_end = topology.ends[member, root], topology.ends[member, 1 - root]
        if not resists[topology.node[root_end]]:
            joint = topology.joint_names[topology.joint[root_end]]
            raise unstable(f"member {topology.member_names[member]} can swing about joint {joint}")
        resists[topology.node[tip_end]] = True
    for load in topology.structure.loads:
        if isinstance(load, Couple) and not resists[load.on]:
            raise unstable(
                f"the couple on joint {topology.joint_names[load.on]} acts on a hinge, which spins",
                "Put it on the member that carries it: give member, moment and at = 0.",
            )


def _check_sways(topology: Topology, sways: Sways) -> None:
    """A mechanism turns each rigidly joined body as one, and stretches no spring or bar."""
    ground = len(topology.node_joint)
    parent = list(range(ground + 1))

    def body(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for node in (
        *np.flatnonzero(topology.fixed).tolist(),
        *topology.node[topology.spring_ends].tolist(),
    ):
        parent[node] = ground
    members = np.flatnonzero(topology.bends)
    nodes = topology.node[topology.ends[members]].tolist()
    for a, b in nodes:
        low, high = sorted((body(a), body(b)))
        parent[low] = high
    # A body's first member sets its rotation; the last column, all zero, is the ground's.
    leaders = {ground: len(members)}
    leader = [leaders.setdefault(body(a), number) for number, (a, _) in enumerate(nodes)]
    chord = np.zeros((sways.count, len(members) + 1))
    chord[:, :-1] = sways.drift[: sways.count, members] * (
        topology.length.mean() / topology.length[members]
    )
    strain = np.hstack((chord[:, :-1] - chord[:, leader], sways.stretch[: sways.count]))
    shapes = null_space(strain.T, 1e-8 * abs(strain).max(initial=1))
    if len(shapes):
        moves = abs(np.tensordot(any_movement(shapes), sways.moves[: sways.count], 1))
        names = joints_in_words(
            topology.structure, np.flatnonzero(moves.max(axis=1) > 1e-6).tolist()
        )
        way = "sideways" if moves[:, 0].max() >= moves[:, 1].max() else "up and down"
        raise unstable(f"{names} can move {way} without bending any member")
