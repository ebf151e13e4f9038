"""Which stages a basin goes through, and the results that they give."""

from riverflux.sampling import plan
from riverflux.trends.settings import has_wrtds

# Results that are joined from batches, and the stage that makes their parts.
GATHERED = {
    "daily_flow.parquet": "transfer_flow",
    "loads.csv": "estimate_loads",
    "loads_monthly.csv": "estimate_loads",
    "loads_seasonal.csv": "estimate_loads",
    "storm_events.csv": "estimate_loads",
    "daily_loads.parquet": "estimate_loads",
    "daily_concentrations.parquet": "estimate_loads",
    "models": "estimate_loads",
    "runoff.csv": "summarise_runoff",
    "power_laws.csv": "summarise_runoff",
    "targets.csv": "assess_targets",
    "advice.csv": "advise",
    "advice_summary.csv": "advise",
}


def stages(basin):
    if not has_sites(basin):
        return ["attribute_sources", "write_report", "write_workbook"]
    if not basin["methods"]:
        return ["ingest", "summarise_trends", "compute_duration_curves"]
    names = ["ingest", "summarise_yields", "regress_yields", "write_report", "write_workbook"]
    if has_time_series(basin):
        names += ["fill_gauges", "transfer_flow", "estimate_loads", "summarise_runoff"]
        names += ["describe_records", "summarise_records", "write_daily_tables"]
        names += ["simulate_design", "summarise_sampling", "correct_loads"]
        names += ["estimate_trends", "summarise_trends"]
        if basin["targets"]:
            names += ["compute_duration_curves", "assess_targets"]
        if basin["advice"]:
            names += ["advise"]
    if basin["generate"]:
        names += ["generate_basin", "score_methods"]
    if has_sources(basin):
        names += ["attribute_sources"]
    if "nitrogen" in basin["analysis"]:
        names += ["relate_nitrogen"]
    if "claims" in basin["analysis"]:
        names += ["compare_with_publication"]
    return names


def figures(basin):
    if not has_sites(basin):
        return ["sources"]
    if not basin["methods"]:
        return ["trends", "targets"]
    analysis = basin["analysis"]
    kinds = ["drivers", "river"]
    if has_time_series(basin):
        kinds += ["hydrograph", "concentration_flow", "annual_loads", "sampling"]
        if registry.as_written("recommended", basin["methods"]):
            kinds += ["recommended"]
        if basin["sensors"]:
            kinds += ["sensors"]
        kinds += ["trends"]
        if basin["targets"]:
            kinds += ["targets"]
        if has_wrtds(basin):
            kinds += ["wrtds"]
        if basin["advice"]:
            kinds += ["advice"]
        if "runoff_sites" in analysis:
            kinds += ["runoff"]
    if basin["generate"]:
        kinds += ["true_error"]
    if has_sources(basin):
        kinds += ["sources"]
    if "nitrogen" in analysis:
        kinds += ["nitrogen"]
    if analysis["equations"] or analysis["rivers"] or analysis["catchments"]:
        kinds += ["comparison"]
    return kinds


def designs(basin):
    return plan.chosen(basin["monte_carlo"])


def targets(name):
    """List the results of the basin of this name."""
    wanted = stages(BASINS[name])
    paths = [path for stage in wanted for path in workflow.get_rule(stage).output]
    gathered = [result for result, stage in GATHERED.items() if stage in wanted]
    unwanted = [] if BASINS[name]["storm_events"] else ["storm_events.csv"]
    paths += [f"{RESULTS}/{result}" for result in gathered if result not in unwanted]
    paths += [f"{RESULTS}/figures/{kind}" for kind in figures(BASINS[name])]
    return [filled(path, basin=name) for path in paths if "}/work/" not in path]
