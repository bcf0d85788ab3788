"""The tables of a file besides those of a structure, each with the module that reads it.

A module is loaded only when the file has its table. It has `Tables`, the
schema of the top-level keys that it takes, and one or both of:

- `expand(tables, document, quantities)`, which fills in the document before the structure is built;
- `read(tables, document, quantities, problem)`, which adds to the problem afterwards.
"""

from importlib import import_module
from types import ModuleType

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
    "distribution": "distribution",
    "marking": "marking",
}


def extension(key: str) -> ModuleType:
    return import_module(f"{__package__}.{EXTENSIONS[key]}")
