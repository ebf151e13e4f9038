"""Count the entries of `flags` columns."""

from collections.abc import Sequence

import pandas as pd

from riverflux.errors import flag


def split(text: str) -> list[tuple[str, str]]:
    """Return the code and the words of each flag.

    The mark of synthetic data is no doubt about a load, and the whole page carries it.
    """
    parts = (entry.partition(": ") for entry in text.split("; ") if entry)
    return [(code, words) for code, _, words in parts if code != "synthetic"]


def entries(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each flag, with its `code` and `text`, under its row's index."""
    found = [
        (row, *entry) for row, text in table["flags"].dropna().items() for entry in split(text)
    ]
    parts = pd.DataFrame(found, columns=["row", "code", "text"]).set_index("row").astype("str")
    return parts.join(table.drop(columns="flags"))


def by_series(annual: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Return one `flags` entry for each kind of flag in a series: its years, and its last words."""
    found = entries(annual[[*keys, "year", "flags"]])
    kinds = found.groupby([*keys, "code"], sort=False).agg(
        n_years=("year", "nunique"), year=("year", "last"), text=("text", "last")
    )
    texts = [
        flag(code, f"{text} ({year}{_other_years(count - 1)})")
        for (*_, code), count, year, text in kinds.itertuples()
    ]
    return pd.Series(texts, kinds.index, dtype="str").groupby(level=list(keys)).agg("; ".join)


def _other_years(count: int) -> str:
    return f", flagged in {count} more year{'s' * (count > 1)}" if count else ""


def tally(annual: pd.DataFrame) -> pd.DataFrame:
    """Return how many site-years carry each kind of flag, the commonest first."""
    found = entries(annual[["site", "constituent", "year", "flags"]])
    found["example"] = found["site"] + ", " + found["year"].astype("str") + ": " + found["text"]
    counts = (
        found.reset_index()
        .groupby(["constituent", "code"], as_index=False)
        .agg(
            site_years=("row", "nunique"), n_sites=("site", "nunique"), example=("example", "last")
        )
    )
    return counts.sort_values("site_years", ascending=False, kind="stable", ignore_index=True)
