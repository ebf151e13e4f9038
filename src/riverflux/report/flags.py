"""Count the entries of `flags` columns."""

from collections.abc import Sequence

import pandas as pd

from riverflux.core.flags import Flag


def split(text: str) -> list[tuple[str, str]]:
    """Return the code and the words of each flag.

    The mark of synthetic data is no doubt about a load, and the whole page carries it.
    """
    parts = (entry.partition(": ") for entry in text.split("; ") if entry)
    return [(code, words) for code, _, words in parts if code != "synthetic"]


def caution(text: str) -> str:
    """Return the flags as a sentence that follows another, or nothing."""
    doubts = [words for _, words in split(text)]
    return f" Caution: {'; '.join(doubts)}." if doubts else ""


def entries(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each flag, with its `code` and `text`, under its row's index."""
    found = [
        (row, *entry) for row, text in table["flags"].dropna().items() for entry in split(text)
    ]
    parts = pd.DataFrame(found, columns=["row", "code", "text"]).set_index("row").astype("str")
    return parts.join(table.drop(columns="flags"))


def by_series(annual: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Return one `flags` entry for each kind of flag in a series, in its gravest year's words."""
    kinds = (
        _gravest_first(annual)
        .groupby([*keys, "code"])
        .agg(n_years=("year", "nunique"), year=("year", "first"), text=("text", "first"))
    )
    texts = [
        Flag(code, f"in {year}, {text}" + (f" (one of {count} flagged years)" if count > 1 else ""))
        for (*_, code), count, year, text in kinds.itertuples()
    ]
    return pd.Series(texts, kinds.index, dtype="str").groupby(level=list(keys)).agg("; ".join)


def _gravest_first(annual: pd.DataFrame) -> pd.DataFrame:
    """Order the flags by the percentage that they name, if any, and then by their year's load."""
    found = entries(annual[["site", "constituent", "year", "load_kg", "flags"]])
    found["share_pct"] = found["text"].str.extract(r"(\d+)%", expand=False).astype(float)
    return found.sort_values(["share_pct", "load_kg"], ascending=False, kind="stable")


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
