"""The forces in a bent's bars and pins, each from one free body with one unknown left."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from methods.approximate.bent_shape import BentShape, Chain
from methods.approximate.sheet import Sheet, slips
from methods.mechanics.frame import Frame
from tracer.entries import Sense
from tracer.errors import NotApplicable
from tracer.measure import Measure
from tracer.rules import Cells, Rule, add
from tracer.table import Heading

Body = Chain | int  # a column or girder, or a joint that lies on neither
_NOTHING = 1e-9


@dataclass(frozen=True)
class Action:
    """A force or a clockwise couple on a body, for each unit of a known cell or an unknown."""

    body: Body
    joint: int
    size: Cells | str
    x: float = 0.0
    y: float = 0.0
    couple: float = 0.0


@dataclass(frozen=True)
class Equation:
    """A sum of forces along a direction; or with `about`, of clockwise moments."""

    words: str
    actions: list[Action]
    along: tuple[float, float] = (0.0, 0.0)
    about: int | None = None


class BentBars:
    """`known` holds the loads and reactions, as (joint, cell, x, y, couple)."""

    def __init__(
        self, frame: Frame, shape: BentShape, known: list[tuple[int, Cells, float, float, float]]
    ) -> None:
        self.frame, self.shape, self.names = frame, shape, frame.topology.joint_names
        self.at = [joint.at[:2] for joint in frame.given.geometry.measured.joints]
        self.found: dict[str, Cells] = {}
        chains = [*shape.girders, *shape.columns]
        owner = {joint: chain for chain in chains for joint in chain.joints}
        self.body: list[Body] = [owner.get(joint, joint) for joint in range(len(self.names))]
        loose = sorted(
            (j for j in range(len(self.names)) if j not in owner), key=shape.at.__getitem__
        )
        bodies: list[Body] = [shape.columns[0], *shape.girders, *loose, shape.columns[1]]
        self.on: dict[Body, list[Action]] = {body: [] for body in bodies}
        for joint, cell, *parts in known:
            self._act(Action(self.body[joint], joint, cell, *parts))
        self.twin: dict[str, tuple[str, float]] = {}  # a crossed diagonal's partner, and its ratio
        self._unknowns()

    def bar_name(self, bar: int) -> str:
        return self.frame.structure.members[bar].name

    def _act(self, action: Action) -> None:
        if action.size:
            self.on[action.body].append(action)

    def _unknowns(self) -> None:
        shape, along = self.shape, self.frame.topology.along.tolist()
        for bar in shape.bars:
            for joint, sign in zip(shape.pairs[bar], (1, -1), strict=True):
                pull = (sign * part for part in along[bar])
                self._act(Action(self.body[joint], joint, self.bar_name(bar), *pull))
        for second, first in shape.crossed.items():
            for one, other in ((first, second), (second, first)):
                ratio = along[one][1] / along[other][1]
                self.twin[self.bar_name(one)] = self.bar_name(other), ratio
        for girder, joint in shape.pins:
            for axis, x, y in (("x", 1, 0), ("y", 0, 1)):
                name = f"Pin {self.names[joint]}.{axis}"
                self._act(Action(girder, joint, name, x, y))
                self._act(Action(self.body[joint], joint, name, -x, -y))

    def solve(self) -> None:
        trace, unit = self.frame.trace, self.frame.units.force
        notes = ["Tension is positive."]
        if self.shape.pins:
            notes.append("A pin's force is that on the girder, to the right or upwards.")
        heading = Heading("bar-forces", "Bar forces, in the order found", "Bar", notes=notes)
        sheet = Sheet(heading, {"Free body": "", "Force": unit, "Nature": ""})
        wanted = {a.size for on in self.on.values() for a in on if isinstance(a.size, str)}

        bars = set(map(self.bar_name, self.shape.bars))

        def record(name: str, words: str, force: Rule) -> None:
            wrong = slips({"tension for compression": -force})
            cell = self.found[name] = trace.put(force, "F", name, why=f"{words}.", mistakes=wrong)
            nature = Sense(cell, "tension", "compression", "", 0.5 * 10.0**-trace.decimals)
            sheet.add(name, words, cell, nature if name in bars else None)

        while len(self.found) < len(wanted):
            for equation in self._equations():
                if len(left := self._open(equation)) == 1:
                    [(name, share)] = left.items()
                    record(name, equation.words, -self.known_part(equation) / _tidy(share))
                    if name in self.twin:
                        other, ratio = self.twin[name]
                        words = f"Shares the panel's shear with {name}"
                        record(other, words, _tidy(ratio) * self.found[name])
                    break
            else:
                raise NotApplicable("The bent's bar forces cannot be found one at a time.")
        sheet.show(trace)

    def _weight(self, equation: Equation, action: Action) -> float:
        if equation.about is None:
            return equation.along[0] * action.x + equation.along[1] * action.y
        (x, y), (x0, y0) = self.at[action.joint], self.at[equation.about]
        return (y - y0) * action.x - (x - x0) * action.y + action.couple

    def _weights(self, equation: Equation) -> dict[int | str, float]:
        """By unknown's name or cell's number; a bar with both ends in the body drops out."""
        weights: dict[int | str, float] = {}
        for action in equation.actions:
            key = action.size if isinstance(action.size, str) else action.size.ids
            weights[key] = weights.get(key, 0.0) + self._weight(equation, action)
        return {key: weight for key, weight in weights.items() if abs(weight) > _NOTHING}

    def _open(self, equation: Equation) -> dict[str, float]:
        left: dict[str, float] = {}
        for key, weight in self._weights(equation).items():
            if isinstance(key, str) and key not in self.found:
                other, _ = self.twin.get(key, ("", 0.0))
                if other in left:
                    left[other] += weight * self.twin[other][1]
                else:
                    left[key] = weight
        return {name: weight for name, weight in left.items() if abs(weight) > _NOTHING}

    def known_part(self, equation: Equation) -> Rule:
        return add(
            _tidy(weight) * (self.found[key] if isinstance(key, str) else Cells(key))
            for key, weight in self._weights(equation).items()
            if not isinstance(key, str) or key in self.found
        )

    def _unsolved(self, actions: list[Action]) -> list[Action]:
        return [a for a in actions if isinstance(a.size, str) and a.size not in self.found]

    def _sums(self, name: str, actions: list[Action], pivots: list[int]) -> Iterator[Equation]:
        for joint in pivots:
            yield Equation(f"{name}, ΣM about {self.names[joint]}", actions, about=joint)
        yield Equation(f"{name}, ΣFy", actions, (0.0, 1.0))
        yield Equation(f"{name}, ΣFx", actions, (1.0, 0.0))
        for action in self._unsolved(actions):
            if action.x and action.y:
                yield Equation(f"{name}, ΣF across {action.size}", actions, (-action.y, action.x))

    def _equations(self) -> Iterator[Equation]:
        """Columns, girders and joints from the left; then sections through the top."""
        for body, actions in self.on.items():
            if unsolved := self._unsolved(actions):
                if isinstance(body, int):
                    yield from self._sums(f"Joint {self.names[body]}", actions, [])
                else:
                    pivots = sorted({a.joint for a in unsolved}, key=self.shape.at.__getitem__)
                    yield from self._sums(body.name, actions, pivots[::-1])
        at = self.shape.at
        for low, high in pairwise(sorted({x for x, _ in at})):
            inside = {joint for joint, (x, _) in enumerate(at) if x < (low + high) / 2}
            bodies = {self.body[joint] for joint in inside}
            if any(self.body[joint] in bodies for joint in set(range(len(at))) - inside):
                continue
            cut = [bar for bar in self.shape.bars if len(inside & {*self.shape.pairs[bar]}) == 1]
            if cut:
                actions = [a for body, on in self.on.items() if body in bodies for a in on]
                pivots = sorted({joint for bar in cut for joint in self.shape.pairs[bar]})
                yield from self._sums(
                    f"Left of a cut through {self.bar_name(cut[0])}", actions, pivots
                )

    def before(self, chain: Chain, place: int) -> Rule:
        """The clockwise moment, about one of a chain's joints, of the forces before it."""
        earlier = chain.joints[:place]
        actions = [action for action in self.on[chain] if action.joint in earlier]
        return self.known_part(Equation("", actions, about=chain.joints[place]))

    def leftovers(self) -> list[Rule]:
        """The sums of the forces on every body, which are zero when the working is right."""
        return [
            self.known_part(Equation("", actions, along))
            for actions in self.on.values()
            for along in ((1.0, 0.0), (0.0, 1.0))
        ]


def _tidy(weight: float) -> float:
    """A coefficient without the noise of floating point, so that 1 drops out of a formula."""
    if isinstance(weight, Measure):
        return weight
    short = float(f"{weight:.10g}")
    return short if math.isclose(short, weight, rel_tol=1e-13) else weight
