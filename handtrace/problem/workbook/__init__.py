"""A problem as a workbook, for those who would rather edit it in Excel."""

from collections.abc import Mapping
from typing import Any

from handtrace.problem.keys import read_keys
from methods.catalogue import named
from tracer.errors import HandtraceError


def write_problem_workbook(source: Mapping[str, Any]) -> bytes:
    from handtrace.problem.workbook.writer import Writer

    return Writer(source).close()


def read_problem_workbook(data: bytes) -> dict[str, Any]:
    """The keys and values of a workbook. It is checked here, where a fault's cell is known."""
    from handtrace.problem.workbook.reader import Reader

    reader = Reader(data)
    try:
        method = read_keys(reader.source, None).method
    except HandtraceError as error:
        raise HandtraceError(reader.places.located(str(error))) from None
    try:
        if method:
            named(method)
    except HandtraceError as error:
        raise HandtraceError(reader.places.located(f"method: {error}")) from None
    return reader.source
