"""Generated basins, and each method's error against their true loads."""

GENERATED = "|".join(re.escape(name) for name, basin in BASINS.items() if basin["generate"])


def scenario_files(basin):
    return list((basin["generate"] or {}).values())


rule generate_basin:
    """Generate a seeded synthetic record."""
    input:
        user_files(scenario_files),
        RECORDS,
    output:
        tables(*(f"synthetic/{name}" for name in load.GENERATED)),
        truth=RESULTS + "/synthetic/true_daily_loads.parquet",
    log:
        LOGS + "/generate_basin.log",
    wildcard_constraints:
        basin=GENERATED or "(?!)",
    params:
        files=contents(scenario_files),
        **settings("generate", "seed"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../../scripts/generate_basin.py"


rule score_methods:
    """Compare the estimated loads with the true ones."""
    input:
        truth=RESULTS + "/synthetic/true_daily_loads.parquet",
        work=work("estimate_loads"),
    output:
        tables("true_error", "true_error_by_year"),
        work=directory(WORK + "/score_methods"),
    log:
        LOGS + "/score_methods.log",
    params:
        **settings("sums", "year_start_month"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../../scripts/score_methods.py"
