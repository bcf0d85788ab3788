"""Quantities: a number in the file's units, or text with arithmetic, a unit or a multiple of EI."""

import math
import re
from typing import NamedTuple

from handtrace.problem.expression import Unreadable, parse
from handtrace.problem.habits import as_arithmetic, other_readings
from handtrace.problem.unit_names import unit_named
from methods.model.units import Conversion, Converted, Units
from tracer import limits
from tracer.errors import HandtraceError


class Dimension(NamedTuple):
    """The powers of force, length and angle."""

    force: int
    length: int
    angle: int = 0


NUMBER, FORCE, LENGTH, MOMENT = Dimension(0, 0), Dimension(1, 0), Dimension(0, 1), Dimension(1, 1)
AREA, MODULUS, INERTIA = Dimension(0, 2), Dimension(0, 3), Dimension(0, 4)
LINE_LOAD, STRESS, RIGIDITY = Dimension(1, -1), Dimension(1, -2), Dimension(1, 2)
ANGLE, MOMENT_PER_ANGLE = Dimension(0, 0, 1), Dimension(1, 1, -1)

_PROPERTIES = {name: name for name in ("E", "I", "EI", "A", "EA", "G", "J", "GJ", "GA")} | {
    "AE": "EA"
}
_RADIANS = ("rad", "rads", "radian", "radians")
_DEGREES = ("°", "deg", "degs", "degree", "degrees")
# A change of one kelvin is a change of one degree Celsius.
_SCALES = dict.fromkeys(("°c", "degc", "c", "celsius", "°k", "degk", "k", "kelvin"), "°C")
_SCALES |= dict.fromkeys(("°f", "degf", "f", "fahrenheit"), "°F")
_MOST_WARNINGS = 12


class Amount(NamedTuple):
    """`number` as written, the `factor` of its units, and powers of force, length and EI."""

    number: float
    factor: float = 1.0
    force: float = 0
    length: float = 0
    angle: float = 0
    symbol: str = ""  # a member property that it is a multiple of,
    power: float = 0  # to this power
    spelled: bool = False  # it has a unit of force or length
    with_pi: bool = False  # so that, as an angle, it is plainly in radians

    @property
    def value(self) -> float:
        return self.number * self.factor

    def suits(self, dimension: Dimension) -> bool:
        """Whether its units, where it has any, are of this kind. Radians may go unsaid."""
        lengths_agree = not self.spelled or (self.force, self.length) == dimension[:2]
        return lengths_agree and self.angle in (0, dimension.angle)


