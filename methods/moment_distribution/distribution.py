"""Hardy Cross's cycle: balance the joints, then carry over to the far ends.

Several tables with the same factors, such as those of the sways, run together: every array of
moments here has a row for each table and a column for each member end.
"""

from collections.abc import Callable, Sequence

import numpy as np

from methods.mechanics.ends import Ends
from methods.mechanics.members import carried
from methods.model.quantities import BALANCE, CARRY_OVER, END_MOMENT, UNBALANCE
from methods.moment_distribution.columns import Columns
from methods.moment_distribution.layout import lay_out
from methods.moment_distribution.release import Release
from methods.moment_distribution.remaining import Remaining
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, total
from tracer.iteration import Outcome, Stop
from tracer.meaning import Quantity
from tracer.rules import Array, Cells
from tracer.table import Table

_ALL = slice(None)


class Distribution:
    """`couples` is by node, and `titles` has each table's id and title.

    `weigh` gives, from the tables' running totals, what each table will be multiplied by.
    """

    def __init__(
        self,
        factors: Ends,
        moments: Cells,
        couples: Cells,
        titles: Sequence[tuple[str, str]],
        weigh: Callable[[Array], Array] | None = None,
    ) -> None:
        self.factors, self.frame, self.start_moments = factors, factors.frame, moments
        self.trace, self.topology, self.options = (
            self.frame.trace,
            self.frame.topology,
            factors.options,
        )
        self.of_sways = weigh is not None
        self.name = "sway tables" if self.of_sways else "distribution"
        if factors.half is not None and couples:
            couples = self.trace.side_step(factors.half.node_share * couples)
        self.couples = couples
        self.columns = Columns(factors, moments, couples, titles)
        self.remaining = Remaining(self.columns, couples, weigh)
        self.releases = self._in_order()
        self.released: Array = np.zeros(len(self.topology.rotates), dtype=bool)  # by node, so far
        # The last balance, while it is not yet carried over: its joints, cycle and moments.
        self.due: tuple[Release, int, Cells] | None = None
        self.left_out = blank(
            len(titles), len(self.topology.joint)
        )  # balances never carried, by far end
        self.moments = blank(0)

    @property
    def stop(self) -> Stop:
        return self.options.stop

    def start(self) -> None:
        if self.options.pinned_ends == "modified" and (pins := self.waiting_pins()).any():
            self.balance(Release(self.factors, pins), 0)
            self.carry_over()

    def cycle(self, number: int) -> None:
        for joints in self.releases:
            self.carry_over()
            joints = self._most_unbalanced() if self.options.order == "largest" else joints
            self.balance(self.with_pins(joints), number)

    def balance(self, joints: Release, cycle: int) -> None:
        """Release some joints: reverse the unbalance of each, and share it among its members."""
        first_time = ~self.released[joints.nodes]
        couples = Cells(self.couples.ids[joints.nodes] * first_time)
        arrived = self.columns.take_unbalanced(joints)
        kind = self.trace.arithmetic.sum_kind
        sums = self.trace.put(total(arrived, axis=0) - couples, UNBALANCE, kind=kind)
        df, unbalance = self.columns.df[:, joints.ends], joints.at_ends(sums)
        symbol = BALANCE.written(f"Bal{cycle}" if cycle else "Release")
        balance = self.trace.put(
            -(df * unbalance),
            symbol,
            joints.end_names,
            why="The joint's unbalance, reversed and shared by the distribution factor.",
        )
        balance = self._closed(joints, sums, balance, symbol) if len(joints.closing) else balance
        self.due = joints, cycle, self.columns.add_balance(joints, cycle, sums, balance)
        self.released[joints.nodes] = True
        self.remaining.after_balance(joints, self.due[2])

    def _closed(self, joints: Release, sums: Cells, balance: Cells, symbol: Quantity) -> Cells:
        """The balances, with each joint's last one as what cancels its unbalance."""
        topology, last = self.topology, joints.closing
        line = scatter(balance, joints.ends, len(topology.joint))
        line.ids[:, last] = 0
        nodes = topology.node[last]
        line.ids[:, last] = self.trace.put(
            -sums[:, joints.nodes.searchsorted(nodes)] - topology.at_joint(line, nodes),
            symbol,
            topology.names_of(last),
            kind=self.factors.closing_kind(Kind.VALUE),
            why="What is left to cancel the joint's unbalance.",
        ).ids
        return line[:, joints.ends]

    def carry_over(self, only: Array | slice = _ALL) -> None:
        """Carry the last balance to the far ends: all of them, or `only` some."""
        if self.due is None:
            return
        (joints, cycle, balance), self.due = self.due, None
        ends, carry = joints.far_ends[only], joints.carry[only]
        if len(ends):
            sent = self.topology.far_end(balance, ends)
            moments = self.trace.put(
                carried(sent, carry),
                CARRY_OVER.written(f"CO{cycle}"),
                joints.far_names if only is _ALL else self.topology.names_of(ends),
                why="Half of the balance at the far end of the member.",
            )
            self.columns.add_carry_over(joints, cycle, ends, moments)
            if self.options.order == "largest" and only is _ALL:
                self.remaining.as_written(moments)

    def finish(self, outcome: Outcome) -> None:
        """Sum the columns into `moments`."""
        if self.due is not None:
            self._end_on_a_balance(self.due[0], self.due[2], outcome)
        factors, topology = self.factors, self.topology
        final = self.columns.close()
        self.moments = scatter(final, factors.columns, len(topology.joint))
        if factors.half is not None:
            whole = factors.half.factor * self.moments[:, factors.half.source]
            self.moments = self.trace.put(
                whole, END_MOMENT, topology.end_names, why="From the half, by symmetry."
            )

    def _end_on_a_balance(self, joints: Release, balance: Cells, outcome: Outcome) -> None:
        """The last carry-over goes only to fixed supports, and only where it still matters."""
        ends = joints.far_ends
        to_fixed = ~self.factors.balanced[self.topology.node[ends]]
        matters = self.remaining.size_of_due(to_fixed) > outcome.tolerance
        self.left_out.ids[:, ends] = self.topology.far_end(balance, ends).ids
        needed = not outcome.cut and (matters or not self.factors.linked)
        if needed or self.options.last_carry_over:
            self.left_out.ids[:, ends[to_fixed]] = 0
            self.carry_over(to_fixed)
        elif matters:
            self.trace.converged = False

    def waiting_pins(self) -> Array:
        """By node, the pinned ends that are still to be let go."""
        pins: Array = self.factors.pinned & ~self.released
        return pins

    def _pins_are_due(self) -> bool:
        return self.options.pinned_ends == "together" and bool(self.waiting_pins().any())

    def with_pins(self, joints: Release) -> Release:
        """Pinned ends that go `together` are released within the first balance."""
        if not self._pins_are_due():
            return joints
        return Release(self.factors, joints.chosen | self.waiting_pins(), joints.name)

    def _in_order(self) -> list[Release]:
        """Every joint at once, or one after another."""
        factors, order = self.factors, self.options.order
        joints = factors.joint_order(None if isinstance(order, str) else order)
        if order in (None, "simultaneous") or not joints:
            return [Release(factors, factors.balanced)]
        return [
            Release(
                factors,
                factors.balanced & (self.topology.node_joint == j),
                self.topology.joint_names[j],
            )
            for j in joints
        ]

    def _most_unbalanced(self) -> Release:
        if len(self.releases) == 1:
            return self.releases[0]
        name = self.topology.joint_names[self.topology.node_joint[self.remaining.worst_node()]]
        return next(joints for joints in self.releases if joints.name == name)

    def residual(self) -> float:
        return self.remaining.size()

    def exhausted(self) -> bool:
        if self.due is None:
            return not (self.factors.balanced.any() or self._pins_are_due())
        # What a pin carries over in the first cycle is balanced in the second.
        pins = self.options.pinned_ends == "together" and self.factors.pinned.any()
        if self.factors.linked or (pins and self.due[1] == 1 and self.factors.balanced.any()):
            return False
        return self.options.order != "largest" or not self.residual()

    def tables(self) -> list[Table]:
        return [self.columns.table(number) for number in range(len(self.left_out))]

    def show(self, number: int) -> None:
        lay_out(self.columns, number, self.columns.show(number, self.moments[number]))
