"""A class list as lecturers have it: their own sheet, or an export from Moodle or Canvas."""

import re
from pathlib import Path

from handtrace.files import about, read_bytes
from handtrace.sheets import Sheet, read_sheets
from handtrace.students.lists import Columns, find_columns
from handtrace.students.student import Student
from tracer.errors import HandtraceError
from tracer.marking import limits


def read_roster(path: Path) -> list[Student]:
    with about(path):
        for sheet in read_sheets(read_bytes(path, limits.FILE_BYTES)):
            if columns := find_columns(sheet):
                return _students(sheet, columns)
        raise HandtraceError(
            'No column is headed "Name" or "ID". Put one or both above the list of students.'
        )


def _students(sheet: Sheet, columns: Columns) -> list[Student]:
    students: dict[str, Student] = {}
    header = sheet.rows[columns.row]
    for number, row in enumerate(sheet.rows[columns.row + 1 :], columns.row + 2):
        if row == header or (student := columns.student(row, number)) is None:
            continue
        if re.fullmatch(r"\d[.,]\d+E\+\d+", student.id):
            raise HandtraceError(
                f"row {number}: a spreadsheet has cut the ID short, to {student.id}. "
                "Format the column as text and save the roster again."
            )
        if student.key in students:
            raise HandtraceError(
                f"row {number}: {student} is listed twice. Give each student an ID of their own."
            )
        students[student.key] = student
        if len(students) > limits.STUDENTS:
            raise HandtraceError(
                f"It lists more than {limits.STUDENTS:,} students, which is the limit. Split it."
            )
    if not students:
        raise HandtraceError("It lists no students. Put one on each row under the headings.")
    return list(students.values())
