"""The answer as Markdown."""

import re
from collections.abc import Iterable

from exporters.pages import subtitle_of, title_of, warnings_of
from tracer.display import body_text, text_columns
from tracer.table import Table
from tracer.trace import Trace


def escape(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|#&$~])", r"\\\1", text)


def render(trace: Trace, table: Table | None = None) -> str:
    if table is not None:
        return _table(trace, table) + "\n"
    blocks = [f"# {escape(title_of(trace))}", escape(subtitle_of(trace))]
    blocks += (f"> **{escape(text)}**" for text in warnings_of(trace))
    for number, section in enumerate(trace.sections, 1):
        blocks += (f"## {number}. {escape(section.title)}", escape(section.text))
        blocks += (
            escape(item) if isinstance(item, str) else _table(trace, item) for item in section.items
        )
    return "\n\n".join(filter(None, blocks)) + "\n"


def _line(texts: Iterable[str], bold: bool = False) -> str:
    return (
        "| "
        + " | ".join(f"**{escape(text)}**" if bold and text else escape(text) for text in texts)
        + " |"
    )


def _table(trace: Trace, table: Table) -> str:
    heading = table.heading
    rule = "|:--|" + "".join(":--|" if worded else "--:|" for worded in text_columns(table))
    headers = (heading.stub, *table.headers)
    if heading.spanners:
        joints = [
            name if offset == 0 else ""
            for name, _, count in table.spans()
            for offset in range(count)
        ]
        lines = [_line((heading.spanner_stub, *joints)), rule, _line(headers, bold=True)]
    else:
        lines = [_line(headers), rule]
    body = zip(table.rows, body_text(trace, table), strict=True)
    lines += (_line((row.label, *texts), row.style == "total") for row, texts in body)
    return "\n\n".join(
        filter(
            None,
            (f"**{escape(table.caption)}**", "\n".join(lines), escape(" ".join(heading.notes))),
        )
    )
