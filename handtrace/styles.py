"""Styles: the choices of a book or a course, under one name."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from handtrace.files import about, read_bytes
from handtrace.problem.text import read_text
from tracer import limits
from tracer.errors import HandtraceError, suggest

STYLES: dict[str, dict[str, Any]] = {
    "classic": {
        "order": ["simultaneous"],
        "pinned_ends": "together",
        "decimals": 2,
        "letters": ["N", "n"],
        "divide_once": True,
    },
    "joint-by-joint": {
        "order": ["sequential"],
        "decimals": 2,
        "last_carry_over": True,
        "layout": ["stiffness", "unbalance"],
        "letters": ["P", "K"],
    },
    "compact": {
        "order": ["largest"],
        "decimals": 1,
        "layout": ["combined", "joints"],
        "letters": ["S", "u"],
    },
    "slide-rule": {
        "figures": 3,
        "close_joints": True,
        "layout": ["carry-over-factors"],
        "letters": ["F", "k"],
    },
    "spreadsheet": {
        "pinned_ends": "plain",
        "show_decimals": 3,
        "layout": ["stiffness", "subtotals", "down"],
    },
}
_DEEPEST = 8  # styles that extend one another


def style_layers(
    name: str, folder: Path, check: Callable[[Mapping[str, Any]], dict[str, Any]], depth: int = 0
) -> list[dict[str, Any]]:
    """The options of a style, after those of any that it extends. A file is sought in `folder`."""
    if known := STYLES.get("-".join(name.casefold().replace("_", " ").split())):
        return [dict(known)]
    if not name.casefold().endswith(".toml"):
        raise HandtraceError(
            f'There is no style "{name}". {suggest(name, STYLES)} '
            "A style of your own is a .toml file."
        )
    path = folder / name
    with about(path):
        if depth >= _DEEPEST:
            raise HandtraceError("style: these files extend one another in a circle. End it.")
        keys = read_text(read_bytes(path, limits.FILE_BYTES), is_json=False)
        inner = keys.pop("options") if isinstance(keys.get("options"), dict) else {}
        own = check(keys | inner)
    base = own.pop("style", None)
    return [*(style_layers(base, path.parent, check, depth + 1) if base else ()), own]
