"""Constituents that are sums of others, such as DIN."""

import graphlib
from collections.abc import Mapping, Sequence

import pandas as pd

from riverflux.inputs import identifiers
from riverflux.inputs.clean.samples import CELSIUS, basis_remedy
from riverflux.inputs.findings import Findings, quoted

VALUES = ["mg_l", "low_mg_l", "high_mg_l"]
_DAY = ["site", "date"]
_PERIOD = ["site", "start", "end"]


def with_sums(
    samples: pd.DataFrame,
    bases: Mapping[str, str],
    sums: Mapping[str, Sequence[str]],
    findings: Findings,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return the samples and the bases with those of the sums. A sum's rows have no `file`."""
    bases = dict(bases)
    try:
        order = [name for name in graphlib.TopologicalSorter(sums).static_order() if name in sums]
    except graphlib.CycleError as error:
        why = f"{quoted(error.args[1])} is a part of itself. Give the sum another name."
        findings.problem("sum", "sums", why)
        return samples, bases
    for name in order:
        if _can_add(name, sums[name], samples, bases, findings):
            total = _total(name, sums[name], samples, findings)
            samples = pd.concat([samples, total], ignore_index=True)
            samples = samples.astype({"site": "category", "constituent": "category"})
            bases[name] = bases[sums[name][0]]
    return samples, bases


def of_composites(composites: pd.DataFrame, sums: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Return the composites with those of the sums whose parts all share a period."""
    for name in graphlib.TopologicalSorter(sums).static_order():
        if name in sums:
            rows = composites[composites["constituent"].isin(sums[name])]
            means = rows.groupby([*_PERIOD, "constituent"], observed=True)["mg_l"].mean()
            total = means.groupby(_PERIOD, observed=True).sum(min_count=len(sums[name]))
            total = total.dropna().reset_index().assign(constituent=name)
            composites = pd.concat([composites, total], ignore_index=True)
    return composites


def _can_add(
    name: str,
    parts: Sequence[str],
    samples: pd.DataFrame,
    bases: Mapping[str, str],
    findings: Findings,
) -> bool:
    for part in parts:
        if part not in bases and set(findings.problems) <= {"sum"}:
            why = f"{part!r} was never sampled.{identifiers.hint(part, bases)} "
            findings.problem("sum", f"sums.{name}", f"{why}The samples hold {quoted(bases, 12)}.")
        elif bases.get(part) == "":
            findings.problem(
                "basis",
                samples[samples["constituent"] == part],
                f"{part} is a part of {name}, but plain mg/L does not say whether it is the "
                f"element or the ion. {basis_remedy(part)}",
            )
    if not all(bases.get(part) for part in parts):
        return False
    counted = {part: bases[part] for part in (*parts, name) if bases.get(part)}
    if len(set(counted.values())) > 1 or CELSIUS in counted.values():
        listing = ", ".join(f"{part} as {basis}" for part, basis in counted.items())
        findings.problem("sum", f"sums.{name}", f"{listing} cannot be added. Sum one element.")
        return False
    if bases.get(name) == "":
        why = f"{name} is both sampled and summed, so its basis matters. {basis_remedy(name)}"
        findings.problem("basis", samples[samples["constituent"] == name], why)
    return True


def _total(
    name: str, parts: Sequence[str], samples: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    rows = samples[samples["constituent"].isin(parts)].sort_values(["constituent", "hour", "mg_l"])
    own = samples.loc[samples["constituent"] == name, _DAY]
    if len(own):
        given = pd.MultiIndex.from_frame(rows[_DAY]).isin(pd.MultiIndex.from_frame(own))
        why = f"{name} itself was sampled on this day, and is used in place of the sum."
        findings.note("kept", "sum_given", rows[given], why)
        rows = rows[~given]
    whole = rows.groupby(_DAY, observed=True)["constituent"].transform("nunique") == len(parts)
    why = f"{name} has no value on this day, because one of {', '.join(parts)} is missing."
    findings.note("kept", "sum_incomplete", rows[~whole], why)
    rows = rows[whole]

    # Unless every time of a day has the same number of each part, the parts' day means are added,
    # so that the sum's day mean is always the sum of theirs.
    moment = [*_DAY, "hour"]
    each = rows.groupby([*moment, "constituent"], observed=True, dropna=False)["mg_l"]
    size = rows.groupby(moment, observed=True, dropna=False)["mg_l"].transform("size")
    rows = rows.assign(paired=size == len(parts) * each.transform("size"), n=each.transform("size"))
    days = rows.groupby(_DAY, observed=True)
    paired = days["paired"].transform("all") & (days["n"].transform("nunique") == 1)
    rows = rows.assign(hour=rows["hour"].where(paired, days["hour"].transform("mean")))
    by_part = rows.groupby([*moment, "constituent"], observed=True, dropna=False)
    means = by_part[[*VALUES, "doubted"]].mean()
    total = means.groupby(moment, observed=True, dropna=False).sum().reset_index()
    return total.assign(constituent=name, row=0, doubted=total["doubted"] > 0)
