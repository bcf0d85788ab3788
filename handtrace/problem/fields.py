"""The building blocks of the file's schema, and pydantic's findings as one plain message."""

import math
import numbers
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    model_validator,
)

from handtrace.problem.extensions import EXTENSIONS
from tracer import limits
from tracer.errors import HandtraceError, suggest

TOP = "at the top"
RANGE_KEYS = frozenset(("min", "max", "step", "choices", "value", "unit"))


def fold(word: str) -> str:
    """A key or keyword without regard to letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-‐-―−]+", "", word.casefold())


def above_the_tables(key: str) -> str:
    return f"{key} belongs above the first [table]. Move it to the top of the file."


def _short(value: Any) -> str:
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    text = (
        f'"{value}"'
        if isinstance(value, str)
        else "a huge number"
        if isinstance(value, int) and abs(value) > 1e30
        else str(value).lower()
    )
    return text if len(text) < 60 else text[:57] + "..."


class Section(BaseModel):
    """A table of the file. Keys match in any letter case, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", defer_build=True)
    synonyms: ClassVar[dict[str, str]] = {}
    home: ClassVar[str] = ""  # where to send one of its keys that stands in another table
    _keys: ClassVar[frozenset[str]]
    _spellings: ClassVar[dict[str, str]]

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        cls._keys = frozenset(keys)
        cls._spellings = (
            {fold(k): v for k, v in cls.synonyms.items()}
            | {fold(k): k for k in keys}
            | {k: k for k in keys}
        )

    @classmethod
    def spelling(cls, key: object) -> str | None:
        """The proper spelling of one of this table's keys; None if it has no such key."""
        return (
            cls._spellings.get(key) or cls._spellings.get(fold(key))
            if isinstance(key, str)
            else None
        )

    @classmethod
    def _unknown(cls, key: str, value: Any) -> str:
        choices = dict.fromkeys(cls._spellings.values())
        plural = any(fold(key) == f"{fold(its)}s" for its in choices)
        if not plural and (cls._home_of(key) == TOP or fold(key) in EXTENSIONS):
            return above_the_tables(key)
        return f'unknown key "{key}". {cls.mend_for(key, value, choices)}'

    @classmethod
    def _home_of(cls, key: str) -> str:
        homes = (table for table in Section.__subclasses__() if table.home and table.spelling(key))
        return min((table.home for table in homes), key=TOP.__ne__, default="")

    @classmethod
    def mend_for(cls, key: str, value: Any, choices: Collection[str]) -> str:
        """What to do about a key that is none of this table's `choices`."""
        if "udl" in choices and isinstance(value, Mapping):
            return (
                f'Give each load its own [[loads]] line, with member = "{key}" or joint = "{key}".'
            )
        near = any(fold(key).removesuffix("s") == fold(its).removesuffix("s") for its in choices)
        home = "" if near else cls._home_of(key)
        return f"It belongs {home}." if home else suggest(key, choices)

    @model_validator(mode="before")
    @classmethod
    def _spell_keys(cls, data: Any) -> Any:
        if type(data) is cls or (
            type(data) is dict
            and cls._keys.issuperset(data)
            and not any(value is None for value in data.values())
        ):
            return data
        if not isinstance(data, Mapping):
            repeated = isinstance(data, list) and data and isinstance(data[0], Mapping)
            mend = "its heading with single brackets" if repeated else "it as { key = value }"
            raise ValueError(
                f"it must be a table of keys and values, not {_short(data)}. Write {mend}."
            )
        spelled = {}
        for key, value in data.items():
            proper = cls.spelling(key)
            if proper is None:
                raise ValueError(cls._unknown(str(key), value))
            if proper in spelled:
                raise ValueError(f'"{proper}" is given twice, in two spellings. Remove one.')
            if value is not None:
                spelled[proper] = value
        return spelled


def _quantity(value: Any) -> float | str:
    if type(value) is float or type(value) is str:
        return value
    if not isinstance(value, bool) and isinstance(value, (int, numbers.Real, Decimal)):
        try:
            return float(value)
        except OverflowError:
            return math.inf
    if isinstance(value, Mapping):
        return usual_value(value)
    raise ValueError(f'{_short(value)} is not a quantity. Write a number, or text like "10 mm".')


