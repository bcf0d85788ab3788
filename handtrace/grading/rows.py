"""Which of the trace's rows each line of a student's table is."""

from collections.abc import Sequence

from handtrace.grading.blocks import Block, Line
from handtrace.grading.labels import BOTH, Names
from handtrace.grading.steps import has_cycles, step_of
from tracer.table import Table

_LOOK_AHEAD = 6


def match_rows(block: Block, table: Table) -> tuple[dict[int, Line], list[Line]]:
    """The line for each row that has one, and the lines that fit no row."""
    if block.places:
        return {line.at: line for line in block.lines}, []
    labels = {label: number for number, label in enumerate(table.labels)}
    rows = {labels[line.label]: line for line in block.lines if line.label in labels}
    if len(rows) == len(block.lines):
        return rows, []
    if has_cycles(table):
        return _in_order(block, table)
    names, left = Names(table.labels, either_way=True), []
    rows = {}
    for line in block.lines:
        row = names.find(line.label)
        if row is None:
            left.append(line)
        else:
            rows.setdefault(row, line)
    return rows, left


def _in_order(block: Block, table: Table) -> tuple[dict[int, Line], list[Line]]:
    """Each line takes the next row of its step, passing over rows that the student left out."""
    steps = [step_of(row) for row in table.rows]
    rows: dict[int, Line] = {}
    left, start = [], 0
    for line in block.lines:
        step = "balance" if line.step == BOTH else line.step
        # The rows above the cycles come in any order, and the total comes wherever they stop.
        opening = step in ("factor", "fem", "restraint")
        stop = len(steps) if step == "final" else min(start + _LOOK_AHEAD, len(steps))
        places = [
            n for n in range(0 if opening else start, stop) if steps[n] == step and n not in rows
        ]
        if not places:
            left.append(line)
            continue
        filled = [name for name, number in block.numbers(line).items() if number]
        row = _best(table, places, filled)
        rows[row], start = line, max(start, row + 1)
        if line.step == BOTH and steps[row + 1 : row + 2] == ["carry-over"]:
            rows[row + 1], start = line, row + 2
    return rows, left


def _best(table: Table, places: Sequence[int], filled: Sequence[str]) -> int:
    """The first row with room for most of the line's numbers. A carry-over follows its balance."""
    if table.rows[places[0]].step == "carry-over":
        return places[0]
    columns = [number for number, name in enumerate(table.columns) if name in filled]
    room = [int((table.grid[row, columns] > 0).sum()) for row in places]
    if table.rows[places[0]].cycle == 0 and room[0] < max(room):
        return places[room.index(max(room))]
    return next((row for row, count in zip(places, room, strict=True) if count), places[0])
