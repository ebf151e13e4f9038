"""Recognise an agency's format from a sheet's headings."""

from dataclasses import replace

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


def translated(sheet: Sheet) -> Sheet:
    """Return the sheet in a plain layout. One that is in no agency's format stays as it is."""
    if sheet.source.table == "sensors":
        found = usgs_sensors.translate(sheet)
        return sheet if found is None else found
    for agency in (wqp, usgs, canada, ncwqr, egret, england, france, grdc):
        if not sheet.agency and (plain := agency.translate(sheet)) is not None:
            return _without_empty_place(plain)
    return sheet


def _without_empty_place(sheet: Sheet) -> Sheet:
    """An export may lack its format's column of sites. Then it is of one site, like any file."""
    places = [role for role in ("site", "gauge") if role in sheet.cells and len(sheet)]
    empty = [role for role in places if (sheet.cells[role] == "").all()]
    return replace(sheet, cells=sheet.cells.drop(columns=empty)) if empty else sheet
