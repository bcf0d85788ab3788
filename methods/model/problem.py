"""A problem as the methods see it: checked, and in one set of units."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from methods.model.structure import Structure
from methods.model.units import Units
from tracer.errors import NotApplicable

Part = TypeVar("Part")


@dataclass
class Problem:
    title: str
    units: Units
    structure: Structure | None
    parts: list[Any] = field(default_factory=list)  # an arch, a building, moving loads...
    keys: frozenset[str] = frozenset()  # the file's top-level keys
    warnings: list[str] = field(default_factory=list)  # on how the file was read

    def part(self, kind: type[Part]) -> Part | None:
        """The part of the problem of this type, if the file has one."""
        return next((part for part in self.parts if isinstance(part, kind)), None)

    def needs(self, *kinds: str) -> Structure:
        """The structure, which must be a "frame", "truss" or "grid" as listed."""
        words = {"frame": "beams and frames", "truss": "trusses", "grid": "grids"}
        wanted = " and ".join(words[kind] for kind in kinds)
        if self.structure is None:
            raise NotApplicable(f"It works {wanted}, and the problem has no joints and members.")
        if self.structure.kind not in kinds:
            raise NotApplicable(f"It works {wanted}, and this is a {self.structure.kind}.")
        return self.structure
