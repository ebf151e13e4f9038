"""A basin's settings, typed. `workflow/schemas` has their ranges, defaults and meanings.

A job gets only the keys that its rule names. So that a forgotten key is an error and not a
default, every key of `Basin` is always there, if need be as None: read it with [], never `get`.
"""

from typing import Any, NotRequired, TypedDict

Seasons = dict[str, list[int]]
Sums = dict[str, list[str]]


class Analysis(TypedDict):
    method: NotRequired[str]
    years: NotRequired[list[int]]
    max_donor_pct: float
    replicates: int
    concentrations: NotRequired[str]
    equations: list[str]
    catchments: list[str | dict[str, Any]]
    rivers: list[str]
    nitrogen: NotRequired[dict[str, Any]]
    runoff_sites: NotRequired[list[list[str]]]
    claims: NotRequired[str]


class Advice(TypedDict):
    tolerance_pct: float
    years_pct: float
    storm_samples: int
    methods: list[str]


class Trends(TypedDict):
    methods: list[str]
    periods: list[list[int | list[int]]]
    months: list[int]
    flow_window_years: int
    flow_break: NotRequired[str]
    flow_dates: NotRequired[list[str]]
    wall: NotRequired[str]
    kendall: dict[str, Any]
    replicates: int
    block_days: int


class Basin(TypedDict):
    name: str
    seed: int
    # Paths, globs or data frames, alone or in a list, each perhaps with options for reading it.
    sites: Any
    gauges: Any
    discharge: Any
    samples: Any
    sensors: Any
    yields: Any
    generate: dict[str, str] | None
    synthetic: bool
    read: dict[str, Any] | None
    sums: Sums
    negative_flow: str
    surrogates: dict[str, list[str]]
    readings: dict[str, Any]
    storm_events: bool
    constituents: list[str] | None
    year_start_month: int
    seasons: Seasons
    donors: dict[str, list[str]] | tuple[()]
    filling: str
    max_interpolated_days: int
    methods: list[str]
    # The keyword arguments of the estimators that have any.
    wrtds: dict[str, Any]
    loadest: dict[str, Any]
    surrogate: dict[str, Any]
    beale_stratified: dict[str, Any]
    trends: Trends
    targets: list[dict[str, Any]]
    sources: dict[str, Any] | bool | None
    analysis: Analysis
    regressions: list[dict[str, Any]] | None
    monte_carlo: dict[str, Any] | bool
    advice: Advice | bool
    site_figures: list[str] | str
    batch_size: int | None
    title: str | None
    units: str
    geojson: str | None


def has_sources(basin: Basin) -> bool:
    """Return whether the source model is on. An empty mapping asks for its defaults."""
    return basin["sources"] not in (None, False)


def has_sites(basin: Basin) -> bool:
    """Return False for a basin that is only a network of reaches and its loads."""
    return basin["sites"] is not None or not has_sources(basin)


def has_time_series(basin: Basin) -> bool:
    """Return False for a basin that is known only by its published yields."""
    return basin["samples"] is not None
