"""What a column's heading says: its role, its name and its unit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from riverflux.core.errors import InputError
from riverflux.inputs import chemistry, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.read.sheet import Sheet, as_text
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
        "collectiondate timestamp dates cdate activitystartdate datum fecha yyyymmdd",
        "time": "time sampletime sampletm samplingtime collectiontime times timecollected "
        "timesampled hhmm",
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
        "parametername param solute analytename itemengabbreviation",
        "value": "value result concentration conc resultvalue itemvalue",
        "unit": "unit units uom resultunit resultunits resultuom unitofmeasure itemunit",
        "remark": "remark remarkcode remarkcd censored qualifier qualifiers sign flag remarks",
        "fraction": "fraction samplefraction",
        "basis": "basis speciation reportedas",
        "limit": "limit reportinglimit detectionlimit rl loq mdl lod dl",
        "area": "area drainagearea catchmentarea basinarea watershedarea drainareava",
    }.items()
}
_ROLE_OF = {name: role for role, names in ALIASES.items() for name in names}
MAX_HEADING = 200  # characters; a longer cell is prose
_SAMPLING = r"(?:sampl(?:e|ed|ing)|samp|collect(?:ed|ion)?|taken|visit)"
# Headings that say their role in words of their own choice, such as `Date Collected`.
_PHRASES = {
    "date": re.compile(
        rf"{_SAMPLING}{{1,2}}(?:date(?:time)?|dt|on|at)|date(?:(?:and)?time)?(?:of)?{_SAMPLING}{{1,2}}"
    ),
    "fraction": re.compile(r".*(?<!re)fraction(?:text|name)?|total(?:or)?dissolved"),
    "limit": re.compile(
        r"(?:method|lab|sample|lower|procedure)?(?:(?:detection|report(?:ing)?|quanti\w+)limit"
        r"|limitof(?:detection|quanti\w+|reporting)|[mr]?dl|lo[dqr]|[mlp]?rl|pql)(?:value)?"
    ),
    "limit_unit": re.compile(r".*(?:limit|dl|lo[dqr]|rl|pql)(?:units?|uom)"),
}
_ZONE = re.compile(
    r"(?i)(?<=[et])[\s_,]+[(\[]?(?:utc|gmt|local|[ecmp][sd]t|ce?s?t)(?:\s*[-+][\d:]+)?[)\]]?$"
)
_REMARK = re.compile(r"(?i)remark|rmk|qual|flag|cens|code|sign|\bq\b|\bcd\b")
_PEOPLE = re.compile(
    r".*(edby|takenby|initials|(sampler|analyst|operator|observer|collector|technician|crew|staff"
    r"|team|person(nel)?|volunteer|probe?n?nehmer|bearbeiter|préleveur|analista)s?(name|id)?)|by|tech"
)
# The roles that a table has no use for. A heading that the config gives them stays free there.
_NOT_IN = {
    "samples": {"discharge", "quality", "area"},
    "discharge": {"constituent", "remark", "limit", "limit_unit", "fraction", "basis", "area"},
}


def is_unit(text: str) -> bool:
    return bool(units.concentration(text) or units.flow(text) or units.area(text))


@lru_cache(maxsize=2**14)
def split(heading: str) -> tuple[str, str]:
    """Return the name and the unit in a heading such as `NO3 (mg/L)`, `flow_cfs` or `FlowCFS`.

    Whatever is not the unit stays in the name.
    """
    text = heading.translate(str.maketrans("（）［］", "()[]")).strip()
    if len(text) > MAX_HEADING:
        return text, ""
    if found := _unit_at_end(text) or _unit_within(text) or _unit_joined(text):
        return found
    bracketed = re.fullmatch(r"(.+?)[\s_]*[(\[]([^()\[\]]*)[)\]]", text)
    if bracketed:
        inside = unicodedata.normalize("NFKC", bracketed[2])
        if "/" in inside or units.is_other(inside) or _role(key(bracketed[1])):
            return bracketed[1], bracketed[2].strip()
    return text, ""


def _unit_at_end(text: str) -> tuple[str, str] | None:
    for gap in re.finditer(r"[\s_,.]*[\s_,.(\[]", text):
        name, rest = text[: gap.start()], text[gap.end() :].removeprefix("in ")
        warm = units.temperature(rest) and (len(rest) > 1 or "temp" in name.lower())
        # In `Gauge 100 (cfs)` and `Q_10_m3s` the number belongs to the name.
        numbered = re.match(r"[\d,]+[\s_(\[]|[x×*] ?\d+ ?[(\[]", rest) and not re.search(
            r"[(\[]|, ", gap[0]
        )
        counted = units.count(rest) and not rest[0].isdigit()
        if name and (is_unit(rest) or warm or counted) and not numbered:
            opened = max(name.rfind("("), name.rfind("["))
            if opened > max(name.rfind(")"), name.rfind("]")):
                if re.fullmatch(r"[^a-wyz]*\d[^a-z]*", name[opened + 1 :].lower()):
                    return None  # a factor that the grammar does not know
                name += ")" if name[opened] == "(" else "]"
            return name, " ".join(re.sub(r"[()\[\]]", " ", rest).split())
    return None


def _unit_within(text: str) -> tuple[str, str] | None:
    """Split a heading that goes on after its unit: `TP (mg/L) filtered`, `SS, mg/L (solids)`."""
    found = re.fullmatch(r"(.+?)\s*(\([^()]*\))|(.+[)\]])[\s_,:-]*([^()\[\]]+)", text)
    front = _unit_at_end(found[1] or found[3]) if found else None
    if not found or not front or _REMARK.search(words := found[2] or found[4]):
        return None
    if words.strip("(").lower().startswith("as "):
        return front[0], f"{front[1]} {words.strip('()')}"
    initials = "".join(word[0] for word in re.findall(r"\w+", words))
    return front if key(initials) == key(front[0]) else (f"{front[0]} {words}", front[1])


def _unit_joined(text: str) -> tuple[str, str] | None:
    for end in range(min(len(text) - 3, 30), 0, -1):
        name, rest = text[:end], text[end:]
        role = _ROLE_OF.get(key(name))
        if (
            (units.flow(rest) and role == "discharge")
            or (units.area(rest) and role == "area")
            or (units.concentration(rest) and (role == "value" or chemistry.species(name).element))
        ):
            return name, rest
    return None


def _role(name: str) -> str:
    phrased = (role for role, phrase in _PHRASES.items() if phrase.fullmatch(name))
    return _ROLE_OF.get(name) or next(phrased, "")


def _name(heading: str) -> str:
    """Return the key of a heading without its unit or time zone."""
    return key(split(_ZONE.sub("", heading))[0])


def role_of(heading: str, source: Source) -> str:
    """Return the role that a heading has by the config or by its words, or ""."""
    if not 0 < len(heading) <= MAX_HEADING or heading[0].isdigit():
        return ""
    stated = {name: [name] for name in source.options.get("expected", ())} | _configured(source)
    for role, names in stated.items():
        if folded(heading) in map(folded, names):
            return role
    return _role(_name(heading))


def _configured(source: Source) -> dict[str, list[str]]:
    given = source.options.get("columns", {})
    return {role: [names] if isinstance(names, str) else names for role, names in given.items()}


def n_known(cells: Iterable[str], source: Source) -> int:
    """Count the roles that a row would have if it were the header."""
    return len({role_of(cell, source) for cell in cells} - {""})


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


def candidates(sheet: Sheet, role: str) -> list[list[str]]:
    """Return the columns whose headings suit a role: a list for each heading, the surest first."""
    idle = _NOT_IN.get(sheet.source.table, set())
    stated = (names for other, names in _configured(sheet.source).items() if other not in idle)
    taken = {folded(name) for names in stated for name in names}
    by_key: dict[str, list[str]] = {}
    for column in sheet.cells:
        if folded(column) not in taken:
            by_key.setdefault(_name(sheet.heading(column)), []).append(column)
    if {"date", "month"} <= set(by_key) and _holds_days(sheet, by_key["date"][0]):
        by_key.setdefault("day", by_key.pop("date"))
    names = [name for name in ALIASES.get(role, [key(role)]) if name in by_key]
    if role in _PHRASES:
        names += [name for name in by_key if name not in names and _role(name) == role]
    if role == "fraction":  # unlike a sand fraction, it is no number
        names = [name for name in names if name in _ROLE_OF or _holds_words(sheet, by_key[name][0])]
    if role == "date" and len(names) > 1:  # `Sampled at` may be a place or a time
        names = [n for n in names if n in _ROLE_OF or _holds_dates(sheet, by_key[n][0])] or names
        sampled = next(filter(_PHRASES["date"].fullmatch, names), names[0])
        if not _same_days(sheet, by_key[names[0]][0], by_key[sampled][0]):
            names.sort(key=lambda name: name != sampled)
    return [by_key[name] for name in names]


def _holds_dates(sheet: Sheet, column: str) -> bool:
    texts = (as_text(cell) for cell in sheet.cells[column].head(50))
    return any(re.search(r"\d[-/. ]\w+[-/., ]+\d|\d, \d{4}|^\d{5,8}$|年", text) for text in texts)


def _holds_words(sheet: Sheet, column: str) -> bool:
    return not any(as_text(cell)[:1].isdigit() for cell in sheet.cells[column].head(50))


def is_of_people(heading: str) -> bool:
    """Return whether a heading says that its column names who did the work."""
    return bool(_PEOPLE.fullmatch(key(heading)))


def _holds_days(sheet: Sheet, column: str) -> bool:
    return all(len(as_text(cell)) <= 2 for cell in sheet.cells[column].head(50))


def _same_days(sheet: Sheet, first: str, second: str) -> bool:
    """Return whether the first column repeats the second's dates, perhaps with a time."""
    pairs = zip(sheet.cells[first].head(1000), sheet.cells[second].head(1000), strict=True)
    return all(as_text(one).startswith(as_text(other)[:10]) for one, other in pairs)


