"""The config's schema: one closed JSON Schema, put together from a file for each stage."""

import copy
import difflib
import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from riverflux.config import installation
from riverflux.core.errors import InputError

Schema = dict[str, Any]

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOTHING = ("", "~", "null")
_WORDS = {
    "array": "a list, such as [a, b]",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number, with a decimal point and no thousands separator",
    "object": "a mapping, such as {key: value}",
    "string": "text",
}


@cache
def whole() -> Schema:
    """Return the schema of the file. Each stage's file adds its keys to those of a basin."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    files = sorted((installation.workflow_folder() / "workflow/schemas").glob("*.schema.yaml"))
    parts = {path.name.split(".")[0]: yaml.load(path.read_bytes(), loader) for path in files}
    root = parts.pop("config")
    for part in parts.values():
        root["properties"]["basins"]["additionalProperties"]["properties"] |= part["properties"]
    return root


def basin() -> Schema:
    return whole()["properties"]["basins"]["additionalProperties"]


def typed(value: Any, schema: Schema) -> Any:
    """Return the value with numbers and booleans where the schema wants them, and its defaults."""
    if "anyOf" in schema:
        readings = [(typed(value, option), option) for option in schema["anyOf"]]
        valid = (v for v, option in readings if Draft202012Validator(option).is_valid(v))
        shaped = (v for v, option in readings if _has_type(v, option))
        return next(valid, next(shaped, value))
    if isinstance(value, dict):
        known, other = schema.get("properties", {}), schema.get("additionalProperties")
        other = other if isinstance(other, dict) else {}
        # A known key with nothing after it is as good as absent, unless naming it is what turns
        # something on, as with a design under `monte_carlo`.
        blank = [key for key, part in value.items() if key in known and _is_nothing(part)]
        given = {str(key): part for key, part in value.items() if key not in blank}
        given |= {key: True for key in blank if _is_switch(known[key])}
        defaults = {key: part["default"] for key, part in known.items() if "default" in part}
        filled = copy.deepcopy(defaults) | given
        return {key: typed(part, known.get(key, other)) for key, part in filled.items()}
    if hasattr(value, "tolist"):  # a NumPy or pandas value, from the Python interface
        return typed(value.tolist(), schema)
    if isinstance(value, list | tuple | range):
        return [typed(item, schema.get("items", {})) for item in value]
    return _scalar(value, _types(schema)) if isinstance(value, str) else value


def _is_nothing(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value in _NOTHING)


def _is_switch(schema: Schema) -> bool:
    return "default" not in schema and {"type": "boolean"} in schema.get("anyOf", [])


def _types(schema: Schema) -> list[str]:
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _has_type(value: Any, schema: Schema) -> bool:
    return any(Draft202012Validator.TYPE_CHECKER.is_type(value, kind) for kind in _types(schema))


def _scalar(text: str, kinds: list[str]) -> Any:
    if "boolean" in kinds and text.lower() in _BOOLEANS:
        return _BOOLEANS[text.lower()]
    if "integer" in kinds or "number" in kinds:
        for parse in (int, float):
            try:
                number = parse(text)
                if math.isfinite(number):
                    return int(number) if "number" not in kinds and number % 1 == 0 else number
            except (ValueError, OverflowError):
                continue
    return text


def problems(value: Any, schema: Schema) -> Iterator[str]:
    """Yield a sentence for each way in which the value breaks the schema."""
    for error in Draft202012Validator(schema).iter_errors(value):
        yield from _explain(error)


def refuse(found: list[str], source: str) -> None:
    """Raise InputError with all of these problems, if there are any."""
    if found:
        raise InputError("\n  ".join([f"{source} cannot be used:", *found]))


def _explain(error: ValidationError) -> Iterator[str]:
    where = ".".join(map(str, error.absolute_path)) or "the top level"
    schema: Any = error.schema
    found: Any = error.instance
    if error.validator == "additionalProperties":
        known = list(schema.get("properties", {}))
        for key in (key for key in found if key not in known):
            near = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.5)
            remedy = f"Did you mean {near[0]!r}?" if near else f"The keys are {', '.join(known)}."
            yield f"{where}: unknown key {key!r}. {remedy}"
    elif error.validator == "anyOf":
        shaped = [n for n, option in enumerate(schema["anyOf"]) if _has_type(found, option)]
        if not shaped:
            wanted = [_WORDS[kind] for option in schema["anyOf"] for kind in _types(option)]
            yield f"{where}: {found!r} should be {', or '.join(wanted)}."
        for inner in error.context or []:
            if shaped and inner.relative_schema_path[0] == shaped[0]:
                yield from _explain(inner)
    elif error.validator == "type":
        yield f"{where}: {found!r} should be {', or '.join(_WORDS[k] for k in _types(schema))}."
    else:
        yield f"{where}: {error.message}."
