"""What every table of member ends can do with --layout."""

from collections.abc import Callable, Collection, Sequence

from methods.model.options import Options
from tracer.table import Table
from tracer.trace import Trace
from tracer.views import by_spanners, turned

OF_ANY_METHOD = ("down", "joints")


def lay_out(trace: Trace, options: Options) -> None:
    """Once a method has ended: head and turn its tables of member ends as asked."""
    if not set(options.layout) & set(OF_ANY_METHOD):
        return

    def after(first: Callable[[Trace, Table], Sequence[Table]] | None) -> None:
        def layout(view: Trace, table: Table) -> list[Table]:
            tables = first(view, table) if first else [table]
            return [_arranged(each, options.layout) for each in tables]

        trace.layouts[table.id] = layout

    for table in trace.tables():
        if table.heading.spanner_stub:
            after(trace.layouts.get(table.id))
            trace.laid_out |= set(OF_ANY_METHOD)


def _arranged(table: Table, layout: Collection[str]) -> Table:
    if not table.heading.spanner_stub:
        return table
    table = by_spanners(table) if "joints" in layout else table
    return turned(table) if "down" in layout else table
