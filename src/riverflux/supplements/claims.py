"""A publication's claims on disk: a YAML file, and the printed tables beside it."""

from pathlib import Path
from typing import Any

import pandas as pd

from riverflux.config import schema, text
from riverflux.core.errors import InputError

_TEXT = {"type": "string"}
_ENTRY = dict.fromkeys(("source", "item", "unit", "ours", "tolerance", "needs", "note"), _TEXT)


def _closed(properties: dict[str, Any], *required: str) -> dict[str, Any]:
    shape = {"type": "object", "additionalProperties": False}
    return shape | {"properties": properties, "required": list(required)}


def _mapping(values: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": values}


_COLUMNS = _mapping(_closed(_ENTRY, "item"))
_TABLE = {"file": _TEXT, "rows": _mapping(_TEXT), "inputs": _TEXT, "columns": _COLUMNS}
_CLAIM = _closed(_ENTRY | {"printed": _TEXT}, "source", "item", "printed")
_SCHEMA = _closed(
    {
        "lookups": _mapping(_TEXT),
        "tables": {"type": "array", "items": _closed(_ENTRY | _TABLE, "source", "file", "columns")},
        "claims": {"type": "array", "items": _CLAIM},
    }
)


def load(path: str) -> dict[str, Any]:
    """Return the content of a claims file, with every value as the text that was printed."""
    claims = text.read_yaml(path)
    schema.refuse(list(schema.problems(claims, _SCHEMA)), path)
    return claims


def files(path: str) -> list[str]:
    """Return a claims file and the tables that it names. Reading it later explains any fault."""
    try:
        claims = load(path)
    except InputError:
        claims = {}
    names = [*claims.get("lookups", {}).values(), *(t["file"] for t in claims.get("tables", []))]
    paths = dict.fromkeys([Path(path), *(Path(path).parent / name for name in names)])
    return [str(one) for one in paths if one.is_file()]


def printed_tables(claims: dict[str, Any], path: str) -> dict[str, pd.DataFrame]:
    """Return the printed tables by file name, as text, so that each number keeps its digits."""
    tables = {}
    for name in dict.fromkeys(table["file"] for table in claims.get("tables", [])):
        tables[name] = _read(path, name, dtype="str", keep_default_na=False).fillna("")
    return tables


def lookups(claims: dict[str, Any], path: str) -> dict[str, pd.DataFrame]:
    """Return the further tables that expressions may read."""
    files = claims.get("lookups", {})
    return {name: _read(path, file, dtype={"site": "str"}) for name, file in files.items()}


def _read(path: str, name: str, **options: Any) -> pd.DataFrame:
    """Read a plain CSV beside the claims file. A printed cell must arrive as it was written."""
    source = Path(path).parent / name
    try:
        return pd.read_csv(source, skipinitialspace=True, index_col=False, **options)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error).strip()
        remedy = "Save it beside that file, as UTF-8 with commas."
        raise InputError(f"{source}, named in {path}, cannot be read: {reason}. {remedy}") from None
