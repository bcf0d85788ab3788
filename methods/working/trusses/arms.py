"""The free body of a cut in words, and the lever arms of the forces on it."""

from collections.abc import Sequence

import numpy as np

from methods.mechanics.stability import joints_in_words
from methods.working.trusses.cuts import Cut
from methods.working.trusses.layout import Layout
from methods.working.trusses.truss import Truss
from tracer.arithmetic import Kind
from tracer.numbers import significant
from tracer.rules import ONE, ZERO, Rule


def cut_in_words(layout: Layout, cut: Cut) -> str:
    bars = [layout.bar_names[force] for force in cut.crossing if force < layout.bars]
    if not bars:
        return "The whole truss is the free body."
    return (
        f"The cut passes through {', '.join(bars)}, which are assumed to be in tension. The free "
        f"body holds {joints_in_words(layout.structure, sorted(cut.body))}."
    )


def _acts_at(layout: Layout, cut: Cut, force: int) -> tuple[int, int]:
    """The joint of the free body that a force acts on, and its sign along its direction."""
    if force >= layout.bars:
        return layout.restraints[force - layout.bars][0], 1
    start, end = layout.ends[force].tolist()
    return (start, 1) if start in cut.body else (end, -1)


class Arms:
    """What forces add to a cut's one equation: moments about its centre, or components."""

    def __init__(self, truss: Truss, cut: Cut, reactions: Sequence[str]) -> None:
        self.truss, self.trace, self.layout, self.cut = truss, truss.trace, truss.layout, cut
        centre, names = cut.centre, [*self.layout.bar_names, *reactions]
        self.point: tuple[Rule, Rule] | None = None
        self.notes: list[str] = []
        if centre.joint is not None:
            self.point = self._place(centre.joint)
            self.sum = f"moments about {self.layout.joint_names[centre.joint]}"
        elif len(centre.lines) == 2:
            self.point = self._meeting(*centre.lines)
            self.sum = "moments about O"
            x, y = (significant(round(self.trace.value(part), 9)) for part in self.point)
            lines = " and ".join(names[line] for line in centre.lines)
            self.notes.append(f"O is where the lines of {lines} meet, at ({x}, {y}).")
        else:
            line = centre.lines[0] if centre.lines else cut.force
            x_part, y_part = self._direction(line)
            along = (-y_part, x_part) if centre.lines else (x_part, y_part)
            # Upwards, or else to the right, is positive.
            sign = np.sign(self.trace.value(along[1]) or self.trace.value(along[0]))
            self.along = (int(sign) * along[0], int(sign) * along[1])
            self.sum = f"forces {'across' if centre.lines else 'along'} {names[line]}"
            if ZERO in along:
                self.sum = f"{'vertical' if along[0] is ZERO else 'horizontal'} forces"

    def _place(self, joint: int) -> tuple[Rule, Rule]:
        return self.truss.places[0, joint], self.truss.places[1, joint]

    def _direction(self, force: int) -> tuple[Rule, Rule]:
        x, y = self.layout.direction[force].tolist()
        if not (x and y):
            return x * ONE, y * ONE
        # Unrounded: no table shows these cosines, so a reader could not follow their rounding.
        projections, length = self.truss.projections[:, force], self.truss.length[force]
        return projections[0] / length, projections[1] / length

    def _meeting(self, first: int, second: int) -> tuple[Rule, Rule]:
        links = [*self.layout.ends[:, 0].tolist(), *(joint for joint, _ in self.layout.restraints)]
        (x1, y1), (x2, y2) = self._place(links[first]), self._place(links[second])
        (c1, s1), (c2, s2) = self._direction(first), self._direction(second)
        reach = self.trace.side_step(((x2 - x1) * s2 - (y2 - y1) * c2) / (c1 * s2 - s1 * c2))
        x, y = (
            self.trace.keep_name(self.trace.put(start + reach * share, axis, "O", kind=Kind.PLAIN))
            for axis, start, share in (("x", x1, c1), ("y", y1, s1))
        )
        return x, y

    def effect(self, joint: int, direction: tuple[Rule, Rule]) -> Rule:
        """What a unit force at a joint adds to the equation."""
        if self.point is None:
            return direction[0] * self.along[0] + direction[1] * self.along[1]
        x, y = (here - centre for here, centre in zip(self._place(joint), self.point, strict=True))
        return y * direction[0] - x * direction[1]

    def effect_of(self, force: int) -> Rule:
        joint, sign = _acts_at(self.layout, self.cut, force)
        return sign * self.effect(joint, self._direction(force))
