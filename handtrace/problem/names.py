"""Finding joints and members by the names that a file gives them."""

import re
import unicodedata

from methods.model.structure import Structure
from tracer.errors import HandtraceError, suggest


def _any_case(name: str) -> str:
    return (name if name.isascii() else unicodedata.normalize("NFKC", name)).casefold()


class Names:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.joints = {joint.name: number for number, joint in enumerate(structure.joints)}
        folded: dict[str, list[int]] = {}
        for name, number in self.joints.items():
            folded.setdefault(_any_case(name), []).append(number)
        self._folded = {name: numbers[0] for name, numbers in folded.items() if len(numbers) == 1}
        self.members = {(m.start, m.end): number for number, m in enumerate(structure.members)}

    def find_joint(self, name: str) -> int | None:
        number = self.joints.get(name)
        return self._folded.get(_any_case(name)) if number is None else number

    def joint(self, name: str, place: str) -> int:
        number = self.find_joint(name)
        if number is None:
            raise HandtraceError(
                f'{place}: there is no joint "{name}". {suggest(name, self.joints)}'
            )
        return number

    def pairs(self, name: str) -> list[tuple[int, int]]:
        """Each way to read a name as two joints: "AB", "L0U1" or "A-B"."""
        first, hyphen, second = name.partition("-")
        if hyphen and first in self.joints and second in self.joints:
            return [(self.joints[first], self.joints[second])]
        parts = re.split(r"\s*[-‐-―−]\s*", name)
        cuts = (
            [parts]
            if len(parts) == 2
            else [[name[:i].strip(), name[i:].strip()] for i in range(1, len(name))]
        )
        found = [(self.find_joint(a), self.find_joint(b)) for a, b in cuts]
        return list(dict.fromkeys((a, b) for a, b in found if a is not None and b is not None))

    def pair(
        self, name: str, place: str, pairs: list[tuple[int, int]] | None = None
    ) -> tuple[int, int]:
        pairs = self.pairs(name) if pairs is None else pairs
        if not pairs:
            joints = suggest("", self.joints).replace("Choose from", "The joints are")
            raise HandtraceError(
                f'{place}: "{name}" does not name two joints, as AB or "A-B" would. {joints}'
            )
        if len(pairs) > 1:
            ways = " or ".join(
                f'"{self.structure.joints[a].name}-{self.structure.joints[b].name}"'
                for a, b in pairs
            )
            raise HandtraceError(f'{place}: "{name}" could be {ways}. Write it with the hyphen.')
        return pairs[0]

    def member(self, name: str, place: str) -> tuple[int, bool]:
        """A member's number, and whether it was named from its end."""
        pairs = [
            pair for pair in self.pairs(name) if pair in self.members or pair[::-1] in self.members
        ]
        if not pairs:
            known = [member.name for member in self.structure.members]
            raise HandtraceError(f'{place}: there is no member "{name}". {suggest(name, known)}')
        pair = self.pair(name, place, pairs)
        return (
            (self.members[pair], False)
            if pair in self.members
            else (self.members[pair[::-1]], True)
        )
