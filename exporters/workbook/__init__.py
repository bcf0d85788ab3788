"""The live workbook: inputs in marked cells, and a formula with its value in every other."""

from exporters.workbook.answer import write_answer
from tracer.errors import HandtraceError
from tracer.table import Table
from tracer.trace import Trace


def render(trace: Trace, table: Table | None = None) -> bytes:
    if table is not None:
        raise HandtraceError(
            "A workbook's tables depend on each other, so it holds them all. Leave out --table."
        )
    return write_answer(trace).close()
