"""The "Problem" section that opens an answer: the given numbers, under their sketch."""

from methods import drawing
from methods.mechanics.frame import Frame
from methods.model.book import BookNumbers
from methods.model.given import Given, Wanted
from methods.model.options import Options
from methods.model.structure import Structure
from tracer.trace import Trace


def open_problem(
    trace: Trace, structure: Structure, properties: Wanted, *, strained: bool = True
) -> Given:
    given = Given(trace, structure, properties, strained=strained)
    trace.draw(lambda: [drawing.sketch(structure)])
    return given


def open_frame(
    trace: Trace,
    structure: Structure,
    options: Options,
    *,
    propped: bool = False,
    properties: tuple[str, ...] = (),
    book: BookNumbers | None = None,
) -> Frame:
    frame = Frame(trace, structure, options, propped=propped, properties=properties)
    if book:
        frame.take_numbers(book)
    trace.draw(lambda: [drawing.sketch(structure)])
    return frame
