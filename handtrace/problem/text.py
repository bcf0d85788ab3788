"""TOML and JSON as people save them, to their keys and values."""

import json
import re
import tomllib
from typing import Any

from handtrace.files import decode
from tracer.errors import HandtraceError

# Text that is already properly quoted, or a comment: nothing in it is mended.
_KEPT = r'''("""[\s\S]*?"""|"(?:[^"\\\n“”]|\\.)*"|'[^'\n]*'|#.*)'''
_MENDS = re.compile(
    _KEPT + r"""|["“”„«]([^"“”»\n]*)["“”»]|[‘’‚]([^‘’\n]*)[‘’]|([−–])|([^\S\n\t ]|[\u200b\ufeff])"""
    r"|(?<=[=\[,])([ \t]*)(True|False|TRUE|FALSE)\b|(?<=[=\[,\s-])(\.[0-9])"
    r"|(?:^|(?<=[{,]))([ \t]*)([\w-]+)(?=[ \t]*=)",
    re.MULTILINE,
)


def read_text(data: bytes, *, is_json: bool) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", decode(data)).rstrip("\x1a")
    # A problem pasted from a web page may keep its code fence.
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    is_json = is_json or text.lstrip().startswith("{")
    try:
        source = _json(text) if is_json else parse_toml(text)
    except RecursionError:
        raise HandtraceError(
            "Brackets are nested far deeper than any problem needs. Remove them."
        ) from None
    if not isinstance(source, dict) or not source:
        raise HandtraceError(
            "It holds no problem. `handtrace example sway-portal` prints one to start from."
        )
    return source


def _mended(match: re.Match[str]) -> str:
    kept, double, single, minus, space, gap, truth, decimal, indent, key = match.groups()
    if kept is not None:
        return kept
    if double is not None or single is not None:
        return f'"{single if double is None else double}"'
    if key is not None:
        return indent + (key if key.isascii() else f'"{key}"')
    return "-" if minus else " " if space else gap + truth.lower() if truth else f"0{decimal}"


def parse_toml(text: str) -> dict[str, Any]:
    """TOML, or what a word processor makes of it: curly quotes, long dashes, accented keys."""
    try:
        return tomllib.loads(text)
    except ValueError:
        mended = _MENDS.sub(_mended, text)
    try:
        return tomllib.loads(mended)
    except ValueError as error:
        said = re.fullmatch(
            r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", str(error), re.DOTALL
        )
        if said is None:
            raise HandtraceError("A number has far too many digits. Shorten it.") from None
        lines = text.rstrip("\n").split("\n")
        number = min(int(said[2] or len(lines)), len(lines))
        line = "".join(c for c in lines[number - 1].strip()[:70] if c.isprintable())
        raise HandtraceError(
            f"line {number}, `{line}`: this is not valid TOML ({said[1][:120]}). "
            f"{_hint(line, said[1], lines[:number])}"
        ) from None


def _hint(line: str, said: str, so_far: list[str]) -> str:
    if re.search(r"overwrite|twice|Duplicate|immutable", said):
        headings = (re.match(r"(?i)\s*\[+\s*(\w+)", each) for each in reversed(so_far))
        table = next((found[1].lower() for found in headings if found), "")
        if table in ("loads", "load", "find", "finds"):
            return f"Begin every entry with a line [[{table}]], in double brackets."
        return "It is given twice: remove one."
    if re.search(r"=\s*(\(.*,|-?[\d.]+, )", line):
        return "Write a list in square brackets, as in [4.5, 0]."
    if re.match(r"[\w\"-]+\s*:", line) or re.search(r"\{[^=}]*:", line):
        return "Write = between a key and its value."
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write decimals with a point."
    if re.search(r"=\s*[^\s\"'\[{]|=\s*\[[^\"']*[^\W\d_eE]", line):
        return 'Put words, units and arithmetic in quotes, as in "10 mm".'
    return "Check its brackets, commas and quotes."


def _json(text: str) -> Any:
    def pairs(items: list[tuple[str, Any]]) -> dict[str, Any]:
        table = dict(items)
        if len(table) < len(items):
            seen: set[str] = set()
            twice = next(key for key, _ in items if key in seen or seen.add(key))  # type: ignore[func-returns-value]
            raise HandtraceError(f'The key "{twice}" is given twice. Remove one.')
        return table

    try:
        try:
            return json.loads(
                text, object_pairs_hook=pairs, parse_int=lambda digits: int(digits[:400])
            )
        except json.JSONDecodeError:
            return json.loads(
                _MENDS.sub(_mended, text),
                object_pairs_hook=pairs,
                parse_int=lambda digits: int(digits[:400]),
            )
    except json.JSONDecodeError as error:
        raise HandtraceError(
            f"line {error.lineno}: this is not valid JSON ({error.msg}). Check its brackets, "
            "commas and quotes."
        ) from None
