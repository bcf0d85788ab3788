"""The rows and columns of our working, as a student's lines may be matched to them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from handtrace.grading.names import Names, bare, is_pair, names_of, reverse, without_unit
from handtrace.grading.unheaded import Family
from tracer.arithmetic import Kind
from tracer.entries import Polynomial, SignWord
from tracer.marking.boxes import Slot
from tracer.marking.items import Items
from tracer.marking.questions import Questions
from tracer.results import result_cells
from tracer.rules import Array

# What a number is multiplied by in another unit: of force or length, their squares, and so on.
UNITS = (1.0, 1e3, 1e-3, 1e6, 1e-6, 12.0, 1 / 12)
_RARER_UNITS = (1e9, 1e-9, 1e12, 1e-12, 144.0, 1 / 144, 1728.0, 1 / 1728, 12.0**4, 12.0**-4)


@dataclass(eq=False)
class Target:
    """`slots` are by the name of their member, end or joint."""

    heading: str
    slots: dict[str, Slot] = field(default_factory=dict)
    total: Slot | None = None
    of_ends: bool = False
    repeats: bool = False  # its slots are those of other targets, or parts of them

    def slot(self, key: str) -> Slot | None:
        """A member may be named from either end."""
        return self.slots.get(key) or self._members.get(reverse(key))

    @cached_property
    def _members(self) -> dict[str, Slot]:
        ends = any(is_pair(key) and reverse(key) in self.slots for key in self.slots)
        return {} if ends or self.of_ends else self.slots

    @cached_property
    def keys(self) -> set[str]:
        return {*self.slots, *map(reverse, self._members)}

    @cached_property
    def cells(self) -> list[int]:
        return [cell for slot in self.slots.values() for cell in slot.cells]

    @cached_property
    def first(self) -> Slot:
        return next(iter(self.slots.values()))


class Targets:
    def __init__(self, questions: Questions) -> None:
        self.questions, self.items = questions, Items(questions)
        tables = {table.id: table for table in questions.tables}
        totals = {
            (t.id, row.label) for t in tables.values() for row in t.rows if row.style == "total"
        }
        across = {
            id for id, t in tables.items() if t.heading.spanners and all(map(is_pair, t.columns))
        }
        lines: dict[tuple[str, str], Target] = {}
        self.of: dict[tuple[str, str, str], Target] = {}  # by a slot's place
        for slot in questions.slots:
            heading, key = (
                (slot.row, slot.column) if slot.table in across else (slot.column, slot.row)
            )
            if (target := lines.get((slot.table, heading))) is None:
                target = lines[slot.table, heading] = Target(heading, of_ends=slot.table in across)
            self.of[slot.place] = target
            if slot.table not in across and (slot.table, slot.row) in totals and not target.total:
                target.total = slot
            else:
                target.slots[key] = slot
        self._lines = [
            t for t in lines.values() if t.slots and not isinstance(t.first.shown, SignWord)
        ]

    @cached_property
    def all(self) -> list[Target]:
        """In the order of working."""
        found = [*self._lines, *self._coefficients(), *self._results(), *self._rows()]
        return sorted(found, key=lambda t: (t.repeats, max(t.first.cells, default=0)))

    def _coefficients(self) -> list[Target]:
        """Functions may be set out with a column for each of their terms."""
        found: dict[object, Target] = {}
        for target in self._lines:
            for key, slot in target.slots.items():
                for powers, cell in (
                    () if slot.cell or len(target.slots) < 2 else slot.terms.items()
                ):
                    heading = "".join(name for name, _ in powers)
                    own = found.setdefault((target, powers), Target(heading, repeats=True))
                    own.slots[key] = slot._replace(cell=cell)
        return list(found.values())

    def _results(self) -> list[Target]:
        """The results have names that their tables may lack, such as a bar's for its force."""
        root, found = self.questions.root, dict[tuple[str, ...], Target]()
        slots = {int(root[s.cell]): s for s in self.questions.slots if s.cell}
        slots_by_cell = {s.cell: s for s in self.questions.slots}
        for path, cell in result_cells(self.questions.trace.results):
            slot = slots_by_cell.get(cell) or slots.get(int(root[cell]))
            if cell and slot and len(path) > 1 and not path[1].isdigit():
                group = path[0], *path[2:]
                found.setdefault(group, Target(group[-1], repeats=True)).slots[path[1]] = slot
        return list(found.values())

    def _rows(self) -> list[Target]:
        """Rows of a table whose columns are joints, or the unknowns."""
        found: dict[tuple[str, str], Target] = {}
        keys = {key for target in self._lines for key in target.slots}
        keys |= {joint for key in keys if is_pair(key) for joint in key.split("-")}
        for target in (t for t in self._lines if t.heading in keys and not t.of_ends):
            for slot in target.slots.values():
                own = found.setdefault(slot[:2], Target(slot.row, repeats=True))
                own.slots[slot.column] = slot
        return list(found.values())

    @cached_property
    def names(self) -> Names:
        tables = self.questions.trace.tables()
        ends = (name for t in tables if t.heading.spanners for name in t.columns if is_pair(name))
        keys = dict.fromkeys((*ends, *(key for target in self._lines for key in target.slots)))
        return names_of(tuple(keys))

    @cached_property
    def every_name(self) -> Names:
        keys = (key for target in self.all for key in target.slots)
        return names_of(tuple(dict.fromkeys((*self.names.keys, *keys))))

    @cached_property
    def families(self) -> list[Family]:
        """Each list of names that heads a table, with the numbers that stand by each."""
        key, found = self.questions.key, dict[tuple[str, ...], dict[str, set[float]]]()
        for table in self.questions.tables:
            across = bool(table.heading.spanners) and all(map(is_pair, table.columns))
            early = [not row.cycle or row.cycle == 1 for row in table.rows]
            early[-1] = True
            rows = [n for n, row in enumerate(table.rows) if row.style != "total"]
            names = table.columns if across else [table.labels[n] for n in rows]
            grid = table.grid[early].T if across else table.grid[rows]
            sizes = found.setdefault(tuple(names), defaultdict(set))
            for name, cells in zip(names, grid, strict=True):
                own = [size for size in key[cells].tolist() if abs(size) > 1e-12]
                sizes[name] |= {size * unit for size in own for unit in UNITS[: 1 if across else 3]}
        return [
            {n: sorted(sizes[n]) for n in names} for names, sizes in found.items() if len(names) > 1
        ]

    @cached_property
    def symbols(self) -> dict[str, list[str]]:
        """By table, the symbols of its functions."""
        found: dict[str, set[str]] = defaultdict(set)
        for slot in self.questions.slots:
            if isinstance(slot.shown, Polynomial):
                found[slot.table] |= {name for powers in slot.terms for name, _ in powers}
        return {table: sorted(names or {"x"}) for table, names in found.items()}

    @cached_property
    def rigidities(self) -> list[float]:
        """The stiffnesses that a student may have left as a factor, to divide by at the end."""
        trace, key = self.questions.trace, self.questions.key
        steps = (s for s in trace.steps if s.symbol in ("EI", "EA", "AE", "E", "GJ"))
        sizes = {size for step in steps for size in key[step.start : step.stop].tolist()}
        return sorted(size for size in sizes if size > 0 and size != 1)[:4]

    def factors(self, slot: Slot) -> Sequence[float]:
        """What the number may be multiplied by, apart from its sign."""
        return self._factors[int(self.questions.kinds.item(slot.cell))]

    @cached_property
    def _factors(self) -> list[Sequence[float]]:
        """By kind. One that is not rounded may be a term whose stiffness is divided out later."""
        unrounded = (*UNITS, *_RARER_UNITS, *(r * unit for r in self.rigidities for unit in UNITS))
        by_kind = {
            Kind.VALUE: UNITS,
            Kind.FINE: UNITS,
            Kind.FACTOR: UNITS[:3],
            Kind.CORRECTION: (1.0,),
        }
        return [by_kind.get(kind, unrounded) for kind in Kind]

    @cached_property
    def no_errors(self) -> Array:
        return np.zeros(len(self.questions.key))

    def is_called(self, slot: Slot, heading: str, label: str) -> int:
        """How well a student's label names a slot: 2 exactly, 1 but for its case, or 0."""
        quantity = self.questions.quantity(max(slot.cells, default=0))
        others = (quantity, *quantity.others, quantity.name) if quantity.name else ()
        return _is_called((heading, *others), label)

    @cached_property
    def sizes(self) -> Array:
        """The cells whose numbers may turn up in side working: all but those of the cycles."""
        kept = np.ones(len(self.questions.key), dtype=bool)
        for table in self.questions.trace.tables():
            kept[table.grid[[bool(row.cycle) for row in table.rows]]] = False
        return kept


@lru_cache(maxsize=8192)
def _is_called(ours: tuple[str, ...], label: str) -> int:
    words = without_unit(label).split()
    forms, theirs = (
        {bare(without_unit(name)).replace("·", "") for name in names} - {""}
        for names in (ours, (label, *words[:1], *words[-1:]))
    )
    if forms & theirs:
        return 2
    return int(bool({form.casefold() for form in forms} & {form.casefold() for form in theirs}))
