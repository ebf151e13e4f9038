"""Whether a column's few codes go with a pattern in the values, whatever the codes say."""

import math
import re

import numpy as np
import pandas as pd

MOST_ROWS = 200_000  # that are looked at
SPLIT_FACTOR = 1.05  # between results of one time that are more than replicates
STORM_FACTOR = 2  # between those of one day, at different times
FAR_FACTOR = 2  # beyond all other values
ODDS = 200  # against a pattern that counts
MOSTLY = 0.75
SHORT = 4  # characters; a longer code is a word, and may well describe the weather
_WEATHER = re.compile(
    r"(?i)storm|rain|flood|flow|event|melt|runoff|turbid|mud|high|peak|rising|wet|regen|hochw|crue"
    r"|pluie|lluvia|[雨颱台洪]"
)


def coded(table: pd.DataFrame, codes: pd.Series) -> pd.DataFrame:
    """Return `series, time, value, code` of raw rows that are indexed by their position."""
    table = table.iloc[:MOST_ROWS]
    table = table[~table["censored"]] if "censored" in table else table
    names = [column for column in ("site", "gauge", "constituent", "unit") if column in table]
    series = table.groupby(names, observed=True).ngroup()
    code = codes.iloc[table.index].to_numpy(object)
    return table[["time", "value"]].assign(series=series, code=code)


def splitting(rows: pd.DataFrame, may_be_sites: bool) -> list[str]:
    """Return the codes that tell unlike results of one day apart, the most usual first."""
    rows = rows.assign(day=rows["time"].dt.floor("D"))
    day = ["series", "day"]
    split = rows[rows.duplicated(day, keep=False)]
    split = split[split.groupby(day)["code"].transform("nunique") > 1]
    if split.empty:
        return []
    means = split.groupby([*day, "code"])["value"].mean().clip(lower=1e-12).groupby(day)
    factor = means.max() / means.min()
    at_once = split.groupby(day)["time"].nunique() == 1
    # Samples of a storm differ too, but then few days are split.
    is_rule = len(split) > len(rows) / 2
    least = np.where(at_once | is_rule, SPLIT_FACTOR, STORM_FACTOR)
    if (factor > least).mean() < 0.5 and not (may_be_sites and is_rule):
        return []
    return [code for code in rows["code"].value_counts().index if code in set(split["code"])]


def has_fixed_position(rows: pd.DataFrame) -> bool:
    """Return whether one code recurs on most days with several, as a depth does and no reading."""
    rows = rows.assign(day=rows["time"].dt.floor("D"))
    codes = rows[rows.duplicated(["series", "day"], keep=False)]
    codes = codes.drop_duplicates(["series", "day", "code"])
    codes = codes[codes.duplicated(["series", "day"], keep=False)]
    n_days = codes["day"].nunique()
    most_days = codes[codes["code"] != ""].groupby("code")["day"].nunique().max()
    return bool(n_days > 1 and most_days >= MOSTLY * n_days)


def taking_turns(rows: pd.DataFrame) -> list[str]:
    """Return codes that take turns in time and keep apart in level, as sites on a round do."""
    counts = rows["code"].value_counts()
    codes = [code for code in counts.index if code and not _WEATHER.search(code)]
    if len(codes) < 2:
        return []
    rows = rows[rows["code"].isin(codes)].sort_values("time")
    before = rows.groupby("series")["code"].shift().dropna()
    if not _mostly(before != rows["code"][before.index]):
        return []
    usual = rows[rows["code"] == codes[0]]
    for code in codes[1:]:
        own = rows[rows["code"] == code]
        pairs = pd.merge_asof(own, usual, on="time", by="series", direction="nearest").dropna()
        n_higher = int((pairs["value_x"] > SPLIT_FACTOR * pairs["value_y"]).sum())
        n_lower = int((pairs["value_y"] > SPLIT_FACTOR * pairs["value_x"]).sum())
        n_against = len(pairs) - max(n_higher, n_lower)
        ways = 2 * math.comb(len(pairs), n_against)  # to be so one-sided by chance
        if n_against <= (1 - MOSTLY) * len(pairs) and ways * ODDS < 2 ** len(pairs):
            return codes
    return []


def extremes(rows: pd.DataFrame) -> dict[str, str]:
    """Return rare marks, and codes of values at an end of their series, with a likely meaning."""
    counts, found = rows["code"].value_counts(), {}
    # Marks are exceptions from one usual code. Seasons and crews come in like numbers.
    has_usual = len(counts) == 2 or "" in counts or counts.max() >= 0.6 * len(rows)
    for code in counts.index:
        is_own = rows["code"] == code
        rest = rows[~is_own].groupby("series")["value"]
        others = rest.agg(["min", "median", "max", "size"]).assign(low=rest.quantile(0.2))
        own = rows[is_own].join(others[others["size"] > 1], on="series", how="inner")
        if 0 < len(code) <= 2 and counts.get("", 0) > len(rows) / 2:
            found[code] = "measured"  # a letter or sign beside a few values is a flag by its form
        if own.empty:
            continue
        value = own["value"]
        recurs = own.duplicated(["series", "value"], keep=False)
        is_low = value < own["median"]
        n_levels = len(own.drop_duplicates(["series", "value"]))
        # Where every row has a code, a few may be the lowest by chance, but hardly by far.
        is_telling = (
            "" in counts or math.comb(len(rows), min(len(own), len(rows) - len(own), 3)) > ODDS
        )
        is_far = _mostly(is_low & (value <= own["min"] / FAR_FACTOR))
        is_lowest = _mostly(is_low & (value <= own["min"]))
        is_floor = _mostly(recurs & is_low) and (
            (is_far or is_telling) if _mostly(value < own["low"]) else n_levels <= len(own) / 10
        )
        is_mark = has_usual and 0 < len(code) <= SHORT
        is_rare = has_usual and code != "" and counts[code] < counts.max()
        if is_floor or (is_mark and is_telling and is_lowest) or ((is_mark or is_rare) and is_far):
            found[code] = "below"
        elif is_rare and _mostly(value >= FAR_FACTOR * own["max"]) and not _WEATHER.search(code):
            found[code] = "rejected"
    return found


def fillers(rows: pd.DataFrame) -> list[str]:
    """Return the codes whose flows are all one number, which hardly occurs without them."""
    levels = rows.groupby("code")["value"].agg(["min", "max", "size"])
    alike = levels[(levels["min"] == levels["max"]) & (levels["size"] > 2)]
    n_anywhere = rows["value"].value_counts().reindex(alike["min"]).to_numpy()
    is_own = (n_anywhere < 1.2 * alike["size"]) & (alike["size"] < len(rows) / 2)
    return [code for code in alike.index[is_own] if code]


def _mostly(which: pd.Series) -> bool:
    return bool(which.mean() >= MOSTLY)
