"""How often to sample."""

from riverflux.advice.surveys import STORM_METHOD

ADVICE = ["advice.csv", "advice_summary.csv", "figures/advice"]
RESULTS.append(lambda basin: ADVICE * (has_time_series(basin) and bool(basin["advice"])))


def advice_settings(wildcards):
    basin = BASINS[wildcards.basin]
    methods = basin["advice"]["methods"] if basin["advice"] else []
    own = {key: basin.get(key) for key in ("advice", "synthetic")}
    return own | registry.settings_of([*methods, STORM_METHOD], basin)


rule advise:
    """Survey plausible daily records of a batch of sites."""
    input:
        sites=BATCH + "/sites.parquet",
        samples=BATCH + "/samples.parquet",
        flow=BATCH + "/flow.parquet",
    output:
        by_interval=BATCH + "/advice.parquet",
        summary=BATCH + "/advice_summary.parquet",
    log:
        "results/{basin}/logs/advise/{batch}.log",
    params:
        library=LIBRARY,
        settings=advice_settings,
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        seed=setting("seed"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/advise.py"


rule gather_advice:
    """Join the batches' advice."""
    input:
        by_interval=batches(BATCH + "/advice.parquet"),
        summary=batches(BATCH + "/advice_summary.parquet"),
    output:
        by_interval="results/{basin}/advice.csv",
        summary="results/{basin}/advice_summary.csv",
    log:
        "results/{basin}/logs/gather_advice.log",
    params:
        library=LIBRARY,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_advice.py"


rule draw_advice:
    """Draw which intervals are enough at which sites."""
    input:
        by_interval="results/{basin}/advice.csv",
        summary="results/{basin}/advice_summary.csv",
    output:
        folder=directory("results/{basin}/figures/advice"),
    log:
        "results/{basin}/logs/draw_advice.log",
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_advice.py"
