"""A class's marks as lists: one line for each student, each slip and each kind of mistake."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from exporters.gradebook import Rows, as_csv, as_workbook
from handtrace.grading.exports import KEPT, NO_ROW, REVIEW
from handtrace.grading.marked import Marked
from handtrace.grading.typed import COMMENT, DIGEST, MARK
from handtrace.students.student import Student

_HEADER = ["Student", "ID", "Score", "Out of", "Percent", "Slips", "Carried", "Blank"]
_HEADER += ["Unreadable", "Late", "File", "Marked as", "Notes", "Review", MARK, COMMENT]


def gradebook(path: Path, results: Sequence[Marked], students: Sequence[Student]) -> bytes:
    marks = _marks(results, students)
    if path.suffix.lower() == ".csv":
        return as_csv(marks)
    kinds: Rows = [("Mistake", "Submissions", "Cells"), *mistakes(results)]
    return as_workbook(
        {"Marks": marks, "Mistakes": kinds, "Slips": _slips(results)}, ("Review", MARK, COMMENT)
    )


def _marks(results: Sequence[Marked], students: Sequence[Student]) -> Rows:
    """Papers that need a person come first."""
    stages = list(dict.fromkeys(stage.name for one in results for stage in one._stages))
    rows: list[Sequence[str | float | None]] = [[*_HEADER, *stages, DIGEST]]
    for one in sorted(results, key=lambda one: (not one.review, one.error is None)):
        figures: list[float | None] = [None] * 7
        if one.percent is not None:
            figures = [one.score, one.out_of, round(one.percent, 1), len(one._with("slip"))]
            figures += [one.carried, len(one._with("blank")), len(one._with("unreadable"))]
        notes = [f"Not marked. {one.error}"] if one.error else one.notes
        notes = [*notes, *(f"Reviewed: {reason}" for reason in one._reviewed)]
        about = ["late" * one.late, one.file, one._conventions_in_words(), " ".join(notes)]
        scores = {stage["name"]: stage["score"] for stage in one.stages}
        typed = [" ".join(one.review), one._typed, one.comment]
        rows.append(
            [
                one.student,
                one.student_id,
                *figures,
                *about,
                *typed,
                *map(scores.get, stages),
                one._digest,
            ]
        )
    seen = {student for one in results for student in one._listed}
    named = {(one.student, one.student_id) for one in results if one._submission is None}
    # Where names are hidden, nobody can be said to be missing.
    unknown = any(one._blind and not one._listed for one in results)
    absent = (s for s in students if s not in seen and (s.name, s.id) not in named and not unknown)
    rest = [None] * (len(rows[0]) - 13)
    return rows + [[s.name, s.id, *[None] * 10, "Nothing was handed in.", *rest] for s in absent]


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
        own += [
            r.partition(":")[0]
            for s in one._stages
            for r in s.remarks
            if ": " in r and r not in own
        ]
        submissions.update(list(dict.fromkeys(own)))
    return [(words, count, cells[words]) for words, count in submissions.most_common()]


def left_out(results: Sequence[Marked]) -> list[str]:
    """The marks that are not in the filled export, counted and named."""
    lines = []
    for why, words in (
        (NO_ROW, "found no one row"),
        (KEPT, "met a word such as EX, which is kept"),
        (REVIEW, f"been put under review (type {MARK} in the gradebook, or give --accept-all)"),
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
    if count := sum(bool(one.review) for one in results):
        lines.append(f"{count} for review, which the gradebook lists first.")
    lines += left_out(results)
    if common := mistakes(results)[:8]:
        lines.append("Commonest mistakes, by submissions:")
        lines += [f"{count:>5}  {words}" for words, count, _ in common]
    return lines
