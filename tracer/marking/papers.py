"""A trace made over into a blank paper or a marked copy, for any exporter to write."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from tracer.display import entry_text
from tracer.entries import Answer, Polynomial
from tracer.figures import Figure
from tracer.marking.questions import Questions
from tracer.table import Table
from tracer.trace import Section, Trace

Place = tuple[str, int, int]  # a table's id, a row and a column


def paper(
    questions: Questions,
    answers: Mapping[Place, Answer] | None = None,
    notes: Sequence[str] = (),
    only: Iterable[str] | None = None,
) -> Trace:
    """The problem, and the tables with `Answer` boxes: empty, or holding `answers`.

    It is a new trace that holds no number but those that it shows, and none of the rules.
    `notes` open it, and `only` limits it to some of the working tables.
    """
    old = questions.trace
    new = Trace(old.arithmetic)
    new.title, new.method, new.method_id = old.title, old.method, old.method_id
    new.scale(10.0 ** ((old.arithmetic.figures or 2) - old.decimals))
    wanted = None if only is None else set(only)
    for number, section in enumerate(old.sections):
        items: list[Table | str] = [] if number else list(notes)
        for item in section.items:
            if isinstance(item, str):
                items += [] if number else [item]
            elif item.heading.role != "check" and (
                wanted is None or item.id in wanted or not number
            ):
                items.append(_boxed(questions, item, answers or {}, new))
        if items:
            drawings = [] if number else [_sketch(section)]
            new.sections.append(
                Section(section.title, section.text, section.sheet, items, drawings)
            )
    return new


def marked_paper(
    questions: Questions, answers: Mapping[Place, Answer], notes: Sequence[str]
) -> Trace:
    """The tables that were marked, without the cycles that the student had no need of."""
    trace = paper(questions, answers, notes, {id for id, _, _ in answers})
    used = {(id, row) for id, row, _ in answers}
    for section in trace.sections:
        for number, table in enumerate(section.items):
            if not isinstance(table, str) and table.id in questions.asked:
                asked = enumerate(questions.asked[table.id])
                rows = [n for n, boxes in asked if (table.id, n) in used or not boxes.any()]
                section.items[number] = _with_rows(table, rows)
    return trace


def _with_rows(table: Table, rows: list[int]) -> Table:
    places = {row: place for place, row in enumerate(rows)}
    texts = {(places[r], c): entry for (r, c), entry in table.texts.items() if r in places}
    return replace(table, rows=[table.rows[r] for r in rows], grid=table.grid[rows], texts=texts)


def _sketch(section: Section) -> Callable[[], Iterable[Figure]]:
    return lambda: [figure for figure in section.figures() if figure.id == "problem"]


def _boxed(
    questions: Questions, table: Table, answers: Mapping[Place, Answer], new: Trace
) -> Table:
    old = questions.trace
    asked = questions.asked.get(table.id, np.zeros(table.grid.shape, dtype=bool))
    texts: dict[tuple[int, int], str | Answer] = {
        place: entry_text(old, entry) for place, entry in table.texts.items() if not asked[place]
    }
    for row, column in np.argwhere(asked).tolist():
        texts[row, column] = Answer()
    texts |= {(row, column): a for (id, row, column), a in answers.items() if id == table.id}
    kept = table.grid > 0
    for place in texts:
        kept[place] = False
    grid = np.zeros_like(table.grid)
    if kept.any():
        cells = table.grid[kept]
        grid[kept] = made = new.fixed(np.zeros(len(cells)), "").ids
        new.values[made], new.shown[made] = old.values[cells], True
        new.kinds[made] = old.kinds[cells]
    wide = {c for (_, c), entry in table.texts.items() if isinstance(entry, Polynomial)}
    return replace(table, grid=grid, texts=texts, wide=sorted({*wide, *table.wide}))
