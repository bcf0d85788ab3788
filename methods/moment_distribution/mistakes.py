"""The usual wrong ways to balance and to carry over, each with its diagnosis."""

from collections.abc import Iterator

from methods.mechanics.members import carried
from methods.model.topology import Topology
from methods.moment_distribution.release import Release
from tracer.build import total
from tracer.rules import Array, Cells, Rule


def in_balance(
    joints: Release, df: Cells, unbalance: Cells, arrived: Cells, locked: Cells | None
) -> Iterator[tuple[str, Rule]]:
    """`locked` has the fixed-end moments, if this is a joint's first balance."""
    yield "sign not reversed when balancing", df * unbalance
    if locked is not None:
        yield (
            "3EI/L used but the pinned end never released",
            -df * total(joints.at_ends(joints.meeting(locked[None])), axis=0),
        )
    for one in filter(None, joints.at_ends(arrived)):
        yield "one FEM or carry-over distributed in place of the joint's sum", -df * one


def in_carry_over(
    topology: Topology, balance: Cells, ends: Array, carry: Array
) -> Iterator[tuple[str, Rule]]:
    sent = topology.far_end(balance, ends)
    yield "carry-over not halved", sent
    yield "carry-over's sign reversed", -carried(sent, carry)
    beside = topology.at_joints.of(balance)
    for joints in (topology.joint[ends], topology.joint[topology.far[ends]]):
        for other in beside[..., joints]:
            yield "carry-over misplaced", carried(other, carry)
