"""What the `trends` settings ask for, and what may be wrong with them."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from riverflux.core.settings import Basin
from riverflux.estimators import registry


def has_wrtds(basin: Basin) -> bool:
    return any(registry.as_written(name, basin["methods"]) for name in ("wrtds", "wrtds_k"))


def methods_of(basin: Basin) -> list[str]:
    """Return the methods that normalise the basin's loads."""
    if asked := basin["trends"]["methods"]:
        return asked
    if has_wrtds(basin):
        return ["wrtds"]
    return ["recommended"] if registry.as_written("recommended", basin["methods"]) else []


def problems(trends: Mapping[str, Any]) -> Iterator[str]:
    """Yield what the schema cannot say."""
    dates = [(key, trends[key]) for key in ("wall", "flow_break") if key in trends]
    for key, text in (*dates, *(("flow_dates", day) for day in trends.get("flow_dates", ()))):
        if not _is_date(text):
            yield f"trends.{key}: {text!r} is not a date. Write it like 1995-05-31."
    for period in trends["periods"]:
        earlier, later = sorted(sorted(s) if isinstance(s, list) else [s] for s in period)
        if earlier[-1] >= later[0]:
            yield f"trends.periods: the two sides of {period} overlap. Give each its own years."


def _is_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False
