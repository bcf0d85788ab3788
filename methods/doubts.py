"""Ways in which a finished answer may not be the one that was meant."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from methods.answers import QUANTITIES, Path, numbers_in, unit_of
from methods.model.options import Options
from methods.model.problem import Problem
from tracer.errors import HandtraceError
from tracer.numbers import significant
from tracer.results import resolve
from tracer.trace import Trace

Solver = Callable[[Problem, Options], Trace]

_ROUNDING = 0.02  # of the largest result of its kind
_STRETCH = 0.1  # likewise
_STRETCH_MEMBERS = 30  # past these, solving twice more would keep the user waiting
# A method that takes none of these still gives what they ask for, such as an answer within a
# tolerance; so they are never called ignored.
_ALWAYS_MET = (
    *("decimals", "factor_decimals", "figures", "show_decimals", "factor_fractions", "exact"),
    *("tolerance", "sign", "moment_side", "styled"),
)
# Steps on the way, and places, which jump from one equal peak to another.
_NOT_ANSWERS = frozenset(
    (
        *("holding_forces", "correction_factors", "distance_from_exact", "exact_end_moments"),
        *("redundants", "indeterminacy"),
        *("x", "position", "contraflexure", "from", "to", "angle"),
    )
)


def ignored_options(
    problem: Problem, options: Options, takes: Collection[str], trace: Trace
) -> dict[str, str]:
    """By option that was set and changed nothing, the reason."""
    usual, structure = Options(), problem.structure
    stated = [key for key, value in vars(options).items() if value != getattr(usual, key)]
    stated = [key for key in stated if key not in options.styled]
    takes = [*takes, "rounding", "layout"]
    still = "" if "correction_factors" in trace.results else "the frame does not sway"
    unused = ", ".join(word for word in options.layout if word not in trace.laid_out)
    if structure and structure.kind == "truss":
        takes = [key for key in (*takes, "axial_terms") if key not in ("origins", "pinned_ends")]
    reasons = {
        "cycles": "" if trace.residuals else "nothing in this working goes in cycles",
        "solver": "" if trace.residuals else "there are no equations to solve together",
        "divide_once": "there is no unit-load table whose rows have one stiffness, or one E",
        "rounding": "" if options.arithmetic.rounds else "it goes with --decimals or --figures",
        "layout": unused and f"no table of this working can be laid out with {unused}",
        **{
            key: still
            for key in stated
            if "sway" in key.removeprefix("no_sway") or key == "trial_moments"
        },
        **({"cycles": "--releases says where the table ends"} if options.releases else {}),
        **trace.ignored,
    }
    return {
        key: reason
        for key in stated
        if key not in _ALWAYS_MET
        and (reason := reasons.get(key, "") if key in takes else "this method has no use for it")
    }


def say_ignored(reasons: Mapping[str, str]) -> Iterator[str]:
    for key, reason in reasons.items():
        yield f"--{key.replace('_', '-')} was ignored: {reason}."


def moved_by_rounding(solve: Solver, problem: Problem, options: Options, trace: Trace) -> list[str]:
    if not options.arithmetic.rounds:
        return []
    try:
        full = solve(problem, options.unrounded)
    except HandtraceError:
        return []
    if not (worst := _most_changed(problem, trace, full, _ROUNDING)):
        return []
    name, rounded, unrounded = worst
    flag = "--figures" if options.figures else "--decimals"
    flag = flag if options.arithmetic.rounds_moments else "--factor-decimals"
    return [
        f"Hand rounding moves a result by over {_ROUNDING:.0%} of the largest of its kind: {name} "
        f"is {rounded}, and unrounded it is {unrounded}. Give more {flag}."
    ]


def changed_by_stretching(solve: Solver, problem: Problem, options: Options) -> list[str]:
    """`solve` is a method that can let a frame's members stretch."""
    structure = problem.structure
    if not structure or structure.kind != "frame" or options.axial_terms or options.no_sway:
        return []
    members = [member for member in structure.members if not member.bar]
    given = structure.terms["EA"] in ("", "E") and members and all(m.section.EA for m in members)
    if not given or len(members) > _STRETCH_MEMBERS:
        return []
    plain = Options(sign=options.sign, shear_terms=options.shear_terms)
    try:
        rigid, elastic = (solve(problem, replace(plain, axial_terms=on)) for on in (False, True))
    except HandtraceError:
        return []
    if not (worst := _most_changed(problem, rigid, elastic, _STRETCH)):
        return []
    name, without, stretched = worst
    return [
        f"Members are taken not to stretch, so the EA that is given is not used. With it, {name} "
        f"is {stretched}, not {without}. For that, use --method {elastic.method_id} --axial-terms."
    ]


def _most_changed(
    problem: Problem, trace: Trace, better: Trace, share: float
) -> tuple[str, str, str] | None:
    """The result that differs most, with its values, if by `share` of the largest of its kind."""
    own, other = (_answers(resolve(each)) for each in (trace, better))
    kinds = {path: _kind(problem, path) for path in other}
    largest: dict[str, float] = {}
    for path, value in other.items():
        largest[kinds[path]] = max(largest.get(kinds[path], 0.0), abs(value))
    # Forces and moments that all print as zero are what an unfinished table leaves of nothing.
    forces = problem.units.force, problem.units.moment
    changes = {
        path: abs(own[path] - value) / size
        for path, value in other.items()
        if path in own
        and (size := largest[kinds[path]])
        > (0.5 * 10.0**-better.decimals if kinds[path] in forces else 1e-13)
    }
    worst = max(changes, key=changes.__getitem__, default=None)
    if worst is None or changes[worst] <= share:
        return None
    name = " ".join(worst[worst[0] == "found" :]).replace("_", " ").removesuffix(" value")
    return f'"{name}"', significant(own[worst], 4), significant(other[worst], 4)


def _answers(results: Mapping[str, Any]) -> dict[Path, float]:
    return {
        path: value
        for path, value in numbers_in(results, ())
        if path[0] not in _NOT_ANSWERS
        and not (path[0] == "ordinates" and path[-1] == "0")
        and not (
            _NOT_ANSWERS.intersection(path[1:])
            if path[0] not in QUANTITIES
            else path[-1] == "angle"
        )
    }


def _kind(problem: Problem, path: Path) -> str:
    """A name that results of one kind share: their unit, where that is known."""
    if path[0] in QUANTITIES:
        return unit_of(problem, path)
    if path[0] in ("span_moments", "max_sagging", "max_hogging"):
        return problem.units.moment
    if path[0] in ("impact", "coil", "equivalent_udl", "envelope"):
        return f"{path[0]} {path[1].removeprefix('max').removeprefix('min')}"
    return "max" if path[0] == "min" else path[0]
