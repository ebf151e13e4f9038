"""The page, and the workbook of the main tables."""

REPORTED = """
    ingest fill_gauges estimate_loads score_methods summarise_yields regress_yields
    summarise_records summarise_sampling advise compare_with_publication
    summarise_trends assess_targets compute_duration_curves attribute_sources
""".split()


def sources(basin):
    """List every file of the user's that the results rest on."""
    paths = [*scenario_files(basin), *given_tables(basin), *supplements(basin), *claim_files(basin)]
    paths += network_files(basin)
    return [*paths, basin["geojson"]] if basin["geojson"] else paths


rule write_report:
    """Write the page that sums up a basin."""
    input:
        work=work(*REPORTED),
        batches=work("transfer_flow"),
    output:
        page=RESULTS + "/report.html",
        summary=RESULTS + "/summary.txt",
        guide=RESULTS + "/README.md",
    log:
        LOGS + "/write_report.log",
    params:
        files=contents(sources),
        results=lambda wildcards: targets(wildcards.basin),
        settings=lambda wildcards: BASINS[wildcards.basin],
        library=installation.library_hash("api", "cli"),
    resources:
        **needs(mem_mb=2000, minutes=5),
    script:
        "../../scripts/write_report.py"


rule write_workbook:
    """Write the main tables as one workbook."""
    input:
        work=work(*REPORTED),
    output:
        RESULTS + "/tables.xlsx",
    log:
        LOGS + "/write_workbook.log",
    params:
        files=contents(sources),
        settings=lambda wildcards: BASINS[wildcards.basin],
        library=installation.library_hash("api", "cli"),
    resources:
        **needs(mem_mb=2000, minutes=5),
    script:
        "../../scripts/write_workbook.py"


rule write_index:
    """Write the page that leads to every basin in results/."""
    input:
        [f"results/{name}/summary.txt" for name in BASINS if "write_report" in stages(BASINS[name])],
    output:
        "results/index.html",
    log:
        "results/.index.log",
    params:
        library=installation.library_hash("api", "cli"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/write_index.py"
