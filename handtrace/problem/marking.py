"""The [marking] table: the stages' shares, weights, tolerances and the credit for carried cells."""

from typing import Annotated, Any

from pydantic import Field

from handtrace.options import Names, Number
from handtrace.problem.fields import Section, Text
from methods.model.problem import Problem
from tracer.marking.scheme import Scheme, key_of

Share = Annotated[Number, Field(ge=0, le=1)]
Marks = Annotated[Number, Field(ge=0, le=1_000_000)]


class MarkingTable(Section):
    synonyms = {"carried_credit": "carried", "total": "out_of", "shares": "stages"}

    carried: Share = Scheme.carried
    absolute: Marks = Scheme.absolute
    relative: Share = Scheme.relative
    answers: Share = Scheme.answers
    stages: dict[Text, Marks] = {}
    weights: dict[Text, Marks] = {}
    tables: Names = []
    answers_only: bool = False
    out_of: Annotated[Marks, Field(gt=0)] | None = None


class Tables(Section):
    marking: MarkingTable


def read(tables: Tables, document: Any, quantities: Any, problem: Problem) -> None:
    marking = tables.marking
    names: dict[str, Any] = {
        "weights": {key_of(name): weight for name, weight in marking.weights.items()},
        "stages": {key_of(name): share for name, share in marking.stages.items()},
        "tables": tuple(map(key_of, marking.tables)),
    }
    problem.parts.append(Scheme(**(marking.model_dump() | names)))
