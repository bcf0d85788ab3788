"""The tables that the stiffness method has for any structure."""

import numpy as np

from methods.mechanics.linear import show_matrix
from tracer.arithmetic import Kind
from tracer.rules import Cells
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

SHEET = "Matrices"
SOLUTION = "[Δ] = [K]^-1 [P - PL]: the displacements that leave no restraint with a force."
_ZEROS_WRITTEN = 8  # a larger matrix is easier to read with its zeros left out


def show_coordinates(trace: Trace, meanings: list[str]) -> list[str]:
    """Begin the "Coordinates" section, and return the names of the displacements."""
    trace.section("Coordinates", "A coordinate is a joint displacement that is to be found.")
    names = [f"Δ{number}" for number in range(1, len(meanings) + 1)]
    if names:
        heading = Heading("coordinates", "Coordinates", "Coordinate", role="data")
        by_columns(trace, heading, names, [("Meaning", "", meanings)])
    else:
        trace.note("No displacement is needed to find the forces.")
    return names


def show_loads(
    trace: Trace, names: list[str], applied: Cells, restraining: Cells, units: list[str]
) -> Cells:
    """Add [P] and [PL], and return their difference."""
    numbers = [name[1:] for name in names]
    P = trace.put(applied, "P", numbers, why="The load on the joints along this coordinate.")
    net = trace.put(
        P - restraining,
        "(P - PL)",
        numbers,
        why="What is left for the displacements to resist.",
        mistakes=lambda: [("PL added, not subtracted", P + restraining)],
    )
    columns: list[Column] = [
        ("P", "", P),
        ("PL", "", restraining),
        ("P - PL", "", net),
        ("Unit", "", units),
    ]
    notes = ["P acts on the joints. PL is the action that holds a coordinate still."]
    heading = Heading("load-vector", "Actions at the coordinates", "Coordinate", notes=notes)
    by_columns(trace, heading, names, columns)
    return net


def show_stiffness(trace: Trace, names: list[str], matrix: Cells, unit: str) -> Cells:
    """Add [K], and return its cells as shown."""
    notes = ["Column j holds the actions that give Δj = 1 and keep every other coordinate still."]
    if len(names) <= _ZEROS_WRITTEN:
        empty = matrix.ids == 0
        why = "No member joins these two coordinates."
        zeros = trace.put(Cells(np.zeros(empty.sum(), dtype=np.intp)), kind=Kind.PLAIN, why=why)
        matrix.ids[empty] = zeros.ids
    else:
        notes.append("An empty place is zero.")
    heading = Heading("stiffness-matrix", "Stiffness matrix [K]", "Coordinate", unit, notes=notes)
    return show_matrix(trace, heading, matrix, names, names)
