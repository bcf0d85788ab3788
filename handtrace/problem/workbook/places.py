"""Which cell each key came from, so that a message about the key can name the cell."""

import re
from collections.abc import Sequence

from handtrace.problem.fields import fold
from tracer.marking.script import address


def cell_name(sheet: str, row: int, column: int | None) -> str:
    where = f"row {row + 1}" if column is None else f"cell {address(row, column)}"
    return f'sheet "{sheet}", {where}'


class Places:
    def __init__(self) -> None:
        self._cells: dict[tuple[str, ...], str] = {}
        self._keys: dict[tuple[str, ...], str] = {}

    def add(self, path: Sequence[object], cell: str, key_cell: str = "") -> None:
        """`path` counts items from 1. `key_cell` is where its last key is spelled."""
        folded = tuple(fold(str(part)) for part in path)
        self._cells.setdefault(folded, cell)
        self._keys.setdefault(folded, key_cell or cell)

    def located(self, message: str) -> str:
        """The message with its place in a TOML file, as in "[[loads]] 2, at", made a cell."""
        place, colon, said = message.partition(": ")
        if top := re.match(r'Unknown key "(.*?)"\.', message):
            cell = self._keys.get((fold(top[1]),))
            return f"{cell}: u{message[1:]}" if cell else message
        parts = re.fullmatch(r"\[*(\w+)\]*\s*(.*)", place)
        if not colon or not parts:
            return message
        path: tuple[str, ...] = (fold(parts[1]),)
        if path not in self._cells:
            return message
        missing: list[str] = []
        for word in re.split(r",\s*", parts[2]) if parts[2] else ():
            if missing or not (longer := self._longer(path, word)):
                missing.append(word)
            else:
                path = longer
        unknown = re.match(r'unknown key "(.*?)"', said)
        if unknown and (spelled := self._keys.get((*path, fold(unknown[1])))):
            return f"{spelled}: {said}"
        missing = [word for word in missing if not word.startswith("item ")]
        return ", ".join([self._cells[path], *missing]) + f": {said}"

    def _longer(self, path: tuple[str, ...], word: str) -> tuple[str, ...] | None:
        word = word.removeprefix("item ")
        for words in ([word], re.split(r"[.\s]+", word)):
            if (longer := (*path, *map(fold, words))) in self._cells:
                return longer
        return None
