"""A submission laid over one trace: a box for each thing that is asked, ready to be judged."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from handtrace.grading.blocks import Block, Found, Line, Origin
from handtrace.grading.numbers import is_empty, read_number
from handtrace.grading.polynomials import read_polynomial
from handtrace.grading.rows import match_rows
from handtrace.grading.steps import has_cycles, is_summed
from handtrace.problem.expression import Unreadable, tidy
from handtrace.sheets import Unstored, address
from tracer.entries import Polynomial, SignWord
from tracer.errors import HandtraceError
from tracer.explain import Places
from tracer.marking.boxes import Box
from tracer.marking.judge import Judge
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.table import Table

MISPLACED = "carry-over misplaced"
STOPPED = "stopped on a carry-over"
NEVER_RELEASED = "3EI/L used but the pinned end never released"
_SAME_WORDS = (
    ("t", "tension", "tensile", "tens", "tie"),
    ("c", "compression", "compressive", "comp", "strut"),
    ("clockwise", "cw"),
    ("anticlockwise", "counterclockwise", "acw", "ccw"),
    ("down", "downward", "downwards"),
    ("up", "upward", "upwards"),
    ("sagging", "sag"),
    ("hogging", "hog"),
)
_NO_SENSE = ("0", "00", "zero", "nil", "zeroforce", "noforce")


@dataclass(frozen=True)
class Demands:
    """What a submission must hold, beyond what it happens to."""

    scheme: Scheme
    worksheet: bool  # every table is asked for
    cycles: Mapping[str, int]  # the least, by table id, where the lecturer fixed when to stop
    last_carry_over: bool = False
    working: bool = False  # final answers alone earn only their own marks


class Attempt:
    def __init__(self, questions: Questions, found: Found, demands: Demands) -> None:
        self.questions, self.found, self.demands = questions, found, demands
        self.boxes: list[Box] = []
        self.omitted: list[int] = []
        self.unread: list[tuple[Block, Line]] = []  # lines with numbers that fit no row
        self.lines: dict[str, dict[int, Line]] = {}  # by table id and row
        self._loose_ends: list[list[Box]] = []  # last carry-overs to joints, table by table
        self._echoes: set[int] = set()  # the ids of boxes that only repeat another
        scheme = demands.scheme
        for table in questions.tables:
            if table.id in found.blocks:
                self._read(table, found.blocks[table.id])
            elif demands.worksheet or table.id in scheme.tables:
                self.boxes += [
                    Box(table, r, c) for r, c in np.argwhere(questions.asked[table.id]).tolist()
                ]
        self.bare = self.working_counts = False
        if not demands.worksheet or scheme.answers_only or found.answers:
            self._add_answers()
        self.judge = Judge(questions, scheme, self.boxes, self.omitted, bare=self.bare)
        # A worksheet's boxes are the same under any convention, so its blanks tell nothing.
        self.faults: float = self.judge.slips if demands.worksheet else self.judge.faults
        self.faults += sum(len(b.numbers(line)) for b, line in self.unread)

    @property
    def placed(self) -> int:
        """How many of the student's lines of cycles have found a row."""
        return sum(len({x.row for x in rows.values() if x.step}) for rows in self.lines.values())

    def _read(self, table: Table, block: Block) -> None:
        rows, left = match_rows(block, table)
        self.lines[table.id] = rows
        if not block.partial:
            self.unread += [(block, x) for x in left if any(block.numbers(x).values())]
        asked, grid = self.questions.asked[table.id].tolist(), table.grid.tolist()
        places: Sequence[int | None] = block.places or list(map(block.columns.get, table.columns))
        cycles, page = has_cycles(table), block.page
        last, free = self._last_row(table, block, rows)
        # A student's own table need not have all our columns, unless they are member ends.
        whole = self.demands.worksheet or (bool(table.heading.spanners) and not block.partial)
        for number, row in enumerate(table.rows):
            if number > last and row.cycle is not None:
                self.omitted += filter(None, grid[number])
                continue
            line = rows.get(number)
            spare = block.partial or row.step in ("factor", "restraint")
            if line is None and spare and not self.demands.worksheet:
                continue
            # A balance and its carry-over may share a line.
            shared = [n for n in (number - 1, number + 1) if line and rows.get(n) is line]
            for column, place in enumerate(places):
                value = "" if line is None or place is None else line.values[place]
                if not asked[number][column]:
                    vacant = cycles and value != "" and not grid[number][column]
                    if not vacant or any(grid[n][column] or n < number for n in shared):
                        continue
                elif place is None and not whole:
                    continue
                box = Box(table, number, column)
                if line is not None and place is not None:
                    box.origin = Origin(page, line.row, place, line.label, value)
                    if value != "":
                        self._fill(box, box.origin)
                if not asked[number][column]:
                    # A joint's restraint moment may be written under any of its ends.
                    if box.number and row.step != "restraint":
                        self.boxes.append(box)
                elif number == last and column in free and _is_nothing(box):
                    self.omitted.append(grid[number][column])
                elif not (row.step == "factor" and self._goes_without_saying(box)):
                    self.boxes.append(box)
        if not self.demands.worksheet:
            self._echo(table)
        if free:
            joints = _balanced(table)
            self._loose_ends.append(
                [b for b in self.boxes if b.table is table and b.row == last and b.column in joints]
            )

    def _goes_without_saying(self, factor: Box) -> bool:
        """A pinned end's factor of 1 may be left out of a student's own table."""
        whole = self.questions.key[factor.cell] == 1
        return bool(whole and factor.state == "blank" and not self.demands.worksheet)

    def _echo(self, table: Table) -> None:
        """A column's displacement contribution, or its factor, may stand under one end only."""
        steps = [row.step for row in table.rows]
        if "displacement" not in steps or not table.heading.spanners:
            return
        ends = list(zip(table.columns, table.heading.spanners, strict=True))
        far = [f"{name[len(near) + 1 :]}-{near}" for name, near in ends]
        rows: dict[int, dict[str, Box]] = {}
        for box in self.boxes:
            if box.table is table and box.cell and "Displacement" in table.rows[box.row].label:
                rows.setdefault(box.row, {})[table.columns[box.column]] = box
        for row in rows.values():
            pairs = [(box, row[far[box.column]]) for box in row.values() if far[box.column] in row]
            if not any(box.number and twin.number for box, twin in pairs):
                for box, twin in [(b, twin) for b, twin in pairs if twin.number and _is_nothing(b)]:
                    box.state, box.number, box.decimals = "written", twin.number, twin.decimals
                    self._echoes.add(id(box))

    def _last_row(
        self, table: Table, block: Block, rows: Mapping[int, Line]
    ) -> tuple[int, set[int]]:
        """The last row of cycles that counts, and its columns that may be left out."""
        end = len(table.rows) - 1
        if block.places or not is_summed(table):
            return end, set()
        totalled = end in rows and bool(block.written(rows[end]))
        last = max(
            (n for n, line in rows.items() if n < end and (not totalled or block.written(line))),
            default=0,
        )
        last = max(last, _last_owed(table, self.demands.cycles.get(table.id)))
        if self.demands.last_carry_over and table.rows[last + 1].step == "carry-over":
            last += 1
        if table.rows[last].step != "carry-over" or not totalled:
            return last, set()
        joints = _balanced(table)
        return last, joints if self.demands.last_carry_over else set(range(len(table.columns)))

    def _add_answers(self) -> None:
        """The final answers are always asked for, even where their table was not handed in."""
        questions, given = self.questions, self.found.answers
        places, boxes = Places(questions.trace), {box.cell: box for box in self.boxes}
        answers, handed = [], set(boxes) if not self.demands.scheme.answers_only else set()
        for path, cell in questions.answers.items():
            place = places.find(cell)
            assert place is not None
            if cell not in boxes:
                # The other half of a symmetric structure need not be written out.
                reads = [leaf.ids for leaf in questions.trace.rule_of(cell).leaves()]
                if place[0].heading.spanners and len(reads) == 1 and reads[0] in handed:
                    continue
                boxes[cell] = Box(*place)
                self.boxes.append(boxes[cell])
            answers.append(box := boxes[cell])
            if box.state == "blank" and path in given:
                box.origin = given[path]
                self._fill(box, given[path])
        written = [sum(box.state == "written" for box in group) for group in (answers, self.boxes)]
        if self.demands.scheme.answers_only or 0 < written[0] == written[1]:
            self.bare = True
            demands, self.omitted, self._loose_ends = self.demands, [], []
            if demands.scheme.answers_only:
                self.boxes = answers
            elif not (demands.worksheet or demands.scheme.tables):
                self.boxes = [*self._working_owed(answers), *answers]

    def _working_owed(self, answers: Sequence[Box]) -> list[Box]:
        """Blank boxes for the tables of cycles, or else for the tables that lead to the answers."""
        questions, cells = self.questions, {box.cell for box in answers}
        drawn = any(has_cycles(t) and t.id in self.found.blocks for t in questions.tables)
        self.working_counts = self.demands.working or drawn
        if not self.working_counts:
            return []
        tables = list(filter(has_cycles, questions.tables)) or [
            table
            for table in questions.tables
            if any(0 < cell <= max(cells) for cell in table.grid[questions.asked[table.id]])
        ]
        boxes = (
            Box(table, row, column)
            for table in tables
            for row, column in np.argwhere(questions.asked[table.id]).tolist()
        )
        return [box for box in boxes if box.cell not in cells]

    def _fill(self, box: Box, origin: Origin) -> None:
        value, table = origin.value, box.table
        if type(value) is Unstored:
            place = (
                (origin.column, origin.row) if origin.page.turned else (origin.row, origin.column)
            )
            raise HandtraceError(
                f'Cell {address(*place)} of sheet "{origin.page.sheet.name}" has a formula with no '
                "stored value. Open the file in Excel or LibreOffice, and save it again."
            )
        if is_empty(value):
            return
        entry = table.texts.get((box.row, box.column))
        try:
            if isinstance(entry, Polynomial):
                text, equation = str(value), "=" in entry.suffix
                if not equation:
                    text = re.sub(
                        rf"\s*{re.escape(entry.suffix.strip())}$", "", text[:1000], flags=re.I
                    )
                box.coefficients = read_polynomial(text, _symbols(table), equation=equation)
            elif isinstance(entry, SignWord):
                box.number = _sense(value, entry)
            elif type(value) is str:
                unit = (table.units[box.column] if table.units else "") or table.heading.unit
                box.number, box.decimals = read_number(value, origin.page.mark, unit)
            else:
                box.number, box.decimals = read_number(value)
            box.state = "written"
        except Unreadable as error:
            box.state, box.diagnosis = "unreadable", str(error)

    def finish(self) -> None:
        """Judge the boxes, and name the mistakes that are rows too many or too few."""
        self.judge.finish()
        self.boxes = [box for box in self.boxes if id(box) not in self._echoes]
        self._name_misplaced()
        questions = self.questions
        for boxes in self._loose_ends:
            if box := max(boxes, key=lambda box: abs(box.number), default=None):
                matters = max(0.005 * questions.scale[box.cell], 5 * questions.place[box.cell])
                if box.cell and abs(box.number) > matters and box.verdict != "slip":
                    box.verdict, box.expected, box.diagnosis, box.earned = "slip", 0.0, STOPPED, 0
        begun = {box.table.id for box in self.boxes if box.state == "written"}
        written = {box.table.rows[box.row].step for box in self.boxes if box.number}
        unswayed = "correction_factors" in questions.trace.results and "distribution" in begun
        finals = set(questions.answers.values()) if unswayed and "sway-1" not in begun else ()
        for box in self.boxes:
            if box.verdict == "blank":
                step = box.table.rows[box.row].step if box.table.id in begun else ""
                if step == "release":
                    box.diagnosis = NEVER_RELEASED
                elif box.cell in finals or (step == "displacement" and step not in written):
                    box.diagnosis = "sway ignored"

    def _name_misplaced(self) -> None:
        """A carry-over in the wrong column is one slip, though it also leaves a gap."""
        for stray in self.judge.strays:
            if stray.table.rows[stray.row].step != "carry-over":
                continue
            for gap in self.boxes:
                due = gap.expected if isinstance(gap.expected, float) else 0.0
                beside = gap.table is stray.table and gap.row == stray.row
                near = abs(stray.number - due) <= 0.01 * abs(due) + 10.0**-stray.decimals
                if beside and gap.weight and not gap.earned and _is_nothing(gap) and near:
                    stray.diagnosis, gap.verdict, gap.earned = MISPLACED, "right", gap.weight
                    break


