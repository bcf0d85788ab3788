"""The quantities of structural analysis, under their usual symbols."""

from tracer.meaning import FORCE, LENGTH, MOMENT, NUMBER, Quantity

FIXED_END_MOMENT = Quantity("FEM", "fixed-end moment", MOMENT, "MF", "Mf")
END_MOMENT = Quantity("M", "end moment", MOMENT)
BENDING_MOMENT = Quantity("M", "bending moment", MOMENT, "BM")
SHEAR = Quantity("V", "shear", FORCE, "Q", "S")
AXIAL_FORCE = Quantity("N", "axial force", FORCE, "F", "P", "S", "T")
REACTION = Quantity("R", "reaction")
ROTATION = Quantity("θ", "rotation", NUMBER)
CHORD_ROTATION = Quantity("ψ", "chord rotation", None, "φ", "R")
POSITION = Quantity("x", "distance along", LENGTH)
CROSSING = Quantity("x0", "point of zero", LENGTH)

STIFFNESS = Quantity("k", "stiffness", None, "K", "S")
DISTRIBUTION_FACTOR = Quantity("DF", "distribution factor", NUMBER)
UNBALANCE = Quantity("ΣM", "unbalanced moment", MOMENT)
BALANCE = Quantity("Bal", "balancing moment", MOMENT, "DM", "Dist")
CARRY_OVER = Quantity("CO", "carry-over moment", MOMENT, "COM")
HOLDING_FORCE = Quantity("R0", "holding force", FORCE)
SWAY_FORCE = Quantity("R", "force that holds a trial sway", FORCE)
SWAY = Quantity("Δ", "sway", LENGTH)

ROTATION_FACTOR = Quantity("μ", "rotation factor", NUMBER, "RF")
DISPLACEMENT_FACTOR = Quantity("ν", "displacement factor", NUMBER)
RESTRAINT_MOMENT = Quantity("Restraint", "restraint moment", MOMENT)
STOREY_SHEAR = Quantity("Q", "storey shear", FORCE, "V")
STOREY_MOMENT = Quantity("Mr", "storey moment", MOMENT)
ROTATION_CONTRIBUTION = Quantity("M'", "rotation contribution", MOMENT, "m'")
DISPLACEMENT_CONTRIBUTION = Quantity("M''", "displacement contribution", MOMENT, "m''")

BAR_FORCE = Quantity("S", "bar force", FORCE, "N", "F", "P")
UNIT_BAR_FORCE = Quantity("u", "bar force from the unit load", None, "n", "k", "K", "f")
UNIT_REACTION = Quantity("r", "reaction from the unit load")
FLEXIBILITY = Quantity("δ", "flexibility", None, "f")
FREE_GROWTH = Quantity("ΔL", "free growth", LENGTH)
ORDINATE = Quantity("η", "influence ordinate", None, "y", "i")
