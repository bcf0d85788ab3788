"""Strain energy: of a structure or a coiled spring, and under a sudden or dropped load."""

from collections.abc import Iterator

from methods.energy.coil import solve_coil
from methods.energy.impact import Peak
from methods.energy.model import Coil, Impact, is_single_load
from methods.energy.stored import Stored
from methods.energy.stresses import show_peaks
from methods.mechanics.determinacy import listed
from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.forces.ends import record
from methods.working.forces.figures import draw_origins
from methods.working.forces.questions import Questions
from methods.working.forces.real_forces import find_redundants
from methods.working.forces.redundants import check_size
from methods.working.stages import REAL_FORCES, right_answers
from tracer.errors import HandtraceError, NotApplicable
from tracer.iteration import Progress
from tracer.stages import Stage
from tracer.trace import Trace

STAGES = (
    Stage("Forces", 30, REAL_FORCES),
    Stage("Strain energy", 35, ("energy", "coil-*", "work")),
    Stage("Impact and stresses", 20, ("impact", "peaks")),
    right_answers(15, "deflection strain_energy impact"),
)


def check(problem: Problem, options: Options) -> None:
    if problem.part(Coil):
        return
    structure = problem.needs("frame", "truss", "grid")
    check_size(structure)
    if not structure.loads:
        raise NotApplicable("With no loads the structure stores no energy. Add [[loads]].")


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    impact = problem.part(Impact)
    if coil := problem.part(Coil):
        solve_coil(trace, coil, impact, problem.units)
        return
    structure = problem.needs("frame", "truss", "grid")
    questions = Questions(trace, structure, options)
    analysis = questions.analysis
    redundants = yield from find_redundants(analysis)
    trace.section("Reactions")
    trace.draw(lambda: draw_origins(analysis))
    real = analysis.real(redundants)
    analysis.show_reactions("reactions", "Reactions", {"Real loads": real})
    stored = Stored(questions, real)
    if is_single_load(structure):
        load, movement = stored.movement_under(analysis.loads.actions)
        if impact:
            if not trace.value(stored.total) > 0:
                raise HandtraceError(
                    "[impact]: the load stores no energy, since it acts on a support or along "
                    "members that are taken not to stretch. Move it, or add --axial-terms."
                )
            if impact.height and stored.over:
                name = "EA (or E and A)" if structure.kind == "truss" else "EI (or E and I)"
                raise HandtraceError(
                    f"[impact] height: a drop needs a real stiffness. Give {name} under [defaults]."
                )
            peak = Peak(trace, impact, problem.units, load, movement, stored.over)
            show_peaks(analysis, real, peak)
    if left := [find.name for find in questions.movements if find.name not in questions.results]:
        trace.note(
            "Work equals energy gives only the movement under a single load, and along it. "
            f"For {listed(left)}, use --method unit-load."
        )
    questions.show_answers(real)
    record(analysis, real)
