"""What sensors measure: the usual names, and the units that differ only by a factor."""

import re
import unicodedata

from riverflux.inputs import units
from riverflux.inputs.chemistry import key

TURBIDITY, CONDUCTANCE, TEMPERATURE = "turbidity", "specific_conductance", "temperature"
_NAMES = {
    TURBIDITY: r"turb(idity)?",
    CONDUCTANCE: r"sp(ec(ific)?)?c(ond(uctance|uctivity)?)?|sc",
    "conductivity": r"(electrical)?cond(uctivity|uctance)?|ec",
    TEMPERATURE: r"(water|w)?temp(erature)?",
}
# What a logger records of itself.
_HOUSEKEEPING = re.compile(
    r"|record|rec(ord)?no|.*batt.*|cablepwr.*|wiper.*|p(anel)?temp.*|timefractsec|faultcode"
    r"|coupler.*|hostconnected|stopped|endoffile|button.*|gps.*|lat(itude)?|lon(g(itude)?)?"
    r"|.*(max|min|std)(max|min|std)|grade(flag)?|altitude|verticalposition|.*serial.*|(user|data|unit)id|index|id|no|unnamed0|column\d+"
)
_UNIT = re.compile(
    r"(?i)[nfj]tu|f[nb]r?u|ntru|rfu|qsu|psu|ppt|db|m?v|volts?|m|cm|ft|psi(?: ?a)?|kpa|mmhg"
    r"|% ?\w*|°[cf]|deg ?[cf]|[uμµm]s[/_]?cm"
)
_CONDUCTANCE = re.compile(r"([uμmd]?)(?:s|mhos?)(c?m)(?:(?:at)?25(?:deg)?c)?")
_SIEMENS = {"u": 1, "μ": 1, "m": 1e3, "d": 1e5, "": 1e6}


def usual(name: str) -> str:
    """Return the name by which settings and results know a sensor."""
    return next((usual for usual, words in _NAMES.items() if re.fullmatch(words, key(name))), name)


def is_housekeeping(name: str) -> bool:
    return bool(_HOUSEKEEPING.fullmatch(key(name)))


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def split(heading: str) -> tuple[str, str]:
    """Return the name and a sensor's unit in `Turbidity FNU`, `SpCond_uS_cm` or `Turb (NTU)`."""
    for gap in re.finditer(r"[\s_,(\[]+", heading):
        rest = heading[gap.end() :].rstrip(")]")
        if gap.start() and is_unit(rest):
            return heading[: gap.start()], rest
    return heading, ""


def conversion(unit: str) -> tuple[float, float, str]:
    """Return the factor and the offset to the usual unit of its kind, and that unit."""
    if found := _CONDUCTANCE.fullmatch(key(unit)):
        return _SIEMENS[found[1]] / (1 if found[2] == "cm" else 100), 0, "uS/cm"
    if scale := units.temperature(unit):
        return *scale, "degC"
    if (amount := units.concentration(unit)) and amount.amount == "g":
        return amount.scale, 0, f"mg/L as {amount.form}" if amount.form else "mg/L"
    plain = unicodedata.normalize("NFKC", unit)
    return 1, 0, plain.upper() if re.fullmatch(r"(?i)[nfj]tu|f[nb]r?u|ntru", plain) else plain
