"""Influence lines of beams, trusses and frames, and the worst effects of moving loads."""

from dataclasses import replace

import numpy as np

from methods.influence.areas import Areas, show_spans
from methods.influence.asked import SHEET, Worked, in_words, sign_in_words
from methods.influence.beam import Beam, is_determinate, section_name
from methods.influence.deck import ends_of
from methods.influence.envelopes import show_bar_envelope, show_beam_envelope
from methods.influence.extremes import show_extremes
from methods.influence.figures import influence_graph, train
from methods.influence.focal import show_focal_length
from methods.influence.loads import Loads
from methods.influence.model import Influence
from methods.influence.on_beams import section_input, work_beam
from methods.influence.on_frames import FrameLines
from methods.influence.on_trusses import TrussLines
from methods.influence.simple_span import SimpleSpan
from methods.influence.stations import Spacing
from methods.mechanics.stability import check_stable
from methods.mechanics.sways import Sways
from methods.model.given import Given
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.structure import Structure
from methods.model.topology import Topology
from methods.working.opening import open_frame as open_frame
from methods.working.opening import open_problem
from methods.working.stages import right_answers
from methods.working.trusses.layout import Layout
from methods.working.trusses.truss import Truss
from tracer.errors import NotApplicable
from tracer.rules import Rule
from tracer.stages import Stage
from tracer.trace import Trace

STAGES = (
    Stage(
        "The released structure",
        25,
        ("released-*", "movements", "elastic-loads", "conjugate-beam", "unit-reactions"),
        "implied",
    ),
    Stage("The influence line", 40, ("ordinates",)),
    Stage("Placing the loads", 20, ("extremes", "absolute", "focal-length")),
    right_answers(15, "ordinates max min"),
    Stage("Areas and envelopes", 25, ("areas", "envelope", "equivalent-udl"), "further"),
)


def check(problem: Problem, options: Options) -> None:
    problem.needs("frame", "truss")
    if problem.part(Influence) is None:
        raise NotApplicable("The problem has no [influence] or [moving] table.")


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    given, asked = problem.needs("frame", "truss"), problem.part(Influence)
    assert asked is not None
    notes = ["The fixed loads and [[find]] questions in the file play no part here."]
    notes = given.notes + notes * bool(given.loads or given.finds)
    answer = _Answer(trace, replace(given, loads=[], finds=[], notes=notes), asked, options)
    if given.kind == "truss":
        answer.truss()
    elif given.is_beam:
        answer.beam()
    else:
        answer.frame()


class _Answer:
    def __init__(
        self, trace: Trace, structure: Structure, asked: Influence, options: Options
    ) -> None:
        self.trace, self.structure, self.asked, self.options = trace, structure, asked, options
        self.effect, self.moving, self.units = asked.effect, asked.moving, structure.units
        self.loads: Loads | None = None
        section = section_name([joint.name for joint in structure.joints])
        self.what = in_words(self.effect, structure, section) if self.effect else ""

    def _spacing(self, parts: int) -> Spacing:
        structure, effect, stations = self.structure, self.effect, self.options.stations
        x = np.array([joint.at[0] for joint in structure.joints])
        x -= x.min()
        always = [
            x[support.joint] for support in structure.supports if support.holds or support.springs
        ]
        if effect and effect.kind in ("moment", "shear"):
            member = structure.members[effect.member]
            always.append(x[ends_of(member)[0]] + effect.at * abs(member.direction[0]))
        return Spacing(None if stations else self.asked.step, stations or parts, always)

    def _given(self) -> Given:
        top = Topology(self.structure)
        check_stable(top, Sways(top))
        bends, bars = (np.flatnonzero(which).tolist() for which in (~top.bar, top.bar))
        if top.is_beam and is_determinate(self.structure):
            bends = []
        return open_problem(self.trace, self.structure, {"EI": bends, "EA": bars}, strained=False)

    def _question(self) -> None:
        """End the "Problem" section."""
        trace, structure = self.trace, self.structure
        if self.effect:
            sign = sign_in_words(self.effect, self.options.sign)
            trace.note(f"Wanted: the influence line for {self.what}. {sign}")
        if not structure.is_beam:
            deck = ", ".join(structure.joints[joint].name for joint in self.asked.deck)
            trace.note(f"The load passes {deck}, and x runs from the left end of the structure.")
        if self.moving:
            self.loads = loads = Loads(trace, self.moving, self.units)
            trace.draw(lambda: train(loads))

    def _use(self, worked: Worked) -> Rule | None:
        """Load the line. Returns the uniform load that would give the largest effect."""
        assert self.effect is not None
        trace, units, moment = self.trace, self.units, self.effect.is_moment
        trace.draw(lambda: [influence_graph(worked.line, self.what, units, units.length * moment)])
        trace.section("Areas", "A uniform load's effect is its intensity times the area.", SHEET)
        if worked.line.pieces.curved or (self.loads and self.loads.length):
            trace.not_live.append(
                "Crossings and stationary positions move with the inputs, but none is added."
            )
        areas = Areas([worked.line, *worked.others], shown=True)
        areas.show(units, units.of(0, 1 + moment))
        if worked.spans:
            show_spans(worked, units.of(0, 1 + moment))
        if self.loads is None:
            return None
        largest = show_extremes(worked.line, areas, self.loads, moment=moment)
        return largest / areas.net if moment and trace.value(areas.net) > 0 else None

    def _wants_envelope(self, usual: bool) -> bool:
        assert self.moving is not None
        return usual if self.moving.envelope is None else self.moving.envelope

    def beam(self) -> None:
        beam, effect = Beam(self._given(), self.asked.deck, self.options.clockwise), self.effect
        section = section_input(beam, effect) if effect else None
        self._question()
        spacing = self._spacing(4)
        at_section = self._use(work_beam(beam, effect, section, spacing)) if effect else None
        if self.loads is None:
            return
        if beam.is_simple:
            span = SimpleSpan(beam.x[-1], self.loads)
            span.show_equivalent(*span.show_absolute(), at_section)
            if self.loads.dead:
                show_focal_length(span)
        if self._wants_envelope(beam.is_simple or not effect):
            show_beam_envelope(beam, self.loads, self._spacing(10 if beam.is_simple else 4))

    def truss(self) -> None:
        elastic = Layout(self.structure).redundancy > 0
        lines = TrussLines(Truss(self.trace, self.structure, elastic=elastic), self.asked.deck)
        self._question()
        if self.effect:
            self._use(lines.work(self.effect, self._spacing(1)))
        if self.loads and self._wants_envelope(not self.effect):
            show_bar_envelope(lines, self.loads)

    def frame(self) -> None:
        assert self.effect is not None
        lines = FrameLines(self._given(), self.effect)
        self._question()
        self._use(lines.work(self.asked.deck, self._spacing(4), self.options.clockwise))
