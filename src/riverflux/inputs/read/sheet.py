"""A sheet: the cells under one header, and where each row came from."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from riverflux.core.quantities import Bools, Ints
from riverflux.inputs import labels
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.labels import constant
from riverflux.inputs.read.sources import Source

_MANY = 100_000  # rows
# Doubts that say nothing against the values that were read. All others flag the loads.
_UNFLAGGED = {
    "utc", "time", "date_order", "narrow_profile", "spot_flow", "not_flow", "number",
    "unit_overruled", "unlisted_site", "unlisted_gauge",
}  # fmt: skip
_INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u200b\u200e\u200f\u2060\ufeff"))


def as_text(cell: Any) -> str:
    """Return what a cell of any type says, without stray spaces."""
    if isinstance(cell, str):
        if not (cell.isascii() and cell.isprintable()):
            cell = cell.encode(errors="replace").decode().translate(_INVISIBLE)
            cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
        cell = cell.strip()
        # A spreadsheet keeps leading zeros if a file writes ="0042".
        return cell[2:-1] if cell[:2] == '="' and re.fullmatch(r'="[\w.-]*"', cell) else cell
    if isinstance(cell, list | tuple | np.ndarray):
        return " ".join(map(as_text, cell))
    if cell is None or cell is pd.NaT or cell is pd.NA:
        return ""
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else str(cell).removesuffix(".0")
    if isinstance(cell, dt.timedelta):
        return str(dt.timedelta(seconds=round(cell.total_seconds())))
    return str(cell)


def categories(cells: pd.Series) -> pd.Series:
    """Return cells as categories of clean text, so that each distinct one is looked at once."""
    if cells.dtype == "str" and len(cells) > _MANY and (cells == cells.iloc[0]).all():
        return constant(as_text(cells.iloc[0]), len(cells))
    if cells.dtype == "str" and len(cells) > _MANY and not cells.hasnans:
        coded = pa.table({"text": cells})["text"].dictionary_encode().combine_chunks()
        texts = [as_text(cell) for cell in coded.dictionary.to_pylist()]
        return labels.from_codes(coded.indices.to_numpy(), texts)
    codes, distinct = pd.factorize((cells.map(as_text) if cells.dtype == object else cells).array)
    texts = [as_text(cell) for cell in distinct.tolist()]
    return labels.from_codes(codes, [*texts, ""] if (codes < 0).any() else texts)


def cast(texts: pa.Array | pa.ChunkedArray, kind: pa.DataType, dtype: str) -> np.ndarray:
    """Return texts as numbers or times, a chunk at a time so that no second copy is as long."""
    found, start = np.empty(len(texts), dtype), 0
    for chunk in getattr(texts, "chunks", [texts]):
        found[start : start + len(chunk)] = chunk.cast(kind).to_numpy(zero_copy_only=False)
        start += len(chunk)
    return found


def matches(texts: pd.Series, pattern: str | re.Pattern[str]) -> Bools:
    """Return a mask of the cells that, in lower case, match a pattern in full."""
    return labels.each(texts, lambda text: bool(re.fullmatch(pattern, text.lower())))


@dataclass(frozen=True)
class Sheet:
    source: Source
    findings: Findings
    name: str  # the file, and the sheet of a workbook
    cells: pd.DataFrame  # under distinct headings
    rows: Ints  # as a spreadsheet numbers them
    form: str  # how it was saved, in words
    delimiter: str = ""  # empty for a workbook or a data frame, whose cells have types
    title: str = ""  # of a workbook's sheet
    units: Mapping[str, str] = field(default_factory=dict)  # by heading, from a units row
    day_zero: str = "1899-12-30"  # of serial dates
    agency: str = ""  # the format, once it is translated
    headings: Mapping[str, str] = field(default_factory=dict)  # as written, where they repeat
    limits: Mapping[str, str] = field(default_factory=dict)  # by heading, from a row of limits
    around: tuple[str, ...] = ()  # the lines of text above, below and beside the table
    # The rows of sheets that no table is read from, each after its sheet's title and header.
    elsewhere: tuple[tuple[str, str], ...] = ()
    stamped_at_end: bool = False  # a logger's means or totals, each of the time before its row's
    # The rows whose values get no load. A problem leaves such a value out, and stops no run.
    optional: Bools | None = None
    _texts: dict[str, pd.Series] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def text(self, column: str | None) -> pd.Series:
        """Return a column as categories of text. No column gives empty cells."""
        if column is None:
            return constant("", len(self))
        if column not in self._texts:
            self._texts[column] = categories(self.cells[column])
        return self._texts[column]

    def only(self, keep: Bools) -> Self:
        if keep.all():
            return self
        cells = self.cells[keep].reset_index(drop=True)
        optional = None if self.optional is None else self.optional[keep]
        return replace(self, cells=cells, rows=self.rows[keep], optional=optional)

    def with_text(self, lines: Iterable[str]) -> Self:
        """Return the sheet with more of the text that stands around it."""
        lines = tuple(filter(None, lines))
        return replace(self, around=self.around + lines) if lines else self

    def at(self, *positions: Any) -> Bools:
        """Return a mask of the rows at some positions."""
        found = np.zeros(len(self), bool)
        for these in positions:
            found[these] = True
        return found

    def muted(self) -> Self:
        """Return the sheet for a trial reading, which reports nothing."""
        return replace(self, findings=Findings())

    def without(self, drop: Bools, check: str, why: str, what: str = "dropped") -> Self:
        self.note(what, check, drop, why)
        return self.only(~drop)

    def translated(self, agency: str, columns: Mapping[str, Any]) -> Self:
        """Return the same rows under headings that the plain layouts know."""
        coded = {c: self.cells[c] for c in self.cells if self.source.lookup("codes", c)}
        cells = pd.DataFrame(coded | dict(columns), index=self.cells.index)
        return replace(self, cells=cells, units={}, headings={}, agency=agency)

    def origin(self, which: Bools | None = None) -> pd.DataFrame:
        rows = (self.rows if which is None else self.rows[which]).astype(np.int32, copy=False)
        return pd.DataFrame({"file": constant(self.name, len(rows)), "row": rows}, copy=False)

    def examples(self, column: str, which: Bools) -> str:
        if not which.any():
            return ""
        return quoted(map(as_text, self.cells[column][which].head(1000)))

    def problem(self, check: str, which: Bools, why: str) -> None:
        if self.optional is not None:
            left_out = f"a value that gets no load is left out: {why}"
            self.note("dropped", "unwanted", which & self.optional, left_out)
            which = which & ~self.optional
        if which.any():
            self.findings.problem(check, self.origin(which), why)

    def note(self, what: str, check: str, which: Bools | None, why: str, column: str = "") -> None:
        """Note something of some rows, or with None of the whole sheet.

        A doubt also flags the loads of these rows: of one `column` of values, or else of all.
        """
        is_aside = what in ("doubted", "kept") and self.source.options.get("only_wanted")
        if is_aside and which is not None and self.optional is not None:
            which = which & ~self.optional
        if which is not None and not which.any():
            return
        self.findings.note(what, check, self.name if which is None else self.origin(which), why)
        if what == "doubted" and check not in _UNFLAGGED:
            rows = self.rows if which is None else self.rows[which]
            self.findings.flagged.setdefault((self.source.table, self.name, column), []).append(
                rows
            )

    def ask_codes(self, column: str, guesses: Mapping[str, str]) -> str:
        """Return the sentence that asks what some codes mean, with the setting for a guess."""
        setting = self.findings.suggest("codes", column, dict(islice(guesses.items(), 40)))
        return f" Say what it means (below, above, rejected, blank or measured), as in {setting}."

    def doubted(self, column: str) -> Bools:
        """Return a mask of the rows whose value in a column has been doubted."""
        keys = ((self.source.table, self.name, scope) for scope in ("", column))
        rows = [part for key in keys for part in self.findings.flagged.get(key, ())]
        return np.isin(self.rows, np.concatenate(rows)) if rows else np.zeros(len(self), bool)

    def heading(self, column: str) -> str:
        """Return a column's heading as it was written."""
        return self.headings.get(column, column)

    def blank(self, among: Bools) -> Bools:
        """Return a mask of the wholly empty rows among some."""
        blank = among.copy()
        for column in self.cells:
            if blank.any():
                blank[blank] = categories(self.cells[column][blank]) == ""
        return blank
