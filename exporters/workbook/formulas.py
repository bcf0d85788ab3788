"""Rules as Excel formulas. Side working is written into its readers, or onto a sheet of its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from exporters.workbook.layout import Layout
from exporters.workbook.patterns import Patterns
from tracer.arithmetic import Kind
from tracer.display import negligible, symbols_text, term_text
from tracer.entries import Polynomial, SignWord, Term
from tracer.functions import FUNCTIONS
from tracer.notation import ATOM, PRODUCT, SIGNED, SUM, Notation, Written, bracket
from tracer.rules import Call, Cells, Constant, Rule, Sum, add
from tracer.trace import Step

SIDE_SHEET = "Side working"
SIDE_TOP = 4  # its first row of numbers, from 0
_LONGEST_ASIDE = 140  # characters; longer side working gets a cell of its own
_DEEPEST = 12
_LONGEST_REPEATED = 60  # of a number that its rounding's formula has several times
# These keep a formula inside Excel's 8,192 characters, 255 arguments and 64 levels of functions.
_LONGEST, _MOST_TERMS, _MOST_NESTED = 3000, 40, 10


@dataclass
class SideCell:
    name: str
    formula: str  # without "="; empty for a bare number
    value: Any
    kind: int = Kind.PLAIN


class _Spilled(Rule):
    """A part of a formula that stands in a cell of its own."""

    def __init__(self, address: str) -> None:
        self.address = address


def quoted(text: str) -> str:
    """Text as a formula's literal, in pieces of the length that Excel allows."""
    pieces = [text[start : start + 120] for start in range(0, len(text), 120)] or [""]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


