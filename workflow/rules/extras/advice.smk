"""How often to sample."""


rule advise:
    """Survey plausible daily records of a batch of sites."""
    input:
        BATCHES,
        fits=batch_fits,
    output:
        work=directory(WORK + "/advise/{batch}"),
    log:
        LOGS + "/advise/{batch}.log",
    params:
        batch=batch_folder,
        **settings(*RECORD, "advice", *registry.SETTINGS),
    resources:
        **needs(mem_mb=1000, minutes=25),
    script:
        "../../../scripts/advise.py"
