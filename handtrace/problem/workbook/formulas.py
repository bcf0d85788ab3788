"""Working out simple formulas that were saved without their values, as openpyxl saves them."""

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

from handtrace.problem.quantities import NUMBER, Quantities
from handtrace.sheets import Sheet, Unstored
from methods.model.units import Units
from tracer import limits
from tracer.errors import HandtraceError

_REFERENCE = re.compile(
    r"(?:(?:'((?:[^']|'')+)'|(\w+))!)?(?<![\w.])\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})(?![\w(])"
)
_ARITHMETIC = re.compile(r"(?:[0-9.\s+\-*/^()]|[eE](?=[-+0-9])|SQRT|PI\(\))+")
# A spreadsheet reads -2^2 and 2^3^2 otherwise than arithmetic does.
_UNLIKE = re.compile(
    r"(?:^|[(+\-*/^])\s*-\s*(?:[0-9.]+\s*|[^0-9.].*)\^|\^\s*(?:[0-9.]+\s*|[^0-9.].*)\^"
)
_DEEPEST = 100
_UNKNOWN = (
    "its formula was saved without a value, and is more than plain arithmetic. Open the workbook "
    "in Excel or LibreOffice and save it again."
)


class Formulas:
    """Arithmetic, SQRT and PI over numbers and single cells. Nothing else is guessed at."""

    def __init__(self, data: bytes, sheets: Sequence[Sheet]) -> None:
        self._data, self._sheets = data, {sheet.name.casefold(): sheet for sheet in sheets}
        self._texts: dict[str, list[tuple[Any, ...]]] = {}

    def value(self, sheet: Sheet, row: int, column: int, depth: int = 0) -> Any:
        inside = row < len(sheet.rows) and column < len(sheet.rows[row])
        cell = sheet.rows[row][column] if inside else ""
        if isinstance(cell, Unstored):
            if depth > _DEEPEST:
                raise HandtraceError(_UNKNOWN)
            text = self._formulas_of(sheet)[row][column]
            if not isinstance(text, str) or len(text) > limits.EXPRESSION_LENGTH:
                raise HandtraceError(_UNKNOWN)
            cell = sheet.rows[row][column] = self._worked(text.lstrip("=").strip(), sheet, depth)
        return cell

    def _formulas_of(self, sheet: Sheet) -> list[tuple[Any, ...]]:
        if sheet.name not in self._texts:
            import openpyxl

            try:
                with warnings.catch_warnings(action="ignore"):
                    page = openpyxl.load_workbook(io.BytesIO(self._data), read_only=True)[
                        sheet.name
                    ]
                    rows = page.iter_rows(
                        1, len(sheet.rows), 1, len(sheet.rows[0]), values_only=True
                    )
                    self._texts[sheet.name] = list(rows)
            except Exception:  # openpyxl has no one error for a damaged file
                raise HandtraceError(_UNKNOWN) from None
        return self._texts[sheet.name]

    def _worked(self, text: str, sheet: Sheet, depth: int) -> Any:
        from openpyxl.utils import column_index_from_string

        def referred(match: re.Match[str]) -> Any:
            name = (match[1] or match[2] or sheet.name).replace("''", "'").casefold()
            if name not in self._sheets:
                raise HandtraceError(_UNKNOWN)
            column = column_index_from_string(match[3]) - 1
            cell = self.value(self._sheets[name], int(match[4]) - 1, column, depth + 1)
            return 0 if cell == "" else cell

        def number(match: re.Match[str]) -> str:
            if type(cell := referred(match)) not in (int, float):
                raise HandtraceError(_UNKNOWN)
            return f"({cell!r})"

        if text.upper().removesuffix("()") in ("TRUE", "FALSE"):
            return text.upper().startswith("TRUE")
        if whole := _REFERENCE.fullmatch(text):
            return referred(whole)
        shape = _REFERENCE.sub("1", text).upper()
        if not _ARITHMETIC.fullmatch(shape) or _UNLIKE.search(shape):
            raise HandtraceError(_UNKNOWN)
        plain = _REFERENCE.sub(number, text).lower().replace("pi()", "pi")
        return Quantities(Units()).read(plain, NUMBER, "its formula")
