"""One module for each format. They know tables and figures, and nothing of structures.

A module has `render(trace, table=None)`, which gives text or bytes for the whole answer or for
one table.
"""

from importlib import import_module

from tracer.errors import HandtraceError, suggest
from tracer.table import Table
from tracer.tabulate import find_table
from tracer.trace import Section, Trace
from tracer.views import printed

_TEXT = ("text", "json", "markdown", "csv", "latex", "html", "svg")
_SUFFIXES = {
    ".xlsx": "workbook",
    ".html": "html",
    ".htm": "html",
    ".pdf": "pdf",
    ".svg": "svg",
    ".tex": "latex",
    ".md": "markdown",
    ".csv": "csv",
    ".json": "json",
    ".txt": "text",
}


def format_of(suffix: str) -> str:
    if suffix.lower() not in _SUFFIXES:
        raise HandtraceError(
            f"Its ending names no format. End it in one of: {', '.join(_SUFFIXES)}."
        )
    return _SUFFIXES[suffix.lower()]


def _chosen(trace: Trace, id: str | None) -> tuple[Trace, Table | None]:
    """What is printed. One table that its layout makes into several stands for them all."""
    view = printed(trace)
    if id is None:
        return view, None
    parts = view.parts.get(str(id).casefold(), [])
    if len(parts) > 1:
        view.sections = [Section(find_table(trace, id).heading.title, "", "Working", [*parts])]
        return view, None
    return view, find_table(view, id)


def as_text(
    trace: Trace, format: str, table: str | None = None, encoding: str | None = None
) -> str:
    """`encoding` is that of the console, if the text is for one."""
    name = format.lower()
    name = _SUFFIXES.get(f".{name}", name)
    if name not in _TEXT:
        mend = (
            f"Write it to a file with -o answer.{format.lower()}."
            if name in _SUFFIXES.values()
            else suggest(name, _TEXT)
        )
        raise HandtraceError(f'"{format}" is not a format that can be printed. {mend}')
    trace, chosen = _chosen(trace, table)
    console = {"encoding": encoding} if name == "text" else {}
    return str(import_module(f"exporters.{name}").render(trace, chosen, **console))


def as_file(trace: Trace, format: str, table: str | None = None) -> bytes:
    made = import_module(f"exporters.{format}").render(*_chosen(trace, table))
    # Excel reads a CSV file as UTF-8 only if it has the byte-order mark.
    return (
        made
        if isinstance(made, bytes)
        else made.encode("utf-8-sig" if format == "csv" else "utf-8")
    )
