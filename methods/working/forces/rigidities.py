"""The members' EI, EA, GJ and GA, with their conversion to the problem's units as a live step."""

import math
from dataclasses import dataclass

from methods.model.given import Given
from methods.model.options import Options
from methods.model.structure import Structure
from methods.model.units import Converted
from methods.working.opening import open_problem
from tracer.arithmetic import Kind
from tracer.entries import Entry
from tracer.errors import HandtraceError
from tracer.rules import ONE, ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Mistakes, Trace

_POWERS = {
    "E": (1, -2), "G": (1, -2), "I": (0, 4), "J": (0, 4), "A": (0, 2),
    "EI": (1, 2), "GJ": (1, 2), "EA": (1, 0), "GA": (1, 0),
}  # fmt: skip


class Rigidities:
    """By key ("EI") and member, a cell; `areas` are the members' A, where it is given apart."""

    def __init__(self, given: Given) -> None:
        self.given = given
        self.cells = {key: dict(enumerate(cells)) for key, cells in given.properties.items()}
        self.areas: dict[int, Cells] = {}
        self.area_unit, self.area_factor = "", 1.0

    def of(self, key: str, member: int) -> Cells:
        return self.cells.get(key, {}).get(member, ZERO)

    def missing(self, key: str, member: int) -> HandtraceError:
        return HandtraceError(
            f"Member {self.given.names[member]} has no {key}. Give {key} (or {key[0]} and "
            f"{key[1]}) under [defaults] or on the member."
        )


@dataclass(frozen=True)
class _Written:
    """The unit in which the file gives a property, and its size in the problem's units."""

    unit: str
    factor: float

    def number(self, value: float) -> float:
        if isinstance(value, Converted) and value.factor == self.factor:
            return value.number
        return float(f"{value / self.factor:.14g}") if self.factor != 1 else value


def _written(structure: Structure, key: str) -> _Written:
    values = [getattr(member.section, key) for member in structure.members]
    values += [item.quantity for item in structure.conversions if item.name == key]
    first = next((value for value in values if isinstance(value, Converted)), None)
    if first is None:
        return _Written(structure.units.of(*_POWERS[key]), 1.0)
    unit = first.unit.replace("**", "^").replace("^2", "²").replace("^4", "⁴")
    return _Written(unit, first.factor)


def wanted(structure: Structure, options: Options) -> dict[str, list[int]]:
    """The members whose stiffness of each kind enters the working."""
    members = list(enumerate(structure.members))
    bending = [number for number, member in members if not member.bar]
    stretch = options.axial_terms and structure.kind == "frame"
    keys = {"EI": bending, "EA": [n for n, member in members if member.bar or stretch]}
    if structure.kind == "grid":
        keys["GJ"] = bending
    if options.shear_terms and bending:
        if structure.terms["GA"]:
            raise HandtraceError(
                "shear_terms: the shear term needs real stiffnesses. Give E, I, G and A (or EI and "
                "GA) under [defaults]."
            )
        keys["GA"] = bending
    # One that is missing is asked for only if a term needs it.
    keys = {
        key: [n for n in its if getattr(structure.members[n].section, key)]
        for key, its in keys.items()
    }
    return {key: listed for key, listed in keys.items() if listed}


def _parts(structure: Structure, key: str, members: list[int]) -> tuple[str, ...]:
    """What a stiffness is worked from: "E" and "I"; "EI" in another unit; or nothing."""
    values = [
        [getattr(structure.members[m].section, name) for name in (key, *key)] for m in members
    ]
    if structure.terms[key] or not all(whole for whole, _, _ in values):
        return ()
    if all(a and b and (key == "GA" or math.isclose(whole, a * b)) for whole, a, b in values):
        return tuple(key)
    return (key,) if _written(structure, key).factor != 1 else ()


