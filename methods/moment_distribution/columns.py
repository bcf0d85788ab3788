"""The distribution table: a column for each member end, and a row for each step."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from methods.mechanics.ends import Ends
from methods.model.quantities import DISTRIBUTION_FACTOR, END_MOMENT, FIXED_END_MOMENT
from methods.moment_distribution.release import Release
from methods.working.statics import end_heading
from tracer.build import blank, scatter, total
from tracer.rules import Array, Cells, Rule
from tracer.table import Row, Table
from tracer.tabulate import distinct, show


class Columns:
    """Opens with the rows `df` and `fem`. Arrays of cells are (tables, ends)."""

    def __init__(
        self, factors: Ends, moments: Cells, couples: Cells, titles: Sequence[tuple[str, str]]
    ) -> None:
        self.factors, self.frame, self._titles = factors, factors.frame, titles
        self.trace, self._ends = self.frame.trace, len(self.frame.topology.joint)
        notes = ["The first balance at a joint also takes up its couple."] if couples else []
        self._heading, self._names = end_heading(
            self.frame, factors.columns, "", "", self.frame.units.moment, notes=notes
        )
        every = Cells(factors.df.ids[np.newaxis, factors.columns].repeat(len(titles), axis=0))
        df = self.trace.put(every, DISTRIBUTION_FACTOR, self._names, kind=factors.factor_kind)
        self.df = scatter(df, factors.columns, self._ends)
        self._rows: list[Row] = []
        self._lines: list[Array] = []
        # For each balance: the first end at each of its joints, their unbalances, and " at B".
        self.unbalances: list[tuple[Array, Cells, str]] = []
        self._totals, self._summed = np.zeros(self.df.shape), 0
        self.final: Cells | None = None
        self.fem = self._add(
            Row("FEM", "fem", 0), factors.columns, self._fixed_end(moments, couples)
        )
        # The entries that no balance has yet taken up. An end with several has one in each layer.
        self._unbalanced: Array = self.fem.ids[np.newaxis].copy()

    def _fixed_end(self, start: Cells, couples: Cells) -> Cells:
        factors, trace, columns = self.factors, self.trace, self.factors.columns
        moments: Rule = start[:, columns]
        if factors.half is not None:
            moments = factors.half.share[columns] * moments
        if self.factors.options.pinned_ends != "propped" or not factors.pinned.any():
            return trace.put(moments, FIXED_END_MOMENT, self._names)
        locked = scatter(trace.side_step(moments), columns, self._ends)
        return trace.put(
            trace.side_step(factors.propped(locked, couples))[:, columns],
            FIXED_END_MOMENT,
            self._names,
            why="The fixed-end moment with the pinned ends let go: FEM - ½ FEM of the pinned end.",
            mistakes=lambda: [("3EI/L used but the pinned end never released", moments)],
        )

    def _add(self, row: Row, ends: Array, cells: Cells) -> Cells:
        self.trace.check_size((len(self._lines) + 1) * len(self._titles) * self._ends)
        line = scatter(cells, ends, self._ends)
        self._rows.append(row)
        self._lines.append(line.ids)
        return line

    def take_unbalanced(self, joints: Release) -> Cells:
        """What has reached each joint since its last balance, as (entries, tables, joints)."""
        arrived = joints.meeting(Cells(self._unbalanced))
        self._unbalanced[..., joints.every_end] = 0
        return arrived

    def add_balance(self, joints: Release, cycle: int, unbalance: Cells, moments: Cells) -> Cells:
        place = f" at {joints.name}" * bool(joints.name)
        row = Row(f"Balance {cycle}{place}", "balance", cycle, "ruled")
        row = row if cycle else Row("Release", "release", 0, "ruled")
        self.unbalances.append((joints.first_ends, unbalance, place))
        return self._add(row, joints.ends, moments)

    def add_carry_over(self, joints: Release, cycle: int, ends: Array, moments: Cells) -> None:
        label = (
            "Carry-over" + f" {cycle}" * bool(cycle) + f" from {joints.name}" * bool(joints.name)
        )
        line = self._add(Row(label, "carry-over", cycle), ends, moments)
        ends = ends[self.factors.rotates[self.frame.topology.node[ends]]]
        layer = next((each for each in self._unbalanced if not each.take(ends, 1).any()), None)
        if layer is None:
            self._unbalanced = np.vstack((self._unbalanced, blank(1, *line.shape).ids))
            layer = self._unbalanced[-1]
        layer[:, ends] = line.ids.take(ends, 1)

    def totals(self) -> Array:
        """The sums so far, as plain numbers."""
        for line in self._lines[self._summed :]:
            self._totals = self._totals + self.trace.value(Cells(line))
        self._summed = len(self._lines)
        return self._totals

    def close(self) -> Cells:
        """Add the row of final moments."""
        sums = total(Cells(np.array(self._lines).take(self.factors.columns, axis=2)), axis=0)
        self.final = self.trace.put(
            sums,
            END_MOMENT,
            self._names,
            why="The sum of the column.",
        )
        return self.final

    def check_repeats(self, count: int) -> None:
        """Refuse now if `count` more tables as long as this one would be too many."""
        self.trace.check_size((count + 1) * len(self._lines) * len(self._names))

    def table(self, number: int) -> Table:
        rows = [Row("DF", "factor", 0, "ruled"), *self._rows]
        grid = np.array([line[number] for line in (self.df.ids, *self._lines)])
        grid = grid.take(self.factors.columns, axis=1)
        if self.final is not None:
            rows.append(Row("Final", "final", None, "total"))
            grid = np.vstack((grid, self.final.ids[number]))
        id, title = self._titles[number]
        rows = distinct(rows) if self.factors.options.order == "largest" else rows
        return Table(replace(self._heading, id=id, title=title), self._names, rows, grid)

    def show(self, number: int, whole: Cells) -> Table:
        """Add one table, and after a half of the structure, the moments of the `whole`."""
        table = show(self.trace, self.table(number), fresh=True)
        if self.factors.half is not None:
            ends, id = (
                np.flatnonzero(~self.frame.topology.of_bar),
                f"{self._titles[number][0]}-whole",
            )
            heading, names = end_heading(
                self.frame, ends, id, "Both halves", self.frame.units.moment
            )
            show(
                self.trace,
                Table(heading, names, [Row("Final", style="total")], whole.ids[None, ends]),
            )
        return table
