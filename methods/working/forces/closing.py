"""What flexibility and least work share: their opening, and the final forces by superposition."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from methods.mechanics.frame import Frame
from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.checks import show_checks
from methods.working.forces.cases import Case
from methods.working.forces.compatibility import MOST_ITEMISED, Compatibility
from methods.working.forces.ends import bending_ends, end_moment, in_grid, record
from methods.working.forces.questions import Questions, extra_terms
from methods.working.forces.real_forces import share_axial
from methods.working.forces.redundants import check_size
from methods.working.forces.released import Unknown
from methods.working.forces.sums import reversed_sign
from methods.working.forces.virtual_work import show_virtual_work
from methods.working.indeterminacy import show_indeterminacy
from methods.working.opening import open_frame
from methods.working.statics import Statics
from methods.working.trusses.truss import Truss, show_equilibrium, show_forces
from tracer.build import blank, stack
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace


def check_forces(problem: Problem) -> None:
    check_size(problem.needs("frame", "truss", "grid"))


class Superposition:
    """Opens the trace as far as the redundants; `finish` closes it from their values.

    `model` closes a truss or a frame as the other methods do. A grid has none, nor has a frame
    that strains by more than bending.
    """

    def __init__(self, trace: Trace, problem: Problem, options: Options) -> None:
        self.trace, self.structure = trace, problem.needs("frame", "truss", "grid")
        self.model: Frame | Truss | None = None
        if self.structure.kind == "truss":
            self.model = Truss(trace, self.structure, elastic=True)
        elif self.structure.kind == "frame" and not extra_terms(self.structure, options):
            self.model = open_frame(trace, self.structure, options)
        given = self.model.given if self.model else None
        self.questions = Questions(trace, self.structure, options, given)
        self.analysis = self.questions.analysis
        show_indeterminacy(trace, self.structure)
        self.compatibility = Compatibility(self.analysis)
        self.cases = self.compatibility.cases

    def finish(self, redundants: Mapping[Unknown, Cells]) -> None:
        self.redundants, analysis = redundants, self.analysis
        if redundants:
            text = "Each is its value in the released structure, plus its share of each redundant."
            self.trace.section("Final forces", text, "Equations")
        else:
            forces = self.cases[0].forces.values()
            self.trace.scale(max(abs(float(self.trace.value(force))) for force in forces))
        bars = list(analysis.effects.bars.values())
        self.tensions = self._unknowns(Heading("final-bars", "Bar forces", "Bar"), "S", bars)
        if isinstance(self.model, Truss):
            tensions = stack(self.tensions.values())
            reactions = show_forces(self.model, tensions)
            self._movements()
            show_equilibrium(self.model, tensions, reactions)
        elif self.model:
            statics = self._statics(self.model)
            self._movements()
            show_checks(statics)
        else:
            self._by_free_bodies()

    def _statics(self, frame: Frame) -> Statics:
        topology, unknowns = frame.topology, self.analysis.released.unknowns
        springs = [unknown for unknown in unknowns if unknown.restraint.spring]
        heading = Heading("final-springs", "Spring reactions", "Spring")
        pulls = {(bar.restraint.on, ""): cell for bar, cell in self.tensions.items()}
        for spring, reaction in self._unknowns(heading, "R", springs).items():
            pulls[spring.restraint.on, spring.restraint.freedom] = self.trace.side_step(-reaction)
        moments, by_name = blank(len(topology.joint)), self._end_moments()
        for end, name in enumerate(topology.end_names):
            if topology.is_spring[end]:
                moments.ids[end] = pulls[int(topology.joint[end]), "rotation"].ids
            elif name in by_name:
                moments.ids[end] = by_name[name].ids
        elastic = (pulls[e.member or e.joint or 0, e.axis] for e in frame.sways.elastic)
        return Statics(frame, moments, stack(elastic))

    def _by_free_bodies(self) -> None:
        analysis, grid = self.analysis, self.structure.kind == "grid"
        if grid:
            heading = Heading("end-moments", "End moments", "End", notes=["Sagging is positive."])
            self._ends(heading, "M", partial(in_grid, analysis, resultant="bending"))
            notes = ["A positive torque points away from the cut face."]
            heading = Heading("end-torques", "End torques", "End", notes=notes)
            self._ends(heading, "T", partial(in_grid, analysis, resultant="torsion"))
        moments = {} if grid else self._end_moments()
        real = self._real(share_axial(analysis, self.redundants))
        if real is not self.cases[0]:
            self.trace.section("Reactions", "By statics, now that the redundants are known.")
            analysis.show_reactions("reactions", "Reactions", {"Real loads": real})
        if self.questions.movements:
            show_virtual_work(self.questions, real, closing=True)
        self.questions.show_answers(real)
        record(analysis, real)
        self.trace.results.get("end_moments", {}).update(moments)

    def _real(self, redundants: Mapping[Unknown, Rule]) -> Case:
        real = self.analysis.real(redundants) if redundants else self.cases[0]
        if self.redundants:
            real.forces |= self.tensions
        return real

    def _movements(self) -> None:
        if self.questions.movements:
            real = self._real(self.redundants)
            show_virtual_work(self.questions, real, closing=True)
            self.questions.show_answers(real)

    def _unknowns(
        self, heading: Heading, symbol: str, unknowns: Sequence[Unknown]
    ) -> dict[Unknown, Cells]:
        if not self.redundants:
            return {unknown: self.cases[0].cell(unknown) for unknown in unknowns}
        rows = {u.name: [case.forces[u] for case in self.cases] for u in unknowns}
        finals = self._table(heading, symbol, self.analysis.units.force * (symbol == "S"), rows)
        return dict(zip(unknowns, finals.values(), strict=True))

    def _end_moments(self) -> dict[str, Cells]:
        notes = [f"These act on the members' ends, and are positive {self.analysis.options.sign}."]
        heading = Heading("end-moments", "End moments", "End", notes=notes)
        return self._ends(heading, "M", partial(end_moment, self.analysis))

    def _ends(
        self, heading: Heading, symbol: str, force: Callable[[Case, int, int], Rule]
    ) -> dict[str, Cells]:
        ends = bending_ends(self.analysis)
        rows = {name: [force(case, *end) for case in self.cases] for name, end in ends.items()}
        return self._table(heading, symbol, self.analysis.units.moment, rows)

    def _table(
        self, heading: Heading, real: str, unit: str, rows: Mapping[str, Sequence[Rule]]
    ) -> dict[str, Cells]:
        """Each row's forces by case, and their sum with the redundants' values."""
        trace, sizes = self.trace, self.redundants.values()
        symbols = [case.symbol(real, "u" if real == "S" else real.lower()) for case in self.cases]
        wrong = "tension for compression" if real == "S" else "sign of the final force"
        why = "By superposition." if sizes else "By statics."
        shown, finals = [], {}
        for label, forces in rows.items():
            if 0 < len(sizes) <= MOST_ITEMISED:
                cells = [
                    trace.put(force, symbol, label, kind=case.kind)
                    for force, symbol, case in zip(forces, symbols, self.cases, strict=True)
                ]
                shown.append(cells)
                forces = cells
            shares = (force * size for force, size in zip(forces[1:], sizes, strict=True))
            final = self.analysis.sums.total((forces[0], *shares))
            mistakes = reversed_sign(final, wrong)
            finals[label] = trace.put(final, real, label, why=why, mistakes=mistakes)
        columns: list[Column] = [
            (symbols[number], "" if number else unit, cells)
            for number, cells in enumerate(zip(*shown, strict=True))
        ]
        if rows:
            by_columns(trace, heading, list(rows), [*columns, (real, unit, list(finals.values()))])
        return finals
