"""USGS time series and site lists: RDB files, and the data frames of `dataretrieval`."""

import re
from collections.abc import Iterator

import numpy as np

from riverflux.core.errors import InputError
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.tables import TEMPERATURE

DISCHARGE, MEAN = "00060", "00003"
PARAMETERS = {
    "00010": (TEMPERATURE, "°C"),
    "00300": ("DO", "mg/L"),
    "00530": ("TSS", "mg/L"),
    "00600": ("TN", "mg/L as N"),
    "00608": ("NH4", "mg/L as N"),
    "00613": ("NO2", "mg/L as N"),
    "00618": ("NO3", "mg/L as N"),
    "00625": ("TKN", "mg/L as N"),
    "00630": ("NO23", "mg/L as N"),
    "00631": ("NO23", "mg/L as N"),
    "00665": ("TP", "mg/L as P"),
    "00666": ("TDP", "mg/L as P"),
    "00671": ("SRP", "mg/L as P"),
    "00681": ("DOC", "mg/L as C"),
    "00940": ("Cl", "mg/L"),
    "62855": ("TN", "mg/L as N"),
    "80154": ("SSC", "mg/L"),
    "99133": ("NO23", "mg/L as N"),
}
_CODES = {"A": "approved", "P": "provisional", "e": "estimated", "R": "revised"}
_HEADER = re.compile(rb"^agency_cd\t", re.MULTILINE)
_WIDTHS = re.compile(rb"\n\d*[sdn](?:\t\d*[sdn])+(?=\r?\n|\Z)|\n#[^\r\n]*")


