"""A frame's influence line along its beams, by Müller-Breslau's principle."""

from itertools import pairwise

import numpy as np

from methods.influence.asked import SHEET, Worked
from methods.influence.beam import section_name
from methods.influence.deck import ends_of, members_along
from methods.influence.figures import line_on_frame, mark_section
from methods.influence.line import Line, Pieces, piece_terms, show_equations
from methods.influence.model import Effect
from methods.influence.released_frame import ReleasedFrame
from methods.influence.stations import Ordinates, Spacing, stations
from methods.mechanics.linear import show_matrix
from methods.mechanics.polynomials import part_of
from methods.model.given import Given
from methods.model.quantities import ORDINATE, POSITION
from tracer.arithmetic import Kind
from tracer.build import maximum, stack
from tracer.measure import tidy
from tracer.rules import ONE, ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import by_columns

_MOVEMENTS = {
    "reaction": "The support is moved by one unit along the reaction",
    "bar": "The member is cut and shortened by one unit",
    "moment": "The member is kinked through one unit at the section",
    "shear": "The member is cut at the section, and one side slides by one unit with no kink",
}


class FrameLines:
    """Writes the section's place into the present section."""

    def __init__(self, given: Given, effect: Effect) -> None:
        self.given, self.effect, self.trace = given, effect, given.trace
        self.structure = structure = given.structure
        self.section = section_name([joint.name for joint in structure.joints])
        member, length = structure.members[effect.member], given.length[effect.member]
        self.cut = effect.member if effect.kind in ("moment", "shear") else None
        self.inside = self.cut is not None and 0 < effect.at < member.length
        self.share: Rule = ONE if effect.at else ZERO
        if self.inside:
            a = self.trace.input(tidy(effect.at), "a")
            start = structure.joints[ends_of(member)[0]].name
            heading = Heading("section", "Section", "Section", role="data")
            columns = [("On", "", [member.name]), ("From", "", [start])]
            by_columns(
                self.trace,
                heading,
                [self.section],
                [*columns, ("Distance a", structure.units.length, [a])],
            )
            mark_section(self.trace, structure, effect, self.section)
            self.share = self.trace.side_step(a / length)
            self.trace.guard(
                lambda: maximum(-a, a - length) + 1e-8 * member.length,
                f"Section {self.section} must stay inside member {member.name}.",
            )

    def _terms(self, frame: ReleasedFrame, member: int) -> list[list[Rule]]:
        """A member's upward deflection, as one cubic, or two if the section is inside it."""
        left, right = (frame.rise[j] for j in ends_of(self.structure.members[member]))
        terms = [left, right - left, ZERO, ZERO]
        if member not in frame.bending:
            return [terms]
        cos = frame.topology.along.item(member, 0)
        reach, (near, far) = cos * self.given.length[member], frame.bending[member]
        bent = [ZERO, -near, 2 * near + far, -(near + far)]
        terms = [straight + reach * part for straight, part in zip(terms, bent, strict=True)]
        if member != self.cut:
            return [terms]
        share, sagging = self.share, -reach if self.effect.reverse else reach
        sides: list[tuple[Rule, Rule]] = [(ZERO, -ONE * cos), (ONE * cos, -ONE * cos)]
        if self.effect.kind == "moment":
            sides = [(ZERO, sagging * (1 - share)), (sagging * share, -sagging * share)]
        before, after = ([terms[0] + a, terms[1] + b, *terms[2:]] for a, b in sides)
        if not self.inside:
            return [before if self.effect.at else after]
        return [self._part(before, ZERO, share), self._part(after, share, 1 - share)]

    def _part(self, terms: list[Rule], start: Rule, length: Rule) -> list[Rule]:
        """A cubic in t, rewritten for a part of t's range."""
        return part_of([self.trace.side_step(term) for term in terms], start, length)

    def _along(
        self, frame: ReleasedFrame, path: list[int]
    ) -> tuple[Pieces, list[Rule], list[Rule], int | None]:
        """The pieces along some joints, the ordinates beside each knot, and the knot of a jump."""
        trace, joints = self.trace, self.structure.joints
        across = self.given.geometry.places[0]
        places = across[path] - across[min(range(len(joints)), key=lambda j: joints[j].at[0])]
        names = [joints[joint].name for joint in path]
        x = list(trace.put(places, POSITION, names, kind=Kind.MEASURED))
        before: list[Rule] = [frame.rise[joint] for joint in path]
        after, members = list(before), members_along(self.structure, path)
        terms = [piece for member in members for piece in self._terms(frame, member)]
        knot = members.index(self.cut) if self.cut in members else None
        if knot is not None and self.inside:
            names.insert(knot + 1, self.section)
            x.insert(knot + 1, trace.side_step(x[knot] + self.share * (x[knot + 1] - x[knot])))
        why = "The deflection of the piece, from its ends' movements and turns."
        rows = stack(
            piece_terms(trace, piece, f"{a}-{b}", why)
            for piece, (a, b) in zip(terms, pairwise(names), strict=True)
        )
        if knot is not None:
            knot += bool(self.effect.at)
            if self.inside:
                before.insert(knot, rows[knot, 0])
                after.insert(knot, rows[knot, 0])
            if self.effect.kind != "shear":
                knot = None
            elif self.effect.at:
                before[knot] = add(rows[knot - 1])
            else:
                after[knot] = rows[knot, 0]
        return Pieces(names, stack(x), rows), before, after, knot

    def work(self, deck: list[int], spacing: Spacing, clockwise: int) -> Worked:
        trace, structure, units = self.trace, self.structure, self.structure.units
        text = (
            f"{_MOVEMENTS[self.effect.kind]}. By Müller-Breslau's principle the influence line is "
            "then the upward deflection of the beams. θ is the rotation of a joint, and Δ a sway."
        )
        trace.section("The released frame", text, SHEET)
        frame = ReleasedFrame(self.given, self.effect, self.share, clockwise)
        text = "Each beam bends as a cubic between its ends."
        trace.section("The influence line", text, SHEET)
        on_deck = members_along(structure, deck)
        beams = [
            n
            for n, member in enumerate(structure.members)
            if member.direction[0] and not member.bar and n not in on_deck
        ]
        paths = [deck, *(list(ends_of(structure.members[n])) for n in beams)]
        (pieces, before, after, jump), *others = (self._along(frame, path) for path in paths)
        show_equations(trace, [pieces, *(other[0] for other in others)], units.length)
        joints = [n for n, name in enumerate(pieces.names) if name != self.section]
        places = spacing.places(trace, pieces.x[joints])
        rows = stations(trace, pieces.names, pieces.x, places, [] if jump is None else [jump])
        values = [
            trace.put(
                (after if row.after else before)[row.mark]
                if row.on_mark
                else pieces.on(row.mark, row.x),
                ORDINATE,
                row.label,
                kind=Kind.FACTOR,
                why="The upward deflection of the beam here.",
            )
            for row in rows
        ]
        unit, table = units.length * self.effect.is_moment, Ordinates(trace, rows, values)
        table.show(units, unit, spacing)
        line = Line(trace, pieces, table.before, table.after, jump)
        worked = Worked(line)
        for n, (a, b) in zip(on_deck, pairwise(joints), strict=True):
            worked.spans.append((structure.members[n].name, line, pieces.x[a], pieces.x[b]))
        for n, (own, before, after, jump) in zip(beams, others, strict=True):
            sides = (stack(map(trace.side_step, side)) for side in (before, after))
            worked.others.append(Line(trace, own, next(sides), next(sides), jump))
            worked.spans.append((structure.members[n].name, worked.others[-1], own.x[0], own.x[-1]))
        if beams:
            self._show_others(worked, unit)
        lines = list(zip(paths, (line, *worked.others), strict=True))
        trace.draw(lambda: [line_on_frame(structure, lines)])
        return worked

    def _show_others(self, worked: Worked, unit: str) -> None:
        trace, columns = self.trace, ["Left end", "1/4", "1/2", "3/4", "Right end"]
        spans = worked.spans[-len(worked.others) :]
        rows: list[Cells] = []
        for name, line, start, end in spans:
            x = trace.side_step(start + np.arange(5) / 4 * (end - start))
            why = "The upward deflection of the beam here."
            rows.append(
                trace.put(line.ordinate(x), f"η {name}", columns, kind=Kind.FACTOR, why=why)
            )
        heading = Heading("other-beams", "Ordinates along the other beams", "Beam", unit)
        show_matrix(trace, heading, stack(rows), [span[0] for span in spans], columns)
