"""The stages by which a moment distribution is marked."""

from methods.model.quantities import DISTRIBUTION_FACTOR, END_MOMENT, FIXED_END_MOMENT
from methods.working.stages import DIAGRAMS, right_answers
from tracer.stages import Stage

DISTRIBUTION, TRIAL_SWAYS = "Distribution", "Trial sways"
_MOMENTS = "fixed-end-moments", ("distribution", FIXED_END_MOMENT)
_FACTORS = (
    DISTRIBUTION_FACTOR,
    ("distribution", DISTRIBUTION_FACTOR),
    ("sway-*", DISTRIBUTION_FACTOR),
)

STAGES = (
    Stage("Fixed-end moments", 20, _MOMENTS, "implied"),
    Stage("Distribution factors", 15, _FACTORS, "implied"),
    Stage(DISTRIBUTION, 40, ("distribution",)),
    Stage("Final moments", 15, (("distribution", END_MOMENT),)),
    right_answers(10),
    DIAGRAMS,
)
WITH_SWAY = (
    Stage("Fixed-end moments", 10, _MOMENTS, "implied"),
    Stage("Distribution factors", 12, _FACTORS, "implied"),
    Stage(DISTRIBUTION, 18, ("distribution",)),
    Stage(TRIAL_SWAYS, 18, ("sway-[0-9]", "sway-[0-9][0-9]", "sway-[0-9][0-9][0-9]")),
    Stage("Shear equations", 22, ("correction-factors",), "implied"),
    Stage("Final moments", 10, (("final-moments", END_MOMENT),)),
    right_answers(10),
    DIAGRAMS,
)
