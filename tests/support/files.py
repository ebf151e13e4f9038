"""The base record as files: 2021, 1 m³/s every day and 2 mg/L on the 15th of each month."""

import datetime as dt

import openpyxl
import pytest

from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.inputs.basin import read_basin, read_site

DAYS = [dt.date(2021, 1, 1) + dt.timedelta(n) for n in range(365)]
SAMPLED = [day for day in DAYS if day.day == 15]
BASE = {
    "sites": "site,area_km2,gauge\nA,10,G\n",
    "gauges": "gauge,area_km2\nG,10\n",
    "discharge": "gauge,date,discharge_m3s\n" + "".join(f"G,{day},1\n" for day in DAYS),
    "samples": "site,date,constituent,value,unit,remark\n"
    + "".join(f"A,{day},NO3,2,mg/L as N,\n" for day in SAMPLED),
}


def write(path, content):
    """Write text as UTF-8, bytes as they are, and a dict of sheets as a workbook."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, dict):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            tab = book.create_sheet(title)
            for row in rows:
                tab.append(row)
        book.save(path)
    else:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return str(path)


def paths(folder, **tables):
    """Write the base record with some tables replaced. A list is passed on as it is."""
    return {
        name: content if isinstance(content, list) else write(folder / f"{name}.csv", content)
        for name, content in (BASE | tables).items()
        if content is not None
    }


def basin(folder, settings=None, **tables):
    return read_basin(load.settings(settings or {}) | paths(folder, **tables))


def site(samples=None, discharge=None, *, folder, area_km2=None, **settings):
    """Read one site. A table that is left out is a single row."""
    given = paths(
        folder,
        sites=None,
        gauges=None,
        samples=samples or "date,NO3 (mg/L as N)\n2021-01-15,2\n",
        discharge=discharge or "date,discharge_m3s\n2021-01-15,1\n",
    )
    return read_site(given["samples"], given["discharge"], area_km2, load.settings(settings))


def refusal(read, /, *arguments, **keywords):
    """Return the message with which reading is refused."""
    with pytest.raises(InputError) as caught:
        read(*arguments, **keywords)
    return str(caught.value)


def notes(tables, check):
    return tables.checks[tables.checks["check"] == check]


def listed_rows(entries):
    """Return the row numbers in entries of data_checks.csv."""
    spans = [part.split("-") for text in entries["row"] for part in text.split(", ") if part]
    return sorted(row for span in spans for row in range(int(span[0]), int(span[-1]) + 1))
