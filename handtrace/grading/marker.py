"""Marking one submission after another against a problem."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from handtrace.files import about
from handtrace.grading.attempt import Attempt, Demands
from handtrace.grading.conventions import Search
from handtrace.grading.dates import as_typed
from handtrace.grading.finder import Finder
from handtrace.grading.labels import text_of
from handtrace.grading.marked import Mark, Marked
from handtrace.grading.steps import has_cycles
from handtrace.grading.submissions import Submission
from handtrace.grading.sways import best_sway_reading
from handtrace.job import Job
from handtrace.options import given_options, settle_options
from handtrace.sheets import Sheet
from handtrace.students.directory import Claim, Directory, same_name
from handtrace.students.student import Student, clean, plain_id
from handtrace.worksheets.record import Record, is_record, read_record
from handtrace.worksheets.variants import draw, ranges, with_variant
from methods.catalogue import named
from methods.model.options import Options
from tracer.errors import HandtraceError, suggest
from tracer.marking.boxes import Box
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.views import printed

_KEPT_CELLS = 3_000_000  # in the traces that are kept for later submissions
_LARGEST_GROUP = 8  # whose members' variants are each tried
_USUAL_STEPS = ("factor", "fem", "release", "balance", "carry-over", "final")
_UNFOUNDED = "earns nothing: it follows only from zeros, blanks or numbers of another problem"


class Paper:
    """One variant of the problem, worked under whatever conventions are asked for."""

    def __init__(self, job: Job, given: Sequence[str]) -> None:
        self.job, self.given = job, given
        self._solved: dict[Options, Questions] = {}
        self.questions = self.solve(job.options)
        self.finder = Finder(self.questions)

    def solve(self, options: Options) -> Questions:
        if options not in self._solved:
            if len(self._solved) > 200 or self.size > _KEPT_CELLS:
                self._solved.clear()
            trace = replace(self.job, options=options).trace()
            self._solved[options] = Questions(printed(trace), self.given)
        return self._solved[options]

    @property
    def size(self) -> int:
        return sum(len(questions.key) for questions in self._solved.values())


class Marker:
    """`options` are the caller's own, which outrank those that a worksheet records."""

    def __init__(
        self,
        job: Job,
        method_stated: bool,
        options: dict[str, Any],
        scheme: Scheme,
        students: Sequence[Student],
        seed: str,
    ) -> None:
        self.job, self.method_stated, self.options = job, method_stated, options
        self.scheme, self.students, self.seed = scheme, students, seed
        self.senders: list[Claim] = []  # of the whole class
        self._papers: dict[str, Paper] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_papers": {}}

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.students, self.senders)

    def check(self) -> None:
        """Refuse a problem that cannot be worked, before any file is blamed for it."""
        questions = self._paper(None, {}).questions
        # A worksheet may be of another method than the one that the problem would be given.
        if self.method_stated or self.job.loaded.method:
            with about(self.job.loaded.path):
                check_scheme(self.scheme, questions)

    def __call__(self, submission: Submission) -> Marked:
        marked = self.unmarked(submission)
        try:
            return self._best(marked, submission, submission.tables(submission.read()))
        except HandtraceError as error:
            marked.error = str(error)
        except MemoryError:
            marked.error = "It is too large to be read. Keep only the tables, and save it again."
        return marked

    def unmarked(self, submission: Submission, error: str | None = None) -> Marked:
        """A result that says only whose the submission is, as far as its name tells."""
        directory = self.directory
        sender = directory.trusted(submission.sender)
        listed = directory.find(sender) if sender else directory.in_file_name(submission.stem)
        name, id, _, late = sender or Claim(submission.stem)
        blind = directory.is_blind(sender)
        if len(listed) == 1 and not blind:
            name, id = listed[0].name, listed[0].id or id
        marked = Marked(submission.name, name, id, late, error=error, _submission=submission)
        marked._listed, marked._blind = listed, blind
        return marked

    def _best(self, whose: Marked, submission: Submission, sheets: Sequence[Sheet]) -> Marked:
        """The best mark of those that the file's variants and its dates leave open: mostly one."""
        record = read_record(sheets)
        sheets = [sheet for sheet in sheets if not is_record(sheet)]
        marks, faults = [], []
        for variant in self._variants(whose, submission, record):
            paper = self._paper(record, variant)
            for reading in as_typed(sheets, paper.questions):
                marked = replace(whose, notes=list(whose.notes))
                try:
                    self._mark(marked, paper, reading, record)
                    marks.append(marked)
                except HandtraceError as error:
                    faults.append(error)
        if not marks:
            raise faults[0]
        return max(marks, key=lambda marked: marked.percent or 0)

    def _mark(
        self, marked: Marked, paper: Paper, sheets: Sequence[Sheet], record: Record | None
    ) -> None:
        job, questions = paper.job, paper.questions
        if self.scheme.weights or self.scheme.tables:
            with about(job.loaded.path):
                check_scheme(self.scheme, questions)
        found = paper.finder.find(sheets, record.captions if record else {})
        if not found.answers and not any(id in questions.asked for id in found.blocks):
            raise HandtraceError(" ".join([_nothing_found(questions), *found.notes]))
        fixed = {
            table.id: max(row.cycle or 0 for row in table.rows)
            for table in questions.tables
            if has_cycles(table) and job.stated & {"cycles", "tolerance"}
        }
        working = self.method_stated or bool(job.loaded.method or self.scheme.weights)
        demands = Demands(self.scheme, bool(record), fixed, job.options.last_carry_over, working)
        search = Search(paper.solve, job.options, job.stated, found, demands)
        if search.best.faults and not record:
            search = best_sway_reading(search, sheets)
        attempt = search.best
        attempt.finish()
        boxes = [box for box in attempt.boxes if box.verdict]
        if not record and all(box.state == "blank" for box in boxes):
            if attempt.unread or not any(attempt.lines.values()):
                raise HandtraceError(
                    "Its table has headings, but no row that could be told apart. Label the rows "
                    "as `handtrace solve` does, and check the method."
                )
            marked.notes.append("Its table has labels, but no numbers.")
        out_of = sum(box.weight for box in boxes)
        score = max(sum(box.earned for box in boxes), 0.0)
        if self.scheme.out_of and out_of:
            score, out_of = score * self.scheme.out_of / out_of, self.scheme.out_of
        marked.score, marked.out_of = round(float(score), 2), round(float(out_of), 2)
        marked.carried = sum(box.verdict == "carried" and not box.unfounded for box in boxes)
        marked.conventions = search.describe()
        marked.notes += [*search.found.notes, *_notes(attempt, questions)]
        marked._marks = [_mark(box) for box in attempt.boxes]
        marked._job, marked._given = replace(job, options=search.options), paper.given

    def _variants(
        self, marked: Marked, submission: Submission, record: Record | None
    ) -> list[dict[str, Any]]:
        """The student's numbers: as their worksheet records, or else as the roster gives them."""
        if record and (record.student or record.student_id):
            self._check_owner(marked, submission, record)
        if record:
            return [record.variant]
        if not ranges(self.job.loaded.source):
            return [{}]
        if marked._listed:
            keys = [key for student in marked._listed[:_LARGEST_GROUP] for key in student.keys]
            return [draw(self.job, self.seed, key)[0] for key in keys]
        if self.students:
            raise HandtraceError(
                "Its name matches no one student on the roster, so its variant is not known. "
                "Put the student's ID in the file's name."
            )
        marked.notes.append(
            "It is marked against the problem's usual numbers. If the student had a variant, "
            "give --roster and --seed."
        )
        return [{}]

    def _check_owner(self, marked: Marked, submission: Submission, record: Record) -> None:
        owner = Student(clean(record.student), plain_id(clean(record.student_id)))
        marked._issued_to = issued = Claim(owner.name, owner.id)
        sender, owners = self.directory.trusted(submission.sender), self.directory.find(issued)
        if marked._blind:
            return
        if not marked._listed and not sender:
            marked.student, marked.student_id, marked._listed = owner.name, owner.id, owners
        elif not set(owners) & set(marked._listed) and not (
            Directory([owner]).find(Claim(marked.student, marked.student_id))
            if marked._listed
            else sender and same_name(sender, owner.name)
        ):
            marked._aside(f"This worksheet was set for {owner}, and is marked as such.")

    def _paper(self, record: Record | None, variant: dict[str, Any]) -> Paper:
        job = self.job
        if record and record.check != record.seal(job.loaded.source):
            raise HandtraceError(
                "This worksheet was made from another problem, or its About sheet has been "
                "changed. Mark it with the problem file as it was when the worksheet was made."
            )
        key = repr((variant, record and (record.method, record.options, record.given)))
        if key not in self._papers:
            if record:
                job = self._as_recorded(record)
            else:  # a student's own table owes nothing to the course's layout
                job = replace(job, options=replace(job.options, layout=()))
            if len(self._papers) > 8:
                del self._papers[next(iter(self._papers))]
            paper = Paper(with_variant(job, variant), record.given if record else ())
            self._papers[key] = paper
        return self._papers[key]

    def _as_recorded(self, record: Record) -> Job:
        method = named(record.method)
        if self.method_stated and method != self.job.method:
            raise HandtraceError(
                f"This worksheet is for {method.name}. Leave out --method, or give that one."
            )
        recorded = given_options(record.options)
        options = settle_options(recorded, self.options)
        options = replace(options, layout=settle_options(recorded).layout)  # as it was printed
        return replace(
            self.job, method=method, options=options, stated=frozenset(recorded | self.options)
        )


