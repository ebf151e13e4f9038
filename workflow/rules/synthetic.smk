"""Generated basins, and each method's error against their true loads."""

RESULTS.append(lambda basin: ["true_error.csv", "figures/true_error"] * ("generate" in basin))

GENERATED = "|".join(re.escape(name) for name, basin in BASINS.items() if "generate" in basin)


rule generate_basin:
    """Generate a seeded synthetic record."""
    input:
        unpack(setting("generate")),
    output:
        sites="results/{basin}/synthetic/sites.csv",
        gauges="results/{basin}/synthetic/gauges.csv",
        discharge="results/{basin}/synthetic/discharge.csv",
        samples="results/{basin}/synthetic/samples.csv",
        true_daily_loads="results/{basin}/synthetic/true_daily_loads.parquet",
    log:
        "results/{basin}/logs/generate_basin.log",
    wildcard_constraints:
        basin=GENERATED or "(?!)",
    params:
        library=LIBRARY,
        seed=setting("seed"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/generate_basin.py"


rule score_methods:
    """Compare the estimated loads with the true ones."""
    input:
        loads="results/{basin}/loads.csv",
        truth="results/{basin}/synthetic/true_daily_loads.parquet",
    output:
        errors="results/{basin}/true_error_by_year.csv",
        summary="results/{basin}/true_error.csv",
        figures=directory("results/{basin}/figures/true_error"),
    log:
        "results/{basin}/logs/score_methods.log",
    params:
        library=LIBRARY,
        sums=setting("sums"),
        year_start_month=setting("year_start_month"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/score_methods.py"
