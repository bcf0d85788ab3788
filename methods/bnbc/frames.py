"""Putting a building's storey forces on one of its frames."""

from itertools import accumulate

from methods.bnbc import seismic, wind
from methods.bnbc.model import Building
from methods.model.loads import Force
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.structure import Structure
from tracer.errors import HandtraceError
from tracer.numbers import significant
from tracer.trace import Trace

_ACTIONS = {"wind": ("wind", wind.solve), "seismic": ("earthquake", seismic.solve)}
_CLOSE = 1e-6  # of the building's height
_FIGURES = 10


def storeys_of(structure: Structure) -> list[float]:
    """The storey heights of a frame: from its lowest joint to each level of beams in turn."""
    ground = min(joint.at[1] for joint in structure.joints)
    levels = sorted({float(f"{y - ground:.12g}") for y in _beam_levels(structure)} - {0.0})
    return [float(f"{high - low:.12g}") for low, high in zip([0, *levels], levels, strict=False)]


def load_frame(
    problem: Problem, building: Building, actions: list[str], frames: int, direction: str
) -> None:
    """Load the structure with its share of whichever of `actions` has the larger base shear."""
    structure = problem.structure
    assert structure is not None
    sense = 1.0 if direction == "right" else -1.0
    joints = [
        min(floor, key=lambda joint: sense * structure.joints[joint].at[0])
        for floor in _floors(structure, building)
    ]
    found = {action: _storey_forces(problem, action) for action in actions}
    chosen = max(found, key=lambda action: sum(found[action]))
    for joint, force in zip(joints, found[chosen][1:], strict=True):
        # A decimal that ends can be worked in exact fractions.
        share = float(f"{force / frames:.{_FIGURES}g}")
        structure.loads.append(Force(joint, share, direction, (sense, 0.0, 0.0)))
    words, names = _ACTIONS[chosen][0], [structure.joints[joint].name for joint in joints]
    places = ", ".join(names) if len(names) < 5 else f"{names[0]} to {names[-1]}"
    shared = "all on this frame" if frames == 1 else f"shared equally among {frames} frames"
    note = (
        f"The {words} forces of BNBC 1993 (a superseded edition, for teaching), with a base shear "
        f"of {significant(sum(found[chosen]))} {problem.units.force} and {shared}, are added to "
        f"the loads at {places}; --method {chosen} shows their working."
    )
    if found[chosen][0]:
        note += " The force at ground level goes straight into the foundation."
    if len(found) > 1:
        other = next(action for action in found if action != chosen)
        shears = " against ".join(significant(sum(found[action])) for action in (chosen, other))
        note += (
            f" The {words} is taken because its base shear is the larger ({shears} "
            f'{problem.units.force}); load = "{other}" under [building] takes the other.'
        )
    structure.notes.append(note)
    structure.levels_fixed = True


def _storey_forces(problem: Problem, action: str) -> list[float]:
    trace = Trace()
    _ACTIONS[action][1](problem, Options(), trace)
    trace.finish()
    return [float(force) for force in trace.value(trace.results["storey_forces"])]


def _beam_levels(structure: Structure) -> list[float]:
    return [structure.joints[m.start].at[1] for m in structure.members if not m.direction[1]]


def _floors(structure: Structure, building: Building) -> list[list[int]]:
    """The joints at each level above the ground, which is the level of one of the supports."""
    heights = list(accumulate(building.storeys))
    close = _CLOSE * heights[-1]
    ys = [joint.at[1] for joint in structure.joints]
    for ground in sorted({ys[support.joint] for support in structure.supports} or {min(ys)}):
        floors = [[j for j, y in enumerate(ys) if abs(y - ground - z) <= close] for z in heights]
        if all(floors) and all(y <= ground + heights[-1] + close for y in _beam_levels(structure)):
            return floors
    own = ", ".join(significant(storey) for storey in storeys_of(structure)) or "none"
    raise HandtraceError(
        f"[building] storeys: they do not match the frame's storeys ({own}), so the storey forces "
        'have no joints to act on. Make them agree, or set load = "none" to leave the frame alone.'
    )
