"""Read a basin's tables, from files or data frames."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from riverflux.core.errors import InputError
from riverflux.inputs import identifiers, labels
from riverflux.inputs.clean import basin, network, samples
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import choices, sources
from riverflux.inputs.read.agencies import formats, loadest
from riverflux.inputs.read.files import opening
from riverflux.inputs.read.layouts import flow, lists, sensors, series
from riverflux.inputs.read.layouts import samples as sample_sheets
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.tables import Tables

Settings = Mapping[str, Any]
Layout = Callable[[Sheet], pd.DataFrame]

LAYOUTS: dict[str, Layout] = {
    "sites": lists.sites,
    "gauges": lists.gauges,
    "discharge": flow.read,
    "samples": sample_sheets.read,
    "sensors": sensors.read,
    "yields": lists.yields,
}
TABLES = tuple(LAYOUTS)
_PLACE = {"discharge": "gauge", "samples": "site", "sensors": "site", "yields": "site"}


def read_basin(settings: Settings) -> Tables:
    """Return a basin's clean tables, or raise one error that lists every problem."""
    tables, findings = inspect(settings)
    findings.refuse()
    return tables


def inspect(settings: Settings) -> tuple[Tables, Findings]:
    """Return as much of a basin's tables as can be read, and all that was found on the way."""
    reader = Reader(settings)
    raw: dict[str, pd.DataFrame] = {}
    for name in (name for name in TABLES if settings.get(name) is not None):
        role = _PLACE.get(name, "")
        listed = raw[f"{role}s"][role].tolist() if f"{role}s" in raw else []
        parts = reader.parts(name, settings[name], LAYOUTS[name], listed)
        if parts:
            tables = _named(parts, role, listed, reader.findings)
            raw[name] = series.joined(_by_gauge(tables) if name == "discharge" else tables)
            del parts, tables  # cleaning can use their memory
    reader.doubt_unused()
    return basin.clean(raw, settings, reader.findings), reader.findings


def read_site(samples: Any, discharge: Any, area_km2: float | None, settings: Settings) -> Tables:
    """Return the tables of one site, which is its own gauge."""
    reader, raw, names = Reader(settings), {}, {}
    for name, given in (("discharge", discharge), ("samples", samples)):
        role = _PLACE[name]
        if parts := reader.parts(name, given, LAYOUTS[name]):
            table = series.joined([part for _, part in parts])
            table[role] = identifiers.one_spelling(table, role, (), reader.findings)
            found = sorted(set(table[role].unique()) - {series.UNNAMED}) or [role]
            if len(found) > 1:
                why = f"it holds {len(found)} {role}s ({quoted(found, 8)}). Choose one with "
                why += f"`read.{role}`, or list them all in a config for `riverflux run`."
                reader.findings.problem("several", parts[0][0].name, why)
                continue
            names[role] = found[0]
            table[role] = labels.renamed(table[role], {series.UNNAMED: found[0]})
            raw[name] = table
    if settings.get("sensors") is not None and "site" in names:
        parts = reader.parts("sensors", settings["sensors"], sensors.read)
        if parts:
            table = series.joined([part for _, part in parts])
            found = sorted(table["site"].unique())
            # Samples that name no site are at that of the sensors, if those name just one.
            own = found if names["site"] == "site" and len(found) == 1 else [series.UNNAMED]
            table["site"] = labels.renamed(table["site"], dict.fromkeys(own, names["site"]))
            raw["sensors"] = table
    reader.doubt_unused()
    area = {"area_km2": np.nan if area_km2 is None else area_km2, "file": "the area", "row": 0}
    raw["sites"] = pd.DataFrame([{"site": "site", "gauge": "gauge"} | names | area])
    raw["gauges"] = raw["sites"].drop(columns="site")
    tables = basin.clean(raw, settings, reader.findings)
    reader.findings.refuse()
    return tables


def read_table(
    source: Any, *, text: Sequence[str], numbers: Sequence[str], optional: Sequence[str] = ()
) -> pd.DataFrame:
    """Return a small table. Further columns are kept, as numbers if they all are."""
    reader = Reader({"read": {"expected": [*text, *numbers]}})
    parts = reader.parts("table", source, lambda sheet: lists.other(sheet, text, numbers, optional))
    reader.findings.refuse()
    table = pd.concat([part for _, part in parts], ignore_index=True)
    return table.drop(columns=network.ORIGIN)


def input_paths(settings: Settings) -> list[str]:
    """Return the files that a basin is read from."""
    given = [settings[name] for name in TABLES if settings.get(name) is not None]
    paths = [path for path, _ in sources.entries(given) if isinstance(path, str)]
    headers = [loadest.header_file(path) for path in paths if "calib" in path or ".inp" in path]
    return list(dict.fromkeys([*paths, *map(str, filter(None, headers))]))


