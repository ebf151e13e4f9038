"""From the user's files to clean tables."""

from riverflux.inputs.basin import TABLES, input_paths


def given_tables(basin):
    return [] if basin["generate"] else input_paths(basin)


def generated_tables(wildcards):
    basin = BASINS[wildcards.basin]
    return input_paths(basin) if basin["generate"] else []


rule ingest:
    """Read, check and convert a basin's input tables."""
    input:
        user_files(given_tables),
        generated_tables,
        RECORDS,
    output:
        tables("data_checks"),
        work=directory(WORK + "/ingest"),
    log:
        LOGS + "/ingest.log",
    threads: 2
    params:
        files=contents(given_tables),
        **settings(*TABLES, "read", "sums", "negative_flow", "constituents", "surrogates"),
    resources:
        **needs(mem_mb=2000, minutes=5),
    script:
        "../../scripts/ingest.py"
