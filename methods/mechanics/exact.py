"""The exact solution of a frame, by matrices. It checks the methods and is never their working."""

from dataclasses import dataclass, replace

import numpy as np

from methods.mechanics.banded import solve_sparse
from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.frame import Frame
from methods.model.loads import Imposed, Load
from methods.model.options import Options
from methods.model.structure import Section, Structure
from tracer.errors import HandtraceError
from tracer.rules import Array
from tracer.trace import Trace


@dataclass(frozen=True)
class Exact:
    """Moments and rotations are clockwise. Arrays are numbered as in `frame.topology`."""

    frame: Frame
    moments: Array  # by end
    rotations: Array  # by node; 0 at fixed nodes and along overhangs
    sways: Array  # how far each prop moves
    elastic_forces: Array  # by spring and bar


def solve_exactly(structure: Structure, *, propped: bool = False) -> Exact:
    return _solve(FixedEnd(Frame(Trace(), structure, Options(), propped=propped)))


def exact_for(frame: Frame, fixed_end: FixedEnd | None = None) -> Exact:
    """The exact solution of a traced frame, from its own cells where they are not rounded."""
    if fixed_end is None or frame.trace.arithmetic.rounds or frame.from_a_book:
        return solve_exactly(frame.structure, propped=frame.propped)
    return _solve(fixed_end)


def _solve(fixed_end: FixedEnd) -> Exact:
    frame = fixed_end.frame
    topology, sways, value = frame.topology, frame.plain, frame.trace.value
    fem = frame.clockwise * value(fixed_end.moments)
    nodes = len(topology.node_joint)
    bending = topology.stiff & ~topology.is_spring
    k = (value(frame.EI) / topology.length)[topology.member] * bending  # by end
    constants = frame.constants
    own, far, sway = (
        k * n.astype(float) for n in (constants.stiffness, constants.from_far, constants.sway)
    )
    own[topology.spring_ends] = [
        value(frame.given.springs[j, "rotation"])
        for j in topology.joint[topology.spring_ends].tolist()
    ]
    count = 0 if frame.propped else sways.count
    chord = (sways.drift[:count] / topology.length)[:, topology.member] * bending  # (sways, ends)

    # Rotations under the loads, and under a unit of each sway.
    free = np.flatnonzero(topology.rotates)
    number = topology.rotates.cumsum() - 1
    linked = np.flatnonzero(
        bending & topology.rotates[topology.node] & topology.rotates[topology.node[topology.far]]
    )
    coupling = topology.at_nodes.pad(sway * chord).sum(axis=0) if count else np.zeros((0, nodes))
    unbalance = value(frame.loading.couples) - np.bincount(topology.node, fem, nodes)
    turned = np.zeros((1 + count, nodes))
    turned[:, free] = solve_sparse(
        np.bincount(topology.node, own, nodes)[free],
        (number[topology.node[linked]], number[topology.node[topology.far[linked]]], far[linked]),
        np.vstack((unbalance, coupling))[:, free].T,
    ).T
    moments = own * turned[:, topology.node] + far * turned[:, topology.node[topology.far]]
    moments[0] += fem
    moments[1:] -= sway * chord

    forces = np.zeros((1 + count, len(sways.elastic)))
    if sways.elastic:
        stretch = value(frame.imposed) @ sways.stretch[sways.count :]
        forces = np.vstack((stretch, sways.stretch[:count])) * value(frame.elastic_stiffness)
    shares = np.ones(1 + count)
    if count:
        holding = forces @ sways.stretch[:count].T - moments @ chord.T
        work = np.einsum("sja,aj->s", sways.moves[:count], value(frame.loading.forces))
        try:
            shares[1:] = np.linalg.solve(holding[1:].T, work - holding[0])
        except np.linalg.LinAlgError:
            raise HandtraceError(
                "The stiffnesses differ so widely that the structure is unstable to working "
                "precision. Check each I, EI and spring."
            ) from None
    return Exact(frame, shares @ moments, shares @ turned, shares[1:], shares @ forces)


def stiffness_needed(structure: Structure, why: str = "strains this structure") -> HandtraceError:
    """The refusal of a `mixed` structure."""
    name, parts = ("EA", "E and A") if structure.kind == "truss" else ("EI", "E and I")
    return HandtraceError(
        f"A support movement, spring, bar, temperature or misfit {why}, so a real "
        f"stiffness is needed. Give {name} (or {parts}) under [defaults], or write a movement as "
        f'"2000/{name}".'
    )


def require_stiffness(structure: Structure, *, propped: bool = False) -> None:
    """Refuse a frame whose forces depend on a stiffness that the file does not give."""
    if not structure.mixed:
        return
    bars = {"": 1, structure.over: 2}.get(structure.terms["EA"], 3)
    stiffer = [replace(m, section=_stiffer(m.section, 2, bars)) for m in structure.members]
    # Without the other loads a small movement cannot hide behind large moments.
    moved: list[Load] = [load for load in structure.loads if isinstance(load, Imposed)]
    for loads in (moved, structure.loads):
        first, second = (
            solve_exactly(replace(structure, members=members, loads=loads), propped=propped)
            for members in (structure.members, stiffer)
        )
        forces = [np.concatenate((each.moments, each.elastic_forces)) for each in (first, second)]
        locked = abs(first.frame.trace.value(FixedEnd(first.frame).moments)).max()
        if abs(forces[0] - forces[1]).max() > 1e-11 * max(abs(forces[0]).max(), locked, 1e-9):
            raise stiffness_needed(structure)


def _stiffer(section: Section, bending: float, axial: float) -> Section:
    EI, EA = section.EI, section.EA
    return replace(section, EI=EI and bending * EI, EA=EA and axial * EA)
