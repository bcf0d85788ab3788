"""What a student is told: the score by stage, what to mend, and which cells are blank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from handtrace.grading.marks import Mark, sentence, shown
from tracer.marking.score import StageMark

_BLANKS_NAMED = 12  # in each stage


@dataclass(frozen=True)
class Feedback:
    """`opening` stands above the stages, and `notes` at the end."""

    title: str
    student: str
    total: str
    opening: Sequence[str]
    stages: Sequence[StageMark]
    marks: Sequence[Mark]
    notes: Sequence[str]

    @property
    def closing(self) -> list[str]:
        return [*blanks_named(self.marks), *self.notes]

    def tables(self) -> Iterator[tuple[str, list[Sequence[str | float]]]]:
        """Each with its title. The first row is the header."""
        stages = [
            (s.name, round(s.score, 2), round(s.out_of, 2), " ".join(map(sentence, s.remarks)))
            for s in self.stages
        ]
        if stages:
            yield "Marks by stage", [("Stage", "Score", "Out of", "What to mend"), *stages]
        if faults := faults_of(self.marks):
            rows = [(f"{cell} ({where})", a, b, sentence(why)) for cell, where, a, b, why in faults]
            yield "Slips", [("Cell", "You wrote", "Expected", "Why"), *rows]

    def lines(self) -> Iterator[str]:
        """As sentences, for a site's box of comments."""
        yield from self.opening
        yield from map(stage_line, self.stages)
        yield from fault_lines(self.marks)
        yield from self.closing


def stage_line(stage: StageMark) -> str:
    score = f"{stage.name}: {figure(stage.score)} of {figure(stage.out_of)}."
    return " ".join([score, *map(sentence, stage.remarks)])


def fault_lines(marks: Sequence[Mark]) -> list[str]:
    return [
        f"{cell} ({where}): {given}{f', expected {expected}' * bool(expected)}: {diagnosis}"
        for cell, where, given, expected, diagnosis in faults_of(marks)
    ]


def figure(mark: float | None) -> str:
    return f"{round(mark or 0, 2):g}"


def _cells(marks: Sequence[Mark]) -> dict[Mark, str]:
    several = len({mark.sheet for mark in marks if mark.place}) > 1
    return {m: f"{m.sheet}!{m.cell}" if several else m.cell for m in marks if m.place}


def faults_of(marks: Sequence[Mark]) -> list[tuple[str, str, str, str, str]]:
    """For each slip or unreadable cell: its address and names, the two numbers, and why."""
    cells = _cells(marks)
    return [
        (
            cells.get(mark, ""),
            ", ".join(filter(None, (mark.row, mark.column))),
            shown(mark.given),
            (shown(mark.expected) or "nothing") * (mark.verdict == "slip"),
            mark.diagnosis,
        )
        for mark in marks
        if mark.verdict in ("slip", "unreadable")
    ]


def blanks_named(marks: Sequence[Mark]) -> Iterator[str]:
    """By stage, the blank cells: by address, or by name where the paper has no place for them."""
    cells, stages = _cells(marks), defaultdict[str, list[str]](list)
    for mark in (mark for mark in marks if mark.verdict == "blank"):
        stages[mark.stage].append(cells.get(mark) or f"{mark.row} ({mark.column})")
    for stage, names in stages.items():
        more = f" and {len(names) - _BLANKS_NAMED} more" * (len(names) > _BLANKS_NAMED)
        yield f"Left blank under {stage}: {', '.join(names[:_BLANKS_NAMED])}{more}."
