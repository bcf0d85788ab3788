"""The JSON Schema of a problem file, for editors."""

from typing import Any

from pydantic.json_schema import models_json_schema

from handtrace.problem.extensions import EXTENSIONS, extension
from handtrace.problem.schema import Document


def json_schema() -> dict[str, Any]:
    """Keys and keywords in their standard spellings. Each extension adds its own tables."""
    models = [Document, *dict.fromkeys(extension(key).Tables for key in EXTENSIONS)]
    references, whole = models_json_schema([(model, "validation") for model in models])
    properties: dict[str, Any] = {"$schema": {"type": "string"}}
    for reference in references.values():
        model = whole["$defs"].pop(reference["$ref"].rpartition("/")[2])
        for key, schema in model["properties"].items():
            # An arch has loads and questions of its own kind.
            properties[key] = {"anyOf": [properties[key], schema]} if key in properties else schema
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "handtrace problem",
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
        "$defs": whole["$defs"],
    }
