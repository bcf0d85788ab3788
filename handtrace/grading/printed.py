"""Our own tables on a student's sheets, as a worksheet printed them: read by their places."""

import re
from collections.abc import Iterator, Mapping, Sequence

from exporters.pages import BACKING
from handtrace.grading.names import bare, is_pair, without_unit
from handtrace.grading.pages import Page, text_of
from tracer.marking.boxes import Slot
from tracer.marking.questions import Questions
from tracer.marking.script import Entry
from tracer.table import Table

_SECTION = re.compile(r"(Q\d+\. )?\d+\. \S")


class Printed:
    """`places` pairs slots with what stands in their boxes, apart from the tables of cycles.

    `fixed` is all that was printed, and `given` the part of it that is working. `headings` names
    the columns of tables of cycles. `captions` are those that a worksheet records, by table id.
    """

    def __init__(
        self, pages: Sequence[Page], questions: Questions, captions: Mapping[str, str]
    ) -> None:
        self.questions, base = questions, questions.base
        self.places: list[tuple[Slot, Entry]] = []
        self.in_cycles: list[tuple[Slot, Entry]] = []
        self.fixed: set[Entry] = set()
        self.given: set[Entry] = set()
        self.headings: dict[Entry, str] = {}
        self._slots = {slot.cell or id(slot.shown): slot for slot in base.slots}
        self._slots |= {slot.cell: slot for slots in base.cycles.values() for slot in slots}
        trace = questions.trace
        self._cycles = {
            part.id: table
            for table in (base.trace.tables() if base.reader else ())
            if table.id in base.reader.tables
            for part in trace.parts.get(table.id, [table])
        }
        waiting: dict[str, list[Table]] = {}
        for table in trace.tables():
            waiting.setdefault(_plain(captions.get(table.id, table.caption)), []).append(table)
        self.is_ours = False
        notes = {item for s in trace.sections for item in s.items if isinstance(item, str)}
        notes |= {section.text for section in trace.sections}
        notes |= {note for table in trace.tables() for note in table.heading.notes}
        for page in pages:
            numbered = any(_SECTION.match(page.text(row, 0)) for row in range(2, 6))
            self.is_ours |= numbered and (
                page.text(1, 0) == trace.method
                or (page.name.startswith("Q") and bool(re.match(r"Q\d+ Problem", page.name)))
            )
            self.fixed.update(e for e in page.entries if page.rows[e.row][e.column] in notes)
            for row, text in _openings(page):
                tables = waiting.get(_plain(text), [])
                if read := next((t for t in tables if self._read(page, row, t)), None):
                    tables[:] = [other for other in tables if other is not read]
        for page in pages if self.places else ():
            if page.text(0, 0) == page.name and self._only_repeats(page):
                self.fixed.update(page.entries)

    def _only_repeats(self, page: Page) -> bool:
        """Whether it is a sheet of our workbook that shows the tables' numbers over again."""
        boards = (board() for board in self.questions.trace.boards)
        return page.text(1, 0).endswith(BACKING) or any(
            (board.title, board.caption) == (page.name, page.text(1, 0)) for board in boards
        )

    def _read(self, page: Page, caption: int, table: Table) -> bool:
        for header in range(caption + 1, min(caption + 3, len(page.rows))):
            # A long heading takes several of the sheet's columns.
            stub, *columns = [n for n, cell in enumerate(page.rows[header]) if cell != ""] or [0]
            texts = {column: text_of(page.rows[header][column]) for column in columns}
            places = []
            for name in table.headers:
                places.append(column := next((c for c, text in texts.items() if text == name), -1))
                texts.pop(column, None)
            if places and 2 * places.count(-1) < len(places):
                break
        else:
            return False
        stub = stub if table.heading.stub else max(places[0] - 1, 0)
        rows = list(self._rows(page, header, stub, table))
        if 2 * len(rows) < len(table.rows) and table.id not in self._cycles:
            return False
        base = self._cycles.get(table.id)
        if (
            base
            and len(table.columns) == len(base.columns)
            and not all(map(is_pair, table.columns))
        ):
            self.headings |= {
                page.at(header, c): n for c, n in zip(places, base.columns, strict=True)
            }
        if not base:
            self.fixed.update(e for c in (stub, *columns) if (e := page.cells.get((header, c))))
        asked = self.questions.asked.get(table.id)
        grid = table.grid.tolist()
        for number, row in rows:
            self.fixed.update([page.at(row, stub)] * (not base))
            for place, column in enumerate(places):
                shown, cell = table.texts.get((number, place)), grid[number][place]
                if column < 0 or not (cell or shown):
                    continue
                entry, slot = page.at(row, column), self._slots.get(cell or id(shown))
                if asked is None or not asked[number, place]:
                    (self.given if base else self.fixed).add(entry)
                elif slot:
                    (self.in_cycles if base else self.places).append((slot, entry))
                elif not base:
                    self.fixed.add(entry)
        return True

    def _rows(self, page: Page, header: int, stub: int, table: Table) -> Iterator[tuple[int, int]]:
        """Each of the table's rows with the sheet's. A student may have added or cut rows."""
        below = header + 1
        reach = len(page.rows) if table.id in self._cycles else 0
        for number, label in enumerate(table.labels):
            near = range(
                below, min(below + max(3, reach * (number + 1 == len(table.rows))), len(page.rows))
            )
            found = (row for row in near if text_of(page.rows[row][stub]) == label)
            if (row := next(found, None)) is not None:
                yield number, row
                below = row + 1


def _openings(page: Page) -> Iterator[tuple[int, str]]:
    """The rows that could be captions: words, with nothing before them."""
    last = -1
    for (row, _), entry in page.cells.items():
        if row != last and type(entry.value) is str:
            yield row, text_of(entry.value)
        last = row


def _plain(caption: str) -> str:
    return bare(without_unit(caption)).casefold()
