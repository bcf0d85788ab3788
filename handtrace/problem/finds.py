"""Reading [[find]]."""

import math
from collections.abc import Sequence

from handtrace.problem.loads import LoadReader, refuse_extras
from handtrace.problem.quantities import ANGLE, FORCE, LENGTH, MOMENT, Dimension, Quantities
from handtrace.problem.schema import FindTable
from methods.model.structure import Find, FindKind
from tracer.errors import HandtraceError

# The answer's dimension, and the keys that may go with each question.
_QUESTIONS: dict[FindKind, tuple[Dimension, set[str]]] = {
    "deflection": (LENGTH, {"at", "direction"}),
    "rotation": (ANGLE, {"at", "direction", "about"}),
    "chord_rotation": (ANGLE, {"direction"}),
    "approach": (LENGTH, set()),
    "moment": (MOMENT, {"at"}),
    "shear": (FORCE, {"at"}),
    "force": (FORCE, set()),
}


def read_finds(tables: Sequence[FindTable], reader: LoadReader) -> list[Find]:
    finds: dict[str, Find] = {}
    for number, table in enumerate(tables, 1):
        place = f"[[find]] {number}"
        find = _find(table, table.name or f"find{number}", reader, place)
        if find.name in finds:
            raise HandtraceError(
                f'{place}: the name "{find.name}" is already used. Choose another.'
            )
        if table.unit:
            find.unit, find.factor = (
                table.unit,
                unit_factor(table.unit, _QUESTIONS[find.kind][0], reader.quantities, place),
            )
        finds[find.name] = find
    return list(finds.values())


def unit_factor(unit: str, dimension: Dimension, quantities: Quantities, place: str) -> float:
    """What a result in the file's units is multiplied by to be in `unit`."""
    amount = quantities.amount(unit, f"{place}, unit")
    if (
        (amount.force, amount.length) != dimension[:2]
        or not amount.suits(dimension)
        or amount.power
        or not 0 < amount.value < math.inf
    ):
        usual = quantities.unit(dimension)
        raise HandtraceError(
            f'{place}, unit: "{unit}" is the wrong kind of unit. Give one like {usual}.'
        )
    return float(f"{1 / amount.value:.15g}")


def _find(table: FindTable, name: str, reader: LoadReader, place: str) -> Find:
    kinds = [kind for kind in _QUESTIONS if kind in table.model_fields_set]
    if len(kinds) != 1:
        raise HandtraceError(
            f"{place}: ask one thing, with exactly one of: {', '.join(_QUESTIONS)}."
        )
    kind, names, structure = kinds[0], reader.names, reader.structure
    refuse_extras(table.model_fields_set, {"name", "unit", kind, *_QUESTIONS[kind][1]}, kind, place)
    find, target = Find(name, kind), getattr(table, kind)
    if kind == "approach":
        joints = [names.joint(joint, place) for joint in target]
        if len(joints) != 2 or structure.joints[joints[0]].at == structure.joints[joints[1]].at:
            raise HandtraceError(
                f'{place}, approach: give two different joints, as in ["L1", "U2"].'
            )
        find.joint, find.other, find.words = *joints, "closer"
        return find
    if kind == "deflection":
        find.words, find.direction = reader.direction(table.direction, place)
    elif kind == "rotation":
        find.words, find.direction, find.sense = reader.turning(table.direction, table.about, place)
    elif kind == "chord_rotation":
        if structure.dimensions == 3 or structure.kind == "grid":
            raise HandtraceError(
                f"{place}: chord_rotation is for plane structures. Ask for the deflections of the "
                "ends."
            )
        find.words, find.sense = (
            table.direction or "clockwise",
            reader.sense(table.direction, place),
        )
    on_joint = kind in ("deflection", "rotation") and table.at is None
    if on_joint and (names.find_joint(target) is not None or not names.pairs(target)):
        find.joint = names.joint(target, place)
        return find
    find.member, find.reverse = names.member(target, place)
    if table.at is not None:
        find.at = reader.distance(table.at, find.member, f"{place}, at")
    elif kind == "rotation":
        find.at = 0.0
    elif kind in ("deflection", "moment", "shear"):
        raise HandtraceError(
            f"{place}: {kind} on a member needs its distance along it. Add at = ..."
        )
    return find
