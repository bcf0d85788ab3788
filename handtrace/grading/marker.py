"""Marking one submission after another against an assignment."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from handtrace.assignment import Assignment
from handtrace.grading.dates import as_typed
from handtrace.grading.marked import Marked
from handtrace.grading.pages import Page
from handtrace.grading.question import QuestionMarker, Result
from handtrace.grading.review import account_for
from handtrace.grading.submissions import Submission
from handtrace.sheets import Sheet
from handtrace.students.directory import Claim, Directory, same_name
from handtrace.students.student import Student, clean, plain_id
from handtrace.worksheets.record import Record, is_record, read_records
from handtrace.worksheets.variants import draw, ranges
from tracer.errors import HandtraceError
from tracer.marking import limits

_LARGEST_GROUP = 8  # whose members' variants are each tried
_OF_QUESTION = re.compile(r"Q(\d+) (?!.*Q\d)")  # a sheet that is named for one question


class Marker:
    def __init__(
        self,
        assignment: Assignment,
        options: dict[str, Any],
        students: Sequence[Student] = (),
        seed: str = "0",
        *,
        answers_only: bool = False,
    ) -> None:
        self.assignment, self.students, self.seed = assignment, students, seed
        self.questions = [
            QuestionMarker(each, options, answers_only=answers_only)
            for each in assignment.questions
        ]
        self.senders: list[Claim] = []  # of the whole class

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.students, self.senders)

    def __call__(self, submission: Submission) -> Marked:
        marked = self.unmarked(submission)
        try:
            data = submission.read()
            if isinstance(data, bytes):
                marked._digest = f"x{hashlib.sha256(data).hexdigest()[:12]}"
            self._mark(marked, submission, submission.tables(data))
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
        marked._title, marked._sources = self.assignment.title, self.assignment.files
        return marked

    def _mark(self, marked: Marked, submission: Submission, sheets: Sequence[Sheet]) -> None:
        records = read_records(sheets)
        sheets = [sheet for sheet in sheets if not is_record(sheet)]
        if records and (records[0].student or records[0].student_id):
            self._check_owner(marked, submission, records[0])
        results = [self._question(each, marked, sheets, records) for each in self.questions]
        # Tables with the same ends may fit several questions: the one that fits best has them.
        taken: set[object] = set()
        for n in sorted(
            range(len(results)), key=lambda n: -results[n].score / (results[n].out_of or 1)
        ):
            if not records and results[n].taken & taken:
                results[n] = self._question(
                    self.questions[n], marked, sheets, records, frozenset(taken)
                )
            taken |= results[n].taken
        if all(result.nothing for result in results) and len(results[0].unexplained) < 6:
            raise HandtraceError(results[0].nothing)
        marked._take([each.question for each in self.questions], results)
        account_for(marked, results, taken)

    def _question(
        self,
        marker: QuestionMarker,
        marked: Marked,
        sheets: Sequence[Sheet],
        records: Sequence[Record],
        elsewhere: frozenset[object] = frozenset(),
    ) -> Result:
        """The best reading that the file's variants and its dates leave open. Most have one."""
        question, record = marker.question, _record_for(marker, records)
        number = (record.question if len(records) > 1 else 0) if record else question.number
        if number:
            numbers = ((_OF_QUESTION.match(sheet.name), sheet) for sheet in sheets)
            sheets = [sheet for own, sheet in numbers if not own or int(own[1]) == number]
        results = []
        for variant in [record.variant] if record else self._variants(marked, marker):
            questions = marker.ways(record, variant).usual.view
            filled = sum(len(row) - row.count("") for sheet in sheets for row in sheet.rows)
            if filled > limits.SPARE_ENTRIES + 10 * len(questions.key):
                raise HandtraceError(
                    f"It has {filled:,} filled cells, far more than the working needs and past the "
                    "limit. Remove the sheets that are not part of the answer."
                )
            for reading in as_typed(sheets, questions):
                results.append(marker.mark([Page(s) for s in reading], record, variant, elsewhere))
        best = min(results, key=lambda result: result.faults)
        if not record and not marked._listed and ranges(question.job.loaded.source):
            best.notes.append(
                "It is marked against the problem's usual numbers. If the student had a variant, "
                "give --roster and --seed."
            )
        return best

    def _variants(self, marked: Marked, marker: QuestionMarker) -> Iterator[dict[str, Any]]:
        """The numbers that the roster gives a student who hands in a table of their own."""
        job, seed = marker.job, marker.question.seed(self.seed)
        if not ranges(job.loaded.source) or not (marked._listed or self.students):
            yield {}
        elif marked._listed:
            keys = (key for student in marked._listed[:_LARGEST_GROUP] for key in student.keys)
            yield from (draw(job, seed, key)[0] for key in keys)
        else:
            raise HandtraceError(
                "Its name matches no one student on the roster, so its variant is not known. "
                "Put the student's ID in the file's name."
            )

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
            marked._aside(note := f"This worksheet was set for {owner}, and is marked as such.")
            marked.review.append(note)


def _record_for(marker: QuestionMarker, records: Sequence[Record]) -> Record | None:
    source, number = marker.job.loaded.source, marker.question.number
    fitting = [record for record in records if record.check == record.seal(source)]
    if records and not fitting:
        raise HandtraceError(
            "This worksheet was made from another problem, or its About sheet has been "
            "changed. Mark it with the problem file as it was when the worksheet was made."
        )
    return min(fitting, key=lambda record: record.question != number, default=None)
