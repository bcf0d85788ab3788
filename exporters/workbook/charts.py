"""Graphs as the spreadsheet's own charts, fed by a sheet of formulas."""

import math
from collections.abc import Sequence
from typing import Any

from exporters.pages import title_of
from exporters.plot.graphs import floats
from exporters.workbook.book import Book
from tracer.build import maximum
from tracer.figures import Figure, Graph, Numbers
from tracer.rules import Constant, Rule

_MOST_CHARTS, _MOST_POINTS = 12, 5000
_TOP, _ROWS = 3, 16  # the first row of charts or of data, and the rows that a chart takes
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash")
_MARKERS = ("circle", "square", "triangle", "diamond", "x")
_COLOURS = ("#1F3864", "#843C0C", "#375623", "#595959", "#000000")
_GRID = {"visible": True, "line": {"color": "#E0E0E0", "width": 0.5}}


def write_charts(book: Book, figures: Sequence[Figure]) -> None:
    graphs = [graph for f in figures if (graph := f if isinstance(f, Graph) else f.chart)]
    graphs = [graph for graph in graphs if any(_count(series.x) for series in graph.series)][
        :_MOST_CHARTS
    ]
    if not graphs:
        return
    page, styles = book.add_sheet("Charts"), book.styles
    data = book.add_backing("Chart data", "The points of the charts.")
    page.write_string(0, 0, title_of(book.trace), styles.get("title"))
    book.write_warning(page, 1)
    page.set_column(0, 0, 92)
    page.fit_to_pages(1, 0)
    page.set_h_pagebreaks([_TOP + _ROWS * n - 1 for n in range(3, len(graphs), 3)])
    data.set_column(0, 2 * sum(len(graph.series) for graph in graphs), 13)
    data.set_row(_TOP - 1, 48)
    data.freeze_panes(_TOP, 0)
    column = 0
    for number, graph in enumerate(graphs):
        live = any(isinstance(n, Rule) for series in graph.series for n in _each(series.y))
        note = (
            graph.caption if live else f"{graph.caption} This chart does not follow changed inputs."
        )
        page.write_string(_TOP + _ROWS * (number + 1) - 2, 0, note.strip(), styles.get("subtitle"))
        chart = _chart(book, graph, data, column)
        page.insert_chart(_TOP + _ROWS * number - 1, 0, chart, {"description": graph.title})
        column += 2 * len(graph.series)


def _count(numbers: Numbers) -> int:
    return min(
        math.prod(numbers.shape) if isinstance(numbers, Rule) else len(numbers), _MOST_POINTS
    )


def _each(numbers: Numbers) -> Sequence[float | Rule]:
    if isinstance(numbers, Rule):
        return [numbers.pick((n,)) for n in range(_count(numbers))]
    return [n.pick(()) if isinstance(n, Rule) else n for n in numbers[:_MOST_POINTS]]


def _chart(book: Book, graph: Graph, data: Any, column: int) -> Any:
    chart, trace = book.book.add_chart({"type": "scatter", "subtype": "straight"}), book.trace
    # A logarithmic axis cannot show a zero, and Excel would complain of it at each change.
    floor = 10.0 ** -(trace.decimals + 3) if graph.logarithmic else None
    for number, series in enumerate(graph.series):
        x, y = column + 2 * number, column + 2 * number + 1
        _write_column(book, data, x, graph.x_title, series.x, None)
        _write_column(book, data, y, series.name, series.y, floor)
        last, look = _TOP + max(_count(series.x), 1) - 1, number % len(_DASHES)
        colour = {"color": _COLOURS[look]}
        marker = {"type": _MARKERS[look], "size": 5, "border": colour, "fill": colour}
        chart.add_series(
            {
                "name": [data.name, _TOP - 1, y],
                "categories": [data.name, _TOP, x, last, x],
                "values": [data.name, _TOP, y, last, y],
                "line": colour | {"width": 1.75, "dash_type": _DASHES[look]},
                "marker": marker if graph.logarithmic else {"type": "none"},
            }
        )
    lettering = {
        "num_font": {"size": 9},
        "name_font": {"size": 9, "bold": False},
        "num_format": "General",
    }
    across: dict[str, Any] = {
        "name": _plain(graph.x_title),
        "label_position": "high" if graph.downward else "low",
        "major_gridlines": _GRID,
    }
    up = {
        "name": _plain(graph.y_title),
        "label_position": "low",
        "major_gridlines": _GRID,
        "reverse": graph.downward,
    }
    if graph.logarithmic:
        up |= {"log_base": 10, "crossing": "min"}
        across |= {"min": 1} | (
            {"major_unit": 1} if max(_count(s.x) for s in graph.series) < 20 else {}
        )
    chart.set_x_axis(lettering | across)
    chart.set_y_axis(lettering | up)
    chart.set_title({"name": _plain(graph.title), "name_font": {"size": 11}})
    chart.set_legend(
        {"position": "bottom", "font": {"size": 9}} if len(graph.series) > 1 else {"none": True}
    )
    chart.set_size({"width": 640, "height": 20 * (_ROWS - 1) - 4})
    return chart


def _plain(text: str) -> str:
    """XlsxWriter takes a title that looks like Sheet!A1 for a reference."""
    return text.replace("!", "ǃ")


def _write_column(
    book: Book, data: Any, column: int, name: str, numbers: Numbers, floor: float | None
) -> None:
    data.write_string(_TOP - 1, column, name, book.styles.get("header"))
    style, each = book.styles.get("number"), _each(numbers)
    if floor:
        each = [maximum(n, Constant(floor)) if isinstance(n, Rule) else max(n, floor) for n in each]
    for row, (number, value) in enumerate(
        zip(each, floats(book.trace, each).tolist(), strict=True), _TOP
    ):
        if math.isfinite(value):
            formula = book.formulas.write(number)[0] if isinstance(number, Rule) else ""
            book.write_number(data, row, column, formula, value, style)
