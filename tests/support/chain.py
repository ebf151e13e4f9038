"""The analysis rules in one process: each script's `main`, on real files."""

import runpy
from pathlib import Path
from types import SimpleNamespace

from riverflux.inputs.basin import read_basin
from riverflux.results import drawings, store
from support import ROOT

OUTPUTS = {
    "summarise_concentrations": "concentrations",
    "summarise_yields": "yields yields_by_method reaches notes",
    "correlate_drivers": "correlations notes",
    "regress_drivers": "regressions equations residuals model_ranking predictions "
    "predictions_by_runoff notes",
    "relate_nitrogen": "oxygen ammonium_ratios",
    "compare_with_publication": "reproduction",
}
DRAWING = ("draw_drivers", "draw_river", "draw_comparison", "draw_nitrogen")


class Files(dict):
    __getattr__ = dict.__getitem__


class Chain:
    """A basin's results in a folder. `loads` stands in for loads.csv."""

    def __init__(self, basin, folder, loads=None, **more):
        self.folder = Path(folder)
        tables = read_basin(basin)
        annual = tables.yields if loads is None else loads
        self.files = Files(folder=self.folder / "figures")
        for name, table in {**dict(tables.items()), "annual": annual, **more}.items():
            self.files[name] = self.folder / f"{name}.parquet"
            store.write(table, self.files[name])
        analysis = basin["analysis"]
        keys = ["constituents", "regressions", "method", "years", "nitrogen", "claims"]
        self.params = SimpleNamespace(
            **dict.fromkeys(keys) | basin | analysis,
            published=analysis.get("concentrations"),
            oxygen=analysis.get("nitrogen", {}).get("oxygen"),
            has_time_series=loads is not None,
        )
        self.files["tables"] = [self.files[name] for name in more]
        for script, names in OUTPUTS.items():
            if script != "compare_with_publication" or self.params.claims:
                own = {name: self.folder / f"{name}.csv" for name in names.split()}
                self.run(script, Files(own))
                self.files |= own
                self.files["tables"] += own.values()

    def run(self, script, output):
        log = [self.folder / "log"]
        job = SimpleNamespace(input=self.files, output=output, params=self.params, log=log)
        runpy.run_path(str(ROOT / "scripts" / f"{script}.py"))["main"](job)

    def __getitem__(self, name):
        return store.read(self.files[name])

    def drawings(self, monkeypatch, scripts=DRAWING):
        """Return the figures by name, without writing them."""
        drawn = {}
        monkeypatch.setattr(
            drawings, "write", lambda made, *_, **__: drawn.update({d.name: d for d in made})
        )
        for script in scripts:
            self.run(script, self.files)
        return drawn
