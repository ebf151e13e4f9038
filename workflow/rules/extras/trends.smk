"""Is it changing, and does it meet the target?"""


rule estimate_trends:
    """Normalise the loads of a batch of sites, and follow their flows."""
    input:
        BATCHES,
        fits=batch_fits,
    output:
        work=directory(WORK + "/estimate_trends/{batch}"),
    log:
        LOGS + "/estimate_trends/{batch}.log",
    params:
        batch=batch_folder,
        **settings(*RECORD, "methods", "wrtds", "trends"),
    resources:
        **needs(mem_mb=1000, minutes=75),
    script:
        "../../../scripts/estimate_trends.py"


rule summarise_trends:
    """Join the batches' trends, and run the seasonal Kendall tests."""
    input:
        work=work("ingest", "estimate_trends"),
    output:
        tables("trends", "trends_by_year", "flow_trends", "flow_history"),
        tables("kendall", "kendall_regional"),
        work=directory(WORK + "/summarise_trends"),
    log:
        LOGS + "/summarise_trends.log",
    params:
        **settings("constituents", "year_start_month", "trends"),
    resources:
        **needs(mem_mb=2500, minutes=10),
    script:
        "../../../scripts/summarise_trends.py"


rule compute_duration_curves:
    """Check the targets against the input, and make the load-duration curves."""
    input:
        work=work("ingest"),
    output:
        tables("load_duration", "load_duration_points"),
        work=directory(WORK + "/compute_duration_curves"),
    log:
        LOGS + "/compute_duration_curves.log",
    params:
        **settings("constituents", "targets"),
    resources:
        **needs(mem_mb=2500, minutes=10),
    script:
        "../../../scripts/compute_duration_curves.py"


rule assess_targets:
    """Hold each year of a batch of sites against the targets."""
    input:
        BATCHES,
        fits=batch_fits,
        checked=work("compute_duration_curves"),
    output:
        work=directory(WORK + "/assess_targets/{batch}"),
    log:
        LOGS + "/assess_targets/{batch}.log",
    params:
        batch=batch_folder,
        **settings(*RECORD, "trends", "targets"),
    resources:
        **needs(mem_mb=1000, minutes=15),
    script:
        "../../../scripts/assess_targets.py"