def open_rigidities(trace: Trace, structure: Structure, options: Options) -> "Conversion":
    """Write the "Problem" section. The conversion's own section is written when it is shown."""
    keys = wanted(structure, options)
    parts = {key: _parts(structure, key, members) for key, members in keys.items()}
    plain = {key: members for key, members in keys.items() if not parts[key]}
    given = open_problem(trace, structure, plain)
    return Conversion(given, {key: (parts[key], keys[key]) for key in keys if parts[key]})


class Conversion:
    """A row for each stiffness that differs: its parts as given, a factor, and their product."""

    def __init__(self, given: Given, keys: dict[str, tuple[tuple[str, ...], list[int]]]) -> None:
        self.trace, self.structure, self.keys = given.trace, given.structure, keys
        self.rigidities = Rigidities(given)
        self._inputs: dict[tuple[str, float], Cells] = {}

    def show(self) -> Rigidities:
        rows: dict[str, dict[str, Entry]] = {}
        for key, (parts, members) in self.keys.items():
            alike: dict[tuple[float, ...], list[int]] = {}
            for member in members:
                values = (
                    getattr(self.structure.members[member].section, name) for name in (*parts, key)
                )
                alike.setdefault(tuple(values), []).append(member)
            for count, (sizes, those) in enumerate(alike.items(), 1):
                label = f"{key} {count}" if len(alike) > 1 else key
                rows[label] = self._row(label, key, parts, sizes, those)
        if not rows:
            return self.rigidities
        units = self.structure.units
        text = f"Each stiffness is brought to {units.force} and {units.length}."
        self.trace.section("Stiffnesses", text, "Problem")
        columns: list[Column] = [
            (name, _written(self.structure, name).unit if name in _POWERS else "", entries)
            for name in ("Members", *_POWERS, "Form factor", "Factor", "Value", "Unit")
            if any(entries := [row.get(name) for row in rows.values()])
        ]
        heading = Heading("stiffnesses", "Stiffnesses in the units of the working", "Stiffness")
        by_columns(self.trace, heading, list(rows), columns)
        return self.rigidities

    def _input(self, name: str, number: float) -> Cells:
        """One input for each value, so that a modulus is changed in one place."""
        if (name, number) in self._inputs:
            return self.trace.copy(self._inputs[name, number])
        self._inputs[name, number] = self.trace.input(number, name)
        return self._inputs[name, number]

    def _row(
        self,
        label: str,
        key: str,
        parts: tuple[str, ...],
        sizes: tuple[float, ...],
        members: list[int],
    ) -> dict[str, Entry]:
        trace, structure = self.trace, self.structure
        everyone = len(members) == len(structure.members)
        names = "all" if everyone else ", ".join(structure.members[m].name for m in members)
        row: dict[str, Entry] = {"Members": names, "Unit": structure.units.of(*_POWERS[key])}
        product: Rule = ONE
        size = 1.0
        for name, value in zip(parts, sizes, strict=False):
            written = _written(structure, name)
            row[name] = cell = self._input(name, written.number(value))
            product, size = product * cell, size * written.factor
            if name == "A":
                self.rigidities.areas |= dict.fromkeys(members, cell)
                self.rigidities.area_unit = written.unit
                self.rigidities.area_factor = written.factor
        form = None
        if parts == ("G", "A"):
            form = self._input("k", float(f"{sizes[0] * sizes[1] / sizes[2]:.14g}"))
            product /= form
        factor = (
            None if math.isclose(size, 1) else trace.fixed(float(f"{size:.15g}"), "factor", key)
        )
        stiffness = trace.put(
            product * (factor or ONE),
            label,
            kind=Kind.PLAIN,
            why="The figures as given, times the factor that converts their units.",
            mistakes=unconverted(product) if factor else None,
        )
        self.rigidities.cells.setdefault(key, {}).update(dict.fromkeys(members, stiffness))
        return row | {"Form factor": form, "Factor": factor, "Value": stiffness}


def unconverted(formula: Rule) -> Mistakes:
    return lambda: [("a unit conversion missed", formula)]
