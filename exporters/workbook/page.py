"""XlsxWriter's worksheet, with a short way in and out for the cells that fill the tables.

Its general way checks and converts each cell several times, which takes longer than our making
the formula. This leans on its private names; the tests read every example's workbook back.
"""

from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from tracer.errors import HandtraceError

_LETTERS = [xl_col_to_name(column) for column in range(702)]
_LONGEST_PRINT_AREA, _LONGEST_FORMULA = 255, 8191  # characters


class Page(Worksheet):  # type: ignore[misc]
    """`claim` an area before `put` or `put_blank` write in it."""

    def claim(self, row: int, column: int) -> None:
        """Stretch the used area to a cell."""
        self._check_dimensions(row, column)

    def put(self, row: int, column: int, formula: str, value: float, style: Any) -> None:
        """A formula with its value, which must be a finite number."""
        formula = _checked(formula).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        self.table[row][column] = style, f"><f>{formula}</f><v>{value + 0.0!r}</v></c>"

    def put_blank(self, row: int, column: int, style: Any) -> None:
        self.table[row][column] = style, "/>"

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if type(cell) is tuple:
            style, rest = cell
            letters = _LETTERS[col] if col < len(_LETTERS) else xl_col_to_name(col)
            index = style.xf_index or style._get_xf_index()
            self.fh.write(f'<c r="{letters}{row + 1}" s="{index}"{rest}')
        else:
            super()._write_cell(row, col, cell)

    def print_areas(self, areas: list[tuple[int, int, int, int]]) -> bool:
        """Print only these blocks, each from a new page; False if Excel could not hold them."""
        text = ",".join(self._convert_name_area(*area) for area in areas)
        if len(text) <= _LONGEST_PRINT_AREA:
            self.print_area_range = text
        return len(text) <= _LONGEST_PRINT_AREA

    def _write_ignored_errors(self) -> None:
        """Excel would flag row numbers as text, and each formula that is unlike its neighbours."""
        # One element for all three: Excel refuses elements whose ranges overlap.
        self.fh.write(
            '<ignoredErrors><ignoredError sqref="A1:XFD1048576" numberStoredAsText="1" formula="1" '
            'formulaRange="1"/></ignoredErrors>'
        )

    def _write_row(self, row: int, *more: Any, **named: Any) -> None:
        # Else each row is searched for cells as far as the widest table reaches.
        self.dim_colmax = max(self.table[row], default=0)
        super()._write_row(row, *more, **named)

    def _calculate_spans(self) -> None:
        """Rows need not state their spans."""

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        # Our formulas use no newer functions, and looking for them is slow.
        return _checked(formula.removeprefix("="))


def _checked(formula: str) -> str:
    """Excel would "repair" a workbook with a longer formula, by dropping it."""
    if len(formula) > _LONGEST_FORMULA:
        raise HandtraceError(
            f"A formula would be longer than Excel's limit of {_LONGEST_FORMULA:,} characters. "
            "Write CSV or JSON, and report the problem file."
        )
    return formula