class Quantities:
    """Reads one file's quantities, and remembers those that it converted or has doubts of."""

    def __init__(self, units: Units) -> None:
        self.units = units
        self.conversions: list[Conversion] = []
        self.warnings: list[str] = []
        self._doubts: list[str] = []  # of the text being read
        self._scale = ""
        self._angles = True
        self._read: dict[str, Amount] = {}

    def read(
        self, given: float | str, dimension: Dimension, place: str, *, positive: bool = False
    ) -> float:
        """A plain quantity in the file's units. `place` names it in messages."""
        return self.multiple(given, dimension, place, (), positive=positive)[0]

    def unit(self, dimension: Dimension) -> str:
        """The file's unit for this kind of quantity."""
        return self.units.of(*dimension[:2]) or ("rad or deg" if dimension.angle else "")

    def has_unit(self, given: float | str) -> bool:
        """Whether a quantity that has been read names a unit of force or length."""
        return isinstance(given, str) and self.amount(given, "").spelled

    def warn(self, place: str, given: float | str, words: str) -> None:
        """`words` go on from the quantity: "is read as ..."."""
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(f"{place}: {_quoted(given)} {words}")

    def temperature(self, given: float | str, place: str) -> float:
        """A change of temperature, or a coefficient of expansion: degrees are not angles here."""
        self._angles, self._read = False, {}
        try:
            return self.read(given, NUMBER, place)
        finally:
            self._angles, self._read = True, {}

    def multiple(
        self,
        given: float | str,
        dimension: Dimension,
        place: str,
        symbols: tuple[str, ...],
        power: int = 1,
        *,
        positive: bool = False,
    ) -> tuple[float, str]:
        """A quantity; or a multiple of a symbol to `power` ("2I", "2000/EI"), and the symbol."""
        value, symbol = given, ""
        if isinstance(value, str):
            value, symbol = self._text(value, dimension, place, symbols, power)
        if value and not limits.SMALLEST_NUMBER <= abs(value) <= limits.LARGEST_NUMBER:
            raise HandtraceError(
                f"{place}: {_quoted(given)} is not a usable number. Give one between "
                f"{limits.SMALLEST_NUMBER:g} and {limits.LARGEST_NUMBER:g} in size, or 0."
            )
        if positive and value <= 0:
            raise HandtraceError(f"{place}: {_quoted(given)} must be greater than zero.")
        return value, symbol

    def _text(
        self, text: str, dimension: Dimension, place: str, symbols: tuple[str, ...], power: int
    ) -> tuple[float, str]:
        amount = self.amount(text, place)
        wanted = self.unit(dimension)
        if amount.power and (
            amount.symbol not in symbols or amount.power != power or amount.spelled
        ):
            form = f' or as "{"2" if power > 0 else "2000/"}{symbols[0]}"' if symbols else ""
            raise HandtraceError(
                f"{place}: {_quoted(text)} cannot be used here. Give it as a number{form}."
            )
        if not amount.suits(dimension):
            mend = f"a unit like {wanted}" if wanted else "no unit"
            fault = "is an angle, which is" if amount.angle > 0 else "has"
            raise HandtraceError(
                f"{place}: {_quoted(text)} {fault} the wrong kind of unit. It needs {mend}."
            )
        if amount.power:
            return amount.value, amount.symbol
        unit = re.fullmatch(
            r"[-+*/^().\d\seE]*?[\d.)]\s*((?![eE][-+]?\d)[^\d\s*/^().+-].*)", text.strip()
        )
        if not amount.spelled or amount.angle or amount.factor == 1 or not unit:
            return amount.value, ""
        converted = Converted(amount.number, unit[1], amount.factor)
        name = re.split(r"[\s.]", re.sub(r", item \d+$", "", place))[-1]
        if not any(c.name == name and c.quantity == converted for c in self.conversions[-50:]):
            self.conversions.append(Conversion(name, converted, wanted))
        return converted, ""

    def amount(self, text: str, place: str) -> Amount:
        if text not in self._read:
            self._doubts = []
            try:
                too_long = len(text) > limits.EXPRESSION_LENGTH
                self._read[text] = parse(text if too_long else as_arithmetic(text), self)
            except Unreadable as error:
                raise HandtraceError(
                    f"{place}: cannot read {_quoted(text)}: {error}. Write a quantity like 20, "
                    '"20/3" or "10 mm".'
                ) from None
            for words in dict.fromkeys([*other_readings(text), *self._doubts]):
                self.warn(place, text, words)
        return self._read[text]

    def number(self, number: float) -> Amount:
        return Amount(number)

    def name(self, name: str) -> Amount:
        key = name.lower()
        if key in ("pi", "π"):
            return Amount(math.pi, with_pi=True)
        if key in _RADIANS:
            return Amount(1.0, angle=1)
        if key in _DEGREES:
            return Amount(math.pi / 180, angle=1) if self._angles else Amount(1.0)
        if key in _SCALES and not self._angles:
            if self._scale not in ("", _SCALES[key]):
                raise Unreadable("the file mixes °C and °F; keep to one")
            self._scale = _SCALES[key]
            return Amount(1.0)
        if name in ("mN", "mPa", "Mm"):
            raise Unreadable(
                f'"{name}" could be milli or mega; write MN, MPa or mm if one is meant'
            )
        if name.upper() in _PROPERTIES:
            return Amount(1.0, symbol=_PROPERTIES[name.upper()], power=1)
        stem, power = (name[:-1], int(name[-1])) if name[-1] in "234" else (name, 1)
        unit, force, length = (
            unit_named(stem),
            unit_named(self.units.force),
            unit_named(self.units.length),
        )
        if unit is None or force is None or length is None:
            raise Unreadable(f'"{name}" is not a unit of force or length that is known')
        factor = float(unit.size / force.size**unit.force / length.size**unit.length)
        amount = Amount(1.0, factor, unit.force, unit.length, spelled=True)
        return amount if power == 1 else self.power(amount, Amount(power))

    def add(self, left: Amount, right: Amount) -> Amount:
        if left.angle != right.angle:  # as in pi/2 - 30 deg
            left, right = (a._replace(angle=a.angle or a.with_pi) for a in (left, right))
        if left[2:7] != right[2:7]:
            raise Unreadable("it adds quantities of different kinds")
        with_pi = left.with_pi and right.with_pi
        return left._replace(number=left.value + right.value, factor=1.0, with_pi=with_pi)

    def multiply(self, left: Amount, right: Amount) -> Amount:
        symbol, power = left.symbol or right.symbol, left.power + right.power
        if left.symbol and right.symbol and left.symbol != right.symbol:
            symbol, power = _PROPERTIES.get(left.symbol + right.symbol, ""), left.power
            if not symbol or left.power != right.power:
                raise Unreadable(f"it mixes {left.symbol} and {right.symbol}")
        return Amount(
            left.number * right.number,
            left.factor * right.factor,
            left.force + right.force,
            left.length + right.length,
            left.angle + right.angle,
            symbol,
            power,
            left.spelled or right.spelled,
            left.with_pi or right.with_pi,
        )

    def divide(self, left: Amount, right: Amount) -> Amount:
        product = self.multiply(left, self.power(right, Amount(-1)))
        return product._replace(number=left.number / right.number)

    def power(self, base: Amount, exponent: Amount) -> Amount:
        if exponent.spelled or exponent.power or exponent.angle:
            raise Unreadable("a power must be a plain number")
        n = exponent.value
        if base.number < 0 and n % 1:
            raise Unreadable("it takes the root of a negative number")
        return Amount(
            base.number**n,
            base.factor**n,
            base.force * n,
            base.length * n,
            base.angle * n,
            base.symbol,
            base.power * n,
            base.spelled,
            base.with_pi,
        )

    def call(self, function: str, argument: Amount) -> Amount:
        if function == "sqrt":
            return self.power(argument, Amount(0.5))
        size = argument.value
        if (
            argument.spelled
            or argument.power
            or not argument.suits(ANGLE)
            or not math.isfinite(size)
        ):
            raise Unreadable(f"{function} needs an angle, in radians or with deg")
        if size and not (argument.angle or argument.with_pi):
            ways = f"{function}({size:g} deg) or {function}({size:g} rad)"
            if abs(size) > math.tau:
                raise Unreadable(
                    f"the angle has no unit, and is too large for radians; write {ways}"
                )
            self._doubts.append(f"has an angle with no unit, read as radians. Write {ways}.")
        value: float = getattr(math, function)(size)
        return Amount(0.0 if abs(value) < 1e-15 else value)


def _quoted(given: float | str) -> str:
    if not isinstance(given, str):
        return f"{given:g}"
    return f'"{given}"' if len(given) <= 60 else f'"{given[:57]}..."'
