"""Tables: which cell stands where."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from tracer.entries import Text
from tracer.rules import Array

Role: TypeAlias = Literal["data", "working", "check"]


# Not frozen only because that triples the cost of making one.
@dataclass(slots=True, unsafe_hash=True)
class Row:
    label: str
    step: str = ""  # the kind of row, for the log and for marking: "balance", "carry-over"
    cycle: int | None = None
    style: Literal["", "ruled", "total"] = ""  # a line under it; bold between lines


@dataclass(frozen=True, slots=True)
class Heading:
    """What a table is called and how its columns are headed."""

    id: str
    title: str
    stub: str = ""  # above the row labels: "Member"
    unit: str = ""  # of the whole table
    spanners: Sequence[str] = ()  # one for each column; equal neighbours merge: the joints
    spanner_stub: str = ""  # "Joint"
    notes: Sequence[str] = ()
    role: Role = "working"  # data is given on a worksheet, and checks are not marked


@dataclass(frozen=True, slots=True)
class Table:
    heading: Heading
    columns: Sequence[str]
    rows: Sequence[Row]
    grid: Array  # cell numbers, rows by columns; 0 where there is no number
    texts: Mapping[tuple[int, int], Text] = field(default_factory=dict)
    units: Sequence[str] = ()  # one for each column, where they differ
    wide: Sequence[int] = ()  # columns whose empty boxes need room for an expression

    @property
    def id(self) -> str:
        return self.heading.id

    @property
    def caption(self) -> str:
        unit = self.heading.unit
        return f"{self.heading.title} ({unit})" if unit else self.heading.title

    @property
    def labels(self) -> list[str]:
        return [row.label for row in self.rows]

    @property
    def headers(self) -> list[str]:
        """The column names with their units."""
        units = self.units or [""] * len(self.columns)
        return [f"{c} ({u})" if u else c for c, u in zip(self.columns, units, strict=True)]

    def spans(self) -> list[tuple[str, int, int]]:
        """Each spanner with its first column and the number of columns under it."""
        spans: list[tuple[str, int, int]] = []
        for column, name in enumerate(self.heading.spanners):
            if spans and spans[-1][0] == name:
                spans[-1] = (name, spans[-1][1], spans[-1][2] + 1)
            else:
                spans.append((name, column, 1))
        return spans