class Formulas(Notation):
    plus, minus, times, over, comma, pi = "+", "-", "*", "/", ",", "PI()"

    def __init__(self, layout: Layout) -> None:
        self.trace = layout.trace
        self._prefixes = [f"{quote_sheetname(sheet.name)}!" for sheet in layout.sheets]
        self._sheet, self._row, self._column = (
            layout.sheet.tolist(),
            layout.row.tolist(),
            layout.column.tolist(),
        )
        self._letters = [xl_col_to_name(column) for column in range(max(self._column) + 1)]
        self._rank: dict[int, list[int]] = {}
        self._roundings = self.trace.roundings
        self.on_sheet = -1  # the number of the sheet being written; -1 for any other
        self.side: list[SideCell] = []
        self._inlined: dict[tuple[int, int], Written] = {}
        self._aside: dict[int, str] = {}
        self._waiting: list[tuple[int, SideCell]] = []
        self._recent = range(0)
        self._by_step: dict[int, Patterns | None] = {}
        self._slots: dict[int, Written] = {}  # what cells stand for while a pattern is spelled
        self._depth = self._nested = 0
        self._spilled: dict[
            int, tuple[Rule, str]
        ] = {}  # by id; holding a rule keeps its id its own
        self._cancels = False  # whether the formula so far has a sum that could lose digits

    def of(self, cell: int) -> str:
        """A cell's formula, without "="; empty if it is a bare number."""
        if not self._recent.start <= cell < self._recent.stop:
            self._turn_to(self.trace.step_of(cell))
        step = self._step
        if self._patterns and (written := self._patterns.written(cell)):
            return written[0]
        rule = step.rule.pick(step.index(cell))
        if step.kind in (Kind.INPUT, Kind.FIXED) or type(rule) is Constant:
            return ""
        return self._rounded(rule, step.kind, step.inexact)[0]

    def _turn_to(self, step: Step) -> None:
        """Cells are asked for row by row, and so mostly from one step after another."""
        self._step, self._recent = step, range(step.start, step.stop)
        if step.start not in self._by_step:
            suits = not self.trace.arithmetic.rounds and Patterns.suit(step)
            self._by_step[step.start] = (
                Patterns(step, self.cell, self._with_slots) if suits else None
            )
        self._patterns = self._by_step[step.start]

    def _with_slots(self, rule: Rule, slots: dict[int, Written]) -> Written:
        self._slots = slots
        written = self.write(rule)
        self._slots = {}
        return written

    def _rounded(self, rule: Rule, kind: int, inexact: bool) -> Written:
        rounding = self._roundings[kind]
        if rounding is None:
            return self.write(rule)
        if type(rule) is Cells and self._roundings[self.trace.kinds[rule.ids]] == rounding:
            return self.write(rule)
        outer, self._cancels = self._cancels, False
        text = self.write(rule)[0]
        settled = type(rule) is Sum and all(
            type(term) is Cells and self._roundings[self.trace.kinds[term.ids]] == rounding
            for term in rule.terms
        )
        if rounding.repeats and len(text) > _LONGEST_REPEATED:
            text = self.spill(rule, "before rounding")
        text = rounding.formula(text, cancels=self._cancels and not settled)
        self._cancels = outer
        return f'IFERROR({text},"")' if inexact else text, ATOM

    def address(self, cell: int) -> str:
        """Where a shown cell stands, as seen from the sheet being written."""
        sheet = self._sheet[cell]
        prefix = "" if sheet == self.on_sheet else self._prefixes[sheet]
        return f"{prefix}{self._letters[self._column[cell]]}{self._row[cell] + 1}"

    def cell(self, cell: int) -> Written:
        if self._slots:
            return self._slots[cell]
        if self._sheet[cell] >= 0:
            return self.address(cell), ATOM
        if cell in self._aside:
            return self._aside[cell], ATOM
        key = cell, self.on_sheet
        if key not in self._inlined:
            written = self._inline(cell)
            if written is None:
                return self._set_aside(cell), ATOM
            self._inlined[key] = written
        self._cancels |= self._roundings[self.trace.kinds[cell]] is None
        return self._inlined[key]

    def _inline(self, cell: int) -> Written | None:
        step = self.trace.step_of(cell)
        if step.kind == Kind.FIXED:
            return self.number(float(self.trace.values[cell]))
        if step.kind in (Kind.INPUT, Kind.MEASURED) or self._depth >= _DEEPEST:
            return None
        rule = step.rule.pick(step.index(cell))
        if type(rule) in (Sum, Call) and len(rule.parts()) > _MOST_TERMS:
            return None
        self._depth += 1
        written = self._rounded(rule, step.kind, step.inexact)
        self._depth -= 1
        return written if len(written[0]) <= _LONGEST_ASIDE else None

    def _set_aside(self, cell: int) -> str:
        trace = self.trace
        side = SideCell(trace.step_of(cell).name(cell), "", trace.values[cell], trace.kinds[cell])
        self._waiting.append((cell, side))
        self._aside[cell] = self.add_side(side)
        return self._aside[cell]

    def add_side(self, side: SideCell) -> str:
        """Put a cell on the side sheet, and give its address."""
        self.side.append(side)
        return f"{quote_sheetname(SIDE_SHEET)}!B{SIDE_TOP + len(self.side)}"

    def finish_side(self) -> None:
        """Write the formulas of the cells that were set aside, and of those that they need."""
        self.on_sheet = -1
        while self._waiting:
            cell, side = self._waiting.pop()
            side.formula = self.of(cell)

    def spill(self, rule: Rule, name: str = "part of a long formula") -> str:
        """Work a rule out on the side sheet, and give its address."""
        if id(rule) not in self._spilled:
            outer = self.on_sheet, self._nested
            self.on_sheet, self._nested = -1, 0
            side = SideCell(name, self.write(rule)[0], self.trace.value(rule))
            self.on_sheet, self._nested = outer
            self._spilled[id(rule)] = rule, self.add_side(side)
        return self._spilled[id(rule)][1]

    def write(self, rule: Rule) -> Written:
        """A formula of any length is kept short, by working its parts on the side sheet."""
        if type(rule) is _Spilled:
            return rule.address, ATOM
        written = super().write(rule)
        if len(written[0]) <= _LONGEST or len(rule.parts()) > _MOST_TERMS:
            return written  # many terms are already in a few cells of their own
        parts = [_Spilled(self.spill(part)) if part.parts() else part for part in rule.parts()]
        return super().write(rule.rebuilt(parts))

    def call(self, call: Call) -> Written:
        if self._nested >= _MOST_NESTED:
            return self.spill(call), ATOM
        if len(call.arguments) > _MOST_TERMS:
            chunks = (Call(call.name, chunk) for chunk in _chunks(list(call.arguments)))
            call = Call(call.name, [_Spilled(self.spill(chunk)) for chunk in chunks])
        self._nested += 1
        written = super().call(call)
        self._nested -= 1
        return written

    def joined(self, parts: Iterable[tuple[str, str]], name: str) -> str:
        """The address of a cell that joins texts, each given as its formula and present value."""
        formula = text = ""
        for part, value in parts:
            if len(formula) > _LONGEST:
                formula = self.add_side(SideCell(name, formula, text))
            formula, text = f"{formula}&{part}" if formula else part, text + value
        return self.add_side(SideCell(name, formula, text))

    def sum(self, terms: list[Rule]) -> Written:
        self._cancels = True
        if self._slots:
            return super().sum(terms)
        shown = [term.ids for term in terms if type(term) is Cells and self._sheet[term.ids] >= 0]
        if len(shown) == len(terms):
            if len(shown) > 3 and (whole := self._range(shown)):
                return f"SUM({whole})", ATOM
            if len(shown) <= _MOST_TERMS:
                return "+".join(map(self.address, shown)), SUM
        if len(terms) <= _MOST_TERMS:
            return super().sum(terms)
        return f"SUM({','.join(self.spill(add(chunk)) for chunk in _chunks(terms))})", ATOM

    def _range(self, cells: list[int]) -> str:
        """Cells as one range, if they are all the numbers in a stretch of a row or column."""
        first, last = cells[0], cells[-1]
        axis = int(self._row[first] == self._row[last])
        straight = axis or self._column[first] == self._column[last]
        if not straight or self._sheet[first] != self._sheet[last]:
            return ""
        rank = self._ranks(axis)
        if [rank[cell] for cell in cells] != list(range(rank[first], rank[first] + len(cells))):
            return ""
        return f"{self.address(first)}:{self.address(last).rpartition('!')[2]}"

    def _ranks(self, axis: int) -> list[int]:
        """Each cell's number when cells are read down the columns (0) or along the rows (1)."""
        if axis not in self._rank:
            keys = (self._column, self._row) if axis else (self._row, self._column)
            self._rank[axis] = np.lexsort((*keys, self._sheet)).argsort().tolist()
        return self._rank[axis]

    def number(self, number: float) -> Written:
        text = repr(number).removesuffix(".0").upper()
        return text, SIGNED if number < 0 else ATOM

    def power(self, base: str, power: int | Fraction) -> str:
        return f"{base}^{power}" if isinstance(power, int) and power > 0 else f"{base}^({power})"

    def negative(self, inner: Written) -> Written:
        # Excel reads -A1^2 as (-A1)^2.
        text = bracket(inner, PRODUCT)
        return f"-({text})" if "^" in text else f"-{text}", SIGNED

    def template(self, name: str) -> str:
        return FUNCTIONS[name].excel

    def sense(self, sense: SignWord) -> str:
        value = self.write(sense.cell)[0]
        words = (quoted(sense.zero), quoted(sense.positive), quoted(sense.negative))
        noise = self.number(sense.tolerance)[0]
        return f"IF(ABS({value})<={noise},{words[0]},IF({value}>0,{words[1]},{words[2]}))"

    def polynomial(self, polynomial: Polynomial) -> str:
        """A formula that spells the polynomial from its coefficients."""
        sheet, self.on_sheet = self.on_sheet, -1
        noise = negligible(polynomial.shown, self.trace.values)
        terms = [term for term in polynomial.shown if term.coefficient]
        parts = [
            (self._term(term, noise), term_text(self.trace, term, noise, self.trace.values))
            for term in terms
        ]
        self.on_sheet = sheet
        if not terms:
            return ""
        raw = self.joined(parts, "terms of an expression")
        formula = f'IF({raw}="","0",IF(LEFT({raw},2)=" -","-","")&MID({raw},4,32767))'
        return f"{formula}&{quoted(polynomial.suffix)}" if polynomial.suffix else formula

    def _reference(self, cells: Cells) -> str:
        cell = cells.ids
        return (
            self.address(cell)
            if self._sheet[cell] >= 0
            else self._aside.get(cell) or self._set_aside(cell)
        )

    def _size(self, cells: Cells) -> str:
        value = self._reference(cells)
        if self._roundings[self.trace.kinds[cells.ids]] is not None:
            return f"ABS({value})"
        return f"ROUND(ABS({value}),MAX(0,4-INT(LOG10(ABS({value})))))"

    def _term(self, term: Term, negligible: float) -> str:
        noise = f"{negligible / term.reach:.0E}"
        value, size = self._reference(term.coefficient), self._size(term.coefficient)
        symbols = quoted(symbols_text(term))
        if term.shift:
            shift = self._reference(term.shift)
            before, after = map(quoted, symbols_text(term, "\0").split("\0"))
            symbols = (
                f'IF({shift}=0,{symbols},{before}&IF({shift}>0," - "," + '
                f'")&{self._size(term.shift)}&{after})'
            )
        if term.powers:
            size = f'IF({size}=1,"",{size})&{symbols}'
        if term.over > 1:
            top = f"ABS({value})*{term.over}"
            whole = f"ROUND({top},0)"
            above = f'IF({whole}=1,"",{whole})&{symbols}' if term.powers else whole
            size = f'IF(ABS({top}-{whole})<1E-9*{top},{above}&"/{term.over}",{size})'
        return f'IF(ABS({value})<={noise},"",IF({value}<0," - "," + ")&{size})'


def _chunks(terms: list[Rule]) -> list[list[Rule]]:
    size = max(min(_MOST_TERMS, len(terms) // 2), -(-len(terms) // 200))
    return [terms[start : start + size] for start in range(0, len(terms), size)]
