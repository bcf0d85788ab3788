"""A marked copy: the score by stage, then the student's own sheets with their cells coloured."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from handtrace.files import ZIP_MARK
from handtrace.grading.feedback import Feedback
from handtrace.grading.numbers import as_numbers
from handtrace.grading.pages import text_of
from handtrace.grading.submissions import Submission
from handtrace.sheets import Sheet
from tracer.entries import Answer, Text
from tracer.errors import HandtraceError
from tracer.marking.script import address
from tracer.numbers import significant
from tracer.table import Heading, Row, Table
from tracer.trace import Trace

FORMATS = ("xlsx", "html")
Answers = Mapping[tuple[str, int, int], Answer]
_ORDER = ("right", "carried", "blank", "unreadable", "slip")


def marked_copy(submission: Submission, feedback: Feedback, format: str) -> bytes:
    if format == "html":
        import exporters

        return exporters.as_file(as_trace(submission, feedback), "html")
    from exporters.annotated import Summary, render

    data, sheets = _read(submission)
    heading = [": ".join(filter(None, (feedback.student, feedback.total))), feedback.title]
    return render(
        data if data.startswith(ZIP_MARK) else None,
        {s.name: as_numbers(s.rows) if s.is_text else s.rows for s in sheets},
        _answers(feedback),
        Summary([*heading, *feedback.opening], list(feedback.tables()), feedback.closing),
    )


def _read(submission: Submission) -> tuple[bytes, Sequence[Sheet]]:
    """Nothing, for a file that could not be read and was marked by hand."""
    try:
        data = submission.read()
        return data if isinstance(data, bytes) else b"", submission.tables(data)
    except HandtraceError:
        return b"", []


def _answers(feedback: Feedback) -> Answers:
    """A cell with several statements shows the worst of their verdicts."""
    marks = sorted(feedback.marks, key=lambda mark: _ORDER.index(mark.verdict))
    return {(m.sheet, *m.place): Answer("", m.verdict, m.comment) for m in marks if m.place}


def as_trace(submission: Submission, feedback: Feedback) -> Trace:
    trace = Trace()
    trace.title, trace.method = feedback.title, feedback.student
    trace.section(f"Marks: {feedback.total}")
    items = trace.sections[-1].items
    items += feedback.opening
    for title, (header, *rows) in feedback.tables():
        texts = {
            (r, c): f"{x:g}" if isinstance(x, float) else x
            for r, row in enumerate(rows)
            for c, x in enumerate(row[1:])
        }
        items.append(
            _table(
                Heading(title, title, str(header[0])), header[1:], [row[0] for row in rows], texts
            )
        )
    items += feedback.closing
    answers = _answers(feedback)
    for sheet in _read(submission)[1]:
        if tables := list(_marked_parts(sheet, answers)):
            trace.section(sheet.name or "Your working")
            trace.sections[-1].items += tables
    return trace


def _table(
    heading: Heading,
    columns: Sequence[object],
    rows: Sequence[object],
    texts: Mapping[tuple[int, int], Text],
) -> Table:
    grid = np.zeros((len(rows), len(columns)), dtype=np.intp)
    return Table(heading, list(map(str, columns)), [Row(str(row)) for row in rows], grid, texts)


def _marked_parts(sheet: Sheet, answers: Answers) -> Iterator[Table]:
    """Each run of rows that has a marked cell, lettered and numbered as on the sheet."""
    marked = {(row, column) for name, row, column in answers if name == sheet.name}
    used = {row for row, _ in marked}
    for _, run in groupby(
        range(len(sheet.rows)), key=lambda n: any(c != "" for c in sheet.rows[n])
    ):
        rows = [n for n in run if n in used or sum(c != "" for c in sheet.rows[n]) > 1]
        if used.isdisjoint(rows):
            continue
        columns = [
            c
            for c in range(len(sheet.rows[0]))
            if any(sheet.rows[r][c] != "" or (r, c) in marked for r in rows)
        ]
        texts: dict[tuple[int, int], Text] = {}
        for r, row in enumerate(rows):
            for c, column in enumerate(columns):
                text, mark = _typed(sheet.rows[row][column]), answers.get((sheet.name, row, column))
                texts[r, c] = Answer(text, mark.verdict, mark.comment) if mark else text
        title = f"Rows {rows[0] + 1} to {rows[-1] + 1}"
        letters = [address(0, column)[:-1] for column in columns]
        yield _table(Heading(f"{sheet.name} {title}", title), letters, [n + 1 for n in rows], texts)


def _typed(value: object) -> str:
    """A number as the student typed it; one from a formula, to the figures that anyone reads."""
    text = text_of(value)
    return (
        significant(value, 5)
        if isinstance(value, float) and len(text) > 9 and abs(value) < 1e30
        else text
    )
