"""Sparse linear equations, solved as side working: the sparsest first, then back again.

Where the equations and their solution are themselves the working, `linear` shows them.
"""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from tracer.rules import ZERO, Rule, add
from tracer.trace import Trace

U = TypeVar("U")  # what an unknown goes by
Adder: TypeAlias = Callable[[Iterable[Rule]], Rule]


@dataclass(eq=False)
class Equation(Generic[U]):
    """The loads' terms, plus each unknown times its coefficient, add up to zero."""

    label: str
    coefficients: dict[U, Rule]
    loads: Sequence[Rule] = ()

    def open(self, known: Container[U]) -> list[U]:
        return [unknown for unknown in self.coefficients if unknown not in known]

    def known_terms(self, known: Mapping[U, Rule]) -> list[Rule]:
        found = (c * known[u] for u, c in self.coefficients.items() if u in known)
        return [*self.loads, *found]


@dataclass(eq=False)
class Reduced(Generic[U]):
    """An equation less `multiples` of earlier ones, which then gives `unknown`."""

    equation: Any
    coefficients: dict[U, Rule]
    multiples: list[tuple["Reduced[U]", Rule]] = field(default_factory=list)
    unknown: U = field(init=False)


class Elimination(Generic[U]):
    """Gaussian elimination, done once for any number of sets of loads.

    `rows` is empty if the equations are too few, counting none whose coefficients are all within
    `least`. `scale` makes coefficients of different units comparable, and `total` adds terms.
    """

    def __init__(
        self,
        trace: Trace,
        equations: Sequence[Equation[U]],
        known: Container[U] = (),
        *,
        least: float = 0.0,
        scale: Callable[[Any, U], float] = lambda equation, unknown: 1.0,
        total: Adder = add,
    ) -> None:
        self.trace, self._total = trace, total
        waiting = [Reduced(e, {u: e.coefficients[u] for u in e.open(known)}) for e in equations]
        count = len({unknown for row in waiting for unknown in row.coefficients})
        rows: list[Reduced[U]] = []
        while waiting and len(rows) < count:
            pivot = waiting.pop(
                min(range(len(waiting)), key=lambda n: len(waiting[n].coefficients))
            )
            sizes = {
                unknown: abs(float(trace.value(coefficient))) * scale(pivot.equation, unknown)
                for unknown, coefficient in pivot.coefficients.items()
            }
            if max(sizes.values(), default=0) > least:
                pivot.unknown = max(sizes, key=sizes.__getitem__)
                rows.append(pivot)
                for row in waiting:
                    if pivot.unknown in row.coefficients:
                        self._clear(row, pivot)
        self.rows = rows if len(rows) == count else []

    def _clear(self, row: Reduced[U], pivot: Reduced[U]) -> None:
        side = self.trace.side_step
        multiple = side(row.coefficients.pop(pivot.unknown) / pivot.coefficients[pivot.unknown])
        row.multiples.append((pivot, multiple))
        for unknown, coefficient in pivot.coefficients.items():
            if unknown != pivot.unknown:
                left = self._total((row.coefficients.pop(unknown, ZERO), -multiple * coefficient))
                if left is not ZERO:
                    row.coefficients[unknown] = side(left)

    def solve(
        self,
        known: dict[U, Any],
        write: Callable[[Reduced[U], Rule], Rule],
        loads: Callable[[Any], Iterable[Rule]] = lambda equation: (),
    ) -> None:
        """Add each unknown to `known`, as `write` puts its rule. `loads` are further terms."""
        terms: dict[Reduced[U], list[Rule]] = {}
        for row in self.rows:
            own = [*loads(row.equation), *row.equation.known_terms(known)]
            own += [-multiple * terms[earlier][0] for earlier, multiple in row.multiples]
            terms[row] = own if row is self.rows[-1] else [self.trace.side_step(self._total(own))]
        for row in reversed(self.rows):
            solved = (known.get(u, ZERO) * c for u, c in row.coefficients.items())
            pivot = row.coefficients[row.unknown]
            sign = 1 if self.trace.value(pivot) > 0 else -1
            rest = self._total(-sign * term for term in (*terms[row], *solved))
            known[row.unknown] = write(row, rest / (sign * pivot))


def solve_together(
    trace: Trace,
    equations: Sequence[Equation[U]],
    write: Callable[[Rule, U], Rule],
    known: Mapping[U, Rule] | None = None,
) -> dict[U, Rule]:
    """Every unknown, with those that were known. `write` puts the rule of each."""
    found = dict(known or {})
    Elimination(trace, equations, found).solve(found, lambda row, rule: write(rule, row.unknown))
    return found
