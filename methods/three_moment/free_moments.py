"""The area and centroid of each load's free moment diagram, and the terms 6Ax/L."""

import numpy as np

from methods.mechanics.frame import Frame
from tracer.arithmetic import Kind
from tracer.build import blank
from tracer.rules import Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Column, by_columns


def show_free_moments(frame: Frame) -> Cells:
    """Add the tables, and return by end the 6Ax/L of its span, with x from the other end."""
    topology, trace, loading, given = frame.topology, frame.trace, frame.loading, frame.given
    labels: list[str] = []
    entries: dict[str, list[Cells | str]] = {key: [] for key in ("span", "formula", "A", "1", "2")}
    moments: dict[int, list[Rule]] = {}  # by member end
    used = np.flatnonzero(topology.bends[loading.member] & (loading.across != 0))
    for load in sorted(used.tolist(), key=lambda load: topology.ends[loading.member[load], 0]):
        number, member = int(loading.numbers[load]), int(loading.member[load])
        L, sign = frame.length[member], float(loading.across[load])
        for part in loading.loads[load].free_moment(given.span(number, member)):
            label = ", ".join(filter(None, (f"Load {number + 1}", part.name)))
            why = "The area of the free moment diagram."
            area = trace.put(sign * part.area, "A", label, why=why)
            left = trace.put(
                L - part.centroid if loading.flipped[load] else part.centroid,
                "x1",
                label,
                kind=Kind.FACTOR,
                why="The centroid's distance from the left end.",
            )
            why = "The centroid's distance from the right end."
            right = trace.put(L - left, "x2", label, kind=Kind.FACTOR, why=why)
            for end, arm in zip(topology.ends[member].tolist(), (right, left), strict=True):
                moments.setdefault(end, []).append(area * arm)
            formula = part.formula if sign > 0 else f"-{part.formula}".removeprefix("--")
            labels.append(label)
            row: list[Cells | str] = [topology.member_names[member], formula, area, left, right]
            for column, entry in zip(entries.values(), row, strict=True):
                column.append(entry)
    terms = blank(len(topology.joint))
    if not labels:
        trace.note("No span between supports carries a load, so there are no free moments.")
        return terms
    unit, length = frame.units.of(1, 2), frame.units.length
    headers = (("Span", ""), ("Area", ""), ("A", unit), ("x1", length), ("x2", length))
    columns: list[Column] = [
        (*header, column) for header, column in zip(headers, entries.values(), strict=True)
    ]
    notes = ["The centroid is x1 from the left end of its span and x2 from the right."]
    notes += ["b = L - a."] if any("b" in str(formula) for formula in entries["formula"]) else []
    heading = Heading("free-moments", "Areas and centroids", "Load", notes=notes)
    by_columns(trace, heading, labels, columns)
    _show_terms(frame, moments, terms)
    return terms


def _show_terms(frame: Frame, moments: dict[int, list[Rule]], terms: Cells) -> None:
    topology, trace = frame.topology, frame.trace

    def write(end: int) -> None:
        L, far = frame.length[topology.member[end]], int(topology.far[end])
        terms.ids[end] = trace.put(
            6 * add(moments[end]) / L,
            f"6Ax{2 - topology.side[end]}/L",
            topology.member_names[topology.member[end]],
            why="Six times the moment of the areas about the span's other end, over its length.",
            mistakes=lambda: [("centroid measured from the wrong end", 6 * add(moments[far]) / L)],
        ).ids

    for end in moments:
        write(end)
    members = list(dict.fromkeys(topology.member[list(moments)].tolist()))
    unit = frame.units.of(1, 2)
    columns: list[Column] = [
        ("6Ax1/L", unit, terms[topology.ends[members, 1]]),
        ("6Ax2/L", unit, terms[topology.ends[members, 0]]),
    ]
    notes = ["6Ax1/L enters the equation of the span's right support, and 6Ax2/L that of its left."]
    heading = Heading("load-terms", "Load terms", "Span", notes=notes)
    by_columns(trace, heading, [topology.member_names[member] for member in members], columns)
