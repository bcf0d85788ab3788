"""The results that mean the same in every method, with their names and units."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from methods.model.problem import Problem
from methods.model.vectors import AXES

Path: TypeAlias = tuple[str, ...]  # the keys that lead to a number in a method's results


class AnswerKind(NamedTuple):
    id: str
    title: str
    stub: str
    fine: bool = False  # too small, perhaps, for a fixed number of decimals


QUANTITIES = {
    "found": AnswerKind("found", "Answers", "Question", fine=True),
    "end_moments": AnswerKind("end-moments", "End moments", "End"),
    "thrust": AnswerKind("thrust", "Thrust", "Force"),
    "reactions": AnswerKind("reactions", "Reactions", "Reaction"),
    "holding_forces": AnswerKind("holding-forces", "Holding forces", "Prop"),
    "axial": AnswerKind("axial-forces", "Axial forces", "Member"),
    "displacements": AnswerKind("displacements", "Displacements", "Movement", fine=True),
}


def answers_in(results: Mapping[str, Any]) -> dict[Path, float]:
    return dict(pair for key in QUANTITIES for pair in numbers_in(results.get(key), (key,)))


def numbers_in(item: Any, path: Path) -> Iterator[tuple[Path, float]]:
    if isinstance(item, Mapping):
        for key, inner in item.items():
            yield from numbers_in(inner, (*path, key))
    elif isinstance(item, list):
        for number, inner in enumerate(item):
            yield from numbers_in(inner, (*path, str(number)))
    elif isinstance(item, int | float):
        yield path, float(item)


def label_of(path: Path) -> str:
    return ".".join(path[1:]) or path[0]


def unit_of(problem: Problem, path: Path) -> str:
    units, structure, last = problem.units, problem.structure, path[-1]
    if path[0] == "end_moments" or (path[0] == "reactions" and last not in (*AXES, "resultant")):
        return units.moment
    if not QUANTITIES[path[0]].fine:
        return units.force
    kind = "deflection" if last in AXES else "rotation"
    if path[0] == "found":
        finds = structure.finds if structure else []
        find = next((find for find in finds if (find.name,) == path[1:]), None)
        if find and find.unit:
            return find.unit
        kind = find.kind if find else last
    if kind in ("deflection", "approach", "rotation", "chord_rotation"):
        real = "rad" if kind.endswith("rotation") else units.length
        return structure.movement_unit(real) if structure else real
    forces = dict.fromkeys(("shear", "force", "normal"), units.force)
    return (forces | {"moment": units.moment}).get(kind, "")
