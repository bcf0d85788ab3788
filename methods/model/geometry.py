"""The joints' places and the members' lengths as cells.

A beam is given by its spans. A frame or a grid is given by its joints, and its lengths and
direction cosines follow from them. A truss's joints are fixed.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from methods.model.structure import Structure
from methods.model.vectors import AXES, Vector
from tracer.arithmetic import Kind
from tracer.build import blank, sqrt, stack
from tracer.measure import Survey
from tracer.noise import SAME
from tracer.numbers import Irrational, is_fraction
from tracer.rules import Array, Cells, Rule, rule
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

_RESHAPED = (
    "The joints have moved so that members are no longer level, upright, in line or alike as they "
    "were. The sways and the working would change: solve the problem again."
)


class Geometry:
    """`length` is by member. `places` is (axes, joints), and blank for a beam."""

    def __init__(self, trace: Trace, structure: Structure) -> None:
        self.trace, self._structure = trace, structure
        self.survey = Survey(trace, _RESHAPED)
        members, axes = structure.members, structure.dimensions
        self._at: Array = np.array([joint.at[:axes] for joint in structure.joints]).T
        self._along: Array = np.array([member.direction[:axes] for member in members]).T
        self._ends: Array = np.array([(member.start, member.end) for member in members]).T
        self._sloping: Array = np.count_nonzero(self._along, axis=0) > 1
        self._lengths = [member.length for member in members]
        self._names = [member.name for member in members]
        self.extent = float(np.ptp(self._at, axis=1).max())
        self.by_spans = structure.is_beam
        self.live = not self.by_spans and structure.kind != "truss"
        if trace.arithmetic.exact:
            self._check_fractions()
        self.places = blank(*self._at.shape)
        if self.by_spans:
            self.length = trace.input(self._lengths, "L", self._names)
            return
        names = [joint.name for joint in structure.joints]
        self.places = stack(self._coordinates(axis, names) for axis in range(axes))
        self.length = self._between_joints()
        columns = [
            (a, structure.units.length, row) for a, row in zip(AXES, self.places, strict=False)
        ]
        by_columns(trace, Heading("joints", "Joints", "Joint", role="data"), names, columns)
        if not self.live:
            trace.not_live.append("The joints' positions, and so the members' lengths, are fixed.")

    def _check_fractions(self) -> None:
        for name, length in zip(self._names, self._lengths, strict=True):
            if not is_fraction(length):
                size = f"{length:.6g}... {self._structure.units.length}"
                raise Irrational(f"The length of member {name}, {size},")
        # Only the lengths need be fractions: a 30 degree bar has irrational coordinates.
        self.live &= all(map(is_fraction, self._at.ravel().tolist()))

    @cached_property
    def _leaders(self) -> Array:
        """(axes, joints): the first of the joints that members tie to the same coordinate."""
        leaders = np.tile(np.arange(self._at.shape[1]), (len(self._at), 1))
        for first, along in zip(leaders, self._along, strict=True):
            start, end = self._ends[:, along == 0]
            while (first[start] != first[end]).any():
                np.minimum.at(first, first[start], first[end])
                np.minimum.at(first, first[end], first[start])
                first[:] = first[first]
        return leaders

    def _coordinates(self, axis: int, names: list[str]) -> Cells:
        """One input moves a whole floor or line of columns; the other joints on it copy it."""
        trace, symbol, at = self.trace, AXES[axis], self._at[axis]
        if not self.live:
            return trace.fixed(at, symbol, names, inexact=True)
        leaders, cells = self._leaders[axis], blank(len(at))
        own = leaders == np.arange(len(at))
        for joints, kind in ((own.nonzero()[0], Kind.INPUT), ((~own).nonzero()[0], Kind.MEASURED)):
            source = at[joints] if kind == Kind.INPUT else cells[leaders[joints]]
            of = [names[joint] for joint in joints.tolist()]
            cells.ids[joints] = trace.put(source, symbol, of, kind=kind).ids
        if not own.all():
            self.survey.keep_zero(cells[~own] - cells[leaders[~own]], self.extent)
        if axis == 1 and self._structure.levels_fixed:
            self.survey.keep_zero(cells - rule(at), self.extent)
        return cells

    def _between_joints(self) -> Cells:
        trace = self.trace
        if not self.live:
            return trace.fixed(self._lengths, "L", self._names)
        sign = np.sign(self._along)
        start, end = (Cells(self.places.ids[:, joints] * (sign != 0)) for joints in self._ends)
        self.survey.require(lambda: abs(sign) * SAME * self.extent - sign * (end - start))
        length = blank(len(self._names))
        for members in (self._sloping.nonzero()[0], (~self._sloping).nonzero()[0]):
            x, y = (sign[a, members] * (end[a, members] - start[a, members]) for a in (0, 1))
            formula = sqrt(x**2 + y**2) if self._sloping[members].any() else x + y
            names = [self._names[member] for member in members.tolist()]
            length.ids[members] = trace.put(formula, "L", names, kind=Kind.MEASURED).ids
        if not trace.arithmetic.exact:
            trace.values[length.ids] = self._lengths  # without the noise of the subtraction
        return length

    @cached_property
    def measured(self) -> Structure:
        """The structure, with measures for its joints' places and its members' directions."""
        structure = self._structure
        if not self.live:
            return structure
        measure, cells = self.survey.measure, self.places.ids
        leaders = np.take_along_axis(cells, self._leaders, axis=1).T.tolist()
        joints = [
            replace(joint, at=_flat(*map(measure, map(Cells, ids), joint.at)))
            for joint, ids in zip(structure.joints, leaders, strict=True)
        ]
        members = list(structure.members)
        for number in self._sloping.nonzero()[0].tolist():
            member = members[number]
            cosines = (
                self.survey.worked(
                    (row[member.end] - row[member.start]) / self.length[number], part
                )
                for row, part in zip(self.places, member.direction, strict=False)
            )
            members[number] = replace(member, direction=_flat(*cosines))
        return replace(structure, joints=joints, members=members)

    @property
    def slopes(self) -> bool:
        """Whether any direction cosine is a measure."""
        return self.live and bool(self._sloping.any())

    def keep_equal(self, first: Rule, second: Rule) -> None:
        """The working relies on these lengths being the same."""
        if self.live:
            self.survey.keep_zero(first - second, self.extent)


def _flat(x: float, y: float) -> Vector:
    return x, y, 0.0
