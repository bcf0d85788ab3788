"""The integrals as sums over a few segments, as they are done by hand, and the error of that."""

import numpy as np

from methods.arch.beam import changed_sides
from methods.arch.compatibility import Compatibility, Pair
from methods.arch.integrals import factors_at
from methods.model.quantities import POSITION
from tracer.arithmetic import Kind
from tracer.build import total
from tracer.errors import HandtraceError
from tracer.rules import ZERO, Cells, Rule, add, rule
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns


def show_summation(exact: Compatibility, count: int) -> None:
    trace, axis, units = exact.trace, exact.axis, exact.units
    if exact.fixed and count < 3:
        raise HandtraceError(
            "Two segments cannot settle three redundants. Give --segments 3 or more."
        )
    equal = "horizontal length" if axis.curve.shape == "parabolic" else "angle"
    trace.section(
        "Summation over segments",
        f"The rib is cut into {count} segments of equal {equal}, each taken at its middle. The "
        "rest of the working keeps the exact integrals.",
        "Segments",
    )
    sums = _sums(exact, count)
    for pair, bending in sums.items():
        others = [cause.get(pair, ZERO) for cause in exact.causes.values()]
        sums[pair] = trace.side_step(add([bending, *others]))
    found, true = exact.solve(sums, "segments"), exact.rib
    compared = [("H", units.force, found.thrust, true.thrust)]
    if exact.fixed:
        compared.append(("MA", units.moment, found.fixing_a, true.fixing_a))
        compared.append(("MB", units.moment, found.fixing_b, true.fixing_b))
    errors, percentages = [], []
    for name, _, summed, right in compared:
        errors.append(trace.put(summed - right, "error", name, why="By summation, less exact."))
        scale = trace.value(true.force_scale * (1 if name == "H" else axis.span))
        known = abs(trace.value(right)) > 1e-9 * scale
        why = "The error as a percentage of the exact value."
        share = 100 * (summed - right) / right
        percentages.append(
            trace.put(share, "error %", name, kind=Kind.FACTOR, why=why) if known else None
        )
    columns: list[Column] = [
        ("By summation", "", [row[2] for row in compared]),
        ("Exact", "", [row[3] for row in compared]),
        ("Error", "", errors),
        ("Unit", "", [row[1] for row in compared]),
        ("Error in %", "", percentages),
    ]
    heading = Heading("segments-error", "The summation beside the exact integrals", "Redundant")
    by_columns(trace, heading, [row[0] for row in compared], columns)
    trace.results["segments"] = {"H": found.thrust, "error": errors[0]}


def _sums(exact: Compatibility, count: int) -> dict[Pair, Cells]:
    trace, axis, beam, units = exact.trace, exact.axis, exact.beam, exact.units
    names = [str(number) for number in range(1, count + 1)]
    first = trace.side_step(axis.parameter(ZERO))
    width = (trace.side_step(axis.parameter(axis.span)) - first) / count
    point = axis.point(first + rule(np.arange(count) + 0.5) * width)
    x = trace.put(point.x, POSITION, names, kind=Kind.PLAIN, why="The middle of the segment.")
    portions = beam.inside(trace.value(x))
    for n in np.flatnonzero(np.diff(portions, prepend=-1) | np.diff(portions, append=-1)).tolist():
        beam.keep_in(x[n], int(portions[n]), changed_sides("the middle of a segment"))
    y = trace.put(axis.height(x), "y", names, kind=Kind.FACTOR, why="The equation of the axis.")
    if axis.curve.shape == "parabolic":
        point = axis.point(x)
    element = "Δx" if axis.curve.secant else "Δs"
    size: Rule = width * (point.dx if axis.curve.secant else point.ds)
    why = "The segment's length, times Ic/I."
    length = trace.put(size * np.ones(count, dtype=int), element, names, kind=Kind.PLAIN, why=why)
    why = "The beam moment at the middle of the segment."
    factors = {"M0": trace.put(beam.moment(portions, x, y), "M0", names, why=why), "y": y}
    columns: list[Column] = [("x", units.length, x), ("y", units.length, y)]
    for name, formula in factors_at(axis, x, y).items():
        if name in exact.factors and (name != "y" or axis.uneven):
            symbol, unit = (axis.y_name, units.length) if name == "y" else (name, "")
            why = "The hogging moment from one unit of the redundant."
            factors[name] = trace.put(formula, symbol, names, kind=Kind.FACTOR, why=why)
            columns.append((symbol, unit, factors[name]))
    columns += [(element, units.length, length), ("M0", units.moment, factors["M0"])]
    sums = {}
    for pair in exact.pairs:
        name = f"{exact.product_name(pair)}·{element}"
        product = factors[pair[0]] * factors[pair[1]] * length
        kind = Kind.VALUE if pair[0] == "M0" else Kind.FINE
        cells = trace.put(
            product, name, names, kind=kind, why="The segment's part of the integral."
        )
        sums[pair] = trace.put(total(cells), f"Σ{name}", kind=kind, why="Over all the segments.")
        columns.append((name, exact.unit(pair), [*cells, sums[pair]]))
    heading = Heading("segments", "Sums over the segments", "Segment")
    by_columns(trace, heading, [*names, Row("Total", style="total")], columns)
    return sums
