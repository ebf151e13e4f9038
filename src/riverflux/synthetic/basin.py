"""A synthetic basin: the four input tables, and the true daily loads behind them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core import seeds
from riverflux.core.errors import InputError
from riverflux.core.quantities import (
    G_PER_MOL,
    KG_PER_DAY_PER_G_PER_S,
    MM_KM2_PER_M3S_DAY,
    Days,
    Floats,
)
from riverflux.flow.periods import gauges_of
from riverflux.synthetic import chemistry, weather

Scenario = Mapping[str, Any]

# A share printed as 0% lies somewhere below 0.5%.
SMALLEST_SHARE_PCT = 0.25
DEFAULT_CV = 0.2
_PLAN = ("n_samples", "first_sample", "last_sample")


def columns_needed(scenario: Scenario) -> list[str]:
    """Return the numeric columns that the table of concentrations must have."""
    parts = scenario["constituents"].values()
    named = (part[key] for part in parts for key in ("mean", "sd", "share_pct") if key in part)
    return ["n_samples", *dict.fromkeys(named)]


def generate(
    sites: pd.DataFrame, concentrations: pd.DataFrame, scenario: Scenario, seed: int
) -> dict[str, pd.DataFrame]:
    """Return `sites`, `gauges`, `discharge`, `samples` and `true_daily_loads`."""
    wetness = {int(year): factor for year, factor in scenario["wetness"].items()}
    if sorted(wetness) != list(range(min(wetness), max(wetness) + 1)):
        raise InputError("The scenario's `wetness` skips a year. List every year.")
    days = np.arange(f"{min(wetness)}-01", f"{max(wetness) + 1}-01", dtype="datetime64[D]")
    sites, concentrations = _with_daily_sites(sites, concentrations, scenario, days)
    flows = _gauge_flows(sites, scenario, wetness, days, seed)
    area_km2 = {name: gauge["area_km2"] for name, gauge in scenario["gauges"].items()}

    plans = concentrations.set_index("site")
    samples, truth = [], []
    for site in sites[sites["site"].isin(plans.index)].to_dict("records"):
        gauges = gauges_of(site["gauge"], flows)
        m3s = np.sum([flows[gauge] for gauge in gauges], axis=0)
        m3s *= site["area_km2"] / sum(area_km2[gauge] for gauge in gauges)
        for sampled, loads in _site(site, plans.loc[site["site"]], scenario, days, m3s, seed):
            samples.append(sampled)
            truth.append(loads)
    # Printed runoff and concentrations describe the real river, not this one.
    printed = [*sites.filter(regex="^runoff_"), *_PLAN, *columns_needed(scenario)]
    return {
        "sites": sites.drop(columns=printed, errors="ignore"),
        "gauges": pd.DataFrame({"gauge": list(area_km2), "area_km2": list(area_km2.values())}),
        "discharge": _recorded(flows, scenario, days),
        "samples": pd.concat(samples, ignore_index=True),
        "true_daily_loads": pd.concat(truth, ignore_index=True),
    }


def _with_daily_sites(
    sites: pd.DataFrame, concentrations: pd.DataFrame, scenario: Scenario, days: Days
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Add the scenario's daily sites to both tables."""
    every_day = {"n_samples": len(days), "first_sample": days[0], "last_sample": days[-1]}
    rows = [{"site": name} | row | every_day for name, row in scenario["daily_sites"].items()]
    if not rows:
        return sites, concentrations
    for row in rows:
        where = f"The scenario's daily site {row['site']}"
        if row["site"] in set(sites["site"]):
            raise InputError(f"{where} is in the sites table too. Give it another name.")
        if lacking := [name for name in columns_needed(scenario) if name not in row]:
            raise InputError(f"{where} lacks {', '.join(lacking)}. Give a value for each.")
    added = pd.DataFrame(rows)
    return (
        pd.concat([sites, added], ignore_index=True),
        pd.concat([concentrations, added], ignore_index=True),
    )


