"""Validate the tables of sites, gauges and published yields."""

from collections.abc import Iterable

import pandas as pd

from riverflux.inputs import identifiers
from riverflux.inputs.findings import Findings, quoted

NO_GAUGE = "none"
ORIGIN = ["file", "row"]
MAX_AREA_KM2 = 1e7  # the Amazon drains 7 million
_RANGES = {"latitude": (-90, 90), "longitude": (-180, 360), "population_per_km2": (0, 1e6)}


def places(raw: pd.DataFrame, name: str, findings: Findings) -> pd.DataFrame:
    """Return one row for each site or gauge, in order of name."""
    table = _once(raw, [name], findings)
    bad = table[(table["area_km2"] <= 0) | (table["area_km2"] > MAX_AREA_KM2)]
    findings.problem(
        "area",
        bad,
        f"the area of {quoted(bad[name])} is {quoted(bad['area_km2'])}. "
        f"Give a drainage area above 0 and up to {MAX_AREA_KM2:,.0f} km2.",
    )
    numeric = [column for column, kind in table.dtypes.items() if kind == "float64"]
    for column in numeric:
        low, high = _RANGES.get(column, (0, 100) if column.endswith("_pct") else (None, None))
        if low is not None:
            bad = table[(table[column] < low) | (table[column] > high)]
            why = f"{column} is {quoted(bad[column])}. Give {low} to {high:.0f}, or leave it empty."
            findings.problem("range", bad, why)
    shares = [column for column in numeric if column.endswith("_pct")]
    if len(shares) > 1 and table[shares].sum(axis=1).between(0.5, 1.05).all():
        why = "the columns ending in _pct add up to about 1. Are they fractions, not percentages?"
        findings.note("doubted", "shares", table, why)
    for column in sorted({"group", "tributary"} & set(table)):
        table = table.assign(**{column: _one_spelling(table, column, findings)})
    skeletons = table[name].map(identifiers.skeleton)
    near = skeletons.duplicated(keep=False)
    for _, alike in table[near].groupby(skeletons[near]):
        why = f"the {name}s {quoted(alike[name])} nearly match. They are kept apart."
        findings.note("doubted", "near_name", alike, why)
    return table.sort_values(name, ignore_index=True)


def _one_spelling(table: pd.DataFrame, column: str, findings: Findings) -> pd.Series:
    """Spell groups that differ only by case or a full stop as most sites do."""
    names = table[column]
    counts, usual = names.value_counts(), dict[str, str]()
    for name in sorted(counts.index, key=lambda name: (-counts[name], name)):
        spelling = usual.setdefault(identifiers.same(name).rstrip("."), name)
        if spelling != name:
            why = f"{column} {name!r} is taken for {spelling!r}."
            findings.note("converted", "spelling", table[names == name], why)
            names = names.mask(names == name, spelling)
    return names


def _once(table: pd.DataFrame, keys: list[str], findings: Findings) -> pd.DataFrame:
    if not table.duplicated(keys).any():
        return table
    repeated = table.duplicated(table.columns.difference(ORIGIN))
    findings.note("dropped", "repeated_row", table[repeated], "an exact repeat of an earlier row.")
    table = table[~repeated]
    twice = table[table.duplicated(keys, keep=False)]
    names = quoted(" ".join(map(str, key)) for key in twice[keys].to_numpy())
    why = f"{names} is listed twice, with different values. Keep one row."
    findings.problem("listed_twice", twice, why)
    return table.drop_duplicates(keys)


def with_no_gauge(gauges: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Add the gauge without flow that a site names to say that it has only samples."""
    ungauged = sites[sites["gauge"] == NO_GAUGE]
    if ungauged.empty or NO_GAUGE in set(gauges["gauge"]):
        return gauges
    return pd.concat([gauges, ungauged[["gauge", *ORIGIN]][:1]], ignore_index=True)


def link_gauges(sites: pd.DataFrame, gauges: Iterable[str], findings: Findings) -> pd.DataFrame:
    """Return the sites with `gauge` spelled as in the gauges table, a sum as `A+B`."""
    known = set(gauges)
    parts = [[g] if g in known else [p.strip() for p in g.split("+")] for g in sites["gauge"]]
    new = identifiers.respelled({part for names in parts for part in names}, known)
    for position, names in enumerate(parts):
        if known.issuperset(names) and len(set(names)) == len(names):
            continue
        row = sites.iloc[[position]]
        site = row["site"].iloc[0]
        if len({new.get(name, name) for name in names}) < len(names):
            findings.problem("gauge_sum", row, f"site {site!r} adds a gauge twice. Name it once.")
        for name in (name for name in names if name not in known):
            if name in new:
                why = f"gauge {name!r} is taken for {new[name]!r}."
                findings.note("converted", "spelling", row, why)
                continue
            question = identifiers.hint(name, known) if position < 1000 else ""
            why = f"gauge {name!r} of site {site!r} is not in the gauges table.{question} "
            why = why if name else f"site {site!r} has no gauge. "
            why += f"Name a listed gauge, a sum as A+B, or {NO_GAUGE} for a site without flow."
            findings.problem("unknown_gauge", row, why)
    joined = ["+".join(new.get(name, name) for name in names) for names in parts]
    return sites.assign(gauge=pd.Series(joined, index=sites.index, dtype="str"))


def check_downstream(sites: pd.DataFrame, findings: Findings) -> None:
    """Check that `downstream` names listed sites and that water never returns to a site."""
    if "downstream" not in sites:
        return
    below = dict(zip(sites["site"], sites["downstream"], strict=True))
    linked = sites[sites["downstream"] != ""]
    unknown = linked[~linked["downstream"].isin(below)]
    if len(unknown):
        question = identifiers.hint(unknown["downstream"].iloc[0], below)
        why = f"downstream {quoted(unknown['downstream'])} is not a listed site.{question} "
        findings.problem("downstream", unknown, why + "Leave it empty at an outlet.")
    walked: dict[str, str] = {}
    for start in below:
        site, path = start, []
        while site in below and site not in walked:
            walked[site] = start
            path.append(site)
            site = below[site]
        if site in path:
            loop = path[path.index(site) :]
            why = f"`downstream` runs in a circle through {quoted(loop, 6)}. Correct one link."
            findings.problem("circle", sites[sites["site"].isin(loop)], why)
    area_below = sites.set_index("site")["area_km2"].reindex(linked["downstream"]).to_numpy()
    larger = linked[linked["area_km2"] > area_below]
    whys = (f"{site} drains more than the site below it, {below[site]}." for site in larger["site"])
    findings.note_each("doubted", "downstream_area", larger, whys)


def yields(raw: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Return the published yields, one row for each site, constituent, year and method."""
    keys = ["site", "constituent", "year", "method"]
    bad = ~raw["year"].isin(range(1800, 2201))
    why = f"the year is {quoted(raw['year'][bad])}. Give one such as 2003."
    findings.problem("year", raw[bad], why)
    table = _once(raw[~bad].astype({"site": "str", "year": "int64"}), keys, findings)
    for column in ("yield_kg_km2", "runoff_mm"):
        negative = table[table[column] < 0]
        why = f"{column} is {quoted(negative[column])}. Leave it empty if it is not known."
        findings.problem("negative_yield", negative, why)
    return table.sort_values(keys)
