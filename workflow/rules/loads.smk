"""Annual, seasonal, monthly and daily loads."""

LOADS = ["loads.csv", "loads_monthly.csv", "loads_seasonal.csv", "daily_loads.parquet", "models"]
RESULTS.append(lambda basin: LOADS * has_time_series(basin))


def method_settings(wildcards):
    basin = BASINS[wildcards.basin]
    return registry.settings_of(basin["methods"], basin)


rule estimate_loads:
    """Estimate the loads of a batch of sites."""
    input:
        sites=BATCH + "/sites.parquet",
        samples=BATCH + "/samples.parquet",
        flow=BATCH + "/flow.parquet",
    output:
        annual=BATCH + "/loads.parquet",
        monthly=BATCH + "/loads_monthly.parquet",
        daily=BATCH + "/daily_loads.parquet",
        models=directory(BATCH + "/models"),
    log:
        "results/{basin}/logs/estimate_loads/{batch}.log",
    params:
        library=LIBRARY,
        methods=setting("methods"),
        method_settings=method_settings,
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        seed=setting("seed"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/estimate_loads.py"


rule gather_loads:
    """Join the batches' annual loads."""
    input:
        parts=batches(BATCH + "/loads.parquet"),
        constituents=CLEAN + "/constituents.parquet",
    output:
        loads="results/{basin}/loads.csv",
    log:
        "results/{basin}/logs/gather_loads.log",
    threads: 2
    params:
        library=LIBRARY,
        constituents=setting("constituents"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_loads.py"


rule gather_months:
    """Join the batches' monthly loads, and add them up by season."""
    input:
        parts=batches(BATCH + "/loads_monthly.parquet"),
    output:
        monthly="results/{basin}/loads_monthly.csv",
        seasonal="results/{basin}/loads_seasonal.csv",
    log:
        "results/{basin}/logs/gather_months.log",
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
        seasons=setting("seasons"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_months.py"


rule gather_daily_loads:
    """Join the batches' daily loads."""
    input:
        parts=batches(BATCH + "/daily_loads.parquet"),
    output:
        table="results/{basin}/daily_loads.parquet",
    log:
        "results/{basin}/logs/gather_daily_loads.log",
    params:
        library=LIBRARY,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_daily_loads.py"


rule gather_models:
    """Join the diagnostics that the estimators gave for each batch."""
    input:
        parts=batches(BATCH + "/models"),
    output:
        folder=directory("results/{basin}/models"),
    log:
        "results/{basin}/logs/gather_models.log",
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_models.py"
