"""Deflected shapes and sways, drawn larger than life."""

import numpy as np

from methods.drawing.outline import Outline
from methods.drawing.stations import Stations
from methods.mechanics.exact import Exact, solve_exactly
from methods.mechanics.frame import Frame
from methods.mechanics.pieces import MemberForces
from methods.model.loads import SupportRotation
from tracer.errors import HandtraceError
from tracer.figures import Arrow, Drawing, Figure, Line, Shape
from tracer.rules import Array

_MOST_SWAYS = 4
_MOST_NAMED = 40


def draw_sways(frame: Frame) -> list[Figure]:
    topology, sways = frame.plain.topology, frame.plain
    t = np.linspace(0, 1, 13 if len(topology.length) < 200 else 5)[:, None]
    figures: list[Figure] = []
    for sway in range(min(sways.count, _MOST_SWAYS)):
        outline = Outline(frame.structure)
        at = np.array(outline.at)
        moves = sways.moves[sway] * 0.16 * np.median(topology.length) / abs(sways.moves[sway]).max()
        shapes: list[Shape] = [*outline.members("dashed"), *outline.supports()]
        for (a, b), released in zip(
            topology.joints.tolist(), topology.released.tolist(), strict=True
        ):
            # The shape of a member whose ends cannot turn, unless they are hinged.
            bent = {
                (False, False): t * t * (3 - 2 * t),
                (False, True): t * t * (3 - t) / 2,
                (True, False): t * (3 - t * t) / 2,
            }.get(tuple(released), t)
            points = at[a] + (at[b] - at[a]) * t + moves[a] + (moves[b] - moves[a]) * bent
            shapes.append(Line(points.tolist(), "heavy"))
        joint, axis = divmod(sways.props[sway], 2)
        way = (1.0 - axis, float(axis))
        tail = at[joint] + moves[joint]
        if outline.crowding(joint, way) > 0.9:
            tail += 0.1 * np.median(topology.length) * np.array(way[::-1])
        outline.taken[joint].append(way)
        shapes.append(Arrow(tuple(tail), way, "Δ", 0.7, pulls=True))
        if len(at) <= _MOST_NAMED:
            shapes += outline.names()
        caption = "The joints move without turning."
        if sway == _MOST_SWAYS - 1 < sways.count - 1:
            caption += f" The first {_MOST_SWAYS} of {sways.count} sways are drawn."
        figures.append(
            Drawing(f"sway-{sway + 1}", f"Sway {sway + 1}, at {sways.name(sway)}", shapes, caption)
        )
    return figures


def draw_deflected(solved: MemberForces, stations: Stations) -> list[Figure]:
    frame, topology = solved.frame, solved.frame.plain.topology
    if frame.structure.mixed:
        return []
    try:
        joints, moves = deflections(solve_exactly(frame.structure, propped=frame.propped), stations)
    except HandtraceError:
        return []
    largest = float(np.hypot(*moves.T).max())
    if not 1e-14 * topology.length.max() < largest < np.inf:
        return []
    size = (
        0.06 * min(topology.length.sum(), 4 * topology.length.mean())
        if topology.is_beam
        else 0.14 * np.median(topology.length)
    )
    outline = Outline(frame.structure)
    shapes: list[Shape] = [*outline.members("dashed")]
    moved = stations.joints_at + joints * size / largest
    for support in frame.structure.supports:
        # A support that sinks or rolls goes with its joint; a spring's ground stays.
        if not support.springs.keys() & {"x", "y"}:
            outline.at[support.joint] = tuple(moved[support.joint].tolist())
    shapes += outline.supports()
    points = (stations.at + moves * size / largest).tolist()
    shapes += [Line(points[run], "heavy") for _, run in stations.runs()]
    shapes += [Line(moved[ends].tolist()) for ends in topology.joints[topology.bar]]
    if len(moved) <= _MOST_NAMED:
        shapes += outline.names()
    return [
        Drawing("deflected", "Deflected shape", shapes, "From the exact solution, exaggerated.")
    ]


def deflections(exact: Exact, stations: Stations) -> tuple[Array, Array]:
    """The movements (x, y) of the joints and of the stations, by integrating M/EI twice."""
    frame = exact.frame
    topology, sways, value = frame.plain.topology, frame.plain, frame.trace.value
    shares = np.concatenate(
        (exact.sways if len(exact.sways) else np.zeros(sways.count), value(frame.imposed))
    )
    joints = np.einsum("s,sja->ja", shares, sways.moves)
    rotations = exact.rotations.copy()
    for load in frame.structure.loads:
        if isinstance(load, SupportRotation) and topology.fixed[load.on]:
            rotations[load.on] += load.size * load.sense
    runs, roots = dict(stations.runs()), dict(reversed(topology.overhangs))
    moves = np.zeros_like(stations.at)
    for member in [*(m for m in runs if m not in roots), *roots]:
        run, length, across = runs[member], topology.length[member], topology.across[member]
        x, moment = stations.x[run], stations.moment[run]
        ends, (a, b) = topology.ends[member], topology.joints[member]
        if member not in roots:
            # The method's moments may be rough or cut short, and would leave kinks at the joints.
            near, far = exact.moments[ends] - stations.end_moments[ends]
            moment = moment + near * (1 - x / length) - far * x / length
        curve, h = -moment / value(frame.EI[member]), np.diff(x)
        slope = np.append(0, (h * (curve[:-1] + curve[1:]) / 2).cumsum())
        sag = np.append(0, (h * slope[:-1] + h * h * (2 * curve[:-1] + curve[1:]) / 6).cumsum())
        angle = -sag[-1] / length
        if member in roots:
            root = roots[member]
            angle = rotations[topology.node[ends[root]]] - root * slope[-1]
            rotations[topology.node[ends[1 - root]]] = angle + (1 - root) * slope[-1]
            apart = across * (angle * length + sag[-1])
            joints[(b, a)[root]] = joints[(a, b)[root]] + (-apart if root else apart)
            angle = -sag[-1] / length
        chord = joints[a] + (joints[b] - joints[a]) * (x / length)[:, None]
        moves[run] = chord + (sag + angle * x)[:, None] * across
    return joints, moves