class Reader:
    """Reads sources one by one, so that a file that fails does not hide the others' problems."""

    def __init__(self, settings: Settings) -> None:
        self.options = {**(settings.get("read") or {}), "wanted": samples.named(settings)}
        self.options["only_wanted"] = bool(settings.get("constituents"))
        self.findings = Findings()
        self._used: set[tuple[str, str]] = set()
        self._given: set[tuple[str, str]] = set()

    def parts(
        self, name: str, given: Any, layout: Layout, listed: Sequence[str] = ()
    ) -> list[tuple[Sheet, pd.DataFrame]]:
        """Return the raw table of each sheet. The sheets come without their cells."""
        parts, n_problems = [], self.findings.n_problems
        found = sources.sources(name, given, self.options, listed, self._used)
        for source in found:
            self._given |= source.entries()
            where = source.name
            try:
                sheets = opening.sheets(source, self.findings)
                if name in ("samples", "discharge", "sensors"):
                    sheets = series.with_stated_place(sheets, _PLACE[name])
                while sheets:
                    sheet = sheets.pop(0)
                    where = sheet.name
                    sheet = formats.translated(choices.chosen(sheet))
                    parts.append((replace(sheet, cells=None, rows=np.empty(0, int)), layout(sheet)))
            except InputError as error:
                self.findings.problem(f"unreadable_{name}", where, str(error))
            except MemoryError:
                self.findings.problem(f"unreadable_{name}", where, opening.NO_MEMORY)
        # Arrow would keep the memory of the texts, which cleaning can use.
        pa.default_memory_pool().release_unused()
        filled = [(sheet, part) for sheet, part in parts if len(part)]
        if not filled and self.findings.n_problems == n_problems:
            reasons = self.findings.reasons("dropped", [sheet.name for sheet, _ in parts])
            why = f"it has no usable rows of {name}. {' '.join(reasons[:3])}".strip()
            self.findings.problem("no_rows", found[0].name if found else name, why)
        return filled

    def doubt_unused(self) -> None:
        """Doubt the config's mappings that match nothing, as a mistyped one would."""
        for setting, key in sorted(self._given - self._used):
            why = f"`{setting}.{key}` matches nothing in the files, and has no effect."
            self.findings.note("doubted", "unused_setting", "the settings", why)


def _named(
    parts: list[tuple[Sheet, pd.DataFrame]], role: str, listed: list[str], findings: Findings
) -> list[pd.DataFrame]:
    """Give sheets without a site or gauge the one in their title or file name, or the only one."""
    unnamed = [n for n, (_, part) in enumerate(parts) if role and _has_unnamed(part[role])]
    guesses = {n: _from_name(parts[n][0], listed) for n in unnamed}
    only = listed[0] if len(set(listed)) == 1 and not any(guesses.values()) else None
    tables = [part for _, part in parts]
    for position, guess in guesses.items():
        sheet, name = parts[position][0], guess or only
        if name:
            how = "its name" if guess else f"the {role}s table, which lists only one"
            sheet.note("read", "place", None, f"the {role} is {name!r}, going by {how}.")
        elif listed and any(guesses.values()):
            why = f"its name matches no listed {role}, so it is left out."
            sheet.note("doubted", f"unlisted_{role}", None, why)
        elif listed:
            findings.problem(
                "unnamed",
                sheet.name,
                f"which {role} is this? Add a column `{role}`, name the file after the {role}, or "
                f"list it as {{path: FILE, {role}: NAME}}. `read.columns.{role}` names a column.",
            )
        table = tables[position]
        table[role] = labels.renamed(table[role], {series.UNNAMED: name or sheet.name})
        tables[position] = table if name or not listed else table.iloc[:0]
    return tables


def _has_unnamed(names: pd.Series) -> bool:
    return series.UNNAMED in labels.distinct(names) and bool((names == series.UNNAMED).any())


def _by_gauge(parts: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Order files of one gauge each, which spares a sorted copy of all their rows."""
    gauges = [labels.distinct(part["gauge"]) for part in parts]
    if any(len(names) != 1 for names in gauges):
        return parts
    return [parts[n] for n in sorted(range(len(parts)), key=gauges.__getitem__)]


def _from_name(sheet: Sheet, listed: list[str]) -> str | None:
    path = Path(sheet.source.content if isinstance(sheet.source.content, str) else "")
    for text in filter(None, (sheet.title, path.stem, path.parent.name)):
        if name := sheet.source.lookup("rename", text) or identifiers.within(text, listed):
            return name
    return None
