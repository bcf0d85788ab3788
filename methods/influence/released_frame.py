"""A frame given a unit movement at one release, solved by slope-deflection."""

from dataclasses import replace

import numpy as np

from methods.influence.asked import SHEET
from methods.influence.model import Effect
from methods.mechanics.equations import check_unknowns, drop_noise
from methods.mechanics.exact import stiffness_needed
from methods.mechanics.forms import Form, sum_of
from methods.mechanics.linear import solve_linear
from methods.mechanics.members import EndConstants
from methods.mechanics.sways import Sways
from methods.model.given import Given
from methods.model.loads import Load, Misfit, Settlement
from methods.model.structure import Structure, Support
from methods.model.topology import Topology
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.errors import HandtraceError
from tracer.rules import ONE, ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import by_columns


def _moved(structure: Structure, effect: Effect) -> Structure:
    """The structure with the unit movement as its load, where that moves its joints."""
    loads: list[Load] = []
    if effect.kind == "bar":
        loads = [Misfit(effect.member, 1.0)]
    elif effect.kind == "reaction" and effect.freedom != "rotation":
        way = (1.0, 0.0, 0.0) if effect.freedom == "x" else (0.0, 1.0, 0.0)
        loads = [Settlement(effect.joint, 1.0, direction=way)]
    # A support that holds nothing in the plane makes a free tip a joint like any other.
    held = {support.joint for support in structure.supports}
    tips = [Support(joint, ("z",)) for joint in range(len(structure.joints)) if joint not in held]
    return replace(structure, loads=loads, supports=structure.supports + tips)


