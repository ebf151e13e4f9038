"""Where does it come from?"""

from riverflux.supplements.reaches import files as network_files


rule attribute_sources:
    """Fit a mass balance along the river, and split each reach's load by source."""
    input:
        user_files(network_files),
        RECORDS,
        work=work("ingest", "summarise_yields"),
    output:
        directory(RESULTS + "/sources"),
        work=directory(WORK + "/attribute_sources"),
    log:
        LOGS + "/attribute_sources.log",
    params:
        files=contents(network_files),
        **settings("sources", "targets", "seed"),
    resources:
        **needs(mem_mb=2500, minutes=15),
    script:
        "../../../scripts/attribute_sources.py"
