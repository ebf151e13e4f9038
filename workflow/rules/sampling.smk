"""How wrong a load is, given how the river was sampled."""

from riverflux.sampling import plan as sampling_plan

SAMPLING = "results/{basin}/sampling"
SAMPLING_RESULTS = [
    "indicators.csv",
    "sampling_error.csv",
    "sampling/nomograph.csv",
    "sampling/corrected_loads.csv",
    "figures/sampling",
]
RESULTS.append(lambda basin: SAMPLING_RESULTS * has_time_series(basin))


def chosen_designs(wildcards):
    return sampling_plan.chosen(BASINS[wildcards.basin]["monte_carlo"])


def design_options(wildcards):
    options = chosen_designs(wildcards)[wildcards.design]
    return {key: value for key, value in options.items() if key != "pilot_site"}


def design_method_settings(wildcards):
    methods = sampling_plan.methods(wildcards.design, design_options(wildcards))
    return registry.settings_of(methods, BASINS[wildcards.basin])


def design_batches(wildcards):
    return [
        path
        for design in chosen_designs(wildcards)
        for path in batches(f"{BATCH}/designs/{design}")(wildcards)
    ]


def flow_spread_sets(wildcards):
    drawn = "random" in chosen_designs(wildcards)
    return batches(BATCH + "/flow_spread_sets/random.parquet")(wildcards) if drawn else []


rule describe_records:
    """Work out the flux duration and C–Q indicators of a batch of sites."""
    input:
        sites=BATCH + "/sites.parquet",
        samples=BATCH + "/samples.parquet",
        flow=BATCH + "/flow.parquet",
        readings=BATCH + "/readings.parquet",
    output:
        tables=directory(BATCH + "/indicators"),
    log:
        "results/{basin}/logs/describe_records/{batch}.log",
    params:
        library=LIBRARY,
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        seed=setting("seed"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/describe_records.py"


rule simulate_design:
    """Simulate one sampling design on a batch of sites."""
    input:
        **rules.describe_records.input,
    output:
        tables=directory(BATCH + "/designs/{design}"),
        # Too long to gather for a large basin, and only the figures need it.
        sets=BATCH + "/flow_spread_sets/{design}.parquet",
    log:
        "results/{basin}/logs/simulate_design/{batch}.{design}.log",
    wildcard_constraints:
        design="|".join(sampling_plan.DEFAULTS),
    params:
        library=LIBRARY,
        options=design_options,
        method_settings=design_method_settings,
        constituents=setting("constituents"),
        year_start_month=setting("year_start_month"),
        seed=setting("seed"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/simulate_design.py"


rule gather_indicators:
    """Join the batches' indicators, and set the sampled flows beside the long-term ones."""
    input:
        parts=batches(BATCH + "/indicators"),
        sites=batches(BATCH + "/sites.parquet"),
        discharge=CLEAN + "/discharge.parquet",
    output:
        indicators="results/{basin}/indicators.csv",
        indicators_by_year="results/{basin}/indicators_by_year.csv",
        duration_curves=SAMPLING + "/duration_curves.csv",
        load_variance=SAMPLING + "/load_variance.csv",
        flow_distribution=SAMPLING + "/flow_distribution.csv",
        flow_fits=SAMPLING + "/flow_fits.csv",
    log:
        "results/{basin}/logs/gather_indicators.log",
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_indicators.py"


rule gather_sampling_error:
    """Join the errors of every design and batch."""
    input:
        parts=design_batches,
        indicators=rules.gather_indicators.output.indicators,
    output:
        sampling_error="results/{basin}/sampling_error.csv",
        sampling_error_by_year="results/{basin}/sampling_error_by_year.csv",
        designs=SAMPLING + "/designs.csv",
        rank_sums=SAMPLING + "/rank_sums.csv",
        flow_spread=SAMPLING + "/flow_spread.csv",
        stability=SAMPLING + "/stability.csv",
        anova=SAMPLING + "/anova.csv",
    log:
        "results/{basin}/logs/gather_sampling_error.log",
    params:
        library=LIBRARY,
        designs=lambda wildcards: list(chosen_designs(wildcards)),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_sampling_error.py"


rule compare_nomograph:
    """Read the nomograph for every record, and refit it to the simulated errors."""
    input:
        indicators=rules.gather_indicators.output.indicators,
        yearly_indicators=rules.gather_indicators.output.indicators_by_year,
        errors=rules.gather_sampling_error.output.sampling_error,
        yearly_errors=rules.gather_sampling_error.output.sampling_error_by_year,
    output:
        nomograph=SAMPLING + "/nomograph.csv",
        relations=SAMPLING + "/relations.csv",
    log:
        "results/{basin}/logs/compare_nomograph.log",
    params:
        library=LIBRARY,
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/compare_nomograph.py"


rule correct_loads:
    """Correct the annual loads for the bias of their sampling frequency."""
    input:
        loads="results/{basin}/loads.csv",
        errors=rules.gather_sampling_error.output.sampling_error,
        indicators=rules.gather_indicators.output.indicators,
    output:
        corrected_loads=SAMPLING + "/corrected_loads.csv",
        frequency_trends=SAMPLING + "/frequency_trends.csv",
    log:
        "results/{basin}/logs/correct_loads.log",
    params:
        library=LIBRARY,
        pilot_site=lambda wildcards: chosen_designs(wildcards).get("interval", {}).get("pilot_site"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/correct_loads.py"


rule draw_sampling:
    """Draw the errors of the basin and of each chosen site."""
    input:
        all_sites=CLEAN + "/sites.parquet",
        sets=flow_spread_sets,
        tables=[
            *rules.gather_indicators.output,
            *rules.gather_sampling_error.output,
            *rules.compare_nomograph.output,
            *rules.correct_loads.output,
        ],
    output:
        figures=directory("results/{basin}/figures/sampling"),
    log:
        "results/{basin}/logs/draw_sampling.log",
    params:
        library=LIBRARY,
        site_figures=setting("site_figures"),
        synthetic=setting("synthetic"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_sampling.py"