class ReleasedFrame:
    """Rotations and end moments are clockwise times `clockwise`. `share` is the section's a/L.

    Sets `bending`, by member the turn of its two ends from its chord, clockwise, and `rise`, by
    joint its upward movement.
    """

    def __init__(self, given: Given, effect: Effect, share: Rule, clockwise: int) -> None:
        self.trace, self.given, self.effect, self.clockwise = given.trace, given, effect, clockwise
        self.structure = given.structure
        self.topology = topology = Topology(_moved(self.structure, effect))
        if given.geometry.slopes:
            self.topology = topology = topology.following(_moved(given.geometry.measured, effect))
        self.sways = sways = Sways(topology)
        if sways.clashes:
            raise HandtraceError(
                f"[influence]: statics and bending leave this force open, since member "
                f"{given.names[sways.clashes[0][0]]} would have to stretch, and frame members are "
                "taken not to. Let a support slide, or make the member a bar with its EA."
            )
        self.nodes = np.flatnonzero(topology.rotates).tolist()
        self.turns = {node: f"θ({topology.node_names[node]})" for node in self.nodes}
        self.slides = [f"Δ({sways.name(sway)})" for sway in range(sways.count)]
        self.unknowns = [*self.turns.values(), *self.slides]
        check_unknowns(len(self.unknowns))
        length = float(topology.length.max())
        self._sizes = dict.fromkeys(self.turns.values(), 1.0) | dict.fromkeys(self.slides, length)
        self.members = np.flatnonzero(~topology.bar).tolist()
        bent = {member: self._bending(member, share) for member in self.members}
        moments = self._end_moments(bent)
        values = self._solve(moments)
        self._show_moments(moments, values)
        self.bending = {
            member: [
                self.trace.put(
                    form.given(values).constant,
                    "φ",
                    topology.end_names[end],
                    kind=Kind.PLAIN,
                    why="The end's clockwise turn from the chord, less that of the release.",
                )
                for form, end in zip(forms, topology.ends[member].tolist(), strict=True)
            ]
            for member, forms in bent.items()
        }
        self.rise = [
            self.trace.side_step(
                self._along(sways.moves[:, j, 1]).given(values).constant, "y", name
            )
            for j, name in enumerate(topology.joint_names)
        ]

    def _along(self, shares: np.ndarray) -> Form:
        """A movement, from its share of each sway and of the unit movement."""
        # `Sways` has the shape of a unit lengthening, and a member is shortened.
        parts = [*map(Form.unknown, self.slides), Form.of(-1 if self.effect.kind == "bar" else 1)]
        used = np.flatnonzero(abs(shares) > 1e-9).tolist()
        return sum_of(parts[n] * shares.item(n) for n in used)

    def _rotation(self, node: int) -> Form:
        return (
            Form.unknown(self.turns[node]) * self.clockwise
            if node in self.turns
            else self._base(node)
        )

    def _base(self, node: int) -> Form:
        """The clockwise turn given to a support."""
        effect = self.effect
        turned = effect.kind == "reaction" and effect.freedom == "rotation" and effect.joint == node
        return Form.of(self.clockwise * turned)

    def _bending(self, member: int, share: Rule) -> list[Form]:
        topology, effect, length = self.topology, self.effect, self.given.length[member]
        chord = self._along(self.sways.drift[:, member]) / length
        free: list[Rule] = [ZERO, ZERO]  # how the release turns the ends of a simple span
        if effect.member == member and effect.kind == "shear":
            free = [ONE / length] * 2
        elif effect.member == member and effect.kind == "moment":
            free = [1 - share, -share] if effect.reverse else [share - 1, share]
        nodes = topology.node[topology.ends[member]].tolist()
        return [self._rotation(n) - chord - Form.of(f) for n, f in zip(nodes, free, strict=True)]

    def _end_moments(self, bent: dict[int, list[Form]]) -> dict[int, Form]:
        trace, topology, given, forms = self.trace, self.topology, self.given, {}
        constants = EndConstants(topology)
        for member, (near, far) in bent.items():
            k = self.clockwise * given.properties["EI"][member] / given.length[member]
            for end, own, other in zip(
                topology.ends[member].tolist(), (near, far), (far, near), strict=True
            ):
                across = constants.from_far.item(end)
                forms[end] = (own * (constants.stiffness.item(end) / across) + other) * (across * k)
        for end in topology.spring_ends.tolist():
            joint = int(topology.joint[end])
            twist = self._rotation(joint) - self._base(joint)
            forms[end] = twist * (self.clockwise * given.springs[joint, "rotation"])
        moments = {end: forms[end].written(trace, topology.end_names[end]) for end in sorted(forms)}
        note = "The constant is the moment that the unit movement causes with every joint locked."
        heading = Heading("slope-deflection", "Slope-deflection equations", "End", notes=[note])
        written = [form.polynomial(self._sizes) if form.terms else "0" for form in moments.values()]
        by_columns(
            trace, heading, [topology.end_names[end] for end in moments], [("Moment", "", written)]
        )
        return moments

    def _equilibrium(self, moments: dict[int, Form]) -> dict[str, Form]:
        topology, sways, given = self.topology, self.sways, self.given
        equations = {
            f"Joint {topology.node_names[node]}": sum_of(
                moments[end] for end in np.flatnonzero(topology.node == node).tolist()
            )
            for node in self.nodes
        }
        pulls = []
        for n, elastic in enumerate(sways.elastic):
            if elastic.member is None:
                stiffness: Rule = given.springs[elastic.joint or 0, elastic.axis]
            else:
                stiffness = given.properties["EA"][elastic.member] / given.length[elastic.member]
            pulls.append(self._along(sways.stretch[:, n]) * stiffness)
        for sway in range(sways.count):
            work = sum_of(p * s for p, s in zip(pulls, sways.stretch[sway].tolist(), strict=True))
            for member in np.flatnonzero(sways.drift[sway]).tolist():
                both = sum_of(moments[end] for end in topology.ends[member].tolist())
                work -= (
                    both * (self.clockwise * sways.drift.item(sway, member)) / given.length[member]
                )
            equations[f"Sway {sways.name(sway)}"] = work
        return {label: form.written(self.trace, label) for label, form in equations.items()}

    def _solve(self, moments: dict[int, Form]) -> dict[str, Form]:
        trace, names = self.trace, self.unknowns
        if not names:
            return {}
        text = "Nothing loads the frame, so the moments balance at each joint and in each sway."
        trace.section("Equilibrium", text, SHEET)
        equations = self._equilibrium(moments)
        written = [form.polynomial(self._sizes, " = 0") for form in equations.values()]
        heading = Heading("conditions", "Equations of equilibrium", "Equation")
        by_columns(trace, heading, list(equations), [("Sum", "", written)])
        matrix = stack(
            stack(trace.side_step(form.terms.get(name, ZERO)) for name in names)
            for form in equations.values()
        )
        right = stack(trace.side_step(-form.constant) for form in equations.values())
        solution = (
            solve_linear(trace, matrix, right, names)
            if right
            else stack(trace.put(0, name, kind=Kind.PLAIN) for name in names)
        )
        drop_noise(trace, solution, float(abs(trace.value(solution)).max()) / 100)
        heading = Heading("movements", "Rotations and sways", "Unknown")
        by_columns(trace, heading, names, [("Value", "", solution)])
        return {name: Form.of(cell) for name, cell in zip(names, solution, strict=True)}

    def _show_moments(self, moments: dict[int, Form], values: dict[str, Form]) -> None:
        trace, structure = self.trace, self.structure
        names = [self.topology.end_names[end] for end in moments]
        why = "Its slope-deflection equation, with the rotations and sways put in."
        cells: Cells = stack(
            trace.put(form.given(values).constant, "M", name, kind=Kind.PLAIN, why=why)
            for name, form in zip(names, moments.values(), strict=True)
        )
        terms = [term for form in moments.values() for term in form.terms.values()]
        locked = max((abs(trace.value(term)) for term in terms), default=0)
        drop_noise(trace, cells, float(locked))
        if structure.elastic_apart and abs(trace.value(cells)).max() > 1e-10 * locked:
            raise stiffness_needed(structure)
        heading = Heading("released-moments", "End moments from the unit movement", "End")
        by_columns(trace, heading, names, [("M", structure.stiffness_unit(""), cells)])
