"""The figures."""

# Each folder of figures, and the stages whose tables it draws besides the input.
DRAWN_FROM = {
    "hydrograph": ["transfer_flow"],
    "concentration_flow": ["transfer_flow"],
    "runoff": ["transfer_flow"],
    "recommended": ["estimate_loads"],
    "sensors": ["transfer_flow", "estimate_loads"],
    "wrtds": ["transfer_flow", "estimate_loads", "summarise_trends"],
    "trends": ["summarise_trends"],
    "targets": ["assess_targets", "compute_duration_curves"],
    "annual_loads": ["estimate_loads", "score_methods"],
    "true_error": ["score_methods"],
    "river": ["summarise_yields"],
    "nitrogen": ["summarise_yields", "relate_nitrogen"],
    "drivers": ["summarise_yields", "regress_yields"],
    "comparison": ["summarise_yields", "regress_yields"],
    "sampling": ["simulate_design", "summarise_records", "summarise_sampling", "correct_loads"],
    "advice": ["advise"],
    "sources": ["attribute_sources"],
}
DRAWN_WITH = (*RECORD, "site_figures", "analysis", "regressions", "wrtds", "targets")


rule draw:
    """Draw one folder of figures."""
    input:
        work=lambda wildcards: work("ingest", *DRAWN_FROM[wildcards.kind])(wildcards),
    output:
        directory(RESULTS + "/figures/{kind}"),
    log:
        LOGS + "/draw/{kind}.log",
    wildcard_constraints:
        kind="|".join(DRAWN_FROM),
    params:
        files=contents(supplements),
        **settings(*DRAWN_WITH, without=("api", "cli", "report")),
    resources:
        **needs(mem_mb=1000, minutes=20),
    script:
        "../../scripts/draw.py"
