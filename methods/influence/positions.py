"""The positions of a train or a patch at which an effect can be greatest or least.

Between two positions at which a wheel or an end of the patch passes a knot, the effect is one
polynomial. So its extremes are at those positions, or where it is stationary between them.
"""

from dataclasses import dataclass

import numpy as np

from methods.influence.line import USUAL, Line, Reading
from methods.influence.loads import Loads
from methods.influence.roots import Balance, Root
from methods.model.quantities import ORDINATE
from tracer.arithmetic import Kind
from tracer.build import stack, total
from tracer.rules import ONE, ZERO, Cells, rule

# A wheel exactly on a jump counts on either side, and one exactly on an end is on the deck.
_READINGS = (
    USUAL,
    Reading(past_jump=True),
    Reading(on_first=False),
    Reading(past_jump=True, on_last=False),
)


@dataclass(frozen=True)
class Trial:
    """Point number `point` of the load on a knot, or else the load at a root."""

    label: str
    at: float
    knot: int = 0
    point: int = 0
    reading: Reading = USUAL
    root: Root | None = None


@dataclass(frozen=True)
class Tried:
    position: Cells  # of the load's left end
    working: list[Cells]
    effect: Cells


def _in_order(trials: list[Trial]) -> list[Trial]:
    return sorted(trials, key=lambda t: (t.at, t.reading.on_first, not t.reading.on_last))


def _position(line: Line, trial: Trial, balance: Balance, offsets: list[Cells], why: str) -> Cells:
    if trial.root:
        return balance.work(trial.root, "s", trial.label, why)
    place = line.pieces.x[trial.knot] - offsets[trial.point]
    return line.trace.put(
        place, "s", trial.label, kind=Kind.PLAIN, why=f"The left end, with {trial.label}."
    )


class Train:
    def __init__(self, line: Line, loads: Loads, way: int) -> None:
        self.line, self.loads, self.offsets = line, loads, loads.offsets[way]
        self.balance = Balance(line, list(self.offsets), list(loads.wheels), order=1)
        self._offsets = line.trace.value(self.offsets)
        count = len(self.offsets)
        line.trace.check_size(4 * count**2 * len(line.at) ** 2)
        places = line.at[:, None, None] + (self._offsets - self._offsets[:, None])
        # By reading, knot, the wheel on the knot, and wheel.
        self._ordinates = {r: line.trace.value(line.ordinate(rule(places), r)) for r in _READINGS}
        for reading, ordinates in self._ordinates.items():
            own = stack(line.at_knot(knot, reading) for knot in range(len(line.at)))
            ordinates[:, range(count), range(count)] = line.trace.value(own)[:, None]

    def trials(self) -> list[Trial]:
        line, found = self.line, []
        for knot, wheel in np.ndindex(len(line.at), len(self.offsets)):
            seen: list[np.ndarray] = []
            for reading in _READINGS if line.is_broken(knot) else _READINGS[:1]:
                ordinates = self._ordinates[reading][knot, wheel]
                if all(abs(ordinates - other).max() > 1e-7 * line.size for other in seen):
                    seen.append(ordinates)
                    label = f"{self.loads.names[wheel]} {self._where(knot, reading)}"
                    at = float(line.at[knot] - self._offsets[wheel])
                    found.append(Trial(label, at, knot, wheel, reading))
        if line.pieces.curved:
            found += [Trial("Stationary", root.at, root=root) for root in self.balance.roots()]
        return _in_order(found)

    def _where(self, knot: int, reading: Reading) -> str:
        line, name = self.line, self.line.pieces.names[knot]
        if line.is_broken(knot) and line.at_knot(knot, reading) is ZERO:
            return f"just off {name}"
        outer = knot == (line.pieces.count if reading.past_jump else 0)
        if knot == line.jump and not outer:
            return f"just {'right' if reading.past_jump else 'left'} of {name}"
        return f"at {name}"

    def estimate(self, trial: Trial) -> float:
        line, value = self.line, self.line.trace.value
        ordinates = self._ordinates[trial.reading][trial.knot, trial.point]
        if trial.root:
            ordinates = value(line.ordinate(rule(trial.at + self._offsets)))
        return float(value(self.loads.wheels) @ ordinates)

    def work(self, trial: Trial, *, shown: bool) -> Tried:
        line, trace, names = self.line, self.line.trace, self.loads.names
        why = "Where the loads times the slopes under them sum to zero."
        position = _position(line, trial, self.balance, list(self.offsets), why)
        kind, ordinates = Kind.FACTOR if shown else Kind.PLAIN, stack([ZERO] * len(names))
        others = [n for n in range(len(names)) if trial.root or n != trial.point]
        why = "The ordinate under the wheel."
        if others:
            of = [names[n] for n in others]
            places = trace.side_step(position + self.offsets[others], "x", of)
            found = line.ordinate(places, trial.reading)
            cells = trace.put(found, ORDINATE, of, kind=kind, why=why)
            ordinates.ids[others] = trace.keep_name(cells).ids
        if not trial.root:
            own = line.at_knot(trial.knot, trial.reading)
            cell = trace.put(own, ORDINATE, names[trial.point], kind=kind, why=why)
            ordinates.ids[trial.point] = trace.keep_name(cell).ids
        effect = trace.put(
            total(self.loads.wheels * ordinates),
            "ΣWη",
            trial.label,
            kind=Kind.VALUE if shown else Kind.PLAIN,
            why="Each load times the ordinate under it.",
        )
        return Tried(position, list(ordinates), effect)


class Patch:
    def __init__(self, line: Line, loads: Loads) -> None:
        self.line, self.loads, self.offsets = line, loads, [ZERO, loads.length]
        self.balance = Balance(line, self.offsets, [-ONE, ONE])
        self._length = float(line.trace.value(loads.length))

    def trials(self) -> list[Trial]:
        line = self.line
        found = [
            Trial(f"{end} end at {name}", float(line.at[knot]) - point * self._length, knot, point)
            for knot, name in enumerate(line.pieces.names)
            for point, end in enumerate(("Left", "Right"))
        ]
        found += [Trial("Equal end ordinates", root.at, root=root) for root in self.balance.roots()]
        return _in_order(found)

    def estimate(self, trial: Trial) -> float:
        line = self.line
        a, b = (rule(np.clip(trial.at + x, line.at[:-1], line.at[1:])) for x in (0, self._length))
        return float(
            np.sum(line.trace.value(line.pieces.area_on(np.arange(line.pieces.count), a, b)))
        )

    def work(self, trial: Trial, *, shown: bool) -> Tried:
        line, trace, label = self.line, self.line.trace, trial.label
        why = "Where the ordinates at the two ends of the patch are equal."
        position = _position(line, trial, self.balance, self.offsets, why)
        end = trace.put(position + self.loads.length, "s'", label, kind=Kind.PLAIN)
        kinds = (Kind.FACTOR, Kind.VALUE) if shown else (Kind.PLAIN, Kind.PLAIN)
        why = "The area of the line under the patch."
        area = trace.put(line.area(position, end), "A", label, kind=kinds[0], why=why)
        why = "The intensity times the area."
        effect = trace.put(self.loads.udl * area, "wA", label, kind=kinds[1], why=why)
        return Tried(position, [end, area], effect)
