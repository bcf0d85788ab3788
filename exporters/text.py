"""Tables for a terminal, in plain characters and no wider than it is."""

import shutil
import textwrap
from collections.abc import Iterator

from tabulate import tabulate

from exporters.pages import split_columns, subtitle_of, title_of, warnings_of
from exporters.plain import fit_encoding
from tracer.display import body_text, text_columns
from tracer.table import Table
from tracer.trace import Trace

_GAP = 2
_FILE_WIDTH = 100


def render(trace: Trace, table: Table | None = None, encoding: str | None = None) -> str:
    width = (
        max(shutil.get_terminal_size((_FILE_WIDTH, 0)).columns - 1, 30) if encoding else _FILE_WIDTH
    )
    page = _Page(trace, width, encoding)
    if table is not None:
        return "\n\n".join(page.table(table)) + "\n"
    blocks = [
        "\n".join(filter(None, (page.heading(title_of(trace), "="), page.wrap(subtitle_of(trace)))))
    ]
    blocks += map(page.wrap, warnings_of(trace))
    for number, section in enumerate(trace.sections, 1):
        blocks.append(
            "\n".join(
                filter(
                    None, (page.heading(f"{number}. {section.title}", "-"), page.wrap(section.text))
                )
            )
        )
        for item in section.items:
            blocks += [page.wrap(item)] if isinstance(item, str) else page.table(item)
    return "\n\n".join(blocks) + "\n"


class _Page:
    def __init__(self, trace: Trace, width: int, encoding: str | None) -> None:
        self.trace, self.width, self.encoding = trace, width, encoding

    def wrap(self, text: str, width: int | None = None) -> str:
        text, width = fit_encoding(text, self.encoding), width or min(self.width, _FILE_WIDTH)
        return text if len(text) <= width else textwrap.fill(text, width, break_on_hyphens=False)

    def heading(self, text: str, line: str) -> str:
        wrapped = self.wrap(text)
        return f"{wrapped}\n{line * max(map(len, wrapped.splitlines() or ['']))}"

    def table(self, table: Table) -> Iterator[str]:
        heading, worded = table.heading, text_columns(table)
        labels = [self.wrap(label, self.width // 3) for label in (heading.stub, *table.labels)]
        stub = max(_width(label) for label in (*labels, heading.spanner_stub))
        room = self.width - stub
        body = [
            [self.wrap(text, room - _GAP) for text in line] for line in body_text(self.trace, table)
        ]
        units = table.units or [""] * len(table.columns)
        headers = [
            "\n".join(self.wrap(line, room - _GAP) for line in ((c, f"({u})") if u else (c,)))
            for c, u in zip(table.columns, units, strict=True)
        ]
        joints = [""] * len(headers)
        for name, first, _ in table.spans():
            joints[first] = self.wrap(name, room - _GAP)
        widths = [
            max(map(_width, column)) + _GAP for column in zip(joints, headers, *body, strict=True)
        ]
        for part, run in enumerate(split_columns(table, widths, room)):
            spanned = [heading.spanner_stub, *(joints[c] for c in run)]
            top = [spanned] if any(spanned) else []
            top.append([labels[0], *(headers[c] for c in run)])
            lines = [
                [label, *(line[c] for c in run)]
                for label, line in zip(labels[1:], body, strict=True)
            ]
            caption = self.wrap(
                f"{table.caption}, continued" if part else f"{table.caption} [{table.id}]"
            )
            align = ["left", *("left" if worded[c] else "right" for c in run)]
            yield f"{caption}\n{_ruled(table, top, lines, align)}"
        if heading.notes:
            yield self.wrap(" ".join(heading.notes))


def _width(text: str) -> int:
    return max(map(len, text.split("\n")))


def _ruled(table: Table, top: list[list[str]], lines: list[list[str]], align: list[str]) -> str:
    """Lay the rows out, with a line under the headers, under each balance and round a total."""
    rows = [*top, *lines]
    laid = iter(tabulate(rows, tablefmt="plain", colalign=align, disable_numparse=True).split("\n"))
    blocks = [
        [next(laid, "") for _ in range(max(text.count("\n") for text in row) + 1)] for row in rows
    ]
    width = max(len(line) for block in blocks for line in block)
    styles = [*[""] * (len(top) - 1), "ruled", *(row.style for row in table.rows), ""]
    out: list[str] = []
    for number, block in enumerate(blocks):
        out += (line.rstrip() for line in block)
        if styles[number + 1] == "total" and number >= len(top):
            out.append("=" * width)
        elif styles[number] and number < len(blocks) - 1:
            out.append("-" * width)
    return "\n".join(out)
