"""Reading [coil] and [impact]."""

from typing import ClassVar

from pydantic import Field

from handtrace.problem.fields import Quantity, Section, Text
from handtrace.problem.finds import unit_factor
from handtrace.problem.names import Names
from handtrace.problem.plausible import check_material
from handtrace.problem.quantities import (
    FORCE,
    LENGTH,
    MODULUS,
    MOMENT,
    NUMBER,
    STRESS,
    Dimension,
    Quantities,
)
from handtrace.problem.schema import Document
from methods.energy.model import Coil, Impact, Shown, is_single_load
from methods.model.problem import Problem
from methods.model.structure import Structure
from tracer.errors import HandtraceError


class CoilTable(Section):
    synonyms: ClassVar[dict[str, str]] = {
        "mean_diameter": "diameter",
        "wire_diameter": "wire",
        "coils": "turns",
        "force": "load",
        "couple": "moment",
    }

    diameter: Quantity = Field(description="The coil's mean diameter.")
    wire: Quantity = Field(description="The wire's diameter.")
    turns: Quantity = Field(description="The number of active turns.")
    load: Quantity | None = Field(None, description="A force along the axis; it needs G.")
    moment: Quantity | None = Field(None, description="A couple about the axis; it needs E.")
    G: Quantity | None = None
    E: Quantity | None = None


class ImpactTable(Section):
    synonyms: ClassVar[dict[str, str]] = {"drop": "height", "section_modulus": "Z"}

    height: Quantity = Field(0.0, description="How far the load falls; 0 is a sudden load.")
    Z: Quantity | dict[str, Quantity] | None = Field(
        None, description="The section modulus, for the bending stress: one, or one by member."
    )
    Zp: Quantity | dict[str, Quantity] | None = Field(
        None, description="The polar modulus J/r, for the torsional stress in a grid."
    )
    unit: Text | None = Field(None, description="The unit of the peak deflection.")
    stress_unit: Text | None = None


class Tables(Section):
    coil: CoilTable | None = None
    impact: ImpactTable | None = None


def read(tables: Tables, document: Document, quantities: Quantities, problem: Problem) -> None:
    if tables.coil:
        if problem.structure:
            raise HandtraceError(
                "[coil]: a coiled spring is a problem by itself. Put it in a file of its own, and "
                "give its stiffness to a support as springs = { y = ... }."
            )
        problem.parts.append(_coil(tables.coil, document, quantities))
    if tables.impact:
        impact = _impact(tables.impact, quantities, problem.structure)
        _check_load(impact, problem)
        problem.parts.append(impact)


def _coil(table: CoilTable, document: Document, quantities: Quantities) -> Coil:
    def size(key: str, dimension: Dimension) -> float:
        return quantities.read(getattr(table, key), dimension, f"[coil] {key}", positive=True)

    def action(key: str, dimension: Dimension, modulus: str) -> tuple[float | None, float | None]:
        given, stiffness, place = getattr(table, key), getattr(table, modulus), "[coil]"
        if given is None or not (value := quantities.read(given, dimension, f"[coil] {key}")):
            return None, None
        if stiffness is None:
            stiffness, place = getattr(document.defaults, modulus, None), "[defaults]"
        if stiffness is None:
            raise HandtraceError(
                f"[coil] {key}: it needs the wire's {modulus}. Add {modulus} = ..."
            )
        place = f"{place} {modulus}"
        stress = quantities.read(stiffness, STRESS, place, positive=True)
        check_material(quantities, modulus, stress, stiffness, place)
        return value, stress

    diameter, wire, turns = size("diameter", LENGTH), size("wire", LENGTH), size("turns", NUMBER)
    if wire >= diameter:
        raise HandtraceError(
            "[coil] wire: the wire must be thinner than the coil's mean diameter. Check both."
        )
    (load, G), (moment, E) = action("load", FORCE, "G"), action("moment", MOMENT, "E")
    if load is None and moment is None:
        raise HandtraceError("[coil]: nothing loads the spring. Give it a load or a moment.")
    return Coil(diameter, wire, turns, load, moment, G, E, quantities.conversions)


def _impact(table: ImpactTable, quantities: Quantities, structure: Structure | None) -> Impact:
    def shown(unit: str | None, dimension: Dimension) -> Shown:
        if not unit:
            return Shown(quantities.unit(dimension))
        return Shown(unit, unit_factor(unit, dimension, quantities, "[impact]"))

    height = quantities.read(table.height, LENGTH, "[impact] height")
    if height < 0:
        raise HandtraceError("[impact] height: it cannot be negative. Give 0 for a sudden load.")
    moduli = {key: _moduli(key, getattr(table, key), quantities, structure) for key in ("Z", "Zp")}
    return Impact(height, moduli, shown(table.unit, LENGTH), shown(table.stress_unit, STRESS))


def _moduli(
    key: str,
    given: Quantity | dict[str, Quantity] | None,
    quantities: Quantities,
    structure: Structure | None,
) -> dict[int, float]:
    """A section modulus by member."""
    if given is None or structure is None:
        return {}
    place = f"[impact] {key}"
    if isinstance(given, dict):
        names = Names(structure)
        return {
            names.member(name, place)[0]: quantities.read(size, MODULUS, place, positive=True)
            for name, size in given.items()
        }
    size = quantities.read(given, MODULUS, place, positive=True)
    return {number: size for number, member in enumerate(structure.members) if not member.bar}


def _check_load(impact: Impact, problem: Problem) -> None:
    structure, coil = problem.structure, problem.part(Coil)
    if coil and (coil.moment or not coil.load):
        raise HandtraceError("[impact]: it needs a [coil] with a load and no moment.")
    if structure is None:
        return
    loads = structure.loads
    if not is_single_load(structure) or loads[0].turns:
        raise HandtraceError(
            "[impact]: the weight that strikes must be the only load. Give one [[loads]] entry, "
            "a force or a point load."
        )
    if impact.height and any(load.words != ("down" if load.size > 0 else "up") for load in loads):
        raise HandtraceError(
            "[impact] height: a weight falls downwards, and this load does not act so. Turn the "
            "load, or leave out the height for a sudden load."
        )
