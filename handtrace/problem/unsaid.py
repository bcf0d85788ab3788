"""Restraints that a book leaves unsaid, because no load calls on them."""

import math
from dataclasses import replace

import numpy as np

from methods.model.loads import Force, Settlement
from methods.model.span_loads import PointLoad
from methods.model.structure import Structure, Support
from methods.model.vectors import AXES, Vector
from tracer import limits

_ALONG = 1e-9  # the sine of an angle that counts as none


def hold_rollers(structure: Structure) -> None:
    """A beam on rollers alone is held in x, so long as nothing pushes it sideways."""
    supports = structure.supports
    if (
        not supports
        or structure.kind != "frame"
        or any("x" in s.holds or "x" in s.springs for s in supports)
    ):
        return
    level = all(not member.direction[1] for member in structure.members)
    if level and not any(
        load.direction[0] and (load.size or load.end_size) for load in structure.loads
    ):
        supports[0].holds = ("x", *supports[0].holds)
        structure.loads = [load for load in structure.loads if not load.direction[0]]
        name = structure.joints[supports[0].joint].name
        structure.notes.append(
            f"No support holds x and no load acts sideways, so {name} is taken as held in x."
        )


def guide_rods(structure: Structure) -> None:
    """Members in one line and loaded along it are rods, which nothing moves off the line."""
    line = structure.members[0].direction
    if not _are_rods(structure, line) or _stands(structure):
        return
    axis = int(np.argmax(np.abs(line)))
    across = [name for name in AXES[: structure.dimensions] if name != AXES[axis]]
    supports = {support.joint: support for support in structure.supports}
    guided = [
        _holding(supports.get(joint, Support(joint, ())), across)
        for joint in range(len(structure.joints))
    ]
    ways = [(guided, "each joint is taken as guided along it")]
    if not all(member.bar for member in structure.members):
        first, *others = structure.supports
        name = structure.joints[first.joint].name
        held = [_holding(first, ["rotation"]), *others]
        ways.insert(0, (held, f"{name} is taken as held from turning"))
    inclined = np.count_nonzero(line) > 1
    if inclined:
        # A guide along an axis gives the right forces, and the right movements along the line.
        pinned = all({*across, AXES[axis]} <= set(s.holds) for s in structure.supports)
        ways = ways if pinned and len(ways) == 1 else ways[:-1]
    for way, words in ways:
        if _stands(replace(structure, supports=way)):
            structure.supports = way
            structure.notes.append(
                f"The members lie in one line and are loaded along it, so {words}."
            )
            if inclined and way is guided:
                _keep_to_line(structure, line)
            return


def _are_rods(structure: Structure, line: Vector) -> bool:
    if structure.kind == "grid" or not structure.loads or not structure.supports:
        return False
    if len(structure.members) > limits.FORCE_MEMBERS or any(
        "rotation" in find.kind for find in structure.finds
    ):
        return False
    sums: dict[tuple[type, int, float | None], list[float]] = {}
    for load in structure.loads:
        if load.turns:
            return False
        if isinstance(load, Force | Settlement | PointLoad):
            whole = sums.setdefault((type(load), load.on, load.at), [0.0, 0.0, 0.0])
            whole[:] = (a + load.size * b for a, b in zip(whole, load.direction, strict=True))
        elif not _along(load.direction, line):
            return False
    origin = structure.joints[0].at
    return all(_along((x, y, z), line) for x, y, z in sums.values()) and all(
        _along((x - origin[0], y - origin[1], z - origin[2]), line)
        for x, y, z in (joint.at for joint in structure.joints)
    )


def _along(vector: Vector, line: Vector) -> bool:
    across = math.hypot(*(vector[i - 1] * line[i] - vector[i] * line[i - 1] for i in range(3)))
    return across <= _ALONG * math.hypot(*vector)


def _stands(structure: Structure) -> bool:
    from methods.mechanics.determinacy import Equilibrium

    equilibrium = Equilibrium(structure)
    return equilibrium.surplus(equilibrium.restraints) is not None


def _holding(support: Support, freedoms: list[str]) -> Support:
    wanted = {*support.holds, *freedoms} - support.springs.keys()
    return replace(support, holds=tuple(f for f in (*AXES, "rotation") if f in wanted))


def _keep_to_line(structure: Structure, line: Vector) -> None:
    """A deflection is the part, in its direction, of the movement along the line."""
    structure.line = line
    for find in structure.finds:
        share = float(np.dot(find.direction, line))
        find.direction = (share * line[0], share * line[1], share * line[2])
