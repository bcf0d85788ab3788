"""The stiffnesses that an arch's working reads, each asked for only where it matters."""

from handtrace.problem.arch_schema import ArchTable, NeighbourTable, TieTable
from handtrace.problem.plausible import check_movement
from handtrace.problem.properties import PropertyReader
from handtrace.problem.quantities import (
    AREA,
    FORCE,
    LENGTH,
    LINE_LOAD,
    STRESS,
    Dimension,
    Quantities,
)
from handtrace.problem.schema import Properties
from methods.arch.model import Arch
from tracer.errors import HandtraceError


def read(arch: Arch, table: ArchTable, defaults: Properties | None, quantities: Quantities) -> None:
    """Fill in `arch.numbers`, beside the temperature that its loads gave."""
    _refuse_contradictions(table)
    arch.tied = table.tie is not None
    if table.rib_shortening and arch.hinges < 3:
        arch.shortening = "simple" if table.rib_shortening == "simple" else "full"
    _Reader(arch, table, defaults, quantities).read()


def _refuse_contradictions(table: ArchTable) -> None:
    sprung = table.spring is not None or table.neighbour is not None
    if table.spring is not None and table.neighbour is not None:
        raise HandtraceError("[arch] neighbour: it takes the place of the spring. Remove one.")
    if table.tie is not None and sprung and table.spread is not None:
        raise HandtraceError(
            "[arch] spread: it could be the tie or the spring that gives way. Remove one of the "
            "three."
        )


class _Reader:
    def __init__(
        self, arch: Arch, table: ArchTable, defaults: Properties | None, quantities: Quantities
    ) -> None:
        self.arch, self.table, self.quantities = arch, table, quantities
        self.properties = PropertyReader(defaults, quantities)
        self.rib = self.properties.section(())
        self.real = self.rib.real
        # Statics settles a three-hinged arch, but not how a tie and a spring share its thrust.
        shared = table.tie is not None and (table.spring, table.neighbour) != (None, None)
        self.strained = arch.hinges < 3 or shared
        self.needs_rigidity = arch.hinges < 3 or (shared and table.neighbour is not None)
        arch.relative = self.needs_rigidity and "EI" not in self.real
        self.rigidity = self.real.get("EI") or self.rib.ratio["EI"]

    def read(self) -> None:
        table, numbers = self.table, self.arch.numbers
        if "temperature" in numbers:
            if "alpha" not in self.real:
                raise HandtraceError(
                    "[defaults] alpha: a temperature needs the coefficient of expansion. Add it, "
                    "as in alpha = 1.2e-5."
                )
            numbers["alpha"] = self.real["alpha"]
            if self.arch.hinges < 3:
                self._need_real("[[loads]] temperature")
        if table.spread is not None:
            numbers["spread"] = self._with_rigidity(table.spread, LENGTH, "spread", -1)
        if table.spring is not None:
            numbers["spring"] = self._with_rigidity(table.spring, LINE_LOAD, "spring", 1)
        if table.tie is not None and (tie := self._tie(table.tie)):
            numbers["tie"] = tie
        if table.neighbour is not None and self.strained:
            numbers["neighbour"] = self._neighbour(table.neighbour)
        if self.arch.shortening:
            numbers["EA"] = self._axial_rigidity()
        if numbers and self.needs_rigidity:
            numbers["EI"] = self.rigidity
        if table.depth is not None:
            numbers["depth"] = self.quantities.read(
                table.depth, LENGTH, "[arch] depth", positive=True
            )
            numbers["I"] = self._inertia()
        self.properties.check_sizes(self.arch.curve.span)

    def _need_real(self, place: str) -> None:
        if self.arch.relative:
            raise HandtraceError(
                f"{place}: this strains the arch, so a real stiffness is needed. Give EI, or E "
                "and I, under [defaults]."
            )

    def _with_rigidity(
        self, given: float | str, dimension: Dimension, key: str, power: int
    ) -> float:
        """A spring or a spread, which may be written in terms of EI."""
        place = f"[arch] {key}"
        value, symbol = self.quantities.multiple(
            given, dimension, place, ("EI",), power, positive=power > 0
        )
        if not symbol:
            if value:
                self._need_real(place)
            if power < 0:
                check_movement(self.quantities, value, given, place, self.arch.curve.span)
            return value
        if "EI" not in self.real and not self.arch.relative:
            raise HandtraceError(
                f'{place}: "{given}" needs the EI of [defaults], and there is none. Give it there.'
            )
        return value * self.rigidity**power

    def _tie(self, tie: TieTable) -> float | None:
        def own(key: str, dimension: Dimension) -> float | None:
            given, place = getattr(tie, key), f"[arch] tie, {key}"
            if given is None:
                return None
            value, symbol = self.quantities.multiple(given, dimension, place, (key,), positive=True)
            if symbol and key not in self.real:
                raise HandtraceError(
                    f'{place}: "{given}" needs the {key} of [defaults], and there is none. Give '
                    "it there."
                )
            return value * self.real[key] if symbol else value

        rigidity, modulus, area = own("EA", FORCE), own("E", STRESS), own("A", AREA)
        if rigidity or modulus:
            self._need_real("[arch] tie")
        # With no E anywhere, a tie of the rib's material needs only its area beside the rib's I.
        same = 1.0 if self.arch.relative and "I" in self.real else None
        modulus = modulus or self.real.get("E") or same
        rigidity = rigidity or (modulus * area if modulus and area else None)
        if rigidity is None and self.strained:
            raise HandtraceError(
                "[arch] tie: its stiffness is needed. Give tie = { EA = ... }, or its E and A."
            )
        if "EI" not in self.real and "E" in self.real and self.arch.relative:
            self._need_real("[arch] tie")
        return rigidity

    def _neighbour(self, table: NeighbourTable) -> float:
        own = tuple(
            (key, given, f"[arch] neighbour, {key}")
            for key in ("EI", "I")
            if (given := getattr(table, key)) is not None
        )
        section = self.properties.section(own)
        if "EI" in section.real:
            self._need_real("[arch] neighbour")
            return section.real["EI"]
        return section.ratio["EI"]

    def _axial_rigidity(self) -> float:
        real = self.real
        if "EA" in real and not self.arch.relative:
            return real["EA"]
        if "A" in real and "I" in real:
            return self.rigidity * real["A"] / real["I"]
        raise HandtraceError(
            "[arch] rib_shortening: it needs the rib's area beside its I. Give I and A, or EI and "
            "EA, under [defaults]."
        )

    def _inertia(self) -> float:
        real = self.real
        if "I" in real:
            return real["I"]
        if "E" in real and "EI" in real:
            return real["EI"] / real["E"]
        raise HandtraceError(
            "[arch] depth: a stress needs the rib's second moment of area. Give I under [defaults]."
        )