def _is_nothing(box: Box) -> bool:
    """Some students write 0 where others leave a cell empty."""
    return box.state != "unreadable" and not box.number


def _last_owed(table: Table, cycles: int | None) -> int:
    """The last row of so many cycles; if their number is free, the first balance."""
    rows = [n for n, row in enumerate(table.rows) if row.step == "balance"]
    if not rows:
        return len(table.rows) - 2
    if not cycles:
        return rows[0]
    # A row may balance one joint or all of them, so each column counts its own balances.
    counts = (table.grid[rows] > 0).cumsum(axis=0)
    done = int((counts >= np.minimum(counts[-1], cycles)).all(axis=1).argmax())
    joints = {table.heading.spanners[column] for column in _balanced(table)}
    return rows[min(done, cycles * len(joints) - 1)]


def _balanced(table: Table) -> set[int]:
    """The columns at joints that are balanced in every cycle."""
    rows = [n for n, row in enumerate(table.rows) if row.step == "balance"]
    return set(np.flatnonzero(table.grid[rows].any(axis=0)).tolist())


def _symbols(table: Table) -> list[str]:
    entries = [entry for entry in table.texts.values() if isinstance(entry, Polynomial)]
    names = {name for entry in entries for term in entry.terms for name, _ in term.powers}
    return sorted(names or {"x"})


def _sense(value: Any, sense: SignWord) -> float:
    def plain(text: str) -> str:
        word = re.sub(r"[\W_]+|^to the ", "", tidy(text[:100]).casefold())
        return next((same[0] for same in _SAME_WORDS if word in same), word)

    word = plain(str(value))
    for words, sign in ((sense.positive, 1.0), (sense.negative, -1.0), (sense.zero, 0.0)):
        if words and word == plain(words):
            return sign
    if word in _NO_SENSE:
        return 0.0
    raise Unreadable(f'write "{sense.positive}" or "{sense.negative}"')
