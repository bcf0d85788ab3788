"""Floor loads, with two points of inflection in each girder."""

import numpy as np

from methods.approximate.closing import close, state_assumptions
from methods.approximate.figures import hinged
from methods.approximate.loads import floor_loads
from methods.approximate.storeys import Column, Storey, Storeys
from methods.approximate.stretches import resultant
from methods.approximate.unbroken import unbroken
from methods.mechanics.frame import Frame
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import END_MOMENT
from methods.model.span_loads import Uniform
from methods.model.topology import Topology
from methods.working.stages import DIAGRAMS, right_answers
from tracer.arithmetic import Kind
from tracer.build import blank, maximum
from tracer.figures import Figure
from tracer.rules import ZERO, Cells, Rule, add
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Line, Rows, by_rows
from tracer.trace import Trace

STAGES = (
    Stage("Girders", 55, ("girders", "overhangs")),
    Stage("Columns", 35, ("columns",)),
    right_answers(10),
    DIAGRAMS,
)


def check(problem: Problem, options: Options) -> None:
    structure = unbroken(problem.needs("frame"))
    Storeys(Topology(structure))
    floor_loads(structure).check(structure)


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    structure = unbroken(problem.needs("frame"))
    work = _Working(floor_loads(structure).frame(trace, structure, options))
    work.girders()
    work.overhangs()
    if options.column_moments == "stiffness":
        work.columns_by_stiffness()
    else:
        work.columns_by_statics()
    close(work.frame, work.moments, work.holding_forces())


