"""Units as people write them, and their factors to mg/L, m³/s and km²."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from riverflux.core.errors import InputError
from riverflux.core.quantities import MM_KM2_PER_M3S_DAY, Bools, Floats
from riverflux.inputs import chemistry

M3_PER_FT3 = 0.3048**3
MM_PER_DAY = "mm/day"
ROUNDING = 0.02  # the share by which two statements of one quantity may differ
AS_MASS = "mass"  # the basis of what has no element, such as sediment

ACCEPTED = (
    "mg/L, µg/L, ng/L, g/L, g/m3, mg/m3, ppm, ppb, mol/L, mmol/L, µmol/L, nmol/L, meq/L and µeq/L, "
    "each alone or with a basis, as in 'mg/L as N', 'mg-P/L' or 'mg/L as NO3'"
)
ACCEPTED_FLOW = (
    "m3/s, L/s, ft3/s (cfs), m3/h, m3/day, ML/day, MGD, gpm, acre-ft/day and mm/day, each alone or "
    "after a power of ten, as in '1000 m3/day'"
)
ACCEPTED_AREA = "km2, ha, mi2, m2 and acres"


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {word: name for name, words in table.items() for word in [name.lower(), *words.split()]}


_M3_PER = {
    "m3": 1.0, "L": 1e-3, "kL": 1.0, "ft3": M3_PER_FT3, "ML": 1e3, "GL": 1e6, "dam3": 1e3,
    "hm3": 1e6, "US gal": 0.003785411784, "US Mgal": 3785.411784, "acre-ft": 43560 * M3_PER_FT3,
}  # fmt: skip
_SECONDS = {"s": 1, "min": 60, "h": 3600, "day": 86400}
M3S_PER = {f"{v}/{t}": m3 / s for v, m3 in _M3_PER.items() for t, s in _SECONDS.items()}
_VOLUMES = _spellings({
    "m3": "cbm cum cubicm", "L": "dm3 lt", "ft3": "cf cuft cubicft", "ML": "megal", "GL": "gigal",
    "kL": "kilol", "dam3": "", "hm3": "mcm mm3", "US gal": "gal usgal",
    "US Mgal": "mgal usmgal", "acre-ft": "acreft acft af",
})  # fmt: skip
_TIMES = _spellings({
    "s": "sec second seg sek", "min": "minute", "h": "hr hour", "day": "d j dia tag",
})  # fmt: skip
# A depth or a volume with no time is a day's.
PER_ROW = _spellings({MM_PER_DAY: "mm", "acre-ft/day": "acreft acft"})
_FLOW = PER_ROW | _spellings({
    "m3/s": "m3s m3sec cms cumec cumecs", "L/s": "ls lps", "L/min": "lpm", "m3/h": "m3h cmh",
    "m3/day": "m3d m3day cmd", "ML/day": "mld mlday", "ft3/s": "cfs ft3s cusec cusecs",
    "ft3/min": "cfm", "ft3/day": "cfd", "US gal/min": "gpm", "US gal/day": "gpd",
    "US Mgal/day": "mgd", "acre-ft/day": "afd", MM_PER_DAY: "mm/d mmd mmday",
})  # fmt: skip
KM2_PER = {"km2": 1.0, "ha": 0.01, "mi2": 1.609344**2, "m2": 1e-6, "acres": 0.0040468564224}
_AREA = _spellings({
    "km2": "sqkm squarekilom",
    "ha": "hectare hectares",
    "mi2": "sqmi squaremiles sqmiles",
    "m2": "sqm squarem",
    "acres": "acre ac",
})  # fmt: skip

_FACTOR_WORDS = {
    "hundred": 1e2, "thousand": 1e3, "million": 1e6, "mio": 1e6, "tsd": 1e3, "тыс": 1e3,
    "млн": 1e6, "百萬": 1e6, "百万": 1e6, "萬": 1e4, "万": 1e4,
}  # fmt: skip
_FACTOR = re.compile(
    r"[\s(\[]*(?:in )?[x×*]?\s*(?:10\s*(?:\^|\*\*|(?=-))\{?(?P<power>[-+]?\d\d?)\}?"
    r"|1e(?P<e>[-+]?\d\d?)|(?P<digits>1(?:[,' ]?0)*|'?000|0\.0*1)(?![\d.,])"
    rf"|(?P<word>{'|'.join(_FACTOR_WORDS)})\.?|(?P<kilo>k)(?=cfs|af|ac))"
    r"(?:'?s\b)?(?: of\b)?[\s_x×*·]*(?P<rest>\D.*)",
    re.IGNORECASE,
)
_SCALED = re.compile(
    r"(?<![a-z\d])[x×*/]\s*(?:1[,' ]?0[0,]*|0\.0*1)(?![a-z\d.])|\b10+\s*[x×](?![a-z])|10\^"
    r"|\b1e[-+]?\d|'000"
    rf"|\(10+\)|\b(?:{'|'.join(_FACTOR_WORDS)})s?\)|\bin (?:thousands|millions)|^(?:ln|log\d*)\b",
    re.IGNORECASE,
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−", "0123456789-+-")
# Words within a unit, and their symbols.
_SYMBOLS = [
    (re.compile(words), symbol)
    for words, symbol in {
        "micro|μ|мк|微|mc(?=g)": "u", "milli|毫|м": "m", "nano": "n", "gram(me)?s?|г|克": "g",
        "lit(er|re)s?|л|公?升|ℓ": "l", "met(er|re)s?": "m", "f(ee|oo)t": "ft", "gallons?": "gal",
        "立方(米|公尺)": "m3", "сут(ки)?|[日天]": "d", "с(ек)?|秒": "s", "д": "d", "º": "°",
        "−": "-", r"[\^{}]": "", r"parts ?per ?mon": "ppm", r"parts ?per ?billion": "ppb",
        r"[\s_]per[\s_]|(?<=[a-z3])per(?=[a-z\d])": "/", r" (of|als|en) ": " as ",
        r"[\s.·*]*(l|s|d|day|h|min)-1": r"/\1", r"[\s.·*]*(d?m)-3": r"/\g<1>3",
        r"[\s()\[\].,·-]": "",
    }.items()
]  # fmt: skip
_COUNT = re.compile(
    r"(?:cfu|mpn|col(?:onie)?s?|#|counts?|org(?:anism)?s?|no|ufc|npp|kbe|(?=.*100))"
    r"(?:/|per)?(100ml|ml|dl|l)"
)
_PREFIX = {"k": 1e6, "": 1e3, "m": 1.0, "u": 1e-3, "n": 1e-6}
_LITRES = {"l": 1.0, "dm3": 1.0, "m3": 1e3, "ml": 1e-3, "100ml": 0.1}
_SHORT = {"ppm": "mg/l", "ppb": "ug/l", "um": "umol/l", "mm": "mmol/l", "nm": "nmol/l"}
_FORMS = {form.lower(): form for form in [*chemistry.FORMS, AS_MASS]}
_FORMS |= {"nitrogen": "N", "phosphorus": "P", "carbon": "C", "o": "O2"}
_FORMS |= {f"{ion}{e}".lower(): e for ion, (e, _) in chemistry.FORMS.items() if ion != e}
_FORMS |= {f"{e}{ion}".lower(): e for ion, (e, _) in chemistry.FORMS.items() if ion != e}
_FORMS |= {"noxn": "N", "nitrate": "NO3", "nitrite": "NO2", "ammonium": "NH4", "phosphate": "PO4"}
_FORMS |= {"po43": "PO4", "so42": "SO4", "sulfate": "SO4", "sulphate": "SO4", "silica": "SiO2"}
_AMOUNT = re.compile(
    r"([kmun]?)(g|mol|eq)(?:es?(?=/))?(\w*?)[/_]?(l|dm3|m3|(?<=/)(?:ml|100ml))(?:as)?(\w*)"
)
_LOAD = re.compile(
    r"(?:[kmu]?g|t|ton(?:ne)?s?|lbs?|[km]?mol)[a-z\d]{0,4}(?:/(?:ha|km2|m2|ac(?:re)?))?"
    rf"/(?:{'|'.join(_TIMES)}|a|yr?|year|mo(?:nth)?)"
)
_CELSIUS = {"°c", "c", "degc", "oc", "celsius", "degreesc", "degreescelsius", "degreec", "cel"}
_FAHRENHEIT = {"°f", "degf", "fahrenheit", "degreesf"}
_OTHER = re.compile(
    r"ph|phunits?|s(t(andar)?d)?u(nits?)?|none|unitless|[umd]?(s|mhos?)/?c?m(@?25°?c)?|[nfj]t?u"
    r"|f[nb]r?u|ntru|%.*|percent.*|(cfu|mpn|col|#|count|cells).*|m|cm|ft|in|mv|mmhg|hpa|psu|pcu"
)


@dataclass(frozen=True)
class Unit:
    """A concentration: `scale` milligrams, millimoles or milliequivalents in a litre."""

    scale: float
    amount: str  # g, mol or eq
    form: str = ""  # what the mass is of, if the unit says


@lru_cache(maxsize=2**14)
def _plain(text: str) -> str:
    """Return a unit in symbols, without case, spaces and punctuation."""
    text = unicodedata.normalize("NFKC", text).lower()
    for words, symbol in _SYMBOLS:
        text = words.sub(symbol, text)
    return text.replace("_", "")


def _with_carets(text: str) -> str:
    text = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])", "^", text).translate(_SUPERSCRIPTS)
    return unicodedata.normalize("NFKC", text)


@lru_cache(maxsize=2**14)
def factor(text: str) -> tuple[float, str]:
    """Return the power of ten that a unit starts with, and the rest: `10³ m3/d`, `kcfs`."""
    found = _FACTOR.fullmatch(_with_carets(text))
    if not found:
        return 1.0, text
    if power := found["power"] or found["e"]:
        return 10.0 ** int(power), found["rest"]
    if digits := re.sub("[,' ]", "", found["digits"] or ""):
        return float(digits) or 1e3, found["rest"]
    return _FACTOR_WORDS.get((found["word"] or "").lower(), 1e3), found["rest"]


def scaling(name: str) -> str:
    """Return the part of a name that says its values are scaled, such as `x1000`, if any does."""
    found = _SCALED.search(_with_carets(name).replace("_", " "))
    return found[0].strip("()") if found else ""


def _with_factor(times: float, unit: str | None) -> str | None:
    return f"{times:.12g} {unit}" if unit and times != 1 else unit


def flow(text: str) -> str | None:
    """Return the usual spelling of a unit of flow: a key of `M3S_PER`, after any factor."""
    times, rest = factor(text)
    volume, _, time = _plain(rest).partition("/")
    unit: str | None = f"{_VOLUMES.get(volume)}/{_TIMES.get(time)}"
    if unit not in M3S_PER or (volume == "ml" and unit != "ML/day" and "ML" not in rest):
        unit = _FLOW.get(_plain(rest))
    return _with_factor(times, unit)


def specific_mm_day(text: str) -> float | None:
    """Return the mm/day in a flow per area, such as `L/s/km2`, or None if the text is none."""
    flowing, _, over = re.sub(r"[\s.·*]+(?=km|ha|mi)|[()]", "/", text).rstrip("/").rpartition("/")
    unit, per = flow(re.sub("/+", "/", flowing).rstrip("/")), area(re.sub("[-⁻−]", "", over))
    if unit not in M3S_PER or per not in KM2_PER:
        return None
    return M3S_PER[unit] / KM2_PER[per] * MM_KM2_PER_M3S_DAY


def is_per_row(text: str) -> bool:
    """Return whether a unit of flow names no time, as `mm` does."""
    plain = _plain(factor(text)[1])
    return plain in PER_ROW and "/" not in plain


def is_volume(text: str) -> bool:
    return _plain(factor(text)[1]) in _VOLUMES


def is_load(text: str) -> bool:
    """Return whether this is a mass per time, such as `kg/d` or `kg N/ha/yr`."""
    return bool(_LOAD.fullmatch(_plain(factor(text)[1]))) and not flow(text)


def area(text: str) -> str | None:
    """Return the usual spelling of a unit of area: a key of `KM2_PER`, after any factor."""
    times, rest = factor(text)
    return _with_factor(times, _AREA.get(_plain(rest)))


def concentration(text: str) -> Unit | None:
    """Return a unit of concentration, or None if the text is none."""
    times, text = factor(text)
    plain = _plain(text)
    if text.strip() in ("mm", "um", "nm"):  # lengths, unlike mM; but micromolar is often `um`
        plain = "umol/l" if plain == "um" else ""
    plain = re.sub(r"^(ppm|ppb|[umn]m(?!ol))", lambda short: _SHORT[short[0]], plain)
    found = _AMOUNT.fullmatch(plain.replace("+", "")) if len(plain) < 40 else None
    if not found:
        return None
    prefix, amount, inside, volume, after = found.groups()
    forms = {_FORMS.get(form) for form in (inside.removeprefix("as"), after) if form}
    if None in forms or len(forms) > 1:
        return None
    return Unit(times * _PREFIX[prefix] / _LITRES[volume], amount, "".join(filter(None, forms)))


def count(text: str) -> float | None:
    """Return the factor to counts per 100 mL, or None if the text is no such unit."""
    found = _COUNT.fullmatch(_plain(text)) if re.search("/|per|100", text.lower()) else None
    return {"100ml": 1.0, "dl": 1.0, "ml": 100.0, "l": 0.1}[found[1]] if found else None


def temperature(text: str) -> tuple[float, float] | None:
    """Return the factor and the offset that give °C."""
    plain = _plain(text)
    return (1, 0) if plain in _CELSIUS else (5 / 9, -160 / 9) if plain in _FAHRENHEIT else None


def is_other(text: str) -> bool:
    """Return whether this is a known unit of something that has no load, such as conductance."""
    return bool(_OTHER.fullmatch(_plain(text)) or flow(text) or count(text))


def to_mg_l(unit: Unit, constituent: str) -> tuple[float, str]:
    """Return the factor to mg/L, and the element that it counts: empty if nothing says."""
    species = chemistry.species(constituent)
    if unit.form == AS_MASS and unit.amount == "g":
        return unit.scale, AS_MASS
    element, grams = chemistry.FORMS.get(unit.form, (species.element, 0.0))
    if element == "CaCO3" and species.element in ("Ca", "Mg"):  # hardness, mole for mole
        element = species.element
    if species.element not in ("", element):
        raise InputError(f"{constituent} holds {species.element}, not {element}. Correct the unit.")
    if unit.amount == "g" and not unit.form:
        return unit.scale, element if species.implied else ""
    if unit.amount == "g":
        return unit.scale * (chemistry.G_PER_MOL[element] / grams), element
    if not element:
        raise InputError(
            f"moles of {constituent} have no known mass. Name the element with the setting "
            f"`read.units.{constituent}`, such as 'as N'."
        )
    if unit.amount == "eq" and not species.charge:
        raise InputError(f"{constituent} has no single charge. Give it in mg/L or µmol/L.")
    moles = unit.scale / (species.charge if unit.amount == "eq" else 1)
    return moles * chemistry.G_PER_MOL[element], element


def is_sentinel(values: Floats) -> Bools:
    """Return a mask of the codes for a missing value: -99, -9999, -999.9 and so on."""
    found = values <= -99
    digits = np.char.mod("%.10g", values[found])
    found[found] = np.char.strip(digits, "-9.") == ""
    return found
