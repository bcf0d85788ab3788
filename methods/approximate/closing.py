"""What ends every approximate answer: end moments, statics, checks and the error."""

from collections.abc import Collection, Sequence

import numpy as np

from methods.mechanics.exact import Exact, exact_for
from methods.mechanics.frame import Frame
from methods.model.quantities import END_MOMENT
from methods.working.checks import show_equilibrium
from methods.working.statics import SHEET, Statics, end_heading
from tracer.build import blank, scatter
from tracer.numbers import significant
from tracer.rules import Array, Cells, Constant
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns, by_rows
from tracer.trace import Trace


def state_assumptions(trace: Trace, assumptions: Sequence[str]) -> None:
    """They go in the problem's section, which a worksheet keeps."""
    listed = " ".join(f"({number}) {text}" for number, text in enumerate(assumptions, 1))
    trace.note(f"Assumptions: {listed}")


def show_statics(
    frame: Frame, moments: Cells, bars: Cells | None = None, repeats: Collection[str] = ()
) -> Statics:
    trace, topology = frame.trace, frame.topology
    trace.section("End moments", f"End moments are positive {frame.options.sign}.", SHEET)
    ends = np.flatnonzero(~topology.of_bar)
    moments = Cells(moments.ids.copy())
    for end in ends[moments.ids[ends] == 0].tolist():
        why = "This end is free to turn."
        moments.ids[end] = trace.put(0, END_MOMENT, topology.end_names[end], why=why).ids
    heading, names = end_heading(frame, ends, "end-moments", "End moments", frame.units.moment)
    table = by_rows(trace, heading, names, [(Row("Final", "final"), moments[ends])])
    return Statics(
        frame, scatter(Cells(table.grid[0]), ends, len(topology.joint)), bars, repeats=repeats
    )


def close(
    frame: Frame, moments: Cells, holding: Cells | None = None, repeats: Collection[str] = ()
) -> None:
    """`repeats` names the closing tables that only confirm the method's own."""
    statics = show_statics(frame, moments, repeats=repeats)
    show_equilibrium(statics, holding)
    show_errors(statics, exact_for(frame))


def show_errors(statics: Statics, exact: Exact) -> None:
    frame, topology, trace = statics.frame, statics.frame.topology, statics.frame.trace
    text = (
        "The same frame under the same loads, solved by matrices with members that do not stretch."
    )
    trace.section("Error against the exact solution", text, SHEET)
    trace.not_live.append("The comparison with the exact solution is that first solved.")
    found, right = trace.value(statics.moments), _cleaned(frame.clockwise * exact.moments)
    ends = topology.ends[~topology.bar].ravel()
    heading = Heading(
        "errors",
        "End moments against the exact ones, as first solved",
        "End",
        notes=["The percentage is of the exact value; a positive one overstates it."],
        role="check",
    )
    names = topology.names_of(ends)
    _compare(trace, heading, names, found[ends], right[ends], frame.units.moment, pairs=True)
    if frame.sways.elastic:
        heading = Heading(
            "bar-errors", "Bar forces against the exact ones, as first solved", "Bar", role="check"
        )
        bars = [frame.given.names[e.member] for e in frame.sways.elastic if e.member is not None]
        forces = trace.value(statics.elastic), _cleaned(exact.elastic_forces)
        _compare(trace, heading, bars, *forces, frame.units.force)
    gaps = abs(found - right)
    worst, distance, size = int(gaps.argmax()), float(gaps.max()), float(abs(right).max())
    if distance <= 1e-9 * size:
        trace.note("The assumptions happen to be exact for this frame.")
    else:
        share = f", {significant(100 * distance / size, 2)}% of the largest moment" if size else ""
        trace.note(
            f"The largest error is {significant(distance, 3)} {frame.units.moment}, at "
            f"{topology.end_names[worst]}{share}."
        )
    trace.results["distance_from_exact"] = distance
    trace.results["exact_end_moments"] = dict(zip(topology.end_names, right.tolist(), strict=True))


def _cleaned(values: Array) -> Array:
    return np.where(abs(values) > 1e-7 * abs(values).max(), values, 0.0)


def _compare(
    trace: Trace,
    heading: Heading,
    names: list[str],
    found: Array,
    exact: Array,
    unit: str,
    *,
    pairs: bool = False,
) -> None:
    def frozen(values: Array, symbol: str, which: Array, why: str) -> Cells:
        if not len(which):
            return blank(len(names))
        of = [names[place] for place in which.tolist()]
        cells = trace.put(Constant(values), symbol, of, why=why, inexact=True)
        return scatter(cells, which, len(names))

    every, some = np.arange(len(names)), np.flatnonzero(exact)
    gaps = found - exact
    columns: list[Column] = [
        ("Approximate", unit, frozen(found, "Approximate", every, "As first solved.")),
        ("Exact", unit, frozen(exact, "Exact", every, "From the matrix solution.")),
        ("Difference", unit, frozen(gaps, "Difference", every, "Approximate less exact.")),
        (
            "Error",
            "%",
            frozen(100 * gaps[some] / exact[some], "Error", some, "The difference over the exact."),
        ),
    ]
    rows = [
        Row(name, style="ruled" if pairs and place % 2 and place < len(names) - 1 else "")
        for place, name in enumerate(names)
    ]
    by_columns(trace, heading, rows, columns)
