"""Loads, in batches of sites, and the rule that joins any stage's batches."""


rule estimate_loads:
    """Estimate the annual, seasonal, monthly and daily loads of a batch of sites."""
    input:
        BATCHES,
    output:
        work=directory(WORK + "/estimate_loads/{batch}"),
    log:
        LOGS + "/estimate_loads/{batch}.log",
    params:
        batch=batch_folder,
        **settings(*RECORD, "methods", *registry.SETTINGS, "seasons", "storm_events"),
    resources:
        **needs(mem_mb=2000, minutes=30),
    script:
        "../../scripts/estimate_loads.py"


rule gather:
    """Join the batches' parts of one result."""
    input:
        work=lambda wildcards: folders(GATHERED[wildcards.result], wildcards.basin),
    output:
        RESULTS + "/{result}",
    log:
        LOGS + "/gather/{result}.log",
    wildcard_constraints:
        result="|".join(re.escape(name) for name in GATHERED if "." in name),
    params:
        **settings(),
    resources:
        **needs(mem_mb=2500, minutes=5),
    script:
        "../../scripts/gather.py"


use rule gather as gather_folder with:
    output:
        directory(RESULTS + "/{result}"),
    wildcard_constraints:
        result="|".join(name for name in GATHERED if "." not in name),


rule write_daily_tables:
    """Write each chosen site's daily flow and loads as CSV."""
    input:
        work=work("ingest", "transfer_flow", "estimate_loads"),
    output:
        directory(RESULTS + "/daily"),
    log:
        LOGS + "/write_daily_tables.log",
    params:
        **settings("site_figures"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/write_daily_tables.py"
