"""Faults in the `sources` settings and the files that they name, found before a run."""

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.settings import Basin
from riverflux.inputs.findings import quoted
from riverflux.inputs.tables import Tables, summary
from riverflux.report.words import count
from riverflux.stages import sources
from riverflux.yields.means import only


def inspect(basin: Basin, tables: Tables | None) -> tuple[list[str], list[str]]:
    """Return how the network was understood, and its problems. `tables` are clean, if any."""
    given = {} if tables is None else {"sites": tables.sites, "yields": _expected(basin, tables)}
    try:
        plan, findings = sources.prepare(given, basin)
    except InputError as error:
        return [], [line.strip() for line in str(error).splitlines()[1:]] or [str(error)]
    # By name, because a link that was left blank makes an outlet too.
    outlets = plan.cases[0].sites.model.network.names[plan.outlets]
    named = f"{count(len(outlets), 'outlet')} ({quoted(outlets, 8)})"
    lines = [f"Reaches: {len(plan.outlets):,}, with {named}"]
    lines += [
        f"{case.constituent}: {count(len(case.sites), 'site')} for "
        f"{count(case.priors.free.sum(), 'coefficient')}"
        for case in plan.cases
    ]
    return [*lines, *summary(Tables(checks=findings.checks()))], []


def _expected(basin: Basin, tables: Tables) -> pd.DataFrame:
    """Stand in for the mean loads, which only a run gives. No check rests on their size."""
    given = tables.samples if len(tables.samples) else tables.yields
    series = given[["site", "constituent"]].drop_duplicates().astype("str")
    series = series[series["site"].isin(tables.sites["site"])]
    return only(series, basin["constituents"]).assign(
        load_kg=1.0, error_ln=np.nan, runoff_mm=np.nan
    )
