"""Every method by name. A method's module is loaded only when it is used.

The module has `STAGES`, by which it is marked; `check(problem, options)`, which raises
NotApplicable with the reason; and `solve(problem, options, trace)`, which writes the working. One
that iterates yields each cycle.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module

from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.layouts import lay_out
from tracer.errors import HandtraceError, NotApplicable, suggest
from tracer.iteration import Progress
from tracer.trace import Trace


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    module: str
    works: str
    takes: str = ""  # its options, besides those of the arithmetic and the signs
    needs: str = ""  # a table that the problem file must have
    distributes: bool = False  # it can start from the numbers of [distribution]

    def check(self, problem: Problem, options: Options) -> None:
        if self.needs and self.needs not in problem.keys:
            raise NotApplicable(f"The problem has no [{self.needs}] table.")
        import_module(f"methods.{self.module}").check(problem, options)

    def applies(self, problem: Problem, options: Options) -> bool:
        try:
            self.check(problem, options)
        except HandtraceError:
            return False
        return True

    def run(self, problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
        """Write the working into a new trace, pausing after each cycle."""
        trace.title, trace.method, trace.method_id = problem.title, self.title, self.name
        try:
            self.check(problem, options)
            module = import_module(f"methods.{self.module}")
            trace.stages = module.STAGES
            yield from module.solve(problem, options, trace) or ()
        except NotApplicable as error:
            other = next((m for m in _fitting(problem, options) if m is not self), None)
            instead = f" Use {other.title.lower()}: --method {other.name}." if other else ""
            raise NotApplicable(f"{self.title} does not apply. {error}{instead}") from None
        _note_unanswered(problem, trace)
        lay_out(trace, options)
        if "distribution" in problem.keys and not self.distributes:
            trace.warn(
                "[distribution] was ignored: it is for moment distribution and Kani's method."
            )
        trace.finish()
        trace.doubts.insert(0, lambda: problem.warnings)
        trace.doubts.append(lambda: self._doubts(problem, options, trace))

    def _doubts(self, problem: Problem, options: Options, trace: Trace) -> Iterator[str]:
        from methods import doubts

        takes = self.takes.split()
        yield from doubts.say_ignored(doubts.ignored_options(problem, options, takes, trace))
        yield from doubts.moved_by_rounding(self.solve, problem, options, trace)
        if "end_moments" in trace.results and "exact_end_moments" not in trace.results:
            stretching = self if "axial_terms" in takes else METHODS["flexibility"]
            yield from doubts.changed_by_stretching(stretching.solve, problem, options)

    def solve(self, problem: Problem, options: Options) -> Trace:
        trace = Trace(options.arithmetic)
        for _ in self.run(problem, options, trace):
            pass
        return trace


def _note_unanswered(problem: Problem, trace: Trace) -> None:
    finds = problem.structure.finds if problem.structure else ()
    if left := [find for find in finds if find.name not in trace.results.get("found", ())]:
        names = ", ".join(find.name for find in left)
        trace.note(
            f"This method does not answer these questions: {names}. The unit-load method does."
        )


_FRAMES, _ALL = "beams and frames", "beams, frames and trusses"
_AND_GRIDS = "beams, frames, trusses and grids"
_DEFLECTIONS = f"deflections of {_AND_GRIDS}"
_CYCLES = "cycles order pinned_ends no_sway half close_joints"
_EQUATIONS = "cycles solver"
_FORCES = f"{_EQUATIONS} redundants origins axial_terms shear_terms letters divide_once"
METHODS = {
    method.name: method
    for method in (
        Method(
            "moment-distribution",
            "Moment distribution",
            "moment_distribution",
            f"{_FRAMES}, with any sway",
            f"{_CYCLES} last_carry_over trial_moments releases storey_sways "
            "sway_order sway_pinned_ends sway_releases sway_cycles",
            distributes=True,
        ),
        Method(
            "kani",
            "Kani's method",
            "kani",
            "beams and rectangular frames, with sway",
            f"{_CYCLES} start assumed",
            distributes=True,
        ),
        Method(
            "slope-deflection",
            "Slope-deflection",
            "slope_deflection",
            f"{_FRAMES}, with any sway",
            f"{_EQUATIONS} pinned_ends no_sway",
        ),
        Method(
            "three-moment",
            "Three-moment equation",
            "three_moment",
            "continuous beams",
            f"{_EQUATIONS} no_sway",
        ),
        Method("stiffness", "Stiffness method", "stiffness", _ALL, f"{_EQUATIONS} no_sway"),
        Method("flexibility", "Flexibility method", "flexibility", _AND_GRIDS, _FORCES),
        Method("unit-load", "Unit-load method", "unit_load", _DEFLECTIONS, _FORCES),
        Method("castigliano", "Castigliano's theorem", "castigliano", _DEFLECTIONS, _FORCES),
        Method("least-work", "Least work", "least_work", _AND_GRIDS, _FORCES),
        Method(
            "strain-energy",
            "Strain energy",
            "energy",
            "energy stored, coiled springs and impact",
            _FORCES,
        ),
        Method("joints", "Method of joints", "truss.joints", "determinate trusses", "order"),
        Method(
            "sections",
            "Method of sections",
            "truss.sections",
            "chosen bars of determinate plane trusses",
        ),
        Method(
            "tension-coefficient",
            "Tension coefficients",
            "truss.tension_coefficient",
            "determinate trusses",
            "order",
        ),
        Method(
            "arch",
            "Arch analysis",
            "arch",
            "three-hinged, two-hinged and fixed arches",
            "segments stations",
            "arch",
        ),
        Method(
            "influence-line",
            "Influence lines",
            "influence",
            f"influence lines and moving loads on {_ALL}",
            "stations",
        ),
        Method(
            "portal",
            "Portal method",
            "approximate.portal",
            "building frames and bents under side loads",
        ),
        Method(
            "cantilever",
            "Cantilever method",
            "approximate.cantilever",
            "building frames under side loads",
        ),
        Method("factor", "Factor method", "approximate.factor", "building frames under side loads"),
        Method(
            "approximate-gravity",
            "Approximate gravity analysis",
            "approximate.gravity",
            "building frames under floor loads",
            "inflection column_moments",
        ),
        Method("wind", "Wind load", "bnbc.wind", "storey forces by BNBC 1993", needs="wind"),
        Method(
            "seismic",
            "Earthquake load",
            "bnbc.seismic",
            "storey forces by BNBC 1993",
            needs="seismic",
        ),
    )
}

_ALIASES = {
    "hardy-cross": "moment-distribution",
    "kani's": "kani",
    "kanis": "kani",
    "clapeyron": "three-moment",
    "consistent-deformation": "flexibility",
    "virtual-work": "unit-load",
    "earthquake": "seismic",
    "tension-coefficients": "tension-coefficient",
    "influence-lines": "influence-line",
    "method-of-joints": "joints",
    "method-of-sections": "sections",
}


def named(name: str) -> Method:
    key = "-".join(name.casefold().replace("_", " ").replace("’", "'").split()).removesuffix(
        "-method"
    )
    if method := METHODS.get(_ALIASES.get(key, key)):
        return method
    raise HandtraceError(f'There is no method "{name}". {suggest(key, METHODS)}')


def _preferred(problem: Problem) -> list[str]:
    structure = problem.structure
    if structure is None:
        return ["arch", "wind", "seismic", "strain-energy", "moment-distribution"]
    first = ["influence-line"] if problem.keys & {"influence", "moving"} else []
    first += [key for key in ("wind", "seismic") if key in problem.keys and not structure.loads]
    first += ["portal"] if "bent" in problem.keys else []
    first += ["strain-energy"] if "impact" in problem.keys else []
    if any(find.kind not in ("moment", "shear", "force") for find in structure.finds):
        first.append("unit-load")
    usual = {
        "frame": ["moment-distribution"],
        "truss": ["joints"],
        "grid": ["unit-load", "strain-energy"],
    }
    return [*first, *usual[structure.kind], "stiffness"]


def _fitting(problem: Problem, options: Options) -> Iterator[Method]:
    return (
        METHODS[name] for name in _preferred(problem) if METHODS[name].applies(problem, options)
    )


def choose(problem: Problem, options: Options) -> Method:
    """The method that a course would use. If none fits, the nearest one, to say why."""
    return next(_fitting(problem, options), METHODS[_preferred(problem)[0]])
