"""The ways in which a structure strains, each a table: portions, bars, springs and movements.

All four methods and strain energy sum one product over them: a force of one case times a force
of another, over the stiffness.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from methods.mechanics.exact import stiffness_needed
from methods.mechanics.polynomials import area_terms, dense, product
from methods.model.given import property_unit
from methods.model.loads import Settlement, Strain, SupportRotation
from methods.model.quantities import FREE_GROWTH
from methods.model.structure import Structure
from methods.model.vectors import dot
from methods.working.forces.cases import Case
from methods.working.forces.curves import SYMBOLS, Curve, Resultant, curve_of
from methods.working.forces.loads import axis_of
from methods.working.forces.portions import Portions
from methods.working.forces.released import Unknown
from methods.working.forces.rigidities import Rigidities
from methods.working.forces.sums import Sums
from tracer.arithmetic import Kind
from tracer.errors import HandtraceError
from tracer.rules import ONE, ZERO, Cells, Rule, add
from tracer.tabulate import Column

_STIFFNESS: dict[str, str] = {"bending": "EI", "torsion": "GJ", "axial": "EA", "shear": "GA"}


@dataclass(eq=False)
class Effect:
    """`product` heads its column, with {0} and {1} for the symbols of the two forces.

    An `imposed` effect has those movements in place of a real force over a stiffness. Its terms
    are multiples of one `over` a symbol, such as EI, or else in real units.
    """

    name: str
    real: str
    virtual: str
    unit: str
    product: str
    curve: Callable[[Case, int], Curve]
    stiffness: str = ""
    stiffness_unit: str = ""
    rigidities: Sequence[Cells] = ()
    missing: Callable[[int], HandtraceError] | None = None
    imposed: Callable[[], tuple[list[Column], list[Cells]]] | None = None
    sign: int = 1
    over: str = ""
    through: str = ""  # of an imposed effect, the real force that works through it

    def term_unit(self, real: str) -> str:
        return f"× 1/{self.over}" if self.over else real

    @property
    def differentiated(self) -> str:
        """The real force whose derivative stands where a unit load's force would."""
        return self.through or self.real


@dataclass(eq=False)
class Group:
    """The rows of one table. `real_units`: it needs no EI, so its terms are not over EI."""

    id: str
    title: str
    stub: str
    labels: list[str]
    effects: list[Effect]
    portions: Portions | None = None
    lengths: Sequence[Cells] = ()
    members: Sequence[int] = ()
    described: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    real_units: bool = False
    _curves: dict[tuple[Effect, Case], list[Curve]] = field(default_factory=dict)

    def curves(self, effect: Effect, case: Case) -> list[Curve]:
        if (effect, case) not in self._curves:
            rows = range(len(self.labels))
            self._curves[effect, case] = [effect.curve(case, row) for row in rows]
        return self._curves[effect, case]

    def heading(self, symbol: str) -> str:
        return f"{symbol}(x)" if self.portions else symbol


class Lead:
    """The columns that open one table of a group, and the products that read them."""

    def __init__(self, sums: Sums, group: Group, length: str) -> None:
        self.sums, self.group = sums, group
        self.columns: list[Column] = []
        self.limits: list[tuple[Cells, Cells]] = []
        self.lengths = [sums.own(cell) for cell in group.lengths]
        if group.portions:
            self._limits(group.portions, length)
        if self.lengths:
            self.columns.append(("L", length, self.lengths))
        self.columns += group.described
        self.rigidities: dict[Effect, list[Cells]] = {}
        self.imposed: list[Curve] = []
        for effect in group.effects:
            if effect.imposed:
                columns, movements = effect.imposed()
                self.columns += columns
                self.imposed = [Curve(self.sums, {0: cell}, number=True) for cell in movements]
            else:
                cells = [sums.trace.copy(cell) if cell else ZERO for cell in effect.rigidities]
                self.rigidities[effect] = cells
                self.columns.append((effect.stiffness, effect.stiffness_unit, cells))

    def _limits(self, portions: Portions, length: str) -> None:
        put, joints = self.sums.trace.put, portions.structure.joints
        why = "The distance from the origin."
        for p in portions.all:
            near = put(portions.x(p, p.near), "x1", p.label, kind=Kind.PLAIN, why=why)
            far = put(portions.x(p, p.far), "x2", p.label, kind=Kind.PLAIN, why=why)
            self.limits.append((near, far))
        self.columns += [
            ("Origin", "", [joints[portion.origin].name for portion in portions.all]),
            ("From", length, [near for near, _ in self.limits]),
            ("To", length, [far for _, far in self.limits]),
        ]

    def real(self, effect: Effect, case: Case) -> list[Curve]:
        return self.imposed if effect.imposed else self.group.curves(effect, case)

    def integral(self, row: int, a: Curve, b: Curve) -> Rule:
        """The product of two forces, summed along the row's length."""
        if not self.limits:
            return a.terms[0] * b.terms[0] * (self.lengths[row] if self.lengths else ONE)
        terms = product(dense(a.terms), dense(b.terms))
        return self.sums.sum(area_terms(terms, *self.limits[row]))

    def product(self, effect: Effect, row: int, a: Curve, b: Curve) -> Rule:
        """That integral over the stiffness."""
        integral = effect.sign * self.integral(row, a, b)
        if effect.imposed or integral is ZERO:
            return integral
        if not self.rigidities[effect][row]:
            assert effect.missing
            raise effect.missing(row)
        return integral / self.rigidities[effect][row]


