"""What the words of one heading say: a role, a name and a unit."""

import re
import unicodedata
from functools import lru_cache

from riverflux.inputs import chemistry, units
from riverflux.inputs.chemistry import key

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
        "collectiondate timestamp dates cdate activitystartdate datum fecha yyyymmdd "
        "start startdate startdatetime datestart",
        "time": "time sampletime sampletm samplingtime collectiontime times timecollected "
        "timesampled hhmm starttime",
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
        "basis": "basis speciation reportedas expressedas methodspeciation hoedanigheid "
        "hoedanigheidcode angegebenals berechnetals expriméen expresadocomo espressocome",
        "limit": "limit reportinglimit detectionlimit rl loq mdl lod dl",
        "area": "area drainagearea catchmentarea basinarea watershedarea drainareava",
    }.items()
}
ROLE_OF = {name: role for role, names in ALIASES.items() for name in names}
MAX_HEADING = 200  # characters; a longer cell is prose
_SAMPLING = r"(?:sampl(?:e|ed|ing)|samp|collect(?:ed|ion)?|taken|visit)"
# Headings that say their role in words of their own choice, such as `Date Collected`.
PHRASES = {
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
# Limits of detection in other languages. `LQ` is also a lab's qualifier, so the cells must agree.
OTHER_LIMIT = re.compile(
    r"l[dq]m?|[bn]g|l[ií]mite?(?:de|di)?(?:d[eé]te[cç]|[qc]uanti|rilev)\w+"
    r"|(?:bestimmungs|nachweis|detectie|rapportage|detektions|rapporterings)gr[eä]n[sz]e?"
)
_ZONE = re.compile(
    r"(?i)(?<=[et])[\s_,]+[(\[]?(?:utc|gmt|local|[ecmp][sd]t|ce?s?t)(?:\s*[-+][\d:]+)?[)\]]?$"
)
_REMARK = re.compile(r"(?i)remark|rmk|qual|flag|cens|code|sign|\bq\b|\bcd\b")
_PEOPLE = re.compile(
    r".*(edby|takenby|initials|(sampler|analyst|operator|observer|collector|technician|crew|staff"
    r"|team|person(nel)?|volunteer|probe?n?nehmer|bearbeiter|préleveur|analista)s?(name|id)?)|by|tech"
)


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
    per_area = re.fullmatch(r"(.+?)[\s_]*[(\[](.+)[)\]]", text)
    if per_area and units.specific_mm_day(per_area[2]):  # its end alone would pass for an area
        return per_area[1], per_area[2]
    if found := _unit_at_end(text) or _unit_within(text) or _unit_joined(text):
        return found
    bracketed = re.fullmatch(r"(.+?)[\s_]*[(\[]([^()\[\]]*)[)\]]", text)
    if bracketed:
        inside = unicodedata.normalize("NFKC", bracketed[2])
        if "/" in inside or units.is_other(inside) or usual_role(key(bracketed[1])):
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
        role = ROLE_OF.get(key(name))
        if (
            (units.flow(rest) and role == "discharge")
            or (units.area(rest) and role == "area")
            or (units.concentration(rest) and (role == "value" or chemistry.species(name).element))
        ):
            return name, rest
    return None


def usual_role(name: str) -> str:
    phrased = (role for role, phrase in PHRASES.items() if phrase.fullmatch(name))
    return ROLE_OF.get(name) or next(phrased, "")


def bare_name(heading: str) -> str:
    """Return the key of a heading without its unit or time zone."""
    return key(split(_ZONE.sub("", heading))[0])


def is_of_people(heading: str) -> bool:
    """Return whether a heading says that its column names who did the work."""
    return bool(_PEOPLE.fullmatch(key(heading)))


def says_sampled(heading: str) -> bool:
    """Return whether a heading says that its dates are those of sampling."""
    return bool(PHRASES["date"].fullmatch(bare_name(heading)))
