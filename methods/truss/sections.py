"""The method of sections: a cut for each bar asked, and one equation that gives its force."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from methods.mechanics.elimination import Equation
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.structure import Structure
from methods.truss.determinate import (
    check_determinate,
    find_reactions,
    perfect_truss,
)
from methods.truss.resolution import Resolution
from methods.working.stages import right_answers
from methods.working.trusses.arms import Arms, cut_in_words
from methods.working.trusses.cuts import Cut, Cutter
from methods.working.trusses.truss import show_equilibrium, show_forces, tension_for_compression
from tracer import figures
from tracer.arithmetic import Kind
from tracer.entries import Entry
from tracer.errors import NotApplicable
from tracer.numbers import significant
from tracer.rules import ONE, ZERO, Cells, Rule, add
from tracer.stages import Stage
from tracer.table import Heading, Row
from tracer.tabulate import Line, by_rows
from tracer.trace import Trace

STAGES = (
    Stage("Reactions", 20, ("support-equations",), "implied"),
    Stage("Sections", 60, ("section-*", "joint-equations")),
    right_answers(20, "found"),
)


def _asked(structure: Structure) -> list[int]:
    bars = (find.member for find in structure.finds if find.kind == "force")
    return [bar for bar in dict.fromkeys(bars) if bar is not None]


def check(problem: Problem, options: Options) -> None:
    structure = check_determinate(problem)
    if structure.dimensions == 3:
        raise NotApplicable("It cuts plane trusses, and this one is in space.")
    if not _asked(structure):
        bar = structure.members[0].name
        raise NotApplicable(
            f'No bar is asked for. Name each in a [[find]] entry, as in force = "{bar}".'
        )


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    truss = perfect_truss(trace, problem.needs("truss"))
    layout, work = truss.layout, Resolution(truss)
    find_reactions(work)
    numbers: dict[frozenset[int], int] = {}
    before = None
    for cut in _plan(work):
        if cut.body != before:
            new = cut.body not in numbers
            number = numbers.setdefault(cut.body, len(numbers) + 1)
            trace.section(f"Section {number}{'' if new else ', again'}", cut_in_words(layout, cut))
            if new:
                trace.draw(partial(_free_body, work, cut, number))
        before = cut.body
        _Balance(work, cut).show()
    forces = work.known[: layout.bars]
    show_forces(truss, forces, work.reactions)
    if work.reactions.ids.all():
        show_equilibrium(truss, forces, work.reactions)


def _plan(work: Resolution) -> list[Cut]:
    """The cuts to make. A bar that no chain of them reaches is first found from the joints."""
    truss = work.truss
    loaded = truss.loads.ids.any(axis=0).nonzero()[0].tolist()
    cutter = Cutter(work.layout, _asked(truss.structure), loaded)
    equations: list[Equation[int]] = []
    while isinstance(plan := cutter.plan(work.known.ids.nonzero()[0].tolist()), int):
        if not equations:
            text = (
                f"No cut leaves the force in {truss.names[plan]} alone in an equation, so joints "
                "are cut out and their equations solved together."
            )
            work.trace.section("Cuts round the joints", text)
            truss.show_geometry()
            equations = [each for its in work.at_joints(truss.cosines) for each in its]
        while not work.known.ids[plan]:
            work.step([each for each in equations if work.open(each)])
            work.rule_off()
    title = "Equilibrium of the joints"
    work.show(Heading("joint-equations", title, "Joint", truss.units.force), 1)
    return plan


class _Balance(Arms):
    """The table of a cut's one equation."""

    def __init__(self, work: Resolution, cut: Cut) -> None:
        super().__init__(work.truss, cut, work.names[work.layout.bars :])
        self.work = work

    def _known(self) -> Iterator[tuple[str, Cells, Rule]]:
        truss, work = self.truss, self.work
        for force in sorted(self.cut.needs, key=lambda force: force < self.layout.bars):
            yield work.names[force], work.known[force], self.effect_of(force)
        size = abs(self.layout.places).max() if self.point else 1.0
        for joint in sorted(self.cut.body):
            for axis, direction in enumerate(((ONE, ZERO), (ZERO, ONE))):
                effect = self.effect(joint, direction)
                if truss.loads[axis, joint] and abs(self.trace.value(effect)) > 1e-12 * size:
                    name = f"P{'xy'[axis]}({self.layout.joint_names[joint]})"
                    yield name, truss.loads[axis, joint], effect

    def show(self) -> None:
        trace, units, force = self.trace, self.truss.units, self.cut.force
        name, is_bar = self.work.names[force], force < self.layout.bars
        factor, product = ("Arm", "Moment") if self.point else ("Share", "Component")
        why = "The clockwise moment" if self.point else "The component"
        why += " of one unit of this force."
        rows: list[tuple[Row | str, Line]] = []
        terms = []
        for label, size, effect in self._known():
            shown = trace.put(size, label, why="A load, or a force already found.")
            arm = trace.put(effect, factor.lower(), label, kind=Kind.FACTOR, why=why)
            terms.append(trace.put(shown * arm, product.lower(), label, why="Their product."))
            rows.append((label, [shown, arm, terms[-1]]))
        known = trace.put(add(terms), f"Σ{product.lower()}", why="The sum of the column.")
        arm = trace.put(self.effect_of(force), factor.lower(), name, kind=Kind.FACTOR, why=why)
        value = -known / arm
        mistakes = tension_for_compression(value) if is_bar else None
        found = trace.put(value, name, why="It balances the sum.", mistakes=mistakes)
        self.work.known.ids[force] = found.ids
        last: list[Entry] = [found, arm, None, self.truss.nature(found) if is_bar else None]
        rows += [(Row("Sum", style="total"), [None, None, known]), (name, last)]
        way = "An arm is positive where a positive force turns clockwise."
        if not self.point:
            way = "Components are positive upwards, or else to the right."
        notes = [*self.notes, way, f"{name} = -Sum / {factor.lower()}."]
        id = (self.layout.bar_names + self.layout.reaction_names)[force]
        heading = Heading(f"section-{id}", f"{name}, from {self.sum}", "Force", notes=notes)
        width = 4 if is_bar else 3
        by_rows(
            trace,
            heading,
            ["Size", factor, product, "Nature"][:width],
            [(row, list(entries)[:width]) for row, entries in rows],
            [units.force, *((units.length, units.moment) if self.point else ("", units.force)), ""][
                :width
            ],
        )


