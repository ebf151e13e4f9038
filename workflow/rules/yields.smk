"""Yields and their regressions. These rules serve measured and published basins alike."""

from riverflux.supplements.tables import files as supplements


rule summarise_runoff:
    """Add up a batch's runoff by year and season, and fit daily yield to daily runoff."""
    input:
        BATCHES,
    output:
        work=directory(WORK + "/summarise_runoff/{batch}"),
    log:
        LOGS + "/summarise_runoff/{batch}.log",
    params:
        batch=batch_folder,
        **settings("constituents", "seasons", "year_start_month"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/summarise_runoff.py"


rule summarise_yields:
    """Choose the years that sites are compared in, and give each site and reach its yield."""
    input:
        user_files(supplements),
        work=work("ingest", "estimate_loads"),
    output:
        tables("yields", "yields_by_method", "reaches", "concentrations"),
        work=directory(WORK + "/summarise_yields"),
    log:
        LOGS + "/summarise_yields.log",
    params:
        files=contents(supplements),
        **settings("analysis", "constituents", "seasons", "sums", "year_start_month"),
    resources:
        **needs(mem_mb=1500, minutes=5),
    script:
        "../../scripts/summarise_yields.py"


rule regress_yields:
    """Correlate and regress the yields on runoff, people and land use."""
    input:
        user_files(supplements),
        work=work("ingest", "summarise_yields"),
    output:
        tables("correlations", "regressions", "equations", "residuals", "model_ranking"),
        tables("predictions", "predictions_by_runoff", "analysis_notes"),
        work=directory(WORK + "/regress_yields"),
    log:
        LOGS + "/regress_yields.log",
    params:
        files=contents(supplements),
        **settings("analysis", "regressions", "seed"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/regress_yields.py"
