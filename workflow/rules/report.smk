"""The page, and the workbook of the main tables."""

RESULTS.append(lambda basin: ["report.html", "tables.xlsx"])

# The tables to show, each under a result that tells whether a basin has them.
REPORTED = {
    "data_checks.csv": ["work/clean/sites.parquet", "work/clean/constituents.parquet"],
    "loads.csv": ["models", "donors.csv"],
    "trends.csv": [],
    "true_error.csv": [],
    "analysis_notes.csv": [
        "yields.csv",
        "yields_by_method.csv",
        "reaches.csv",
        "concentrations.csv",
        "correlations.csv",
        "equations.csv",
        "regressions.csv",
        "residuals.csv",
        "model_ranking.csv",
        "predictions.csv",
    ],
    "indicators.csv": [],
    "sampling_error.csv": ["sampling/designs.csv"],
    "advice.csv": ["advice_summary.csv"],
    "reproduction.csv": [],
}


def reported_tables(wildcards):
    made = {result for stage in RESULTS for result in stage(BASINS[wildcards.basin])}
    names = [name for key, more in REPORTED.items() if key in made for name in (key, *more)]
    return [f"results/{wildcards.basin}/{name}" for name in names]


def reported_sources(wildcards):
    """List every file of the user's that the results rest on."""
    generator = BASINS[wildcards.basin].get("generate", {}).values()
    extras = analysis_files("concentrations", "equations", "catchments", "rivers", "claims")
    return list(dict.fromkeys([*generator, *input_files(wildcards), *extras(wildcards)]))


def batches_if_any(pattern):
    paths = batches(pattern)
    return lambda wildcards: paths(wildcards) if has_time_series(BASINS[wildcards.basin]) else []


rule write_report:
    """Write the page that sums up a basin."""
    input:
        tables=reported_tables,
        sources=reported_sources,
        samples=batches_if_any(BATCH + "/samples.parquet"),
        flow=batches_if_any(BATCH + "/flow.parquet"),
    output:
        page="results/{basin}/report.html",
    log:
        "results/{basin}/logs/write_report.log",
    params:
        library=LIBRARY,
        settings=lambda wildcards: BASINS[wildcards.basin],
    conda:
        ENVIRONMENT
    script:
        "../../scripts/write_report.py"


rule write_workbook:
    """Write the main tables as one workbook."""
    input:
        tables=reported_tables,
        sources=reported_sources,
    output:
        workbook="results/{basin}/tables.xlsx",
    log:
        "results/{basin}/logs/write_workbook.log",
    params:
        library=LIBRARY,
        settings=lambda wildcards: BASINS[wildcards.basin],
    conda:
        ENVIRONMENT
    script:
        "../../scripts/write_workbook.py"