def blocks(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the first row and the text of each site's table, since each has its own header."""
    if not data.startswith((b"#", b"agency_cd\t")) or not _HEADER.search(data):
        yield 1, data
        return
    starts = [found.start() for found in _HEADER.finditer(data)]
    row = data.count(b"\n", 0, starts[0]) + 1
    for start, end in zip(starts, [*starts[1:], len(data)], strict=True):
        yield row, _WIDTHS.sub(b"\n", data[start:end])
        row += data.count(b"\n", start, end)


def translate(sheet: Sheet) -> Sheet | None:
    site = columns.named(sheet, "site_no", "monitoring_location_id")
    if not site:
        return None
    if sheet.source.table in ("sites", "gauges"):
        return _site_list(sheet, site)
    if sheet.source.table not in ("discharge", "samples"):
        return None
    if code := columns.named(sheet, "parameter_code", "parm_cd"):
        return _long(sheet, site, code)
    series = {column: found for column in sheet.cells if (found := _series(column))}
    return _wide(sheet, site, series) if series else None


def _series(column: str) -> tuple[str, str] | None:
    """Return the parameter and statistic of `51605_00060_00003`, `00060_Mean` or `p00631`."""
    parts = re.sub(r"^[Xp]_?", "", column).split("_")
    if len(parts) > 1 and parts[0].isdigit() and re.fullmatch(r"\d{5}", parts[1]):
        # The first number is a series' identifier, unless the second is a statistic.
        is_statistic = len(parts) == 2 and parts[1] < "00010"
        parts = parts if is_statistic else parts[1:]
    if not re.fullmatch(r"\d{5}", parts[0]) or parts[-1] == "cd":
        return None
    statistic = parts[-1].lower() if len(parts) > 1 else MEAN
    is_other = re.fullmatch(r"(?!00003)\d{5}|max(imum)?|min(imum)?|median|sum", statistic)
    return parts[0], statistic if is_other else MEAN


def _when(sheet: Sheet) -> dict[str, object]:
    date = columns.named(sheet, "datetime", "sample_dt", "date", "time")
    found = {
        "date": date or columns.need(sheet, "date"),
        "time": columns.named(sheet, "sample_tm"),
        "timezone": columns.named(sheet, "tz_cd"),
    }
    return {name: sheet.cells[column] for name, column in found.items() if column}


def _in_words(*codes: str) -> str:
    return ", ".join(_CODES.get(code, code.lower()) for code in re.findall(r"\w+", " ".join(codes)))


def _wide(sheet: Sheet, site: str, series: dict[str, tuple[str, str]]) -> Sheet:
    means = {column: code for column, (code, statistic) in series.items() if statistic == MEAN}
    if sheet.source.table == "samples":
        sheet = _of_surface_water(sheet)
        plain = {"site": sheet.cells[site], **_when(sheet)}
        for column in (column for column, code in means.items() if code in PARAMETERS):
            name, unit = PARAMETERS[means[column]]
            # Two codes may measure one constituent; spaces keep their headings apart.
            pad = " " * len(plain)
            plain[f"{name} ({unit}){pad}"] = sheet.cells[column]
            if f"r{column[1:]}" in sheet.cells:
                plain[f"{name} ({unit}) remark{pad}"] = sheet.cells[f"r{column[1:]}"]
        _note_unknown(sheet, set(means.values()))
        return sheet.translated("USGS water quality", plain)
    chosen = columns.configured(sheet, "discharge")
    flows = [chosen] if chosen else [column for column, code in means.items() if code == DISCHARGE]
    if len(flows) > 1:
        raise InputError(
            f"it has several series of discharge, {quoted(flows)}. Choose with "
            "`read.columns.discharge`."
        )
    if not flows:
        why = f"no mean discharge (parameter 00060) among {quoted(series)}."
        sheet = sheet.without(~sheet.blank(np.ones(len(sheet), bool)), "not_flow", why, "doubted")
    flow = flows[0] if flows else site
    quality = mapped(_in_words, sheet.text(columns.named(sheet, f"{flow}_cd")))
    plain = {"gauge": sheet.cells[site], "flow_cfs": sheet.cells[flow], "quality": quality}
    return sheet.translated("USGS discharge", plain | _when(sheet))


def _long(sheet: Sheet, site: str, code: str) -> Sheet:
    value = columns.named(sheet, "value", "result_va") or columns.need(sheet, "value")
    is_flow = sheet.source.table == "discharge"
    wanted = {DISCHARGE} if is_flow else set(PARAMETERS)
    other = each(sheet.text(code), lambda text: text != "" and text.zfill(5) not in wanted)
    statistic = sheet.text(columns.named(sheet, "statistic_id"))
    other |= each(statistic, lambda text: text.zfill(5) not in ("00000", MEAN, "00011"))
    why = f"another parameter or statistic ({sheet.examples(code, other)})."
    sheet = _of_surface_water(sheet.without(other, "other_parameter", why))
    plain = {"site": sheet.cells[site], "value": sheet.cells[value], **_when(sheet)}
    if is_flow:
        marks = (
            sheet.text(columns.named(sheet, name)) for name in ("approval_status", "qualifier")
        )
        plain |= {"unit": constant("ft3/s", len(sheet)), "quality": mapped(_in_words, *marks)}
        return sheet.translated("USGS discharge", plain)
    for position, name in enumerate(("constituent", "unit")):
        known = {code: pair[position] for code, pair in PARAMETERS.items()}
        plain[name] = mapped(
            lambda text, known=known: known.get(text.zfill(5), ""), sheet.text(code)
        )
    plain["remark"] = sheet.text(columns.named(sheet, "remark_cd"))
    return sheet.translated("USGS water quality", plain)


def _of_surface_water(sheet: Sheet) -> Sheet:
    medium = sheet.text(columns.named(sheet, "medium_cd"))
    other = each(medium, lambda code: code not in ("", "WS", "WSQ", "9"))
    return sheet.without(other, "medium", f"not surface water ({quoted(medium[other].unique())}).")


def _note_unknown(sheet: Sheet, codes: set[str]) -> None:
    if unknown := sorted(codes - set(PARAMETERS)):
        why = f"the parameters {quoted(unknown, 12)} are left out."
        sheet.note("dropped", "other_parameter", None, why)


def _site_list(sheet: Sheet, site: str) -> Sheet | None:
    area = columns.named(sheet, "drain_area_va")
    if columns.named(sheet, "monitoring_location_name"):
        area = columns.named(sheet, "drainage_area")
    if not area:
        return None
    found = {
        "site": site,
        "gauge": columns.named(sheet, "gauge"),
        "area_mi2": area,
        "name": columns.named(sheet, "station_nm", "monitoring_location_name"),
        "latitude": columns.named(sheet, "dec_lat_va"),
        "longitude": columns.named(sheet, "dec_long_va"),
    }
    if sheet.source.table == "gauges":
        found["gauge"] = None
    plain = {name: sheet.cells[column] for name, column in found.items() if column}
    return sheet.translated("USGS site list", plain)
