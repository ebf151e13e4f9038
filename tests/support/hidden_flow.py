"""Hide measured stretches of real gauges, and fill them again."""

import numpy as np
import pandas as pd

from riverflux.flow.filling import fill_gauges

# The data sets whose gauges lie near each other.
NETWORKS = ("baltimore", "kampoosa", "mendota", "raccoon", "santa_barbara", "yellow_river")
FILLINGS = ("area_ratio", "calibrated")


def trials(flows, area_km2, length_d, rounds, rng):
    """Yield each hidden stretch's true and filled water, in days of its gauge's mean flow.

    A round hides one stretch in every other year of one gauge. Nothing is fitted to hidden days.
    """
    gauges = area_km2.rename_axis("gauge").reset_index()
    long = flows.rename_axis(index="date", columns="gauge").stack().dropna()
    long = long.rename("discharge_m3s").reset_index().astype({"gauge": "category"})
    for name in np.repeat(flows.columns, rounds):
        true = flows[name]
        ends = true.index[true.rolling(length_d + 2).count() == length_d + 2].to_series()
        years = ends.dt.year.unique()
        if not len(years):
            continue
        ends = ends[ends.dt.year % 2 == rng.choice(years) % 2]
        gaps = [
            pd.date_range(end=end, periods=length_d + 1)[:-1]
            for end in ends.groupby(ends.dt.year).sample(random_state=rng)
        ]
        shown = long[(long["gauge"] != name) | ~long["date"].isin(np.concatenate(gaps))]
        sites = pd.DataFrame({"site": [name], "gauge": [name]})
        samples = pd.DataFrame({"site": name, "date": true.dropna().index[[0, -1]]})
        area_ratio, calibrated = (
            fill_gauges(sites, gauges, shown, samples, 1, {}, filling)[0].set_index("date")
            for filling in FILLINGS
        )
        for gap in gaps:
            filled = calibrated.loc[gap]
            year = true[true.index.year == gap[length_d // 2].year]
            water = {
                "true": true[gap].sum(),
                "year": year.sum(),
                "area_ratio": area_ratio.loc[gap, "discharge_m3s"].sum(skipna=False),
                "calibrated": filled["discharge_m3s"].sum(skipna=False),
            }
            yield {key: m3s_d / true.mean() for key, m3s_d in water.items()} | {
                "length_d": length_d,
                "source": filled["source"].iloc[0],
                "error_ln": filled["fill_error_ln"].mean(),
            }


def errors_pct(gaps):
    """Return each filling's absolute error over the true water, in the gaps that both fill."""
    gaps = gaps.dropna(subset=list(FILLINGS))
    return 100 * gaps[list(FILLINGS)].sub(gaps["true"], axis=0).abs().sum() / gaps["true"].sum()
