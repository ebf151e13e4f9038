"""Is the load changing?"""


rule estimate_trends:
    """Bootstrap the flow-normalised loads of a batch of sites."""
    input:
        BATCHES,
        fits=batch_fits,
    output:
        work=directory(WORK + "/estimate_trends/{batch}"),
    log:
        LOGS + "/estimate_trends/{batch}.log",
    params:
        batch=batch_folder,
        **settings(*RECORD, "wrtds", "trends"),
    resources:
        **needs(mem_mb=1000, minutes=75),
    script:
        "../../../scripts/estimate_trends.py"
