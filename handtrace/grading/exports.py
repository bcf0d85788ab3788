"""A lecturer's own export from Moodle or Canvas, with one column filled in."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

from exporters.csv import as_text
from handtrace.files import about, decode, read_bytes
from handtrace.grading.marked import Marked
from handtrace.grading.numbers import is_empty
from handtrace.sheets import read_sheets
from handtrace.students.directory import Claim, Directory, same_name
from handtrace.students.lists import find_columns, is_bracketed
from handtrace.students.student import Student, letters
from tracer.errors import HandtraceError, suggest
from tracer.marking import limits

# Canvas ends an assignment's heading with its number, and Moodle's gradebook with "(Real)".
_ASSIGNMENT = re.compile(r"\(\d+\)$|^(?!Course total).*\(Real\)$")
_MARK = re.compile(r"-?\d+(?:([.,])\d*)?")
_FEEDBACK_LINES = 30
NO_ROW, KEPT, REVIEW = "no row", "kept", "review"


class Export:
    def __init__(self, path: Path, column: str | None) -> None:
        with about(path):
            data = read_bytes(path, limits.FILE_BYTES)
            sheet = read_sheets(data)[0]
            columns = find_columns(sheet)
            if not sheet.delimiter or columns is None:
                raise HandtraceError(
                    "It is not a CSV file with students' names or IDs. Export the grades as CSV."
                )
            self.columns, self.delimiter = columns, sheet.delimiter
            self.header: list[str] = sheet.rows[columns.row]
            self.column = self._column(column)
            below = list(enumerate(sheet.rows))[columns.row + 1 :]
            self.students = [s for n, row in below if (s := columns.student(row, n))]
            self.highest = self._highest(sheet.rows)
        # Read again with nothing tidied, so that every other cell goes back as it came.
        lines = io.StringIO(decode(data).rstrip("\x1a"), newline="")
        rows = list(csv.reader(lines, delimiter=self.delimiter))
        skipped = len(rows) - len(sheet.rows)  # a first line that names the delimiter
        self.rows = rows[skipped:] if skipped in (0, 1) else sheet.rows

    def _column(self, name: str | None) -> int:
        heads = [letters(head) for head in self.header]
        if name is None and self.columns.most is not None:
            return self.columns.most - 1
        likely = [n for n, head in enumerate(self.header) if _ASSIGNMENT.search(head.strip())]
        wanted = letters(name or "grade")
        places = [n for n, head in enumerate(heads) if head == wanted]
        places = places or [n for n in likely if name is None or wanted in heads[n]]
        if len(places) != 1:
            choices = [self.header[n] for n in places or likely] or self.header
            raise HandtraceError(
                "Say which column is to be filled in, with --column. "
                f"{suggest(name or '', choices)}"
            )
        if places[0] in (*self.columns.names, *self.columns.ids):
            raise HandtraceError(
                f'Column "{name}" says who the students are. Name the column for the marks.'
            )
        return places[0]

    def _highest(self, rows: Sequence[Sequence[str]]) -> str:
        """The marks that the site expects the work to be out of, as it writes them."""
        most, first = self.columns.most, self.students[0].row if self.students else len(rows)
        heads = [letters(head) for head in self.header]
        if most is None and "maximumgrade" in heads:
            most = heads.index("maximumgrade")
        if most is None:
            above = (row[self.column].strip() for row in rows[self.columns.row + 1 : first])
            return next(filter(_MARK.fullmatch, above), "")
        text = rows[first][most].strip() if self.students else ""
        if text and not _MARK.fullmatch(text):
            raise HandtraceError(
                "The assignment is graded on a scale, so the site would drop marks in numbers. "
                "Set its grade type to Point and export it again, or leave out --into."
            )
        return text

    def _feedback_column(self) -> int | None:
        heads = [letters(head) for head in self.header]
        if "feedbackcomments" in heads:
            return heads.index("feedbackcomments")
        changed = [n for n, head in enumerate(self.header) if is_bracketed(head)]
        if self.columns.site == "moodle" and len(changed) > 1 and changed[-1] + 1 < len(heads):
            return changed[-1] + 1
        return None

    def filled(self, results: Sequence[Marked], out_of: float, *, accept_all: bool) -> bytes:
        """Each student gets their best file's mark. One that is left out gains a note."""
        rows = [list(row) for row in self.rows]
        claims = (claim for one in results for claim in (_sender(one), one._issued_to) if claim)
        directory = Directory(self.students, claims)
        best: dict[Student, Marked] = {}
        for one in (one for one in results if one.percent is not None):
            students = _whose(one, directory)
            if not students:
                one._unplaced = NO_ROW
                one._aside("It matches no one row of the export, so its mark is not there.")
            for student in students:
                old = "".join(rows[student.row][self.column : self.column + 1]).strip()
                if not (is_empty(old) or _MARK.fullmatch(old)):
                    one._unplaced = KEPT
                    one._aside(f'The export has "{old[:20]}" in place of a mark, which is kept.')
                elif student not in best or _rank(one) > _rank(best[student]):
                    best[student] = one
        comments = self._feedback_column()
        highest = float(self.highest.replace(",", ".") or 0) or out_of
        for student, one in best.items():
            if one.review and not accept_all:
                one._unplaced = REVIEW
                continue
            row = rows[student.row]
            row += [""] * (len(self.header) - len(row))
            mark = f"{(one.percent or 0) / 100 * highest:.2f}"
            row[self.column] = mark.replace(".", ",") if "," in self.highest else mark
            if comments is not None and (not row[comments] or one.comment):
                lines = list(replace(one, review=[])._feedback().lines())[:_FEEDBACK_LINES]
                row[comments] = as_text("<br>".join(map(escape, lines)))
        out = io.StringIO()
        csv.writer(out, delimiter=self.delimiter).writerows(rows)
        return out.getvalue().encode("utf-8-sig")


def _rank(one: Marked) -> tuple[bool, float]:
    """A mark that was typed outranks any that was worked out."""
    return one._typed is not None, one.percent or 0


def _sender(one: Marked) -> Claim | None:
    return one._submission.sender if one._submission else None


def _whose(one: Marked, directory: Directory) -> list[Student]:
    """The rows that a mark belongs on. A site knows who sent a file; other evidence must agree."""
    sender, issued = directory.trusted(_sender(one)), one._issued_to
    listed = [Claim(student.name, student.id) for student in one._listed]
    if sender:
        found = directory.find(sender)
        if found or directory.goes_by(sender.site) or directory.is_blind(sender):
            return found
        own = [issued] if issued and same_name(sender, issued.name) else []
        return [student for claim in listed or own for student in directory.find(claim)]
    if one._submission is None:  # a mark typed for somebody who handed in no file
        return directory.find(Claim(one.student, one.student_id))
    found = directory.in_file_name(one._submission.stem)
    found += (student for claim in (*listed, issued) if claim for student in directory.find(claim))
    if len(set(found)) != 1:
        return []
    strange = issued and issued.name and found[0].name and not same_name(issued, found[0].name)
    return [] if strange else found[:1]