def check_scheme(scheme: Scheme, questions: Questions) -> None:
    """Refuse names in [marking] that this working does not have."""
    ids = [table.id for table in questions.trace.tables() if table.heading.role == "working"]
    steps = [row.step for table in questions.tables for row in table.rows if row.step]
    known = list(dict.fromkeys([*steps, *ids, *_USUAL_STEPS]))
    for key, names, choices in (("weights", scheme.weights, known), ("tables", scheme.tables, ids)):
        if unknown := next((name for name in names if name not in choices), None):
            raise HandtraceError(
                f'[marking] {key}: {questions.trace.method_id} has no "{unknown}". '
                f"{suggest(unknown, choices)}"
            )


def _nothing_found(questions: Questions) -> str:
    table = max(questions.tables, key=lambda table: (has_cycles(table), table.grid.size))
    return (
        f"No table of {questions.trace.method_id} was found in it. It needs a row of headings "
        f"such as {', '.join(table.columns[:3])}, with labelled rows under them."
    )


def _notes(attempt: Attempt, usual: Questions) -> list[str]:
    notes = []
    if attempt.bare and not attempt.demands.scheme.answers_only:
        owed = " The working counts, unless you give --answers-only." * attempt.working_counts
        notes.append(f"Only final answers were found.{owed}")
    for _, line in attempt.unread[:3]:
        notes.append(
            f'Row {line.row + 1} ("{clean(line.label)}") fits no step, and was not marked.'
        )
    for table in attempt.questions.tables:
        block = attempt.found.blocks.get(table.id)
        if table.heading.spanners and block and not block.places:
            blank = {
                box.column for box in attempt.boxes if box.table is table and box.verdict == "blank"
            }
            lost = [
                table.columns[c] for c in sorted(blank) if table.columns[c] not in block.columns
            ]
            notes += [f"No column headed {', '.join(lost)} was found."] * bool(lost)
    missed = dict.fromkeys(box.diagnosis for box in attempt.boxes if box.verdict == "blank")
    notes += [f"Cells are missing: {diagnosis}." for diagnosis in missed if diagnosis]
    if count := sum(box.unfounded for box in attempt.boxes):
        notes.append(
            f"No carried credit is given for {count} cell(s), which follow only from zeros, "
            "blanks or the numbers of another problem."
        )
    whole = not attempt.faults and all(box.verdict != "blank" for box in attempt.boxes)
    if whole and not attempt.demands.cycles and usual.trace.cycles:
        own = {box.cell: box.number for box in attempt.boxes}
        cells = attempt.questions.answers
        pairs = [(own.get(cells.get(p, 0), 0), usual.key[c]) for p, c in usual.answers.items()]
        short = max((abs(abs(given) - abs(key)) for given, key in pairs), default=0)
        if short > 0.02 * max((abs(key) for _, key in pairs), default=0) > 0:
            notes.append(f"The cycles stop early: an answer is {short:.3g} from where they lead.")
    return notes


def _mark(box: Box) -> Mark:
    table, origin, expected = box.table, box.origin, box.expected
    label, sheet, place = table.rows[box.row].label, "", None
    given: float | str | None = None
    if origin is not None:
        page, row, column, written, value = origin
        sheet, place = page.sheet.name, (column, row) if page.turned else (row, column)
        if written != label:
            label = clean(written) or label
        if box.state == "written" and (box.row, box.column) not in table.texts:
            given = box.number
        elif box.state != "blank":
            given = clean(text_of(value))
    return Mark(
        table.id,
        (box.row, box.column),
        label,
        table.columns[box.column],
        sheet,
        place,
        given,
        expected
        if isinstance(expected, str)
        else expected + 0.0
        if math.isfinite(expected)
        else None,
        box.verdict,
        _UNFOUNDED if box.unfounded else box.diagnosis,
        box.earned,
    )
