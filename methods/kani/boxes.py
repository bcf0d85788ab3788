"""Kani's joint boxes as a figure: the frame, set out for the first cycle."""

import numpy as np

from methods.kani.contributions import Contributions
from tracer.display import cell_text
from tracer.figures import Box, Drawing, Figure, Label, Line, Point, Shape
from tracer.rules import Array, Cells

_MOST_JOINTS = 40  # more could not be read on a page
_FROM_JOINT = 0.3  # of a member's length


def joint_boxes(engine: Contributions) -> list[Figure]:
    frame, topology, trace = engine.frame, engine.frame.plain.topology, engine.trace
    if not engine.history or len(topology.joint_names) > _MOST_JOINTS:
        return []
    at = _spread(np.array([joint.at[:2] for joint in frame.structure.joints]), topology.along)

    def point(place: Array) -> Point:
        return float(place[0]), float(place[1])

    def text(cell: Cells) -> str:
        return cell_text(trace, cell.ids)

    shapes: list[Shape] = [
        Line([point(at[start]), point(at[end])], "thin" if bar else "heavy")
        for (start, end), bar in zip(topology.joints.tolist(), topology.bar.tolist(), strict=True)
    ]
    for joint, name in enumerate(topology.joint_names):
        restraint = engine.restraint[joint]
        words = f"{name}\n{text(restraint)}" if restraint else name
        shapes.append(Box(point(at[joint]), words, inner=bool(restraint)))
    for end in engine.rotation.columns.tolist():
        near, far = at[topology.joint[end]], at[topology.joint[topology.far[end]]]
        if topology.is_spring[end]:
            if engine.mu[end]:
                shapes.append(Label(point(near), f"spring ({text(engine.mu[end])})", (0, -1)))
            continue
        place, under = (
            point(near + _FROM_JOINT * (far - near)),
            topology.across[topology.member[end]],
        )
        if engine.mu[end]:
            shapes.append(Label(place, f"({text(engine.mu[end])})", point(under)))
        if trace.value(engine.table.fem[end]):
            shapes.append(Label(place, text(engine.table.fem[end]), point(-under)))
    factors: dict[int, list[str]] = {}
    for layer in engine.layers:
        for member, nu in dict(
            zip(topology.member[layer.ends].tolist(), layer.nu, strict=True)
        ).items():
            factors.setdefault(member, []).append(text(nu))
    for member, listed in factors.items():
        middle = point(at[topology.joints[member]].mean(axis=0))
        shapes.append(Label(middle, f"ν {', '.join(listed)}", point(topology.across[member]), True))
    storeys = engine.displacement
    for storey, name in enumerate(storeys.storeys.names):
        if len(members := np.flatnonzero(storeys.storeys.drift[storey])):
            member = min(members.tolist(), key=lambda m: at[topology.joints[m, 0], 0])
            middle = point(at[topology.joints[member]].mean(axis=0))
            words = f"{name}\n{text(storeys.moment[storey])}"
            shapes.append(Label(middle, words, point(-topology.across[member]), True))
    caption = (
        "A double box holds the restraint moment. Each end has its FEM, if any, and in brackets "
        "its rotation factor"
    )
    if engine.layers:
        caption += ". Each storey has its storey moment, and each column its factor ν"
    caption += f". Moments are in {frame.units.moment}. Not to scale."
    return [Drawing("joint-boxes", "Kani's joint boxes", shapes, caption)]


def _spread(places: Array, along: Array) -> Array:
    """A rectangular frame's joints on an even grid, so that short members have room to write on."""
    if along.all(axis=1).any():
        return places
    ranks = [np.unique(axis.round(9), return_inverse=True)[1] for axis in places.T]
    return np.column_stack((1.7 * ranks[0], ranks[1]))
