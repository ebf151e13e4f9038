"""From yields onward. These rules serve basins with time series and published ones alike."""

NOTES = "results/{basin}/work/notes"
COMPARISONS = ["analysis_notes.csv", "concentrations.csv", "figures/drivers"]
RESULTS.append(lambda basin: COMPARISONS + ["runoff.csv"] * has_time_series(basin))


def analysis(key):
    """Pass one key of `analysis` to a rule."""
    return lambda wildcards: BASINS[wildcards.basin]["analysis"].get(key)


def analysis_files(*keys):
    """List the files that keys of `analysis` name. The job explains a missing one."""

    def paths(wildcards):
        values = [analysis(key)(wildcards) for key in keys]
        entries = [one for value in values for one in (value if type(value) is list else [value])]
        return [path for path in entries if type(path) is str and Path(path).is_file()]

    return paths


def oxygen(wildcards):
    return (analysis("nitrogen")(wildcards) or {}).get("oxygen")


def annual_yields(wildcards):
    measured = has_time_series(BASINS[wildcards.basin])
    pattern = "results/{basin}/loads.csv" if measured else CLEAN + "/yields.parquet"
    return pattern.format(basin=wildcards.basin)


rule summarise_concentrations:
    """Summarise the concentrations by season, or read a published summary."""
    input:
        analysis_files("concentrations"),
        sites=CLEAN + "/sites.parquet",
        samples=CLEAN + "/samples.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        concentrations="results/{basin}/concentrations.csv",
    log:
        "results/{basin}/logs/summarise_concentrations.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        published=analysis("concentrations"),
        seasons=setting("seasons"),
        sums=setting("sums"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/summarise_concentrations.py"


rule summarise_runoff:
    """Add up a batch's runoff by year and season, and fit daily yield to daily runoff."""
    input:
        sites=BATCH + "/sites.parquet",
        samples=BATCH + "/samples.parquet",
        flow=BATCH + "/flow.parquet",
    output:
        runoff=BATCH + "/runoff.parquet",
        power_laws=BATCH + "/power_laws.parquet",
    log:
        "results/{basin}/logs/summarise_runoff/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        constituents=setting("constituents"),
        seasons=setting("seasons"),
        year_start_month=setting("year_start_month"),
    script:
        "../../scripts/summarise_runoff.py"


rule gather_runoff:
    """Join the batches' runoff and power laws."""
    input:
        runoff=batches(BATCH + "/runoff.parquet"),
        power_laws=batches(BATCH + "/power_laws.parquet"),
    output:
        runoff="results/{basin}/runoff.csv",
        power_laws="results/{basin}/power_laws.csv",
    log:
        "results/{basin}/logs/gather_runoff.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
    script:
        "../../scripts/gather_runoff.py"


rule summarise_yields:
    """Choose the years that sites are compared in, and give each site and reach its yield."""
    input:
        annual=annual_yields,
        sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        yields="results/{basin}/yields.csv",
        yields_by_method="results/{basin}/yields_by_method.csv",
        reaches="results/{basin}/reaches.csv",
        notes=NOTES + "/yields.parquet",
    log:
        "results/{basin}/logs/summarise_yields.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        constituents=setting("constituents"),
        method=analysis("method"),
        years=analysis("years"),
        max_donor_pct=analysis("max_donor_pct"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/summarise_yields.py"


rule correlate_drivers:
    """Correlate yields and concentrations with runoff, population and land use."""
    input:
        yields="results/{basin}/yields.csv",
        concentrations="results/{basin}/concentrations.csv",
        sites=CLEAN + "/sites.parquet",
    output:
        correlations="results/{basin}/correlations.csv",
        notes=NOTES + "/correlations.parquet",
    log:
        "results/{basin}/logs/correlate_drivers.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        regressions=setting("regressions"),
        oxygen=oxygen,
        synthetic=setting("synthetic"),
    script:
        "../../scripts/correlate_drivers.py"


rule regress_drivers:
    """Fit and rank the yield models, and apply them to the listed catchments."""
    input:
        analysis_files("equations", "catchments"),
        yields="results/{basin}/yields.csv",
        sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        regressions="results/{basin}/regressions.csv",
        equations="results/{basin}/equations.csv",
        residuals="results/{basin}/residuals.csv",
        model_ranking="results/{basin}/model_ranking.csv",
        predictions="results/{basin}/predictions.csv",
        predictions_by_runoff="results/{basin}/predictions_by_runoff.csv",
        notes=NOTES + "/regressions.parquet",
    log:
        "results/{basin}/logs/regress_drivers.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        regressions=setting("regressions"),
        equations=analysis("equations"),
        catchments=analysis("catchments"),
        replicates=analysis("replicates"),
        seed=setting("seed"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/regress_drivers.py"


rule gather_analysis_notes:
    """List what the comparisons left out, could not do or doubt."""
    input:
        parts=[f"{NOTES}/{step}.parquet" for step in ("yields", "correlations", "regressions")],
    output:
        notes="results/{basin}/analysis_notes.csv",
    log:
        "results/{basin}/logs/gather_analysis_notes.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
    script:
        "../../scripts/gather_analysis_notes.py"


rule draw_drivers:
    """Draw yield against each driver, and the regressions' diagnostics."""
    input:
        yields="results/{basin}/yields.csv",
        residuals="results/{basin}/residuals.csv",
        model_ranking="results/{basin}/model_ranking.csv",
        sites=CLEAN + "/sites.parquet",
        constituents=CLEAN + "/constituents.parquet",
    output:
        folder=directory("results/{basin}/figures/drivers"),
    log:
        "results/{basin}/logs/draw_drivers.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        regressions=setting("regressions"),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/draw_drivers.py"


include: "river.smk"
include: "reproduction.smk"
