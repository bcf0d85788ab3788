"""The arch's numbers as input cells, in the tables that open the answer."""

from dataclasses import dataclass

from methods.arch.model import Arch, ArchLoad, Curve, Position
from methods.model.units import Units
from tracer.entries import Entry
from tracer.numbers import significant
from tracer.rules import Cells
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

# Words, symbol, and the powers of force and length in the unit.
_NUMBERS = {
    "EI": ("Flexural rigidity", "EI", 1, 2),
    "EA": ("Axial rigidity", "EA", 1, 0),
    "I": ("Second moment of area", "I", 0, 4),
    "depth": ("Depth of the rib", "D", 0, 1),
    "alpha": ("Coefficient of expansion", "α", 0, 0),
    "temperature": ("Temperature rise", "T", 0, 0),
    "spread": ("Spread of the springings", "Δ", 0, 1),
    "tie": ("Axial rigidity of the tie", "EAt", 1, 0),
    "spring": ("Stiffness of the spring", "k", 1, -1),
    "neighbour": ("Flexural rigidity of the neighbour", "EIn", 1, 2),
}
_LOADS = {
    "point": ("Point load", 1, 0),
    "moment": ("Couple", 1, 1),
    "udl": ("Uniform load", 1, -1),
    "varying": ("Varying load", 1, -1),
}
_HINGES = {
    3: "hinged at the springings A and B and at the crown C",
    2: "hinged at the springings A and B",
    0: "fixed at the springings A and B",
}


@dataclass(frozen=True)
class LoadCells:
    """`at` and `to` are None where the load begins or ends at a springing or at the crown."""

    load: ArchLoad
    size: Cells
    end_size: Cells | None
    at: Cells | None
    to: Cells | None


class Given:
    """Fills the "Problem" section."""

    def __init__(self, trace: Trace, arch: Arch, units: Units) -> None:
        self.trace, self.arch, self.units = trace, arch, units
        self._rows: list[tuple[str, Cells, str]] = []
        trace.note(_in_words(arch))
        self.dimensions = self._dimensions(arch.curve, "", "")
        self.neighbour = (
            self._dimensions(arch.neighbour, " of the neighbour", "n") if arch.neighbour else []
        )
        self.numbers = {key: self._number(key) for key in _NUMBERS if key in arch.numbers}
        labels, cells, unit_names = zip(*self._rows, strict=True)
        heading = Heading("arch", "The arch", "Quantity", role="data")
        by_columns(trace, heading, labels, [("Value", "", cells), ("Unit", "", unit_names)])
        self.loads = self._loads()
        self.sections = self._questions()
        for item in arch.conversions:
            written = f"{significant(item.quantity.number, 7)} {item.quantity.unit}"
            trace.note(f"{item.name} = {written} = {significant(item.quantity, 7)} {item.unit}.")

    def _input(self, words: str, symbol: str, value: float, unit: str) -> Cells:
        cell = self.trace.input(value, symbol)
        self._rows.append((f"{words}, {symbol}", cell, unit))
        return cell

    def _dimensions(self, curve: Curve, whose: str, tag: str) -> list[Cells]:
        """The two radii of quadrants; else the span, the rise and any rise above B."""
        listed = [("Span", "L", curve.span), ("Rise", "h", curve.rise)]
        if curve.shape == "quadrants":
            right = curve.rise_right or curve.rise
            listed = [("Left radius", "R1", curve.rise), ("Right radius", "R2", right)]
        elif curve.rise_right is not None:
            listed[1:] = [
                ("Rise above A", "h1", curve.rise),
                ("Rise above B", "h2", curve.rise_right),
            ]
        return [
            self._input(words + whose, symbol + tag, value, self.units.length)
            for words, symbol, value in listed
        ]

    def _number(self, key: str) -> Cells:
        words, symbol, force, length = _NUMBERS[key]
        unit = self.units.of(force, length) or ("per degree" if key == "alpha" else "degrees")
        if self.arch.relative and (force or key == "spread"):
            unit = "relative"
        return self._input(words, symbol, self.arch.numbers[key], unit)

    def _place(self, place: Position | None, symbol: str, of: str = "") -> Cells | None:
        return None if place is None or place == "crown" else self.trace.input(place, symbol, of)

    def _loads(self) -> list[LoadCells]:
        trace, units = self.trace, self.units
        made: list[LoadCells] = []
        for load in self.arch.loads:
            size = trace.input(load.size, load.name)
            end = None if load.end_size is None else trace.input(load.end_size, f"{load.name}'")
            shared = made and made[-1].load.number == load.number
            at = made[-1].at if shared else self._place(load.at, f"a{load.number}")
            made.append(LoadCells(load, size, end, at, self._place(load.to, f"c{load.number}")))
        if not made:
            return made
        loads = self.arch.loads
        starts: list[Entry] = [c.at or ("crown" if c.load.at else "A") for c in made]
        stops: list[Entry] = [
            c.to or ("crown" if c.load.to else "B" if c.load.spread else None) for c in made
        ]
        columns: list[Column] = [
            ("Kind", "", [_described(load) for load in loads]),
            ("Size", "", [cells.size for cells in made]),
            ("End size", "", [cells.end_size for cells in made]),
            ("Unit", "", [units.of(*_LOADS[load.kind][1:]) for load in loads]),
            ("At a", units.length, starts),
            ("To c", units.length, stops),
        ]
        note = "Distances are horizontal, from A."
        if any(load.spread and not load.projected for load in loads):
            note += " Spread loads are for each unit of horizontal length."
        heading = Heading("loads", "Loads", "Load", notes=[note], role="data")
        by_columns(trace, heading, [load.name for load in loads], [c for c in columns if any(c[2])])
        return made

    def _questions(self) -> list[Cells | None]:
        questions = self.arch.questions
        places = [self._place(question.at, "x", question.name) for question in questions]
        if questions:
            columns: list[Column] = [
                ("x", self.units.length, [place or "crown" for place in places]),
                ("Side of a load", "", [question.side for question in questions]),
            ]
            heading = Heading("questions", "Sections asked for", "Section", role="data")
            by_columns(self.trace, heading, [question.name for question in questions], columns)
        return places


def _described(load: ArchLoad) -> str:
    text = f"{_LOADS[load.kind][0]}, {load.direction}"
    text += f", on the {load.side} half" if load.side else ""
    return text + (", per unit height" if load.projected else "")


def _curve_in_words(curve: Curve) -> str:
    return "arch of two quadrants" if curve.shape == "quadrants" else f"{curve.shape} arch"


def _inertia_in_words(curve: Curve) -> str:
    return "grows from the crown as sec θ" if curve.secant else "is constant"


def _in_words(arch: Arch) -> str:
    text = f"The {_curve_in_words(arch.curve)} is {_HINGES[arch.hinges]}."
    if arch.hinges < 3:
        text += f" Its second moment of area {_inertia_in_words(arch.curve)}."
    if arch.tied:
        text += " A tie joins A to B."
    if arch.neighbour:
        text += (
            f" B slides against an unloaded two-hinged {_curve_in_words(arch.neighbour)}, whose "
            f"second moment of area {_inertia_in_words(arch.neighbour)}."
        )
    elif arch.sprung:
        text += " B slides against a horizontal spring."
    elif arch.tied:
        text += " B is free to slide."
    if not arch.hinges and (arch.tied or arch.sprung):
        text += " It cannot turn as it does so."
    return text + (" Allow for the shortening of the rib." if arch.shortening else "")
