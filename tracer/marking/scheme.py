"""What a lecturer settles about marks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Scheme:
    carried: float = 1.0  # the share of its mark that a carried cell earns
    absolute: float = 0.0
    relative: float = 0.002
    answers: float = 0.01  # how far a final answer may be out: a share of the largest
    stages: Mapping[str, float] = field(default_factory=dict)  # percentages, by `key_of` each name
    weights: Mapping[str, float] = field(default_factory=dict)  # by step, or else by table id
    tables: tuple[str, ...] = ()  # those that every student must hand in
    answers_only: bool = False
    out_of: float | None = None

    def weight(self, table: str, step: str) -> float:
        return self.weights.get(step, self.weights.get(table, 1.0))


def key_of(name: str) -> str:
    """A name as [marking] has it, however it is spaced and capitalised."""
    return "-".join(re.findall(r"[^\W_]+", name.casefold()))
