"""From tables and settings to a model that can be fitted, or to an error that says why not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Ints
from riverflux.inputs import identifiers
from riverflux.inputs.findings import Findings, quoted
from riverflux.sources.fit import Priors
from riverflux.sources.model import ROLES, Model, Monitored
from riverflux.sources.network import Network
from riverflux.sources.reaches import check_column

Settings = Mapping[str, Any]  # the config's `sources`

# Without any source in the settings: people, farmland and background.
USUAL = {"direct": ["population_per_km2"], "diffuse": ["agricultural_pct", "area_km2"]}


@dataclass(frozen=True)
class Case:
    """One constituent, ready to be fitted."""

    constituent: str
    sites: Monitored
    site_names: list[str]
    priors: Priors


def roles(settings: Settings) -> list[tuple[str, str]]:
    """Return each term with its role, in the model's order."""
    given = {role: settings.get(role) or [] for role in ROLES}
    if not given["direct"] and not given["diffuse"]:
        given |= USUAL
    listed = {role: [names] if isinstance(names, str) else names for role, names in given.items()}
    return [(term, role) for role, names in listed.items() for term in names]


def source_names(settings: Settings) -> list[str]:
    return [term for term, role in roles(settings) if role in ("direct", "diffuse")]


def check_terms(reaches: pd.DataFrame, settings: Settings, findings: Findings) -> None:
    """Check that each term is a column with a usable value in every row."""
    terms = [term for term, _ in roles(settings)]
    numeric = [name for name in reaches if reaches[name].dtype.kind in "fi" and name != "row"]
    for term, role in roles(settings):
        if terms.count(term) > 1:
            why = f"{term!r} has two roles. Give it one, or copy the column under another name."
            findings.problem("two_roles", "sources", why)
        elif term not in numeric:
            why = f"it has no column of numbers {term!r}.{identifiers.hint(term, numeric)} "
            why += f"Add it, or name other columns under `sources.{role}`."
            findings.problem("no_column", reaches["file"].iloc[0], why)
        else:
            check_column(reaches, term, findings, low=-np.inf if role == "delivery" else 0)


def model_of(network: Network, reaches: pd.DataFrame, settings: Settings) -> Model:
    terms, kinds = map(list, zip(*roles(settings), strict=True))
    values = np.array(reaches[terms], float, order="C")
    for column in np.flatnonzero(np.array(kinds) == "delivery"):
        varies = np.ptp(values[:, column]) > 0
        values[:, column] = values[:, column] - values[:, column].mean() if varies else 0
    return Model(network, terms, kinds, values)


def check_loads(loads: pd.DataFrame, network: Network, findings: Findings) -> None:
    unknown = loads[network.names.get_indexer(loads["reach"]) < 0]
    if len(unknown):
        why = f"reach {quoted(unknown['reach'])} is not among the reaches."
        why += identifiers.hint(unknown["reach"].iloc[0], network.names[:100_000])
        if unknown["row"].eq(0).all():
            why += f" Name the reach of site {quoted(unknown['site'])} in a column `reach`."
        else:
            why += " Correct the name, or remove the row."
        findings.problem("unknown_reach", unknown, why)
    bad = loads[~(loads["load_kg"] > 0)]
    why = f"load_kg at reach {quoted(bad['reach'])} is missing or not above 0. The model fits "
    findings.problem("load", bad, why + "logarithms: give a load above 0, or remove the row.")
    twice = loads[loads.duplicated(["reach", "constituent"], keep=False) & (loads["reach"] != "")]
    why = f"reach {quoted(twice['reach'])} has two loads of one constituent. Keep one, such as "
    findings.problem("listed_twice", twice, why + "the long-term mean, or split the reach.")
    bad = loads[loads["error_ln"] < 0]
    why = f"the standard error at reach {quoted(bad['reach'])} is negative. Give 0 or more."
    findings.problem("error", bad, why)


def check_priors(settings: Settings, constituents: Sequence[str], findings: Findings) -> None:
    kinds, seen = dict(roles(settings)), set()
    for number, prior in enumerate(settings.get("priors", ())):
        term, named = prior["term"], prior.get("constituent")
        key, why = (term, named or constituents[0]), ""
        if term not in kinds:
            why = f"{term!r} is not a term of the model. Choose from {quoted(kinds, 20)}."
        elif named is None and len(constituents) > 1:
            why = f"{quoted(constituents, 8)} are modelled. Say which `constituent` it is for."
        elif key[1] not in constituents:
            why = f"{named!r} is not modelled. Choose from {quoted(constituents, 8)}."
        elif key in seen:
            why = f"{term!r} has two priors. Keep one."
        elif prior["value"] < 0 and kinds[term] != "delivery":
            why = f"the coefficient of {term!r} cannot be negative. Give 0 or more."
        if why:
            findings.problem("prior", f"sources.priors.{number}", why)
        seen.add(key)


