"""A class's marks as lists: one line for each student, each slip and each kind of mistake."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from exporters.gradebook import Rows, as_csv, as_workbook
from handtrace.files import read_bytes
from handtrace.grading.exports import KEPT, NO_ROW
from handtrace.grading.marked import Marked
from handtrace.sheets import read_sheets
from handtrace.students.student import Student
from tracer.errors import HandtraceError
from tracer.marking import limits

_HEADER = ["Student", "ID", "Score", "Out of", "Percent", "Slips", "Carried", "Blank"]
_HEADER += ["Unreadable", "Late", "File", "Marked as", "Notes"]


def is_gradebook(path: Path) -> bool:
    try:
        sheets = read_sheets(read_bytes(path, limits.FILE_BYTES))
    except HandtraceError:
        return False
    return any(sheet.rows[:1] == [_HEADER] for sheet in sheets)


def check_name(path: Path, *, into: bool) -> None:
    if path.suffix.lower() not in ((".csv",) if into else (".xlsx", ".csv")):
        endings = ".csv, as the export does" if into else ".xlsx or .csv"
        raise HandtraceError(f"{path}: a gradebook cannot be written as this. End it in {endings}.")


def gradebook(path: Path, results: Sequence[Marked], students: Sequence[Student]) -> bytes:
    marks = _marks(results, students)
    if path.suffix.lower() == ".csv":
        return as_csv(marks)
    kinds: Rows = [("Mistake", "Submissions", "Cells"), *mistakes(results)]
    return as_workbook({"Marks": marks, "Mistakes": kinds, "Slips": _slips(results)})


def _marks(results: Sequence[Marked], students: Sequence[Student]) -> Rows:
    rows: list[Sequence[str | float | None]] = [_HEADER]
    for one in results:
        figures: list[float | None] = [None] * 7
        if one.percent is not None:
            figures = [one.score, one.out_of, round(one.percent, 1), len(one._with("slip"))]
            figures += [one.carried, len(one._with("blank")), len(one._with("unreadable"))]
        notes = " ".join([f"Not marked. {one.error}"] if one.error else one.notes)
        about = ["late" * one.late, one.file, one._conventions_in_words(), notes]
        rows.append([one.student, one.student_id, *figures, *about])
    seen = {student for one in results for student in one._listed}
    # Where names are hidden, nobody can be said to be missing.
    unknown = any(one._blind and not one._listed for one in results)
    absent = (student for student in students if student not in seen and not unknown)
    return rows + [[s.name, s.id, *[None] * 10, "Nothing was handed in."] for s in absent]


def _slips(results: Sequence[Marked]) -> Rows:
    def short(value: float | str | None) -> float | str | None:
        return float(f"{value:.6g}") if isinstance(value, float) else value

    return [
        ["Student", "Sheet", "Cell", "Row", "Column", "Given", "Expected", "Diagnosis", "File"],
        *(
            [
                one.student,
                m.sheet,
                m.cell,
                m.row,
                m.column,
                short(m.given),
                short(m.expected),
                m.diagnosis,
                one.file,
            ]
            for one in results
            for m in one._marks
            if m.verdict in ("slip", "unreadable")
        ),
    ]


def mistakes(results: Sequence[Marked]) -> list[tuple[str, int, int]]:
    """Each diagnosis with the submissions and the cells that have it, the commonest first."""
    submissions, cells = Counter[str](), Counter[str]()
    for one in results:
        own = [m.diagnosis for m in one._marks if m.diagnosis and m.verdict in ("slip", "blank")]
        cells.update(own)
        submissions.update(list(dict.fromkeys(own)))
    return [(words, count, cells[words]) for words, count in submissions.most_common()]


def left_out(results: Sequence[Marked]) -> list[str]:
    """The marks that are not in the filled export, counted and named."""
    lines = []
    for why, words in (
        (NO_ROW, "found no one row"),
        (KEPT, "met a word such as EX, which is kept"),
    ):
        if files := [one.file for one in results if one._unplaced == why]:
            count = f"{len(files)} marks are" if len(files) > 1 else "1 mark is"
            lines.append(f"{count} not in the export, having {words}:")
            lines += (f"  {file}" for file in files)
    return lines


def summary(results: Sequence[Marked]) -> list[str]:
    percents = sorted(one.percent for one in results if one.percent is not None)
    lines = [f"Marked {len(percents)} of {len(results)} submissions."]
    if percents:
        mean = sum(percents) / len(percents)
        lines[0] += f" Mean {mean:.0f}%, lowest {percents[0]:.0f}%, highest {percents[-1]:.0f}%."
    lines += left_out(results)
    if common := mistakes(results)[:8]:
        lines.append("Commonest mistakes, by submissions:")
        lines += [f"{count:>5}  {words}" for words, count, _ in common]
    return lines
