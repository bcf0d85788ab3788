"""Reading [distribution]: factors and fixed-end moments as a book gives them."""

import re
from collections.abc import Callable, Mapping

from handtrace.problem.fields import Quantity, Section, Text
from handtrace.problem.names import Names
from handtrace.problem.quantities import MOMENT, NUMBER, Dimension, Quantities
from handtrace.problem.schema import Document
from methods.model.book import BookNumbers
from methods.model.problem import Problem
from tracer import limits
from tracer.errors import HandtraceError

_ADDS_UP = 0.025  # how far from 1 the rounding of a book's factors can take their sum


class DistributionTable(Section):
    home = "under [distribution]"

    factors: dict[Text, Quantity] = {}
    fixed_end: dict[Text, Quantity] = {}
    carry_over: dict[Text, Quantity] = {}


class Tables(Section):
    distribution: DistributionTable


def read(tables: Tables, document: Document, quantities: Quantities, problem: Problem) -> None:
    table, structure = tables.distribution, problem.structure
    ends: dict[str, tuple[str, str]] = {}
    if structure is None:
        find = _implied
    else:
        if structure.kind != "frame":
            raise HandtraceError(
                f"[distribution]: a {structure.kind} has no such table. Remove it."
            )
        names = Names(structure)

        def find(name: str, place: str) -> tuple[str, str]:
            number, reverse = names.member(name, place)
            member = structure.members[number]
            if member.bar:
                raise HandtraceError(f"{place}: {member.name} is a bar, with no end moments.")
            near, far = (structure.joints[member.joint(s)].name for s in (reverse, not reverse))
            return near, far

    def numbers(key: str, dimension: Dimension) -> dict[str, float]:
        found = {}
        for name, given in getattr(table, key).items():
            place = f'[distribution] {key}, "{name}"'
            pair = find(name, place)
            if (end := "-".join(pair)) in found:
                raise HandtraceError(f"{place}: end {end} is given twice. Give it once.")
            ends[end], found[end] = pair, quantities.read(given, dimension, place)
        return found

    factors, moments = numbers("factors", NUMBER), numbers("fixed_end", MOMENT)
    carry = numbers("carry_over", NUMBER)
    if not ends or (structure is None and not (any(factors.values()) and moments)):
        raise HandtraceError(
            "[distribution]: with no structure, give both factors and fixed_end, as in "
            'factors = { "B-A" = 0.4, "B-C" = 0.6 }.'
            if structure is None
            else "[distribution]: it is empty. Give factors or fixed_end, or remove it."
        )
    if len(ends) > 2 * limits.MEMBERS:
        raise HandtraceError(f"[distribution]: the limit is {limits.MEMBERS:,} members.")
    factors = _as_shares(factors, ends, quantities.warnings.append)
    if wrong := next((end for end, share in carry.items() if not abs(share) <= 2), None):
        raise HandtraceError(f'[distribution] carry_over, "{wrong}": give a share, such as 0.5.')
    members = tuple({frozenset(pair): pair for pair in ends.values()}.values())
    problem.parts.append(BookNumbers(factors, moments, carry, members))


def _implied(name: str, place: str) -> tuple[str, str]:
    parts = re.split(r"\s*[-–]\s*", name.strip())
    if len(parts) == 1:
        parts = re.findall(r"[^\W\d]\d*'*" if name[:1].isalpha() else r"\S", name)
    if len(parts) != 2 or not all(parts) or parts[0] == parts[1]:
        raise HandtraceError(f'{place}: name a member end by its two joints, as in "B-A".')
    return parts[0], parts[1]


def _as_shares(
    factors: Mapping[str, float], ends: Mapping[str, tuple[str, str]], warn: Callable[[str], None]
) -> dict[str, float]:
    """Distribution factors. Kani's rotation factors, which are -½ of them, are taken too."""
    scale = -2.0 if all(factor <= 0 for factor in factors.values()) else 1.0
    sums: dict[str, float] = {}
    for end, factor in factors.items():
        if not 0 <= scale * factor <= 1:
            raise HandtraceError(
                f'[distribution] factors, "{end}": {factor:g} is no share of a joint. Give '
                "distribution factors, from 0 to 1, or rotation factors, from -0.5 to 0."
            )
        sums[ends[end][0]] = sums.get(ends[end][0], 0.0) + factor
    for joint, whole in sums.items():
        if whole and abs(scale * whole - 1) > _ADDS_UP:
            warn(
                f"[distribution] factors: those at {joint} add up to {whole:.4g}, not "
                f"{1 / scale:g}. Give the factor of every end at that joint."
            )
    return {end: scale * factor + 0.0 for end, factor in factors.items()}
