"""The `Daily` and `Sample` data frames of EGRET, as R writes them."""

import numpy as np

from riverflux.inputs.labels import constant
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.sheet import Sheet


def translate(sheet: Sheet) -> Sheet | None:
    def has(*headings: str) -> bool:
        return all(columns.named(sheet, heading) for heading in headings)

    if sheet.source.table == "discharge" and has("Date", "Q", "Julian", "LogQ"):
        found = {"date": "Date", "discharge_m3s": "Q", "quality": "Qualifier"}
        plain = {name: sheet.text(columns.named(sheet, one)) for name, one in found.items()}
        return sheet.translated("EGRET's Daily", plain | _place(sheet, "gauge"))
    if sheet.source.table == "samples" and has("Date", "ConcLow", "ConcHigh", "Uncen"):
        return _samples(sheet)
    return None


def _place(sheet: Sheet, role: str) -> dict[str, object]:
    column = columns.find(sheet, role, "site")
    return {role: sheet.cells[column]} if column else {}


def _samples(sheet: Sheet) -> Sheet:
    low, high, uncensored = (
        numbers.exact(sheet, str(columns.named(sheet, heading)))
        for heading in ("ConcLow", "ConcHigh", "Uncen")
    )
    interval = (uncensored == 0) & (low > 0)
    why = "only bounds are known, and the value halfway between them is used as if measured."
    sheet.note("doubted", "interval", interval, why)
    plain = _place(sheet, "site") | {
        "date": sheet.text(columns.named(sheet, "Date")),
        "value": np.where(interval, (low + high) / 2, high),
        "remark": np.where((uncensored == 0) & ~interval, "<", ""),
    }
    if constituent := columns.find(sheet, "constituent"):
        plain["constituent"] = sheet.cells[constituent]
    stated = sheet.source.lookup("units", sheet.source.options.get("constituent", ""), "samples")
    if not stated or stated.startswith("as "):
        sheet.note("read", "unit", None, "concentrations are in mg/L, as EGRET requires.")
        plain["unit"] = constant("mg/L", len(sheet))
    return sheet.translated("EGRET's Sample", plain)
