"""Where a number comes from: its rule in symbols, then with the numbers put in."""

from dataclasses import dataclass

import numpy as np

from tracer.arithmetic import Kind
from tracer.display import cell_text, entry_text, symbols_text
from tracer.entries import Polynomial, SignWord
from tracer.notation import ATOM, PRODUCT, SIGNED, Notation, Written
from tracer.numbers import significant
from tracer.rules import ZERO, Call, Cells, Constant, Rule
from tracer.rules import rule as as_rule
from tracer.table import Table
from tracer.trace import Trace

# Side working longer than this is named in a formula, and not spelled out in it.
_LONGEST_ASIDE = 40


@dataclass(frozen=True)
class Explanation:
    """One entry of a table: `name = formula = substitution = result`."""

    name: str
    why: str
    formula: str
    substitution: str
    result: str

    def __str__(self) -> str:
        lines = list(dict.fromkeys(filter(None, (self.formula, self.substitution, self.result))))
        margin = " " * len(self.name)
        steps = [f"{margin if i else self.name} = {line}" for i, line in enumerate(lines)]
        return "\n".join([self.why, *steps] if self.why else steps)


class Places:
    """The table, row and column of every cell that is shown."""

    def __init__(self, trace: Trace) -> None:
        self.tables = list(trace.tables())
        self._table = np.full(trace.size, -1, dtype=np.int32)
        self._offset = np.zeros(trace.size, dtype=np.int32)
        for number, table in enumerate(self.tables):
            self._table[table.grid.ravel()] = number
            self._offset[table.grid.ravel()] = np.arange(table.grid.size)
        self._table[0] = -1

    def find(self, cell: int) -> tuple[Table, int, int] | None:
        if cell >= len(self._table) or self._table[cell] < 0:
            return None
        table = self.tables[self._table[cell]]
        return table, *divmod(int(self._offset[cell]), len(table.columns))


