"""LOADEST's calibration and estimation files. Flow is in ft³/s."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import limits
from riverflux.inputs.read.files import header
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source

_FIRST_RECORD = re.compile(
    rb"(?:#[^\n]*\n|[ \t\r]*\n)*+(?: *\d{1,2}\b[^\n]*\n(?:#[^\n]*\n|[ \t\r]*\n)*+)?"
    rb" *\d{8}[ \t]+\d{1,4}[ \t]+[-\d.]"
)
_CONSTITUENT = re.compile(r"(\S.{0,60}?)\s+([12])\s+[1-4](?:\s.*)?")
_UNITS = {"1": "mg/L", "2": "ug/L"}


def recognises(data: bytes) -> bool:
    return bool(_FIRST_RECORD.match(data))


def _lines(text: str) -> dict[int, str]:
    numbered = enumerate(text.split("\n"), 1)
    return {n: line.strip() for n, line in numbered if as_text(line) and not line.startswith("#")}


def _beside(path: Path, name: str) -> list[str]:
    try:
        with (path.parent / name).open("rb") as file:
            return list(_lines(file.read(limits.LINE_BYTES).decode("latin-1")).values())
    except (OSError, ValueError):
        return []


def header_file(calibration: str) -> Path | None:
    """Return the header file of a calibration file: as `control.inp` says, or by its name."""
    path = Path(calibration)
    control = [line.split()[0] for line in _beside(path, "control.inp")]
    names = control[:1] if control[1:2] == [path.name] else []
    names += [path.name.replace("calib", "header")] if "calib" in path.name else []
    return next((path.parent / name for name in names if _beside(path, name)), None)


def read(data: bytes, source: Source, findings: Findings) -> Sheet:
    records = {row: line.split() for row, line in _lines(data.decode()).items()}
    first = next(iter(records))
    per_day = records.pop(first)[0] if len(records[first][0]) < 8 else None
    if source.table not in ("discharge", "sensors", "samples" if per_day is None else ""):
        raise InputError(
            "LOADEST's calibration file gives the samples, and its estimation file the discharge."
        )
    width = max(Counter(map(len, records.values())).most_common(1)[0][0], 3)
    header.check_width(width)
    if per_day is None and (uneven := [row for row, r in records.items() if len(r) != width]):
        raise InputError(f"row {uneven[0]} does not have the {width} values of the other rows.")
    cells = pd.DataFrame([[*r, *[""] * width][:width] for r in records.values()], dtype="str")
    sheet = Sheet(source, findings, source.name, cells, np.array(list(records)), "text", ",")
    plain = {"date": cells[0]} | ({} if per_day in ("1", "01") else {"time": cells[1].str.zfill(4)})
    kind = f"LOADEST {'estimation' if per_day else 'calibration'} file"
    if per_day is None and source.table != "samples":  # as for the samples of these rows
        bad = ~plain["time"].str.fullmatch(r"([01]\d|2[0-3])[0-5]\d|2400").to_numpy()
        why = f"{quoted(plain['time'][bad])} is not a time of day. The row keeps its date alone."
        sheet.note("doubted", "time", bad, why)
        plain["time"] = plain["time"].mask(bad, "")
    if source.table == "discharge":
        return sheet.translated(kind, plain | {"flow_cfs": cells[2]})
    headings = [] if per_day else _headings(source, width - 3)
    if source.table == "sensors":
        further = {f"addl{n - 2}": cells[n] for n in range(3, width - len(headings))}
        return sheet.translated(kind, plain | further)
    for position, heading in enumerate(headings, width - len(headings)):
        absent = (pd.to_numeric(cells[position], errors="coerce") <= 0).to_numpy()
        sheet.note(
            "dropped", "missing_code", absent, f"{heading} is 0 or less: missing, in LOADEST."
        )
        plain[heading] = cells[position].mask(absent, "")
    return sheet.translated(kind, plain)


def _headings(source: Source, n_columns: int) -> list[str]:
    """Return the constituents of the last columns. Any before them are explanatory variables."""
    path = header_file(source.content)
    lines = _beside(path, path.name) if path else []
    for count in range(1, min(n_columns, len(lines) - 1) + 1):
        found = [_CONSTITUENT.fullmatch(line) for line in lines[-count:]]
        if all(found) and lines[-count - 1].split()[0] == str(count):
            return [f"{line[1]} ({_UNITS[line[2]]})" for line in found if line]
    if n_columns == 1 and "constituent" in source.options:
        return [source.options["constituent"]]
    raise InputError(
        "LOADEST names the constituents and their units in its header file. Keep header.inp beside "
        "this file, or for a single constituent set `read.constituent` and `read.units.samples`."
    )
