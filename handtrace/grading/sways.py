"""Second readings of a student's own sway correction, kept only if they leave fewer faults."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from handtrace.grading.blocks import Block, Found, Line, Origin, Page
from handtrace.grading.conventions import Search
from handtrace.grading.finder import Finder, beside
from handtrace.grading.labels import text_of
from handtrace.sheets import Sheet
from methods.model.options import Options
from tracer.errors import HandtraceError

_FACTOR = re.compile(r"(sway )?(correction|scal\w+) ?(factor)?[ ,(]*\w?\)?|[kcxα]1?", re.IGNORECASE)
_OTHER_SHAPE = (
    "Its trial sways fit neither one floor moved at a time nor one storey. Check the sway tables "
    "and the final moments by hand."
)


def best_sway_reading(search: Search, sheets: Sequence[Sheet]) -> Search:
    try:
        others = [
            Search(search.solve, options, search.stated, found, search.demands)
            for options, found in _readings(search, sheets)
        ]
    except HandtraceError:
        others = []
    best = min([search, *others], key=lambda each: each.best.faults)
    if "sway-2" in best.found.blocks and _has_other_shape(best):
        best.found.notes.append(_OTHER_SHAPE)
    return best


def _readings(search: Search, sheets: Sequence[Sheet]) -> Iterator[tuple[Options, Found]]:
    found, options = search.found, search.given
    if "sway-2" in found.blocks:
        options = replace(options, storey_sways=True)
        yield options, Finder(search.solve(options)).find(sheets, {})
    elif "sway-1" in found.blocks and (block := _correction_factor(found.blocks["sway-1"].page)):
        yield options, replace(found, blocks={"correction-factors": block} | found.blocks)


def _correction_factor(page: Page) -> Block | None:
    """The last number on the page that is named as a correction factor would be."""
    for number in reversed(range(len(page.rows))):
        for column, cell in enumerate(page.rows[number]):
            label, _, rest = text_of(cell).partition("=")
            if _FACTOR.fullmatch(label := label.strip()):
                name = Origin(page, number, column, label, rest.rpartition("=")[2].strip())
                if (origin := beside(name)) and origin.row == number:
                    values = list(page.rows[number])
                    values[origin.column] = origin.value
                    line = Line(number, "Sway 1", values)
                    return Block(page, number, {"c": origin.column}, [line], partial=True)
    return None


def _has_other_shape(search: Search) -> bool:
    """Whether more than one member is wrong in the first row of a trial sway."""
    judge = search.best.judge
    boxes = [*(judge.boxes[n] for n in judge.claims.owner[~judge.follows].tolist()), *judge.strays]
    ids = [box.table.id for box in boxes if box.table.rows[box.row].step == "fem"]
    return any(id.startswith("sway-") and ids.count(id) > 2 for id in ids)
