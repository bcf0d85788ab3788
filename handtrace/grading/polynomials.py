"""M(x) and equations as students type them, multiplied out so that they compare as functions."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from handtrace.problem.expression import Unreadable, parse, tidy
from tracer import limits
from tracer.marking import limits as marking_limits
from tracer.marking.boxes import Coefficients

_GREEK = {"θ": "theta", "Δ": "delta", "δ": "delta", "ψ": "psi", "φ": "phi", "λ": "lambda"}
_CONSTANTS = {"pi": math.pi, "π": math.pi}
_CODE = "ǂ"  # a letter that nobody types, to name symbols for the parser


def read_polynomial(
    text: str, symbols: Sequence[str], *, equation: bool = False, EI: float = 1.0
) -> Coefficients:
    """The coefficients of a sum of products of `symbols`.

    An equation is brought to one side; otherwise a name in front, as in M = 5x, is dropped.
    EI may stand anywhere in a term, as that number. The first sway's number may be left off.
    """
    if len(text) > limits.EXPRESSION_LENGTH:
        raise Unreadable(f"it is longer than the limit of {limits.EXPRESSION_LENGTH} characters")
    text = re.sub(r"(?<=\d),(?=\d)", ".", tidy(text).lstrip("'="))
    if "x" in symbols and len(numbered := set(re.findall(r"x_?(\d(?![\d.])|)", text))) == 1:
        text = re.sub(f"x_?{numbered.pop()}", "x", text)  # a portion's own x1 or x2
    sides = text.split("=")
    if not equation or len(sides) > 2:
        sides = sides[-2 if equation else -1 :]
    spelled = {symbol.removeprefix("EI") or symbol: symbol for symbol in symbols}
    spelled |= {
        s[:-1]: name for s, name in spelled.items() if s[1:] == "1" and s[:-1] not in spelled
    }
    algebra = _Polynomials([*spelled.values(), *["EI"] * bool(symbols)], EI)
    coded = (_coded(side, (*spelled, *["EI"] * bool(symbols))) for side in sides)
    left, *right = (parse(side, algebra) for side in coded)
    result = algebra.add(left, algebra.multiply({(): (-1.0, 0.0)}, right[0])) if right else left
    if not all(abs(number) < limits.LARGEST_NUMBER > error for number, error in result.values()):
        raise Unreadable("the number is too large")
    return result


@lru_cache(maxsize=64)
def _pattern(symbols: tuple[str, ...]) -> re.Pattern[str]:
    """Finds each symbol however it is typed: θB, θ_B, theta(B). Group n + 1 is symbol n."""
    alike = Counter(symbol.casefold() for symbol in symbols)
    groups = []
    for number in sorted(range(len(symbols)), key=lambda n: -len(symbols[n])):
        plain = unicodedata.normalize("NFKC", symbols[number])
        pieces = [
            f"(?:{c}|{_GREEK[c]})" if c in _GREEK else re.escape(c) for c in plain if c.isalnum()
        ]
        body = r"[ _.*-]{0,2}".join(pieces) + "'" * plain.count("'")
        if len(pieces) > 1:
            body += "|" + "|".join(
                rf"{'[ *]?'.join(pieces[:cut])}_?\({'[_.-]?'.join(pieces[cut:])}\)"
                for cut in range(1, min(len(pieces), 4))
            )
        flags = "i" if alike[symbols[number].casefold()] == 1 else ""
        groups.append(f"(?P<s{number}>(?{flags}:{body or re.escape(plain)}))")
    kept = r"(?P<kept>(?i:sqrt|pi|sin|cos|tan)|(?<=[0-9.])[eE][-+]?[0-9])"
    return re.compile("|".join([kept, *groups]))


def _coded(text: str, symbols: tuple[str, ...]) -> str:
    def code(match: re.Match[str]) -> str:
        return match[0] if match["kept"] else f" {_CODE}{match.lastgroup} "

    return _pattern(symbols).sub(code, text).replace("<", "(").replace(">", ")")


class _Polynomials:
    def __init__(self, symbols: Sequence[str], EI: float) -> None:
        self.EI, self._known = EI, dict.fromkeys(symbols[:-1])
        self.names = {f"{_CODE}s{number}": symbol for number, symbol in enumerate(symbols)}

    def number(self, number: float) -> Coefficients:
        if not abs(number) < limits.LARGEST_NUMBER:
            raise OverflowError
        size = abs(number)
        if number == int(number):
            return {(): (number, 5e-5 * size * (size > 100))}
        # It was rounded to its last decimal, which must be a second decimal or a third figure.
        decimals = len(f"{size:.12f}".rstrip("0").partition(".")[2]) or 15
        third_figure = 10.0 ** (math.floor(math.log10(size)) - 2)
        return {(): (number, min(10.0**-decimals, max(third_figure, 0.01)) / 2)}

    def name(self, name: str) -> Coefficients:
        if self.names.get(name) == "EI":
            return {(): (self.EI, 0.0)}
        if name in self.names:
            return {((self.names[name], 1),): (1.0, 0.0)}
        if name.casefold() in _CONSTANTS:
            return {(): (_CONSTANTS[name.casefold()], 0.0)}
        raise Unreadable(f'"{name[:20]}" is not known; use numbers and {", ".join(self._known)}')

    def add(self, left: Coefficients, right: Coefficients) -> Coefficients:
        result = dict(left)
        for powers, (b, db) in right.items():
            a, da = result.get(powers, (0.0, 0.0))
            result[powers] = a + b, da + db
        if len(result) > marking_limits.POLYNOMIAL_TERMS:
            raise Unreadable(f"it has more than {marking_limits.POLYNOMIAL_TERMS} terms")
        return result

    def multiply(self, left: Coefficients, right: Coefficients) -> Coefficients:
        result: Coefficients = {}
        for own, (a, da) in left.items():
            terms = {}
            for other, (b, db) in right.items():
                powers = Counter(dict(own)) + Counter(dict(other))
                if powers.total() > marking_limits.POLYNOMIAL_DEGREE:
                    raise Unreadable(f"its degree is over {marking_limits.POLYNOMIAL_DEGREE}")
                terms[tuple(sorted(powers.items()))] = a * b, abs(a) * db + abs(b) * da
            result = self.add(result, terms)
        return result

    def divide(self, left: Coefficients, right: Coefficients) -> Coefficients:
        b, db = _constant(right, "it divides by a symbol")
        return self.multiply(left, {(): (1 / b, db / b**2)})

    def power(self, base: Coefficients, exponent: Coefficients) -> Coefficients:
        power, _ = _constant(exponent, "a power must be a number")
        if set(base) == {()}:
            a, da = base[()]
            try:
                value = math.pow(a, power)
            except ValueError:
                raise Unreadable("the power has no value") from None
            return {(): (value, abs(value * power * da / a) if a else 0.0)}
        if power not in range(marking_limits.POLYNOMIAL_DEGREE + 1):
            raise Unreadable(f"a power must be whole, up to {marking_limits.POLYNOMIAL_DEGREE}")
        result: Coefficients = {(): (1.0, 0.0)}
        for _ in range(int(power)):
            result = self.multiply(result, base)
        return result

    def call(self, function: str, argument: Coefficients) -> Coefficients:
        a, da = _constant(argument, f"{function} of a symbol is not a polynomial")
        if function == "sqrt":
            return self.power(argument, {(): (0.5, 0.0)})
        if not math.isfinite(a):
            raise OverflowError
        return {(): (getattr(math, function)(math.radians(a)), math.radians(da))}


def _constant(value: Coefficients, fault: str) -> tuple[float, float]:
    if set(value) != {()}:
        raise Unreadable(fault)
    return value[()]
