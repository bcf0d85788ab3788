"""Forces written with a load as a symbol, for Castigliano's theorem and for least work."""

from collections.abc import Sequence
from dataclasses import replace

from methods.model.quantities import REAL_CURVE, UNIT_CURVE
from methods.working.forces.curves import Curve, term_name, x_term
from methods.working.forces.sums import Sums, reversed_sign
from tracer.arithmetic import Kind
from tracer.entries import Polynomial, Term
from tracer.rules import ZERO, Cells, Rule


def with_symbols(rest: Curve, parts: Sequence[tuple[str, float, Curve]]) -> Polynomial:
    """M(x) with P in it. Each part is a symbol, its usual size, and what it multiplies."""
    terms, written = rest.expanded, list(rest.shown)
    for symbol, size, part in parts:
        if not part.idle or len(parts) == 1:
            terms += [_times(term, symbol, size) for term in part.expanded]
            written += [_times(term, symbol, size) for term in part.shown]
    return Polynomial(terms, written if any(term.shift for term in written) else None)


def _times(term: Term, symbol: str, size: float) -> Term:
    factor = ((symbol, 1),)
    powers = term.powers + factor if term.shift else factor + term.powers
    return replace(term, powers=powers, reach=term.reach * size)


def derivatives(
    sums: Sums, parts: Sequence[Curve], name: str, labels: Sequence[str]
) -> list[Curve]:
    """By row, the part that the symbol multiplies, in cells of its own."""
    curves = []
    for part, label in zip(parts, labels, strict=True):
        terms = {
            power: sums.trace.put(
                cell,
                UNIT_CURVE.written(name),
                label if part.number else f"{label}, {term_name(power)}",
                kind=_kind_of(sums, cell),
                why="What the symbol is multiplied by.",
                mistakes=reversed_sign(cell, "sign of the derivative"),
            )
            for power, cell in part.terms.items()
        }
        curves.append(replace(part, terms=terms))
    return curves


def put_in(sums: Sums, rest: Curve, part: Curve, value: Rule, symbol: str, label: str) -> Curve:
    """The force once the symbol has its value."""
    trace, why = sums.trace, "With the load's value put in."
    symbol = REAL_CURVE.written(symbol)
    whole = {
        power: sums.sum((rest.terms.get(power, ZERO), value * part.terms.get(power, ZERO)))
        for power in sorted(rest.terms.keys() | part.terms.keys())
    }
    if rest.number:
        cell = trace.put(whole[0], symbol, label, why=why)
        return Curve(sums, {0: cell}, number=True, idle=not rest and (not part or value is ZERO))
    terms = {
        power: trace.put(rule, symbol, f"{label}, {term_name(power)}", kind=Kind.PLAIN, why=why)
        for power, rule in whole.items()
        if rule is not ZERO
    }
    alike: dict[tuple[int, int], list[Rule]] = {}
    for factor, curve in ((1, rest), (value, part)):
        for term in curve.shown:
            key = term.shift.ids if term.shift else 0, term.powers[0][1] if term.powers else 0
            alike.setdefault(key, []).append(term.coefficient * factor)
    written = [
        x_term(sums, trace.side_step(size), power, rest.reach, shift)
        for (shift, power), sizes in alike.items()
        if (size := sums.sum(sizes)) is not ZERO
    ]
    bracketed = len(terms) > 1 and any(term.shift for term in written)
    return Curve(sums, terms, written if bracketed else (), rest.reach)


def _kind_of(sums: Sums, cell: Cells) -> Kind:
    return Kind(sums.trace.kinds[cell.ids])
