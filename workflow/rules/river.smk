"""The river from source to mouth, and beside other rivers. Settings and columns switch these on."""


def river_results(basin):
    settings = basin["analysis"]
    compared = settings["equations"] or settings["rivers"] or settings["catchments"]
    return [
        "figures/river",
        *["figures/comparison"] * bool(compared),
        *["oxygen.csv", "figures/nitrogen"] * ("nitrogen" in settings),
        *["figures/runoff"] * ("runoff_sites" in settings and has_time_series(basin)),
    ]


RESULTS.append(river_results)


rule relate_nitrogen:
    """Estimate the oxygen that nitrification takes, and set ammonium against nitrate."""
    input:
        analysis_files("rivers"),
        concentrations="results/{basin}/concentrations.csv",
        sites=CLEAN + "/sites.parquet",
        samples=CLEAN + "/samples.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        oxygen="results/{basin}/oxygen.csv",
        ammonium_ratios="results/{basin}/ammonium_ratios.csv",
    log:
        "results/{basin}/logs/relate_nitrogen.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        nitrogen=analysis("nitrogen"),
        rivers=analysis("rivers"),
        years=analysis("years"),
        year_start_month=setting("year_start_month"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/relate_nitrogen.py"


rule draw_nitrogen:
    """Draw oxygen beside the nitrification estimate, and ammonium against nitrate + nitrite."""
    input:
        oxygen="results/{basin}/oxygen.csv",
        ammonium_ratios="results/{basin}/ammonium_ratios.csv",
        sites=CLEAN + "/sites.parquet",
    output:
        folder=directory("results/{basin}/figures/nitrogen"),
    log:
        "results/{basin}/logs/draw_nitrogen.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
    script:
        "../../scripts/draw_nitrogen.py"


rule draw_river:
    """Draw the network, and concentrations and species along it."""
    input:
        yields="results/{basin}/yields.csv",
        concentrations="results/{basin}/concentrations.csv",
        sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        folder=directory("results/{basin}/figures/river"),
    log:
        "results/{basin}/logs/draw_river.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        oxygen=oxygen,
        synthetic=setting("synthetic"),
    script:
        "../../scripts/draw_river.py"


rule draw_runoff:
    """Draw chosen sites' concentration and daily yield against runoff, and their cumulative yield."""
    input:
        sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
        samples=batches(BATCH + "/samples.parquet"),
        flow=batches(BATCH + "/flow.parquet"),
    output:
        folder=directory("results/{basin}/figures/runoff"),
    log:
        "results/{basin}/logs/draw_runoff.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        runoff_sites=analysis("runoff_sites"),
        constituents=setting("constituents"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/draw_runoff.py"


rule draw_comparison:
    """Draw the sites beside published equations and other rivers, and the catchments' export."""
    input:
        analysis_files("equations", "rivers", "catchments"),
        yields="results/{basin}/yields.csv",
        regressions="results/{basin}/regressions.csv",
        predictions_by_runoff="results/{basin}/predictions_by_runoff.csv",
        sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        folder=directory("results/{basin}/figures/comparison"),
    log:
        "results/{basin}/logs/draw_comparison.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        equations=analysis("equations"),
        rivers=analysis("rivers"),
        catchments=analysis("catchments"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/draw_comparison.py"
