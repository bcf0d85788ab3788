"""The trace: every cell's value, the step that made it, and the document that shows it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from tracer import limits
from tracer.arithmetic import Arithmetic, Kind, decimals_for
from tracer.errors import HandtraceError
from tracer.figures import Board, Figure
from tracer.meaning import Quantity
from tracer.numbers import Irrational
from tracer.rules import ZERO, Array, Cells, Constant, Index, Operand, Rule, rule
from tracer.stages import Stage
from tracer.table import Table

# Known wrong rules for a step, each with its diagnosis. Only the marker calls for them.
Mistakes: TypeAlias = Callable[[], Iterable[tuple[str, Rule]]]
Names: TypeAlias = "str | Sequence[str]"


@dataclass(slots=True)
class Step:
    """One rule, and the consecutive cells that it fills."""

    start: int
    shape: Index
    rule: Rule
    kind: Kind
    symbol: str  # "DF"; formulas name the cell DF(B-A), or by `of` alone if this is empty
    of: Names  # the bracket's text, or one for each cell along the last axis
    why: str  # the rule in words
    mistakes: Mistakes | None
    inexact: bool  # worked in floats even among fractions, and may hold no number
    stage: str  # of the method: the part of the working that it belongs to

    @property
    def quantity(self) -> Quantity:
        """One that the course has no name for goes by its symbol alone."""
        return self.symbol if isinstance(self.symbol, Quantity) else Quantity(self.symbol)

    @property
    def stop(self) -> int:
        size = 1
        for length in self.shape:
            size *= length
        return self.start + size

    def index(self, cell: int) -> Index:
        """Where a cell stands in this step's array."""
        rest, index = cell - self.start, []
        for length in reversed(self.shape):
            rest, place = divmod(rest, length)
            index.append(place)
        return tuple(reversed(index))

    def name(self, cell: int) -> str:
        """The cell's symbol, or nothing if the step gave it none."""
        of = self.of if isinstance(self.of, str) else self.of[self.index(cell)[-1]]
        return f"{self.symbol}({of})" if of and self.symbol else self.symbol or of


@dataclass(slots=True)
class Section:
    """A numbered part of the answer. Sections with one `sheet` share a worksheet."""

    title: str
    text: str
    sheet: str
    items: list[Table | str] = field(default_factory=list)
    drawings: list[Callable[[], Iterable[Figure]]] = field(default_factory=list)

    def figures(self) -> list[Figure]:
        return [figure for draw in self.drawings for figure in draw()]


@dataclass(slots=True)
class Guard:
    """A warning that the workbook shows once changed inputs make any of `broken` positive."""

    broken: Callable[[], Rule]
    message: str


