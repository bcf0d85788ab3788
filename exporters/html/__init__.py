"""One page that needs no network: the answer, each cell's formula on a click, and a stepper."""

from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup

from exporters import svg
from exporters.html.tables import Tables, printing
from exporters.pages import VERDICTS, printable, subtitle_of, title_of, warnings_of
from exporters.report import Grid, Part, Picture, Worked, lone_table, parts
from exporters.samples import steps_of
from tracer.explain import Explainer
from tracer.table import Table
from tracer.trace import Trace
from tracer.views import printed

MOST_CELLS, MOST_IN_NOTEBOOK = 60_000, 15_000


def render(trace: Trace, table: Table | None = None) -> str:
    return _page(trace, table, MOST_CELLS, whole=True)


def fragment(trace: Trace, table: Table | None = None) -> str:
    """The answer or one table as an element with its own styles and script, for a notebook."""
    return _page(trace if table else printed(trace), table, MOST_IN_NOTEBOOK, whole=False)


def _page(trace: Trace, table: Table | None, cells: int, *, whole: bool) -> str:
    explainer = Explainer(trace)
    shown = (
        parts(trace, explainer, cells)
        if table is None
        else [Part("", "", [lone_table(trace, table, cells)])]
    )
    tables = Tables(explainer, [b for part in shown for b in part.blocks if isinstance(b, Grid)])
    return _template().render(
        whole=whole,
        headed=whole or table is None,
        title=title_of(trace),
        subtitle=subtitle_of(trace),
        warnings=warnings_of(trace),
        parts=shown,
        tables=tables,
    )


def _picture(picture: Picture) -> Markup:
    return Markup(svg.picture(picture.plate, picture.title, scale=1.1))


def _finalize(value: Any) -> Any:
    return printable(value) if type(value) is str else value


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=_finalize,
        undefined=jinja2.StrictUndefined,
    )
    environment.tests |= {
        "grid": lambda b: isinstance(b, Grid),
        "worked": lambda b: isinstance(b, Worked),
    }
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    page, style, script = (
        files(__name__).joinpath(f"page.{end}").read_text("utf-8") for end in ("html", "css", "js")
    )
    shared = {
        "style": Markup(style),
        "script": Markup(script),
        "picture": _picture,
        "printing": printing,
        "steps_of": steps_of,
        "verdicts": VERDICTS,
    }
    return environment.from_string(page, globals=shared)
