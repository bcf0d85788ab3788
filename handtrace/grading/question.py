"""Marking one question of a submission."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from handtrace.assignment import Question
from handtrace.files import about
from handtrace.grading.marks import Mark, mark_of
from handtrace.grading.pages import Page
from handtrace.grading.reading import Reading
from handtrace.grading.ways import Found, Way, Ways
from handtrace.job import Job
from handtrace.options import given_options, settle_options
from handtrace.worksheets.record import Record
from handtrace.worksheets.variants import ranges, with_variant
from methods.catalogue import METHODS, named
from methods.model.options import Options
from tracer.errors import HandtraceError, suggest
from tracer.marking.misread import is_unexplained
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme, key_of
from tracer.marking.score import TOTAL, StageMark, shares
from tracer.marking.script import Entry
from tracer.numbers import significant

_USUAL_STEPS = ("factor", "fem", "release", "balance", "carry-over", "final")
_ANOTHER_METHOD = 6  # numbers that the method does not explain, from which others are tried
_MANY_SLIPS = 3
_CONVENTIONS = ("order", "pinned_ends", "cycles", "half", "trial_moments", "redundants", "origins")


@dataclass
class Result:
    """One question's marks. `taken` has the places of the entries that it accounts for."""

    stages: list[StageMark]
    out_of: float
    marks: list[Mark] = field(default_factory=list)
    conventions: dict[str, Any] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    review: list[str] = field(default_factory=list)
    taken: set[object] = field(default_factory=set)
    unexplained: list[Entry] = field(default_factory=list)
    tabled: set[object] = field(default_factory=set)  # those of them that stand in tables
    whole: bool = False  # it is a worksheet
    asks_less: bool = False  # a worksheet would have had further stages
    faults: float = 0.0
    nothing: str = ""  # what was looked for, if none of it was found

    @property
    def score(self) -> float:
        return max(sum(stage.score for stage in self.stages), 0.0)


