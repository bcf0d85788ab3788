"""Having LibreOffice work a workbook out, and comparing what it finds with a trace."""

import io
import math
import subprocess

import formualizer
import openpyxl
import pytest

import exporters
from exporters.workbook.layout import Layout
from tests.support import program
from tracer.display import entry_text
from tracer.entries import SignWord


def convert(paths, folder, kind="xlsx"):
    """Have LibreOffice open files and save them into `folder` as `kind`."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        program("soffice", "libreoffice"),
        profile,
        "--headless",
        "--convert-to",
        kind,
        "--outdir",
        str(folder),
    ]
    subprocess.run([*command, *map(str, paths)], check=True, capture_output=True, timeout=900)
    return [folder / f"{path.stem}.{kind.partition(':')[0]}" for path in paths]


def place(layout, cell):
    """The sheet's name, row and column (from 1) of a shown cell."""
    return (
        layout.sheets[layout.sheet[cell]].name,
        int(layout.row[cell]) + 1,
        int(layout.column[cell]) + 1,
    )


def recalculate(jobs, folder):
    """For each trace and its changed cells, the workbook with the values that LibreOffice finds.

    openpyxl drops the stored values on saving, so LibreOffice must work out every formula.
    """
    paths = []
    for number, (trace, changes) in enumerate(jobs):
        book, layout = (
            openpyxl.load_workbook(io.BytesIO(exporters.as_file(trace, "workbook"))),
            Layout(trace),
        )
        for cell, value in changes.items():
            sheet, row, column = place(layout, cell)
            book[sheet].cell(row, column).value = value
        paths.append(folder / f"{number}.xlsx")
        book.save(paths[-1])
    return [
        openpyxl.load_workbook(path, data_only=True)
        for path in convert(paths, folder / "recalculated")
    ]


class Recalculated:
    """A trace's workbook in formualizer, a second engine that is quick enough for many edits."""

    def __init__(self, trace):
        self.trace, self.layout = trace, Layout(trace)
        self.book = formualizer.Workbook.from_bytes(exporters.as_file(trace, "workbook"))
        self.changed = ()

    def edit(self, changes):
        """Type these inputs over those of the problem, and work every formula out."""
        for cell in {*self.changed, *changes}:
            value = changes.get(cell, float(self.trace.values[cell]))
            self.book.set_value(*place(self.layout, cell), value)
        self.changed = changes
        self.book.evaluate_all()

    def value(self, cell):
        found = self.book.get_value(*place(self.layout, cell))
        return math.nan if found in ("", None) else float(found)

    @property
    def warning(self):
        return self.book.get_value(self.layout.sheets[0].name, 3, 1) or ""


def assert_shows(book, trace, values):
    """Every number and every live word of every table is what `values` make it."""
    layout = Layout(trace)
    for sheet in layout.sheets:
        page = book[sheet.name]
        for placed in sheet.tables:
            table = placed.table
            for row, column in zip(*table.grid.nonzero(), strict=True):
                found = page.cell(placed.body_row + row + 1, placed.columns[column] + 1).value
                wanted = float(values[table.grid[row, column]])
                where = (
                    f"{trace.title}: {table.id}, {table.rows[row].label}, {table.columns[column]}"
                )
                if math.isnan(wanted):
                    assert found in (None, ""), where
                else:
                    assert found == pytest.approx(wanted, rel=1e-7, abs=1e-9), where
            for (row, column), entry in table.texts.items():
                found = page.cell(placed.body_row + row + 1, placed.columns[column] + 1).value or ""
                if isinstance(entry, SignWord | str):
                    assert found == entry_text(trace, entry, values), (
                        f"{trace.title}: {table.id}, {table.rows[row].label}"
                    )
                else:
                    assert found, f"{trace.title}: {table.id}, {table.rows[row].label}"
                    assert not str(found).startswith("#"), (
                        f"{trace.title}: {table.id}, {table.rows[row].label}"
                    )
