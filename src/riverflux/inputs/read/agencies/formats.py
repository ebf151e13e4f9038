"""Recognise an agency's format from a sheet's headings."""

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
            return plain
    return sheet
