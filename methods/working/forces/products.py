"""The columns of products that a group's table ends with, and their totals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from methods.model.quantities import WORK_TERM
from methods.working.forces.curves import Curve
from methods.working.forces.effects import Effect, Group, Lead
from methods.working.forces.rigidities import Rigidities
from tracer.arithmetic import Kind
from tracer.build import maximum
from tracer.entries import Entry
from tracer.noise import SAME
from tracer.rules import ONE, ZERO, Cells, Rule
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


@dataclass(frozen=True)
class Divisor:
    """What all the rows of a table have in `common` of their stiffness, and each row's own part."""

    name: str
    common: Rule
    parts: Sequence[Rule]
    in_rows: str = ""  # "/A"


def common_divisor(lead: Lead, effect: Effect, rigidities: Rigidities) -> Divisor | None:
    """The stiffness, if every row has the same; or else E, if the bars differ only in area."""
    trace, cells = lead.sums.trace, lead.rigidities.get(effect, [])
    if not cells or not all(cells) or lead.group.real_units:
        return None
    areas = [rigidities.areas.get(member, ZERO) for member in lead.group.members]
    ways: list[tuple[str, Sequence[Rule], str]] = [(effect.stiffness, [ONE] * len(cells), "")]
    if effect.name == "bars" and all(areas):
        ways.append(("E", areas, "/A"))
    for name, parts, in_rows in ways:
        shares = [cell / part for cell, part in zip(cells, parts, strict=True)]
        gaps = [abs(share / shares[0] - 1) - SAME for share in shares]
        if trace.value(maximum(*gaps)) < 0:
            message = f"The rows no longer have the same {name}, so it cannot be divided out once."
            trace.guard(partial(maximum, *gaps), message)
            return Divisor(name, shares[0], parts, in_rows)
    return None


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
        divisor: Divisor | None = None,
    ) -> None:
        self.lead, self.effect, self.name, self.half = lead, effect, name, half
        trace, group = lead.sums.trace, lead.group
        curves = list(zip(*pairs, strict=True))
        rules = [lead.product(effect, row, a, b) for row, (a, b) in enumerate(curves)]
        self.divisor = divisor
        if divisor:
            self.name = name = name.rpartition("/")[0] + divisor.in_rows
            integrals = (lead.integral(row, a, b) for row, (a, b) in enumerate(curves))
            rules = [each / part for each, part in zip(integrals, divisor.parts, strict=True)]
            rounded = True
        rules = [rule / 2 for rule in rules] if half else rules
        large = max(abs(trace.value(rule)) for rule in rules) >= _ROUNDED_FROM
        self.kind = Kind.VALUE if rounded and large else Kind.PLAIN
        why = "The product, integrated between the limits." if group.portions else ""
        self.cells = [
            trace.put(
                rule,
                WORK_TERM.written(name),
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
        self.sums = [cell]
        if divisor:
            large = abs(trace.value(cell / divisor.common)) >= _ROUNDED_FROM
            cell = trace.put(
                cell / divisor.common,
                f"Σ {name} ÷ {divisor.name}",
                kind=Kind.VALUE if effect.over and large else Kind.PLAIN,
                why=f"The total, divided by {divisor.name}.",
                mistakes=lambda: [(f"not divided by {divisor.name}", self.sums[0])],
            )
            self.sums.append(cell)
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
        if not self.effect.imposed and not self.divisor:
            stiffness = self.lead.rigidities[self.effect][row]
            yield f"not divided by {self.effect.stiffness}", rule * stiffness

    def columns(self, unit: str, mark: str = "") -> list[Column]:
        unit = "" if self.divisor else unit  # the last row's is not that of the others
        columns: list[Column] = [(self.name, unit, [*self.cells, *self.sums])]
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
    divided_by: str = "",
) -> None:
    """Add a group's table, with a row of totals if any column has one."""
    rows: list[Row | str] = list(group.labels)
    if any(len(line) > len(rows) for _, _, line in columns):
        rows.append(Row("Total", "total", style="total"))
    if divided_by:
        rows.append(Row(f"Total ÷ {divided_by}", "total", style="total"))
    heading = Heading(
        id or group.id,
        title or group.title,
        group.stub,
        spanners=spanners,
        notes=group.notes if notes is None else notes,
    )
    by_columns(trace, heading, rows, columns)
