"""The cantilever method's overturning moment, where no level cut meets every point of inflection.

The axial forces are still Mo·A·d/ΣAd². Each column's moment is then g·Mo - u, and Mo is whatever
makes the columns' shears add up to the storey's.
"""

from collections.abc import Mapping, Sequence

from methods.approximate.lateral import Lateral
from methods.approximate.storeys import Storey
from tracer.arithmetic import Kind
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Rows

_NOTE = (
    "The points of inflection lie at different levels, a below the floor. The girders put g·Mo on "
    "a column's head, of which u goes to the storeys above. The shears (g·Mo - u)/a add up to Q, "
    "so Mo = (Q + Σu/a)/Σ(g/a)."
)


class UnevenFeet:
    """`axial` is by column, and is filled from the roof down. Moments here are sizes."""

    def __init__(self, work: Lateral, axial: Mapping[int, Cells]) -> None:
        self.work, self.axial, units = work, axial, work.units
        self.column_moments: dict[int, Cells] = {}
        heading = Heading("uneven-feet", "Overturning on uneven feet", "Column", notes=[_NOTE])
        self.sheet = Rows(
            heading, {"a": units.length, "g": "", "u": units.moment, "Mo": units.moment}
        )

    def overturning(self, storey: Storey, parts: Sequence[Rule]) -> Cells:
        """`parts` are the columns' tensions for a unit moment."""
        work, trace = self.work, self.work.trace
        self._moments_above(storey)
        per_unit, from_above = [], []
        for column, share, taken in zip(
            storey.columns, self._at_heads(storey, parts), self._taken(storey), strict=True
        ):
            name = work.topology.member_names[column.member]
            why = "From the column's head to its point of inflection."
            a = trace.put(work.arm(column), "a", name, kind=Kind.PLAIN, why=why)
            why = "The girder moments at this column's head for a unit of Mo."
            g = trace.put(share, "g", name, kind=Kind.PLAIN, why=why)
            why = "The moment of the column above, plus the girder moments from the forces above."
            u = trace.put(taken, "u", name, why=why)
            per_unit.append(g / a)
            from_above.append(u / a)
            self.sheet.add(name, a, g, u)
        why = "It makes the columns' shears add up to the storey's."
        moment = (work.shear[storey] + add(from_above)) / add(per_unit)
        found = trace.put(moment, "Mo", storey.name, why=why)
        self.sheet.add(storey.name, None, None, None, found)
        return found

    def _moments_above(self, storey: Storey) -> None:
        work = self.work
        for upper in work.storeys.downwards[: work.storeys.downwards.index(storey)]:
            own = self._at_heads(upper, [self.axial[column.member] for column in upper.columns])
            for column, moment, taken in zip(upper.columns, own, self._taken(upper), strict=True):
                size = work.trace.side_step(
                    moment - taken, "|M|", work.topology.member_names[column.member]
                )
                self.column_moments[column.member] = work.trace.keep_name(size)

    def _taken(self, storey: Storey) -> list[Rule]:
        """By column, what the storey above takes of the girder moments at its head."""
        above = [self.work.storeys.over.get(column.head) for column in storey.columns]
        girders = self._at_heads(storey, [self.axial[c.member] if c else ZERO for c in above])
        return [
            moment + (self.column_moments[column.member] if column else ZERO)
            for moment, column in zip(girders, above, strict=True)
        ]

    def _at_heads(self, storey: Storey, tensions: Sequence[Rule]) -> list[Rule]:
        """By column, the girder moments at its head that these tensions cause."""
        shear: Rule = ZERO
        moments: list[Rule] = [ZERO]
        for girder, tension in zip(storey.girders, tensions, strict=False):
            shear = self.work.trace.side_step(shear + tension)
            moments.append(shear * self.work.frame.length[girder] / 2)
        return [left + right for left, right in zip(moments, [*moments[1:], ZERO], strict=True)]