def usual_value(span: Mapping[str, Any]) -> float | str:
    """The number that a range stands for outside a student's variant: `value`, or its first."""
    keys = {fold(str(key)): value for key, value in span.items()}
    if unknown := next((key for key in keys if key not in RANGE_KEYS), None):
        raise ValueError(
            f'unknown key "{unknown}" in a range. {suggest(unknown, sorted(RANGE_KEYS))}'
        )
    choices = keys.get("choices")
    first = (
        choices[0]
        if isinstance(choices, list) and choices
        else keys.get("min")
        if "max" in keys
        else None
    )
    value = keys.get("value", first)
    if first is None or isinstance(value, Mapping):
        raise ValueError("a range needs min and max, or a list of choices.")
    return f"{_quantity(value)} {keys['unit']}" if "unit" in keys else _quantity(value)


def _text(value: Any) -> str:
    if type(value) is str and value.isascii() and value.isprintable() and len(value) < 100:
        return value.strip()
    if isinstance(value, list):
        raise ValueError("one name is wanted here, not a list. Write an entry for each.")
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"{_short(value)} must be text, in quotes.")
    text = str(value)
    if not (text.isascii() and text.isprintable()):
        # Control characters would corrupt a workbook or a terminal.
        kept = (
            " "
            if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp", "Zs") or c in "\ufffe\uffff"
            else c
            for c in text
        )
        text = unicodedata.normalize("NFC", "".join(kept))
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ValueError(
            f"the text is longer than the limit of {limits.EXPRESSION_LENGTH} characters. Shorten "
            "it."
        )
    return text.strip()


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    return value if isinstance(value, list | tuple) else [value]


class _OneOrList:
    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: Any) -> dict[str, Any]:
        listed = handler(core)
        return {"anyOf": [listed["items"], listed]}


def keyword(**choices: str) -> BeforeValidator:
    """Accepts each choice, and the synonyms listed with it, in any letter case.

    Use as `Annotated[Literal["pin"], keyword(pin="hinge pinned")]`; "_" in a choice stands for "-".
    """
    names = [name.replace("_", "-") for name in choices]
    spellings = {
        fold(word): name
        for name, more in zip(names, choices.values(), strict=True)
        for word in (name, *more.split())
    }

    def spell(value: Any) -> str:
        if isinstance(value, str) and (name := spellings.get(fold(value))):
            return name
        raise ValueError(f"{_short(value)} is not known. {suggest(str(value), names)}")

    return BeforeValidator(spell)


Item = TypeVar("Item")
Quantity = Annotated[
    float | str, PlainValidator(_quantity, json_schema_input_type=float | str | dict[str, Any])
]
Text = Annotated[str, PlainValidator(_text, json_schema_input_type=str | int)]
# One value, or a list of them.
OneOrMore = Annotated[list[Item], BeforeValidator(_listed), _OneOrList]

Model = TypeVar("Model", bound=BaseModel)
_WANTED = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "list": "a list in square brackets",
    "dict": "a table",
    "string": "text, in quotes",
}


def place_of(path: Sequence[str | int]) -> str:
    """A place in the file: "[[loads]] 2, udl" or "[beam] spans, item 2"."""
    if len(path) < 2:
        return "".join(map(str, path))
    head, second, *rest = path
    place = f"[[{head}]] {second + 1}" if isinstance(second, int) else f"[{head}] {second}"
    return place + "".join(
        f", item {p + 1}" if isinstance(p, int) else f", {p}" for p in rest if p != "[key]"
    )


def validate(model: type[Model], data: Any, *path: str) -> Model:
    """The data as a model, or the first fault in it with its place."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        said = str(context["error"])
    elif kind == "missing":
        said = "it is missing. Add it."
    elif wanted := _WANTED.get(kind.split("_")[0]):
        said = f"{_short(fault['input'])} cannot be used. Give {wanted}."
    elif "le" in context:
        said = f"{_short(fault['input'])} is past the limit. Give at most {context['le']:,}."
    else:
        said = (
            f"{_short(fault['input'])} cannot be used. "
            f"{fault['msg'].replace('Input should', 'It must')}."
        )
    place = place_of((*path, *fault["loc"]))
    raise HandtraceError(f"{place}: {said}" if place else said[0].upper() + said[1:])