def priors_of(model: Model, constituent: str, settings: Settings) -> Priors:
    known = {
        prior["term"]: (prior["value"], prior.get("sd", 0))
        for prior in settings.get("priors", ())
        if prior.get("constituent", constituent) == constituent
    }
    return Priors(*np.array([known.get(term, (0, np.inf)) for term in model.terms], float).T)


def case_of(model: Model, loads: pd.DataFrame, settings: Settings, findings: Findings) -> Case:
    """Return one constituent's sites and priors, and record what keeps them from being fitted."""
    constituent = loads["constituent"].iloc[0]
    priors = priors_of(model, constituent, settings)
    reaches = model.network.names.get_indexer(loads["reach"]).astype(np.int64)
    load_kg, error_ln = loads["load_kg"].to_numpy(float), loads["error_ln"]
    if 0 < error_ln.count() < len(loads):
        lacking = loads[error_ln.isna()]
        why = f"the {constituent} load at {quoted(lacking['reach'])} has no error, so it is "
        findings.note("kept", "no_error", lacking, why + "weighted like the median site.")
    error_ln = error_ln.fillna(error_ln.median() if error_ln.count() else 0)
    sites = Monitored(model, reaches, load_kg, error_ln.to_numpy(float))
    _check_support(sites, priors, loads, findings)
    return Case(constituent, sites, loads["site"].tolist(), priors)


def _check_support(
    sites: Monitored, priors: Priors, loads: pd.DataFrame, findings: Findings
) -> None:
    model, constituent = sites.model, loads["constituent"].iloc[0]
    terms, remedy = np.array(model.terms), "or give values under `sources.priors`."
    if priors.unknown.sum() >= len(sites):
        why = (
            f"{constituent} has loads at {len(sites)} sites ({quoted(loads['reach'], 8)}), too few "
            f"for {priors.unknown.sum()} coefficients ({quoted(terms[priors.unknown], 20)}). A fit "
            f"needs more sites than coefficients. Use fewer terms, {remedy}"
        )
        findings.problem("too_few_sites", loads, why)
    present = model.network.route((model.values != 0).astype(float))[sites.reaches] > 0
    acts = present.any(axis=0) & (~model.having("delivery") | model.having("diffuse").any())
    for term in terms[priors.unknown & ~acts]:
        why = (
            f"{str(term)!r} has no effect on any {constituent} load: above the sites it is 0, "
            "or it is a delivery variable that never varies or has no diffuse source. "
            f"Remove it, {remedy}"
        )
        findings.problem("no_effect", "sources", why)
    active = model.having("direct", "diffuse") & (priors.free | (priors.value > 0))
    bare = loads[~present[:, active].any(axis=1)]
    why = f"no source lies above reach {quoted(bare['reach'])}, yet it has a load of {constituent}."
    findings.problem("no_source", bare, why + " Add a diffuse source such as area_km2.")


def locate(
    names: Sequence[str], network: Network, loads: pd.DataFrame, where: str, findings: Findings
) -> Ints:
    """Return the reaches that a setting names, each by its own name or by its site's."""
    of_site = dict(zip(loads["site"], loads["reach"], strict=True))
    found = network.names.get_indexer(list(names))
    by_site = network.names.get_indexer([of_site.get(name, name) for name in names])
    for name in np.array(names, object)[(found >= 0) & (found != by_site)]:
        why = f"{name!r} is both a reach and a site on another reach. Rename the site."
        findings.problem("ambiguous", where, why)
    for name in np.array(names, object)[by_site < 0]:
        question = identifiers.hint(name, [*of_site, *network.names[:100_000]])
        findings.problem("unknown_place", where, f"{name!r} is no site and no reach.{question}")
    return by_site[by_site >= 0].astype(np.int64)


def outlets_of(
    network: Network, loads: pd.DataFrame, settings: Settings, findings: Findings
) -> Bools:
    """Tell the reaches whose loads count as the export: by default, all that pass nothing on."""
    if not settings.get("outlets"):
        return network.ends
    outlets = np.zeros(len(network), bool)
    outlets[locate(settings["outlets"], network, loads, "sources.outlets", findings)] = True
    feeds_another = network.links.T @ network.above(np.flatnonzero(outlets)) > 0
    if (nested := outlets & feeds_another).any():
        why = f"{quoted(network.names[nested])} drains to another outlet. Keep one of them."
        findings.problem("nested_outlets", "sources.outlets", why)
    return outlets
