"""What WRTDS gives besides loads: trends, and the figures of each fit."""


def wrtds_results(basin):
    methods = {registry.find(name).name for name in basin["methods"]}
    wanted = has_time_series(basin) and bool(methods & {"wrtds", "wrtds_k"})
    return ["trends.csv", "trends_by_year.csv", "figures/wrtds"] * wanted


RESULTS.append(wrtds_results)


rule estimate_trends:
    """Bootstrap the flow-normalised loads of a batch of sites."""
    input:
        sites=BATCH + "/sites.parquet",
        samples=BATCH + "/samples.parquet",
        flow=BATCH + "/flow.parquet",
    output:
        changes=BATCH + "/trends.parquet",
        by_year=BATCH + "/trends_by_year.parquet",
    log:
        "results/{basin}/logs/estimate_trends/{batch}.log",
    params:
        library=LIBRARY,
        wrtds=setting("wrtds"),
        trends=setting("trends"),
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        seed=setting("seed"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/estimate_trends.py"


rule gather_trends:
    """Join the batches' trends."""
    input:
        changes=batches(BATCH + "/trends.parquet"),
        by_year=batches(BATCH + "/trends_by_year.parquet"),
    output:
        changes="results/{basin}/trends.csv",
        by_year="results/{basin}/trends_by_year.csv",
    log:
        "results/{basin}/logs/gather_trends.log",
    params:
        library=LIBRARY,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_trends.py"


rule draw_wrtds:
    """Draw the annual loads, the concentration surface and the residuals of each WRTDS fit."""
    input:
        all_sites=CLEAN + "/sites.parquet",
        sites=batches(BATCH + "/sites.parquet"),
        samples=batches(BATCH + "/samples.parquet"),
        flow=batches(BATCH + "/flow.parquet"),
        loads="results/{basin}/loads.csv",
        changes="results/{basin}/trends.csv",
        by_year="results/{basin}/trends_by_year.csv",
    output:
        folder=directory("results/{basin}/figures/wrtds"),
    log:
        "results/{basin}/logs/draw_wrtds.log",
    params:
        library=LIBRARY,
        wrtds=setting("wrtds"),
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        site_figures=setting("site_figures"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_wrtds.py"
