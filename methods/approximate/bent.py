"""Mill bents and bridge portals: equal horizontal reactions, then statics."""

from methods.approximate.bent_bars import BentBars
from methods.approximate.bent_shape import BentShape, with_stiff_bars
from methods.approximate.closing import show_errors, show_statics, state_assumptions
from methods.approximate.figures import hinged
from methods.approximate.loads import FORCES
from methods.approximate.stretches import resultant
from methods.mechanics.equilibrium import Action
from methods.mechanics.exact import solve_exactly
from methods.mechanics.frame import Frame
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import END_MOMENT
from methods.model.topology import Topology
from methods.model.vectors import CLOCKWISE, X, Y, times
from methods.working.checks import show_equilibrium
from tracer.arithmetic import Kind
from tracer.build import blank, maximum, stack
from tracer.figures import Figure
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Rows, by_rows
from tracer.trace import Trace


def check(problem: Problem, options: Options) -> None:
    structure = problem.needs("frame")
    BentShape(Topology(structure))
    FORCES.check(structure)


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    frame = FORCES.frame(trace, problem.needs("frame"), options)
    shape = BentShape(frame.plain.topology)
    state_assumptions(trace, _assumptions(shape))
    feet = _Feet(frame, shape)
    trace.draw(feet.figure)

    text = "The columns, joints and sections are free bodies, each taken when one unknown is left."
    trace.section("Bar forces", text)
    bars = BentBars(frame, shape, feet.actions())
    bars.solve()
    moments = _moments(frame, shape, feet, bars)
    forces = stack(bars.found[bars.bar_name(bar)] for bar in shape.bars)
    statics = show_statics(frame, moments, forces, repeats=("reactions",))
    show_equilibrium(statics)
    label = "Largest ΣF on a free body"
    left = trace.put(maximum(*map(abs, bars.leftovers())), label, why="It should be zero.")
    heading = Heading("free-bodies", "Free bodies", "Check", frame.units.force, role="check")
    by_rows(trace, heading, ["Sum"], [(label, [left])])

    structure = frame.structure
    show_errors(
        statics, solve_exactly(with_stiff_bars(structure) if structure.relative else structure)
    )
    if not structure.relative:
        trace.note("In the exact solution the bars stretch by their EA.")


def _assumptions(shape: BentShape) -> list[str]:
    assumptions = ["The two horizontal reactions are equal."]
    if any(shape.fixed):
        assumptions.append(
            "A column with a fixed foot has a point of inflection midway between the foot and "
            "the lowest brace."
        )
    if shape.crossed:
        assumptions.append(
            "Two diagonals that cross share their panel's shear equally, one in tension and the "
            "other in compression."
        )
    return assumptions


