"""Figures of structures, as data. Their modules load only when an exporter asks for a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    from methods.mechanics.frame import Frame
    from methods.mechanics.pieces import MemberForces
    from methods.model.structure import Structure
    from tracer.figures import Drawing, Figure


def sketch(structure: Structure) -> Drawing:
    """The problem: members, supports, loads, dimensions and names."""
    from methods.drawing.problem import draw_problem

    return draw_problem(structure)


def truss_forces(
    structure: Structure, forces: Sequence[float], decimals: int | None = None
) -> Drawing:
    """A truss with each bar's force, tension positive. A force that is NaN is left unmarked."""
    from methods.drawing.trusses import draw_forces

    return draw_forces(structure, forces, decimals)


def frame_diagrams(solved: MemberForces) -> list[Figure]:
    """Shear, moment and axial force diagrams, and the deflected shape."""
    from methods.drawing.diagrams import draw_diagrams

    return draw_diagrams(solved)


def sway_shapes(frame: Frame) -> list[Figure]:
    """How the joints move in each of the first few sways."""
    from methods.drawing.movements import draw_sways

    return draw_sways(frame)
