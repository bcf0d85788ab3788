"""The statics of the released structure under one set of loads, and the table of reactions."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

from methods.mechanics.elimination import Reduced
from methods.mechanics.equilibrium import Action
from methods.model.quantities import BAR_FORCE, REACTION, UNIT_BAR_FORCE, UNIT_REACTION
from methods.working.forces.free_bodies import BodyEquation, FreeBodies
from methods.working.forces.loads import Loads
from methods.working.forces.released import Unknown
from methods.working.forces.sums import reversed_sign
from tracer.arithmetic import Kind
from tracer.entries import Entry
from tracer.meaning import Quantity
from tracer.rules import ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns


class Case:
    """`forces` has a cell for every unknown, blank where nothing reaches it.

    `redundants` gives the sizes of those that act. `mark` follows the symbols of its cells, and
    `virtual` ones are in small letters.
    """

    def __init__(
        self,
        bodies: FreeBodies,
        loads: Loads,
        redundants: Mapping[Unknown, Rule] | None = None,
        *,
        mark: str = "",
        virtual: bool = False,
        kind: Kind = Kind.VALUE,
    ) -> None:
        self.bodies, self.loads, self.mark, self.virtual = bodies, loads, mark, virtual
        self.released, self.sums = bodies.released, bodies.sums
        self.applied = [*loads.actions, *(a for s in loads.spreads for a in s.resultants)]
        redundants = redundants or {}
        self.kind = self._kind(redundants) if virtual else kind
        self.forces: dict[Unknown, Cells] = {}
        self._zeros: dict[Unknown, Cells] = {}
        for unknown in self.released.unknowns:
            if unknown.redundant:
                size = redundants.get(unknown, ZERO)
                self.forces[unknown] = self._write(unknown, size, "A redundant.")
        self._on_part: dict[int | None, list[Action]] = {None: self.applied}
        for action in self.applied:
            part = self.released.part[self.released.vertex(action)]
            self._on_part.setdefault(part, []).append(action)
        for block in bodies.blocks:
            block.solve(self.forces, partial(self._found, len(block.rows) > 1), self._loads_in)

    def _kind(self, redundants: Mapping[Unknown, Rule]) -> Kind:
        """A unit couple on a long structure makes forces too small for a factor's decimals."""
        value, structure = self.sums.trace.value, self.released.structure
        reach = max(member.length for member in structure.members)
        sizes = [1 / reach if unknown.restraint.turns else 1.0 for unknown in redundants]
        sizes += [abs(value(a.size)) if any(a.force) else 1 / reach for a in self.applied]
        return Kind.FACTOR if max(sizes) >= 0.08 and reach >= 1 else Kind.PLAIN

    def symbol(self, real: str, virtual: str) -> str:
        return (virtual if self.virtual else real) + self.mark

    def _symbol_of(self, unknown: Unknown) -> Quantity:
        quantity = (BAR_FORCE, UNIT_BAR_FORCE) if unknown.bar else (REACTION, UNIT_REACTION)
        return quantity[self.virtual].written(
            self.symbol(*(self.released.letters if unknown.bar else quantity))
        )

    def _write(self, unknown: Unknown, force: Rule, why: str) -> Cells:
        wrong = "tension for compression" if unknown.bar else "sign of the reaction"
        return self.sums.put(
            force,
            self._symbol_of(unknown),
            unknown.name,
            kind=self.kind,
            why=why,
            mistakes=reversed_sign(force, wrong),
        )

    def cell(self, unknown: Unknown) -> Cells:
        """A force for a table: a cell even where it is zero."""
        if not self.forces[unknown] and unknown not in self._zeros:
            symbol = self._symbol_of(unknown)
            self._zeros[unknown] = self.sums.trace.put(
                ZERO,
                symbol,
                unknown.name,
                kind=self.kind,
                why="By statics, these loads put no force here.",
            )
        return self.forces[unknown] or self._zeros[unknown]

    def _loads_in(self, equation: BodyEquation) -> list[Rule]:
        loads = self._on_part.get(equation.part, ())
        return equation.balance.terms(loads, self.bodies.geometry.lever)

    def _found(self, together: bool, row: Reduced[Unknown], force: Rule) -> Cells:
        body = row.equation.body or "the whole structure"
        why = (
            f"From {row.equation.label} = 0 for {body}{', solved together with others' * together}."
        )
        return self._write(row.unknown, force, why)

    @cached_property
    def held(self) -> dict[int, list[Action]]:
        """By vertex, the actions of the unknowns."""
        found: dict[int, list[Action]] = {}
        for unknown in self.released.unknowns:
            for a in unknown.actions if self.forces[unknown] else ():
                action = Action(a.on, self.forces[unknown], a.force, a.couple)
                found.setdefault(self.released.vertex(a), []).append(action)
        return found

    @cached_property
    def loaded(self) -> dict[int, list[Action]]:
        """By vertex, the loads, with spread ones as their resultants."""
        found: dict[int, list[Action]] = {}
        for action in self.applied:
            found.setdefault(self.released.vertex(action), []).append(action)
        return found

    @cached_property
    def on_member(self) -> dict[int, Loads]:
        """By member, the loads along it."""
        found: dict[int, Loads] = {}
        for action in self.loads.actions:
            if not isinstance(action.on, int):
                found.setdefault(action.on.member, Loads()).actions.append(action)
        for spread in self.loads.spreads:
            found.setdefault(spread.near.member, Loads()).spreads.append(spread)
        return found


def reaction_rows(cases: Sequence[Case]) -> list[Unknown]:
    """The reactions, then the forces at the hinges and cuts that these cases load."""
    beam = cases[0].released.structure.is_beam
    return [
        unknown
        for unknown in cases[0].released.unknowns
        if (
            unknown.restraint.kind == "reaction" and not (beam and unknown.restraint.freedom == "x")
        )
        or (not unknown.bar and any(case.forces[unknown] for case in cases))
    ]


def show_reactions(
    bodies: FreeBodies,
    id: str,
    title: str,
    unknowns: Sequence[Unknown],
    columns: Sequence[tuple[str, Sequence[Entry]]],
    sign: str,
) -> None:
    """A table of reactions, with the equation that gives each."""
    structure = bodies.released.structure
    source = {
        row.unknown: ", ".join(filter(None, (row.equation.label, row.equation.body)))
        + (" (jointly)" if len(block.rows) > 1 else "")
        for block in bodies.blocks
        for row in block.rows
    }
    units = [structure.units.of(1, int(unknown.restraint.turns)) for unknown in unknowns]
    lines: list[Column] = [
        ("From", "", [source.get(unknown, "redundant") for unknown in unknowns]),
        ("Unit", "", units),
        *((name, "", entries) for name, entries in columns),
    ]
    notes = ["Reactions are positive along the axes."]
    if structure.kind == "grid":
        notes = ["z is upwards; rx and ry are right-handed moments about x and y."]
    elif structure.dimensions == 2:
        turning = any(unknown.restraint.turns for unknown in unknowns)
        notes = [f"x is to the right and y upwards{f'; moments are {sign}' * turning}."]
    if any(unknown.restraint.kind != "reaction" for unknown in unknowns):
        notes.append(
            "At a hinge or cut, the forces are those on the member end named: "
            + (
                "shear upwards, a sagging moment, and a torque that points away from the member."
                if structure.kind == "grid"
                else "tension, and shear that turns the member clockwise."
            )
        )
    heading = Heading(id, title, "Force", notes=notes)
    by_columns(bodies.sums.trace, heading, [unknown.name for unknown in unknowns], lines)
