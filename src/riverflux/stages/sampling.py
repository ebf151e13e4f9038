"""How wrong a load is, given how the river was sampled."""

import pandas as pd

from riverflux.core.record import records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.sampling import correction, designs, flows, plan, relations
from riverflux.sampling.describe import describe, readings_by_site
from riverflux.sampling.tables import result

_OF_RECORDS = "indicators indicators_by_year duration_curves load_variance flow_distribution"
_OF_DESIGNS = "sampling_error sampling_error_by_year designs rank_sums flow_spread stability anova"


def describe_records(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Work out the flux duration and C–Q indicators of a batch of sites."""
    return describe(records(batch, basin, daily=True), readings_by_site(batch["site_readings"]))


def summarise_records(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Join the batches' indicators, and set the sampled flows beside the long-term ones."""
    found = {name: result(name, tables) for name in _OF_RECORDS.split()}
    fits = flows.compare(tables["sampled_sites"], tables["discharge"], found["flow_distribution"])
    return found | {name: result(name, fits) for name in ("flow_distribution", "flow_fits")}


def simulate_design(batch: Tables, basin: Basin, design: str) -> dict[str, pd.DataFrame]:
    """Simulate one sampling design on a batch of sites."""
    return designs.simulate(
        records(batch, basin, daily=True),
        design,
        plan.chosen(basin["monte_carlo"])[design],
        readings=readings_by_site(batch["site_readings"]),
        method_settings=basin,
    )


def summarise_sampling(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Join the errors of every design, and set them beside the published nomograph."""
    found = {name: result(name, tables) for name in _OF_DESIGNS.split()}
    indicators, chosen = tables["indicators"], list(plan.chosen(basin["monte_carlo"]))
    more = {"designs": designs.with_switched_off(found["designs"], indicators, chosen)}
    more |= relations.compare(
        indicators,
        tables["indicators_by_year"],
        found["sampling_error"],
        found["sampling_error_by_year"],
    )
    return found | {name: result(name, more) for name in ("designs", "nomograph", "relations")}


def correct_loads(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Correct the annual loads for the bias of their sampling frequency."""
    pilot_site = plan.chosen(basin["monte_carlo"]).get("interval", {}).get("pilot_site")
    loads = tables["loads"][correction.LOAD_COLUMNS]
    found = correction.correct(loads, tables["sampling_error"], tables["indicators"], pilot_site)
    return {name: result(name, found) for name in ("corrected_loads", "frequency_trends")}
