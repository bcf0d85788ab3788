"""A beam's influence line by Müller-Breslau's principle."""

from itertools import pairwise

from methods.influence.asked import SHEET, Worked, in_words
from methods.influence.beam import Beam, Cut, section_name
from methods.influence.conjugate import Conjugate
from methods.influence.figures import mark_section, released_moments
from methods.influence.line import Line, Pieces, piece_terms, show_equations
from methods.influence.model import Effect
from methods.influence.released import Released
from methods.influence.stations import Ordinates, Spacing, Station, stations
from methods.mechanics.exact import stiffness_needed
from methods.model.quantities import ORDINATE
from tracer.arithmetic import Kind
from tracer.build import maximum, stack, total
from tracer.measure import tidy
from tracer.rules import Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

_RELEASES = {
    "prop": "The support at {0} is freed, and a unit force pushes it up",
    "clamp": "The support at {0} is let turn, and a unit couple acts there",
    "moment": "A hinge is put in at {0}, with a pair of unit couples across it",
    "shear": "The beam is cut at {0} so that it can slide but not kink, with a pair of unit forces",
}
_MOVEMENTS = {
    "prop": "The support at {0} is lifted by one unit",
    "clamp": "The support at {0} is turned through one unit",
    "moment": "A hinge is put in at {0} and kinked through one unit",
    "shear": "The beam is cut at {0}, and the right side slides up by one unit with no kink",
}


def section_input(beam: Beam, effect: Effect) -> Cells | None:
    """The place of a section inside a span, as an input in the present section."""
    trace, member = beam.trace, beam.structure.members[effect.member]
    if effect.kind == "reaction" or not 0 < effect.at < member.length:
        return None
    n, name = beam.members.index(effect.member), section_name(beam.names)
    x = trace.input(tidy(float(trace.value(beam.x[n])) + effect.at), "a")
    mark_section(trace, beam.structure, effect, name)
    column = ("From the left end, a", beam.structure.units.length, [x])
    by_columns(trace, Heading("section", "Section", "Section", role="data"), [name], [column])
    trace.guard(
        lambda: maximum(beam.x[n] - x, x - beam.x[n + 1]) + 1e-8 * member.length,
        f"Section {name} must stay inside span {member.name}. Solve the problem again.",
    )
    return x


def _bend(beam: Beam, released: Released, *, show: bool) -> Conjugate:
    trace, structure, cut = beam.trace, beam.structure, released.cut
    if released.mechanism:
        return Conjugate(trace, cut, None)
    if structure.mixed and released.unknown.in_springs():
        raise stiffness_needed(structure)
    moments = released.work(show=show, flexibility_unit=structure.movement_unit(""))
    if show:
        trace.draw(lambda: [released_moments(moments, structure.units)])
    return Conjugate(trace, cut, moments)


def _corners(cut: Cut, shape: Conjugate) -> list[int]:
    """The knots at which the line's equation changes."""
    return [
        n
        for n, knot in enumerate(cut.knots)
        if shape.moments
        or n in (0, len(cut.lengths))
        or any(knot.hinged)
        or (n == cut.knot and cut.kind in ("moment", "shear"))
    ]


def _pieces(trace: Trace, shape: Conjugate, corners: list[int]) -> Pieces:
    cut, rows = shape.cut, []
    for a, b in pairwise(corners):
        if shape.moments:
            terms = [term / shape.gap for term in shape.terms(a)]
            why = "The conjugate beam's moment along the piece, over the movement at the release."
        else:
            terms = [shape.y[0][a] - shape.slope[0][a] * cut.knots[a].x, shape.slope[0][a]]
            why = "The straight line with the piece's deflection and slope."
        rows.append(piece_terms(trace, terms, f"{cut.names[a]}-{cut.names[b]}", why))
    return Pieces([cut.names[n] for n in corners], cut.x[corners], stack(rows))


def _line(pieces: Pieces, shape: Conjugate, before: Cells, after: Cells) -> Line:
    corners, jump = _corners(shape.cut, shape), shape.cut.jump
    place = None if jump is None else corners.index(jump)
    return Line(shape.trace, pieces, before[corners], after[corners], place)


def unshown_line(beam: Beam, cut: Cut) -> Line:
    """A line worked wholly on the side, for an envelope."""
    trace = beam.trace
    shape = _bend(beam, Released(trace, cut), show=False)
    before, after = (
        stack(trace.side_step(shape.beside(n, side) / shape.gap) for n in range(len(cut.knots)))
        for side in (False, True)
    )
    return _line(_pieces(trace, shape, _corners(cut, shape)), shape, before, after)