class Explainer:
    """Explains any entry of one trace."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.places = Places(trace)
        self._sizes: dict[int, int] = {}
        # The reader sees these inside an expression, so a later formula names them.
        self._coefficients = {
            term.coefficient.ids
            for table in self.places.tables
            for entry in table.texts.values()
            if isinstance(entry, Polynomial)
            for term in entry.shown
            if term.coefficient and trace.step_of(term.coefficient.ids).symbol
        }

    def name(self, cell: int) -> str:
        """The step's symbol for the cell, else the name of what it copies, else its place."""
        named = self.trace.step_of(cell).name(cell)
        if named:
            return named
        rule = self.trace.rule_of(cell)
        if isinstance(rule, Cells) and rule.ids:
            return self.name(rule.ids)
        place = self.places.find(cell)
        if place is None:
            return cell_text(self.trace, cell)
        table, row, column = place
        return f"{table.rows[row].label}({table.columns[column]})"

    def spelled_out(self, cell: int, depth: int = 0) -> bool:
        """Whether a cell is side working short enough to be written into its readers."""
        if self.trace.shown[cell] or self.trace.kinds[cell] >= Kind.INPUT:
            return False
        if self.trace.step_of(cell).start in self.trace.named:
            return False
        return cell not in self._coefficients and self._size(cell, depth) <= _LONGEST_ASIDE

    def _size(self, cell: int, depth: int) -> int:
        if cell not in self._sizes:
            if depth > _LONGEST_ASIDE:
                return _LONGEST_ASIDE + 1
            reads = [leaf.ids for leaf in self.trace.rule_of(cell).leaves() if leaf.ids]
            reads = [read for read in reads if not self.trace.is_bare(read)]
            self._sizes[cell] = sum(
                self._sizes[read] if self.spelled_out(read, depth + 1) else 1 for read in reads
            )
        return self._sizes[cell]

    def sources(self, cell: int) -> list[int]:
        """The shown cells that a cell is worked from, through any side working."""
        found: list[int] = []
        seen, waiting = {0}, [cell]
        while waiting:
            for leaf in self.trace.rule_of(waiting.pop()).leaves():
                if leaf.ids not in seen and not self.trace.is_bare(leaf.ids):
                    seen.add(leaf.ids)
                    (found if self.trace.shown[leaf.ids] else waiting).append(leaf.ids)
        return found

    def cell(self, cell: int) -> Explanation:
        trace, step, rule = self.trace, self.trace.step_of(cell), self.trace.rule_of(cell)
        name, result = self.name(cell), cell_text(trace, cell) or "none"
        if step.kind >= Kind.INPUT or isinstance(rule, Constant) or rule is ZERO:
            given = "Given in the problem." if step.kind == Kind.INPUT else ""
            return Explanation(name, step.why or given, "", "", result)
        why = step.why
        if isinstance(rule, Cells) and not why and (place := self.places.find(rule.ids)):
            source = self.cell(rule.ids)
            why = f'Copied from "{place[0].heading.title}". {source.why}'.strip()
            return Explanation(name, why, source.formula, source.substitution, result)
        if (
            isinstance(rule, Cells)
            and trace.kinds[rule.ids] < Kind.INPUT
            and not trace.shown[rule.ids]
        ):
            rule = trace.rule_of(rule.ids)
        return Explanation(name, why, *self._both(rule), result)

    def _both(self, rule: Rule) -> tuple[str, str]:
        rule = self._as_written(rule)
        return _Symbols(self).write(rule)[0], _Numbers(self).write(rule)[0]

    def _as_written(self, rule: Rule) -> Rule:
        """A rule with short side working put in, and only the case that applies."""
        if type(rule) is Cells:
            if self.trace.is_bare(rule.ids):
                return as_rule(float(significant(self.trace.value(rule), 12)))
            spelled = rule.ids and self.spelled_out(rule.ids)
            return self._as_written(self.trace.rule_of(rule.ids)) if spelled else rule
        if type(rule) is Call and (case := self._case(rule)) is not None:
            return self._as_written(case)
        return rule.rebuilt([self._as_written(part) for part in rule.parts()])

    def _case(self, call: Call) -> Rule | None:
        value, first = self.trace.value, call.arguments[0]
        if call.name == "if_less":
            return call.arguments[2 if value(first) < value(call.arguments[1]) else 3]
        if call.name == "within":
            return first
        clipped = call.name == "min" and type(first) is Call and first.name == "max"
        if clipped and len(call.arguments) == len(first.parts()) == 2:
            return next(
                (r for r in (*first.parts(), call.arguments[1]) if value(r) == value(call)), None
            )
        return None

    def entry(self, table: Table, row: int, column: int) -> Explanation | None:
        """The explanation of whatever stands at a place; None if it is empty."""
        if table.grid[row, column]:
            return self.cell(int(table.grid[row, column]))
        entry = table.texts.get((row, column))
        if entry is None:
            return None
        name = f"{table.columns[column]}({table.rows[row].label})"
        result = entry_text(self.trace, entry)
        if isinstance(entry, SignWord):
            why = f"From the sign of {self.name(entry.cell.ids)}."
            return Explanation(name, why, "", "", result)
        if not isinstance(entry, Polynomial):
            return Explanation(name, "", "", "", result)
        formula, numbers = [], []
        for term in entry.shown:
            if term.coefficient:
                shift = f" - {cell_text(self.trace, term.shift.ids)}" if term.shift else ""
                cell = term.coefficient.ids
                own = cell in self._coefficients and not self.trace.shown[cell]
                own = own and self.trace.kinds[cell] < Kind.INPUT
                symbols, put_in = self._both(self.trace.rule_of(cell) if own else term.coefficient)
                formula.append(f"({symbols}){symbols_text(term, shift)}")
                numbers.append(f"({put_in}){symbols_text(term, shift)}")
        return Explanation(name, "", " + ".join(formula), " + ".join(numbers), result)


class _Symbols(Notation):
    def __init__(self, explainer: Explainer) -> None:
        self.explainer = explainer

    def cell(self, cell: int) -> Written:
        name = self.explainer.name(cell)
        return name, SIGNED if name.startswith("-") else ATOM


class _Numbers(_Symbols):
    def cell(self, cell: int) -> Written:
        text = cell_text(self.explainer.trace, cell)
        return text, SIGNED if text.startswith("-") else PRODUCT - 1 if "/" in text else ATOM