class QuestionMarker:
    """`options` are the caller's own, which outrank those that a worksheet records."""

    def __init__(self, question: Question, options: dict[str, Any], *, answers_only: bool) -> None:
        self.question, self.job, self.options = question, question.job, options
        scheme = self.job.loaded.problem.part(Scheme) or Scheme()
        self.scheme = replace(
            scheme,
            answers_only=answers_only or scheme.answers_only,
            out_of=question.marks or scheme.out_of,
        )
        self.is_set = question.method_stated or bool(self.job.loaded.method)
        self._ways: dict[str, Ways] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_ways": {}}

    def check(self) -> None:
        """Refuse a problem that cannot be worked, before any file is blamed for it."""
        questions = self.ways(None, {}).usual.targets.questions
        # A worksheet may be of another method than the one that the problem would be given.
        if self.is_set:
            self._check_scheme(questions)

    def ways(self, record: Record | None, variant: Mapping[str, Any], method: str = "") -> Ways:
        key = repr((variant, method, record and (record.method, record.options, record.given)))
        if key not in self._ways:
            # A student's own table owes nothing to the course's layout.
            job = replace(self.job, options=replace(self.job.options, layout=()))
            job = self._as_recorded(record) if record else job
            job = replace(job, method=METHODS[method]) if method else job
            if len(self._ways) > 8:
                del self._ways[next(iter(self._ways))]
            self._ways[key] = Ways(with_variant(job, variant), record.given if record else ())
        return self._ways[key]

    def _as_recorded(self, record: Record) -> Job:
        method = named(record.method)
        if self.question.method_stated and method != self.job.method:
            raise HandtraceError(
                f"This worksheet is for {method.name}. Leave out --method, or give that one."
            )
        recorded = given_options(record.options)
        options = settle_options(recorded, self.options)
        options = replace(options, layout=settle_options(recorded).layout)  # as it was printed
        return replace(
            self.job, method=method, options=options, stated=frozenset(recorded | self.options)
        )

    def mark(
        self,
        pages: Sequence[Page],
        record: Record | None,
        variant: Mapping[str, Any],
        elsewhere: frozenset[object] = frozenset(),
    ) -> Result:
        ways = self.ways(record, variant)
        self._check_scheme(ways.usual.targets.questions)

        def read(way: Way) -> Reading:
            tables, prefix = way.view.trace.tables(), self.question.prefix
            captions = record.captions if record else {t.id: prefix + t.caption for t in tables}
            signed = "sign" in ways.job.stated
            return Reading(pages, *way, self.scheme, captions, elsewhere, bool(record), signed)

        found, review = ways.best(read), []
        if not record and found.reading.has_other_working(_ANOTHER_METHOD):
            others = ((w, w.best(read, 2).reading) for w in self._other_methods(ways.job, variant))
            fitting = [(w, r.faults) for w, r in others if r.explains_more_than(found.reading)]
            if fitting:
                other = min(fitting, key=lambda pair: pair[1])[0]
                if self.is_set or self.scheme.weights or self.scheme.stages:
                    found.reading.keep_only_good()
                    review.append(
                        f"It is worked by another method, {other.job.method.name}, which earns "
                        f"only what it has in common with {ways.job.method.name}."
                    )
                else:
                    ways, found = other, other.best(read)
        if not review:
            found.reading.deepen()
        ways.name_misreadings(found)
        result = self._result(found, ways.job)
        result.review[:0] = review
        if review:
            result.notes.append(f"The method that was set is {ways.job.method.title}.")
            result.unexplained = []
        return result

    def _other_methods(self, job: Job, variant: Mapping[str, Any]) -> Iterator[Ways]:
        for method in METHODS.values():
            if method is not job.method and method.applies(job.loaded.problem, job.options):
                try:
                    yield self.ways(None, variant, method.name)
                except HandtraceError:
                    continue

    def _result(self, found: Found, job: Job) -> Result:
        reading, scheme = found.reading, self.scheme
        misread, baseless = reading.diagnose()
        score, followed = reading.score, reading.followed
        whole = sum(stage.out_of for stage in score.stages) if scheme.weights else TOTAL
        scale = (scheme.out_of or whole) / (whole or 1)
        stages = [replace(s, score=scale * s.score, out_of=scale * s.out_of) for s in score.stages]
        result = Result(stages, scale * whole, whole=reading.whole, faults=reading.faults)
        result.marks = [mark_of(box, scale) for box in (*score.boxes, *score.blanks)]
        result.taken, result.unexplained = reading.accounted_for, reading.unexplained
        result.tabled = {
            e.place for x in reading.lines if len(x.numbers) > 2 for e in x.entries.values()
        }
        result.asks_less = len(score.shares) < len(shares(reading.items, scheme, whole=True))
        if not score.boxes and not reading.whole:
            result.nothing = _looked_for(reading.questions)
        options = self._habits(found, job, result.notes)
        if "end_moments" in reading.questions.trace.results:
            result.conventions["sign"] = found.options.sign
        if followed.moves:
            result.conventions["pinned_ends"] = options.get(
                "pinned_ends", found.options.pinned_ends
            )
        if "releases" in options:
            result.conventions["order"] = ",".join(options["releases"])
        result.conventions |= {k: _plain(k, options[k]) for k in _CONVENTIONS if k in options}
        if options.get("storey_sways"):
            result.conventions["trial_sways"] = "storey by storey"
        if job.method is not self.job.method and not reading.whole:
            result.conventions["method"] = job.method.name
        result.flags = ["--method", job.method.name, *_flags(options)]
        result.notes += followed.notes
        result.review += followed.review
        if misread and ranges(self.job.loaded.source):
            used = ", ".join(f"{m.name} = {significant(m.used, 4)}" for m in misread)
            result.review.append(
                f"It is worked with {used}, which may be another student's variant."
            )
        if baseless:
            result.notes.append(
                "Nothing is earned by carrying on from a line whose numbers are mostly not this "
                "problem's."
            )
            result.review.append(
                "A whole line of it is wrong for no reason that is known: it may be made up, or "
                "belong to another problem."
            )
        slips = [box for box in score.boxes if box.verdict == "slip"]
        unsure = {box.cause or box for box in slips if is_unexplained(box)}
        if not baseless and reading.is_guessed and len({box.cause or box for box in slips}) > 1:
            result.review.append(
                "It has slips in a table whose rows are told apart only by their numbers, so it "
                "may have been misread."
            )
        elif not baseless and len(unsure) >= _MANY_SLIPS:
            result.review.append(
                f"It has {len(unsure)} slips that no known mistake explains, so it may have been "
                "misread."
            )
        if found.rival:
            other = scale * sum(stage.score for stage in found.rival.score.stages)
            result.review.append(f"It can be read in two ways, and the other earns {other:.3g}.")
        return result

    def _habits(self, found: Found, job: Job, notes: list[str]) -> dict[str, Any]:
        """The options that come nearest to the student's table."""
        own, usual = found.reading.followed.options, Options()
        options = {
            f.name: getattr(found.options, f.name)
            for f in fields(Options)
            if f.compare and getattr(found.options, f.name) != getattr(usual, f.name)
        }
        if "order" in job.stated and own.get("order", job.options.order) not in (
            job.options.order,
            "sequential",
        ):
            notes.append("The joints are not taken in the order that was set.")
        if own:
            for key in (
                "order",
                "releases",
                "cycles",
                "tolerance",
                "decimals",
                "figures",
                "layout",
            ):
                options.pop(key, None)
        return options | own

    def _check_scheme(self, questions: Questions) -> None:
        """Refuse names in [marking] that this working does not have."""
        scheme, trace = self.scheme, questions.trace
        if not (scheme.weights or scheme.tables or scheme.stages):
            return
        ids = [table.id for table in trace.tables() if table.heading.role == "working"]
        steps = [row.step for table in questions.tables for row in table.rows if row.step]
        for key, names, choices in (
            ("weights", scheme.weights, list(dict.fromkeys([*steps, *ids, *_USUAL_STEPS]))),
            ("tables", scheme.tables, ids),
            ("stages", scheme.stages, [key_of(stage.name) for stage in trace.stages]),
        ):
            if unknown := next((name for name in names if name not in choices), None):
                with about(self.job.loaded.path):
                    raise HandtraceError(
                        f'[marking] {key}: {trace.method_id} has no "{unknown}". '
                        f"{suggest(unknown, choices)}"
                    )


def _looked_for(questions: Questions) -> str:
    table = max(questions.tables, key=lambda table: (table.id in questions.cycles, table.grid.size))
    return (
        f"No table of {questions.trace.method_id} was found in it. It needs numbers under headings "
        f"such as {', '.join(table.columns[:3])}."
    )


def _plain(key: str, value: Any) -> Any:
    if isinstance(value, tuple):
        return ",".join(value) if key == "order" else list(value)
    return value


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for key, value in options.items():
        flag, values = f"--{key.replace('_', '-')}", value if isinstance(value, tuple) else [value]
        text = ",".join(f"{each:g}" if isinstance(each, float) else str(each) for each in values)
        if value is True:
            yield flag
        elif value or key.endswith("decimals"):
            yield from [f"{flag}={text}"] if text.startswith("-") else (flag, text)
