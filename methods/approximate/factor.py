"""Wilbur's factor method: slope-deflection with each joint's rotation estimated alone.

If a joint and its neighbours turn alike, it turns through g times the columns' chord rotation.
A column's end moment is then proportional to k(c + c'/2), and a girder's to k(g + g'/2).
"""

from methods.approximate.closing import close, state_assumptions
from methods.approximate.lateral import Lateral, storeys_for
from methods.approximate.storeys import Column, Storey
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import END_MOMENT
from methods.working.stages import DIAGRAMS, right_answers
from tracer.arithmetic import Kind
from tracer.rules import ONE, Cells, Rule, add
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Rows
from tracer.trace import Trace

STAGES = (
    Stage("Joint factors", 20, ("stiffnesses", "joint-factors"), "implied"),
    Stage("Moment factors", 25, ("column-factors", "girder-factors")),
    Stage("Storey shears", 15, ("storey-shears", "load-totals"), "implied"),
    Stage("Moments", 30, ("columns", "girders")),
    right_answers(10),
    DIAGRAMS,
)


def check(problem: Problem, options: Options) -> None:
    storeys_for(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    work = Lateral(problem, options, trace)
    assumptions = [
        "In finding how far a joint turns, its neighbours are taken to turn as much, and the "
        "columns above and below it to lean alike.",
        "A storey's moment is shared among its column ends, and a joint's among its girders, by "
        "their moment factors.",
    ]
    if any(column.pinned for column in work.storeys.under.values()):
        assumptions.append(
            "A column with a pinned foot counts with half its k, and with its head's c at both "
            "ends. That gives it the stiffness 3EI/L."
        )
    if not all(work.storeys.is_even(storey, feet=False) for storey in work.storeys.downwards):
        assumptions.append(
            "Where a storey's columns differ in length L, h is that of the left one; each C is "
            "multiplied by h/L, and by h/L again in ΣC."
        )
    state_assumptions(trace, assumptions)
    factors = _Factors(work)
    factors.find_moments(factors.storey_constants())
    close(work.frame, work.moments, repeats=("span-moments",))


class _Factors:
    """`k` is by member, `g` and `c` by joint, and `moment_factor` (C or G) by end."""

    def __init__(self, work: Lateral) -> None:
        self.work, self.trace, self.topology, self.storeys = (
            work,
            work.trace,
            work.topology,
            work.storeys,
        )
        self.k: dict[int, Cells] = {}
        self.g: dict[int, Cells] = {}
        self.c: dict[int, Cells] = {}
        self.moment_factor: dict[int, Cells] = {}
        text = "At each joint g is the columns' part of Σk, and c = 1 - g. At a fixed foot c = 1."
        self.trace.section("Girder and column factors", text, "Factors")
        self._stiffnesses()
        self._joints()
        text = "Each end takes its own factor plus half that of the far end, times the member's k."
        self.trace.section("Moment factors", text, "Factors")
        self._ends()

    def _girders_at(self, joint: int) -> list[int]:
        """The ends, at a joint, of the girders that run to another column."""
        sides = ((self.storeys.left, 1), (self.storeys.right, 0))
        return [
            self.storeys.ends(members[joint])[side]
            for members, side in sides
            if members.get(joint) in self.k
        ]

    def _stiffnesses(self) -> None:
        frame = self.work.frame
        unit = frame.structure.stiffness_unit(frame.units.moment)
        sheet = Rows(Heading("stiffnesses", "Stiffnesses", "Member"), {"Formula": "", "k": unit})
        for storey in self.storeys.downwards:
            pinned = {column.member for column in storey.columns if column.pinned}
            for member in (*storey.girders, *(column.member for column in storey.columns)):
                name, part = self.topology.member_names[member], 2 if member in pinned else 1
                self.k[member] = self.trace.put(
                    frame.EI[member] / (part * frame.length[member]),
                    "k",
                    name,
                    kind=Kind.PLAIN,
                    why="The member's relative stiffness.",
                    mistakes={"I left out of the stiffness": 1 / frame.length[member]}.items,
                )
                sheet.add(name, "EI/2L" if member in pinned else "EI/L", self.k[member])
            sheet.rule_off()
        sheet.show(self.trace)

    def _joints(self) -> None:
        trace = self.trace
        sheet = Rows(
            Heading("joint-factors", "Girder and column factors", "Joint"),
            dict.fromkeys(("Σk of columns", "Σk", "g", "c"), ""),
        )
        for storey in self.storeys.downwards:
            for column in storey.columns:
                joint, name = column.head, self.topology.joint_names[column.head]
                upright = add(self.k[c.member] for c in (column, self.storeys.over.get(joint)) if c)
                why = "The stiffness of the columns at the joint."
                columns = trace.put(upright, "Σkc", name, kind=Kind.PLAIN, why=why)
                level = add(
                    self.k[int(self.topology.member[end])] for end in self._girders_at(joint)
                )
                why = "The stiffness of the columns and girders at the joint."
                whole = trace.put(columns + level, "Σk", name, kind=Kind.PLAIN, why=why)
                self.g[joint] = trace.put(
                    columns / whole,
                    "g",
                    name,
                    kind=Kind.FACTOR,
                    why="The girder factor: the columns' part of the joint's stiffness.",
                    mistakes={"girder and column factors swapped": level / whole}.items,
                )
                why = "The column factor."
                self.c[joint] = trace.put(1 - self.g[joint], "c", name, kind=Kind.FACTOR, why=why)
                sheet.add(name, columns, whole, self.g[joint], self.c[joint])
            sheet.rule_off()
        for joint in self.storeys.feet:
            if not self.storeys.over[joint].pinned:
                name, why = self.topology.joint_names[joint], "A fixed foot does not turn."
                self.c[joint] = trace.put(1, "c", name, kind=Kind.FACTOR, why=why)
                sheet.add(name, None, None, None, self.c[joint])
        sheet.show(trace)

    def _ends(self) -> None:
        sheets = {
            symbol: Rows(
                Heading(f"{word}-factors", f"{word.capitalize()} moment factors", "End"),
                {own: "", f"Far {own}/2": "", "Sum": "", symbol: ""},
            )
            for word, own, symbol in (("column", "c", "C"), ("girder", "g", "G"))
        }
        for storey in self.storeys.downwards:
            for column in storey.columns:
                foot, head = self.storeys.ends(column.member)
                upper = self.c[column.head]
                lower = upper if column.pinned else self.c[column.foot]
                scale = self._lean(storey, column)
                self._end(sheets["C"], "C", head, upper, lower, scale)
                if not column.pinned:
                    self._end(sheets["C"], "C", foot, lower, upper, scale)
            for girder in storey.girders:
                left, right = (self.g[joint] for joint in self.storeys.pairs[girder])
                first, second = self.storeys.ends(girder)
                self._end(sheets["G"], "G", first, left, right, ONE)
                self._end(sheets["G"], "G", second, right, left, ONE)
            for sheet in sheets.values():
                sheet.rule_off()
        for sheet in sheets.values():
            sheet.show(self.trace)

    def _lean(self, storey: Storey, column: Column) -> Rule:
        """A column's chord rotation over that of the storey's left column."""
        if self.storeys.is_even(storey, feet=False):
            return ONE
        length = self.work.frame.length
        return length[storey.columns[0].member] / length[column.member]

    def _end(self, sheet: Rows, symbol: str, end: int, own: Cells, far: Cells, by: Rule) -> None:
        trace, name = self.trace, self.topology.end_names[end]
        near = trace.put(own, symbol.lower(), name, kind=Kind.FACTOR, why="The joint's factor.")
        half = trace.put(
            far / 2,
            f"{symbol.lower()}′/2",
            name,
            kind=Kind.FACTOR,
            why="Half the factor at the far end.",
            mistakes={"far end's factor not halved": far}.items,
        )
        why = "The end's own factor plus half the far one."
        both = trace.put(near + half, "sum", name, kind=Kind.FACTOR, why=why)
        self.moment_factor[end] = trace.put(
            self.k[int(self.topology.member[end])] * both * by,
            symbol,
            name,
            kind=Kind.PLAIN,
            why="The moment factor: the sum times the member's stiffness.",
            mistakes={"sum not multiplied by k": both}.items,
        )
        sheet.add(name, near, half, both, self.moment_factor[end])

    def _bending_ends(self, column: Column) -> list[int]:
        return [end for end in self.storeys.ends(column.member)[::-1] if end in self.moment_factor]

    def storey_constants(self) -> dict[Storey, Cells]:
        work, trace, units = self.work, self.trace, self.work.units
        loads = work.find_shears("The storey constant is A = Q·h/ΣC, over all its column ends.")
        sheet = work.shear_sheet({"h": units.length, "Q·h": units.moment, "ΣC": "", "A": ""})
        constants = {}
        for storey, shear in work.shear.items():
            name, height = storey.name, work.frame.length[storey.columns[0].member]
            moment = trace.put(shear * height, "Qh", name, why="The shear times the height.")
            factors = add(
                self.moment_factor[end] * self._lean(storey, column)
                for column in storey.columns
                for end in self._bending_ends(column)
            )
            why = "The sum of the moment factors at both ends of the storey's columns."
            whole = trace.put(factors, "ΣC", name, kind=Kind.PLAIN, why=why)
            why = "The storey's moment for each unit of C."
            constants[storey] = trace.put(moment / whole, "A", name, kind=Kind.PLAIN, why=why)
            sheet.add(name, loads[storey], shear, height, moment, whole, constants[storey])
        sheet.show(trace)
        return constants

    def find_moments(self, constants: dict[Storey, Cells]) -> None:
        work, trace, unit = self.work, self.trace, self.work.units.moment
        text = (
            "A column's end moment is A·C in size. The girders at a joint then balance its "
            "columns, in proportion to their G."
        )
        trace.section("Column and girder moments", text)
        sheet = Rows(Heading("columns", "Column moments", "End"), {"Storey": "", "M": unit})
        for storey, constant in constants.items():
            for end in (end for column in storey.columns for end in self._bending_ends(column)):
                size, name = constant * self.moment_factor[end], self.topology.end_names[end]
                moment = trace.put(
                    -work.frame.clockwise * size,
                    END_MOMENT,
                    name,
                    why="The storey constant times the column's moment factor.",
                    mistakes={"sign of the end moment": work.frame.clockwise * size}.items,
                )
                work.moments.ids[end] = moment.ids
                sheet.add(name, storey.name, moment)
            sheet.rule_off()
        sheet.show(trace)
        sheet = Rows(
            Heading("girders", "Girder moments", "End"),
            {"Joint": "", "Column moments": unit, "ΣG": "", "M": unit},
        )
        for storey in constants:
            for column in storey.columns:
                self._balance(sheet, column.head)
            sheet.rule_off()
        sheet.show(trace)

    def _balance(self, sheet: Rows, joint: int) -> None:
        trace, name, ends = self.trace, self.topology.joint_names[joint], self._girders_at(joint)
        why = "The moments of the columns at this joint."
        columns = trace.put(self.work.known_at(joint), "ΣMc", name, why=why)
        why = "The sum of the girder moment factors at this joint."
        factors = add(self.moment_factor[end] for end in ends)
        whole = trace.put(factors, "ΣG", name, kind=Kind.PLAIN, why=why)
        for end in ends:
            share = columns * self.moment_factor[end] / whole
            moment = trace.put(
                -share,
                END_MOMENT,
                self.topology.end_names[end],
                why="The girder's part of the moment that balances the columns.",
                mistakes={
                    "sign not reversed when balancing the joint": share,
                    "joint's moment shared equally": -columns / len(ends),
                }.items,
            )
            self.work.moments.ids[end] = moment.ids
            first = (name, columns, whole) if end == ends[0] else (None, None, None)
            sheet.add(self.topology.end_names[end], *first, moment)
