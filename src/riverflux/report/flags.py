"""Count the entries of `flags` columns."""

from collections.abc import Sequence

import pandas as pd

from riverflux.core.flags import SYNTHETIC, Flag, Severity


def doubts(flags: Sequence[Flag]) -> list[Flag]:
    """Leave out the mark of synthetic data, which the whole page carries."""
    return [flag for flag in flags if flag != SYNTHETIC]


def caution(flags: Sequence[Flag]) -> str:
    """Return the flags as a sentence that follows another, or nothing."""
    texts = [flag.text for flag in doubts(flags)]
    return f" Caution: {'; '.join(texts)}." if texts else ""


def gravest(flags: Sequence[Flag], *also: str) -> list[Flag]:
    """Return the first two flags that are serious or have one of these codes."""
    return [flag for flag in flags if flag.severity >= Severity.SERIOUS or flag.code in also][:2]


def entries(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each flag, with its `code`, `text` and `share`, under its row's index."""
    found = [
        (row, flag.code, flag.text, flag.share)
        for row, flags in table["flags"].items()
        for flag in doubts(flags)
    ]
    parts = pd.DataFrame(found, columns=["row", "code", "text", "share"]).set_index("row")
    return parts.astype({"code": "str", "text": "str"}).join(table.drop(columns="flags"))


def by_series(annual: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Return one flag for each kind of flag in a series, in its gravest year's words."""
    kinds = (
        _gravest_first(annual)
        .groupby([*keys, "code"])
        .agg(n_years=("year", "nunique"), year=("year", "first"), text=("text", "first"))
    )
    texts = [
        Flag(code, f"in {year}, {text}" + (f" (one of {count} flagged years)" if count > 1 else ""))
        for (*_, code), count, year, text in kinds.itertuples()
    ]
    return pd.Series(texts, kinds.index, dtype=object).groupby(level=list(keys)).agg(tuple)


def _gravest_first(annual: pd.DataFrame) -> pd.DataFrame:
    """Order the flags by the share that they concern, if any, and then by their year's load."""
    found = entries(annual[["site", "constituent", "year", "load_kg", "flags"]])
    return found.sort_values(["share", "load_kg"], ascending=False, kind="stable")


def tally(annual: pd.DataFrame) -> pd.DataFrame:
    """Return how many site-years carry each kind of flag, the commonest first."""
    found = _gravest_first(annual)
    found["example"] = found["site"] + ", " + found["year"].astype("str") + ": " + found["text"]
    counts = (
        found.reset_index()
        .groupby(["constituent", "code"], as_index=False)
        .agg(
            site_years=("row", "nunique"), n_sites=("site", "nunique"), example=("example", "first")
        )
    )
    return counts.sort_values("site_years", ascending=False, kind="stable", ignore_index=True)
