"""Stages of marking that several methods share."""

from methods.model.quantities import (
    BAR_FORCE,
    REAL_CURVE,
    UNIT_BAR_FORCE,
    UNIT_CURVE,
    WORK_TERM,
)
from tracer.stages import Stage

# A quarter of a worksheet's marks, beside stages that add up to 100.
DIAGRAMS = Stage(
    "Shears and diagrams",
    100 / 3,
    ("end-shears", "axial-forces", "reactions", "span-moments"),
    "further",
)
FIXED_END = Stage("Fixed-end moments", 20, ("fixed-end-moments",), "implied")


def right_answers(share: float, *results: str) -> Stage:
    """What the problem asks to be found, and the first of `results` that the method gives."""
    return Stage("Right answers", share, results or ("end_moments", "axial"), "answer")


REAL_FORCES, UNIT_FORCES = (BAR_FORCE, REAL_CURVE), (UNIT_BAR_FORCE, UNIT_CURVE)
DEFLECTIONS = (
    Stage("Real forces", 30, REAL_FORCES),
    Stage("Unit-load forces", 30, UNIT_FORCES),
    Stage("Products", 25, (WORK_TERM,), "implied"),
    Stage("Redundants", 20, ("solution",), "implied"),
    right_answers(15, "found"),
)
REDUNDANTS = (
    # Standard cases of deflection may stand in for the first two.
    Stage("Released structure", 25, REAL_FORCES, "either"),
    Stage("Unit redundants", 20, UNIT_FORCES, "either"),
    Stage("Compatibility", 20, ("compatibility", "equations"), "either"),
    Stage("Redundants", 10, ("solution",), "implied"),
    Stage("Final forces", 15, ("end-moments", "final-*")),
    right_answers(10),
    DIAGRAMS,
)
