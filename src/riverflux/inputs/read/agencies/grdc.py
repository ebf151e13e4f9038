"""Station files of the Global Runoff Data Centre. Flow is in m³/s."""

from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs.labels import mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.sheet import Sheet, matches

_FLAGS = {"1": "corrected", "99": "suspect", "900": "calculated from the water level"}


def translate(sheet: Sheet) -> Sheet | None:
    date = columns.named(sheet, "YYYY-MM-DD")
    if sheet.source.table != "discharge" or not date or not columns.named(sheet, "hh:mm"):
        return None
    given = columns.configured(sheet, "discharge") or columns.named(sheet, "Value", "Original")
    if not given:
        return None
    if len(sheet) > 1 and matches(sheet.text(date), r"(\d{4}-\d\d-0[01])?").all():
        raise InputError("it holds GRDC's monthly means. Loads need its daily file, *_Q_Day.*.")
    with_point = replace(sheet, delimiter=",")  # 40.000 is forty
    m3s = numbers.exact(with_point, given)
    calculated = columns.named(sheet, "Calculated")
    if calculated and not columns.configured(sheet, "discharge"):
        theirs = numbers.exact(with_point, calculated)
        changed = (theirs > -999) & (theirs != m3s)
        why = "GRDC's `Calculated` flow replaces the provider's `Original`."
        sheet.note("converted", "grdc_calculated", changed, why)
        m3s = np.where(changed, theirs, m3s)
    flags = sheet.text(columns.named(sheet, "Flag"))
    quality = mapped(lambda flag: _FLAGS.get(flag.partition(".")[0], ""), flags)
    plain = {"date": sheet.cells[date], "discharge_m3s": pd.Series(m3s), "quality": quality}
    return sheet.translated("GRDC station file", plain)
