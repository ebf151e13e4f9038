"""Moatar and Meybeck (2007): the simulated errors beside the nomograph, and its refit."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats, ratio
from riverflux.estimators import registry
from riverflux.sampling import nomograph

SERIES = ["site", "constituent"]
DECILES = ["e10_pct", "e50_pct", "e90_pct"]
MIN_POINTS = 5
# The paper's regression of each year's m2 on the long-term M2.
PUBLISHED_M2_SLOPE = 0.922


def compare(
    indicators: pd.DataFrame,
    yearly_indicators: pd.DataFrame,
    errors: pd.DataFrame,
    yearly_errors: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Return the nomograph's answer for every record, and the relations fitted to the basin."""
    rows = []
    for site in indicators[indicators["m2_pct"].notna()].to_dict("records"):
        about = {name: site[name] for name in (*SERIES, "m2_pct", "m2_source")}
        for interval_d in nomograph.COEFFICIENTS:
            reading = nomograph.read(site["m2_pct"], interval_d, site["area_km2"])
            flags = [*reading.flags, *site["flags"]]
            rows.append(about | vars(reading) | {"interval_days": interval_d, "flags": flags})
    table = pd.DataFrame(rows)
    simulated = surveyed(errors).rename(columns={name: f"simulated_{name}" for name in DECILES})
    if len(table) and len(simulated):
        table = table.merge(simulated, on=[*SERIES, "interval_days"], how="left")
    fits = _fits(indicators, yearly_indicators, errors, yearly_errors)
    return {"nomograph": table, "relations": pd.DataFrame(filter(None, fits))}


def surveyed(errors: pd.DataFrame) -> pd.DataFrame:
    """Return the deciles that the nomograph speaks of: `FW` in weekly and monthly surveys."""
    wanted = (errors["design"] == "survey") & (errors["method"].map(registry.canonical) == "FW")
    rows = errors[wanted & errors["size"].isin(nomograph.COEFFICIENTS)]
    keys = [name for name in (*SERIES, "size", "year") if name in rows]
    return rows.drop_duplicates(keys)[keys + DECILES].rename(columns={"size": "interval_days"})


def _fits(
    indicators: pd.DataFrame,
    yearly_indicators: pd.DataFrame,
    errors: pd.DataFrame,
    yearly_errors: pd.DataFrame,
) -> Iterator[dict[str, Any] | None]:
    if yearly_indicators.empty:
        return
    measured = indicators.loc[indicators["m2_source"] == "measured", [*SERIES, "m2_pct"]]
    years = yearly_indicators[[*SERIES, "year", "m2_pct", "vw2_pct"]]
    both = years.merge(measured.rename(columns={"m2_pct": "record_m2_pct"}), on=SERIES)
    yield fit(both, "year", "m2_pct", "record_m2_pct", (1,), (PUBLISHED_M2_SLOPE, 0))
    for constituent, rows in years.groupby("constituent"):
        found = fit(rows, "year", "m2_pct", "vw2_pct", (0, 1))
        yield found and found | {"constituent": constituent}
    if errors.empty:
        return
    points = {
        "record": surveyed(errors).merge(measured, on=SERIES),
        "year": surveyed(yearly_errors).merge(years, on=[*SERIES, "year"]),
    }
    for scale, x in (("record", "m2_pct"), ("year", "m2_pct"), ("year", "vw2_pct")):
        for interval_d, rows in points[scale].groupby("interval_days"):
            for name, published in nomograph.COEFFICIENTS[interval_d].items():
                found = fit(
                    rows, scale, f"{name}_pct", x, (1, 2), published if x == "m2_pct" else ()
                )
                yield found and found | {"interval_days": interval_d}


def fit(
    points: pd.DataFrame,
    scale: str,
    y_name: str,
    x_name: str,
    powers: tuple[int, ...],
    published: tuple[float, ...] = (),
) -> dict[str, Any] | None:
    """Fit y to some powers of x by least squares. Return None if the points are too few."""
    x, y = points[[x_name, y_name]].dropna().to_numpy(float).T
    if len(x) < MIN_POINTS or len(np.unique(x)) <= len(powers):
        return None
    terms = x[:, None] ** np.array(powers)
    coefficients = np.linalg.lstsq(terms, y)[0]
    named = zip(
        np.array(["constant", "linear", "quadratic"])[list(powers)], coefficients, strict=True
    )
    row = {"scale": scale, "y": y_name, "x": x_name, "n": len(x), "constant": 0, "quadratic": 0}
    row |= {str(name): value for name, value in named}
    rmse = _rms(y - terms @ coefficients)
    row |= {"r2": 1 - float(ratio(rmse**2, y.var())), "rmse_pct": rmse}
    if published:
        row["published_linear"], row["published_quadratic"] = published
        row["published_rmse_pct"] = _rms(y - nomograph.curve_pct(x, *published))
    return row


def _rms(values: Floats) -> float:
    return float(np.sqrt((values**2).mean()))
