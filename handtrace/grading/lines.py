"""Lines of entries by the names that head them: across the page, or down it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from handtrace.grading.names import Name, Names
from handtrace.grading.pages import Page, text_of
from tracer.errors import HandtraceError
from tracer.marking import limits
from tracer.marking.script import Entry, Line

_GAP = 8  # rows between two names of one list
_FOOT = 3  # rows below a table in which its total may stand
_numbers = count()


class Header(NamedTuple):
    row: int
    keys: dict[int, str]  # by column
    is_pair: bool


def new_table() -> int:
    return next(_numbers)


class Lines:
    """`taken` are entries that are already placed, and `headings` names known by their places."""

    def __init__(
        self, page: Page, names: Names, taken: Collection[Entry], headings: Mapping[Entry, str]
    ) -> None:
        self.page, self.names = page, names
        self.named: dict[tuple[int, int], Name] = {}
        self.rows: set[int] = set()  # those with anything left to read
        for place, entry in page.cells.items():
            if entry in headings:
                self.named[place] = Name(headings[entry], "", True)
            elif entry not in taken:
                self.rows.add(entry.row)
                if _is_heading(entry) and (name := names.find(text_of(entry.value))):
                    self.named[place] = name
        self.taken = taken

    def all(self) -> list[Line]:
        headers = list(self._headers())
        if len(headers) > limits.TABLES:
            raise HandtraceError(f"It has more than {limits.TABLES} tables, the limit.")
        tables = [list(self._across(header, headers)) for header in headers]
        tables += self._down()
        tables = list(filter(None, tables))
        tables.sort(key=lambda lines: min((e.row, e.column) for e in lines[0].entries.values()))
        return [line for lines in tables for line in lines]

    def _has_number(self, row: int, column: int) -> bool:
        entry = self.page.cells.get((row, column))
        return entry is not None and entry.number is not None

    def _headers(self) -> Iterator[Header]:
        by_row: dict[int, dict[int, Name]] = defaultdict(dict)
        for (row, column), name in self.named.items():
            if not self._has_number(row, column + 1):  # or it names that number
                by_row[row][column] = name
        for row, names in by_row.items():
            pairs = sum(name.is_pair for name in names.values())
            is_pair = pairs > 1 or pairs == len(names)
            runs: list[dict[int, str]] = [{}]
            for column, name in sorted(names.items()):
                key = (
                    name.key
                    if name.is_pair == is_pair
                    else is_pair and self.names.only_end(name.key)
                )
                if key and key in runs[-1].values():
                    runs.append({})
                runs[-1] |= {column: key} if key else {}
            for keys in filter(None, runs):
                if len(keys) > 1 or (
                    is_pair and len(runs) == 1 and self._has_number(row + 1, *keys)
                ):
                    yield Header(row, keys, is_pair)

    def _across(self, header: Header, headers: list[Header]) -> Iterator[Line]:
        page, left, right = self.page, min(header.keys), max(header.keys)
        beside = (max(h.keys) for h in headers if h.row == header.row and max(h.keys) < left)
        first = max(max(beside, default=-1) + 1, left - 3)
        below = (h for h in headers if h.row > header.row and h.is_pair >= header.is_pair)
        stop = min(
            (h.row for h in below if min(h.keys) <= right and max(h.keys) >= left),
            default=len(page.rows),
        )
        table = new_table()
        for row in (row for row in range(header.row + 1, stop) if row in self.rows):
            labels = [self.named.get((row, column)) for column in range(first, left)]
            if header.is_pair and any(
                name and name.is_pair and name.key in header.keys.values() and self._is_listed(row)
                for name in labels
            ):
                return
            entries = {key: page.at(row, column) for column, key in header.keys.items()}
            if any(entry.value != "" and entry not in self.taken for entry in entries.values()):
                words = (text_of(page.at(row, column).value) for column in range(first, left))
                yield Line(" ".join(filter(None, words)), entries, table)

    def _is_listed(self, row: int) -> bool:
        """Whether a name begins a list of them down the page, and is no label such as DF."""
        return any(r == row + 1 and name.is_pair for (r, _), name in self.named.items())

    def _down(self) -> Iterator[list[Line]]:
        runs: list[list[tuple[Entry, Name]]] = []
        current: dict[tuple[int, str, bool, bool], list[tuple[Entry, Name]]] = {}
        for entry in (entry for entry in self.page.entries if entry not in self.taken):
            inline = type(entry.value) is str and bool(entry.label) and entry.label in entry.value
            name = (
                self.names.find(entry.label)
                if inline
                else self.named.get((entry.row, entry.column))
            )
            if name:
                kind = -1 if inline else entry.column, name.prefix, name.is_pair, inline
                run = current.get(kind)
                if (
                    not run
                    or entry.row - run[-1][0].row > _GAP
                    or any(n.key == name.key for _, n in run)
                ):
                    runs.append(run := [])
                    current[kind] = run
                run.append((entry, name))
        for run in (run for run in runs if len(run) > 1):
            first, name = run[0]
            if (first.row, first.column) in self.named:
                yield list(self._columns(run))
            else:
                yield [Line(name.prefix, {name.key: entry for entry, name in run}, new_table())]

    def _columns(self, run: list[tuple[Entry, Name]]) -> Iterator[Line]:
        page, (first, name), last, table = self.page, run[0], run[-1][0].row, new_table()
        empty = 0
        for column in range(first.column + 1, len(page.rows[first.row])):
            beside = [self.named.get((entry.row, column)) for entry, _ in run]
            if empty > 3 or all(other and other.is_pair and name.is_pair for other in beside):
                return
            entries = {name.key: page.at(entry.row, column) for entry, name in run}
            if not any(entry.value != "" and entry not in self.taken for entry in entries.values()):
                empty += 1
                continue
            empty = 0
            yield Line(
                name.prefix
                if len(name.prefix) < 5 and name.prefix and column == first.column + 1
                else heading(page, first.row, column),
                entries,
                table,
                foot(page, last, column),
            )


def _is_heading(entry: Entry) -> bool:
    text = entry.value
    return (
        type(text) is str and (not entry.label or entry.label not in text) and entry.number is None
    )


def heading(page: Page, row: int, column: int) -> str:
    """The words above a column. Its unit may have a row of its own."""
    words = [page.text(row - up, column) for up in (2, 1)]
    return " ".join(words).strip() if words[1][:1] in "[(" else words[1]


def foot(page: Page, row: int, column: int) -> list[Entry]:
    below = (page.cells.get((row + down, column)) for down in range(1, _FOOT + 1))
    return [entry for entry in below if entry and entry.number is not None]
