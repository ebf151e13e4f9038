"""The figures and daily tables of single sites."""

SITE_RESULTS = ["figures/hydrograph", "figures/concentration_flow", "figures/annual_loads", "daily"]
RESULTS.append(lambda basin: SITE_RESULTS * has_time_series(basin))


rule draw_records:
    """Draw each chosen site's hydrograph, or its concentrations against flow."""
    input:
        all_sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
        sites=batches(BATCH + "/sites.parquet"),
        samples=batches(BATCH + "/samples.parquet"),
        flow=batches(BATCH + "/flow.parquet"),
    output:
        figures=directory("results/{basin}/figures/{kind,hydrograph|concentration_flow}"),
    log:
        "results/{basin}/logs/draw_records/{kind}.log",
    params:
        library=LIBRARY,
        site_figures=setting("site_figures"),
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_records.py"


rule draw_annual_loads:
    """Draw each chosen site's annual loads by method."""
    input:
        all_sites=CLEAN + "/sites.parquet",
        loads="results/{basin}/loads.csv",
    output:
        figures=directory("results/{basin}/figures/annual_loads"),
    log:
        "results/{basin}/logs/draw_annual_loads.log",
    params:
        library=LIBRARY,
        site_figures=setting("site_figures"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_annual_loads.py"


rule write_daily_tables:
    """Write each chosen site's daily flow and loads as CSV."""
    input:
        all_sites=CLEAN + "/sites.parquet",
        flow=batches(BATCH + "/flow.parquet"),
        loads=batches(BATCH + "/daily_loads.parquet"),
    output:
        folder=directory("results/{basin}/daily"),
    log:
        "results/{basin}/logs/write_daily_tables.log",
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
        site_figures=setting("site_figures"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/write_daily_tables.py"
