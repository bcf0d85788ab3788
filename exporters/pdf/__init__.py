"""The answer as PDF. The template reads it as data, so no text is ever taken for markup."""

import json
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from exporters import paper, svg
from exporters.pages import (
    COLOURS,
    VERDICTS,
    printable,
    subtitle_of,
    title_of,
    true_minus,
    warnings_of,
)
from exporters.report import Block, Grid, Part, Picture, Worked, lone_table, parts, rows_of
from exporters.samples import steps_of
from tracer.errors import HandtraceError
from tracer.explain import Explainer
from tracer.table import Table
from tracer.trace import Trace

MOST_CELLS = 10_000  # typst takes about 25 kB for each
_MOST_TAGGED = 5_000  # cells; the tags that screen readers use take much memory
_FONT = "'Libertinus Serif'"


def render(trace: Trace, table: Table | None = None) -> bytes:
    try:
        import typst
    except ImportError:
        raise HandtraceError(
            "PDF needs the typst package. Install it with: pip install typst (it is the extra "
            '"handtrace[pdf]"). Or write .html and print that from a browser.'
        ) from None
    if table is None:
        shown = parts(trace, Explainer(trace), MOST_CELLS)
    else:
        shown = [Part("", "", [lone_table(trace, table, MOST_CELLS)])]
    answer = {
        "title": title_of(trace),
        "subtitle": subtitle_of(trace),
        "warnings": warnings_of(trace),
        "verdicts": {name: [*VERDICTS[name], COLOURS[name]] for name in VERDICTS},
        "padding": paper.PADDING,
        "parts": [
            {
                "title": part.title,
                "text": part.text,
                "blocks": [b for block in paper.gathered(part.blocks) for b in _blocks(block)],
            }
            for part in shown
        ],
    }
    data = json.dumps(_printable(answer), ensure_ascii=False)
    source = files(__name__).joinpath("report.typ").read_bytes()
    # Typst's own fonts cover Latin, Greek, Cyrillic and mathematics, but no other scripts.
    own = all(c < "\u0530" or "\u1d00" <= c < "\u2c00" for c in set(data))
    cells = sum(b.table.grid.size for part in shown for b in part.blocks if isinstance(b, Grid))
    made = typst.compile(
        source,
        format="pdf",
        sys_inputs={"answer": data},
        ignore_system_fonts=own,
        pdf_tags=cells <= _MOST_TAGGED,
    )
    assert isinstance(made, bytes)
    return made


def _printable(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_printable(item) for item in data]
    return printable(data) if isinstance(data, str) else data


def _blocks(block: Block | paper.Abreast) -> Iterator[dict[str, Any]]:
    if isinstance(block, str):
        yield {"kind": "text", "text": block}
    elif isinstance(block, paper.Abreast):
        tables = [piece for grid in block.grids for piece in _pieces(grid)]
        yield {"kind": "abreast", "tables": tables, "widths": block.widths}
    elif isinstance(block, Grid):
        yield from _pieces(block)
    elif isinstance(block, Worked):
        entries = [
            [e.why, e.name, [true_minus(step) for step in steps_of(e)]] for e in block.entries
        ]
        yield {"kind": "worked", "entries": entries}
    else:
        for row in rows_of(block, paper.WIDTH):
            yield {"kind": "figures", "figures": [_figure(picture, len(row)) for picture in row]}


def _figure(picture: Picture, abreast: int) -> dict[str, Any]:
    plate = picture.plate
    return {
        "svg": svg.picture(plate, picture.title, _FONT),
        "width": plate.width * plate.fit(paper.WIDTH / abreast - 8 * (abreast - 1), paper.HEIGHT),
        "title": picture.title,
        "caption": picture.caption,
        "captioned": picture.id != "problem" or bool(picture.caption),
    }


def _pieces(grid: Grid) -> Iterator[dict[str, Any]]:
    table, fit = grid.table, paper.fit(grid)

    def entry(row: int, column: int) -> Any:
        text, answer = true_minus(grid.body[row][column]), grid.answers.get((row, column))
        return (
            text if answer is None else [text, answer.verdict, grid.numbers.get((row, column), 0)]
        )

    def width(column: int) -> float | None:
        """None leaves it to the entries."""
        if column in fit.wrapped or column in boxed:
            return fit.widths[column] if column >= 0 else fit.stub
        return None

    boxed = {column for (_, column), answer in grid.answers.items() if not answer.verdict}
    for run in fit.runs:
        last = run is fit.runs[-1]
        yield {
            "kind": "table",
            "caption": table.caption + (", continued" if run.start else ""),
            "size": fit.size,
            "widths": [width(column) for column in (-1, *run)],
            "worded": [True, *(grid.worded[column] or column in table.wide for column in run)],
            "joints": [list(span) for span in paper.spans_in(grid, run)],
            "stubs": [table.heading.spanner_stub, table.heading.stub],
            "headers": [
                [
                    "\n".join(paper.header_lines(true_minus(table.columns[column]))),
                    grid.units[column],
                ]
                for column in run
            ],
            "rows": [
                [row.style, row.label, [entry(number, column) for column in run]]
                for number, row in enumerate(table.rows)
            ],
            "long": fit.long,
            "notes": true_minus(grid.notes) if last else "",
            "verdicts": grid.verdicts if last else [],
            "comments": grid.comments if last else [],
        }
