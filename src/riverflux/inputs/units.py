"""Units as people write them, and their factors to mg/L, m³/s and km²."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools, Floats
from riverflux.inputs import chemistry

M3_PER_FT3 = 0.3048**3
MM_PER_DAY = "mm/day"
AS_MASS = "mass"  # the basis of what has no element, such as sediment

ACCEPTED = (
    "mg/L, µg/L, ng/L, g/L, g/m3, mg/m3, ppm, ppb, mol/L, mmol/L, µmol/L, nmol/L, meq/L and µeq/L, "
    "each alone or with a basis, as in 'mg/L as N', 'mg-P/L' or 'mg/L as NO3'"
)
ACCEPTED_FLOW = "m3/s, L/s, ft3/s (cfs), m3/h, m3/day, ML/day and mm/day"
ACCEPTED_AREA = "km2, ha, mi2, m2 and acres"


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {word: name for name, words in table.items() for word in [name.lower(), *words.split()]}


M3S_PER = {"m3/s": 1.0, "L/s": 1e-3, "ft3/s": M3_PER_FT3, "m3/h": 1 / 3600, "m3/day": 1 / 86400}
M3S_PER["ML/day"] = 1000 / 86400
_FLOW = _spellings({
    "m3/s": "m3s cms cumec cumecs m3/sec cubicmeters/second cubicmetres/second cbm/s",
    "L/s": "ls lps l/sec liters/second litres/second",
    "ft3/s": "cfs ft3s ft3/sec cusec cusecs cubicfeet/second cuft/s",
    "m3/h": "m3h m3/hr",
    "m3/day": "m3d m3/d m3day",
    "ML/day": "ml/d mld mlday",
    MM_PER_DAY: "mm/d mmd mmday mm",
})  # fmt: skip
KM2_PER = {"km2": 1.0, "ha": 0.01, "mi2": 1.609344**2, "m2": 1e-6, "acres": 0.0040468564224}
_AREA = _spellings({
    "km2": "sqkm squarekilometers squarekilometres",
    "ha": "hectare hectares",
    "mi2": "sqmi squaremiles sqmiles",
    "m2": "sqm",
    "acres": "acre ac",
})  # fmt: skip

_PREFIX = {"k": 1e6, "": 1e3, "m": 1.0, "u": 1e-3, "n": 1e-6}
_LITRES = {"l": 1.0, "dm3": 1.0, "m3": 1e3, "ml": 1e-3}
_SHORT = {"ppm": "mg/l", "ppb": "ug/l", "um": "umol/l", "mm": "mmol/l", "nm": "nmol/l"}
_FORMS = {form.lower(): form for form in [*chemistry.FORMS, AS_MASS]}
_FORMS |= {"nitrogen": "N", "phosphorus": "P", "carbon": "C", "o": "O2"}
_FORMS |= {f"{ion}{e}".lower(): e for ion, (e, _) in chemistry.FORMS.items() if ion != e}
_FORMS |= {"noxn": "N", "nitrate": "NO3", "nitrite": "NO2", "ammonium": "NH4", "phosphate": "PO4"}
_AMOUNT = re.compile(r"([kmun]?)(g|mol|eq)(?:es?(?=/))?(\w*?)[/_]?(l|dm3|m3|(?<=/)ml)(?:as)?(\w*)")
_CELSIUS = {"°c", "c", "degc", "oc", "celsius", "degreesc", "degreescelsius", "degreec"}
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


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("−", "-")
    text = text.replace("micro", "u").replace("milli", "m").replace("º", "°").replace("^", "")
    text = re.sub(r"[\s_]per[\s_]", "/", text)
    text = re.sub(r"[\s.·*]*(l|s|d|day|h)-1", r"/\1", text)
    text = re.sub(r"[\s.·*]*(d?m)-3", r"/\g<1>3", text)
    return re.sub(r"[\s()\[\].,·-]", "", text)


def flow(text: str) -> str | None:
    """Return the usual spelling of a unit of flow."""
    return _FLOW.get(_plain(text).replace("_", ""))


def area(text: str) -> str | None:
    """Return the usual spelling of a unit of area."""
    return _AREA.get(_plain(text).replace("_", ""))


def concentration(text: str) -> Unit | None:
    """Return a unit of concentration, or None if the text is none."""
    plain = re.sub(r"grams?", "g", re.sub(r"lit(er|re)s?", "l", _plain(text))).replace("_", "")
    if text.strip() in ("mm", "um", "nm"):  # lengths, unlike mM; but micromolar is often `um`
        plain = "umol/l" if plain == "um" else ""
    plain = re.sub(r"^(ppm|ppb|[umn]m(?!ol))", lambda short: _SHORT[short[0]], plain)
    found = _AMOUNT.fullmatch(plain) if len(plain) < 40 else None
    if not found:
        return None
    prefix, amount, inside, volume, after = found.groups()
    forms = {_FORMS.get(form) for form in (inside.removeprefix("as"), after) if form}
    if None in forms or len(forms) > 1:
        return None
    return Unit(_PREFIX[prefix] / _LITRES[volume], amount, "".join(filter(None, forms)))


def temperature(text: str) -> tuple[float, float] | None:
    """Return the factor and the offset that give °C."""
    plain = _plain(text).replace("_", "")
    return (1, 0) if plain in _CELSIUS else (5 / 9, -160 / 9) if plain in _FAHRENHEIT else None


def is_other(text: str) -> bool:
    """Return whether this is a known unit of something that has no load, such as conductance."""
    return bool(_OTHER.fullmatch(_plain(text).replace("_", "")) or flow(text))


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