class Trace:
    """A method writes steps and tables here; everything else is read from them."""

    def __init__(self, arithmetic: Arithmetic | None = None) -> None:
        self.arithmetic = arithmetic or Arithmetic()
        self.values: Array = np.zeros(1024, dtype=object if self.arithmetic.exact else float)
        self.values[0] = Fraction(0)
        self.kinds: Array = np.zeros(1024, dtype=np.int8)
        self.shown: Array = np.zeros(1024, dtype=bool)  # whether a table shows the cell
        self.size = 1
        self.steps: list[Step] = []  # each reads only cells that come before its own
        self.starts: list[int] = []
        self.roundings = [self.arithmetic.rounding(kind) for kind in Kind]
        shown, rounded = self.arithmetic.shown, self.arithmetic.decimals
        self._decimals = shown if rounded is None else rounded

        self.title = ""
        self.method = ""  # its name in words
        self.method_id = ""
        self.sections: list[Section] = []
        self.stage = ""  # of the steps now being put
        # Nested dicts and lists of cells and plain values; a part may be a function that makes it.
        self.results: dict[str, Any] = {}
        self.boards: list[Callable[[], Board]] = []  # made only for a workbook
        # By table id, how it is printed, where --layout asks for another way; see `views`.
        self.layouts: dict[str, Callable[[Trace, Table], Sequence[Table]]] = {}
        self.laid_out: set[str] = set()  # the words of --layout that found a table
        self.parts: dict[str, list[Table]] = {}  # of a view: by id, what each table became
        self.source: Trace | None = None  # of a view, the trace that it shows
        self.named: set[int] = set()  # the starts of side steps that explanations call by name
        self.guards: list[Guard] = []
        self.ignored: dict[str, str] = {}  # by option that this problem gave no use, the reason
        # Each looks for a way in which the answer may not be as meant. Some work the problem again.
        self.doubts: list[Callable[[], Iterable[str]]] = []
        self.not_live: list[str] = []  # what the workbook does not follow, each a sentence
        # For marking. A method that iterates makes a `Reader` of students' cycles, and each of
        # `other_ways` lists changes of options that give working just as valid.
        self.stages: Sequence[Stage] = ()
        self.reader: Callable[[], Any] | None = None
        self.other_ways: list[Callable[[], Iterable[dict[str, Any]]]] = []
        # Other questions that a student may have answered, each with the words for that.
        self.misreadings: Callable[[], Iterable[tuple[str, Any]]] | None = None
        self.loads: dict[int, str] = {}  # by the cell of its size, what each load is called
        self.converged = True
        self.gave_up = False  # the iteration ran out of cycles that the user had not limited
        self.cycles = 0
        self.residuals: dict[str, list[float]] = {}  # by engine, one for each cycle

    def put(
        self,
        formula: Operand,
        symbol: str = "",
        of: Names = "",
        *,
        kind: Kind = Kind.VALUE,
        why: str = "",
        mistakes: Mistakes | None = None,
        inexact: bool = False,
    ) -> Cells:
        """Work a rule out, and write the result into new cells."""
        made = formula if isinstance(formula, Rule) else rule(formula)
        step = Step(self.size, (), made, kind, symbol, of, why, mistakes, inexact, self.stage)
        value = self.evaluate(step, self.values)
        start = self.size
        if isinstance(value, np.ndarray) and value.ndim:
            step.shape = value.shape
            stop = self._reserve(value.size)
            self.values[start:stop] = value.ravel()
            self.kinds[start:stop] = kind
            cells = Cells(np.arange(start, stop).reshape(value.shape))
        else:
            self._reserve(1)
            self.values[start] = value
            self.kinds[start] = kind
            cells = Cells(start)
        if self.size > start:
            self.steps.append(step)
            self.starts.append(start)
        return cells

    def side_step(self, formula: Operand, symbol: str = "", of: Names = "") -> Cells:
        """Unrounded side working. A rule that is already a cell, or blank, is left as it is."""
        if isinstance(formula, Cells) and (formula.shape or not self.is_bare(formula.ids)):
            return formula
        return self.put(formula, symbol, of, kind=Kind.PLAIN)

    def is_bare(self, cell: int) -> bool:
        """Whether a cell is a lever arm or a cosine, which the working writes as a plain number."""
        return bool(self.kinds[cell] == Kind.MEASURED and not self.shown[cell])

    def keep_name(self, cells: Cells) -> Cells:
        """Have explanations write this side working by its symbol, and not spell it out."""
        if cells:
            self.named.add(self.step_of(int(np.max(cells.ids))).start)
        return cells

    def input(self, numbers: float | Sequence[float] | Array, symbol: str, of: Names = "") -> Cells:
        """Numbers from the problem, which the workbook's reader may change."""
        return self.put(_constant(numbers), symbol, of, kind=Kind.INPUT)

    def fixed(
        self,
        numbers: float | Sequence[float] | Array,
        symbol: str,
        of: Names = "",
        *,
        inexact: bool = False,
    ) -> Cells:
        """Numbers that no rule makes and that the workbook does not follow."""
        return self.put(_constant(numbers), symbol, of, kind=Kind.FIXED, inexact=inexact)

    def copy(self, cells: Cells) -> Cells:
        """The same numbers written again, so that later rules can read the new place."""
        again = self.put(cells, kind=Kind.PLAIN)
        kinds = self.kinds[cells.ids]
        self.kinds[again.ids] = np.where(kinds >= Kind.INPUT, Kind.PLAIN, kinds)
        return again

    def evaluate(self, step: Step, values: Array) -> Any:
        """A step's result on any store of values, rounded as the arithmetic asks."""
        try:
            if step.inexact and values.dtype.hasobject:
                return self._in_floats(step.rule, values)
            value = step.rule.on(values)
        except Irrational as error:
            raise Irrational(f"{error.what}{f' in {step.symbol}' if step.symbol else ''}") from None
        rounding = self.roundings[step.kind]
        return value if rounding is None else rounding(value)

    def _in_floats(self, formula: Rule, values: Array) -> Any:
        floats = np.zeros(len(values))
        for leaf in formula.leaves():
            floats[leaf.ids] = values[leaf.ids]
        return np.asarray(formula.on(floats), dtype=float).astype(object)[()]

    def value(self, formula: Rule) -> Any:
        """A rule's present value as a float or an array of floats, for making choices."""
        if self.arithmetic.exact:
            return np.asarray(self._in_floats(formula, self.values), dtype=float)[()]
        return formula.on(self.values)

    def replay(self, changes: dict[int, float]) -> Array:
        """All the values again with some cells overwritten, as a spreadsheet would have them."""
        values = self.values[: self.size].astype(float)
        forced = sorted(changes)
        for step in self.steps:
            values[step.start : step.stop] = np.ravel(self.evaluate(step, values))
            for cell in forced[
                bisect_right(forced, step.start - 1) : bisect_right(forced, step.stop - 1)
            ]:
                values[cell] = changes[cell]
        return values

    def _reserve(self, count: int) -> int:
        self.size += count
        if self.size > len(self.values):
            self.check_size(self.size)
            extra = max(len(self.values), self.size - len(self.values))
            self.values = _longer(self.values, extra)
            self.kinds = _longer(self.kinds, extra)
            self.shown = _longer(self.shown, extra)
        return self.size

    def check_size(self, cells: int) -> None:
        """Refuse working of this many cells if it is past the limit."""
        limit = limits.EXACT_CELLS if self.arithmetic.exact else limits.CELLS
        if cells > limit:
            mend = "Use fewer cycles, simultaneous release or a smaller structure."
            raise HandtraceError(
                f"The working would need more than {limit:,} table cells, which is the limit. "
                + ("Leave out --exact." if self.arithmetic.exact else mend)
            )

    def check_growth(self, start: int, repeats: int) -> None:
        """Refuse now if repeating the working since cell `start` would pass a limit."""
        self.check_size(self.size + repeats * (self.size - start))
        if self.arithmetic.exact:
            _check_fractions(self.values[start : self.size])

    def step_of(self, cell: int) -> Step:
        return self.steps[bisect_right(self.starts, cell) - 1]

    def quantity_of(self, cell: int) -> Quantity:
        """That of its step; a copy has that of its source."""
        quantity, source = self.step_of(cell).quantity, self.rule_of(cell)
        if not quantity.name and type(source) is Cells and source.ids:
            return self.quantity_of(source.ids)
        return quantity

    def rule_of(self, cell: int) -> Rule:
        """The formula of a single cell."""
        if not cell:
            return ZERO
        step = self.step_of(cell)
        return step.rule.pick(step.index(cell))

    @property
    def decimals(self) -> int:
        """The decimals shown for moments and forces."""
        return 2 if self._decimals is None else self._decimals

    def scale(self, largest: float) -> None:
        """Choose the decimals shown from the size of the values, unless they are settled."""
        if self._decimals is None:
            self._decimals = decimals_for(largest, self.arithmetic.figures)

    def section(self, title: str, text: str = "", sheet: str = "Working") -> None:
        """Begin the next part of the answer; `text` says in a line what it does."""
        self.sections.append(Section(title, text, sheet))
        self.stage = title

    def note(self, text: str) -> None:
        """Add a sentence to the present section."""
        self.sections[-1].items.append(text)

    def draw(self, figures: Callable[[], Iterable[Figure]]) -> None:
        """Add figures to the present section. They are made only if an exporter asks."""
        self.sections[-1].drawings.append(figures)

    def guard(self, broken: Callable[[], Rule], message: str) -> None:
        self.guards.append(Guard(broken, message))

    def warn(self, text: str) -> None:
        self.doubts.append(lambda: [text])

    @cached_property
    def warnings(self) -> list[str]:
        """Sentences that head the finished answer: it was solved, but perhaps not as meant."""
        return list(dict.fromkeys(text for doubt in self.doubts for text in doubt()))

    def tables(self) -> Iterator[Table]:
        for section in self.sections:
            yield from (item for item in section.items if not isinstance(item, str))

    def finish(self) -> None:
        """Settle the decimals shown, and refuse working that lost its numbers."""
        values = self.values[: self.size]
        if self.arithmetic.exact:
            _check_fractions(values)
            values = values.astype(float)
        for cell in np.flatnonzero(~np.isfinite(values)).tolist():
            step = self.step_of(cell)
            if not step.inexact:
                raise HandtraceError(
                    f"{step.name(cell) or 'A step'} divides by zero or overflows. "
                    "Check for a zero or extreme length, stiffness or load."
                )
        if self._decimals is None:
            rounded = values[self.kinds[: self.size] == Kind.VALUE]
            self.scale(float(np.nanmax(np.abs(rounded), initial=0)))


def _constant(numbers: float | Sequence[float] | Array) -> Constant:
    return Constant(np.asarray(numbers, dtype=float) if np.ndim(numbers) else numbers)


def _longer(array: Array, extra: int) -> Array:
    # The tail of a fresh zero array costs no memory until it is written.
    longer = np.zeros(len(array) + extra, dtype=array.dtype)
    longer[: len(array)] = array
    return longer


def _check_fractions(values: Array) -> None:
    most = limits.FRACTION_DIGITS * 10 // 3
    if any(isinstance(v, Fraction) and v.denominator.bit_length() > most for v in values):
        raise HandtraceError(
            f"The fractions grow past {limits.FRACTION_DIGITS:,} digits, which is the limit. "
            "Give fewer --cycles, or leave out --exact."
        )