class _Working:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.trace, self.topology = frame, frame.trace, frame.topology
        self.storeys = Storeys(self.topology)
        self.moments = blank(len(self.topology.joint))
        self.sheared: set[Column] = set()  # the columns whose end moments need a shear
        part = self.part = self.trace.input(frame.options.inflection, "α")
        heading = Heading("inflection", "Points of inflection", "Symbol", role="data")
        row: Line = ["From each end of a girder, as a part of its span", part]
        by_rows(self.trace, heading, ["Meaning", "Value"], [("α", row)])
        self.trace.guard(lambda: maximum(-part, part - 0.499999), "α must be from 0 to under 0.5.")
        columns = "The girders carry no axial force, so the columns carry no shear."
        if frame.options.column_moments == "stiffness":
            columns = (
                "The columns at a joint share its moment by their stiffness, and half of that at "
                "a column's head reaches a fixed foot. Sway is neglected."
            )
        elif any(column.pinned for column in self.storeys.under.values()):
            columns += " A column with a pinned foot must: it passes that shear to its floor."
        girders = "Each girder has a point of inflection at α·L from each end."
        state_assumptions(self.trace, [girders, columns])

    def girders(self) -> None:
        units = self.frame.units
        text = (
            "The middle of each girder is a simple span. Its reactions R hang on two cantilevers "
            "of length a, which also carry their own loads."
        )
        self.trace.section("Girder moments", text)
        sheet = Rows(
            Heading("girders", "Girder moments", "Girder"),
            dict.fromkeys(("a", "Middle span"), units.length)
            | dict.fromkeys(("R left", "R right"), units.force)
            | dict.fromkeys(("M left", "M right"), units.moment),
        )
        for storey in self.storeys.downwards:
            for girder in storey.girders:
                sheet.add(self.topology.member_names[girder], *self._girder(girder))
            sheet.rule_off()
        sheet.show(self.trace)
        self.trace.draw(self._figure)

    def _girder(self, girder: int) -> list[Cells]:
        frame, trace, name = self.frame, self.trace, self.topology.member_names[girder]
        length, ends = frame.length[girder], self.storeys.ends(girder)
        why = "From the girder's end to its point of inflection."
        a = trace.put(self.part * length, "a", name, kind=Kind.PLAIN, why=why)
        why = "Between the points of inflection."
        span = trace.put(length - 2 * a, "l", name, kind=Kind.PLAIN, why=why)
        names = [self.topology.end_names[end] for end in ends]
        shares, own = self._girder_loads(girder, a, span)
        why = "The reaction of the simple span at this point of inflection."
        hung = [trace.put(share, "R", n, why=why) for share, n in zip(shares, names, strict=True)]
        for end, sense, R, stub, of in zip(ends, (-1, 1), hung, own, names, strict=True):
            clockwise = sense * frame.clockwise
            wrong = {"the cantilever's own load left out": clockwise * R * a}
            self.moments.ids[end] = trace.put(
                clockwise * (R * a + stub),
                END_MOMENT,
                of,
                why="The reaction times a, plus the moment of the cantilever's own load.",
                mistakes=(wrong | {"sign of the end moment": -clockwise * (R * a + stub)}).items,
            ).ids
        return [a, span, *hung, *self.moments[list(ends)]]

    def _girder_loads(self, girder: int, a: Cells, span: Cells) -> tuple[list[Rule], list[Rule]]:
        """At each end: the simple span's reaction, and the hogging from the cantilever's loads."""
        frame, loading, length = self.frame, self.frame.loading, self.frame.length[girder]
        own = np.flatnonzero(loading.member == girder)
        numbers = loading.numbers[own].tolist()
        loads = [frame.structure.loads[number] for number in numbers]
        if all(isinstance(load, Uniform) and load.whole for load in loads):
            downs = loading.across[own].tolist()
            w = add(down * frame.given.size[n] for down, n in zip(downs, numbers, strict=True))
            return [w * span / 2] * 2, [w * a**2 / 2] * 2
        name = self.topology.member_names[girder]
        far = self.trace.side_step(length - a, "L-a", name)
        left, right = resultant(frame, girder, a, "left"), resultant(frame, girder, far, "right")
        whole = resultant(frame, girder, a, "all")
        # The loads on the middle span, and their moment about the girder's left end.
        load = self.trace.side_step(whole.force - left.force - right.force, "W", name)
        moment = self.trace.side_step(whole.moment - left.moment - right.moment, "Wx", name)
        stubs = left.moment, right.force * length - right.moment
        return [(load * far - moment) / span, (moment - load * a) / span], [
            self.trace.side_step(stub, "Mw", self.topology.end_names[end])
            for stub, end in zip(stubs, self.storeys.ends(girder), strict=True)
        ]

    def overhangs(self) -> None:
        frame, topology = self.frame, self.topology
        sheet = Rows(Heading("overhangs", "Overhangs", "End"), {"M": frame.units.moment})
        for member in (m for storey in self.storeys.downwards for m in storey.overhangs):
            side = int(self.storeys.pairs[member][0] in self.storeys.under)  # of the tip
            tip = self.storeys.pairs[member][side]
            free, root = (self.storeys.ends(member)[at] for at in (side, 1 - side))
            self.moments.ids[free] = frame.couples.ids[tip]
            turning = (1 if side else -1) * frame.loading.forces[1, tip] * frame.length[member]
            why = "The moment of the loads on the overhang about its root."
            moment = self.trace.put(
                frame.clockwise * turning - frame.couples[tip],
                END_MOMENT,
                topology.end_names[root],
                why=why,
            )
            self.moments.ids[root] = moment.ids
            sheet.add(topology.end_names[root], moment)
        sheet.show(self.trace)

    def _unbalance(self, joint: int, why: str) -> Cells:
        first, last = self.topology.joint.searchsorted((joint, joint + 1))
        known = add(self.moments[first:last]) - self.frame.couples[joint]
        return self.trace.put(known, "ΣM", self.topology.joint_names[joint], why=why)

    def _put(self, end: int, moment: Rule, why: str) -> Cells:
        wrong = {"sign of the end moment": -moment}.items
        cell = self.trace.put(
            moment, END_MOMENT, self.topology.end_names[end], why=why, mistakes=wrong
        )
        self.moments.ids[end] = cell.ids
        return cell

    def columns_by_statics(self) -> None:
        text = (
            "From the roof down, each column balances the joint at its head. With no shear, its "
            "bending moment is the same all the way down."
        )
        self.trace.section("Column moments", text)
        sheet = Rows(
            Heading("columns", "Column moments", "Column"),
            {"Joint": ""}
            | dict.fromkeys(("Other moments", "M head", "M foot"), self.frame.units.moment),
        )
        for storey in self.storeys.downwards:
            for column in storey.columns:
                foot, head = self.storeys.ends(column.member)
                why = "The moments of the girders at this joint, and of the column above it."
                others = self._unbalance(column.head, why)
                upper = self._put(head, -others, "It balances the joint.")
                lower = self._put(
                    foot,
                    ZERO if column.pinned else -upper,
                    "A pin takes none."
                    if column.pinned
                    else "With no shear, it balances the head.",
                )
                if column.pinned:
                    self.sheared.add(column)
                name, joint = (
                    self.topology.member_names[column.member],
                    self.topology.joint_names[column.head],
                )
                sheet.add(name, joint, others, upper, lower)
            sheet.rule_off()
        sheet.show(self.trace)

    def _stiffness(self, column: Column) -> Rule:
        k = self.frame.EI[column.member] / self.frame.length[column.member]
        return 0.75 * k if column.pinned else k

    def columns_by_stiffness(self) -> None:
        trace, unit = self.trace, self.frame.units.moment
        text = "The columns at a joint balance it in proportion to EI/L, or ¾EI/L above a pin."
        trace.section("Column moments", text)
        sheet = Rows(
            Heading("columns", "Column moments", "End"),
            {"Joint": "", "Girder moments": unit, "Share": "", "M": unit},
        )
        for storey in self.storeys.downwards:
            for column in storey.columns:
                self.sheared.add(column)
                joint, (foot, head) = column.head, self.storeys.ends(column.member)
                girders = self._unbalance(joint, "The moments of the girders at this joint.")
                parts = {head: self._stiffness(column)}
                if upper := self.storeys.over.get(joint):
                    parts = {self.storeys.ends(upper.member)[0]: self._stiffness(upper)} | parts
                first: tuple[str | Cells | None, ...] = (self.topology.joint_names[joint], girders)
                for end, k in parts.items():
                    name, why = self.topology.end_names[end], "Its part of the columns' stiffness."
                    part = k / add(parts.values())
                    share = trace.put(part, "share", name, kind=Kind.FACTOR, why=why)
                    moment = self._put(end, -share * girders, "Its share of the balance.")
                    sheet.add(name, *first, share, moment)
                    first = (None, None)
                if column.foot in self.storeys.feet and not column.pinned:
                    moment = self._put(foot, self.moments[head] / 2, "Half is carried over.")
                    name = self.topology.joint_names[column.foot]
                    sheet.add(self.topology.end_names[foot], name, None, None, moment)
            sheet.rule_off()
        sheet.show(trace)

    def _storey_shear(self, storey: Storey) -> Rule:
        return add(
            -self.frame.clockwise
            * add(self.moments[list(self.storeys.ends(column.member))])
            / self.frame.length[column.member]
            for column in storey.columns
            if column in self.sheared
        )

    def holding_forces(self) -> Cells | None:
        """By sway, the force that holds its floor where the column shears do not cancel."""
        if not self.sheared:
            return None
        text = (
            "The column shears need not cancel. What is left is the force, positive to the right, "
            "that would hold each floor against the sway that this method neglects."
        )
        self.trace.section("Holding forces", text)
        sheet = Rows(
            Heading("holding-forces", "Holding forces", "Storey"),
            {"Holding force": self.frame.units.force},
        )
        holding, results = blank(self.frame.sways.count), {}
        floor_of = {joint: storey for storey in self.storeys.downwards for joint in storey.joints}
        for sway, prop in reversed(list(enumerate(self.frame.sways.props))):
            storey = floor_of[prop // 2]
            if self.sheared.isdisjoint(storey.columns):
                continue
            force = self._storey_shear(storey) - add(map(self._storey_shear, storey.carries))
            why = "The shear of the columns below the floor, less that of those above it."
            cell = self.trace.put(force, "H", storey.name, why=why)
            holding.ids[sway], results[self.frame.sways.name(sway)] = cell.ids, cell
            sheet.add(storey.name, cell)
        sheet.show(self.trace)
        self.trace.results["holding_forces"] = results
        return holding

    def _figure(self) -> list[Figure]:
        part = self.frame.options.inflection
        girders = [girder for storey in self.storeys.downwards for girder in storey.girders]
        hinges = [(girder, place) for girder in girders for place in (part, 1 - part)]
        return hinged(self.frame, hinges, {}, f"They lie {part:g} of the span from each end.")
