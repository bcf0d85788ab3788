"""The [[find]] entries: what each asks, and the table of answers."""

from collections.abc import Sequence
from dataclasses import dataclass

from methods.model.given import Given
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.structure import Find, Structure
from methods.model.vectors import dot
from methods.working.forces.analysis import Analysis
from methods.working.forces.cases import Case
from methods.working.forces.curves import Resultant
from methods.working.forces.effects import common_terms
from methods.working.forces.products import Total
from methods.working.forces.redundants import FORCES, check_size, choose
from methods.working.forces.rigidities import Conversion, open_rigidities, unconverted
from methods.working.forces.sums import reversed_sign
from tracer.arithmetic import Kind
from tracer.entries import Entry, Polynomial, SignWord, Term
from tracer.errors import NotApplicable
from tracer.numbers import is_fraction
from tracer.rules import ONE, ZERO, Cells, Rule
from tracer.table import Heading, Row
from tracer.tabulate import Column, Line, by_columns, by_rows
from tracer.trace import Trace

_OPPOSITES = [
    ("down", "up"),
    ("left", "right"),
    ("forward", "backward"),
    ("clockwise", "anticlockwise"),
    ("closer", "further apart"),
]
_OPPOSITE = dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}
_SENSES = {
    "moment": ("sagging", "hogging"),
    "shear": ("left part up", "left part down"),
    "force": ("tension", "compression"),
}


def check_questions(problem: Problem) -> None:
    structure = problem.needs("frame", "truss", "grid")
    check_size(structure)
    if not structure.finds:
        raise NotApplicable(
            'The problem asks for nothing. Add a [[find]] entry, such as deflection = "'
            f'{structure.joints[-1].name}".'
        )


def asks_for(structure: Structure, find: Find) -> str:
    joints, kind = structure.joints, find.kind.replace("_", " ")
    if find.member is None:
        assert find.joint is not None
        other = "" if find.other is None else f" and {joints[find.other].name}"
        where = f"of {joints[find.joint].name}{other}"
    elif find.kind in FORCES:
        return f"{kind} in {structure.end_name(find.member, find.reverse)}"
    else:
        how = "on" if find.at else "of" if find.at is None else "of end"
        where = f"{how} {structure.end_name(find.member, find.reverse)}"
    return f"{kind} {where}" + ("" if find.kind == "approach" else f", {find.words}")


def extra_terms(structure: Structure, options: Options) -> list[Resultant]:
    """What strains the members that bend, besides bending and torsion."""
    axial: list[Resultant] = ["axial"] if options.axial_terms and structure.kind == "frame" else []
    shear: list[Resultant] = ["shear"] if options.shear_terms and structure.kind != "truss" else []
    return axial + shear


def turns(find: Find) -> bool:
    return find.kind in ("rotation", "chord_rotation")


@dataclass(frozen=True)
class _Result:
    formula: Rule
    unit: str
    kind: Kind
    over: str = ""  # "EI", where it is a multiple of 1/EI


