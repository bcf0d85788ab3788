"""The problem's numbers as input cells, shown in the tables that open every answer."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from methods.model.geometry import Geometry
from methods.model.loads import Imposed, Load, Strain, SupportRotation
from methods.model.span_loads import Span
from methods.model.structure import Structure, Support
from methods.model.vectors import AXES
from tracer.build import blank, largest, maximum, scatter
from tracer.errors import HandtraceError
from tracer.meaning import MOMENT, Dimension, Unit
from tracer.numbers import significant
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

Wanted = Mapping[str, Sequence[int] | None]

_PROPERTIES = {
    "EI": (1, 2), "GJ": (1, 2), "EA": (1, 0), "GA": (1, 0), "E": (1, -2), "G": (1, -2),
    "I": (0, 4), "J": (0, 4), "A": (0, 2), "alpha": (0, 0), "relative_area": (0, 0),
}  # fmt: skip
_SUPPORTS = {("x", "y", "rotation"): "fixed", ("z", "rx", "ry"): "fixed", ("x", "y"): "pin",
             ("x", "y", "z"): "pin", ("y",): "roller"}  # fmt: skip


class Given:
    """Opens the trace with the "Problem" section.

    `properties` names the members' attributes that become inputs, each for all members or for
    those listed; with `strained`, so do those that temperature needs. Arrays of cells are by member
    or by load, and blank where there is no number.
    """

    def __init__(
        self, trace: Trace, structure: Structure, properties: Wanted, *, strained: bool = True
    ) -> None:
        self.trace, self.structure = trace, structure
        trace.section("Problem", "", sheet="Problem")
        trace.note(_supports_in_words(structure))
        for note in structure.notes:
            trace.note(note)
        self.geometry = Geometry(trace, structure)
        self.length = self.geometry.length
        self._members({**properties, **_for_strains(structure)} if strained else properties)
        self._springs()
        self._loads()
        if structure.line:
            trace.guard(self._off_the_line, "A load no longer acts along the rods, so they swing.")
        for item in structure.conversions:
            written = f"{significant(item.quantity.number, 7)} {item.quantity.unit}"
            trace.note(f"{item.name} = {written} = {significant(item.quantity, 7)} {item.unit}.")

    def span(self, loads: Any, members: Any) -> Span:
        """The cells of one span load, or of an array of them."""
        length = self.length[members]
        to = Cells(np.where(self.to.ids[loads], self.to.ids[loads], length.ids))
        return Span(length, self.size[loads], self.end_size[loads], self.at[loads], to[()])

    def growth(self, number: int) -> Rule:
        """How much one load of temperature or misfit would lengthen its member."""
        load = self.structure.loads[number]
        assert isinstance(load, Strain)
        own = {key: self.properties[key][load.on] for key in load.needs}
        return load.growth(self.size[number], self.length[load.on], own)

    def support_rotation(self, joint: int) -> Rule:
        """The clockwise rotation given to a support of a plane frame."""
        turned = self.structure.loads_of(SupportRotation)
        return add(load.sense * self.size[n] for n, load in turned if load.on == joint)

    def _off_the_line(self) -> Rule:
        line, across = self.structure.line, dict[tuple[type, int, int], Rule]()
        assert line is not None
        for load, size in zip(self.structure.loads, self.size, strict=True):
            for axis, share in enumerate(np.cross(load.direction, line).tolist()):
                key = type(load), load.on, axis
                across[key] = across.get(key, ZERO) + share * size
        return maximum(*map(abs, across.values())) - 1e-6 * largest(abs(self.size))

    def _members(self, properties: Wanted) -> None:
        trace, structure = self.trace, self.structure
        members, units = structure.members, structure.units
        self.names = [member.name for member in members]
        columns: list[Column] = [("L", units.length, self.length)]
        self.properties: dict[str, Cells] = {}
        for key, listed in properties.items():
            which = range(len(members)) if listed is None else listed
            self.properties[key] = blank(len(members))
            if len(which):
                symbol = {"alpha": "α", "relative_area": "A"}.get(key, key)
                numbers = [self._property(member, key) for member in which]
                cells = trace.input(numbers, symbol, [self.names[member] for member in which])
                self.properties[key] = scatter(cells, list(which), len(members))
                unit = property_unit(structure, key)
                columns.append((symbol, unit, self.properties[key]))
        by_columns(trace, Heading("members", "Members", "Member", role="data"), self.names, columns)

    def _property(self, member: int, key: str) -> float:
        value: float | None = getattr(self.structure.members[member].section, key)
        if value is None:
            parts = {"EI": "E and I", "EA": "E and A", "GJ": "G and J", "GA": "G and A"}
            other = f" (or {parts[key]})" if key in parts else ""
            raise HandtraceError(
                f"Member {self.names[member]} has no {key}. "
                f"Give {key}{other} under [defaults], or as a number on the member."
            )
        return value

    def _springs(self) -> None:
        structure = self.structure
        listed = [(s.joint, axis, k) for s in structure.supports for axis, k in s.springs.items()]
        self.springs: dict[tuple[int, str], Cells] = {}
        if listed:
            names = [f"{structure.joints[joint].name}.{axis}" for joint, axis, _ in listed]
            cells = self.trace.input([k for _, _, k in listed], "ks", names)
            self.springs = {
                (j, axis): cell for (j, axis, _), cell in zip(listed, cells, strict=True)
            }
            units = [
                structure.units.of(1, -1)
                if axis in AXES
                else Unit(f"{structure.units.moment}/rad", MOMENT)
                for _, axis, _ in listed
            ]
            heading = Heading("springs", "Springs", "Spring", role="data")
            by_columns(self.trace, heading, names, [("Stiffness", "", cells), ("Unit", "", units)])

    def _loads(self) -> None:
        """Sets `size`, `end_size`, `at` and `to`. Load 2's are named w2, w2', a2 and c2."""
        structure, loads = self.structure, self.structure.loads
        cells = blank(4, len(loads))
        numbers, names, places = [], [], []
        for number, load in enumerate(loads):
            symbol = f"{load.symbol}{number + 1}"
            parts = (load.size, load.end_size, load.at, load.to)
            for part, value in enumerate(parts):
                if value is not None:
                    numbers.append(value)
                    names.append((symbol, f"{symbol}'", f"a{number + 1}", f"c{number + 1}")[part])
                    places.append(part * len(loads) + number)
        self.size, self.end_size, self.at, self.to = cells
        if not loads:
            return
        cells.ids.ravel()[places] = self.trace.input(numbers, "", names).ids
        self.trace.loads |= {
            c.ids: x.title.lower() for c, x in zip(self.size, loads, strict=True) if c
        }
        length = structure.units.length
        units = {kind: _unit(structure, kind) for kind in set(map(type, loads))}
        columns: list[Column] = [
            ("On", "", [_place(structure, load) for load in loads]),
            ("Kind", "", [_kind(load) for load in loads]),
            ("Size", "", self.size),
            ("End size", "", self.end_size),
            ("Unit", "", [units[type(load)] for load in loads]),
            ("At a", length, self.at),
            ("To c", length, self.to),
        ]
        notes = ["Distances run from the joint named first."] if self.at or self.to else []
        labels = [f"{load.symbol}{number}" for number, load in enumerate(loads, 1)]
        heading = Heading("loads", "Loads", "Load", notes=notes, role="data")
        by_columns(self.trace, heading, labels, [column for column in columns if column[2]])


def _for_strains(structure: Structure) -> Wanted:
    needed: dict[str, set[int]] = {}
    for _, load in structure.loads_of(Strain):
        for key in load.needs:
            needed.setdefault(key, set()).add(load.on)
    return {key: sorted(members) for key, members in needed.items()}


def property_unit(structure: Structure, key: str) -> str:
    over, text = structure.terms.get(key, ""), structure.units.of(*_PROPERTIES[key]) or "per degree"
    if over in ("E", "G"):
        text = f"{structure.units.of(*_PROPERTIES[key[1]])} × {over}"
    elif over or key == "relative_area":
        text = "relative"
    return Unit(text, Dimension(*_PROPERTIES[key]))


def _place(structure: Structure, load: Load) -> str:
    if load.on_joint:
        return structure.joints[load.on].name
    return structure.end_name(load.on, load.reverse)


def _kind(load: Load) -> str:
    return ", ".join(filter(None, (load.title, load.words, "projected" * load.projected)))


def _unit(structure: Structure, kind: type[Load]) -> str:
    relative = structure.relative and not structure.mixed and issubclass(kind, Imposed)
    real = structure.units.of(*kind.powers) or kind.other_unit
    return Unit(structure.movement_unit("") if relative else real, Dimension(*kind.powers))


def _support_in_words(support: Support) -> str:
    words = _SUPPORTS.get(support.holds) or (
        f"held in {' and '.join(support.holds)}" if support.holds else ""
    )
    springs = f"spring in {' and '.join(support.springs)}" if support.springs else ""
    return " with a ".join(filter(None, (words, springs))) or "free"


def _supports_in_words(structure: Structure) -> str:
    groups: dict[str, list[str]] = {}
    for support in structure.supports:
        groups.setdefault(_support_in_words(support), []).append(
            structure.joints[support.joint].name
        )
    text = (
        "Supports: " + "; ".join(f"{', '.join(at)} {words}" for words, at in groups.items()) + "."
    )
    if structure.kind == "truss":
        return text
    hinged = [
        structure.end_name(number, bool(side))
        for number, member in enumerate(structure.members)
        for side in (0, 1)
        if member.released[side] and not member.bar
    ]
    bars = [member.name for member in structure.members if member.bar]
    text += f" Hinged member ends: {', '.join(hinged)}." if hinged else ""
    return text + (f" Pin-ended bars: {', '.join(bars)}." if bars else "")
