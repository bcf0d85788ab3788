"""One student's worksheet and key."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import exporters
from handtrace.assignment import Assignment, Question
from handtrace.files import about
from handtrace.students.student import Student
from handtrace.worksheets.record import Record
from handtrace.worksheets.variants import draw
from tracer.errors import HandtraceError
from tracer.marking.papers import joined, paper
from tracer.marking.questions import GIVEN, Questions
from tracer.trace import Trace
from tracer.views import printed


@dataclass(frozen=True)
class Setter:
    assignment: Assignment
    formats: Sequence[str]  # of the worksheet, then of any key
    given: list[str]
    self_check: bool
    seed: str

    def __call__(self, student: Student | None) -> list[bytes]:
        asked = self.assignment.questions
        worked = [self._work(question, student) for question in asked]
        notes = [f"Set for {student}."] if student else []
        blank = self._paper([questions for questions, _ in worked], notes)
        files = []
        for format, filled in zip(self.formats, (False, True), strict=False):
            if format == "workbook":
                from exporters.worksheet import render

                pairs = list(zip(asked, worked, strict=True))
                solved = {f"q{q.number}-" * bool(q.number): w.trace for q, (w, _) in pairs}
                rows = [row for w, record in worked for row in (*record.rows(w.trace.title), [])]
                mode = "key" if filled else "self-check" if self.self_check else "blank"
                files.append(render(blank, solved, rows[:-1], mode))
            elif filled and asked[0].number:
                key = self._paper([questions for questions, _ in worked], notes, filled=True)
                files.append(exporters.as_file(key, format))
            else:
                trace = worked[0][0].trace
                trace.sections[0].items[:0] = notes if filled else []
                files.append(exporters.as_file(trace if filled else blank, format))
        return files

    def _work(self, question: Question, student: Student | None) -> tuple[Questions, Record]:
        job, seed = question.job, question.seed(self.seed)
        variant, trace = draw(job, seed, student.key) if student else ({}, job.trace())
        trace, given = printed(trace), self.given
        if question.number:  # each takes what it has of what is given
            has = {table.id for table in trace.tables()} | {*GIVEN[: 2 + bool(trace.cycles)]}
            given = [word for word in given if word in has]
        with about(job.loaded.path):
            if trace.gave_up:
                raise HandtraceError("The iteration does not converge. Set the problem --cycles.")
            questions = Questions(trace, given)
            if not questions.tables:
                raise HandtraceError("given: nothing is left for the student to work. Give less.")
        if not trace.arithmetic.exact:  # so that the key says 0, and not 3e-17
            trace.values[: trace.size][abs(questions.key) <= questions.noise] = 0
        record = Record(
            trace.method_id,
            {name: getattr(job.options, name) for name in sorted(job.stated)},
            given,
            student.name if student else "",
            student.id if student else "",
            variant,
            {
                t.id: question.prefix + t.caption
                for t in trace.tables()
                if t.heading.role != "check"
            },
            question=question.number,
        )
        return questions, replace(record, check=record.seal(job.loaded.source))

    def _paper(
        self, worked: Sequence[Questions], notes: list[str], *, filled: bool = False
    ) -> Trace:
        papers = []
        for question, questions in zip(self.assignment.questions, worked, strict=True):
            own = [*notes, _instructions(questions.trace, self.formats[0])]
            title = ": ".join(filter(None, (f"Question {question.number}", questions.trace.title)))
            title += f" ({question.marks:g} marks)" if question.marks else ""
            papers.append((title, paper(questions, own[: len(own) - filled], filled=filled)))
        alone = not self.assignment.questions[0].number
        return papers[0][1] if alone else joined(self.assignment.title, papers)


def _instructions(trace: Trace, format: str) -> str:
    arithmetic = trace.arithmetic
    parts = [
        "Fill in the blue cells on every sheet" if format == "workbook" else "Fill in the boxes"
    ]
    if arithmetic.exact:
        parts[0] += ", in fractions"
    elif arithmetic.rounds_moments:
        parts[0] += f", with {arithmetic.words}"
    elif arithmetic.shown is not None:
        parts[0] += f", to {arithmetic.shown} decimals"
    parts.append("One whose answer is zero, or that does not apply, may be left empty")
    return ". ".join(parts) + "."
