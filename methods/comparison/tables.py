"""The comparison's tables, graph and results."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from methods.answers import QUANTITIES, Path, label_of, unit_of
from methods.comparison.runs import Run, Trial
from tracer.arithmetic import Kind
from tracer.build import blank
from tracer.entries import Entry
from tracer.figures import Figure, Graph, Series
from tracer.rules import Array, Cells
from tracer.table import Heading
from tracer.tabulate import Column, Line, by_columns, by_rows
from tracer.trace import Trace

SHEET = "Comparison"
_NOISE = 1e-9  # of the largest answer in the same unit


class SideBySide:
    """`exact` is by answer; `values`, `differences` and `differs` are (runs, answers)."""

    def __init__(self, trace: Trace, trial: Trial) -> None:
        self.trace, self.trial, self.runs = trace, trial, trial.runs
        listed = dict.fromkeys(path for run in self.runs for path in run.answers)
        self.paths = [path for key in QUANTITIES for path in listed if path[0] == key]
        self.labels = [label_of(path) for path in self.paths]
        self.units = [unit_of(trial.problem, path) for path in self.paths]
        self.fine: Array = np.array([QUANTITIES[path[0]].fine for path in self.paths])
        self._numbers()

        trace.section("Methods", "Each method has worked the problem with the same options.", SHEET)
        trace.draw(self._sketch)
        self._summary()
        self._notes()
        if graph := self._graph():
            trace.draw(lambda: [graph])
        for key in QUANTITIES:
            rows = [number for number, path in enumerate(self.paths) if path[0] == key]
            if key == "displacements":
                rows = [row for row in rows if self.moves[row]]
            if rows:
                self._quantity(key, rows)
        self._left_out()
        self._results()
        trace.not_live.append(
            "The methods' answers are numbers; `handtrace solve` gives each one live."
        )

    def _numbers(self) -> None:
        trace, count = self.trace, len(self.paths)
        columns = [self.trial.exact, *(run.answers for run in self.runs)]
        numbers = np.array([[its.get(path, np.nan) for path in self.paths] for its in columns])
        sizes = np.fmax.reduce(abs(numbers), axis=0)
        trace.scale(float(sizes[~self.fine].max(initial=0)))
        known, units = np.nan_to_num(abs(numbers[0])), np.array(self.units)
        largest = {unit: known[units == unit].max() for unit in set(self.units)}
        self.scale: Array = np.array([largest[unit] for unit in self.units])
        self.noise: Array = _NOISE * (self.scale + np.where(self.fine, 1e-4, 1))
        # The last bits of floating point would print as differences of 3e-15.
        numbers[abs(numbers) < 1e-3 * self.noise] = 0
        numbers = np.where(abs(numbers - numbers[0]) < 1e-3 * self.noise, numbers[0], numbers)
        self.moves: Array = np.nan_to_num(numbers).any(axis=0)
        self.gaps: Array = np.nan_to_num(abs(numbers[1:] - numbers[0]))
        shows = ~self.fine & (self.gaps >= 0.005 * 10.0**-trace.decimals)
        self.differs: Array = (self.gaps > self.noise) | shows

        # Under hand rounding the exact answers keep two more places, so that the error shows.
        kind = Kind.FINE if trace.arithmetic.rounds else Kind.VALUE
        self.exact = self._put(numbers[0], ~np.isnan(numbers[0]), "Exact", kind)
        self.values, self.differences = blank(len(self.runs), count), blank(len(self.runs), count)
        for n, (run, own) in enumerate(zip(self.runs, numbers[1:], strict=True)):
            values = self._put(own, ~np.isnan(own), run.method.title, Kind.VALUE)
            both = (values.ids != 0) & (self.exact.ids != 0)
            self.values.ids[n] = values.ids
            self.differences.ids[n] = self._put(values, both, "Difference", Kind.FINE).ids

    def _put(self, numbers: Array | Cells, present: Array, symbol: str, kind: Kind) -> Cells:
        """Numbers as new cells; cells less the exact ones."""
        cells = blank(len(self.paths))
        for fine in (False, True):
            places = np.flatnonzero(present & (self.fine == fine))
            if len(places):
                own = numbers[places]
                cells.ids[places] = self.trace.put(
                    own - self.exact[places] if isinstance(own, Cells) else own,
                    symbol,
                    [self.labels[place] for place in places.tolist()],
                    kind=Kind.PLAIN if fine else kind,
                ).ids
        return cells

    def _sketch(self) -> Iterable[Figure]:
        return [f for draw in self.runs[0].sketches for f in draw() if f.id == "problem"]

    def _summary(self) -> None:
        trace = self.trace
        rows: list[tuple[str, Line]] = []
        for n, run in enumerate(self.runs):
            line: list[Entry] = [None, None]
            if run.cycles:
                line = [trace.fixed(run.cycles, "Cycles"), "yes" if run.converged else "no"]
            if self.differs[n].any():
                line += self._worst(n)
            elif self.differences[n]:
                line.append(trace.put(0, "Difference", kind=Kind.FINE))
            rows.append((run.method.title, line))
        notes = ["The share is of the largest exact answer in the same unit."]
        heading = Heading(
            "methods", "Cycles and largest differences", "Method", notes=notes, role="check"
        )
        columns = ["Cycles", "Converged", "Difference", "Unit", "At", "Share"]
        by_rows(trace, heading, columns, rows, ["", "", "", "", "", "%"])

    def _worst(self, run: int) -> list[Entry]:
        """The difference that is largest for its unit, and where it is."""
        shares = self.differs[run] * self.gaps[run] / np.maximum(self.scale, self.noise)
        worst = int((shares >= shares.max() * (1 - 1e-9)).argmax())
        kind = Kind.PLAIN if self.fine[worst] else Kind.FINE
        size = self.trace.put(abs(self.differences[run, worst]), "Difference", kind=kind)
        share = None
        if self.scale[worst] > self.noise[worst]:
            share = self.trace.put(100 * size / float(self.scale[worst]), "Share", kind=Kind.FACTOR)
        place = f"{QUANTITIES[self.paths[worst][0]].title}: {self.labels[worst]}"
        return [size, self.units[worst], place, share]

    def _notes(self) -> None:
        trace, trial = self.trace, self.trial
        if len(self.runs) == 1:
            trace.note("Only one method is compared.")
        if trial.sources:
            sources = "; ".join(method.title for method in trial.sources)
            trace.note(f"The exact answers are worked without rounding by: {sources}.")
        if any(path[0] == "holding_forces" for path in trial.exact):
            trace.note(
                "They take the joints as held. A method that ignores --no-sway lets the frame "
                "sway, and so differs from them."
            )

    def _graph(self) -> Graph | None:
        series = [
            Series(_series_name(run, name), [n for n, _ in points], [size for _, size in points])
            for run in self.runs
            for name, sizes in run.residuals.items()
            if (points := [(n, size) for n, size in enumerate(sizes, 1) if size > 0])
        ]
        if not any(len(its.x) > 1 for its in series if isinstance(its.x, list)):
            return None
        return Graph(
            "convergence",
            "Convergence",
            "Cycle",
            "Left to do",
            series,
            logarithmic=True,
            caption="Each method's own measure of how far its results could still move.",
        )

    def _quantity(self, key: str, rows: list[int]) -> None:
        trace, quantity = self.trace, QUANTITIES[key]
        trace.section(quantity.title, "", SHEET)
        labels, units = [self.labels[row] for row in rows], [self.units[row] for row in rows]
        unit = units[0] if len(set(units)) == 1 else ""
        first: list[Column] = [] if unit or not any(units) else [("Unit", "", units)]
        titles = [run.method.title for run in self.runs]

        def columns(cells: Cells, kept: Array) -> list[Column]:
            return [(titles[n], "", cells[n, rows]) for n in np.flatnonzero(kept).tolist()]

        given = self.values.ids[:, rows].any(axis=1)
        by_columns(
            trace,
            Heading(quantity.id, quantity.title, quantity.stub, unit, role="check"),
            labels,
            [*first, ("Exact", "", self.exact[rows]), *columns(self.values, given)],
        )
        differs = self.differs[:, rows].max(axis=1)
        if differs.any():
            notes = ["The other methods give the exact answers."] * bool((given & ~differs).any())
            title = f"{quantity.title} less the exact ones"
            heading = Heading(
                f"{quantity.id}-differences", title, quantity.stub, unit, notes=notes, role="check"
            )
            by_columns(trace, heading, labels, [*first, *columns(self.differences, differs)])
        elif self.exact[rows]:
            trace.note("No method differs from the exact answers.")

    def _left_out(self) -> None:
        left_out = self.trial.left_out
        if left_out:
            self.trace.section("Methods left out", "", SHEET)
            by_columns(
                self.trace,
                Heading("left-out", "Methods left out", "Method"),
                [method.title for method in left_out],
                [("Why", "", list(left_out.values()))],
            )

    def _results(self) -> None:
        self.trace.results = {
            "exact": _nested(self.paths, self.exact),
            "methods": {
                run.method.name: {
                    "cycles": run.cycles,
                    "converged": run.converged,
                    "results": _nested(self.paths, self.values[n]),
                    "differences": _nested(self.paths, self.differences[n]),
                }
                for n, run in enumerate(self.runs)
            },
            "left_out": {method.name: why for method, why in self.trial.left_out.items()},
        }


def _series_name(run: Run, engine: str) -> str:
    return run.method.title if len(run.residuals) == 1 else f"{run.method.title}: {engine}"


def _nested(paths: Sequence[Path], cells: Cells) -> dict[str, Any]:
    """The cells that are not blank, arranged as in a method's own results."""
    tree: dict[str, Any] = {}
    for (*branches, leaf), cell in zip(paths, cells, strict=True):
        if cell:
            branch = tree
            for key in branches:
                branch = branch.setdefault(key, {})
            branch[leaf] = cell
    return tree
