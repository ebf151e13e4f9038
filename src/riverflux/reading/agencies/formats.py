"""Recognise an agency's format from a sheet's headings."""

from riverflux.reading.agencies import canada, ncwqr, usgs, wqp
from riverflux.reading.sheet import Sheet


def translated(sheet: Sheet) -> Sheet:
    """Return the sheet in a plain layout. One that is in no agency's format stays as it is."""
    for agency in (wqp, usgs, canada, ncwqr):
        if not sheet.agency and (plain := agency.translate(sheet)) is not None:
            return plain
    return sheet
