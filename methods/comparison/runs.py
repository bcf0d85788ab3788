"""Working one problem by every method that can, and once more for the exact answer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from methods.answers import Path, answers_in
from methods.catalogue import METHODS, Method, choose
from methods.doubts import ignored_options
from methods.model.options import Options
from methods.model.problem import Problem
from tracer.errors import HandtraceError, NotApplicable
from tracer.figures import Figure
from tracer.results import resolve

_EXACT_ENOUGH = 1e-9


@dataclass(frozen=True)
class Run:
    """What is kept of one method's working."""

    method: Method
    answers: dict[Path, float]
    cycles: int
    converged: bool
    gave_up: bool
    residuals: dict[str, list[float]]
    sketches: Sequence[Callable[[], Iterable[Figure]]]
    ignored: dict[str, str]  # options, each with the reason


class Trial:
    """`left_out` has a reason by method. `exact` comes from the methods in `sources`."""

    def __init__(self, problem: Problem, options: Options, methods: Sequence[Method]) -> None:
        self.problem, self.options = problem, options
        self.runs: list[Run] = []
        self.left_out: dict[Method, str] = {}
        self.usual = choose(problem, options)
        for method in methods:
            try:
                self.runs.append(self._run(method, options))
            except HandtraceError as error:
                # What the usual method cannot use is a fault of the input, not of one method.
                if method is self.usual and not isinstance(error, NotApplicable):
                    raise
                self.left_out[method] = str(error).removeprefix(f"{method.title} does not apply. ")
        if not self.runs:
            raise self._nothing(methods)
        unloaded = problem.structure is not None and not problem.structure.loads
        if unloaded and not any(any(run.answers.values()) for run in self.runs):
            raise HandtraceError(
                "There is nothing to compare, since the structure has no loads. Add [[loads]], or "
                "use handtrace solve."
            )
        self.exact: dict[Path, float] = {}
        self.sources: list[Method] = []
        self._find_exact()

    def _run(self, method: Method, options: Options) -> Run:
        method.check(self.problem, options)
        trace = method.solve(self.problem, options)
        results = resolve(trace)
        if results.get("loads_left_out"):
            raise NotApplicable(
                "It takes only some of these loads. `handtrace solve` shows its errors under those."
            )
        if not options.no_sway:
            results.pop("holding_forces", None)  # then only a step on the way
        answers = answers_in(results)
        if not answers:
            raise NotApplicable("It gives no moments, forces or displacements to compare.")
        sketches = trace.sections[0].drawings
        return Run(
            method,
            answers,
            trace.cycles,
            trace.converged,
            trace.gave_up,
            trace.residuals,
            sketches,
            ignored_options(self.problem, options, method.takes.split(), trace),
        )

    def _nothing(self, methods: Sequence[Method]) -> HandtraceError:
        if len(methods) == len(METHODS):
            methods = [self.usual]
        reasons = " ".join(f"{method.title}: {self.left_out[method]}" for method in methods)
        mend = (
            f"Use handtrace solve with --method {self.usual.name}."
            if self.usual in self.left_out
            else f"Add {self.usual.name} to the methods, or name none."
        )
        return HandtraceError(f"There is nothing to compare. {reasons} {mend}")

    def _find_exact(self) -> None:
        """Each answer from the first method that gives it with no rounding or approximation."""
        options = self.options
        full = replace(
            options.unrounded, cycles=None, tolerance=_EXACT_ENOUGH, solver="direct", releases=()
        )
        done = {run.method: run for run in self.runs}
        # Only the energy methods add a frame's axial and shear terms.
        first = ["unit-load"] * (options.axial_terms or options.shear_terms) + ["stiffness"]
        direct = sorted(done, key=lambda method: done[method].cycles > 0)
        wanted = {path for run in self.runs for path in run.answers}
        for method in dict.fromkeys([*(METHODS[name] for name in first), *direct, self.usual]):
            run = done.get(method)
            missing = wanted.intersection(run.answers if run else wanted) - self.exact.keys()
            if not missing or method.module.startswith("approximate."):
                continue
            if run is None or run.cycles or options.arithmetic.rounds:
                try:
                    run = self._run(method, full)
                except HandtraceError:
                    continue
            found = {path: value for path, value in run.answers.items() if path in missing}
            if found and run.converged:
                self.exact |= found
                self.sources.append(method)
