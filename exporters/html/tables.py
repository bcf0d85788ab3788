"""The rows of a page's tables, and what its script needs to explain their cells."""

from collections.abc import Iterator, Sequence
from html import escape

from markupsafe import Markup

from exporters import paper
from exporters.pages import VERDICTS, printable
from exporters.report import Grid
from exporters.samples import steps_of
from tracer.entries import Polynomial, SignWord
from tracer.explain import Explainer, Explanation
from tracer.rules import Cells

_MOST_EXPLAINED = 12_000  # cells
_MOST_WRITTEN = 3_000_000  # characters of formulas, which bounds the time as well as the size
_LONGEST = 600
_WIDER = 1.12


class Tables:
    """`explained` maps a cell's key to its name, its reason's number, its steps and its sources."""

    def __init__(self, explainer: Explainer, grids: Sequence[Grid]) -> None:
        self.explainer = explainer
        self.explained: dict[int, tuple[str, int, list[str], list[int]]] = {}
        self._reasons: dict[str, int] = {}
        self._written = 0
        self.cut_short = False
        # Small tables go first, so that a limit falls on the long runs of like cells.
        self._keys = {
            id(grid): self._explain(grid) for grid in sorted(grids, key=lambda g: g.table.grid.size)
        }

    @property
    def data(self) -> dict[str, object]:
        return {"cells": self.explained, "reasons": list(self._reasons)}

    def _explain(self, grid: Grid) -> list[list[int]]:
        """Keys by row and column: a cell's own number, or a negative one for words."""
        explainer, table = self.explainer, grid.table
        keys: list[list[int]] = table.grid.tolist()
        for (row, column), entry in table.texts.items():
            if isinstance(entry, Polynomial | SignWord) and self._room():
                cells = (
                    [entry.cell]
                    if isinstance(entry, SignWord)
                    else [t.coefficient for t in entry.shown]
                )
                keys[row][column] = key = -1 - len(self.explained)
                self._add(key, explainer.entry(table, row, column), self._read(cells))
        for cell in table.grid[table.grid > 0].tolist():
            if not self._room():
                break
            self._add(cell, explainer.cell(cell), explainer.sources(cell))
        return keys

    def _room(self) -> bool:
        self.cut_short = len(self.explained) >= _MOST_EXPLAINED or self._written >= _MOST_WRITTEN
        return not self.cut_short

    def _read(self, cells: Sequence[Cells]) -> list[int]:
        shown, sources = self.explainer.trace.shown, self.explainer.sources
        return [
            s for one in cells if one for s in ([one.ids] if shown[one.ids] else sources(one.ids))
        ]

    def _add(self, key: int, entry: Explanation | None, sources: list[int]) -> None:
        if entry is not None:
            steps = steps_of(entry)
            self._written += sum(map(len, steps)) + 20 * len(sources)
            steps = [step if len(step) <= _LONGEST else step[:_LONGEST] + " …" for step in steps]
            reason = self._reasons.setdefault(printable(entry.why), len(self._reasons))
            self.explained[key] = printable(entry.name), reason, steps, sources[:_LONGEST]

    def rows(self, grid: Grid) -> Markup:
        """Written here and not in the template, which would take ten times as long."""
        return Markup("\n".join(self._rows(grid)))

    def _rows(self, grid: Grid) -> Iterator[str]:
        table = grid.table
        opens = {first for _, first, _ in table.spans()}
        kinds = [
            ["joint"] * (column in opens) + ["words"] * worded
            for column, worded in enumerate(grid.worded)
        ]
        for row, (line, texts, keys) in enumerate(
            zip(table.rows, grid.body, self._keys[id(grid)], strict=True)
        ):
            cycle = f' data-cycle="{line.cycle}"' if line.cycle else ""
            long = _classes(["long" * (len(line.label) > 15)])
            cells = [
                f'<tr{_classes([line.style])}{cycle}><th scope="row"{long}>{_text(line.label)}</th>'
            ]
            for column, (text, key) in enumerate(zip(texts, keys, strict=True)):
                if (row, column) in grid.answers:
                    cells.append(_answer(grid, row, column, kinds[column]))
                else:
                    named = f' data-cell="{key}"' if key and text else ""
                    cells.append(f"<td{_classes(kinds[column])}{named}>{_text(text)}</td>")
            yield "".join(cells) + "</tr>"


def printing(grid: Grid) -> Markup:
    """Attributes that fit a table to paper: where the script splits it, or else how it shrinks."""
    fit = paper.fit(grid)
    # A browser's sans-serif type is wider than the measure, and is set at full size.
    whole = paper.WIDTH / (fit.width * _WIDER * paper.FULL_SIZE / fit.size)
    if whole >= 1:
        return Markup()
    if len(fit.runs) < 2:
        return Markup(f' style="--shrink: {whole:.2f}"')
    piece = fit.size / (_WIDER * paper.FULL_SIZE)
    starts = ",".join(str(run.start + 1) for run in fit.runs)
    return Markup(f' style="--shrink: {whole:.3f}; --piece: {piece:.2f}" data-pieces="{starts}"')


def _text(text: str) -> str:
    return escape(printable(text))


def _classes(names: Sequence[str]) -> str:
    return f' class="{" ".join(filter(None, names))}"' if any(names) else ""


def _answer(grid: Grid, row: int, column: int, kinds: list[str]) -> str:
    answer, wide = grid.answers[row, column], "wide" * (column in grid.table.wide)
    if not answer.verdict:
        return (
            f"<td{_classes([*kinds, 'answer', wide])}><span "
            f'class="box">{_text(answer.text)}</span></td>'
        )
    sign, meaning = VERDICTS[answer.verdict]
    number = f"<sup>{grid.numbers[row, column]}</sup>" if answer.comment else ""
    said = _text(answer.comment or meaning)
    return (
        f'<td{_classes([*kinds, answer.verdict, wide])} title="{said}">{_text(answer.text)}'
        f'<span class="sign" role="img" aria-label="{meaning}">{sign}{number}</span></td>'
    )