def _free_body(work: Resolution, cut: Cut, number: int) -> list[figures.Figure]:
    """The free body in full lines with the forces on it, and the rest of the truss dotted."""
    layout = work.layout
    at = [(x, y) for x, y in layout.places.tolist()]
    shapes: list[figures.Shape] = []
    for bar, (start, end) in enumerate(layout.ends.tolist()):
        inside = start in cut.body and end in cut.body
        shapes.append(figures.Line([at[start], at[end]], "heavy" if inside else "dotted"))
        if bar in cut.crossing:
            near, far = (start, end) if start in cut.body else (end, start)
            step = layout.places[far] - layout.places[near]
            x, y = (layout.places[near] + 0.55 * step).tolist()
            dx, dy = (step / np.linalg.norm(step)).tolist()
            shapes += [
                figures.Line([at[near], (x, y)], "normal"),
                figures.Arrow((x, y), (dx, dy), "", 0.6),
                figures.Label((x, y), work.names[bar], (-dy, dx) if dx >= 0 else (dy, -dx)),
            ]

    def arrow(joint: int, axis: int, sign: float, text: str) -> figures.Arrow:
        """It pulls where a bar lies behind it."""
        bars = ((bar, way) for bar, way in layout.at_joint[joint] if bar < layout.bars)
        behind = any(way * sign * layout.along[bar, axis] < -0.9 for bar, way in bars)
        return figures.Arrow(at[joint], (sign * (1 - axis), sign * axis), text, pulls=behind)

    for force, (joint, axis) in enumerate(layout.restraints, layout.bars):
        if joint in cut.body:
            shapes.append(arrow(joint, axis, 1.0, work.names[force]))
    for axis, loads in enumerate(work.trace.value(work.truss.loads).tolist()):
        for joint in sorted(joint for joint in cut.body if loads[joint]):
            text = f"{significant(abs(loads[joint]))} {work.truss.units.force}"
            shapes.append(arrow(joint, axis, float(np.sign(loads[joint])), text))
    centre = layout.places.mean(axis=0)
    for joint, name in enumerate(layout.joint_names):
        x, y = np.where(layout.places[joint] < centre, -0.7, 0.7).tolist()
        shapes.append(figures.Label(at[joint], name, (x, y), strong=joint in cut.body))
    return [figures.Drawing(f"section-{number}", f"Free body of section {number}", shapes)]
