"""The checks that close a frame's answer: equilibrium, and the distance from the exact solution."""

import numpy as np

from methods.mechanics.exact import exact_for
from methods.mechanics.fixed_end import FixedEnd
from methods.working.statics import SHEET, Statics
from tracer.arithmetic import Kind
from tracer.build import blank, join, largest, running, total
from tracer.numbers import significant
from tracer.rules import Cells, Rule, rule
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

_STRETCH = 30


def show_checks(
    statics: Statics, fixed_end: FixedEnd | None = None, holding: Cells | None = None
) -> None:
    """`holding` is the force of each prop, where the frame was taken as held."""
    show_equilibrium(statics, holding)
    frame, trace = statics.frame, statics.frame.trace
    exact = frame.clockwise * exact_for(frame, fixed_end).moments
    gaps = abs(trace.value(statics.moments) - exact)
    worst, distance = int(gaps.argmax()), float(gaps.max())
    trace.results["distance_from_exact"] = distance
    place, size = 10.0**-trace.decimals, float(abs(exact).max())
    said = f"{significant(distance, 2)} {frame.units.moment}, at {frame.topology.end_names[worst]}"
    if distance < 1e-10 * size or not distance:
        trace.note(
            "For the problem as given, the end moments equal those of the exact (matrix) solution."
        )
    else:
        trace.note(
            "For the problem as given, the end moments differ from the exact (matrix) solution "
            "by at most "
            f"{said}."
        )
    trace.not_live.append(
        "The distance from the exact solution is that of the problem as first solved."
    )
    allowed = max(place, 50 * (frame.options.tolerance or 0)) + 1e-7 * size
    if frame.from_a_book:
        if trace.converged and distance > 0.02 * size:
            trace.warn(
                "The numbers of [distribution] are not those of this structure: the end moments "
                f"differ from its exact solution by up to {said}. Check their signs and ends."
            )
    elif trace.converged and not trace.arithmetic.rounds and not distance <= allowed:
        trace.converged, trace.gave_up = False, True
        trace.note(
            "The working did not converge: the stiffnesses differ too widely for its precision."
        )


def show_equilibrium(statics: Statics, holding: Cells | None = None) -> None:
    """Begin the "Checks" section with the balance of the joints and of the whole structure."""
    frame, topology, trace = statics.frame, statics.frame.topology, statics.frame.trace
    trace.section(
        "Checks", "Each sum is zero when the working is right and has run far enough.", SHEET
    )
    props = blank(2, len(topology.joint_names))
    if holding is not None:
        joints, axes = np.divmod(frame.sways.props, 2)
        props.ids[axes, joints] = holding.ids
    forces = frame.loading.forces
    fx, fy = (forces[axis] + statics.reactions[axis] + props[axis] for axis in (0, 1))
    x, y = _arms(statics)
    couples = total(frame.couples) + total(statics.reactions[2])
    sums = [total(fx), total(fy), frame.clockwise * total(y * fx - x * fy) + couples]
    labels = ["ΣFx", "ΣFy", f"ΣM about {topology.joint_names[_origin(statics)]}"]
    units = [frame.units.force, frame.units.force, frame.units.moment]
    free = np.flatnonzero(topology.rotates)
    if len(free):
        unbalance = topology.at_joint(statics.moments, free) - frame.couples[free]
        sums.append(largest(abs(unbalance)))
        labels.append("Largest ΣM at a joint")
        units.append(frame.units.moment)
    cells = [
        trace.put(each, label, kind=Kind.VALUE) for each, label in zip(sums, labels, strict=True)
    ]
    heading = Heading("equilibrium", "Equilibrium", "Check", role="check")
    by_columns(
        trace,
        heading,
        [f"{label} ({unit})" for label, unit in zip(labels, units, strict=True)],
        [("Sum", "", cells)],
    )


def _origin(statics: Statics) -> int:
    joints = statics.frame.structure.joints
    return min(range(len(joints)), key=lambda joint: joints[joint].at)


def _arms(statics: Statics) -> tuple[Rule, Rule]:
    """Each joint's x and y from the leftmost joint; on a beam they follow the spans."""
    frame, topology = statics.frame, statics.frame.topology
    if frame.given.geometry.live:
        cells, origin = frame.given.geometry.places, _origin(statics)
        return cells[0] - cells[0, origin], cells[1] - cells[1, origin]
    places = np.array([joint.at for joint in frame.structure.joints])
    places -= places[_origin(statics)].copy()
    if not topology.is_beam:
        return rule(places[:, 0]), rule(places[:, 1])
    order = places[topology.joints[:, 0], 0].argsort()
    x = blank(len(places))
    x.ids[topology.joints[order, 1]] = _distances(frame.trace, frame.length[order]).ids
    return x, rule(0)


def _distances(trace: Trace, spans: Cells) -> Cells:
    """Running sums. A long beam's are taken in stretches, so that no formula has all its spans."""
    if len(spans) <= _STRETCH:
        return trace.side_step(running(spans))
    stretches = blank(-(-len(spans) // _STRETCH), _STRETCH)
    stretches.ids.ravel()[: len(spans)] = spans.ids
    before = join((blank(1), trace.side_step(running(trace.side_step(total(stretches[:-1]))))))
    return Cells(trace.side_step(before[:, None] + running(stretches)).ids.ravel()[: len(spans)])
