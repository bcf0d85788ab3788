"""The shortcut for a symmetric structure under symmetric loads: half of it, with no sway."""

from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.frame import Frame
from methods.mechanics.symmetry import Half, Mirror, is_symmetric_case
from tracer.build import largest
from tracer.errors import HandtraceError


def symmetric_half(frame: Frame, fixed_end: FixedEnd) -> Half:
    moments = fixed_end.moments[None]
    half = Mirror(frame).half_for(moments, frame.couples)
    could_sway = frame.sways.count and not frame.propped
    if not (half and half.symmetric) or (could_sway and not is_symmetric_case(frame, moments)):
        raise HandtraceError(
            "half: Kani's method takes a half only where the loads are symmetric and nothing "
            "sways. Leave out --half, or use --method moment-distribution."
        )
    if could_sway and (side_loads := frame.load_work()):
        frame.trace.guard(
            lambda: largest(abs(side_loads)) - 1e-6,
            "The side loads no longer cancel, so the frame sways. Solve it again without --half.",
        )
    return half
