import math

import pandas as pd
import pytest

from support import ROOT, riverflux, shared


@pytest.mark.slow
def test_st_louis_runs_from_its_tables_to_the_page(tmp_path, visit):
    folder = shared("data/st_louis")
    config = (ROOT / "benchmarks/configs/st_louis.yaml").read_text(encoding="utf-8")
    config = config.replace("../shared/data/st_louis", folder.as_posix())
    (tmp_path / "config.yaml").write_text(config, encoding="utf-8")
    done = riverflux("run", "config.yaml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    results = tmp_path / "results/st_louis"
    assert (results / "figures/sensors/st_louis_SSC_surrogate.png").exists()
    events = pd.read_csv(results / "storm_events.csv").query("constituent == 'SSC'")
    flood = events[events["method"] == "recommended"].nlargest(1, "load_kg").iloc[0]
    assert (flood["peak"], flood["peak_m3s"]) == ("2012-06-21 10:00:00", 1283)
    assert flood["load_pct"] > flood["water_pct"]

    with visit(results / "report.html") as page:
        said = page.text_content("main")
        assert "June 2012: " in said
        assert "At st_louis, sensors were reading while" in said
        assert "That is for samples alone" in said
        names = "area => area.data.map((trace) => trace.name)"
        assert "Doubted" in page.eval_on_selector("[data-plot=sensors] .plot", names)
        worth = pd.read_csv(results / "models/recommended_sensors.csv").set_index("constituent")
        factor = f"SSC by a factor of {math.exp(worth.at['SSC', 'rmse_ln']):.2f}."
        assert factor in page.text_content("[data-plot=sensors] figcaption")
        outages = "area => area.layout.shapes.map((shape) => shape.x0)"
        assert "2011-02-15" in page.eval_on_selector("[data-plot=sensors] .plot", outages)
        assert "Surrogate regression" in page.eval_on_selector(
            "[data-plot=calibration] .plot", names
        )
        assert "log(turbidity)" in page.text_content("[data-plot=calibration] figcaption")
