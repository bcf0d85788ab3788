"""A safe parser for arithmetic as people type it. An algebra gives the names their meaning."""

import re
import unicodedata
from typing import Generic, Protocol, TypeVar

from tracer import limits

Value = TypeVar("Value")


class Unreadable(ValueError):
    """The text is not an expression. The message says what is wrong, without the place."""


class Algebra(Protocol[Value]):
    def number(self, number: float) -> Value: ...
    def name(self, name: str) -> Value: ...
    def add(self, left: Value, right: Value) -> Value: ...
    def multiply(self, left: Value, right: Value) -> Value: ...
    def divide(self, left: Value, right: Value) -> Value: ...
    def power(self, base: Value, exponent: Value) -> Value: ...
    def call(self, function: str, argument: Value) -> Value: ...


FUNCTIONS = ("sqrt", "sin", "cos", "tan")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉", "0123456789-0123456789")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("×·⋅∙", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("’‘′", "'")
    | dict.fromkeys("”“″", '"')
    | {"[": "(", "]": ")", "√": " sqrt ", "º": "°"}
)
_TOKEN = re.compile(r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|°?[^\W\d_]\w*|\*\*|\S)")


def tidy(text: str) -> str:
    """Typographic signs, superscripts and fractions as their plain spellings."""
    if text.isascii():
        return text.replace("[", "(").replace("]", ")").strip()
    text = re.sub(
        r"([0-9]*)\s*([⁰¹²³⁴-⁹]+)[⁄∕/]([₀-₉]+)",
        lambda m: f"({m[1] or 0}+{m[2]}/{m[3]})".translate(_SUPERSCRIPTS),
        text,
    )
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: f"^{m[0].translate(_SUPERSCRIPTS)} ", text)
    text = re.sub(r"([0-9]*)\s*([¼-¾⅐-⅞])", lambda m: f"({m[1] or 0}+{m[2]})", text)
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).translate(_SIGNS)
    return "".join(c for c in text if unicodedata.category(c) != "Cf").strip()


def parse(text: str, algebra: Algebra[Value]) -> Value:
    """Evaluate text with + - * / ^, brackets, and products written side by side (2x, 5 kN)."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise Unreadable(f"it is longer than the limit of {limits.EXPRESSION_LENGTH} characters")
    parser = _Parser(_TOKEN.findall(tidy(text)), algebra)
    try:
        value = parser.sum()
    except ZeroDivisionError:
        raise Unreadable("it divides by zero") from None
    except OverflowError:
        raise Unreadable("the number is too large") from None
    if parser.next == ",":
        raise Unreadable(
            "a comma could mark decimals or thousands; use a point for decimals and nothing for "
            "thousands"
        )
    if parser.next:
        raise Unreadable(f'"{parser.next}" is out of place')
    return value


def _is_number(token: str) -> bool:
    return token[:1] in tuple("0123456789") or (token[:1] == "." and len(token) > 1)


def _is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] in ("°", "'", '"')


class _Parser(Generic[Value]):
    def __init__(self, tokens: list[str], algebra: Algebra[Value]) -> None:
        self.tokens, self.algebra, self.depth = ["", *reversed(tokens)], algebra, 0

    @property
    def next(self) -> str:
        return self.tokens[-1]

    def take(self) -> str:
        return self.tokens.pop() if self.next else ""

    def sum(self) -> Value:
        value = self.product()
        while self.next in ("+", "-"):
            value = self.algebra.add(value, self.product())
        return value

    def product(self) -> Value:
        value = self.signed()
        while True:
            if self.next in ("*", "/"):
                operate = self.algebra.multiply if self.take() == "*" else self.algebra.divide
                value = operate(value, self.signed())
            elif self.next == "(" or _is_name(self.next):
                value = self.algebra.multiply(value, self.signed())
            else:
                return value

    def signed(self) -> Value:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise Unreadable(f"it is nested deeper than the limit of {limits.NESTING}")
        if self.next in ("+", "-"):
            sign = self.algebra.number(-1.0 if self.take() == "-" else 1.0)
            value = self.algebra.multiply(sign, self.signed())
        else:
            value = self.atom()
            if self.next in ("^", "**"):
                self.take()
                value = self.algebra.power(value, self.signed())
        self.depth -= 1
        return value

    def atom(self) -> Value:
        token = self.take()
        if token == "(":
            value = self.sum()
            if self.take() != ")":
                raise Unreadable("a bracket is not closed")
            return value
        if _is_number(token):
            return self.algebra.number(float(token))
        if token.lower() in FUNCTIONS:
            return self.algebra.call(
                token.lower(), self.atom() if self.next == "(" else self.signed()
            )
        if _is_name(token):
            return self.algebra.name(token)
        raise Unreadable(
            f'"{token}" is out of place' if token else "it ends where a number should be"
        )
