"""The river's tables by both routes, each under the name of its result file."""

import subprocess
import sys
import warnings
from contextlib import chdir
from pathlib import Path

import pandas as pd
from regression import river

import riverflux

TARGETS = """
    data_checks.csv donors.csv daily_flow.parquet loads.csv loads_monthly.csv loads_seasonal.csv
    daily_concentrations.parquet
    daily_loads.parquet daily models trends.csv trends_by_year.csv concentrations.csv runoff.csv
    power_laws.csv yields.csv yields_by_method.csv reaches.csv correlations.csv regressions.csv
    equations.csv residuals.csv model_ranking.csv predictions.csv predictions_by_runoff.csv
    analysis_notes.csv oxygen.csv ammonium_ratios.csv reproduction.csv indicators.csv
    indicators_by_year.csv sampling_error.csv sampling_error_by_year.csv advice.csv
    advice_summary.csv sampling/duration_curves.csv sampling/load_variance.csv
    sampling/flow_distribution.csv sampling/flow_fits.csv sampling/designs.csv
    sampling/rank_sums.csv sampling/flow_spread.csv sampling/stability.csv sampling/anova.csv
    sampling/nomograph.csv sampling/relations.csv sampling/corrected_loads.csv
    sampling/frequency_trends.csv kendall.csv kendall_regional.csv flow_history.csv targets.csv
    load_duration.csv
"""


def workflow(folder: Path) -> dict[str, pd.DataFrame]:
    river.write(folder)
    targets = [f"results/river/{name}" for name in TARGETS.split()]
    command = [sys.executable, "-m", "riverflux", "run", "config.yaml", *targets, "--cores", "2"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    results, tables = folder / "results/river", {}
    for target in (folder / name for name in targets):
        for path in sorted(target.glob("*.csv")) if target.is_dir() else [target]:
            name = path.relative_to(results).with_suffix("").as_posix()
            tables[name] = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
    return tables


def python(folder: Path) -> dict[str, pd.DataFrame]:
    """Call every public function. A name with `@` is a call that the workflow has no file for."""
    river.write(folder)
    # Relative paths, as in the config, because the data checks name the files.
    with chdir(folder), warnings.catch_warnings():
        warnings.simplefilter("ignore", riverflux.DataWarning)
        paths = [f"{name}.csv" for name in river.TABLES]
        settings = river.SETTINGS | {"seed": river.SEED}
        loads = riverflux.estimate_loads(*paths, **settings)
        advice, advice_summary = riverflux.sampling_advice(*paths, **settings)
        few = settings | {"methods": ["FW", "RC", "loadest"], "constituents": ["NH4"]}
        water_years = few | {"year_start_month": 10}
        return {
            "data_checks": riverflux.data_checks(*paths, **settings),
            "daily_flow": riverflux.daily_flow(*paths, **settings),
            "loads": loads.annual,
            "loads_seasonal": loads.seasonal,
            "loads_monthly": loads.monthly,
            "daily_loads": loads.daily,
            "daily_concentrations": loads.concentrations,
            **{f"models/{name}": table for name, table in loads.models.items()},
            "trends": riverflux.load_trends(*paths, **settings),
            "kendall": riverflux.seasonal_kendall(*paths, **settings)[0],
            "targets": riverflux.target_attainment(*paths, **settings),
            "load_duration": riverflux.load_duration(*paths, **settings)[0],
            "trends@recommended": riverflux.estimate_trends(*paths, constituents=["TP"]).changes,
            "sampling_error": riverflux.sampling_error(*paths, **settings),
            "advice": advice,
            "advice_summary": advice_summary,
            "yields": riverflux.site_yields(loads.annual, "sites.csv", **settings),
            "correlations": riverflux.correlations(
                loads.annual, "sites.csv", samples="samples.csv", **settings
            ),
            "correlations@python": riverflux.correlations(loads.annual, "sites.csv", **settings),
            "regressions": riverflux.regressions(loads.annual, "sites.csv", **settings),
            "sources@python": _sources(loads.annual),
            "loads@water_years": riverflux.annual_loads(*paths, **water_years),
            "daily_loads@unsampled_years": riverflux.daily_loads(
                *paths, unsampled_years=True, **few
            ),
        }


def _sources(annual: pd.DataFrame) -> pd.DataFrame:
    """Return the estimates alone: the intervals' chains need not repeat on another processor."""
    analysis = {"method": "FW", "years": [2019, 2020]}
    yields = riverflux.site_yields(
        annual, "sites.csv", constituents=["DIN"], analysis=analysis, synthetic=True
    )
    shares = riverflux.source_model(sites="sites.csv", yields=yields)["shares"]
    return shares[["reach", "source", "load_kg", "share_pct", "conditioned_kg", "synthetic"]]
