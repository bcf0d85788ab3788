"""Numbers that no material or member could have: most are in another unit than the file's."""

from collections.abc import Sequence

from handtrace.problem.quantities import Quantities
from handtrace.problem.unit_names import FORCES, LENGTHS
from tracer.errors import HandtraceError
from tracer.numbers import significant

RATIOS = 0.02, 100  # the sizes that may be meant as multiples
_MODULI = 3e8, 1.3e12  # Pa: under any timber or structural plastic, and over diamond
_SYMBOLIC_MODULUS = 10  # a bare E up to this stands for a multiple of the letter
_EXPANSION = 1e-3  # per degree; no solid comes near
_THINNEST = 2e-5  # a section's width over the longest member, which a fine wire exceeds
_UNLIKE = 30  # times another member's size
_POWERS = {"A": 2, "I": 4, "J": 4}


def check_material(
    quantities: Quantities, key: str, value: float, given: float | str, place: str
) -> None:
    units = quantities.units
    if key == "alpha" and abs(value) > _EXPANSION:
        words = "is far more than any material expands by in a degree. Steel has alpha = 12e-6."
        if abs(value) > 1:
            raise HandtraceError(f"{place}: {significant(value)} {words}")
        quantities.warn(place, given, words)
    elif key == "shear_factor" and value < 1:
        quantities.warn(place, given, "is under 1. It is the k of kVv/GA, such as 6/5, not 5/6.")
    elif key in ("E", "G") and (value > _SYMBOLIC_MODULUS or quantities.has_unit(given)):
        pascals = value * float(FORCES[units.force] / LENGTHS[units.length] ** 2)
        if not _MODULI[0] <= pascals <= _MODULI[1]:
            quantities.warn(
                place,
                given,
                f"is {significant(pascals / 1e9, 3)} GPa, which no structural material has. A bare "
                f'number is in {units.of(1, -2)}; give its unit, as in "200 GPa".',
            )


def check_section(
    quantities: Quantities, key: str, value: float, given: float | str, place: str, longest: float
) -> None:
    """A real A, I or J, against the length of the longest member."""
    if key not in _POWERS:
        return
    width = (value * (1 if key == "A" else 12)) ** (1 / _POWERS[key])
    if not _THINNEST * longest <= width <= longest:
        units = quantities.units
        quantities.warn(
            place,
            given,
            f"is that of a solid section {significant(width, 3)} {units.length} wide, and the "
            f"longest member is {significant(longest)} {units.length}. A bare number is in "
            f'{units.of(0, _POWERS[key])}; check its unit, as in "500 mm^{_POWERS[key]}".',
        )


def check_ratio(
    quantities: Quantities, key: str, value: float, place: str, others: Sequence[float]
) -> bool:
    """Warn of a bare small number beside real ones, and say whether it is one."""
    real = [size for size in others if not RATIOS[0] <= size <= RATIOS[1]]
    unlike = real and all(not 1 / _UNLIKE < size / value < _UNLIKE for size in real)
    if unlike and RATIOS[0] <= value <= RATIOS[1]:
        quantities.warn(
            place,
            value,
            f"is read as {key} itself, beside another of {significant(real[0], 3)}. For a multiple "
            f'of the {key} under [defaults], write "{value:g}{key}".',
        )
        return True
    return False


def check_movement(
    quantities: Quantities, value: float, given: float | str, place: str, longest: float | None
) -> None:
    """A real settlement or misfit; or, with no `longest` member, a rotation."""
    if abs(value) <= 0.1 * (longest or 1):
        return
    unit, mend = (quantities.units.length, '"10 mm"') if longest else ("rad", '"2 deg"')
    quantities.warn(
        place,
        given,
        f"is read as {significant(value)} {unit}, too large a movement for an elastic structure. "
        f"Give its unit, as in {mend}.",
    )
