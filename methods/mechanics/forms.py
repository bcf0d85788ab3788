"""Linear expressions in named unknowns, whose coefficients are rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from methods.mechanics.elimination import Equation, solve_together
from tracer.arithmetic import Kind
from tracer.entries import Polynomial, Term
from tracer.rules import ONE, ZERO, Array, Cells, Constant, Negative, Operand, Rule, rule
from tracer.trace import Trace


@dataclass(frozen=True)
class Form:
    """Coefficients by unknown; the constant term is under ""."""

    terms: dict[str, Rule] = field(default_factory=dict)

    @classmethod
    def unknown(cls, name: str) -> Form:
        return cls({name: ONE})

    @classmethod
    def of(cls, constant: Operand) -> Form:
        made = rule(constant)
        return cls({} if made is ZERO else {"": made})

    @property
    def constant(self) -> Rule:
        return self.terms.get("", ZERO)

    @property
    def unknowns(self) -> list[str]:
        return [name for name in self.terms if name]

    def _each(self, change: Callable[[Rule], Rule]) -> Form:
        changed = {name: change(term) for name, term in self.terms.items()}
        return Form({name: term for name, term in changed.items() if term is not ZERO})

    def __add__(self, other: Form) -> Form:
        names = self.terms | other.terms
        return Form({n: self.terms.get(n, ZERO) + other.terms.get(n, ZERO) for n in names})

    def __neg__(self) -> Form:
        return self._each(lambda term: -term)

    def __sub__(self, other: Form) -> Form:
        return self + -other

    def __mul__(self, factor: Operand) -> Form:
        return self._each(lambda term: term * factor)

    def times(self, factor: Operand) -> Form:
        """The same as `form * factor`, with the factor written first."""
        return self._each(lambda term: factor * term)

    def __truediv__(self, divisor: Operand) -> Form:
        return self._each(lambda term: term / divisor)

    def given(self, values: dict[str, Form]) -> Form:
        """The form with some unknowns replaced."""
        result = Form({name: term for name, term in self.terms.items() if name not in values})
        for name, term in self.terms.items():
            if name in values:
                result += values[name] * term
        return result

    def kept(self, trace: Trace) -> Form:
        """The same form with each coefficient worked out once, as side working."""
        return self._each(lambda term: term if _is_bare(term) else trace.side_step(term))

    def written(self, trace: Trace, of: str) -> Form:
        """The same form with a new cell for each coefficient, to stand in a table."""
        return Form(
            {
                name: trace.put(
                    term, f"factor of {name}" if name else "constant", of, kind=Kind.PLAIN
                )
                for name, term in self.terms.items()
            }
        )

    def polynomial(self, sizes: dict[str, float], suffix: str = "") -> Polynomial:
        """The entry that shows a `written` form; `sizes` has the unknowns' order and usual size."""
        terms = [
            Term(cell, ((name, 1),) if name else (), reach=size)
            for name, size in (sizes | {"": 1.0}).items()
            if isinstance(cell := self.terms.get(name), Cells)
        ]
        return Polynomial(terms, suffix=suffix)


def _is_bare(term: Rule) -> bool:
    return isinstance(term.inner if isinstance(term, Negative) else term, Cells | Constant)


def sum_of(forms: Iterable[Form]) -> Form:
    return sum(forms, Form())


def coefficients(trace: Trace, forms: Sequence[Form], unknowns: Sequence[str]) -> Array:
    """The present coefficients, a row for each form, scaled so that sizes compare."""
    matrix = np.zeros((len(forms), len(unknowns)))
    column = {name: number for number, name in enumerate(unknowns)}
    for row, form in enumerate(forms):
        for name in form.unknowns:
            matrix[row, column[name]] = trace.value(form.terms[name])
    matrix /= np.maximum(abs(matrix).max(axis=1, keepdims=True, initial=0), 1e-300)
    return matrix


def solve(
    trace: Trace, forms: Sequence[Form], write: Callable[[Rule, str], Rule]
) -> dict[str, Form]:
    """Solve forms that each equal zero. `write` puts an unknown's rule."""
    equations = [Equation("", {n: f.terms[n] for n in f.unknowns}, [f.constant]) for f in forms]
    return {name: Form.of(value) for name, value in solve_together(trace, equations, write).items()}
