"""Figures as SVG: each alone for other formats to hold, or all on one sheet."""

import textwrap
from collections.abc import Iterator
from html import escape

from exporters.convergence import figures_by_section
from exporters.pages import printable, subtitle_of, title_of, warnings_of
from exporters.plot import plot
from exporters.plot.marks import TEXT_SIZE, Circle, Mark, Path, Plate, corners
from tracer.errors import HandtraceError
from tracer.table import Table
from tracer.trace import Trace

SANS = "Helvetica, Arial, 'Liberation Sans', Carlito, sans-serif"
_SHEET, _MARGIN = 540.0, 20.0


def render(trace: Trace, table: Table | None = None) -> str:
    if table is not None:
        raise HandtraceError("An SVG sheet holds figures and no tables. Leave out --table.")
    figures = [figure for its in figures_by_section(trace) for figure in its]
    if not figures:
        raise HandtraceError("This answer has no figures. Write it as .html or .pdf instead.")
    parts: list[str] = []
    y = _MARGIN

    def write(text: str, size: float, weight: str = "normal") -> None:
        nonlocal y
        for line in textwrap.wrap(text, int((_SHEET - 2 * _MARGIN) / (0.58 * size))):
            y += 1.3 * size
            parts.append(
                f'<text x="{_SHEET / 2:g}" y="{y:.1f}" font-size="{size}" '
                f'font-weight="{weight}">{_text(line)}</text>'
            )

    write(title_of(trace), 15, "bold")
    write(subtitle_of(trace), 10)
    for warning in warnings_of(trace):
        write(warning, 10, "bold")
    for figure in figures:
        y += 16
        write(figure.title, 11, "bold")
        plate = plot(trace, figure)
        scale = plate.fit(_SHEET - 2 * _MARGIN, 2000)
        left, top = (
            (_SHEET - scale * plate.width) / 2 - scale * plate.bounds[0],
            y + 5 - scale * plate.bounds[1],
        )
        parts.append(
            f'<g class="figure" transform="translate({left:.1f} {top:.1f}) '
            f'scale({scale:.4f})">{_marks(plate)}</g>'
        )
        y += scale * plate.height + 5
        write(figure.caption, 9)
    size = (
        f'width="{_SHEET:g}pt" height="{y + _MARGIN:.0f}pt" viewBox="0 0 {_SHEET:g} '
        f'{y + _MARGIN:.0f}"'
    )
    paper = '<rect width="100%" height="100%" fill="#fff"/>'
    return _svg(size, SANS, title_of(trace), "\n".join([paper, *parts])) + "\n"


def picture(plate: Plate, title: str, font: str = SANS, scale: float = 1.0) -> str:
    """One plate as an `svg` element."""
    left, top = plate.bounds[:2]
    size = (
        f'width="{scale * plate.width:.1f}pt" height="{scale * plate.height:.1f}pt" '
        f'viewBox="{left:.1f} {top:.1f} {plate.width:.1f} {plate.height:.1f}"'
    )
    return _svg(size, font, title, _marks(plate))


def _svg(size: str, font: str, title: str, body: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" font-family="{font}" '
        f'font-size="{TEXT_SIZE:g}" text-anchor="middle" stroke-linejoin="round" fill="#000">'
        f"<title>{_text(title)}</title>{body}</svg>"
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _grey(shade: float | None) -> str:
    return "none" if shade is None else "#" + f"{round(255 * shade):02x}" * 3


def _marks(plate: Plate) -> str:
    return "".join(element for mark in plate.marks for element in _elements(mark))


def _elements(mark: Mark) -> Iterator[str]:
    if isinstance(mark, Path):
        route = " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in mark.points)
        stroke = (
            f' stroke="{_grey(mark.shade)}" stroke-width="{mark.width:g}"' if mark.width else ""
        )
        if mark.dashes:
            stroke += f' stroke-dasharray="{" ".join(map(str, mark.dashes))}"'
        elif mark.width > 1.5:
            stroke += ' stroke-linecap="round"'
        yield (
            f'<path d="M{route}{"" if mark.fill is None else "z"}" '
            f'fill="{_grey(mark.fill)}"{stroke}/>'
        )
    elif isinstance(mark, Circle):
        yield (
            f'<circle cx="{mark.centre.real:.1f}" cy="{mark.centre.imag:.1f}" r="{mark.radius:g}" '
            f'fill="{_grey(mark.fill)}" stroke="#000" stroke-width="0.8"/>'
        )
    else:
        if mark.backed:
            yield from _elements(Path(corners(mark.bounds), 0, fill=1.0))
        weight = ' font-weight="bold"' if mark.bold else ""
        yield (
            f'<text x="{mark.centre.real:.1f}" '
            f'y="{mark.baseline:.1f}"{weight}>{_text(mark.text)}</text>'
        )
