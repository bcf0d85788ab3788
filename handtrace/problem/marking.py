"""The [marking] table: weights, tolerances and the credit for carried cells."""

from typing import Annotated, Any

from pydantic import Field

from handtrace.options import Names, Number
from handtrace.problem.fields import Section, Text
from methods.model.problem import Problem
from tracer.marking.scheme import Scheme

Share = Annotated[Number, Field(ge=0, le=1)]
Marks = Annotated[Number, Field(ge=0, le=1_000_000)]


class MarkingTable(Section):
    synonyms = {"carried_credit": "carried", "total": "out_of"}

    carried: Share = Scheme.carried
    absolute: Marks = Scheme.absolute
    relative: Share = Scheme.relative
    answers: Share = Scheme.answers
    weights: dict[Text, Marks] = {}
    tables: Names = []
    answers_only: bool = False
    out_of: Annotated[Marks, Field(gt=0)] | None = None


class Tables(Section):
    marking: MarkingTable


def _name(text: str) -> str:
    return "-".join(text.casefold().replace("_", " ").split())


def read(tables: Tables, document: Any, quantities: Any, problem: Problem) -> None:
    marking = tables.marking
    names: dict[str, Any] = {
        "weights": {_name(name): weight for name, weight in marking.weights.items()},
        "tables": tuple(map(_name, marking.tables)),
    }
    problem.parts.append(Scheme(**(marking.model_dump() | names)))
