"""Formulas that speak up when a change of the inputs leaves part of the workbook behind."""

import numpy as np

from exporters.workbook.formulas import Formulas, SideCell, quoted

_AT_ONCE = 50  # keeps a formula inside Excel's 8,192 characters and 255 arguments
_DUE = "positive if a warning is due"


def guard_warning(formulas: Formulas) -> tuple[str, str] | None:
    """The address and present text of the warning that heads every sheet."""
    trace = formulas.trace
    by_message: dict[str, list[tuple[str, float]]] = {}
    for guard in trace.guards:
        rule = guard.broken().pick(())
        test = formulas.spill(rule, _DUE), float(trace.value(rule))
        by_message.setdefault(guard.message, []).append(test)
    if not by_message:
        return None
    parts = []
    for message, tests in by_message.items():
        largest, value = _largest(formulas, tests)
        parts.append(
            (f'IFERROR(IF({largest}>0,{quoted(message + " ")},""),"")', f"{message} " * (value > 0))
        )
    return formulas.joined(parts, "warnings"), "".join(text for _, text in parts)


def change_warning(formulas: Formulas, inputs: np.ndarray, message: str) -> str:
    """A formula that is empty until one of the inputs is changed."""
    tests = []
    for cell, value in zip(inputs.tolist(), formulas.trace.values[inputs].tolist(), strict=True):
        # Excel keeps 15 figures of a number in a formula, so equality would not do.
        given, leeway = f"{float(value):.12G}", f"{1e-9 * abs(value):.0E}"
        tests.append((f"ABS({formulas.address(cell)}-({given}))-{leeway}", -float(leeway)))
    return f'IF({_largest(formulas, tests)[0]}>0,{quoted(message)},"")'


def _largest(formulas: Formulas, tests: list[tuple[str, float]]) -> tuple[str, float]:
    """The largest of some formulas, and its value."""
    if len(tests) > _AT_ONCE:
        groups = (tests[n : n + _AT_ONCE] for n in range(0, len(tests), _AT_ONCE))
        parts = [_largest(formulas, group) for group in groups]
        return _largest(formulas, [(formulas.add_side(SideCell(_DUE, *p)), p[1]) for p in parts])
    return f"MAX({','.join(text for text, _ in tests)})", max(value for _, value in tests)
