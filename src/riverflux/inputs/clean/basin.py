"""Clean the raw tables of a basin, and check them against each other."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.inputs import chemistry, identifiers, order, tables
from riverflux.inputs.clean import composites, counts, discharge, network, samples, sensors, sums
from riverflux.inputs.clean.doubts import dates as date_doubts
from riverflux.inputs.clean.doubts import flow as flow_doubts
from riverflux.inputs.clean.doubts import samples as sample_doubts
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.tables import Tables

Frames = dict[str, pd.DataFrame]
_HELD = ("samples", "counts", "yields")


def clean(raw: Frames, settings: Mapping[str, Any], findings: Findings) -> Tables:
    """Return the clean tables. A table that could not be read is absent from `raw`."""
    done = _network(raw, findings)
    bases: dict[str, str] = {}
    doubts: dict[str, str] = {}
    for name, column in (("discharge", "gauge"), ("samples", "site"), ("yields", "site")):
        if name in raw:
            done[name] = _listed(raw[name], column, done.get(f"{column}s"), findings)
    if "discharge" in done:
        # Without its table of gauges the run stops anyway, and the flow can still be checked.
        gauges = done.get("gauges", tables.empty("gauges"))
        areas = gauges.set_index("gauge")["area_km2"].where(lambda km2: km2 > 0)
        done["discharge"], done["readings"] = discharge.clean(
            done["discharge"], areas, settings["negative_flow"], findings
        )
        date_doubts.doubt(done["discharge"], "gauge", findings)
        doubts = flow_doubts.doubt(done["discharge"], areas, findings)
    if "gauges" in done:
        done["gauges"]["doubt"] = [doubts.get(gauge, "") for gauge in done["gauges"]["gauge"]]
    if "samples" in done:
        named, table = samples.named(settings), done["samples"].reset_index(drop=True)
        table["constituent"] = identifiers.one_spelling(table, "constituent", named, findings)
        table, counted = counts.apart(table, named, findings)
        if counted is not None:
            done["counts"] = counted
        found, bases = _samples(table, settings, findings)
        done |= found
        sensors.check_constituents(settings, done["samples"], findings)
    if "sensors" in raw:
        listed = _listed(raw["sensors"], "site", done.get("sites"), findings)
        done["sensors"] = sensors.clean(listed, done, settings, findings)
    if "yields" in done:
        done["yields"] = network.yields(done["yields"], findings)
        published = done["yields"]["constituent"].unique()
        bases = {name: chemistry.species(name).element for name in published} | bases
    if {"sites", "samples", "discharge"} <= set(done):
        date_doubts.doubt_overlap(done["sites"], done["samples"], done["discharge"], findings)
    _note_unused(done, findings)
    return _tables(done, bases, findings)


def _network(raw: Frames, findings: Findings) -> Frames:
    done = {
        f"{name}s": network.places(raw[f"{name}s"], name, findings)
        for name in ("site", "gauge")
        if f"{name}s" in raw
    }
    if "sites" in done:
        network.check_downstream(done["sites"], findings)
        # A table without a column of gauges says that each site is its own gauge.
        own = done["sites"]["site"] if "gauges" in done else ""
        done["sites"]["gauge"] = done["sites"]["gauge"].fillna(own).astype("str")
        if "gauges" in done:
            done["gauges"] = network.with_no_gauge(done["gauges"], done["sites"])
            done["sites"] = network.link_gauges(done["sites"], done["gauges"]["gauge"], findings)
    return done


def _listed(
    table: pd.DataFrame, column: str, places: pd.DataFrame | None, findings: Findings
) -> pd.DataFrame:
    if places is None:
        return table
    kept = identifiers.listed_only(table, column, places[column], findings)
    if len(table) and not len(kept) and "near_name" not in findings.problems:
        findings.problem(
            "none_listed",
            table["file"].iloc[0],
            f"none of its {column}s ({quoted(table[column].unique())}) is in the {column}s table "
            f"({quoted(places[column])}). Spell them alike, or map them with `read.rename`.",
        )
    return kept


def _samples(
    raw: pd.DataFrame, settings: Mapping[str, Any], findings: Findings
) -> tuple[Frames, dict[str, str]]:
    asked = samples.named(settings) if settings.get("constituents") else None
    with findings.only_about(asked):
        table, bases = samples.clean(raw, settings, findings)
        table["doubted"] |= sample_doubts.doubt(table, bases, findings)
        date_doubts.doubt(table, "site", findings)
        samples.note_same_day(table, findings)
    found = {}
    if "end" in table:
        table, found["composites"] = composites.spread(table, findings)
    if len(raw) and settings["sums"]:
        table, bases = sums.with_sums(table, bases, settings["sums"], findings)
        table = order.in_order(table)
        if found and "sum" not in findings.problems:
            found["composites"] = sums.of_composites(found["composites"], settings["sums"])
    return found | {"samples": table}, bases


def _note_unused(done: Frames, findings: Findings) -> None:
    if "sites" in done and (held := [done[t]["site"] for t in _HELD if t in done]):
        sites = done["sites"]
        idle = sites[~sites["site"].isin({site for names in held for site in names.unique()})]
        whys = (f"site {site!r} has no samples or yields, so no results." for site in idle["site"])
        findings.note_each("doubted", "no_samples", idle, whys)
    if "gauges" in done and "discharge" in done:
        idle = done["gauges"][~done["gauges"]["gauge"].isin(done["discharge"]["gauge"].unique())]
        idle = idle[idle["gauge"] != network.NO_GAUGE]
        whys = (f"gauge {gauge!r} has no daily flow." for gauge in idle["gauge"])
        findings.note_each("doubted", "no_flow", idle, whys)


def _tables(done: Frames, bases: dict[str, str], findings: Findings) -> Tables:
    done["constituents"] = pd.DataFrame(
        [(name, basis, chemistry.G_PER_MOL.get(basis, np.nan)) for name, basis in bases.items()],
        columns=tables.SCHEMAS["constituents"].columns,
    ).sort_values("constituent")
    final = {name: tables.SCHEMAS[name].select(table) for name, table in done.items()}
    if "sites" in done:
        further = done["sites"].drop(columns=[*final["sites"], *network.ORIGIN])
        final["sites"] = pd.concat([final["sites"], further], axis=1)
    return Tables(**final, checks=findings.checks())