class Questions:
    """Opens the trace, and sets `analysis`. `movements` are the finds that need a unit load.

    With `given`, the trace is open already, and whoever opened it answers for the forces.
    """

    def __init__(
        self, trace: Trace, structure: Structure, options: Options, given: Given | None = None
    ) -> None:
        self.trace, self.structure = trace, structure
        self._answering = False  # whether the section of answers is begun
        self.movements = [find for find in structure.finds if find.kind not in FORCES]
        self.finds = self.movements if given else structure.finds
        terms = extra_terms(structure, options)
        choice = choose(structure, options.redundants, stretch="axial" in terms)
        conversion = Conversion(given, {}) if given else open_rigidities(trace, structure, options)
        self.at = {f.name: trace.input(f.at, "a", f.name) if f.at else ZERO for f in self.finds}
        self._show_questions()
        tied = structure.kind == "frame" and len({m.bar for m in structure.members}) > 1
        other = "GJ" if structure.kind == "grid" else "EA"
        if structure.terms[other] == structure.over != "" and (terms or tied or other == "GJ"):
            trace.note(
                f"With no real stiffness, {other} is taken as the multiple of "
                f"{structure.over} listed."
            )
        asked = [(find, self.at[find.name]) for find in self.movements]
        self.analysis = Analysis(conversion.show(), choice, options, asked, terms)
        self.results: dict[str, _Result] = {}

    def _show_questions(self) -> None:
        structure = self.structure
        if not self.finds:
            return
        columns: list[Column] = [("Asks for", "", [asks_for(structure, f) for f in self.finds])]
        notes = []
        if any(self.at.values()):
            columns.append(("At a", structure.units.length, list(self.at.values())))
            notes = ["Distances run from the joint named first."]
        heading = Heading("questions", "Wanted", "Name", notes=notes, role="data")
        by_columns(self.trace, heading, list(self.at), columns)

    def unit(self, find: Find) -> str:
        return "rad" if turns(find) else self.structure.units.length

    def add_up(self, totals: Sequence[Sequence[Total]]) -> None:
        """Answer the movements from each one's terms, with a table of them if there are several."""
        trace, cells = self.trace, []
        several = len(totals[0]) > 1
        for find, terms in zip(self.movements, totals, strict=True):
            acting = {term.effect: term.group for term in terms if not term.idle}
            over = common_terms(self.structure, acting, "adds to a movement that the loads cause")
            kinds = {Kind(trace.kinds[term.cell.ids]) for term in terms if not term.idle}
            kind = Kind.VALUE if kinds == {Kind.VALUE} else Kind.PLAIN
            whole = terms[0].cell
            if several:
                parts = [self.analysis.sums.own(term.cell) for term in terms]
                whole = trace.put(self.analysis.sums.total(parts), "Σ", find.name, kind=kind)
                cells.append([*parts, whole])
            self.results[find.name] = _Result(whole, self.unit(find), kind, over)
        trace.section("Answers", "", "Results")
        self._answering = True
        if several:
            labels: list[Row | str] = [term.effect.name.capitalize() for term in totals[0]]
            labels.append(Row("Total", "total", style="total"))
            results = [self.results[find.name] for find in self.movements]
            rows: list[tuple[Row | str, Line]] = list(
                zip(labels, zip(*cells, strict=True), strict=True)
            )
            by_rows(
                trace,
                Heading("terms", "The terms of each answer", "From"),
                [find.name for find in self.movements],
                rows,
                [f"× 1/{result.over}" if result.over else result.unit for result in results],
            )

    def answer(self, find: Find, movement: Rule, over: str) -> None:
        self.results[find.name] = _Result(movement, self.unit(find), Kind.PLAIN, over)

    def _force(self, find: Find, real: Case) -> Rule:
        assert find.member is not None
        analysis, member, side = self.analysis, find.member, int(find.reverse)
        portions, geometry = analysis.portions, analysis.geometry
        if member in analysis.effects.bars:
            return real.cell(analysis.effects.bars[member]) if find.kind == "force" else ZERO
        length = self.structure.members[member].length
        station = geometry.point(member, side, self.at[find.name])
        # Just before a load, as the question sees the member; at its very start, just after.
        place = station.place + 2e-9 * length * (-1 if find.at else 1) * (-1 if side else 1)
        row = min(
            portions.of_member[member],
            key=lambda n: (
                (portions.all[n].near.place - place) * (portions.all[n].far.place - place)
            ),
        )
        portion, x = portions.all[row], portions.x(portions.all[row], station)
        geometry.guard_gaps(
            (portions.x(portion, portion.near) - x, x - portions.x(portion, portion.far)),
            "A load has moved past a section that is asked for. Solve the problem again.",
        )
        if find.kind == "force":
            if self.structure.kind == "grid":
                return ZERO
            return analysis.sums.sum(analysis.effects.along("axial", real, row).at(x))
        group = analysis.groups[0]
        moment = group.curves(group.effects[0], real)[row]
        seen = self.structure.members[member].away(side)
        sign = round(dot(self.structure.upward(seen), portion.up))
        if find.kind == "moment":
            return sign * analysis.sums.sum(moment.at(x))
        return sign * round(dot(seen, portion.along)) * analysis.sums.sum(moment.at(x, 1))

    def show_answers(self, real: Case) -> None:
        """The table of every answer that was found, in its unit and with its direction."""
        trace, structure = self.trace, self.structure
        for find in self.finds:
            if find.kind in FORCES:
                unit = structure.units.of(1, int(find.kind == "moment"))
                self.results[find.name] = _Result(self._force(find, real), unit, Kind.VALUE)
        finds = [find for find in self.finds if find.name in self.results]
        if not finds:
            return
        if not self._answering:
            trace.section("Answers", "", "Results")
        rows = [self._row(find, any(f.factor != 1 for f in finds)) for find in finds]
        names = (
            "Asks for",
            "Found",
            "Worked in",
            "Factor",
            "Answer",
            "Unit",
            "That is",
            "Direction",
        )
        columns: list[Column] = [
            (name, "", entries)
            for name, entries in zip(names, zip(*rows, strict=True), strict=True)
            if any(entries)
        ]
        notes = ["A negative answer is opposite to the direction asked for."] * bool(self.movements)
        if any(find.kind in ("moment", "shear") for find in finds):
            notes.append("A section at a load is taken just before it.")
        heading = Heading("answers", "Answers", "Name", notes=notes)
        by_columns(trace, heading, [find.name for find in finds], columns)

    def _row(self, find: Find, converting: bool) -> list[Entry]:
        trace, result = self.trace, self.results[find.name]
        over = f"× 1/{result.over}" if result.over else ""
        wrong = "tension for compression" if find.kind == "force" else "sign of the answer"
        mistakes = reversed_sign(result.formula, wrong)
        cell = trace.put(result.formula, find.name, kind=result.kind, mistakes=mistakes)
        row: list[Entry] = [asks_for(self.structure, find), None, None, None]
        if converting:
            inexact = not is_fraction(find.factor)
            factor = None
            if find.factor != 1:
                factor = trace.fixed(find.factor, "factor", find.name, inexact=inexact)
            row[1:] = cell, f"{result.unit} {over}".strip(), factor
            cell = trace.put(
                cell * (factor or ONE),
                find.name,
                find.unit or result.unit,
                kind=Kind.PLAIN if factor else result.kind,
                why="In the unit asked for.",
                mistakes=unconverted(cell) if factor else None,
                inexact=inexact,
            )
        trace.results.setdefault("found", {})[find.name] = cell
        reads = Polynomial([Term(trace.copy(cell))], suffix=f"/{result.over}") if over else None
        unit = find.unit or result.unit
        if over and find.factor == 1:
            unit = f"{self.structure.scaled_unit(not turns(find), result.over)}/{result.over}"
        elif over:
            unit = f"{unit} {over}"
        return [*row, cell, unit, reads, _direction(find, cell)]


def _direction(find: Find, cell: Cells) -> SignWord:
    if find.kind in FORCES:
        return SignWord(cell, *_SENSES[find.kind])
    if find.words in _OPPOSITE:
        return SignWord(cell, find.words, _OPPOSITE[find.words], "none", 1e-15)
    return SignWord(cell, "right-handed", "left-handed", "none", 1e-15)
