"""Keys that are sound, but stand in the wrong table."""

from collections.abc import Collection, Mapping
from typing import Any

from handtrace.options import OptionsTable
from handtrace.problem import EXTENSIONS
from handtrace.problem.fields import Section, fold
from handtrace.problem.schema import Document, FindTable, LoadTable, Properties, UnitsTable
from tracer.errors import HandtraceError, suggest

_HOMES: dict[type[Section], str] = {
    Properties: "under [defaults]",
    OptionsTable: "under [options]",
    LoadTable: "in a [[loads]] entry",
    FindTable: "in a [[find]] entry",
    UnitsTable: "under [units]",
}


def is_top_level(key: str) -> bool:
    return Document.spelling(key) is not None or fold(key) in EXTENSIONS


def above_the_tables(key: str) -> str:
    return f"{key} belongs above the first [table]. Move it to the top of the file."


def mend_for(key: str, value: Any, choices: Collection[str]) -> str:
    """What to do about a key that is none of a table's `choices`."""
    if "udl" in choices and isinstance(value, Mapping):
        return f'Give each load its own [[loads]] line, with member = "{key}" or joint = "{key}".'
    if any(fold(key).removesuffix("s") == fold(choice).removesuffix("s") for choice in choices):
        return suggest(key, choices)
    home = next((home for table, home in _HOMES.items() if table.spelling(key)), None)
    if home and not ("udl" in choices and home == _HOMES[UnitsTable]):
        return f"It belongs {home}."
    return suggest(key, choices)


def check_named_tables(source: Mapping[str, Any]) -> None:
    """Where keys are the user's own names, a top-level key is taken for a joint or a member.

    A joint may be called anything, so this is asked only of a file that has been refused.
    """
    for name, table in source.items():
        proper = Document.spelling(name)
        if proper in ("joints", "supports", "members") and isinstance(table, Mapping):
            for key in map(str, table):
                if Document.spelling(key) and len(key) > 3:
                    raise HandtraceError(f"[{proper}]: {above_the_tables(key)}") from None
