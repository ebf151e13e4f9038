"""From a config file to the settings of each basin."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, cast

from riverflux.config import schema, text
from riverflux.core.errors import InputError
from riverflux.core.names import file_name
from riverflux.core.settings import Basin
from riverflux.estimators import registry
from riverflux.targets.target import setting_problems
from riverflux.trends import settings as trend_settings

TIME_SERIES = ("gauges", "discharge", "samples")
GENERATED = ("sites", *TIME_SERIES)


def load(path: str | Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Basin]:
    """Return each basin's settings, with defaults, under the name of its folder in `results/`."""
    written = text.read_yaml(path)
    if not isinstance(written, dict):
        raise InputError(f"{path} holds no settings. `riverflux init DIR` writes an example.")
    config = schema.typed(written | dict(overrides or {}), schema.whole())
    problems = list(schema.problems(config, schema.whole())) or [
        f"basins.{name}: {problem}"
        for name, basin in config["basins"].items()
        for problem in (*_missing_paths(basin), *_conflicts(basin))
    ]
    schema.refuse(problems, str(path))
    return {
        file_name(name): _complete(basin, name, config["seed"])
        for name, basin in config["basins"].items()
    }


def settings(given: Mapping[str, Any]) -> Basin:
    """Return a basin's settings and `seed` with defaults, for callers who bring the tables."""
    keys = schema.basin()["properties"] | {"seed": schema.whole()["properties"]["seed"]}
    allowed = schema.basin() | {"properties": keys}
    basin = schema.typed(dict(given), allowed)
    schema.refuse(list(schema.problems(basin, allowed)) or list(_conflicts(basin)), "The settings")
    return _complete(basin, "", basin["seed"])


def _missing_paths(basin: Mapping[str, Any]) -> Iterator[str]:
    if "generate" in basin:
        wanted: tuple[str, ...] = ()
        for key in (key for key in (*GENERATED, "yields") if key in basin):
            yield f"`generate` makes the tables itself. Remove `{key}` or `generate`."
    elif isinstance(basin.get("sources"), dict) and {*GENERATED, "yields"}.isdisjoint(basin):
        wanted = ()
        for key in (key for key in ("reaches", "loads") if key not in basin["sources"]):
            yield f"`sources.{key}` is missing. A basin without `sites` needs reaches and loads."
    elif "yields" in basin and "discharge" not in basin and "samples" not in basin:
        wanted = ("sites",)
    else:
        wanted = GENERATED
    for key in (key for key in wanted if key not in basin):
        yield (
            f"`{key}` is missing. Give the paths of sites, gauges, discharge and samples, "
            "or of sites and yields."
        )


def _conflicts(basin: Mapping[str, Any]) -> Iterator[str]:
    for where, method in _named_methods(basin, ""):
        try:
            registry.find(method)
        except InputError as error:
            yield f"{where}: {error}"
    if basin.get("methods") == [] and not basin["targets"]:
        yield "methods: the list is empty, and there are no `targets`. Name a method."
    yield from trend_settings.problems(basin["trends"])
    yield from setting_problems(basin["targets"])
    if basin.get("methods") == [] and basin.get("sources", False) is not False:
        yield "methods: the list is empty, so `sources` has no loads. Name a method."
    months = sorted(month for season in basin.get("seasons", {}).values() for month in season)
    if months and months != list(range(1, 13)):
        yield f"seasons: the months are {months}. Put each of 1 to 12 in exactly one season."


def _named_methods(settings: Mapping[str, Any], where: str) -> Iterator[tuple[str, str]]:
    """Yield the entries of every `methods` list, at any depth, with their place."""
    for key, value in settings.items():
        if key == "methods" and isinstance(value, list):
            yield from ((where + key, method) for method in value)
        elif isinstance(value, dict) and key not in ("read", "sums", "donors", "seasons"):
            yield from _named_methods(value, f"{where}{key}.")


def _complete(given: Mapping[str, Any], name: str, seed: int) -> Basin:
    basin = dict.fromkeys(schema.basin()["properties"])
    basin |= {"methods": list(registry.DEFAULT_METHODS), **given, "name": name, "seed": seed}
    basin["storm_events"] = given.get("storm_events", "sensors" in given)
    if "sensors" in given and "methods" not in given:
        basin["methods"] = [*registry.DEFAULT_METHODS, "surrogate"]
    if "generate" in given:
        folder = f"results/{file_name(name)}/synthetic"
        basin |= {table: f"{folder}/{table}.csv" for table in GENERATED} | {"synthetic": True}
    return cast(Basin, basin)
