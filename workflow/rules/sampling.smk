"""Monte Carlo: how wrong a load is, given how the river was sampled."""


def design_settings(wildcards):
    """Give a design its own options only, so that another's do not rerun it."""
    basin = BASINS[wildcards.basin]
    options = {k: v for k, v in designs(basin)[wildcards.design].items() if k != "pilot_site"}
    shared = settings(*RECORD, *registry.SETTINGS)["settings"](wildcards)
    return shared | {"monte_carlo": {wildcards.design: options}}


rule describe_records:
    """Work out the flux duration and C–Q indicators of a batch of sites."""
    input:
        BATCHES,
    output:
        work=directory(WORK + "/describe_records/{batch}"),
    log:
        LOGS + "/describe_records/{batch}.log",
    params:
        batch=batch_folder,
        **settings(*RECORD),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/describe_records.py"


rule summarise_records:
    """Join the batches' indicators, and set the sampled flows beside the long-term ones."""
    input:
        work=work("ingest", "transfer_flow", "describe_records"),
    output:
        tables("indicators", "indicators_by_year", "sampling/duration_curves"),
        tables("sampling/load_variance", "sampling/flow_distribution", "sampling/flow_fits"),
        work=directory(WORK + "/summarise_records"),
    log:
        LOGS + "/summarise_records.log",
    params:
        **settings(),
    resources:
        **needs(mem_mb=1500, minutes=5),
    script:
        "../../scripts/summarise_records.py"


rule simulate_design:
    """Simulate one sampling design on a batch of sites."""
    input:
        BATCHES,
    output:
        work=directory(WORK + "/simulate_design/{batch}.{design}"),
    log:
        LOGS + "/simulate_design/{batch}.{design}.log",
    wildcard_constraints:
        design="|".join(plan.DEFAULTS),
    params:
        batch=batch_folder,
        settings=design_settings,
        library=installation.library_hash(*PRESENTATION),
    resources:
        **needs(mem_mb=1000, minutes=20),
    script:
        "../../scripts/simulate_design.py"


rule summarise_sampling:
    """Join the errors of every design, and set them beside the published nomograph."""
    input:
        work=work("simulate_design", "summarise_records"),
    output:
        tables("sampling_error", "sampling_error_by_year", "sampling/designs"),
        tables("sampling/rank_sums", "sampling/flow_spread", "sampling/stability"),
        tables("sampling/anova", "sampling/nomograph", "sampling/relations"),
        work=directory(WORK + "/summarise_sampling"),
    log:
        LOGS + "/summarise_sampling.log",
    params:
        **settings("monte_carlo"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/summarise_sampling.py"


rule correct_loads:
    """Correct the annual loads for the bias of their sampling frequency."""
    input:
        work=work("estimate_loads", "summarise_records", "summarise_sampling"),
    output:
        tables("sampling/corrected_loads", "sampling/frequency_trends"),
        work=directory(WORK + "/correct_loads"),
    log:
        LOGS + "/correct_loads.log",
    params:
        **settings("monte_carlo"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../scripts/correct_loads.py"
