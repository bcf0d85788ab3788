"""M(x), and the shear, tension and torque of a portion, from all that lies on its origin's side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

from methods.mechanics.equilibrium import Action, Balance
from methods.mechanics.polynomials import Bracket, dense, integrated, multiplied_out, terms_at
from methods.model.quantities import REAL_CURVE, UNIT_CURVE
from methods.model.vectors import NONE, Vector, cross, dot, times
from methods.working.forces.cases import Case
from methods.working.forces.loads import Loads, Spread
from methods.working.forces.portions import Portion, Portions
from methods.working.forces.sums import Sums
from tracer.arithmetic import Kind
from tracer.entries import Entry, Polynomial, Term
from tracer.measure import tidy
from tracer.notation import raised
from tracer.rules import ZERO, Cells, Rule

Resultant: TypeAlias = Literal["bending", "torsion", "axial", "shear"]
SYMBOLS: dict[Resultant, str] = {"bending": "M", "torsion": "T", "axial": "N", "shear": "V"}
_REVERSED = {
    "bending": "sagging for hogging",
    "torsion": "sign of the torque",
    "axial": "tension for compression",
    "shear": "sign of the shear",
}
_MOST_WRITTEN = 7  # terms; a longer expression is multiplied out


def x_term(sums: Sums, coefficient: Cells, power: int, reach: float, shift: int = 0) -> Term:
    """`reach` is the largest x, and `shift` the cell of a in (x - a), if any."""
    powers = (("x", power),) if power else ()
    over = sums.denominator(coefficient)
    return Term(coefficient, powers, Cells(shift) if shift else None, reach**power, over)


@dataclass(frozen=True)
class Curve:
    """A force along a portion: `terms` by power of x. One that is a `number` has only power 0."""

    sums: Sums
    terms: dict[int, Cells]
    written: Sequence[Term] = ()
    reach: float = 1.0
    number: bool = False
    idle: bool = False  # a number that is zero whatever the inputs

    @property
    def expanded(self) -> list[Term]:
        return [x_term(self.sums, cell, power, self.reach) for power, cell in self.terms.items()]

    @property
    def shown(self) -> Sequence[Term]:
        return self.written or self.expanded

    @property
    def entry(self) -> Entry:
        if self.number:
            return self.terms[0]
        return Polynomial(self.expanded, self.written or None)

    def __bool__(self) -> bool:
        return bool(self.terms) and not self.idle

    def at(self, x: Rule, order: int = 0) -> list[Rule]:
        return terms_at(dense(self.terms), x, order)


class _Piece(NamedTuple):
    """size × (x - shift)^power."""

    size: Rule
    power: int
    shift: Cells = ZERO


class _Section:
    """Collects the pieces of one resultant: forces count along `way`, and couples about `axis`."""

    def __init__(self, portions: Portions, portion: Portion, resultant: Resultant) -> None:
        self.portions, self.portion, self.geometry = portions, portion, portions.geometry
        back = times(-1, portion.along)
        self.way: Vector = {"axial": back, "torsion": NONE}.get(resultant, portion.up)
        bending = cross(portion.up, portion.along)
        self.axis: Vector = {"bending": bending, "torsion": back}.get(resultant, NONE)
        self.power = int(resultant == "bending")

    def share(self, force: Vector) -> float:
        return tidy(dot(force, self.way))

    def pieces(self, case: Case) -> Iterator[_Piece]:
        portion, released = self.portion, case.released
        for vertex in released.beyond(*portion.path[0]):
            for action in (*case.held.get(vertex, ()), *case.loaded.get(vertex, ())):
                yield _Piece(self.share(action.force) * action.size, self.power)
                if self.axis != NONE:
                    arm = Balance("", self.axis, portion.origin).share(action, self.geometry.lever)
                    yield _Piece(action.size * arm, 0)
        for count, (member, side) in enumerate(portion.path):
            if count:
                joint = released.structure.members[member].joint(side)
                x = self.portions.x(portion, self.geometry.end(member, side))
                for action in (*case.held.get(joint, ()), *case.loaded.get(joint, ())):
                    yield from self._concentrated(action, x)
            loads = case.on_member.get(member) or Loads()
            for action in (*case.held.get(released.joints + member, ()), *loads.actions):
                if not isinstance(action.on, int) and portion.passed(action.on):
                    yield from self._concentrated(action, self.portions.x(portion, action.on))
            for spread in loads.spreads:
                if self.share(spread.force):
                    yield from self._spread(spread, side)

    def _concentrated(self, action: Action, x: Cells) -> Iterator[_Piece]:
        yield _Piece(self.share(action.force) * action.size, self.power, x)
        yield _Piece(tidy(dot(action.couple, self.axis)) * action.size, 0)

    def _spread(self, spread: Spread, side: int) -> Iterator[_Piece]:
        portion, share = self.portion, self.share(spread.force)
        ends = [(spread.near, spread.size), (spread.far, spread.far_size or spread.size)]
        (first, w1), (last, w2) = sorted(ends, key=lambda end: end[0].place, reverse=bool(side))
        if portion.passed(last):
            for action in spread.resultants:
                assert not isinstance(action.on, int)
                yield _Piece(share * action.size, self.power, self.portions.x(portion, action.on))
        elif portion.passed(first):
            a, c = self.portions.x(portion, first), self.portions.x(portion, last)
            slope = ZERO if spread.far_size is None else (w2 - w1) / (c - a)
            for size, power, _ in integrated(share * w1, share * slope, a, self.power + 1):
                yield _Piece(size, power, a)


def curve_of(portions: Portions, portion: Portion, case: Case, resultant: Resultant) -> Curve:
    sums, letter = case.sums, SYMBOLS[resultant]
    symbol, section = case.symbol(letter, letter.lower()), _Section(portions, portion, resultant)
    quantity = (UNIT_CURVE if case.virtual else REAL_CURVE).written(symbol)
    alike: dict[tuple[int, int], list[Rule]] = {(0, 0): [], (1, 0): []}  # by power and shift
    for size, power, shift in section.pieces(case):
        alike.setdefault((power, shift.ids if power else 0), []).append(size)
    reach = float(sums.trace.value(portions.x(portion, portion.far)))
    written: list[Term] = []
    brackets: list[Bracket] = []
    for (power, at), sizes in alike.items():
        size = sums.sum(sizes)
        if size is ZERO:
            continue
        # A load's own figures are copied; the forces at the origin are worked out, and rounded.
        worked = (
            power < 2 and not at and sum(not sums.trace.is_bare(c.ids) for c in size.leaves()) > 1
        )
        cell = sums.put(size, "", kind=case.kind) if worked else sums.trace.side_step(size)
        written.append(x_term(sums, cell, power, reach, at))
        brackets.append((cell, power, Cells(at) if at else ZERO))
    terms = {}
    for power, parts in enumerate(multiplied_out(brackets)):
        if (coefficient := sums.sum(parts)) is not ZERO:
            terms[power] = sums.put(
                coefficient,
                quantity,
                f"{portion.label}, {term_name(power)}",
                kind=Kind.PLAIN,
                mistakes=partial(_mistakes, coefficient, power, resultant),
            )
    plain = not any(term.shift for term in written) or len(terms) < 2
    return Curve(sums, terms, () if plain or len(written) > _MOST_WRITTEN else written, reach)


def _mistakes(right: Rule, power: int, resultant: Resultant) -> Iterator[tuple[str, Rule]]:
    yield _REVERSED[resultant], -right
    if resultant == "bending" and power == 2:
        yield "wx² used for wx²/2", 2 * right


def term_name(power: int) -> str:
    return "x" + raised(power) if power else "constant"
