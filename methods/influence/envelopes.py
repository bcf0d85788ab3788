"""The largest and smallest effects at every station of a beam, or in every bar of a truss."""

from methods.influence.beam import Beam
from methods.influence.extremes import SHEET, unshown_extremes
from methods.influence.figures import envelope_graphs
from methods.influence.loads import Loads
from methods.influence.model import Effect
from methods.influence.on_beams import unshown_line
from methods.influence.on_trusses import TrussLines
from methods.influence.simple_span import SimpleSpan
from methods.influence.stations import Spacing, Station, stations
from tracer import limits
from tracer.build import minimum, stack
from tracer.entries import SignWord
from tracer.errors import HandtraceError
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

_KEYS = ("max_moment", "min_moment", "max_shear", "min_shear")
_FROZEN = "The envelope keeps the loads where they were worst for the first inputs."


def _check_count(count: int, what: str, mend: str) -> None:
    if count > limits.ENVELOPE_LINES:
        raise HandtraceError(
            f"[moving] envelope: {count:,} {what} are past the limit of "
            f"{limits.ENVELOPE_LINES}. {mend}"
        )


def _freeze(loads: Loads, inputs: list[Cells]) -> None:
    loads.trace.not_live.append(_FROZEN)
    loads.guard_unchanged(inputs, f"{_FROZEN} Solve the problem again.")


def _closed_form(span: SimpleSpan, x: Cells) -> list[Rule]:
    dead = span.loads.dead * x * (span.L - x) / 2
    return [span.moment(x), dead, span.shear(span.L - x, 1), -span.shear(x, -1)]


def _from_lines(beam: Beam, loads: Loads, row: Station) -> list[Rule]:
    span = row.mark if row.after or not row.mark else row.mark - 1
    member = beam.members[span]
    at = 0.0 if span == row.mark else beam.structure.members[member].length
    found: list[Rule] = []
    for kind in ("moment", "shear"):
        cut = beam.cut(Effect(kind, member=member, at=at), None if row.on_mark else row.x)
        found += unshown_extremes(unshown_line(beam, cut), loads)
    return found


def show_beam_envelope(beam: Beam, loads: Loads, spacing: Spacing) -> None:
    trace, units = beam.trace, loads.units
    text = "At each station the loads are placed for the worst moment, then for the worst shear."
    trace.section("Envelopes", text, SHEET)
    inner = [n for n, k in enumerate(beam.knots[1:-1], 1) if (k.prop, k.clamp) != (None, None)]
    rows = stations(trace, beam.names, beam.x, spacing.places(trace, beam.x), inner)
    x = stack(row.x for row in rows)
    if beam.is_simple:
        span = SimpleSpan(beam.x[-1], loads)
        arrays = _closed_form(span, x)
        rules = [[array.pick((n,)) for array in arrays] for n in range(len(rows))]
    else:
        _check_count(len(rows), "stations", "Give a longer step under [influence].")
        rules = [_from_lines(beam, loads, row) for row in rows]
        _freeze(loads, [*beam.lengths, *beam.EI, *beam.springs])
    columns = {}
    for n, key in enumerate(_KEYS):
        words = key.replace("max_", "largest ").replace("min_", "smallest ")
        why = f"The {words} that the loads can cause here."
        why += " Each wheel stands here in turn." * (beam.is_simple and len(loads.names) > 1)
        symbol = ("Mmax", "Mmin", "Vmax", "Vmin")[n]
        columns[key] = stack(
            trace.put(found[n], symbol, row.label, why=why)
            for row, found in zip(rows, rules, strict=True)
        )
    names = ("Largest moment", "Smallest moment", "Largest shear", "Smallest shear")
    shown: list[Column] = [("x", units.length, x)]
    shown += zip(names, [units.moment] * 2 + [units.force] * 2, columns.values(), strict=True)
    heading = Heading("envelope", "Envelopes", "Section", notes=[spacing.words(units)])
    by_columns(trace, heading, [row.label for row in rows], shown)
    trace.results["envelope"] = {"x": x, **columns}
    trace.draw(lambda: envelope_graphs(trace, x, list(columns.values()), units))


def show_bar_envelope(lines: TrussLines, loads: Loads) -> None:
    trace, truss = lines.trace, lines.truss
    _check_count(len(truss.names), "bars", "Ask for each bar under [influence].")
    forces = lines.find_all()
    text = "For each bar the loads are placed for the largest force, then for the smallest."
    trace.section("Envelopes", text, SHEET)
    high, low = [], []
    for bar, name in enumerate(truss.names):
        most, least = unshown_extremes(lines.line(forces[bar]), loads)
        high.append(trace.put(most, "Fmax", name, why="The largest force that the loads cause."))
        low.append(trace.put(least, "Fmin", name, why="The smallest force that the loads cause."))
    _freeze(loads, [*truss.given.properties.get("EA", ()), *truss.given.springs.values()])
    reverses = [
        SignWord(trace.side_step(minimum(a, -b)), "yes", "", "", 1e-6)
        for a, b in zip(high, low, strict=True)
    ]
    unit = truss.units.force
    by_columns(
        trace,
        Heading("envelope", "Range of force in each bar", "Bar", notes=["Tension is positive."]),
        truss.names,
        [("Largest", unit, high), ("Smallest", unit, low), ("Reverses", "", reverses)],
    )
    trace.results["envelope"] = {
        name: {"max": a, "min": b} for name, a, b in zip(truss.names, high, low, strict=True)
    }
