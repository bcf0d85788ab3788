"""Members' stiffnesses from their own properties, the defaults, and multiples such as "2I"."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from handtrace.problem.plausible import RATIOS, check_material, check_ratio, check_section
from handtrace.problem.quantities import AREA, FORCE, INERTIA, NUMBER, RIGIDITY, STRESS, Quantities
from handtrace.problem.schema import Properties
from handtrace.problem.shorthands import Own
from methods.model.structure import Section
from tracer.errors import HandtraceError

_DIMENSIONS = {
    "E": STRESS, "G": STRESS, "I": INERTIA, "J": INERTIA, "A": AREA, "EI": RIGIDITY, "GJ": RIGIDITY,
    "EA": FORCE, "GA": FORCE, "shear_factor": NUMBER,
}  # fmt: skip
_KIN = {
    "I": ("I", "EI"),
    "EI": ("EI", "I"),
    "A": ("A", "EA"),
    "EA": ("EA", "A"),
    "J": ("J", "GJ"),
    "GJ": ("GJ", "J"),
}
_PRODUCTS = ("EI", "EA", "GJ", "GA")
_RECTANGLE = 1.2  # the shear form factor of a rectangle


def own_of(table: Properties, place: str) -> Own:
    keys = sorted(table.model_fields_set & {*_DIMENSIONS, "alpha"})
    return tuple((key, getattr(table, key), f"{place}{key}") for key in keys)


@dataclass(eq=False)
class Stated:
    """A member's properties. `real` is in the file's units; `ratio` serves where none is."""

    real: dict[str, float]
    ratio: dict[str, float]

    def rigidity(self, key: str, over: str) -> float | None:
        """An EI, EA, GJ or GA, in multiples of `over`; None if it is not known in those terms."""
        if not over:
            return self.real.get(key)
        return None if over in ("E", "G") and key[1] not in self.real else self.ratio[key]

    def section(self, over: Mapping[str, str]) -> Section:
        fields: dict[str, Any] = {key: self.rigidity(key, over[key]) for key in _PRODUCTS}
        fields |= {key: self.real.get(key) for key in (*"EGIAJ", "alpha")}
        return Section(**fields, relative_area=self.real.get("EA") or self.ratio["EA"])


class PropertyReader:
    def __init__(self, defaults: Properties | None, quantities: Quantities) -> None:
        self.quantities = quantities
        self._given: list[tuple[str, float, float | str, str]] = []  # key, value, as written, place
        self.numbers, self.multiples = self._split(
            own_of(defaults, "[defaults] ") if defaults else ()
        )
        self._sections: dict[tuple[tuple[str, float | str], ...], Stated] = {}

    def _split(self, own: Own) -> tuple[dict[str, float], dict[str, float]]:
        numbers: dict[str, float] = {}
        multiples: dict[str, float] = {}
        for key, given, place in own:
            if key == "alpha":
                value, symbol = self.quantities.temperature(given, place), ""
            else:
                value, symbol = self.quantities.multiple(
                    given, _DIMENSIONS[key], place, _KIN.get(key, (key,)), positive=True
                )
            (multiples if symbol else numbers)[key] = value
            if not symbol:
                check_material(self.quantities, key, value, given, place)
                self._given.append((key, value, given, place))
        for product in _PRODUCTS[:3]:
            if product in numbers and all(key in numbers for key in product):
                _check_agreement(
                    own, product, numbers[product], numbers[product[0]] * numbers[product[1]]
                )
            if product in multiples and (parts := [key for key in product if key in multiples]):
                _check_agreement(
                    own,
                    product,
                    multiples.pop(product),
                    math.prod(map(multiples.__getitem__, parts)),
                )
        return numbers, multiples

    def check_sizes(self, longest: float) -> None:
        """Warn of any section read so far that no member as long as `longest` could have."""
        quantities, sizes = self.quantities, dict[str, list[float]]()
        for key, value, _, _ in self._given:
            sizes.setdefault(key, []).append(value)
        real_modulus = any(
            value > RATIOS[1] or quantities.has_unit(given)
            for key, value, given, _ in self._given
            if key in ("E", "G")
        )
        extremes = {key: (min(its), max(its)) for key, its in sizes.items()}
        for key, value, given, place in self._given:
            bare = not quantities.has_unit(given)
            if (
                bare
                and key in (*_KIN, "E")
                and check_ratio(quantities, key, value, place, extremes[key])
            ):
                continue
            if real_modulus or not bare:
                check_section(quantities, key, value, given, place, longest)

    def terms(self, sections: Sequence[Stated], main: str) -> dict[str, str]:
        """By rigidity, the symbol that its numbers are multiples of; nothing where they are real.

        `main` is EI, or EA where nothing bends. One that is not given goes with that.
        """

        def real(key: str) -> bool:
            return any(key in section.real for section in sections)

        def measured(key: str, *, with_unit: bool = False) -> bool:
            """Whether an I, A or J is a real size, and no ratio."""
            return any(
                self.quantities.has_unit(given)
                or not (with_unit or RATIOS[0] <= value <= RATIOS[1])
                for its, value, given, _ in self._given
                if its == key
            )

        over = "" if real(main) else "E" if measured(main[1]) else main
        terms = {main: over}
        for key in (key for key in _PRODUCTS if key != main):
            alone = over and not real(main[1]) and measured(key[1], with_unit=True)
            terms[key] = "" if real(key) else key[0] if alone else over
        return terms

    def section(self, own: Own) -> Stated:
        key = tuple((name, given) for name, given, _ in own)
        if key not in self._sections:
            self._sections[key] = self._section(own)
        return self._sections[key]

    def _section(self, own: Own) -> Stated:
        numbers, multiples = self._split(own)
        real = self.numbers | numbers
        real |= {
            key: times * self.numbers[key]
            for key, times in multiples.items()
            if key in self.numbers
        }
        ratio = {
            key: real.get(key) or multiples.get(key) or self.multiples.get(key, 1.0)
            for key in "EGIAJ"
        }
        for product in _PRODUCTS:
            value = self._product(product, numbers, multiples, real, own)
            real.pop(product, None)
            if value is not None:
                real[product] = value
            modulus, shape = product[0], product[1]
            times = multiples.get(product, self.multiples.get(product, 1.0))
            ratio[product] = times * ratio[shape] * ratio[modulus] / self.numbers.get(modulus, 1.0)
        if "GA" in real and "GA" not in numbers and "GA" not in self.numbers:
            real["GA"] /= real.get("shear_factor", _RECTANGLE)
        return Stated(real, ratio)

    def _product(
        self,
        product: str,
        numbers: dict[str, float],
        multiples: dict[str, float],
        real: dict[str, float],
        own: Own,
    ) -> float | None:
        if product in numbers:
            return numbers[product]
        modulus, shape = product[0], product[1]
        parts = real[modulus] * real[shape] if modulus in real and shape in real else None
        changed = [key for key in product if key in numbers]
        if product not in self.numbers or (changed and parts):
            return parts and parts * multiples.get(product, 1.0)
        value = self.numbers[product] * multiples.get(product, 1.0)
        for key in product:
            value *= multiples.get(key, 1.0)
            if key in changed and key in self.numbers:
                value *= numbers[key] / self.numbers[key]
            elif key in changed and product == "EI":
                place = next(place for name, _, place in own if name == key)
                raise HandtraceError(
                    f"{place}: [defaults] gives EI as one number, so {key} alone cannot be used. "
                    f'Write a multiple such as "2{key}", or give this member its EI.'
                )
            elif key in changed:
                return None
        return value


def _check_agreement(own: Own, product: str, whole: float, of_parts: float) -> None:
    if not math.isclose(whole, of_parts, rel_tol=0.01):
        place = next(place for name, _, place in own if name == product)
        raise HandtraceError(
            f"{place}: it is not the product of {product[0]} and {product[1]} beside it. Give "
            f"{product} or its parts, not both."
        )


def check_comparable(sections: Sequence[Stated], names: Sequence[str], keys: str) -> None:
    """Among relative stiffnesses a missing property is 1, which cannot stand beside a real one."""
    for key in keys:
        sizes = [section.real.get(key) for section in sections]
        real = [n for n, size in enumerate(sizes) if size and not RATIOS[0] <= size <= RATIOS[1]]
        if real and None in sizes:
            raise HandtraceError(
                f"[members]: {names[sizes.index(None)]} has no {key}, and that of "
                f"{names[real[0]]} is no mere ratio. "
                f'Give {key} under [defaults], or write a multiple such as "2{key}".'
            )
