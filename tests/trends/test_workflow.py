import subprocess
import sys

import pandas as pd
import pytest
import yaml

from riverflux.results import store
from support import ROOT
from support.peers import invented_record


@pytest.mark.workflow
@pytest.mark.slow
def test_trends_and_figures_of_a_basin_where_one_site_has_too_few_samples(tmp_path):
    record = invented_record(trend=0.05, limit=0.8)
    taken = record.samples
    samples = pd.DataFrame(
        {"site": "007/$a$", "date": record.days[taken.day], "constituent": "TP"}
        | {"value": taken.high_mg_l, "unit": "mg/L as P"}
    ).assign(remark=pd.Series(taken.censored).map({True: "<"}))
    tables = {
        "sites": pd.DataFrame({"site": ["007/$a$", "short"], "area_km2": 100, "gauge": "g"}),
        "gauges": pd.DataFrame({"gauge": ["g"], "area_km2": 100}),
        "discharge": pd.DataFrame({"gauge": "g", "date": record.days, "discharge_m3s": record.m3s}),
        "samples": pd.concat([samples, samples.head(40).assign(site="short")]),
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    basin = {name: f"{name}.csv" for name in tables}
    basin |= {"methods": ["wrtds_k"], "synthetic": True, "trends": {"replicates": 19}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"basins": {"b": basin}}))
    command = [sys.executable, "-m", "snakemake", "-c1", "-s", ROOT / "Snakefile"]
    command += ["--configfile", "config.yaml", "--", "results/b/figures/wrtds"]
    command += ["results/b/loads.csv"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr

    results = tmp_path / "results/b"
    long, short = store.read(results / "trends.csv").itertuples()
    assert (long.site, long.replicates) == ("007/$a$", 19)
    assert 0 < long.lower_pct < long.upper_pct
    assert long.flags.startswith("synthetic")
    assert "too_few_samples" in short.flags
    assert len(list((results / "figures/wrtds").glob("007*.png"))) == 3
    assert not list((results / "figures/wrtds").glob("short*"))
    drawn = store.read(next((results / "figures/wrtds").glob("*loads.csv")))
    loads = store.read(results / "loads.csv").query("site != 'short'")
    assert list(drawn["wrtds_k_kg"]) == list(loads["load_kg"])
    assert list(drawn["flow_normalised_kg"]) == list(loads["flow_normalised_kg"])
