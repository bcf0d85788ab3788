"""Finding a trace's tables on a student's sheets, wherever they stand."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

from handtrace.grading.as_printed import block_as_printed
from handtrace.grading.blocks import Block, Found, Line, Origin, Page
from handtrace.grading.end_tables import EndTables
from handtrace.grading.labels import Names, bare, shared_names, text_of, without_unit
from handtrace.grading.numbers import is_empty, read_number
from handtrace.grading.steps import has_cycles, name_steps
from handtrace.problem.expression import Unreadable
from handtrace.sheets import Sheet
from tracer.errors import HandtraceError
from tracer.marking import limits
from tracer.marking.questions import Questions
from tracer.table import Table


class Finder:
    """By caption where the tables are ours; else by member ends, or by headings and row labels."""

    def __init__(self, questions: Questions) -> None:
        self.questions = questions
        self.tables = {table.id: table for table in questions.trace.tables()}
        self._laid_out = {t.id for parts in questions.trace.parts.values() for t in parts}
        self._headers = {
            id: shared_names(tuple(t.columns), tuple(t.headers), ends=bool(t.heading.spanners))
            for id, t in self.tables.items()
        }
        self._labels = {
            id: shared_names(tuple(t.labels), either_way=True) for id, t in self.tables.items()
        }

    def find(self, sheets: Sequence[Sheet], captions: Mapping[str, str]) -> Found:
        """`captions` are those that a worksheet was printed with, by table id."""
        filled = sum(len(row) - row.count("") for sheet in sheets for row in sheet.rows)
        if filled > limits.SPARE_ENTRIES + 10 * len(self.questions.key):
            raise HandtraceError(
                f"It has {filled:,} filled cells, far more than the working needs and past the "
                "limit. Remove the sheets that are not part of the answer."
            )
        pages, found = [Page(sheet) for sheet in sheets], Found()
        named: dict[str, list[str]] = {}
        for id, table in self.tables.items():
            named.setdefault(_caption(captions.get(id, table.caption)), []).append(id)
        for page in pages:
            self._by_caption(page, named, found)
        if not self._laid_out and any(
            not self._is_begun(found, table) for table in self.questions.tables
        ):
            self._uncaptioned(pages, found)
            if not found.answers:
                self._listed_answers(pages, found)
        for id, block in found.blocks.items():
            if len(block.lines) > limits.TABLE_ROWS + len(self.tables[id].rows):
                raise HandtraceError(
                    f"A table has over {limits.TABLE_ROWS} rows more than the key's, which is the "
                    "limit. Remove the rows that are not working."
                )
            if has_cycles(self.tables[id]) and not block.places:
                name_steps(block, self.tables[id])
        return found

    def _asked(self, table: Table) -> set[str]:
        """The columns in which anything is asked."""
        columns = self.questions.asked[table.id].nonzero()[1]
        return {table.columns[column] for column in set(columns.tolist())}

    def _is_begun(self, found: Found, table: Table) -> bool:
        block, names = found.blocks.get(table.id), self._asked(table)
        return block is not None and any(names.intersection(block.written(x)) for x in block.lines)

    def _by_caption(self, page: Page, named: Mapping[str, list[str]], found: Found) -> None:
        rows = page.rows
        firsts = [row[0] or next(filter(None, row), "") if row else "" for row in rows]
        opens = {
            number: ids
            for number, first in enumerate(firsts)
            if type(first) is str and first and (ids := named.get(_caption(first[:300])))
        }
        for number, ids in opens.items():
            id = next((id for id in ids if id not in found.blocks), None)
            if id is None or number in page.taken:
                continue
            table = self.tables[id]
            if id in self._laid_out:
                if printed := block_as_printed(page, number, table):
                    found.blocks[id] = printed
                continue
            headers = [(self._columns(id, rows[n]), n) for n in range(number + 1, len(rows))[:2]]
            columns, header = max(reversed(headers), key=lambda h: len(h[0]), default=({}, 0))
            if 2 * len(columns) < len(table.columns) or not columns:
                continue
            block = Block(page, header, columns)
            left = min(columns.values())
            for below in range(header + 1, len(rows)):
                line = Line(below, _label(rows[below], left), rows[below])
                known = self._labels[id].find(line.label) is not None
                if not known and (below in opens or self._ends_table(block, line)):
                    break
                if known or block.written(line):
                    block.lines.append(line)
            if has_cycles(table) and not self._is_ours(table, block):
                continue  # the student's own table, under a title that happens to be ours
            found.blocks[id] = block
            page.taken.update(range(number, (block.lines[-1].row if block.lines else header) + 1))

    def _is_ours(self, table: Table, block: Block) -> bool:
        """Whether a block begins and ends with our labels, or can be found in no other way."""
        labels = [line.label for line in block.lines] or [""]
        same = labels[0] == table.labels[0] and labels.count(table.labels[0]) == 1
        return not table.heading.spanners or (
            same and (table.rows[-1].cycle is not None or labels[-1] == table.labels[-1])
        )

    def _ends_table(self, block: Block, line: Line) -> bool:
        """A note or a heading ends a table, and so does another table's header."""
        if not line.label:
            return False
        written = block.written(line)
        if not written:
            return len(line.label) > 24 or not re.search(r"\d$|\d (at|from) ", line.label)
        return not block.numbers(line) and all(
            bare(text_of(line.values[block.columns[name]]))[:1].isalpha() for name in written
        )

    def _columns(self, id: str, row: Sequence[Any]) -> dict[str, int]:
        names, find = self.tables[id].columns, self._headers[id].find
        columns: dict[str, int] = {}
        for place, cell in enumerate(row[1:], 1):  # the first column holds the labels
            if cell != "" and (number := find(text_of(cell))) is not None:
                columns.setdefault(names[number], place)
        return columns

    @cached_property
    def _end_tables(self) -> EndTables:
        return EndTables(self.questions)

    def _uncaptioned(self, pages: Sequence[Page], found: Found) -> None:
        wanted = [table for table in self.questions.tables if not self._is_begun(found, table)]
        self._end_tables.find(pages, wanted, found)
        for page in pages if not found.blocks and not found.answers else ():
            self._end_tables.find([turned := Page(page.sheet, turned=True)], wanted, found)
            if turned.taken:
                page.taken.update(range(len(page.rows)))
        wanted = [table for table in wanted if table.id not in found.blocks]
        wanted = [table for table in wanted if not table.heading.spanners]
        count = 0
        for page in pages if wanted else ():
            for number, row in enumerate(page.rows):
                if number in page.taken or not any(type(c) is str and c for c in row[1:]):
                    continue
                fits = [fit for table in wanted for fit in self._fit(table, page, number)]
                if (count := count + len(fits)) > limits.TABLES:
                    raise HandtraceError(f"It has more than {limits.TABLES} tables, the limit.")
                if fits:
                    _, table, block = max(fits, key=lambda fit: fit[0])
                    found.blocks[table.id] = block
                    wanted = [other for other in wanted if other is not table]
                    page.taken.update(range(number, block.lines[-1].row + 1))

    def _fit(self, table: Table, page: Page, header: int) -> Iterator[tuple[int, Table, Block]]:
        """The block under a row, if the table's headings and labels fit it, and how well."""
        columns = self._columns(table.id, page.rows[header])
        if not columns or self._asked(table).isdisjoint(columns):
            return
        block, seen = Block(page, header, columns), set[str]()
        stop = min(header + 3 * len(table.rows) + 6, len(page.rows))
        for below in range(header + 1, stop):
            row = page.rows[below]
            labels = [text_of(cell) for cell in row[: min(columns.values())] if cell != ""]
            label = next((x for x in labels if self._labels[table.id].find(x) is not None), None)
            if below in page.taken or label in seen or (seen and self._columns(table.id, row)):
                break
            if label is not None:
                seen.add(label)
                block.lines.append(Line(below, label, row))
        if 2 * len(seen) >= len(table.rows) and block.size:
            yield len(columns) * len(seen), table, block

    def _listed_answers(self, pages: Sequence[Page], found: Found) -> None:
        """Final answers by name, each with its number to the right or after "=", or else below."""
        paths = list(self.questions.answers)
        names = Names(
            [" ".join(path[1:] or path) for path in paths],
            [" ".join(path) for path in paths],
            ends=bool(paths) and paths[0][0] == "end_moments",
            either_way=bool(paths) and paths[0][0] == "axial",
        )
        for page in pages:
            # What stands above the working is data for it, such as fixed-end moments.
            for number in range(max(page.taken, default=-1) + 1, len(page.rows)):
                for column, cell in enumerate(page.rows[number]):
                    if type(cell) is not str or not cell:
                        continue
                    label, _, rest = text_of(cell).partition("=")
                    if (place := names.find(label.strip())) is not None:
                        origin = Origin(page, number, column, label.strip(), rest.strip())
                        if answer := beside(origin):
                            found.answers[paths[place]] = answer


def beside(name: Origin) -> Origin | None:
    """The number that a name stands for: in its own cell, to its right, or below it."""
    page, row, column = name[:3]
    places = [(row, column + 1), (row, column + 2), (row + 1, column)]
    others = [
        name._replace(row=r, column=c, value=page.rows[r][c])
        for r, c in places
        if r < len(page.rows) and c < len(page.rows[r])
    ]
    if len(others) == 3 and others[0].value not in ("", "="):
        del others[1]
    for origin in (name, *others):
        if not is_empty(origin.value):
            try:
                read_number(origin.value)
            except Unreadable:
                if type(origin.value) is str:
                    continue
            return origin
    return None


@lru_cache(maxsize=4096)
def _caption(text: str) -> str:
    return bare(without_unit(text)).casefold()


def _label(row: Sequence[Any], left: int) -> str:
    if left == 1:
        return text_of(row[0])
    return " ".join(text_of(cell) for cell in row[:left] if cell != "")
