"""From the user's files to clean tables."""

from riverflux.inputs.basin import TABLES
from riverflux.inputs.basin import input_paths

RESULTS.append(lambda basin: ["data_checks.csv"])


def input_files(wildcards):
    """List a basin's files. The job explains a missing one, along with all other problems."""
    basin = BASINS[wildcards.basin]
    paths = [path for path in input_paths(basin) if "generate" in basin or Path(path).is_file()]
    return [path for path in paths if "{" not in path]


def unwatched_files(wildcards):
    """Watch the files whose braces Snakemake would take for wildcards."""
    paths = [Path(path) for path in input_paths(BASINS[wildcards.basin]) if "{" in path]
    return [(path.stat().st_size, path.stat().st_mtime_ns) for path in paths if path.is_file()]


def ingest_settings(wildcards):
    basin = BASINS[wildcards.basin]
    keys = (*TABLES, "read", "sums", "negative_flow", "constituents")
    return {key: basin[key] for key in keys if key in basin}


rule ingest:
    """Read, validate and convert a basin's input tables."""
    input:
        input_files,
    output:
        sites=CLEAN + "/sites.parquet",
        gauges=CLEAN + "/gauges.parquet",
        discharge=CLEAN + "/discharge.parquet",
        readings=CLEAN + "/readings.parquet",
        samples=CLEAN + "/samples.parquet",
        constituents=CLEAN + "/constituents.parquet",
        yields=CLEAN + "/yields.parquet",
        checks="results/{basin}/data_checks.csv",
    log:
        "results/{basin}/logs/ingest.log",
    threads: 2
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        settings=ingest_settings,
        unwatched=unwatched_files,
    script:
        "../../scripts/ingest.py"
