"""What a column's heading says: its role, its name and its unit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from riverflux.core.errors import InputError
from riverflux.inputs import units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import Source, folded

_SITE = (
    "site siteid siteno sitenumber sitecode station stationid stationno stationnumber stationcode "
    "monitoringlocationid monitoringlocationidentifier locationidentifier locationid location "
    "samplingpoint sitename stationname"
)
_GAUGE = "gauge gage gaugeid gageid gaugeno gageno gaugecode gaugingstation"
# The usual headings of each role, the surest first, without case and punctuation.
ALIASES = {
    role: names.split()
    for role, names in {
        "site": _SITE,
        "gauge": _GAUGE,
        "date": "date datetime sampledate sampledatetime sampledt samplingdate datesampled "
        "collectiondate timestamp dates cdate activitystartdate datum fecha",
        "time": "time sampletime sampletm samplingtime collectiontime times",
        "zone": "timezone tz tzcd",
        "year": "year yr yyyy",
        "month": "month mon mm",
        "day": "day dd",
        "hour": "hour hr hh",
        "minute": "minute",
        "discharge": "discharge flow q streamflow qdaily dailyflow meanflow meandischarge "
        "dailymeanflow dailymeandischarge qobs runoff",
        "quality": "quality qualitycode qualityflag qualifier code flag symbol sym remark",
        "constituent": "constituent parameter analyte variable determinand characteristic "
        "parametername param solute",
        "value": "value result concentration conc resultvalue",
        "unit": "unit units uom resultunit resultunits",
        "remark": "remark remarkcode remarkcd censored qualifier qualifiers sign flag remarks",
        "fraction": "fraction samplefraction",
        "basis": "basis speciation reportedas",
        "limit": "limit reportinglimit detectionlimit rl loq mdl lod dl",
        "area": "area drainagearea catchmentarea basinarea watershedarea drainareava",
    }.items()
}
_ROLE_OF = {name: role for role, names in ALIASES.items() for name in names}
MAX_HEADING = 200  # characters; a longer cell is prose


def is_unit(text: str) -> bool:
    return bool(units.concentration(text) or units.flow(text) or units.area(text))


@lru_cache(maxsize=2**14)
def split(heading: str) -> tuple[str, str]:
    """Return the name and the unit in a heading such as `NO3 (mg/L)` or `flow_cfs`."""
    text = heading.translate(str.maketrans("（）［］", "()[]")).strip()
    if len(text) > MAX_HEADING:
        return text, ""
    for gap in re.finditer(r"[\s_,.]*[\s_,.(\[]", text):
        name, rest = text[: gap.start()], text[gap.end() :].removeprefix("in ")
        warm = units.temperature(rest) and (len(rest) > 1 or "temp" in name.lower())
        if name and (is_unit(rest) or warm):
            return name, " ".join(re.sub(r"[()\[\]]", " ", rest).split())
    found = re.fullmatch(r"(.+?)[\s_]*[(\[]([^()\[\]]*)[)\]]", text)
    if found:
        inside = unicodedata.normalize("NFKC", found[2])
        if "/" in inside or units.is_other(inside) or key(found[1]) in _ROLE_OF:
            return found[1], found[2].strip()
    return text, ""


def _configured(source: Source) -> dict[str, list[str]]:
    given = source.options.get("columns", {})
    return {role: [names] if isinstance(names, str) else names for role, names in given.items()}


def n_known(cells: Iterable[str], source: Source) -> int:
    """Count the roles that a row would have if it were the header."""
    mapped = {folded(name): role for role, names in _configured(source).items() for name in names}
    mapped |= {folded(name): name for name in source.options.get("expected", ())}
    short = (cell for cell in cells if 0 < len(cell) <= MAX_HEADING and not cell[0].isdigit())
    found = {mapped.get(folded(cell)) or _ROLE_OF.get(key(split(cell)[0])) for cell in short}
    return len(found - {None})


def named(sheet: Sheet, *names: str) -> str | None:
    """Return the column with the first of these headings, whatever its case and punctuation."""
    by_key = {key(column): column for column in reversed(sheet.cells.columns)}
    return next((by_key[key(name)] for name in names if key(name) in by_key), None)


def configured(sheet: Sheet, role: str) -> str | None:
    """Return the column that the config names for a role, if the sheet has it."""
    for name in _configured(sheet.source).get(role, []):
        for column in sheet.cells:
            if folded(name) in (folded(column), folded(split(column)[0])):
                sheet.source.used.add(("columns", role))
                return column
    return None


def find(sheet: Sheet, role: str, *others: str) -> str | None:
    """Return the column of a role, or else of one of the other roles."""
    for wanted in (role, *others):
        if column := configured(sheet, wanted) or _usual(sheet, wanted):
            return column
    return None


def _usual(sheet: Sheet, role: str) -> str | None:
    taken = {folded(name) for names in _configured(sheet.source).values() for name in names}
    by_key: dict[str, list[str]] = {}
    for column in sheet.cells:
        if folded(column) not in taken:
            by_key.setdefault(key(split(sheet.headings.get(column, column))[0]), []).append(column)
    for alias in ALIASES.get(role, [key(role)]):
        found = by_key.get(alias, [])
        tidy = [column for column in found if key(column) in ("dischargem3s", "areakm2")]
        if len(found) > 1 and len(tidy) != 1 and role != "quality":
            raise InputError(
                f"the columns {quoted(found)} could each be the {role}. Remove one, or name the "
                f"right one with `read.columns.{role}`."
            )
        if found:
            return (tidy or found)[0]
    return None


def need(sheet: Sheet, role: str, *others: str) -> str:
    if column := find(sheet, role, *others):
        return column
    raise absent(sheet, role)


def absent(sheet: Sheet, role: str) -> InputError:
    heading = {"area": "area_km2", "discharge": "discharge_m3s"}.get(role, role)
    return InputError(
        f"no column `{heading}` among {quoted(sheet.cells, 12)}. Add it, or name the column with "
        f"`read.columns.{role}`."
    )


def unit_of(sheet: Sheet, column: str) -> str:
    """Return the unit in a column's heading or below it."""
    above, below = split(sheet.headings.get(column, column))[1], sheet.units.get(column, "")
    if is_unit(above) and is_unit(below):
        for parse in (units.flow, units.area, _scale):
            if parse(above) != parse(below):
                raise InputError(f"{column!r} has the unit {below!r} below it. Correct one.")
        return max(above, below, key=len)
    return above if is_unit(above) else below or above


def _scale(text: str) -> tuple[float, str] | None:
    unit = units.concentration(text)
    return (unit.scale, unit.amount) if unit else None


def distinct(headings: Sequence[str]) -> list[str]:
    """Return headings that are all different and none empty."""
    names: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        name = heading or f"column {number}"
        while name in names:
            name += f" #{number}"
        names[name] = None
    return list(names)
