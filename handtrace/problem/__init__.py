"""Reading a problem from a file or a dict.

The tables of a structure are in `schema`. Each other table belongs to a module of this package,
listed in `EXTENSIONS` and loaded only when the file has it. Such a module has `Tables`, the
schema of the top-level keys that it takes, and one or both of:

- `expand(tables, document, quantities)`, which fills in the document before the structure is built;
- `read(tables, document, quantities, problem)`, which adds to the problem afterwards.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

from handtrace.files import about
from handtrace.problem.fields import fold, validate
from handtrace.problem.unit_names import FORCES, LENGTHS, STANDARD
from methods.problem import Problem
from methods.units import Units
from tracer.errors import HandtraceError

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

EXTENSIONS = {
    "arch": "arch",
    "truss": "truss",
    "bent": "bent",
    "influence": "influence",
    "moving": "influence",
    "building": "building",
    "wind": "building",
    "seismic": "building",
    "coil": "energy",
    "impact": "energy",
    "marking": "marking",
}


@dataclass(frozen=True)
class Loaded:
    """A problem with what its file says of the method and options."""

    problem: Problem
    method: str | None
    options: dict[str, Any]
    source: Mapping[str, Any]  # the keys and values as they were given
    path: Path | None


def extension(key: str) -> ModuleType:
    return import_module(f"{__name__}.{EXTENSIONS[key]}")


def load(source: Source) -> Loaded:
    if isinstance(source, Mapping):
        return _read(source, None)
    if not isinstance(source, str | os.PathLike):
        raise HandtraceError(
            f"A problem is the path of a file or a dict, not a {type(source).__name__}."
        )
    from handtrace.problem.source import read_source

    path = Path(source)
    with about(path):
        return _read(read_source(path), path)


def _read(source: Mapping[str, Any], path: Path | None) -> Loaded:
    try:
        return _build(source, path)
    except HandtraceError:
        from handtrace.problem.misplaced import check_named_tables

        check_named_tables(source)
        raise


def _build(source: Mapping[str, Any], path: Path | None) -> Loaded:
    from handtrace.problem.quantities import Quantities
    from handtrace.problem.schema import Document
    from handtrace.problem.structure import read_structure

    rest: dict[str, Any] = {}
    for key, value in source.items():
        proper = Document.spelling(key) or fold(str(key))
        if proper not in Document.model_fields and proper not in EXTENSIONS and key != "$schema":
            from handtrace.problem.misplaced import mend_for

            mend = mend_for(str(key), value, [*Document.model_fields, *EXTENSIONS])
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
        if not keys & {"arch", "wind", "seismic", "coil"}:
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
