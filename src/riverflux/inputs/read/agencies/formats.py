"""Recognise an agency's format from a sheet's headings."""

import re
from dataclasses import replace

from riverflux.inputs import labels
from riverflux.inputs.findings import quoted
from riverflux.inputs.read.agencies import (
    canada,
    egret,
    england,
    france,
    grdc,
    ncwqr,
    usgs,
    usgs_sensors,
    wqp,
)
from riverflux.inputs.read.sheet import Sheet

_OF_A_PLACE = re.compile(r"(?i)station|sampling.?point|location|(?<![a-z])site")


def translated(sheet: Sheet) -> Sheet:
    """Return the sheet in a plain layout. One that is in no agency's format stays as it is."""
    if sheet.source.table == "sensors":
        found = usgs_sensors.translate(sheet)
        return sheet if found is None else found
    for agency in (wqp, usgs, canada, ncwqr, egret, england, france, grdc):
        if not sheet.agency and (plain := agency.translate(sheet)) is not None:
            plain = _without_empty_place(plain)
            if sheet.source.table == "samples" and "site" not in plain.cells:
                _doubt_places(sheet)
            return plain
    return sheet


def _without_empty_place(sheet: Sheet) -> Sheet:
    """An export may lack its format's column of sites. Then it is of one site, like any file."""
    places = [role for role in ("site", "gauge") if role in sheet.cells and len(sheet)]
    empty = [role for role in places if (sheet.cells[role] == "").all()]
    return replace(sheet, cells=sheet.cells.drop(columns=empty)) if empty else sheet


def _doubt_places(sheet: Sheet) -> None:
    """Doubt an export without its column of sites, if another column tells of several."""
    for column in filter(_OF_A_PLACE.search, sheet.cells):
        if len(names := list(filter(None, labels.distinct(sheet.text(column))))) > 1:
            why = f"all rows are taken for one site, but {column!r} holds {quoted(names)}. Choose "
            why += "one with `read.keep`, or export the sites' codes too."
            sheet.note("doubted", "hidden_sites", None, why)
            return
