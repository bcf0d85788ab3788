"""The stages by which Kani's method is marked."""

from methods.model.quantities import (
    DISPLACEMENT_FACTOR,
    END_MOMENT,
    FIXED_END_MOMENT,
    RESTRAINT_MOMENT,
    ROTATION_FACTOR,
    STOREY_MOMENT,
)
from methods.working.stages import DIAGRAMS, right_answers
from tracer.stages import Stage

ITERATION = "Iteration"
STAGES = (
    Stage(
        "Fixed-end moments",
        18,
        ("fixed-end-moments", ("iteration", FIXED_END_MOMENT), ("iteration", RESTRAINT_MOMENT)),
        "implied",
    ),
    Stage("Rotation factors", 14, (ROTATION_FACTOR, ("iteration", ROTATION_FACTOR)), "implied"),
    Stage(
        "Storeys",
        14,
        (STOREY_MOMENT, DISPLACEMENT_FACTOR, ("iteration", DISPLACEMENT_FACTOR)),
        "implied",
    ),
    Stage(ITERATION, 40, ("iteration",)),
    Stage("Final moments", 16, (("final-moments", END_MOMENT),)),
    right_answers(12),
    DIAGRAMS,
)
