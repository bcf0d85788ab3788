"""A student as a class list has them, and names and IDs in forms that can be compared."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

Site: TypeAlias = Literal["", "moodle", "canvas"]


@dataclass(frozen=True)
class Student:
    name: str
    id: str = ""
    other_ids: tuple[str, ...] = ()
    row: int = 0  # on the list, which tells namesakes with no ID apart
    site: Site = ""  # whose export the list is
    site_id: str = ""  # the number that the site puts in the names of files
    title: str = ""  # what Moodle calls a student whose name it hides: "Participant"
    groups: tuple[str, ...] = ()  # the cells that could name their Moodle group
    written_id: str = ""  # the ID as the list has it, if that is such as 1001.0

    @property
    def key(self) -> str:
        """What their variant is drawn from."""
        return (self.id or self.name).casefold()

    @property
    def keys(self) -> list[str]:
        """With the key that format version 1 drew from, where that differs."""
        return [self.key, *filter(None, [self.written_id])]

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id and self.name else self.name or self.id


def clean(value: Any) -> str:
    """A cell as one line of printable text. A spreadsheet stores the ID 1204 as 1204.0."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "".join(c if c.isprintable() else " " for c in str(value)[:1000])
    return unicodedata.normalize("NFC", " ".join(text.split()))


def plain_id(text: str) -> str:
    """An ID without the .0 that it gains on its way through a column of numbers."""
    return re.sub(r"^(\d+)[.,]00?$", r"\1", text)


def letters(text: str) -> str:
    """Text without its case, accents, spaces and signs."""
    plain = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in plain if not "\u0300" <= c <= "\u036f" and c.isalnum())
