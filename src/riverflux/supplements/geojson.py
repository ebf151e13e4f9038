"""The lines of a user's GeoJSON file, for the page's map."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Floats

MAX_POINTS = 50_000


def outlines(path: str) -> pd.DataFrame:
    """Return `part, longitude, latitude` of every line, ring and point. A long file is thinned."""
    try:
        parts = list(_parts(json.loads(Path(path).read_bytes())))
    except (OSError, ValueError, TypeError, KeyError, IndexError, RecursionError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read as GeoJSON: {reason}. Export it again.") from None
    if not parts:
        raise InputError(f"{path} holds no line, polygon or point. Export it again as GeoJSON.")
    if not all((np.abs(part) <= (360, 90)).all() for part in parts):
        raise InputError(f"{path} is not in longitude and latitude. Export it in WGS 84.")
    step = -(-sum(map(len, parts)) // MAX_POINTS)
    parts = [np.concatenate([part[:-1:step], part[-1:]]) for part in parts]
    table = pd.DataFrame(np.concatenate(parts).round(5), columns=["longitude", "latitude"])
    return table.assign(part=np.repeat(np.arange(len(parts)), [len(part) for part in parts]))


def _parts(item: Any) -> Iterator[Floats]:
    if isinstance(item, dict):
        members = item.get("features") or item.get("geometries") or [item.get("geometry")]
        if item.get("type") == "MultiPoint":
            members = item["coordinates"]
        elif "coordinates" in item:
            members = [item["coordinates"]]
        for member in members:
            yield from _parts(member)
    elif item and not isinstance(item[0], list):
        yield np.array([item[:2]], float)
    elif item and item[0] and not isinstance(item[0][0], list):
        yield np.array([position[:2] for position in item], float)
    else:
        for member in item or ():
            yield from _parts(member)
