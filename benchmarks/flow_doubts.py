"""How many faults planted in real hydrographs are caught, and how many sound years are flagged.

    uv run python benchmarks/flow_doubts.py [FAULTS_PER_YEAR [SEED]]

Each fault moves the water of at least one year by a fifth. It is caught if all those are flagged.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import gauges


def main(faults_per_year: float = 2, seed: float = 2024) -> None:
    rng, planted, untouched = np.random.default_rng(int(seed)), [], {}
    for name in gauges.NETWORKS:
        flows, area_km2 = gauges.network(name)
        whole, flagged = gauges.whole_years(flows), gauges.flagged_years(flows, area_km2)
        n_years = sum(map(len, whole.values()))
        alone = sum(
            len(gauges.flagged_years(flows.loc[str(year), [gauge]], area_km2)[gauge])
            for gauge in flows
            for year in whole[gauge]
        )
        untouched[name] = n_years, sum(len(whole[g] & flagged[g]) for g in flows), alone
        trials = gauges.trials(flows, area_km2, round(faults_per_year * n_years), rng)
        planted += [trial | {"network": name} for trial in trials]
    years = pd.DataFrame(untouched, index=["years", "flagged", "flagged_if_read_alone"]).T
    years.loc["all"] = years.sum()
    print(years.assign(flagged_pct=100 * years["flagged"] / years["years"]).round(1), end="\n\n")
    faults = pd.DataFrame(planted).assign(all="all")
    for by in ("network", ["kind", "size"], "kind", "all"):
        groups = faults.groupby(by, dropna=False)
        percent = 100 * groups[["caught", "no_other_year"]].mean()
        print(percent.round(1).assign(faults=groups.size()), end="\n\n")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