def _gauge_flows(
    sites: pd.DataFrame, scenario: Scenario, wetness: Mapping[int, float], days: Days, seed: int
) -> dict[str, Floats]:
    rain = weather.regional_rain(days, scenario["floods"], seeds.stream(seed, "rain"))
    served = [gauges_of(gauge, scenario["gauges"]) for gauge in sites["gauge"]]
    if strays := {gauge for gauges in served for gauge in gauges} ^ set(scenario["gauges"]):
        raise InputError(
            f"The scenario and the sites table disagree on gauge {', '.join(sorted(strays))}. "
            "List in the scenario exactly the gauges that the sites use."
        )
    flows = {}
    for name, gauge in scenario["gauges"].items():
        base_mm = sites.loc[[name in gauges for gauges in served], "runoff_mm"].mean()
        annual_mm = {year: base_mm * factor for year, factor in wetness.items()}
        mm = weather.runoff_mm(days, rain, annual_mm, seeds.stream(seed, "gauge", name))
        flows[name] = _rounded(mm * gauge["area_km2"] / MM_KM2_PER_M3S_DAY)
    return flows


def _recorded(flows: Mapping[str, Floats], scenario: Scenario, days: Days) -> pd.DataFrame:
    tables = []
    for name, m3s in flows.items():
        working = np.ones(len(days), bool)
        for first, last in scenario["gauges"][name]["outages"]:
            working &= (days < np.datetime64(first)) | (days > np.datetime64(last))
        tables.append(pd.DataFrame({"gauge": name, "date": days, "discharge_m3s": m3s})[working])
    return pd.concat(tables, ignore_index=True)


def _site(
    site: Mapping[str, Any], plan: pd.Series, scenario: Scenario, days: Days, m3s: Floats, seed: int
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield the samples and the true daily loads of each constituent."""
    name = site["site"]
    first, last = ((np.datetime64(plan[key], "D") - days[0]).astype(int) for key in _PLAN[1:])
    if not 0 <= first <= last - plan["n_samples"] + 1 <= last < len(days):
        raise InputError(f"Site {name}: its samples do not fit its dates and the scenario's years.")
    day = chemistry.sample_days(first, last, int(plan["n_samples"]), seeds.stream(seed, name))
    parts = scenario["constituents"]
    shares = {
        constituent: max(plan[part["share_pct"]], SMALLEST_SHARE_PCT)
        for constituent, part in parts.items()
        if "share_pct" in part
    }
    for constituent, part in parts.items():
        # Printed shares need not add up to 100%, and the printed total is what must hold.
        share = shares[constituent] / sum(shares.values()) if constituent in shares else 1
        cv = plan[part["sd"]] / plan[part["mean"]] if "sd" in part else DEFAULT_CV
        slope = part["slopes"].get(name, part["slopes"].get(site["group"], 0))
        rng = seeds.stream(seed, name, constituent)
        umol_l = chemistry.concentration(m3s, day, share * plan[part["mean"]], cv, slope, rng)
        limit = part["detection_limit"]
        keys = {"site": name, "constituent": constituent}
        sampled = {
            "site": name,
            "date": days[day],
            "constituent": constituent,
            "value": np.maximum(_rounded(umol_l[day]), limit),
            "unit": "umol/L",
            "remark": np.where(umol_l[day] < limit, "<", ""),
        }
        load_kg = umol_l * G_PER_MOL[part["element"]] / 1000 * m3s * KG_PER_DAY_PER_G_PER_S
        yield pd.DataFrame(sampled), pd.DataFrame(keys | {"date": days, "load_kg": load_kg})


def _rounded(values: Floats) -> Floats:
    """Keep four significant digits, as a gauge or a laboratory would."""
    scale = 10 ** (3 - np.floor(np.log10(values)))
    return np.rint(values * scale) / scale
