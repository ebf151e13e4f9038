"""Water Survey of Canada: Water Office downloads and exports of HYDAT."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.sheet import Sheet

_FLOW = re.compile(r"1|6|47|q|flow|discharge.*|débit.*")
_SYMBOLS = {"A": "partial day", "B": "ice", "D": "dry", "E": "estimated", "R": "revised"}
_STATION = re.compile(r"\d\d[A-Z]{2}[A-Z\d]\d\d")


def translate(sheet: Sheet) -> Sheet | None:
    station = columns.named(sheet, "STATION_NUMBER", "ID")
    if sheet.source.table != "discharge" or not station:
        return None
    parameter = columns.named(sheet, "PARAM", "Parameter", "Parameter/Paramètre")
    names = [name for name in sheet.text(station).cat.categories[:100] if name]
    if not columns.named(sheet, "SYM") and not all(map(_STATION.fullmatch, names)):
        return None
    if all(columns.named(sheet, name) for name in ("FLOW1", "FLOW31", "YEAR", "MONTH")):
        return _month_in_a_row(sheet, station)
    value = columns.named(
        sheet, "Flow", "Value", "Value/Valeur", "Discharge / Débit (cms)", "Discharge (cms)"
    )
    if not value and columns.named(sheet, "DISCHARGE_SYMBOL_EN"):
        value = columns.named(sheet, "DISCHARGE")
    date = columns.named(sheet, "Date")
    if not value or not date or (not parameter and value.lower() in ("flow", "value")):
        return None
    other = each(
        sheet.text(parameter), lambda text: text != "" and not _FLOW.fullmatch(text.lower())
    )
    sheet = sheet.without(other, "other_parameter", "water level or another parameter, not flow.")
    symbol = columns.named(sheet, "SYM", "Symbol", "Symbol/Symbole", "DISCHARGE_SYMBOL_EN")
    plain = {"gauge": station, "date": date, "discharge_m3s": value}
    cells = {name: sheet.cells[column] for name, column in plain.items()}
    return _translated(sheet, cells, sheet.text(symbol))


def _translated(sheet: Sheet, cells: dict[str, pd.Series], symbols: pd.Series) -> Sheet:
    quality = mapped(lambda symbol: _SYMBOLS.get(symbol, "" if symbol == "NA" else symbol), symbols)
    return sheet.translated("Water Survey of Canada", cells | {"quality": quality})


def _month_in_a_row(sheet: Sheet, station: str) -> Sheet:
    """Unfold HYDAT's table DLY_FLOWS, which has a column for each day of the month."""
    days = range(1, 32)

    def stacked(*headings: str) -> pd.Series:
        found = (sheet.text(columns.named(sheet, heading)).astype("str") for heading in headings)
        return pd.concat(found, ignore_index=True)

    cells = {
        "gauge": stacked(*[station] * len(days)),
        "year": stacked(*["YEAR"] * len(days)),
        "month": stacked(*["MONTH"] * len(days)),
        "day": pd.Series(np.repeat(days, len(sheet))),
        "discharge_m3s": stacked(*(f"FLOW{day}" for day in days)),
    }
    symbols = stacked(*(f"FLOW_SYMBOL{day}" for day in days)).astype("category")
    long = replace(sheet, cells=pd.DataFrame(cells), rows=np.tile(sheet.rows, len(days)))
    past_the_end = (cells["day"] > 28) & cells["discharge_m3s"].isin(["", "NA"])
    return _translated(long, cells, symbols).only(~past_the_end.to_numpy())
