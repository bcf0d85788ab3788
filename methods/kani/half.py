"""The shortcut for a symmetric structure: half of it, under symmetric or antisymmetric loads."""

import numpy as np

from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.frame import Frame
from methods.mechanics.symmetry import Half, Mirror, is_symmetric_case
from tracer.build import largest
from tracer.errors import HandtraceError


def half_of(frame: Frame, fixed_end: FixedEnd) -> Half:
    moments, mirror, sways = fixed_end.moments[None], Mirror(frame), frame.plain
    could_sway = bool(sways.count) and not frame.propped
    if could_sway and is_symmetric_case(frame, moments):
        if side_loads := frame.load_work():
            frame.trace.guard(
                lambda: largest(abs(side_loads)) - 1e-6,
                "The side loads no longer cancel, so the frame sways. "
                "Solve it again without --half.",
            )
        could_sway = False
    half = mirror.half_for(moments, frame.couples, only_antisymmetric=could_sway)
    drift = sways.drift[: sways.count, frame.topology.member] * ~frame.topology.is_spring
    # Every sway must be its own mirror image reversed, as a floor that moves sideways is.
    if not half or (
        could_sway and (sways.elastic or not np.allclose(drift, drift[:, mirror.image]))
    ):
        raise HandtraceError(
            "half: Kani's method takes a half only where the loads are symmetric and nothing "
            "sways, or are antisymmetric and only whole floors sway. Leave out --half, or use "
            "--method moment-distribution."
        )
    return half
