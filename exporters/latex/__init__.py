"""The answer as a LaTeX document for pdflatex, or one table to paste into notes."""

from exporters import paper
from exporters.latex.escape import escape
from exporters.latex.pictures import tikz
from exporters.latex.tables import in_document, to_paste
from exporters.pages import subtitle_of, title_of, true_minus, warnings_of
from exporters.report import Block, Grid, Picture, Worked, lone_table, parts, rows_of
from exporters.samples import steps_of
from tracer.explain import Explainer
from tracer.table import Table
from tracer.trace import Trace

MOST_CELLS = 15_000
_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=18mm,bottom=22mm]{geometry}
\usepackage{amssymb,array,booktabs,longtable,graphicx,tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{6pt}
\setlength{\LTpost}{4pt}
\raggedright
\raggedbottom
\begin{document}"""


def render(trace: Trace, table: Table | None = None) -> str:
    if table is not None:
        return to_paste(lone_table(trace, table, MOST_CELLS)) + "\n"
    blocks = [
        _PREAMBLE,
        rf"{{\LARGE\bfseries {escape(title_of(trace))}\par}}",
        escape(subtitle_of(trace)),
        *(rf"\textbf{{{escape(text)}}}" for text in warnings_of(trace)),
    ]
    for part in parts(trace, Explainer(trace), MOST_CELLS):
        blocks.append(rf"\subsection*{{{escape(part.title)}}}")
        if part.text:
            blocks.append(escape(part.text) + (r"\par\nopagebreak" if part.blocks else ""))
        blocks += map(_block, paper.gathered(part.blocks))
    return "\n\n".join(filter(None, [*blocks, r"\end{document}"])) + "\n"


def _block(block: Block | paper.Abreast) -> str:
    if isinstance(block, paper.Abreast):
        return "%\n".join(map(in_document, block.grids, block.widths))
    if isinstance(block, str):
        return escape(block)
    if isinstance(block, Grid):
        return in_document(block)
    if isinstance(block, Worked):
        return _worked(block)
    return "\n\n".join(
        r"\medskip" + "\n" + "\\hfill\n".join(_figure(picture, row) for picture in row)
        for row in rows_of(block, paper.WIDTH)
    )


def _worked(worked: Worked) -> str:
    lines = [r"\smallskip{\small\leftskip=1em\parskip=2pt"]
    for entry in worked.entries:
        *steps, result = (escape(true_minus(step)) for step in steps_of(entry))
        line = " =~".join([escape(entry.name), *steps, rf"\textbf{{\boldmath {result}}}"])
        why = rf" \quad\textit{{{escape(entry.why)}}}" if entry.why else ""
        lines.append(rf"\hangindent=2em {line}{why}\par")
    return "\n".join([*lines, "}"])


def _figure(picture: Picture, row: list[Picture]) -> str:
    scale = picture.plate.fit(paper.WIDTH / len(row) - 10 * (len(row) - 1) - 2, paper.HEIGHT)
    lines = [
        rf"\begin{{minipage}}[t]{{{'0.48' if len(row) > 1 else ''}\linewidth}}\centering",
        tikz(picture.plate, scale),
    ]
    if picture.id != "problem" or picture.caption:
        lines.append(rf"\par\small\textbf{{{escape(picture.title)}.}} {escape(picture.caption)}")
    return "\n".join([*lines, r"\end{minipage}"])
