"""From a file's keys and values to the problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from handtrace.problem.extensions import EXTENSIONS, extension
from handtrace.problem.fields import above_the_tables, fold, validate
from handtrace.problem.quantities import Quantities
from handtrace.problem.schema import Document
from handtrace.problem.structure import read_structure
from handtrace.problem.unit_names import FORCES, LENGTHS, STANDARD
from methods.model.problem import Problem
from methods.model.units import Units
from tracer.errors import HandtraceError


@dataclass(frozen=True)
class Loaded:
    """A problem with what its file says of the method and options."""

    problem: Problem
    method: str | None
    options: dict[str, Any]
    source: Mapping[str, Any]  # the keys and values as they were given
    path: Path | None


def read_keys(source: Mapping[str, Any], path: Path | None) -> Loaded:
    try:
        return _build(source, path)
    except HandtraceError:
        _check_named_tables(source)
        raise


def _build(source: Mapping[str, Any], path: Path | None) -> Loaded:
    rest: dict[str, Any] = {}
    for key, value in source.items():
        proper = Document.spelling(key) or fold(str(key))
        if proper not in Document.model_fields and proper not in EXTENSIONS and key != "$schema":
            mend = Document.mend_for(str(key), value, [*Document.model_fields, *EXTENSIONS])
            raise HandtraceError(f'Unknown key "{key}". {mend}')
        if proper in rest:
            raise HandtraceError(
                f'"{proper}" is given twice, in two spellings. Join them into one.'
            )
        if key != "$schema" and value is not None:
            rest[proper] = value
    keys = frozenset(rest)
    extras = []
    for module in dict.fromkeys(extension(key) for key in EXTENSIONS if key in keys):
        own = {key: rest.pop(key) for key in module.Tables.model_fields if key in rest}
        extras.append((module, validate(module.Tables, own)))
    document = validate(Document, rest)
    quantities = Quantities(
        _units(document.units.force, document.units.length) if document.units else Units()
    )
    for module, tables in extras:
        if hasattr(module, "expand"):
            module.expand(tables, document, quantities)
    problem = Problem(
        document.title, quantities.units, read_structure(document, quantities), keys=keys
    )
    for module, tables in extras:
        if hasattr(module, "read"):
            module.read(tables, document, quantities, problem)
    if problem.structure is None:
        if not keys & {"arch", "wind", "seismic", "coil", "distribution"}:
            raise HandtraceError(
                "It describes no structure. Add [beam], [frame], [arch], or [joints] with "
                "[members]."
            )
        if unused := next(
            (key for key in ("loads", "find", "supports", "hinges") if getattr(document, key)), None
        ):
            raise HandtraceError(
                f"{unused}: there are no joints or members for it. Add them, or remove it."
            )
    problem.warnings = list(dict.fromkeys(quantities.warnings))
    options = document.options.model_dump(exclude_none=True) if document.options else {}
    return Loaded(problem, document.method, options, source, path)


def _units(force: str, length: str) -> Units:
    names = []
    for key, given, choices in (("force", force, FORCES), ("length", length, LENGTHS)):
        names.append(STANDARD.get(given.lower(), ""))
        if names[-1] not in choices:
            raise HandtraceError(
                f'[units] {key}: "{given}" is not a unit of {key}. Choose from: '
                f"{', '.join(choices)}."
            )
    return Units(*names)


def _check_named_tables(source: Mapping[str, Any]) -> None:
    """Where keys are the user's own names, a top-level key is taken for a joint or a member.

    A joint may be called anything, so this is asked only of a file that has been refused.
    """
    for name, table in source.items():
        proper = Document.spelling(name)
        if proper in ("joints", "supports", "members") and isinstance(table, Mapping):
            for key in map(str, table):
                if Document.spelling(key) and len(key) > 3:
                    raise HandtraceError(f"[{proper}]: {above_the_tables(key)}") from None
