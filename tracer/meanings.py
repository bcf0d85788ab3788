"""The meaning of any cell of a finished trace."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from tracer.arithmetic import Kind
from tracer.explain import Places
from tracer.meaning import NUMBER, Dimension, Quantity, Unit
from tracer.rules import Call, Cells, Power, Product, Quotient, Rule
from tracer.trace import Trace

Role: TypeAlias = Literal["given", "essential", "supporting", "check"]
_ROLES: dict[str, Role] = {"data": "given", "working": "essential", "check": "check"}


@dataclass(frozen=True)
class Meaning:
    quantity: Quantity
    symbol: str  # in full: "DF(B-A)"
    dimension: Dimension | None  # None where nothing settles it, as for a cell that is always 0
    stage: str
    role: Role


class Meanings:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.places = trace, Places(trace)
        self._dimensions: list[Dimension | None] = [None]

    def of(self, cell: int) -> Meaning:
        step, place = self.trace.step_of(cell), self.places.find(cell)
        role = _ROLES[place[0].heading.role] if place else "supporting"
        return Meaning(
            self.trace.quantity_of(cell), step.name(cell), self.dimension(cell), step.stage, role
        )

    def dimension(self, cell: int) -> Dimension | None:
        for known in range(len(self._dimensions), cell + 1):  # a rule reads only earlier cells
            stated = self.stated(known)
            self._dimensions.append(self.worked(known) if stated is None else stated)
        return self._dimensions[cell]

    def stated(self, cell: int) -> Dimension | None:
        """By its quantity, or by the unit of its column, its row or its table."""
        quantity, place = self.trace.step_of(cell).quantity, self.places.find(cell)
        if quantity.dimension is not None or place is None:
            return quantity.dimension
        table, row, column = place
        beside = (table.texts.get((row, n)) for n in range(column + 1, len(table.columns)))
        units = (*table.units[column : column + 1], *beside, table.heading.unit)
        return next((unit.dimension for unit in units if isinstance(unit, Unit)), None)

    def worked(self, cell: int) -> Dimension | None:
        """By its rule, from the cells that it reads."""
        if self.trace.kinds[cell] in (Kind.INPUT, Kind.FIXED):
            return None
        return self._of_rule(self.trace.rule_of(cell))

    def _of_rule(self, rule: Rule) -> Dimension | None:
        if type(rule) is Cells:
            return self.dimension(rule.ids)
        parts = rule.parts()
        if (type(rule) is Call and rule.name in ("sin", "cos", "atan", "atan2")) or not parts:
            return NUMBER
        if type(rule) is Call and rule.name == "if_less":
            parts = parts[2:]
        first, *others = map(self._of_rule, parts)
        if type(rule) in (Product, Quotient):
            power = 1 if type(rule) is Product else -1
            return None if first is None or others[0] is None else first.times(others[0], power)
        if type(rule) is Power or (type(rule) is Call and rule.name == "sqrt"):
            return first and NUMBER.times(
                first, rule.power if type(rule) is Power else Fraction(1, 2)
            )
        # Terms agree, except that a bare number such as 0 may stand for any of them.
        return max(filter(None, (first, *others)), key=any, default=None)
