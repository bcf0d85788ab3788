"""The forces at stations along the rib and at the sections asked for, and the line of thrust."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from methods.arch.beam import Beam, changed_sides
from methods.arch.given import Given
from methods.arch.rib import Rib
from methods.arch.tables import Quantities
from methods.model.quantities import POSITION
from tracer.arithmetic import Kind
from tracer.build import cos, maximum, minimum, scatter, sin, stack
from tracer.rules import PI, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

PARTS = 8
_LEFT_BEHIND = (
    "A load has moved past a station, whose row now stands at the load and not where its name "
    "says. The other results are not affected by this."
)


@dataclass(frozen=True)
class Station:
    name: str
    x: Rule
    portion: int


class Sections:
    """One table of sections. Each attribute is a column of cells."""

    def __init__(self, rib: Rib, stations: Sequence[Station], id: str, title: str) -> None:
        beam, self.rib = rib.beam, rib
        trace, axis, units = beam.trace, beam.axis, beam.units
        self.names = names = [station.name for station in stations]
        portion = np.array([station.portion for station in stations])
        columns: list[Column] = []

        def column(
            symbol: str,
            unit: str,
            formula: Rule,
            why: str,
            kind: Kind = Kind.VALUE,
            *,
            inexact: bool = False,
            wrong: Sequence[tuple[str, Rule]] = (),
        ) -> Cells:
            mistakes = (lambda: wrong) if wrong else None
            cells = trace.put(
                formula, symbol, names, kind=kind, why=why, inexact=inexact, mistakes=mistakes
            )
            columns.append((symbol, unit, cells))
            return cells

        why = "The section's distance from A."
        self.x = x = stack(
            trace.put(s.x, POSITION, s.name, kind=Kind.PLAIN, why=why) for s in stations
        )
        columns.append(("x", units.length, x))
        curved = axis.curve.shape != "parabolic"
        why = "The equation of the axis."
        self.y = y = above = column(
            "y", units.length, axis.height(x), why, Kind.FACTOR, inexact=curved
        )
        if axis.uneven:
            why = "The height above the line AB."
            above = column("y'", units.length, axis.above_chord(x, y), why, Kind.FACTOR)
        why = "The slope of the axis, positive where it climbs."
        slope = (
            column("θ", "°", axis.angle(x) * 180 / PI, why, Kind.FACTOR, inexact=True) * PI / 180
        )
        free = column(
            "M0",
            units.moment,
            beam.moment(portion, x, y),
            "The beam moment.",
            inexact=curved and beam.pushed,
        )
        why = "The upward force on all that lies left of the section."
        v = column("V", units.force, rib.vertical(portion, x), why)
        self.push = h = rib.thrust
        if beam.pushed:
            why = "The force to the right on all that lies left of the section."
            self.push = h = column("Hx", units.force, rib.horizontal(portion, x, y), why)
        relief = rib.relief(x, above)
        self.moment = column(
            "M",
            units.moment,
            free - relief,
            "The beam moment, less the moments of the redundants.",
            wrong=[("the thrust's moment added to the beam moment, not taken away", free + relief)],
        )
        swapped = "sin θ and cos θ swapped"
        self.normal = column(
            "N",
            units.force,
            v * sin(slope) + h * cos(slope),
            "V and H resolved along the axis.",
            inexact=True,
            wrong=[
                (swapped, v * cos(slope) + h * sin(slope)),
                ("sign of V sin θ", h * cos(slope) - v * sin(slope)),
            ],
        )
        self.shear = column(
            "Q",
            units.force,
            v * cos(slope) - h * sin(slope),
            "V and H resolved across the axis.",
            inexact=True,
            wrong=[
                (swapped, v * sin(slope) - h * cos(slope)),
                ("sign of H sin θ", v * cos(slope) + h * sin(slope)),
                ("sign of the radial shear", h * sin(slope) - v * cos(slope)),
            ],
        )
        notes = [_formulas(rib)] if id == "stations" else []
        by_columns(trace, Heading(id, title, "Section", notes=notes), names, columns)


def _formulas(rib: Rib) -> str:
    h = "Hx" if rib.beam.pushed else "H"
    fixing = " - MA(1 - x/L) - MB·x/L" if rib.fixing_a else ""
    return (
        f"M = M0 - H·{rib.beam.axis.y_name}{fixing}, sagging positive. The normal thrust is "
        f"N = V sin θ + {h} cos θ, compression positive. The radial shear is "
        f"Q = V cos θ - {h} sin θ."
    )


def _part_name(part: Fraction) -> str:
    return f"{part.numerator if part.numerator > 1 else ''}L/{part.denominator}"


def stations_of(beam: Beam, parts: int) -> Iterator[Station]:
    """The springings, the crown, equal parts of the span, and the loads, from the left."""
    trace, axis, last = beam.trace, beam.axis, beam.count - 1
    crown = float(trace.value(axis.crown))
    marks: list[tuple[float, str, Rule]] = [(crown, "Crown", axis.crown)]
    for part in (Fraction(n, parts) for n in range(1, parts)):
        if abs((x := float(part) * beam.edges[-1]) - crown) > beam.near:
            marks.append((x, _part_name(part), part.numerator * axis.span / part.denominator))
    marks.sort(key=lambda mark: mark[0])
    yield Station("A", beam.start[0], 0)
    for n in range(beam.count):
        low, high = beam.edges[n : n + 2]
        for x, name, place in marks:
            if low + beam.near < x < high - beam.near:
                beam.keep_in(place, n, _LEFT_BEHIND)
                # Its row stays true for the x that it shows, if a load is moved past it.
                place = maximum(place, beam.start[n]) if n else place
                yield Station(name, minimum(place, beam.stop[n]) if n < last else place, n)
        if n < last:
            here = [mark[1:] for mark in marks if abs(mark[0] - high) <= beam.near]
            yield from _between_portions(beam, n, here)
    yield Station("B", beam.stop[last], last)


def _between_portions(beam: Beam, n: int, marks: list[tuple[str, Rule]]) -> Iterator[Station]:
    def here(place: Cells) -> bool:
        return bool(abs(beam.trace.value(place) - beam.edges[n + 1]) <= beam.near)

    jumps = [one.load.entry for one in beam.loads if not one.load.spread and here(one.at)]
    if jumps:
        yield Station(f"Left of {jumps[0]}", beam.stop[n], n)
        yield Station(f"Right of {jumps[0]}", beam.start[n + 1], n + 1)
        return
    for _, place in marks[:1]:  # the row has the station's name, and the load's place
        beam.keep_in(place, n, _LEFT_BEHIND)
        beam.keep_in(place, n + 1, _LEFT_BEHIND)
    names = [name for name, _ in marks]
    names += [f"Start of {one.load.name}" for one in beam.loads if here(one.at)]
    names += [f"End of {one.load.name}" for one in beam.loads if here(one.to)]
    yield Station(names[0], beam.stop[n], n)


def show_questions(given: Given, rib: Rib) -> None:
    beam, questions = rib.beam, given.arch.questions
    trace = beam.trace
    if not questions:
        return
    stations = []
    for question, place in zip(questions, given.sections, strict=True):
        place = place or beam.axis.crown
        x = trace.value(place)
        portion = int(beam.portion_at(x, question.side))
        if not any(
            abs(trace.value(o.at) - x) <= beam.near for o in beam.loads if not o.load.spread
        ):
            portion = int(beam.inside(x))
        beam.keep_in(place, portion, changed_sides("a section that is asked for"))
        stations.append(Station(question.name, place, portion))
    table = Sections(rib, stations, "sections", "Forces at the sections asked for")
    columns = {"moment": table.moment, "normal": table.normal, "shear": table.shear}
    found, converted = trace.results.setdefault("found", {}), Quantities(trace)
    for n, question in enumerate(questions):
        answers = found[question.name] = {key: cells[n] for key, cells in columns.items()}
        for key in question.converts:
            symbol, why = f"{key}({question.name})", "In the unit asked for."
            scaled = answers[key] * question.factor
            answers[key] = converted.add("", symbol, scaled, question.unit, why, Kind.PLAIN)
    converted.show("converted", "Answers in the units asked for")


def show_line_of_thrust(table: Sections) -> bool:
    """Whether there is a line to show: it lies at infinity where no thrust acts."""
    rib = table.rib
    trace, length = rib.beam.trace, rib.beam.units.length
    push = np.broadcast_to(trace.value(table.push), len(table.names))
    which = np.flatnonzero(abs(push) > 1e-9 * trace.value(rib.force_scale))
    if not len(which):
        trace.note("No horizontal thrust acts, so there is no line of thrust.")
        return False
    names = [table.names[n] for n in which]
    why = "Eddy's theorem: the moment is the thrust times this vertical intercept."
    divisor = table.push[which] if table.push.shape else table.push
    intercept = trace.put(table.moment[which] / divisor, "e", names, kind=Kind.FACTOR, why=why)
    why = "The height of the axis, plus the intercept."
    height = trace.put(table.y[which] + intercept, "yt", names, kind=Kind.FACTOR, why=why)
    columns: list[Column] = [
        ("x", length, table.x),
        ("Axis y", length, table.y),
        ("Intercept M/H", length, scatter(intercept, which, len(push))),
        ("Line of thrust", length, scatter(height, which, len(push))),
    ]
    by_columns(trace, Heading("line-of-thrust", "Line of thrust", "Section"), table.names, columns)
    return True
