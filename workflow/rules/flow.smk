"""Daily flow at the gauges, then at the sites."""


def batches_lost(basin):
    """Snakemake would leave a deleted checkpoint unmade, and look for no change beyond it."""
    lost = not Path("results", basin, "work/transfer_flow").exists()
    return launch.stamp(f"batches.{basin}", renew=lost and workflow.is_main_process)


# Not in an input function: by then Snakemake may have listed the folder, and would miss a new file.
BATCHES_LOST = {name: batches_lost(name) for name in BASINS}


rule fill_gauges:
    """Fill the gauges' gaps, and measure the donors' skill."""
    input:
        work=work("ingest"),
    output:
        tables("donors"),
        work=directory(WORK + "/fill_gauges"),
    log:
        LOGS + "/fill_gauges.log",
    threads: 2
    params:
        **settings("donors", "filling", "max_interpolated_days", "year_start_month"),
    resources:
        **needs(mem_mb=2500, minutes=5),
    script:
        "../../scripts/fill_gauges.py"


checkpoint transfer_flow:
    """Scale the gauges' flow to the sites by area, and write the sites in batches."""
    input:
        lambda wildcards: BATCHES_LOST[wildcards.basin],
        work=work("ingest", "fill_gauges"),
    output:
        work=directory(WORK + "/transfer_flow"),
    log:
        LOGS + "/transfer_flow.log",
    threads: 2
    params:
        **settings("batch_size", "year_start_month"),
    resources:
        **needs(mem_mb=2500, minutes=5),
    script:
        "../../scripts/transfer_flow.py"