def work_beam(beam: Beam, effect: Effect, x: Cells | None, spacing: Spacing) -> Worked:
    trace, structure, cut = beam.trace, beam.structure, beam.cut(effect, x)
    released, at = Released(trace, cut), cut.names[cut.knot]
    if released.mechanism:
        text = (
            f"{_MOVEMENTS[cut.kind].format(at)}. Statics alone settles "
            f"{in_words(effect, structure, at)}, so the beam follows in straight pieces, and by "
            "Müller-Breslau's principle their shape is the influence line."
        )
    else:
        text = (
            f"{_RELEASES[cut.kind].format(at)}. By Müller-Breslau's principle the influence line "
            "is the shape that the beam takes, scaled to a unit movement at the release."
        )
    trace.section("The released beam", text, SHEET)
    shape = _bend(beam, released, show=True)
    places = spacing.places(trace, beam.x)
    rows = stations(trace, cut.names, cut.x, places, [] if cut.jump is None else [cut.jump])
    unit = structure.units.length * effect.is_moment
    work = _straight if released.mechanism else _curved
    pieces, table = work(beam, shape, rows, unit, spacing)
    line = _line(pieces, shape, table.before, table.after)
    ends = zip(pairwise(beam.names), pairwise(beam.x), strict=True)
    spans = [(f"{a}-{b}", line, start, end) for (a, b), (start, end) in ends]
    return Worked(line, spans=spans * (len(spans) > 1))


def _straight(
    beam: Beam, shape: Conjugate, rows: list[Station], unit: str, spacing: Spacing
) -> tuple[Pieces, Ordinates]:
    trace, cut, units = beam.trace, shape.cut, beam.structure.units
    shape.show_conditions("")
    trace.section("The influence line", "Each ordinate is from the equation of its piece.", SHEET)
    corners = _corners(cut, shape)
    pieces = _pieces(trace, shape, corners)
    show_equations(trace, [pieces], units.length)
    values = []
    for row in rows:
        piece = sum(n < row.mark + row.after for n in corners) - 1
        if row.mark != cut.jump:
            piece = min(max(piece, 0), pieces.count - 1)
        if row.on_mark and (cut.knots[row.mark].prop is not None or not 0 <= piece < pieces.count):
            value, why = shape.beside(row.mark, row.after), "The movement of the beam here."
        else:
            value, why = pieces.on(piece, row.x), f"From the equation of {pieces.name(piece)}."
        values.append(trace.put(value, ORDINATE, row.label, kind=Kind.FACTOR, why=why))
    table = Ordinates(trace, rows, values)
    table.show(units, unit, spacing)
    return pieces, table


def _curved(
    beam: Beam, shape: Conjugate, rows: list[Station], unit: str, spacing: Spacing
) -> tuple[Pieces, Ordinates]:
    trace, units = beam.trace, beam.structure.units
    over_EI = beam.structure.movement_unit("")
    text = (
        "It carries the M/EI diagram as its load. Its shear is the slope of the released beam, and "
        "its moment the deflection. The conditions at the supports give the unknowns."
    )
    trace.section("The conjugate beam", text, SHEET)
    shape.show_loads(units.length, over_EI)
    shape.show_conditions(over_EI)
    shape.show_walk(over_EI)
    text = "The deflection y at each station is divided by Δ, the movement at the release."
    trace.section("The influence line", text, SHEET)
    deflections, values = [], []
    for row in rows:
        moment: Rule = shape.beside(row.mark, row.after)
        if not row.on_mark:
            u = trace.side_step(row.x - shape.cut.knots[row.mark].x)
            moment = shape.deflection(row.mark, u)
        why = "The moment in the conjugate beam."
        y = trace.put(moment, "y", row.label, kind=Kind.PLAIN, why=why)
        deflections.append(y)
        values.append(_divided(trace, y, shape.gap, row.label))
    table = Ordinates(trace, rows, values)
    table.show(units, unit, spacing, ("Deflection y", over_EI, deflections))
    pieces = _pieces(trace, shape, _corners(shape.cut, shape))
    show_equations(trace, [pieces], units.length)
    _check_work(shape, over_EI)
    return pieces, table


def _divided(trace: Trace, y: Cells, gap: Rule, of: str) -> Cells:
    return trace.put(
        y / gap,
        ORDINATE,
        of,
        kind=Kind.FACTOR,
        why="The deflection over the movement at the release.",
        mistakes=lambda: [("deflection not divided by Δ", y), ("sign of the ordinate", -y / gap)],
    )


def _check_work(shape: Conjugate, unit: str) -> None:
    trace, moments = shape.trace, shape.moments
    assert moments is not None
    (w1, w2), EI = shape.w, stack(shape.cut.EI)
    springs = moments.in_springs()
    energy = total(EI * shape.lengths * (w1**2 + w1 * w2 + w2**2) / 3)
    energy += add(force.constant**2 / stiffness for force, stiffness in springs)
    rows = {"From the conjugate beam": shape.gap, "By virtual work, ∫M²dx/EI": energy}
    cells = [trace.put(value, "Δ", kind=Kind.PLAIN) for value in rows.values()]
    heading = Heading("release-check", "Check of the movement at the release", role="check")
    by_columns(trace, heading, list(rows), [("Δ", unit, cells)])