class _Feet:
    """The reactions. Lists are by column, the left one first."""

    def __init__(self, frame: Frame, shape: BentShape) -> None:
        self.frame, self.shape, trace = frame, shape, frame.trace
        self.joints = [column.joints[0] for column in shape.columns]
        self.names = [frame.topology.joint_names[joint] for joint in self.joints]
        self.at = [joint.at[:2] for joint in frame.given.geometry.measured.joints]
        self.hinges: list[tuple[int, float]] = []
        self.fx, self.fy = frame.loading.forces
        text = "Each foot takes half the horizontal load. "
        text += "The column below its point of inflection gives the moment. " * any(shape.fixed)
        trace.section("Reactions", text + "The whole bent then gives the vertical reactions.")
        units = frame.units
        sideways = trace.put(add(self.fx), "ΣPx", why="The horizontal loads, to the right.")
        downward = trace.put(-add(self.fy), "ΣPy", why="The vertical loads, downwards.")
        why = f"The clockwise moment of the loads about {self.names[0]}."
        turning = add(self._moment(joint, x, y) for joint, (x, y) in enumerate(self._loads()))
        overturning = trace.put(turning, "Mo", why=why)
        sheet = Rows(Heading("load-totals", "The loads together", "Sum"), {"Value": "", "Unit": ""})
        sheet.add("To the right", sideways, units.force)
        sheet.add("Downwards", downward, units.force)
        sheet.add(f"Clockwise about {self.names[0]}", overturning, units.moment)
        sheet.show(trace)

        wrong = {"the whole load put on one foot": -sideways}.items
        why = "Half the horizontal load, reversed."
        # A force on a foot itself goes straight into that support.
        direct = list(frame.loading.applied[0, self.joints])
        self.x = [
            trace.put(-(sideways - add(direct)) / 2 - own, "H", name, why=why, mistakes=wrong)
            for name, own in zip(self.names, direct, strict=True)
        ]
        heights, self.couples = zip(*map(self._fixing, (0, 1)), strict=True)
        span = self.at[self.joints[1]][0] - self.at[self.joints[0]][0]
        rest = self._moment(self.joints[1], self.x[1], ZERO) + frame.clockwise * add(self.couples)
        right = trace.put(
            (overturning + rest) / span,
            "V",
            self.names[1],
            why=f"Moments about {self.names[0]} of the whole bent.",
            mistakes={"the moments at the feet left out": overturning / span}.items,
        )
        why = "The vertical forces on the whole bent balance."
        self.y = [trace.put(downward - right, "V", self.names[0], why=why), right]
        notes = [f"H is positive to the right, V upwards and M {frame.options.sign}."]
        sheet = Rows(
            Heading("feet", "Reactions at the feet", "Foot", notes=notes),
            {"H": units.force, "Inflection at": units.length, "M": units.moment, "V": units.force},
        )
        for name, *entries in zip(self.names, self.x, heights, self.couples, self.y, strict=True):
            sheet.add(name, *entries)
        sheet.show(trace)

    def _loads(self) -> list[tuple[Cells, Cells]]:
        return list(zip(self.fx, self.fy, strict=True))

    def _moment(self, joint: int, fx: Rule, fy: Rule) -> Rule:
        """Clockwise about the left foot."""
        (x, y), (x0, y0) = self.at[joint], self.at[self.joints[0]]
        return (y - y0) * fx - (x - x0) * fy

    def _fixing(self, side: int) -> tuple[Cells, Cells]:
        """The height of a column's point of inflection, and the moment at its foot."""
        frame, trace, name = self.frame, self.frame.trace, self.names[side]
        if not self.shape.fixed[side]:
            return ZERO, ZERO
        column = self.shape.columns[side]
        members = column.members[: self.shape.unsupported[side]]
        why = "Half the height from the foot to the lowest brace."
        height = trace.put(add(frame.length[members]) / 2, "h0", name, kind=Kind.PLAIN, why=why)
        below: list[Rule] = []  # clockwise moments about the point of inflection
        reach: Rule = height
        for member, joint in zip(members, column.joints, strict=False):
            below.append(-frame.loading.applied[0, joint] * reach)
            part = float(trace.value(reach / frame.length[member]))
            below.append(
                resultant(frame, member, reach, "left" if part <= 1 else "all", reach).moment
            )
            if part <= 1:
                self.hinges.append((member, part))
                break
            reach = reach - frame.length[member]
        bare = frame.clockwise * self.x[side] * height
        return height, trace.put(
            bare - frame.clockwise * trace.side_step(add(below), "Mw", name),
            END_MOMENT,
            name,
            why="Moments about the point of inflection, of the column below it.",
            mistakes={"inflection put at the brace, not midway": 2 * bare}.items,
        )

    def actions(self) -> list[Action]:
        """The loads and reactions on the joints, as `BentBars` takes them."""
        forces = [
            *enumerate(self._loads()),
            *zip(self.joints, zip(self.x, self.y, strict=True), strict=True),
        ]
        actions = [Action(joint, x, X) for joint, (x, _) in forces]
        actions += [Action(joint, y, Y) for joint, (_, y) in forces]
        turning = times(self.frame.clockwise, CLOCKWISE)
        couples = zip(self.joints, self.couples, strict=True)
        return actions + [Action(joint, couple, couple=turning) for joint, couple in couples]

    def figure(self) -> list[Figure]:
        if not self.hinges:
            return []
        return hinged(self.frame, self.hinges, {}, "Each lies midway up the unsupported height.")


def _moments(frame: Frame, shape: BentShape, feet: _Feet, bars: BentBars) -> Cells:
    """By end. The shears and axial forces follow from them."""
    trace, topology = frame.trace, frame.topology
    text = "At each joint, the moment is that of the forces below it, or on a girder to its left."
    trace.section("Moments in the columns" + " and the girder" * bool(shape.girders), text)
    moments = blank(len(topology.joint))
    for column, couple in zip(shape.columns, feet.couples, strict=True):
        moments.ids[topology.ends[column.members[0], 0]] = couple.ids
    sheet = Rows(
        Heading("joint-moments", "Moments at the joints", "End"),
        {"In": "", "M": frame.units.moment},
    )
    for chain in (*shape.columns, *shape.girders):
        for place in range(1, len(chain.members)):
            near, onward = (
                topology.ends[chain.members[place - 1], 1],
                topology.ends[chain.members[place], 0],
            )
            size = frame.clockwise * bars.before(chain, place)
            moment = trace.put(
                -size,
                END_MOMENT,
                topology.end_names[near],
                why="It balances the forces on the part before this joint.",
                mistakes={"sign of the end moment": size}.items,
            )
            other = trace.put(
                -moment, END_MOMENT, topology.end_names[onward], why="It balances the joint."
            )
            moments.ids[[near, onward]] = moment.ids, other.ids
            sheet.add(topology.end_names[near], chain.name, moment)
    sheet.show(trace)
    return moments
