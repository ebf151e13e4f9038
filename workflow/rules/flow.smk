"""Daily flow at the gauges, then at the sites."""

RESULTS.append(lambda basin: ["donors.csv", "daily_flow.parquet"] * has_time_series(basin))


rule fill_gauges:
    """Fill the gauges' gaps, and measure the donors' skill."""
    input:
        sites=CLEAN + "/sites.parquet",
        gauges=CLEAN + "/gauges.parquet",
        discharge=CLEAN + "/discharge.parquet",
        samples=CLEAN + "/samples.parquet",
    output:
        flow="results/{basin}/work/gauge_flow.parquet",
        donors="results/{basin}/donors.csv",
    log:
        "results/{basin}/logs/fill_gauges.log",
    threads: 2
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
        donors=setting("donors"),
        year_start_month=setting("year_start_month"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/fill_gauges.py"


checkpoint split_batches:
    """Transfer the flow to the sites, and write the sites in batches."""
    input:
        sites=CLEAN + "/sites.parquet",
        gauges=CLEAN + "/gauges.parquet",
        readings=CLEAN + "/readings.parquet",
        samples=CLEAN + "/samples.parquet",
        flow="results/{basin}/work/gauge_flow.parquet",
    output:
        batches="results/{basin}/work/batches.parquet",
    log:
        "results/{basin}/logs/split_batches.log",
    threads: 2
    params:
        library=LIBRARY,
        batch_size=setting("batch_size"),
        year_start_month=setting("year_start_month"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/split_batches.py"


rule gather_daily_flow:
    """Join the batches' daily flow."""
    input:
        parts=batches(BATCH + "/flow.parquet"),
    output:
        table="results/{basin}/daily_flow.parquet",
    log:
        "results/{basin}/logs/gather_daily_flow.log",
    params:
        library=LIBRARY,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_daily_flow.py"