class Effects:
    """`groups` are those that the structure has. `terms` adds "axial" or "shear" to bending."""

    def __init__(
        self, portions: Portions, rigidities: Rigidities, terms: Sequence[Resultant]
    ) -> None:
        self.portions, self.rigidities = portions, rigidities
        self.released, self.geometry = portions.released, portions.geometry
        self.structure, self.sums, self.given = (
            portions.structure,
            self.geometry.sums,
            self.geometry.given,
        )
        self.units = self.structure.units
        self._along: dict[tuple[Resultant, Case, int], Curve] = {}
        # Of springs and movements, which a relative structure may give in real units.
        self._over = "" if self.structure.mixed else self.structure.over
        self.bars = {u.restraint.on: u for u in self.released.unknowns if u.bar}
        groups = (*self._portions(terms), self._bars(), self._springs())
        self.groups = [g for g in (*groups, self._strains(), self._movements()) if g.labels]

    def along(self, resultant: Resultant, case: Case, row: int) -> Curve:
        if (key := (resultant, case, row)) not in self._along:
            self._along[key] = curve_of(self.portions, self.portions.all[row], case, resultant)
        return self._along[key]

    def _effect(self, resultant: Resultant) -> Effect:
        letter, key = SYMBOLS[resultant], _STIFFNESS[resultant]
        members = [portion.member for portion in self.portions.all]
        turning = resultant in ("bending", "torsion")
        return Effect(
            resultant,
            letter,
            letter.lower(),
            self.units.of(1, int(turning)),
            f"∫{{0}}·{{1}}/{key}",
            partial(self.along, resultant),
            key,
            property_unit(self.structure, key),
            [self.rigidities.of(key, member) for member in members],
            lambda row: self.rigidities.missing(key, members[row]),
            over=self.structure.terms[key],
        )

    def _portions(self, terms: Sequence[Resultant]) -> Iterator[Group]:
        portions, grid = self.portions.all, self.structure.kind == "grid"
        signs = "x runs from the origin. Sagging is positive"
        if grid:
            signs += ", and so is a torque that points away from the cut face"
        elif any(portion.up[1] == 0 for portion in portions):
            signs += "; in a column, tension on the face towards the middle of the frame"
        first: list[Resultant] = ["bending", "torsion"] if grid else ["bending"]
        tables = [("portions", "Bending and torsion" if grid else "Bending", first, f"{signs}.")]
        notes = {"axial": "Tension is positive.", "shear": "V = dM/dx."}
        tables += [(f"portions-{t}", f"{t.capitalize()} force", [t], notes[t]) for t in terms]
        for id, title, resultants, note in tables:
            effects = [self._effect(resultant) for resultant in resultants]
            labels, members = [p.label for p in portions], [p.member for p in portions]
            yield Group(
                id, title, "Portion", labels, effects, self.portions, members=members, notes=[note]
            )

    def _force(self, unknowns: Sequence[Unknown], case: Case, row: int) -> Curve:
        unknown = unknowns[row]
        cell = case.cell(unknown)
        cell = self.sums.own(cell) if unknown.bar else self.sums.trace.copy(cell)
        return Curve(self.sums, {0: cell}, number=True, idle=not case.forces[unknown])

    def _bars(self) -> Group:
        members, areas = list(self.bars), self.rigidities.areas
        effect = Effect(
            "bars",
            self.released.letters[0],
            self.released.letters[1],
            self.units.force,
            "{0}·{1}·L/AE",
            partial(self._force, list(self.bars.values())),
            "A" if self.structure.relative and self.structure.main_rigidity == "EA" else "AE",
            property_unit(self.structure, "EA"),
            [self.rigidities.of("EA", member) for member in members],
            lambda row: self.rigidities.missing("EA", members[row]),
            over=self.structure.terms["EA"],
        )
        described: list[Column] = []
        if all(member in areas for member in members):
            described = [("A", self.rigidities.area_unit, [areas[member] for member in members])]
        return Group(
            "bars",
            "Bars",
            "Member",
            [unknown.name for unknown in self.bars.values()],
            [effect],
            lengths=[self.geometry.length[member] for member in members],
            members=members,
            described=described,
            notes=["Tension is positive."],
        )

    def _springs(self) -> Group:
        springs = [unknown for unknown in self.released.unknowns if unknown.restraint.spring]
        cells = [self.given.springs[u.restraint.on, u.restraint.freedom] for u in springs]
        force = partial(self._force, springs)
        effect = Effect(
            "springs", "R", "r", "", "{0}·{1}/k", force, "k", "", cells, over=self._over
        )
        labels = [unknown.name for unknown in springs]
        return Group("spring-terms", "Springs", "Spring", labels, [effect], real_units=True)

    def _strains(self) -> Group:
        members = sorted({load.on for _, load in self.structure.loads_of(Strain)})
        labels = [self.given.names[member] for member in members]

        def imposed() -> tuple[list[Column], list[Cells]]:
            why = "How much longer the member is when free: αΔT·L, and any misfit."
            cells = [
                self.sums.trace.put(
                    self.growth(member), FREE_GROWTH, label, kind=Kind.PLAIN, why=why
                )
                for member, label in zip(members, labels, strict=True)
            ]
            return [("ΔL", self.units.length, cells)], cells

        force = partial(self._tension, members)
        effect = Effect(
            "temperature and misfit",
            "ΔL",
            self.released.letters[1],
            "",
            "{1}·ΔL",
            force,
            imposed=imposed,
            through=self.released.letters[0],
            over=self._over,
        )
        title = "Temperature and misfit"
        return Group("strains", title, "Member", labels, [effect], members=members, real_units=True)

    def growth(self, member: int) -> Rule:
        strains = self.structure.loads_of(Strain)
        return add(self.given.growth(number) for number, load in strains if load.on == member)

    def _tension(self, members: Sequence[int], case: Case, row: int) -> Curve:
        """A bar's force, or the mean tension of a frame member under a virtual load."""
        member, trace = members[row], self.sums.trace
        if member in self.bars:
            cell = trace.copy(case.cell(self.bars[member]))
            return Curve(self.sums, {0: cell}, number=True, idle=not case.forces[self.bars[member]])
        parts: list[Rule] = []
        rows = self.portions.of_member[member] if self.structure.kind == "frame" else []
        for its in rows:
            portion, x = self.portions.all[its], self.portions.x
            share = (x(portion, portion.far) - x(portion, portion.near)) / self.geometry.length[
                member
            ]
            tension = self.along("axial", case, its).terms.get(0, ZERO)
            parts.append(tension * share if len(rows) > 1 else tension)
        mean = add(parts)
        cell = trace.put(
            mean,
            case.symbol("N", self.released.letters[1]),
            self.given.names[member],
            kind=case.kind,
        )
        return Curve(self.sums, {0: cell}, number=True, idle=mean is ZERO)

    def movement(self, unknown: Unknown) -> Rule:
        """How far a support is moved along its reaction."""
        if unknown.restraint.kind != "reaction":
            return ZERO
        action, parts = unknown.actions[0], []
        for load, size in zip(self.structure.loads, self.given.size, strict=True):
            if isinstance(load, Settlement) and load.on == action.on:
                parts.append(dot(load.direction, action.force) * size)
            elif isinstance(load, SupportRotation) and load.on == action.on:
                parts.append(dot(axis_of(self.structure, load), action.couple) * size)
        return add(parts)

    def _movement_unit(self, moved: Sequence[Unknown]) -> str:
        if self._over:
            return f"× 1/{self._over}"
        units = ("rad" if unknown.restraint.turns else self.units.length for unknown in moved)
        return " or ".join(dict.fromkeys(units))

    def _movements(self) -> Group:
        unknowns = self.released.unknowns
        moved = [u for u in unknowns if not u.redundant and self.movement(u) is not ZERO]

        def imposed() -> tuple[list[Column], list[Cells]]:
            why = "The support's movement in the positive sense of its reaction."
            cells = [
                self.sums.trace.put(self.movement(u), "s", u.name, kind=Kind.PLAIN, why=why)
                for u in moved
            ]
            return [("s", self._movement_unit(moved), cells)], cells

        force = partial(self._force, moved)
        effect = Effect(
            "support movement",
            "s",
            "r",
            "",
            "-{1}·s",
            force,
            imposed=imposed,
            sign=-1,
            through="R",
            over=self._over,
        )
        notes = ["s is the movement in the positive sense of the reaction r."]
        labels = [unknown.name for unknown in moved]
        title = "Support movement"
        return Group("movements", title, "Support", labels, [effect], notes=notes, real_units=True)


def common_terms(structure: Structure, acting: Mapping[Effect, Group], what: str) -> str:
    """What a sum of these effects is over: it may be a multiple of 1/EI or real, but not both."""
    overs = {effect.over for effect in acting}
    unsure = structure.mixed and structure.symbolic and any(g.real_units for g in acting.values())
    if len(overs) < 2 and not unsure:
        return overs.pop() if overs else structure.over
    if any(group.real_units for group in acting.values()):
        raise stiffness_needed(structure, what)
    keys = [_STIFFNESS.get(effect.name, "EA") for effect in acting]
    lacking = [key for key in dict.fromkeys(keys) if structure.terms[key]]
    raise HandtraceError(
        f"The answer depends on {' and '.join(dict.fromkeys(keys))} together, so a real stiffness "
        f"is needed. Give {' and '.join(f'{k} (or {k[0]} and {k[1]})' for k in lacking)} under "
        "[defaults]."
    )
