"""Which columns of a class list say who each student is.

A site's export is known by its shape, since its headings are in the site's own language.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from handtrace.sheets import Sheet
from handtrace.students.student import Site, Student, clean, letters, plain_id

# Headings without spaces or signs, the surest first.
_IDS = (
    "studentid studentnumber studentno id idnumber identifier roll rollno rollnumber regno "
    "registrationno registrationnumber matricno matriculationnumber candidatenumber sisuserid "
    "sisloginid userid username login email emailaddress"
)
_NAMES = "fullname name studentname student names"
_FIRST, _LAST = "firstname givenname forename first", "lastname surname familyname last"
_NOT_STUDENTS = ("pointspossible", "studenttest", "teststudent")
_PARTICIPANT = re.compile(r"(\D{3,}?) ?(\d+)")
_MAXIMUM = re.compile(r"\d+[.,]\d+")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")


@dataclass(frozen=True)
class Columns:
    """Where a list's header is, and which of its columns say who each student is."""

    row: int
    names: Sequence[int]
    ids: Sequence[int]
    site: Site = ""
    site_id: int = 0
    most: int | None = None  # Moodle's column of the highest mark, or of its scale

    def student(self, row: Sequence[Any], number: int) -> Student | None:
        name = " ".join(filter(None, (clean(row[column]) for column in self.names)))
        written = [re.sub(r"^Participant ?", "", clean(row[column])) for column in self.ids]
        written = list(filter(None, written))
        if not (letters(name) or written) or letters(name) in _NOT_STUDENTS:
            return None
        first, *others = map(plain_id, written or [""])
        student = Student(name, first, tuple(others), number, self.site)
        if written and written[0] != first:
            student = replace(student, written_id=written[0])
        own = clean(row[self.site_id])
        if self.site == "canvas":
            return replace(student, site_id=plain_id(own)) if own else None
        if self.site == "moodle" and (found := _PARTICIPANT.fullmatch(own)):
            cells = (letters(clean(cell)) for n, cell in enumerate(row) if n not in self.names)
            return replace(student, title=found[1], site_id=found[2], groups=tuple(cells))
        return student


def find_columns(sheet: Sheet) -> Columns | None:
    headed = _by_headings(sheet)
    top = headed.row if headed else 0
    header, *body = (
        [str(c) if type(c) is str else clean(c) for c in row] for row in sheet.rows[top:] or [[]]
    )
    body = [row for row in body if any(row)]
    shaped = _moodle(header, body) or _canvas(header, body) if body else None
    if shaped is None:
        shaped = None if headed and headed.names else _by_addresses(body)
    if shaped is None:
        return headed
    ids = headed.ids if headed and headed.ids else shaped.ids
    return replace(shaped, row=top, names=(headed and headed.names) or shaped.names, ids=ids)


def _by_headings(sheet: Sheet) -> Columns | None:
    found: list[Columns] = []
    for number, row in enumerate(sheet.rows[:30]):
        heads = [letters(clean(cell)) for cell in row]

        def places(words: str, heads: list[str] = heads) -> list[int]:
            return [heads.index(word) for word in words.split() if word in heads]

        parts = places(_FIRST)[:1] + places(_LAST)[:1]
        if not places(_FIRST) and parts:
            parts = places(_NAMES)[:1] + parts
        names = parts if len(parts) == 2 else places(_NAMES)[:1] or parts
        if names or places(_IDS):
            found.append(Columns(number, names, places(_IDS)))
    return max(found, key=lambda c: len(c.names) + len(c.ids), default=None)


def _moodle(header: list[str], body: list[list[str]]) -> Columns | None:
    """A grading worksheet: "Participant 71", a name unless it is hidden, and a highest mark."""
    titles = {found and found[1] for found in (_PARTICIPANT.fullmatch(row[0]) for row in body)}
    if len(titles) > 1 or None in titles:
        return None
    columns = list(zip(*body, strict=True))
    alike = [n for n, cells in enumerate(columns) if n > 1 and len(set(cells)) == 1]
    limits = [n for n in alike if _MAXIMUM.fullmatch(columns[n][0]) or "\n" in columns[n][0]]
    changed = [n for n, head in enumerate(header) if is_bracketed(head)]
    limits = [n for n in limits if changed[1:] and n < changed[0]]
    named = [n for n, head in enumerate(header) if letters(head) in ("maximumgrade", "scale")]
    if not limits and letters(header[0]) != "identifier" and titles != {"Participant"}:
        return None
    hidden = (
        letters(header[1]) == "status" or 2 * len(set(columns[1])) <= len(body) - 2
        if columns[1:]
        else True
    )
    return Columns(0, [] if hidden else [1], [0], "moodle", 0, [None, *limits, *named][-1])


def is_bracketed(heading: str) -> bool:
    """As Moodle's "Last modified (submission)" and "Last modified (grade)" are in any language."""
    return heading.strip().endswith((")", "）"))


def _canvas(header: list[str], body: list[list[str]]) -> Columns | None:
    """A gradebook: names, then numbers, under a row of the points possible that has no number."""
    if not any(re.search(r"\(\d+\)$", head.strip()) for head in header):
        return None
    for column in range(1, min(3, len(header))):
        cells = [row[column].strip() for row in body]
        numbered = any(cells) and all(plain_id(cell).isdecimal() for cell in cells if cell)
        if numbered and (not cells[0] or any("SIS" in head for head in header)):
            return Columns(0, list(reversed(range(column))), [column], "canvas", column)
    return None


def _by_addresses(body: list[list[str]]) -> Columns | None:
    """Moodle's gradebook has two columns of names, then IDs as far as the e-mail address."""
    columns = list(zip(*body, strict=True))
    mail = next((n for n, cells in enumerate(columns) if all(map(_EMAIL.fullmatch, cells))), 0)
    if mail < 2 or any(re.search(r"\d", cell) for cell in (*columns[0], *columns[1])):
        return None
    ids = [
        n
        for n in range(2, mail + 1)
        if len(set(columns[n])) == len(body) and all(re.search(r"[\d@]", c) for c in columns[n])
    ]
    return Columns(0, [0, 1], ids)
