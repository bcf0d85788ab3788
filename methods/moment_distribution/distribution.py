"""The distribution table. Several tables with the same factors run together, one step for all."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from methods.moment_distribution.factors import Factors
from methods.moment_distribution.release import Release
from methods.working.statics import end_heading
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, total
from tracer.iteration import Outcome
from tracer.rules import Array, Cells, Rule
from tracer.table import Row, Table
from tracer.tabulate import distinct, show


class Distribution:
    """`moments` is (tables, ends), `couples` is by node, and `titles` has ids and titles.

    `weigh` gives, from the tables' running totals, what each table will be multiplied by.
    """

    def __init__(
        self,
        factors: Factors,
        moments: Cells,
        couples: Cells,
        titles: Sequence[tuple[str, str]],
        weigh: Callable[[Array], Array] | None = None,
    ) -> None:
        self.factors, self.frame, self.titles = factors, factors.frame, titles
        self.trace, self.top = self.frame.trace, self.frame.topology
        self.of_sways = weigh is not None
        self.name = "sway tables" if self.of_sways else "distribution"
        self.start_moments, self.couples = moments, couples
        self.final: Cells | None = None
        # Rounded entries cannot be made finer by more cycles, so weights would only hold them up.
        self._weigh = None if self.trace.arithmetic.rounds else weigh
        self._rows: list[Row] = []
        self._lines: list[Array] = []  # each (tables, ends + 1); the last column stays blank
        self._due: tuple[Release, int] | None = None  # a balance that is not yet carried over
        # Carry-overs, written or due, that reach each end's node since it was last balanced.
        self._waiting = np.zeros((len(titles), len(self.top.joint) + 1))
        free = factors.balanced[self.top.node]
        self._free_items: Array = self.top.at_nodes.items[:, factors.balanced]
        self._linked = bool((free & free[self.top.far] & (factors.carry > 0)).any())

    def start(self) -> None:
        factors, top, trace, options = self.factors, self.top, self.trace, self.frame.options
        columns = factors.columns
        self._heading, self._names = end_heading(
            self.frame, columns, "", "", self.frame.units.moment
        )
        every = Cells(factors.df.ids[np.newaxis, columns].repeat(len(self.titles), axis=0))
        self._df = scatter(
            trace.put(every, "DF", self._names, kind=Kind.FACTOR), columns, len(top.joint)
        )
        if factors.half is not None and self.couples:
            self.couples = trace.aside(factors.half.node_share * self.couples)
        self._add(Row("FEM", "fem", 0), columns, self._fixed_end_row())
        self._waiting += trace.value(Cells(self._lines[0]))
        if self.couples:
            self._waiting[:, top.at_nodes.items[0]] -= trace.value(self.couples)
            self._waiting[:, -1] = 0
        if options.pinned_ends == "modified" and (pinned := self._released_first()).any():
            self._balance(self._release(pinned), 0)
            self._carry_over()
        if options.order in (None, "simultaneous"):
            self.releases = [self._release(factors.balanced)]
            return
        joints = factors.joint_order(None if isinstance(options.order, str) else options.order)
        self.releases = [
            self._release(factors.balanced & (top.node_joint == j), top.joint_names[j])
            for j in joints
        ]

    def _released_first(self) -> Array:
        return self.factors.pinned

    def check_repeats(self, count: int) -> None:
        """Refuse now if `count` more tables as long as this finished one would be too many."""
        self.trace.check_size((count + 1) * self._entries.size)

    def _release(self, nodes: Array, joint: str = "") -> Release:
        return Release(self.factors, self._df, self.couples, nodes, joint)

    def _fixed_end_row(self) -> Cells:
        factors, trace, columns = self.factors, self.trace, self.factors.columns
        moments: Rule = self.start_moments[:, columns]
        if factors.half is not None:
            moments = factors.half.share[columns] * moments
        if self.frame.options.pinned_ends != "propped" or not factors.pinned.any():
            return trace.put(moments, "FEM", self._names)
        locked = scatter(trace.aside(moments), columns, len(self.top.joint))
        return trace.put(
            trace.aside(factors.propped(locked, self.couples))[:, columns],
            "FEM",
            self._names,
            why="The fixed-end moment with the pinned ends let go: FEM - ½ FEM of the pinned end.",
            mistakes=lambda: [("3EI/L used but the pinned end never released", moments)],
        )

    def cycle(self, number: int) -> None:
        for release in self.releases:
            self._carry_over()
            self._balance(
                self._largest() if self.frame.options.order == "largest" else release, number
            )

    def _unbalance(self) -> Array:
        """(tables, balanced nodes), counting the carry-over that is due."""
        sizes: Array = abs(np.add.reduce(self._waiting.take(self._free_items, axis=1), axis=1))
        return sizes

    def _largest(self) -> Release:
        sizes = self._unbalance().max(axis=0)
        joint = self.top.node_joint[self.factors.balanced][
            (sizes >= sizes.max() * (1 - 1e-9)).argmax()
        ]
        return next(each for each in self.releases if each.joint == self.top.joint_names[joint])

    def residual(self) -> float:
        # Carry-overs that cancel at a joint leave no unbalance, yet each still changes a moment.
        assert self._due is not None
        due = abs(self._sent[:, self.factors.balanced[self.top.node[self._due[0].targets]]])
        return self._size(np.concatenate((self._unbalance(), due), axis=1))

    def _size(self, sizes: Array) -> float:
        """The most that these entries, (tables, any), come to in their own tables or combined."""
        size = float(np.maximum.reduce(sizes, axis=None, initial=0))
        # Weights cost a solve, and can only put off the end, so they wait until it is near.
        enough = max(10.0**-self.trace.decimals, self.frame.options.tolerance or 0)
        if self._weigh is None or not 0 < size <= enough:
            return size
        totals, half = (
            self.trace.value(Cells(np.array(self._lines))).sum(axis=0)[:, :-1],
            self.factors.half,
        )
        weights = abs(self._weigh(totals if half is None else half.factor * totals[:, half.source]))
        return max(size, float((weights @ sizes).max()))

    def exhausted(self) -> bool:
        if self._due is None:
            return not self._free_items.size
        return not self._linked and (self.frame.options.order != "largest" or not self.residual())

    def _add(self, row: Row, ends: Array, cells: Cells) -> None:
        self.trace.check_size((len(self._lines) + 1) * self._waiting.size)
        line = np.zeros(self._waiting.shape, dtype=np.intp)
        line[:, ends] = cells.ids
        self._rows.append(row)
        self._lines.append(line)

    def _balance(self, release: Release, cycle: int, lines: list[Array] | None = None) -> None:
        balance = release.balance(lines or self._lines, cycle)
        label = f"Balance {cycle} at {release.joint}" if release.joint else f"Balance {cycle}"
        row = (
            Row(label, "balance", cycle, "ruled")
            if cycle
            else Row("Release", "release", 0, "ruled")
        )
        self._add(row, release.ends, balance)
        self._due = release, cycle
        self._waiting[:, release.items] = 0
        self._sent: Array = self.trace.value(balance).take(release.senders, axis=1) / 2
        self._waiting[:, release.targets] += self._sent

    def _carry_over(self, only: Array | None = None) -> None:
        if self._due is None:
            return
        (release, cycle), self._due = self._due, None
        targets = release.targets if only is None else release.targets[only]
        if len(targets):
            label = f"Carry-over {cycle}" if cycle else "Carry-over"
            row = Row(
                f"{label} from {release.joint}" if release.joint else label, "carry-over", cycle
            )
            self._add(row, targets, carried := release.carry_over(self._lines[-1], cycle, only))
            if self.frame.options.order == "largest" and only is None:
                # A person picks the next joint by the entries as written, rounded or not.
                self._waiting[:, targets] += self.trace.value(carried) - self._sent

    def finish(self, outcome: Outcome) -> None:
        """Sets `moments`, (tables, ends), and `left_out`, the balances never carried to them."""
        factors, top, trace = self.factors, self.top, self.trace
        self.left_out = blank(len(self.titles), len(top.joint))
        if self._due is not None:
            self._end_on_a_balance(self._due[0], outcome)
        self._entries: Array = np.array(self._lines).take(factors.columns, axis=2)
        self._lines.clear()
        sums = total(Cells(self._entries), axis=0)

        def mistakes() -> Iterator[tuple[str, Rule]]:
            yield "stopped on a carry-over", sums + self.left_out[:, factors.columns] / 2

        self.final = trace.put(
            sums, "M", self._names, why="The sum of the column.", mistakes=mistakes
        )
        self.moments = scatter(self.final, factors.columns, len(top.joint))
        if factors.half is not None:
            whole = factors.half.factor * self.moments[:, factors.half.source]
            self.moments = trace.put(whole, "M", top.end_names, why="From the half, by symmetry.")

    def _end_on_a_balance(self, release: Release, outcome: Outcome) -> None:
        """The last carry-over goes only to fixed supports, and only where it still matters."""
        sent = Cells(self._lines[-1][:, release.ends[release.senders]])
        to_fixed = ~self.factors.balanced[self.top.node[release.targets]]
        matters = self._size(abs(self._sent[:, to_fixed])) > outcome.tolerance
        self.left_out.ids[:, release.targets] = sent.ids
        if self.frame.options.last_carry_over or (
            not outcome.cut and (matters or not self._linked)
        ):
            self.left_out.ids[:, release.targets[to_fixed]] = 0
            self._carry_over(to_fixed)
        elif matters:
            self.trace.converged = False

    def table(self, number: int) -> Table:
        columns = self.factors.columns
        rows = [Row("DF", "factor", 0, "ruled"), *self._rows]
        if self.final is None:
            lines = [line[number, columns] for line in self._lines]
        else:
            rows.append(Row("Final", "final", None, "total"))
            lines = [self._entries[:, number], self.final.ids[number]]
        notes = ["The first balance at a joint also takes up its couple."] if self.couples else []
        id, title = self.titles[number]
        heading = replace(self._heading, id=id, title=title, notes=notes)
        grid = np.vstack((self._df.ids[number, columns], *lines))
        return Table(
            heading,
            self._names,
            distinct(rows) if self.frame.options.order == "largest" else rows,
            grid,
        )

    def tables(self) -> list[Table]:
        return [self.table(number) for number in range(len(self.titles))]

    def show(self, number: int) -> None:
        show(self.trace, self.table(number), fresh=True)
        if self.factors.half is not None:
            ends, id = np.flatnonzero(~self.top.of_bar), f"{self.titles[number][0]}-whole"
            heading, names = end_heading(
                self.frame, ends, id, "Both halves", self.frame.units.moment
            )
            grid = self.moments.ids[number : number + 1, ends]
            show(self.trace, Table(heading, names, [Row("Final", style="total")], grid))
