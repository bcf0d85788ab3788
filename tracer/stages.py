"""The stages by which a method's working is marked."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Literal, TypeAlias

from tracer.meaning import Quantity

Need: TypeAlias = str | Quantity | tuple[str, Quantity]


@dataclass(frozen=True)
class Stage:
    """`needs` are tables (by id, with * for any letters), quantities, or a quantity in a table.

    What no stage needs is side working: it may be left out, though a slip in it is charged.
    `kind` says how the stage is earned:

    - core: it must be shown.
    - implied: later working that uses it rightly earns it too.
    - either: implied, but one such stage at least must be shown, as a core stage is.
    - answer: by the right final answers. Its `needs` are keys of the results.
    - further: only a worksheet, or the lecturer's scheme, asks for it.
    """

    name: str
    share: float
    needs: tuple[Need, ...]
    kind: Literal["core", "implied", "either", "answer", "further"] = "core"

    @property
    def shows_method(self) -> bool:
        return self.kind in ("core", "either")

    def claim(self, table: str, quantity: Quantity) -> int:
        """How closely it names a cell: 3 by table and quantity, 2 by table, 1 by quantity, or 0."""

        def closeness(need: Need) -> int:
            if isinstance(need, tuple):
                return 3 * (quantity.is_a(need[1]) and fnmatchcase(table, need[0]))
            return (
                quantity.is_a(need) if isinstance(need, Quantity) else 2 * fnmatchcase(table, need)
            )

        return 0 if self.kind == "answer" else max(map(closeness, self.needs), default=0)
