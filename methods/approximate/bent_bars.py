"""The forces in a bent's bars and pins, each from one free body with one unknown left."""

from collections.abc import Iterator
from itertools import pairwise

from methods.approximate.bent_shape import BentShape, Chain
from methods.mechanics.equilibrium import Action, Balance, force_sums
from methods.mechanics.frame import Frame
from methods.model.quantities import BAR_FORCE
from methods.model.vectors import CLOCKWISE, Vector, X, Y, Z, cross, dot, less, times
from tracer.entries import SignWord
from tracer.errors import NotApplicable
from tracer.measure import tidy
from tracer.noise import SAME
from tracer.rules import Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Rows

Body = Chain | int  # a column or girder, or a joint that lies on neither
Acting = list[tuple[str, Action]]  # each with the name of its unknown, or none if it is known


class BentBars:
    """`known` holds the loads and reactions."""

    def __init__(self, frame: Frame, shape: BentShape, known: list[Action]) -> None:
        self.frame, self.shape, self.names = frame, shape, frame.topology.joint_names
        self.at = [joint.at for joint in frame.given.geometry.measured.joints]
        self.found: dict[str, Cells] = {}
        chains = [*shape.girders, *shape.columns]
        owner = {joint: chain for chain in chains for joint in chain.joints}
        self.body: list[Body] = [owner.get(joint, joint) for joint in range(len(self.names))]
        pins = sorted(
            (j for j in range(len(self.names)) if j not in owner), key=shape.at.__getitem__
        )
        bodies: list[Body] = [shape.columns[0], *shape.girders, *pins, shape.columns[1]]
        self.on: dict[Body, Acting] = {body: [] for body in bodies}
        for action in known:
            self.on[self.body[action.on]].append(("", action))
        self.twin: dict[str, tuple[str, float]] = {}  # a crossed diagonal's partner, and its ratio
        self._unknowns()

    def bar_name(self, bar: int) -> str:
        return self.frame.structure.members[bar].name

    def _unknowns(self) -> None:
        shape, along = self.shape, self.frame.topology.along.tolist()
        for bar in shape.bars:
            for joint, sign in zip(shape.pairs[bar], (1, -1), strict=True):
                pull = Action(joint, force=times(sign, (along[bar][0], along[bar][1], 0.0)))
                self.on[self.body[joint]].append((self.bar_name(bar), pull))
        for second, first in shape.crossed.items():
            for one, other in ((first, second), (second, first)):
                ratio = along[one][1] / along[other][1]
                self.twin[self.bar_name(one)] = self.bar_name(other), ratio
        for girder, joint in shape.pins:
            for axis, way in (("x", X), ("y", Y)):
                name = f"Pin {self.names[joint]}.{axis}"
                self.on[girder].append((name, Action(joint, force=way)))
                self.on[self.body[joint]].append((name, Action(joint, force=times(-1, way))))

    def solve(self) -> None:
        trace, unit = self.frame.trace, self.frame.units.force
        notes = ["Tension is positive."]
        if self.shape.pins:
            notes.append("A pin's force is that on the girder, to the right or upwards.")
        heading = Heading("bar-forces", "Bar forces, in the order found", "Bar", notes=notes)
        sheet = Rows(heading, {"Free body": "", "Force": unit, "Nature": ""})
        wanted = {name for on in self.on.values() for name, _ in on if name}
        bars = set(map(self.bar_name, self.shape.bars))

        def record(name: str, words: str, force: Rule) -> None:
            wrong = {"tension for compression": -force}.items
            cell = self.found[name] = trace.put(
                force, BAR_FORCE.written("F"), name, why=f"{words}.", mistakes=wrong
            )
            nature = SignWord(cell, "tension", "compression", "", 0.5 * 10.0**-trace.decimals)
            sheet.add(name, words, cell, nature if name in bars else None)

        while len(self.found) < len(wanted):
            for balance, acting in self._sums_to_try():
                if len(left := self._open(balance, acting)) == 1:
                    [(name, share)] = left.items()
                    record(name, balance.words, -self.known_part(balance, acting) / tidy(share))
                    if name in self.twin:
                        other, ratio = self.twin[name]
                        words = f"Shares the panel's shear with {name}"
                        record(other, words, tidy(ratio) * self.found[name])
                    break
            else:
                raise NotApplicable("The bent's bar forces cannot be found one at a time.")
        sheet.show(trace)

    def _lever(self, joint: int, pivot: int, direction: Vector) -> float:
        return dot(less(self.at[joint], self.at[pivot]), direction)

    def _open(self, balance: Balance, acting: Acting) -> dict[str, float]:
        left: dict[str, float] = {}
        for name, share in balance.shares(self._unsolved(acting), self._lever).items():
            other, _ = self.twin.get(name, ("", 0.0))
            if other in left:
                left[other] += share * self.twin[other][1]
            else:
                left[name] = share
        return {name: share for name, share in left.items() if abs(share) > SAME}

    def known_part(self, balance: Balance, acting: Acting) -> Rule:
        loads = [action for name, action in acting if not name]
        found = [(name, action) for name, action in acting if name in self.found]
        return add(balance.equation(found, loads, self._lever).known_terms(self.found))

    def _unsolved(self, acting: Acting) -> Acting:
        return [(name, action) for name, action in acting if name and name not in self.found]

    def _sums(
        self, body: str, acting: Acting, pivots: list[int]
    ) -> Iterator[tuple[Balance, Acting]]:
        for joint in pivots:
            yield Balance(f"{body}, ΣM about {self.names[joint]}", CLOCKWISE, joint), acting
        yield Balance(f"{body}, ΣFy", Y), acting
        yield Balance(f"{body}, ΣFx", X), acting
        for name, action in self._unsolved(acting):
            if all(action.force[:2]):
                yield Balance(f"{body}, ΣF across {name}", cross(Z, action.force)), acting

    def _sums_to_try(self) -> Iterator[tuple[Balance, Acting]]:
        """Columns, girders and joints from the left; then sections through the top."""
        for body, acting in self.on.items():
            if unsolved := self._unsolved(acting):
                if isinstance(body, int):
                    yield from self._sums(f"Joint {self.names[body]}", acting, [])
                else:
                    pivots = sorted({a.on for _, a in unsolved}, key=self.shape.at.__getitem__)
                    yield from self._sums(body.name, acting, pivots[::-1])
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
        acting = [(name, action) for name, action in self.on[chain] if action.on in earlier]
        return self.known_part(Balance("", CLOCKWISE, chain.joints[place]), acting)

    def leftovers(self) -> list[Rule]:
        """The sums of the forces on every body, which are zero when the working is right."""
        sums = list(force_sums(self.frame.structure))
        return [self.known_part(each, acting) for acting in self.on.values() for each in sums]
