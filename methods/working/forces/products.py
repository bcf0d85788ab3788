"""The columns of products that a group's table ends with, and their totals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from methods.working.forces.curves import Curve
from methods.working.forces.effects import Effect, Group, Lead
from tracer.arithmetic import Kind
from tracer.entries import Entry
from tracer.rules import ZERO, Cells, Rule
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

_ROUNDED_FROM = 10  # a multiple of 1/EI that is smaller would lose too much to --decimals


@dataclass(frozen=True)
class Total:
    """One effect's part of an answer. It is `idle` if no input could make it other than zero."""

    effect: Effect
    cell: Cells
    group: Group
    idle: bool


class Products:
    """A column of products, with a running sum if asked. `half` makes them strain energies."""

    def __init__(
        self,
        lead: Lead,
        effect: Effect,
        pairs: tuple[Sequence[Curve], Sequence[Curve]],
        name: str,
        *,
        rounded: bool = False,
        running: bool = False,
        half: bool = False,
    ) -> None:
        self.lead, self.effect, self.name, self.half = lead, effect, name, half
        trace, group = lead.sums.trace, lead.group
        curves = list(zip(*pairs, strict=True))
        rules = [lead.product(effect, row, a, b) for row, (a, b) in enumerate(curves)]
        rules = [rule / 2 for rule in rules] if half else rules
        large = max(abs(trace.value(rule)) for rule in rules) >= _ROUNDED_FROM
        self.kind = Kind.VALUE if rounded and large else Kind.PLAIN
        why = "The product, integrated between the limits." if group.portions else ""
        self.cells = [
            trace.put(
                rule,
                name,
                label,
                kind=self.kind,
                why=why,
                mistakes=partial(self._mistakes, rule, row),
            )
            for row, (rule, label) in enumerate(zip(rules, group.labels, strict=True))
        ]
        self.running = list(self._running()) if running else []
        whole = self.running[-1] if running else lead.sums.total(self.cells)
        cell = trace.put(whole, f"Σ {name}", kind=self.kind, why="The sum of the column.")
        self.total = Total(effect, cell, group, not any(a and b for a, b in curves))

    def _running(self) -> Iterator[Cells]:
        sums, so_far = self.lead.sums, ZERO
        for cell, label in zip(self.cells, self.lead.group.labels, strict=True):
            so_far = sums.trace.put(
                sums.total((so_far, cell)),
                f"Σ {self.name}",
                f"to {label}",
                kind=self.kind,
                why="The sum so far, plus this portion.",
            )
            yield so_far

    def _mistakes(self, rule: Rule, row: int) -> Iterator[tuple[str, Rule]]:
        if self.half:
            yield "the half left out of the strain energy", 2 * rule
        elif self.effect.name in ("bars", "axial", "temperature and misfit"):
            yield "tension for compression", -rule
        else:
            yield "sign of the product", -rule
        if not self.effect.imposed:
            stiffness = self.lead.rigidities[self.effect][row]
            yield f"not divided by {self.effect.stiffness}", rule * stiffness

    def columns(self, unit: str, mark: str = "") -> list[Column]:
        columns: list[Column] = [(self.name, unit, [*self.cells, self.total.cell])]
        if self.running:
            columns.append((f"Running sum {mark}".strip(), unit, self.running))
        return columns


def entries(curves: Sequence[Curve]) -> list[Entry]:
    return [curve.entry for curve in curves]


def show_group(
    trace: Trace,
    group: Group,
    columns: Sequence[Column],
    *,
    id: str = "",
    title: str = "",
    spanners: Sequence[str] = (),
    notes: Sequence[str] | None = None,
) -> None:
    """Add a group's table, with a row of totals if any column has one."""
    rows: list[Row | str] = list(group.labels)
    if any(len(line) > len(rows) for _, _, line in columns):
        rows.append(Row("Total", "total", style="total"))
    heading = Heading(
        id or group.id,
        title or group.title,
        group.stub,
        spanners=spanners,
        notes=group.notes if notes is None else notes,
    )
    by_columns(trace, heading, rows, columns)
