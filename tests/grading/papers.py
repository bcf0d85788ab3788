"""Filling in worksheets and typing up tables, as students would."""

import csv
import io
import math
from dataclasses import replace

import numpy as np

import handtrace
from exporters.workbook.layout import Layout
from handtrace.assignment import load_assignment
from handtrace.grading.marker import Marker
from handtrace.grading.submissions import Submission
from handtrace.sheets import read_sheets
from tests.support import FIXTURES, trace_of
from tracer.display import entry_text, number_text
from tracer.marking.papers import paper
from tracer.marking.questions import Questions
from tracer.marking.script import address

SUBMISSIONS = FIXTURES / "submissions"
PROBLEM = SUBMISSIONS / "problem.toml"


class Worksheet:
    """A blank worksheet that is filled in and marked in memory."""

    def __init__(self, problem, folder, method=None, **options):
        self.blank, self.key = handtrace.worksheet(
            problem, folder / "blank.xlsx", method, key=folder / "key.xlsx", **options
        )
        self.trace = trace_of(problem, method, **options)
        self.questions = Questions(self.trace)
        self.sheets = read_sheets(self.blank.read_bytes())
        self.marker = Marker(load_assignment(problem, None, {}), {})
        self.places = {}  # by table id, row and column: the sheet's number, row and column
        for number, sheet in enumerate(
            Layout(paper(self.questions, notes=["Instructions"])).sheets
        ):
            for placed in sheet.tables:
                id = placed.table.id
                for row, column in np.argwhere(self.questions.asked.get(id, [[]])).tolist():
                    place = number, placed.body_row + row, placed.columns[column]
                    self.places[id, row, column] = place

    def cells(self):
        """Each number that is asked for: its cell, and its sheet's name and address."""
        for table in self.questions.tables:
            for row, column in np.argwhere(self.questions.open[table.grid]).tolist():
                sheet, *place = self.places[table.id, row, column]
                yield int(table.grid[row, column]), (self.sheets[sheet].name, address(*place))

    def filled(self, values, trace=None, *, as_shown=False):
        """The sheets with every box filled from `values`: in full, or to the figures shown."""
        trace = trace or self.trace
        sheets = [replace(s, rows=[[*row, *[""] * 80] for row in s.rows]) for s in self.sheets]
        tables = {table.id: table for table in trace.tables()}
        for (id, row, column), (sheet, r, c) in self.places.items():
            cell = tables[id].grid[row, column]
            if not cell:
                value = entry_text(trace, tables[id].texts[row, column], values)
            elif not math.isfinite(value := float(values[cell])):
                value = ""
            elif as_shown:
                value = float(number_text(trace, value, trace.kinds[cell]))
            sheets[sheet].rows[r][c] = value
        return sheets

    def mark(self, sheets):
        return self.marker(Submission("filled.xlsx", sheets=tuple(sheets)))


def typed(trace, id="distribution", values=None, labels=None):
    """A table of member ends as rows of text, with a student's own labels."""
    words = {"factor": "DF", "fem": "FEM", "balance": "Bal", "release": "Bal", "final": "Total"}
    words |= {"carry-over": "C.O."} | (labels or {})
    table = next(table for table in trace.tables() if table.id == id)
    values = trace.values if values is None else values
    rows = [["", *(name.replace("-", "") for name in table.columns)]]
    for row, cells in zip(table.rows, table.grid.tolist(), strict=True):
        numbers = [number_text(trace, values[c], trace.kinds[c]) if c else "" for c in cells]
        rows.append([words.get(row.step, row.label), *numbers])
    return rows


def rows_of(name):
    return list(csv.reader(io.StringIO((SUBMISSIONS / f"{name}.csv").read_text())))


def saved(rows, path, delimiter=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def marked(rows, folder, problem=PROBLEM, method=None, **options):
    """Rows of text, saved as CSV and marked."""
    [one] = handtrace.grade(problem, saved(rows, folder / "table.csv"), method, **options)
    return one


def blamed(one):
    assert one.error is None, one.error
    return [slip["cell"] for slip in one.slips]


def lost(one):
    """The marks lost in each stage that lost any."""
    stages = ((stage["name"], round(stage["out_of"] - stage["score"], 1)) for stage in one.stages)
    return {name: marks for name, marks in stages if marks}


def said(one):
    return " ".join(remark for stage in one.stages for remark in stage["remarks"])
