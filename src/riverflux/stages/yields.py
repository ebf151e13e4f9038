"""Yields, and what they go with. These stages serve measured and published basins alike."""

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables, notices
from riverflux.supplements import tables as supplements
from riverflux.yields import comparison, means, network, nitrogen, notes, same_years


def summarise_yields(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Choose the years that sites are compared in, and give each site and reach its yield."""
    annual = tables["loads"] if "loads" in tables else tables["published_yields"]
    analysis = basin["analysis"]
    found = means.site_yields(
        means.only(annual, basin["constituents"]),
        tables["sites"],
        tables["constituents"],
        method=analysis.get("method"),
        years=analysis.get("years"),
        max_donor_pct=analysis["max_donor_pct"],
    )
    years, start_month = found.pop("yield_years"), basin["year_start_month"]
    return found | {
        "same_years": same_years.concentrations(
            tables["samples"], found["yields_by_method"], years, start_month
        ),
        "reaches": network.reaches(found["yields"], tables["sites"]),
        "concentrations": concentrations(tables, basin),
    }


def concentrations(tables: Tables, basin: Basin) -> pd.DataFrame:
    """Summarise the concentrations by season, or read a published summary."""
    given = (tables["sites"], tables["samples"], tables["constituents"])
    path = basin["analysis"].get("concentrations")
    return supplements.concentrations(path, *given, basin["seasons"], basin["sums"])


def correlate_yields(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Correlate yields and concentrations with runoff, people and land use."""
    oxygen = basin["analysis"].get("nitrogen", {}).get("oxygen")
    compared = (tables["yields"], tables["sites"], tables["concentrations"])
    return comparison.correlate(*compared, basin["regressions"], oxygen, tables["same_years"])


def regress_yields(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Correlate and regress yields on runoff, people and land use, and predict for catchments."""
    analysis = basin["analysis"]
    found = correlate_yields(tables, basin) | comparison.regress(
        tables["yields"],
        tables["sites"],
        basin["regressions"],
        constituents=tables["constituents"],
        published=supplements.equations(analysis["equations"]),
        catchments=supplements.catchments(analysis["catchments"]),
        replicates=analysis["replicates"],
        seed=basin["seed"],
    )
    parts = [tables["yield_notes"], found.pop("correlation_notes"), found.pop("regression_notes")]
    noted = pd.concat(parts, ignore_index=True)
    return found | {"analysis_notes": noted} | notices(notes.warnings(noted))


def relate_nitrogen(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Estimate the oxygen that nitrification takes, and set ammonium against nitrate."""
    analysis = basin["analysis"]
    summary, sites, samples = tables["concentrations"], tables["sites"], tables["samples"]
    species, rivers = analysis.get("nitrogen", {}), supplements.rivers(analysis["rivers"])
    nitrogen.check(summary, species)
    chosen = nitrogen.in_years(samples, analysis.get("years"), basin["year_start_month"])
    own_years = nitrogen.summary_of(chosen, tables["constituents"]) if len(samples) else summary
    return {
        "oxygen": nitrogen.oxygen(own_years, sites, species, chosen),
        "ammonium_ratios": nitrogen.ammonium_ratios(summary, sites, species, rivers),
    }
