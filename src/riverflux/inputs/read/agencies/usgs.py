"""USGS time series and site lists: RDB files, and the data frames of `dataretrieval`."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import labels, units
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.agencies import parameters
from riverflux.inputs.read.agencies.parameters import CONSTITUENTS, DISCHARGE, FLOW_UNITS
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet, matches

MEAN = "00003"
_STATISTICS = {"00001": "maximum", "00002": "minimum", "00006": "sum", "00008": "median"}
_DRY = r".*\b(dry|zfl|zero_?flow)\b.*"
_BELOW = r".*(<|less_?than).*|u"
_ABOVE = r".*(>|greater_?than).*"
# Remarks on a laboratory's result. Averages and radiochemical non-detects need no word.
_REMARKS = {"A": "", "M": "<", "N": "presumed present", "V": "contaminated"}
_CHECK_SAMPLES = r"[12348]"  # spike, blank, reference, blind, spike solution
_CODES = {"A": "approved", "P": "provisional", "e": "estimated", "R": "revised"}
_HOURS_BEHIND = {
    "AST": 4, "EST": 5, "EDT": 4, "CST": 6, "CDT": 5, "MST": 7, "MDT": 6, "PST": 8, "PDT": 7,
    "AKST": 9, "AKDT": 8, "HST": 10,
}  # fmt: skip
ZONES = {name: f"UTC-{hours:02}:00" for name, hours in _HOURS_BEHIND.items()}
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
    sheet = sheet.only(~sheet.blank(~each(sheet.text(site), bool)))
    if code := columns.named(sheet, "parameter_code", "parm_cd"):
        return _long(sheet, site, code)
    series = {column: found for column in sheet.cells if (found := series_of(column))}
    return _wide(sheet, site, series) if series else None


def series_of(column: str) -> tuple[str, str] | None:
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


def when(sheet: Sheet) -> dict[str, object]:
    date = columns.named(sheet, "datetime", "sample_dt", "date", "time")
    found = {
        "date": date or columns.need(sheet, "date"),
        "time": columns.named(sheet, "sample_tm"),
        "timezone": columns.named(sheet, "tz_cd"),
    }
    cells = {name: sheet.cells[column] for name, column in found.items() if column}
    if "timezone" in cells and sheet.source.options.get("time_zone"):
        cells["timezone"] = mapped(lambda tz: ZONES.get(tz) or tz, sheet.text(found["timezone"]))
    return dict(cells)


def _in_words(*codes: str) -> str:
    found = re.findall(r"\w+|[<>]", " ".join(codes))
    return ", ".join(_CODES.get(code, code.lower()) for code in found)


def _wide(sheet: Sheet, site: str, series: dict[str, tuple[str, str]]) -> Sheet:
    means = {column: code for column, (code, statistic) in series.items() if statistic == MEAN}
    if sheet.source.table == "samples":
        return _wide_samples(_of_the_river(sheet), site, means)
    chosen = columns.configured(sheet, "discharge")
    flows = [chosen] if chosen else [column for column, code in means.items() if code == DISCHARGE]
    others = [
        column for column in series if series[column][0] in FLOW_UNITS and column not in flows
    ]
    choice = "Choose with `read.columns.discharge`."
    if len(flows) > 1:
        raise InputError(f"it has several series of discharge, {quoted(flows)}. {choice}")
    if not flows:
        why = f"no mean discharge (parameter 00060, statistic 00003) among {quoted(series)}. "
        why += choice if others else ""
        sheet = sheet.without(~sheet.blank(np.ones(len(sheet), bool)), "not_flow", why, "doubted")
    elif not chosen and (tidal := [c for c in others if series[c][0] != DISCHARGE]):
        why = f"{flows[0]!r} is used, not the flow in {quoted(tidal)}. {choice}"
        is_tidal = any(series[column][0] == parameters.TIDALLY_FILTERED for column in tidal)
        sheet.note("doubted" if is_tidal else "read", "other_series", None, why)
    flow = flows[0] if flows else site
    unit = constant(FLOW_UNITS.get(series.get(flow, ("",))[0], "ft3/s"), len(sheet))
    return _flow(sheet, site, flow, unit, [sheet.text(columns.named(sheet, f"{flow}_cd"))])


def _flow(sheet: Sheet, site: str, value: str, unit: pd.Series, marks: list[pd.Series]) -> Sheet:
    quality, flow = mapped(_in_words, *marks), sheet.cells[value]
    if (dry := matches(quality, _DRY)).any():
        dry &= ~(numbers.read(sheet, value).value >= 0)
        flow = sheet.text(value).astype("str").mask(dry, "dry")
    bound = matches(quality, f"{_BELOW}|{_ABOVE}")
    why = f"flow is marked {quoted(quality[bound].unique())}: only a bound, and used as the flow."
    sheet.note("doubted", "flow_bound", bound, why)
    plain = {"gauge": sheet.cells[site], "flow": flow, "unit": unit, "quality": quality}
    return sheet.translated("USGS discharge", plain | when(sheet))


def _long(sheet: Sheet, site: str, code: str) -> Sheet:
    value = columns.named(sheet, "value", "result_va") or columns.need(sheet, "value")
    is_flow = sheet.source.table == "discharge"
    if is_flow and columns.named(sheet, "peak_id", "peak_since"):
        raise InputError("it holds annual peaks. Loads need daily means or a logger's readings.")
    sheet = _of_the_river(_wanted(sheet, code))
    codes = mapped(lambda text: text and text.zfill(5), sheet.text(code))
    written = sheet.text(columns.named(sheet, "unit_of_measure"))
    status, marks = (sheet.text(columns.named(sheet, n)) for n in ("approval_status", "qualifier"))
    if is_flow:
        _one_series(sheet, site, value)
        unit = mapped(lambda text, one: text or FLOW_UNITS.get(one, "ft3/s"), written, codes)
        return _flow(sheet, site, value, unit, [status, marks])
    remark = mapped(remark_of, sheet.text(columns.named(sheet, "remark_cd")), marks)
    found = {"site": sheet.cells[site], "value": sheet.cells[value], **when(sheet)}
    return _samples(sheet, found | {"remark": remark}, codes, written)


def _wanted(sheet: Sheet, code: str) -> Sheet:
    """Keep the means or readings of the wanted parameters. `read.keep` may choose others."""
    is_flow, wanted = sheet.source.table == "discharge", set(CONSTITUENTS)
    if is_flow:
        wanted = set(FLOW_UNITS) if sheet.source.lookup("keep", code) else {DISCHARGE}
    other = each(sheet.text(code), lambda text: text != "" and text.zfill(5) not in wanted)
    flows = {text.zfill(5) for text in sheet.text(code)[other].unique()} & set(FLOW_UNITS)
    choice = f" To use it, set `read.keep.{code}` to ['{min(flows)}']." if is_flow and flows else ""
    is_tidal = is_flow and parameters.TIDALLY_FILTERED in flows
    why = f"another parameter ({sheet.examples(code, other)}).{choice}"
    if is_tidal and not other.all():
        sheet.note("doubted", "other_series", None, f"tidally filtered flow is not used.{choice}")
    sheet = sheet.without(other, "other_parameter", why)
    column = columns.named(sheet, "statistic_id")
    statistics = mapped(lambda text: text.zfill(5), sheet.text(column))
    other = each(statistics, lambda text: text not in ("00000", MEAN, "00011"))
    names = (f"{one} {_STATISTICS.get(one, '')}".strip() for one in statistics[other].unique())
    why = f"the statistic {quoted(names)} is not the mean ({MEAN})."
    if column and sheet.source.lookup("keep", column):
        return sheet
    return sheet.without(other, "other_parameter", why)


def _one_series(sheet: Sheet, site: str, value: str) -> None:
    """Refuse series of flow that overlap, such as those of two sensors at one gauge."""
    column = columns.named(sheet, "time_series_id", "timeseries_id")
    if not column or sheet.text(column).nunique() < 2:
        return
    rows = pd.DataFrame({"series": sheet.text(column), "value": sheet.text(value)})
    at_once = rows.groupby([sheet.text(site), *when(sheet).values()], observed=True)
    overlap = (at_once.transform("nunique") > 1).all(axis=1).to_numpy()
    if overlap.any():
        raise InputError(
            f"the series {sheet.examples(column, overlap)} in {column!r} give different flows for "
            f"the same times. Choose with `read.keep.{column}`."
        )


def _wide_samples(sheet: Sheet, site: str, means: dict[str, str]) -> Sheet:
    """Put the columns of results one below the other."""
    known = {column: code for column, code in means.items() if code in CONSTITUENTS}
    unknown = sorted(set(means.values()) - set(CONSTITUENTS))
    if unknown:
        why = f"the parameters {quoted(unknown, 12)} are left out."
        sheet.note("dropped", "other_parameter", None, why)
    if not known:
        sheet, known = sheet.only(np.zeros(len(sheet), bool)), {site: ""}

    def remarks(column: str) -> pd.Series:
        beside = (f"r{column[1:]}", f"{column}_cd")
        return mapped(remark_of, *(sheet.text(c if c in sheet.cells else None) for c in beside))

    codes = labels.joined([constant(code, len(sheet)) for code in known.values()])
    value = labels.joined([sheet.text(column) for column in known])
    remark = labels.joined([remarks(column) for column in known])
    long = kinds.repeated(sheet, np.tile(np.arange(len(sheet)), len(known)))
    found = {"site": long.cells[site], **when(long), "value": value, "remark": remark}
    plain = _samples(long, found, codes, long.text(None))
    return plain.only(each(plain.text("value"), bool) | each(plain.text("remark"), bool))


def remark_of(remark: str, marks: str) -> str:
    """Return a laboratory's remark, or the sign among a sensor's codes such as `A:<`."""
    if re.fullmatch(_BELOW, marks.lower()):
        return "<"
    return ">" if re.fullmatch(_ABOVE, marks.lower()) else _REMARKS.get(remark, remark)


def _samples(sheet: Sheet, found: dict[str, object], codes: pd.Series, written: pd.Series) -> Sheet:
    found["constituent"] = mapped(lambda code: CONSTITUENTS.get(code, ("", ""))[0], codes)
    found["unit"] = mapped(_unit, codes, written)
    found["computed"] = each(codes, parameters.COMPUTED.__contains__)
    plain = sheet.translated("USGS water quality", found)
    twice = each(codes, parameters.UNFILTERED.__contains__)
    if twice.any():
        filtered = pd.Series(~twice & each(plain.text("value"), bool))
        sample = [plain.text(c) for c in ("site", "date", "time", "constituent") if c in found]
        twice &= filtered.groupby(sample, observed=True).transform("any").to_numpy()
    why = "the same sample is also given filtered, and that result is used."
    return plain.without(twice, "given_twice", why)


def _unit(code: str, written: str) -> str:
    """Return the unit that the file gives, on the parameter's basis, or else the usual one."""
    usual = CONSTITUENTS.get(code, ("", ""))[1]
    unit = units.concentration(written)
    return usual if not unit else written if unit.form else written + usual.removeprefix("mg/L")


def _of_the_river(sheet: Sheet) -> Sheet:
    medium = sheet.text(columns.named(sheet, "medium_cd"))
    other = each(medium, lambda code: code not in ("", "WS", "WSQ", "9"))
    sheet = sheet.without(other, "medium", f"not surface water ({quoted(medium[other].unique())}).")
    check = matches(sheet.text(columns.named(sheet, "samp_type_cd")), _CHECK_SAMPLES)
    return sheet.without(check, "blank", "a blank, spike or reference sample, by `samp_type_cd`.")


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
