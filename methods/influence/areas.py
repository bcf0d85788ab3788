"""The areas under a line, and the spans to load for the worst effect."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from methods.influence.asked import Worked
from methods.influence.line import Line
from methods.influence.roots import Balance
from methods.model.quantities import CROSSING
from methods.model.units import Units
from tracer.arithmetic import Kind
from tracer.build import maximum, minimum, stack, total
from tracer.entries import SignWord
from tracer.rules import ONE, ZERO, Cells, add
from tracer.table import Heading, Row
from tracer.tabulate import by_columns


def _stretches(crossing: Balance) -> Iterator[tuple[str, int, Cells, Cells]]:
    """The parts of the line that keep one sign: each one's name, piece, start and end."""
    pieces, roots = crossing.line.pieces, list(crossing.roots())
    for piece in range(pieces.count):
        name, why = pieces.name(piece), "Where the line crosses its axis."
        inner = [
            crossing.work(root, CROSSING, name, why) for root in roots if root.pieces == (piece,)
        ]
        for part, (a, b) in enumerate(pairwise([pieces.x[piece], *inner, pieces.x[piece + 1]]), 1):
            yield f"{name}, part {part}" if inner else name, piece, a, b


class Areas:
    """Sets `positive`, `negative` and `net`. It is side working unless it is to be shown."""

    def __init__(self, lines: Sequence[Line], *, shown: bool = False) -> None:
        self.trace = trace = lines[0].trace
        kind = Kind.FACTOR if shown else Kind.PLAIN
        self.names: list[str] = []
        self.ends: tuple[list[Cells], list[Cells]] = ([], [])
        areas = []
        for line in lines:
            crossing = Balance(line, [ZERO], [ONE])
            for name, piece, *ends in _stretches(crossing):
                start, end = map(self._placed, ends, ("from", "to"), [name] * 2) if shown else ends
                self.names.append(name)
                self.ends[0].append(start)
                self.ends[1].append(end)
                area, why = line.pieces.area_on(piece, start, end), "The area under the line."
                areas.append(trace.put(area, "A", name, kind=kind, why=why))
            if shown:
                crossing.guard()
        self.areas = stack(areas)
        self.positive = trace.put(total(maximum(self.areas, 0)), "A+", kind=kind)
        self.negative = trace.put(total(minimum(self.areas, 0)), "A-", kind=kind)
        self.net = trace.put(self.positive + self.negative, "A", kind=kind)

    def _placed(self, x: Cells, symbol: str, of: str) -> Cells:
        """A crossing is shown itself, so that it keeps its explanation."""
        if x and self.trace.quantity_of(x.ids).is_a(CROSSING):
            return x
        return self.trace.put(x, symbol, of, kind=Kind.PLAIN)

    def show(self, units: Units, unit: str) -> None:
        rows: list[Row | str] = [*self.names[:-1], Row(self.names[-1], style="ruled")]
        rows += ["Positive", "Negative", Row("Net", style="total")]
        by_columns(
            self.trace,
            Heading("areas", "Areas under the line", "Stretch"),
            rows,
            [
                ("From x", units.length, self.ends[0]),
                ("To x", units.length, self.ends[1]),
                ("Area", unit, [*self.areas, self.positive, self.negative, self.net]),
            ],
        )
        self.trace.results["areas"] = {"positive": self.positive, "negative": self.negative}


def show_spans(worked: Worked, unit: str) -> None:
    trace, noise = worked.line.trace, worked.line.leeway * worked.line.size
    names, cells = [], []
    for name, line, start, end in worked.spans:
        first, last = line.at.searchsorted([trace.value(start), trace.value(end)]).tolist()
        x, curved = line.pieces.x, line.pieces.curved
        whole = (line.pieces.area_on(n, x[n], x[n + 1]) for n in range(first, last))
        area = add(whole) if curved else line.area(start, end)
        names.append(name)
        cells.append(trace.put(area, "A", name, kind=Kind.FACTOR, why="The area over the span."))
    words = [
        SignWord(cell, "the largest effect", "the smallest effect", "", noise) for cell in cells
    ]
    note = "Where the line changes sign in a span, loading only a part of it does a little more."
    heading = Heading("spans", "Spans to load", "Span", notes=[note])
    by_columns(trace, heading, names, [("Net area", unit, cells), ("Load it for", "", words)])
    values = dict(zip(names, trace.value(stack(cells)).tolist(), strict=True))
    trace.results["spans_to_load"] = {
        key: [name for name, area in values.items() if sign * area > noise]
        for key, sign in (("max", 1), ("min", -1))
    }
