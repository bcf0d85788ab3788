"""A trace made over into a question paper, for any exporter to write."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from tracer.display import cell_text, entry_text
from tracer.entries import Answer, Polynomial
from tracer.figures import Figure
from tracer.marking.questions import Questions
from tracer.rules import Array
from tracer.table import Table
from tracer.trace import Section, Trace


def paper(questions: Questions, notes: Sequence[str] = (), *, filled: bool = False) -> Trace:
    """The problem, and the tables with `Answer` boxes: empty, or `filled` with the key's text.

    It is a new trace that holds no number but those that it shows, and none of the rules.
    `notes` open it.
    """
    old = questions.trace
    new = Trace(old.arithmetic)
    new.title, new.method, new.method_id = old.title, old.method, old.method_id
    new.scale(10.0 ** ((old.arithmetic.figures or 2) - old.decimals))
    for number, section in enumerate(old.sections):
        items: list[Table | str] = [] if number else list(notes)
        for item in section.items:
            if isinstance(item, str):
                items += [] if number else [item]
            elif item.heading.role != "check":
                items.append(_boxed(questions, item, new, filled=filled))
        if items:
            drawings = [] if number else [_sketch(section)]
            new.sections.append(
                Section(section.title, section.text, section.sheet, items, drawings)
            )
    return new


def joined(title: str, papers: Sequence[tuple[str, Trace]]) -> Trace:
    """Papers as the questions of one, each with its heading. Its ids and sheets gain Q1, Q2, ..."""
    new = Trace(papers[0][1].arithmetic)
    new.title = title
    new.method = ", ".join(dict.fromkeys(old.method for _, old in papers))
    new.scale(10.0 ** (2 - max(old.decimals for _, old in papers)))
    for number, (heading, old) in enumerate(papers, 1):
        for place, section in enumerate(old.sections):
            items: list[Table | str] = [f"{old.method}."] * (not place)
            items += (
                x if isinstance(x, str) else _moved(x, old, new, number) for x in section.items
            )
            name = f"Q{number}: {section.title}" if place else heading
            sheet = f"Q{number} {section.sheet}"
            new.sections.append(Section(name, section.text, sheet, items, section.drawings))
    return new


def _moved(table: Table, old: Trace, new: Trace, number: int) -> Table:
    heading = replace(
        table.heading, id=f"q{number}-{table.id}", title=f"Q{number}. {table.heading.title}"
    )
    return replace(table, heading=heading, grid=_copied(table.grid, old, new))


def _copied(grid: Array, old: Trace, new: Trace) -> Array:
    """The numbers of a grid in new cells, without their rules."""
    made, kept = np.zeros_like(grid), grid > 0
    if kept.any():
        made[kept] = cells = new.fixed(np.zeros(kept.sum()), "").ids
        new.values[cells], new.shown[cells] = old.values[grid[kept]], True
        new.kinds[cells] = old.kinds[grid[kept]]
    return made


def _sketch(section: Section) -> Callable[[], Iterable[Figure]]:
    return lambda: [figure for figure in section.figures() if figure.id == "problem"]


def _boxed(questions: Questions, table: Table, new: Trace, *, filled: bool) -> Table:
    old = questions.trace
    asked = questions.asked.get(table.id, np.zeros(table.grid.shape, dtype=bool))
    texts: dict[tuple[int, int], str | Answer] = {
        place: entry_text(old, entry) for place, entry in table.texts.items()
    }
    for row, column in np.argwhere(asked).tolist():
        cell = table.grid.item(row, column)
        texts[row, column] = Answer(
            str(texts.get((row, column)) or (cell and cell_text(old, cell)) or "") * filled
        )
    wide = {c for (_, c), entry in table.texts.items() if isinstance(entry, Polynomial)}
    grid = _copied(table.grid * ~asked, old, new)
    return replace(table, grid=grid, texts=texts, wide=sorted({*wide, *table.wide}))
