"""Telling a student's lines apart: factors, fixed-end moments, rotations and displacements."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, zip_longest

from methods.kani.table import IterationTable
from tracer.marking.moves import fit
from tracer.marking.script import Entry, Line
from tracer.rules import Array

ROTATION, DISPLACEMENT = "rotation", "displacement"


@dataclass
class Row:
    label: str
    entries: dict[int, Entry]  # by end
    table: int = 0
    step: str = ""

    @property
    def numbers(self) -> dict[int, float]:
        return {end: entry.number for end, entry in self.entries.items() if entry.number}

    def is_mostly(self, values: Mapping[int, float] | Sequence[float], scale: float = 1.0) -> bool:
        known = values if isinstance(values, Mapping) else dict(enumerate(values))
        hits = sum(self.entries[end].is_about(scale * known.get(end, 0)) for end in self.numbers)
        return 2 * hits > len(self.numbers)


@dataclass
class Attempt:
    """The lines of one go at a problem. `head` has those before the cycles, by what they hold."""

    head: dict[str, Row] = field(default_factory=dict)
    cycles: list[Row] = field(default_factory=list)
    asides: list[Row] = field(default_factory=list)  # the brackets, and factors written again
    ended: bool = False  # the table of final moments has begun
    _closing: int | None = None
    _sway_table: int | None = None

    def take(self, row: Row, kind: str, *, better: bool) -> None:
        if kind in (ROTATION, DISPLACEMENT):
            # Displacement contributions may have a table of their own, even after the finals.
            apart = kind == DISPLACEMENT and row.table != self._closing
            if not self.ended or (apart and self._sway_table in (None, row.table)):
                row.step = kind
                self.cycles.append(row)
                self._sway_table = row.table if kind == DISPLACEMENT else self._sway_table
        elif self.cycles and kind in ("fem", "final"):
            self.ended, self._closing = True, row.table
        elif kind == "aside" or (kind in self.head and self.cycles):
            self.asides.append(row)
        elif kind and better:
            self.head[kind] = row


class Lines:
    """`turning` is by node, and `storeys` by storey: the ends that have contributions."""

    def __init__(self, table: IterationTable, key: Array) -> None:
        topology, self.key = table.topology, key
        self.number = {topology.end_names[end]: end for end in table.rotation.columns.tolist()}
        self.node: list[int] = topology.node.tolist()
        self.far: list[int] = topology.far.tolist()
        self.turning: dict[int, list[int]] = {}
        for end in table.rotation.turning.tolist():
            self.turning.setdefault(self.node[end], []).append(end)
        self.mu: list[float] = key[table.mu.ids].tolist()
        self.fem: list[float] = key[table.fem.ids].tolist()
        self.nu = [0.0] * len(self.node)
        self.storeys: dict[int, list[int]] = {}
        for layer in table.layers:
            listed = zip(layer.ends.tolist(), layer.storey_of.tolist(), layer.nu, strict=True)
            for end, storey, cell in listed:
                self.storeys.setdefault(storey, []).append(end)
                self.nu[end] = float(key[cell.ids])

    def attempts(self, lines: Sequence[Line]) -> Iterator[Attempt]:
        """Other factors, once cycles are under way, begin another attempt or another question."""
        rows = self._side_by_side([row for line in lines if (row := self._row(line)).numbers])
        attempt = Attempt()
        for row, following in zip_longest(rows, rows[1:]):
            kind = self._kind(row, following, attempt)
            if kind == "mu" and attempt.cycles and not self._is_listed(row, following):
                yield attempt
                attempt = Attempt()
            attempt.take(row, kind, better=kind != "fem" or self._is_better(row, attempt))
        yield attempt

    def _row(self, line: Line) -> Row:
        entries = {self.number[name]: e for name, e in line.entries.items() if name in self.number}
        return Row(line.label, entries, line.table)

    def _is_listed(self, row: Row, following: Row | None) -> bool:
        """A list of contributions has their factors again in every cycle, then their brackets."""
        return following is not None and row.numbers.keys() == following.numbers.keys()

    def _is_better(self, row: Row, attempt: Attempt) -> bool:
        other = attempt.head.get("fem")
        return other is None or fit(row.entries, self.fem)[0] >= fit(other.entries, self.fem)[0]

    def _side_by_side(self, rows: list[Row]) -> list[Row]:
        """Tables of one joint each, as one table: their rows of each kind go together."""
        tables = [list(group) for _, group in groupby(rows, key=lambda row: row.table)]
        joints = [{self.node[end] for end in table[0].entries} for table in tables]
        boxes = [
            t for t, nodes in zip(tables, joints, strict=True) if len(nodes) == 1 and len(t) > 1
        ]
        if len(boxes) < 2:
            return rows
        merged: dict[tuple[str, int], Row] = {}
        for box in sorted(boxes, key=len, reverse=True):
            counts: dict[str, int] = {}
            for row in box:
                kind = "".join(filter(str.isalpha, row.label))
                counts[kind] = counts.get(kind, -1) + 1
                merged.setdefault(
                    (kind, counts[kind]), Row(row.label, {}, -1)
                ).entries |= row.entries
        order = sorted(merged, key=lambda name: name[1])
        return [
            *(merged[name] for name in order),
            *(r for t in tables if t not in boxes for r in t),
        ]

    def _kind(self, row: Row, following: Row | None, attempt: Attempt) -> str:
        numbers, begun, fem = row.numbers, bool(attempt.cycles), attempt.head.get("fem")
        turning = all(self.mu[end] for end in numbers)
        swaying = all(self.nu[end] for end in numbers)
        small = all(abs(number) <= 1.51 for number in numbers.values())
        if small and swaying and (row.is_mostly(self.nu) or not (begun or turning)):
            return "nu"
        if small and turning and (row.is_mostly(self.mu) or self._adds_up(numbers)):
            return "mu"
        if any(row.is_mostly(self.fem, sign) for sign in (1, -1)) and not self._is_lone(row, fem):
            return "fem"
        if following and self._is_bracket(row, following):
            return "aside"
        if begun and (self._closes(row, attempt) or (fem and row.is_mostly(fem.numbers))):
            return "final"
        if not begun and "restraint" not in attempt.head and self._is_restraint(row, fem):
            return "restraint"
        # Stiffnesses stand above the cycles too.
        stiffness = not (begun or fem) and all(0 < number < 5 for number in numbers.values())
        if turning and self._turns(row, begun) and not stiffness:
            return ROTATION
        if swaying and (begun or fem or "nu" in attempt.head):
            return DISPLACEMENT
        return "final" if begun else "" if stiffness or fem else "fem"

    def _is_lone(self, row: Row, fem: Row | None) -> bool:
        """A restraint moment is the same as a fixed-end moment where a joint has only one."""
        return fem is not None and len(row.numbers) < len(fem.numbers) + (
            row.table == fem.table and self._is_restraint(row, fem)
        )

    def _closes(self, row: Row, attempt: Attempt) -> bool:
        """Whether a line is twice the last contributions, or those of the far ends."""
        last = {e: m for r in attempt.cycles if r.step == ROTATION for e, m in r.numbers.items()}
        far = {self.far[end]: moment for end, moment in last.items()}
        return (row.is_mostly(last, 2) or row.is_mostly(far)) and not row.is_mostly(last)

    def _is_restraint(self, row: Row, fem: Row | None) -> bool:
        """The joints' sums of their fixed-end moments; or else one number at each joint."""
        nodes = [self.node[end] for end in row.numbers]
        sums = dict.fromkeys(self.turning, 0.0)
        for end, moment in fem.numbers.items() if fem else enumerate(self.fem):
            sums[self.node[end]] = sums.get(self.node[end], 0) + moment
        if not self.turning.keys() >= set(nodes):
            return False
        lone = len(set(nodes)) == len(nodes) and any(len(self.turning[n]) > 1 for n in nodes)
        sway = all(self.nu[end] and self.far[end] in row.numbers for end in row.numbers)
        return row.is_mostly({e: sums[self.node[e]] for e in row.numbers}) or bool(
            fem and lone and not sway
        )

    def _turns(self, row: Row, begun: bool) -> bool:
        """A joint's contributions stand at all its ends, with one sign unless one is a slip."""
        numbers, votes = row.numbers, []
        for ends in self.turning.values():
            own = [numbers.get(end, 0.0) for end in ends if end in row.entries]
            if any(own):
                alike = all(n > 0 for n in own) or all(n < 0 for n in own)
                votes.append(
                    alike or (begun and all(own) and abs(sum(own)) > max(map(abs, own)) / 9)
                )
        beams = any(not self.nu[end] for end in numbers) or all(
            self.nu[e] for ends in self.turning.values() for e in ends
        )
        return 2 * sum(votes) >= len(votes) and beams

    def _adds_up(self, numbers: Mapping[int, float]) -> bool:
        """Whether the numbers at each joint add up to -½, or to what is often taken for it."""
        sums = [sum(numbers.get(end, 0) for end in ends) for ends in self.turning.values()]
        sums = [each for each in sums if each]
        return any(all(abs(each - whole) < 0.012 for each in sums) for whole in (-0.5, 0.5, -1, 1))

    def _is_bracket(self, row: Row, following: Row) -> bool:
        """Whether the next line is this one times the factors."""
        if row.table != following.table or row.numbers.keys() != following.numbers.keys():
            return False
        numbers, products = row.numbers, following.entries
        hits = (
            sum(products[end].is_about(f[end] * n, 0.004 * abs(n)) for end, n in numbers.items())
            for f in (self.mu, self.nu)
        )
        return max(hits) >= max(len(numbers) - 1, 2)  # one product may be a slip

    def from_stacks(
        self, stacks: Iterable[Sequence[Entry]], limits: Mapping[tuple[str, int], float]
    ) -> Attempt:
        """Contributions listed down the page at each end of a sketch, known by their limits."""
        free, columns = list(stacks), dict[tuple[str, int], Sequence[Entry]]()
        largest = max(map(abs, limits.values()), default=0)
        for (step, end), limit in limits.items():
            gaps = [abs((stack[-1].number or 0) - limit) for stack in free]
            if limit and gaps and min(gaps) <= 0.03 * abs(limit) + 0.005 * largest:
                stack = free.pop(gaps.index(min(gaps)))
                headed = stack[0].is_about(self.fem[end]) or stack[0].is_about(self.mu[end])
                columns[step, end] = stack[headed:]
        rows: dict[tuple[int, bool], Row] = {}
        for (step, end), stack in columns.items():
            for cycle, entry in enumerate(stack):
                row = Row(f"Cycle {cycle + 1}", {}, step=step)
                rows.setdefault((cycle, step == DISPLACEMENT), row).entries[end] = entry
        return Attempt(cycles=[rows[key] for key in sorted(rows)])
