"""Edits that a reader can make in a workbook's yellow cells, each with its fresh solve."""

import copy
import math
import re

import numpy as np

from handtrace import HandtraceError
from tests.support import trace_of
from tracer.arithmetic import Kind

_LEADING = re.compile(r"(\d+\.?\d*(?:e-?\d+)?)(.*)")
_NOT_QUANTITIES = ("title", "options", "hinges", "name", "marking")


def _numbers(item, path=()):
    if isinstance(item, dict):
        for key, inner in item.items():
            if key not in _NOT_QUANTITIES:
                yield from _numbers(inner, (*path, key))
    elif isinstance(item, list):
        for number, inner in enumerate(item):
            yield from _numbers(inner, (*path, number))
    elif item and (type(item) in (int, float) or (type(item) is str and _LEADING.match(item))):
        yield path


def _scaled(source, path, factor):
    holder = source = copy.deepcopy(source)
    for key in path[:-1]:
        holder = holder[key]
    old = holder[path[-1]]
    if isinstance(old, str):
        number, unit = _LEADING.match(old).groups()
        holder[path[-1]] = f"{float(number) * factor:.12g}{unit}"
    else:
        holder[path[-1]] = float(f"{old * factor:.12g}")
    return source


def entries(trace):
    """Each shown cell by its table, row and column."""
    return {
        (table.id, table.rows[row].label, table.columns[column]): int(table.grid[row, column])
        for table in trace.tables()
        for row, column in zip(*table.grid.nonzero(), strict=True)
    }


def _data(trace, kind):
    given = {table.id for table in trace.tables() if table.heading.role == "data"}
    return {
        place: cell
        for place, cell in entries(trace).items()
        if trace.kinds[cell] == kind and (kind == Kind.INPUT or place[0] in given)
    }


def _choices(trace):
    """The words in the data, such as the member that a trial sway is set in."""
    tables = (table for table in trace.tables() if table.heading.role == "data")
    return [[text for text in table.texts.values() if isinstance(text, str)] for table in tables]


def edits(source, method=None, factors=(1.13, 0.55, 2.1), **options):
    """The first trace; then for each number changed, the new inputs and a fresh trace."""
    first = trace_of(source, method, **options)
    inputs, fixed = _data(first, Kind.INPUT), _data(first, Kind.FIXED)
    found = []
    for path in _numbers(source):
        for factor in factors:
            try:
                fresh = trace_of(_scaled(source, path, factor), first.method_id, **options)
            except HandtraceError:
                continue
            new, its_fixed = _data(fresh, Kind.INPUT), _data(fresh, Kind.FIXED)
            typable = new.keys() == inputs.keys() and its_fixed.keys() == fixed.keys()
            typable &= _choices(fresh) == _choices(first)
            if typable and np.array_equal(
                first.values[list(fixed.values())], fresh.values[[its_fixed[p] for p in fixed]]
            ):
                changes = {
                    cell: float(fresh.values[new[place]])
                    for place, cell in inputs.items()
                    if first.values[cell] != fresh.values[new[place]]
                }
                if changes:
                    found.append((f"{'.'.join(map(str, path))} × {factor}", changes, fresh))
    return first, found


def stale(first, value_of, fresh):
    """The entries of the first trace's working whose new value is not the fresh solve's."""
    new = entries(fresh)
    checks = {table.id for table in first.tables() if table.heading.role == "check"}
    for place, cell in entries(first).items():
        if place in new and place[0] not in checks:
            got, wanted = value_of(cell), float(fresh.values[new[place]])
            if not (math.isnan(got) and math.isnan(wanted)) and not math.isclose(
                got, wanted, rel_tol=1e-6, abs_tol=1e-7
            ):
                yield f"{place} is {got}, not {wanted}"
