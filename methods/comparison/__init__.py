"""The answers of several methods side by side, as a trace of its own."""

from collections.abc import Sequence

from methods.catalogue import Method
from methods.comparison.runs import Trial
from methods.comparison.tables import SideBySide
from methods.doubts import say_ignored
from methods.model.options import Options
from methods.model.problem import Problem
from tracer.arithmetic import Arithmetic
from tracer.trace import Trace


def compare(problem: Problem, options: Options, methods: Sequence[Method]) -> Trace:
    trial = Trial(problem, options, methods)
    trace = Trace(Arithmetic(options.decimals, shown=options.show_decimals))
    trace.title, trace.method, trace.method_id = problem.title, "Comparison of methods", "compare"
    trace.converged = all(run.converged for run in trial.runs)
    trace.gave_up = any(run.gave_up for run in trial.runs)
    SideBySide(trace, trial)
    trace.finish()
    ignored = [run.ignored for run in trial.runs]
    by_all = {key: why for key, why in ignored[0].items() if all(key in its for its in ignored)}
    trace.doubts.append(lambda: [*problem.warnings, *say_ignored(by_all)])
    return trace
