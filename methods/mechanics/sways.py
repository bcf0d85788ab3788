"""The ways a frame's joints can move while no member stretches.

Each sway moves one *prop* (a joint in x or y) by one unit and holds the other props. Freedom
2j is joint j in x, and 2j + 1 in y.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from methods.model.loads import Settlement, Strain
from methods.model.structure import Restraint
from methods.model.topology import Topology
from tracer import limits
from tracer.errors import HandtraceError
from tracer.noise import SAME
from tracer.rules import Array

# A movement as shares of freedoms. Key -1 - i stands for the size of imposed movement i.
Movement = dict[int, float]


@dataclass(frozen=True)
class Elastic:
    """A translational spring or a bar. Its force is its stiffness times its stretch."""

    name: str
    stretch: Movement
    joint: int | None = None  # a spring's joint and axis
    axis: str = ""
    member: int | None = None  # a bar's member


class Sways:
    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        structure = topology.structure
        # Loads that move supports or lengthen members, by their numbers.
        self.imposed = [
            number
            for number, load in enumerate(structure.loads)
            if isinstance(load, Settlement | Strain)
        ]
        self._moved: dict[int, Movement] = {}
        self._grown: dict[int, Movement] = {}
        for number, load in enumerate(structure.loads[i] for i in self.imposed):
            if isinstance(load, Settlement):
                axis = 0 if load.direction[0] else 1
                self._moved.setdefault(2 * load.on + axis, {})[-1 - number] = load.direction[axis]
            else:
                self._grown.setdefault(load.on, {})[-1 - number] = -1.0
        self._restraints = [each for each in structure.restraints if not each.turns]
        self.held = {
            freedom
            for each in self._restraints
            if each.stiffness is None
            for freedom in _along(each)
        }
        self.clashes: list[
            tuple[int, Movement]
        ] = []  # members that imposed movements would stretch
        forms = self._eliminate()
        self.props = [f for f in range(2 * len(structure.joints)) if f not in forms]
        if len(self.props) > limits.SWAYS:
            raise HandtraceError(
                f"The structure has {len(self.props):,} sways; the limit is {limits.SWAYS}. "
                "Remove joints that only divide a straight member."
            )
        self.props.sort(key=lambda f: (f % 2, structure.joints[f // 2].at[1::-1]))
        self.count = len(self.props)
        self.elastic = list(self._elastic())
        self._shapes(forms)

    def name(self, sway: int) -> str:
        """A prop as "C.x"."""
        joint, axis = divmod(self.props[sway], 2)
        return f"{self.topology.joint_names[joint]}.{'xy'[axis]}"

    def _lengthening(self, member: int, a: int, b: int, cos: float, sin: float) -> Movement:
        form = {2 * a: -cos, 2 * b: cos} if cos else {}
        if sin:
            form[2 * a + 1], form[2 * b + 1] = -sin, sin
        return form | self._grown[member] if member in self._grown else form

    def _eliminate(self) -> dict[int, Movement]:
        """Every freedom that is not a prop, as a form in props and imposed movements."""
        topology = self.topology
        forms: dict[int, Movement] = {
            freedom: self._moved.get(freedom, {}) for freedom in self.held
        }
        joints, along = topology.joints.tolist(), topology.along.tolist()
        for member, root in reversed(topology.overhangs):
            sign = -1 if root else 1
            for axis in (0, 1):
                grown = dict.fromkeys(self._grown.get(member, ()), sign * along[member][axis])
                forms[2 * joints[member][1 - root] + axis] = {
                    2 * joints[member][root] + axis: 1.0
                } | grown
        # A person props a frame sideways at the heads of its columns, the last one of a floor.
        heads = set(topology.joints[topology.bends & (abs(topology.along[:, 1]) > 0.8), 1].tolist())
        for member in np.flatnonzero(topology.bends).tolist():
            form = _reduced(self._lengthening(member, *joints[member], *along[member]), forms)
            free = [freedom for freedom in form if freedom >= 0]
            if not free:
                if form:
                    self.clashes.append((member, form))
                continue
            pivot = free[0]
            if len(free) > 1:
                least = 0.05 * float(max(abs(form[f]) for f in free))
                pivot = min(
                    free, key=lambda f: (abs(form[f]) < least, 1 - f % 2, f // 2 in heads, f)
                )
            size = -form.pop(pivot)
            forms[pivot] = {freedom: share / size for freedom, share in form.items()}
        for freedom in reversed(forms):
            if forms[freedom]:
                forms[freedom] = _reduced(forms[freedom], forms)
        return forms

    def _elastic(self) -> Iterator[Elastic]:
        topology = self.topology
        for spring in self._restraints:
            if spring.stiffness is not None:
                stretch = _along(spring)
                for freedom, share in _along(spring).items():
                    moved = self._moved.get(freedom, {})
                    stretch |= {key: -share * part for key, part in moved.items()}
                name = f"spring {topology.joint_names[spring.joint]}.{spring.name}"
                yield Elastic(name, stretch, spring.joint, spring.name)
        for member in np.flatnonzero(topology.bar).tolist():
            stretch = self._lengthening(
                member, *topology.joints[member].tolist(), *topology.along[member].tolist()
            )
            yield Elastic(f"bar {topology.structure.members[member].name}", stretch, member=member)

    def _shapes(self, forms: dict[int, Movement]) -> None:
        """Arrays with a row for each sway, then for each imposed movement (props held)."""
        topology = self.topology
        row = {prop: number for number, prop in enumerate(self.props)}
        row |= {-1 - number: self.count + number for number in range(len(self.imposed))}
        moves = np.zeros((len(row), 2 * len(topology.joint_names)), topology.along.dtype)
        moves[range(self.count), self.props] = 1
        for freedom, form in forms.items():
            for key, share in form.items():
                moves[row[key], freedom] = share
        stretch = np.zeros((len(row), len(self.elastic)), topology.along.dtype)
        for number, elastic in enumerate(self.elastic):
            for key, share in elastic.stretch.items():
                if key >= 0:
                    stretch[:, number] += share * moves[:, key]
                else:
                    stretch[row[key], number] += share
        # (rows, joints, x and y).
        self.moves: Array = moves.reshape(len(row), len(topology.joint_names), 2)
        apart = self.moves[:, topology.joints[:, 1]] - self.moves[:, topology.joints[:, 0]]
        # The far end's movement across the member: L times its clockwise chord rotation.
        self.drift: Array = _cleaned((apart * topology.across).sum(axis=-1) * topology.bends)
        self.stretch: Array = _cleaned(stretch)  # (rows, springs and bars)


def _along(restraint: Restraint) -> Movement:
    """The joint's movement along a restraint."""
    return {2 * restraint.joint + axis: part for axis, part in enumerate(restraint.force) if part}


def _cleaned(array: Array) -> Array:
    return np.where(abs(array) < SAME, 0.0, array)


def _reduced(form: Movement, forms: dict[int, Movement]) -> Movement:
    """A form with every eliminated freedom substituted away."""
    result: Movement = {}
    while form:
        later: Movement = {}
        for key, share in form.items():
            if key in forms:
                for inner, part in forms[key].items():
                    later[inner] = later.get(inner, 0.0) + share * part
            else:
                result[key] = result.get(key, 0.0) + share
        form = later
    return {key: share for key, share in result.items() if abs(share) > SAME}