def says_sampled(heading: str) -> bool:
    """Return whether a heading says that its dates are those of sampling."""
    return bool(_PHRASES["date"].fullmatch(_name(heading)))


def _usual(sheet: Sheet, role: str) -> str | None:
    found = next(iter(candidates(sheet, role)), [])
    tidy = [column for column in found if key(column) in ("dischargem3s", "areakm2")]
    if len(found) > 1 and len(tidy) != 1 and role not in ("quality", "remark"):
        raise InputError(
            f"the columns {quoted(found)} could each be the {role}. Remove one, or name the "
            f"right one with `read.columns.{role}`."
        )
    return next(iter(tidy or found), None)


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
    above, below = split(sheet.heading(column))[1], sheet.units.get(column, "")
    if is_unit(above) and is_unit(below):
        for parse in (units.flow, units.area, size):
            if parse(above) != parse(below):
                raise InputError(f"{column!r} has the unit {below!r} below it. Correct one.")
        return max(above, below, key=len)
    return above if is_unit(above) else below or above


def refuse_scaled(sheet: Sheet, column: str) -> None:
    """Refuse a heading with a factor outside its unit, which may multiply or divide."""
    name = split(sheet.heading(column))[0]
    is_known = name in sheet.source.listed or sheet.source.lookup("rename", column, name)
    if (scaling := units.scaling(name)) and not is_known:
        raise InputError(
            f"the heading {column!r} scales its values by {scaling!r}, and it is unclear which "
            "way. Write the unit of the numbers as they stand, as in (1000 m3/day) or (µg/L)."
        )


def size(text: str) -> tuple[float, str] | None:
    """Return what a unit of concentration says, but for its basis."""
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
