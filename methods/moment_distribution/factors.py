"""Stiffnesses and distribution factors, joint by joint."""

from methods.mechanics.frame import Frame
from methods.mechanics.stiffness import Stiffness
from methods.mechanics.symmetry import Half
from methods.model.options import Options
from methods.model.quantities import DISTRIBUTION_FACTOR
from tracer.table import Heading
from tracer.tabulate import by_columns


class Factors(Stiffness):
    """Adds the table of factors. `df` is by end, and blank where an end takes no share."""

    def __init__(self, frame: Frame, options: Options, half: Half | None, id: str) -> None:
        super().__init__(frame, options, half)
        trace, ends = frame.trace, self.turning
        self.write("k", "The moment that turns this end through one radian.")
        why = "This end's share of the joint's stiffness."
        self.df = self.put_factors(DISTRIBUTION_FACTOR, 1, why, self.shares)
        names, df = frame.topology.names_of(ends), self.df[ends]
        if not len(ends):
            trace.note("No joint is free to turn, so there is nothing to distribute.")
            return
        columns = [*self.columns_for("k", self.formulas()), ("DF", "", df)]
        by_columns(
            trace,
            Heading(id, "Stiffnesses and distribution factors", "End", notes=self._notes()),
            names,
            columns,
        )

    def _notes(self) -> list[str]:
        notes = (
            ["3EI/L applies where the far end is pinned."]
            if self.far_pinned[self.turning].any()
            else []
        )
        if self.frame.given_factors:
            notes.append("Factors that the problem gives are used in place of k/Σk.")
        if self.options.close_joints:
            notes.append("A joint's last factor is what makes them add up to 1.")
        if self.half and self.half.symmetric:
            notes.append(
                "Symmetric half: a member across the axis has 2EI/L and no carry-over; a joint "
                "on it is locked."
            )
        elif self.half:
            notes.append(
                "Antisymmetric half: a member across the axis has 6EI/L and no carry-over; "
                "one along it has half its stiffness and moments."
            )
        return notes
