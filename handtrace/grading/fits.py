"""How well a student's line agrees with one of ours, and with what factor."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from handtrace.grading.filling import agreement
from handtrace.grading.targets import Targets
from tracer.marking.boxes import Slot
from tracer.marking.diagnosis import Diagnoses
from tracer.marking.script import Entry
from tracer.rules import Array

Pairs = list[tuple[Slot, Entry]]


class Fit(NamedTuple):
    """Zeros on both sides tell nothing, and are in neither count."""

    agreeing: float
    differing: float
    factor: float = 1.0
    is_unit: bool = True  # the factor is only a sign or a change of unit


def best_fit(
    targets: Targets, pairs: Pairs, values: Array, errors: Array, signs: Sequence[int]
) -> Fit:
    best = Fit(0, sum(entry.value != "" and entry.number != 0 for _, entry in pairs))
    for factor, is_unit in _factors(targets, pairs, values, signs):
        shares = [agreement(targets, slot, entry, factor, values, errors) for slot, entry in pairs]
        told = [share for share in shares if share is not None]
        if sum(told) > best.agreeing + 0.01:
            best = Fit(sum(told), len(told) - sum(told), factor, is_unit)
            if not best.differing:
                break
    return best


def _factors(
    targets: Targets, pairs: Pairs, values: Array, signs: Sequence[int]
) -> Iterator[tuple[float, bool]]:
    """Those worth trying: that some entries suggest, and that the slots allow."""
    slot = pairs[0][0]
    if not slot.cell:
        yield from ((sign, True) for sign in signs)
        return
    numbers = [(e.number, value) for s, e in pairs if e.number and (value := values.item(s.cell))]
    ratios = sorted(number / value for number, value in numbers if math.isfinite(value))
    for sign in signs:
        if any(0.75 < sign * ratio < 1.3 for ratio in ratios):
            yield sign, True
    middle = ratios[max(len(ratios) // 2 - 1, 0) :][:2]
    for ratio in middle:
        if 2 * sum(abs(other / ratio - 1) < 0.05 for other in ratios) < max(len(ratios), 3):
            continue
        sign = 1 if ratio > 0 else -1
        for unit in targets.factors(slot)[1:] if sign in signs else ():
            if abs(abs(ratio) / unit - 1) < 0.03:
                yield sign * unit, True
        varied = len({round(math.log(abs(number)), 2) for number, _ in numbers}) > 1
        if varied and targets.questions.is_scalable(slot):
            yield ratio, False


def with_mistakes(fit: Fit, pairs: Pairs, values: Array, diagnoses: Diagnoses) -> Fit:
    """An entry that a known mistake gives tells nearly as much as a right one."""
    known = sum(
        any(entry.is_about(wrong) for _, wrong in diagnoses.mistaken(slot.cell))
        for slot, entry in pairs
        if slot.cell and entry.number and not entry.is_about(values[slot.cell])
    )
    return Fit(fit.agreeing + 0.9 * known, fit.differing - 0.9 * known) if fit.factor == 1 else fit
