"""Short names for the characteristics and sample fractions of the Water Quality Portal."""

import re

from riverflux.inputs.chemistry import key
from riverflux.inputs.tables import TEMPERATURE

# Solutes, which a filter does not change.
_ANY_FRACTION = {
    "NO3": r"nitrate(nitrogen)?",
    "NO2": r"nitrite(nitrogen)?",
    "NO23": r"inorganicnitrogennitrateandnitrite|nitrate(and|plus)?nitrite|nitritenitrate",
    "NH4": r"ammonia(andammonium|nitrogen)?|ammonium",
    "DIN": r"inorganicnitrogenammonianitrateandnitrite",
    "Cl": r"chloride",
    "SO4": r"sulfate",
    "DO": r"dissolvedoxygen(do)?|oxygen",
    "TSS": r"totalsuspendedsolids",
    "SSC": r"suspendedsedimentconcentration(ssc)?",
    TEMPERATURE: r"temperaturewater",
}
# The names of the total, the dissolved and the suspended fraction.
_BY_FRACTION = {
    ("TP", "TDP", "PP"): r"phosphorus|phosphatephosphorus|totalphosphorusmixedforms",
    ("TRP", "SRP", ""): r"orthophosphate|solublereactivephosphorus(srp)?",
    ("TN", "TDN", "PN"): r"(total)?nitrogen(mixedforms.*)?",
    ("TKN", "DKN", ""): r"(total)?kjeldahlnitrogen(organicnnh3)?",
    ("TON", "DON", "PON"): r"organicnitrogen",
    ("TOC", "DOC", "POC"): r"organiccarbon",
}
_FRACTIONS = {
    "total": r"total|unfiltered.*|totalrecoverable",
    "dissolved": r"dissolved|filtered.*|filterable",
    "suspended": r"suspended|nonfilterable.*|particulate",
}
_SUFFIX = re.compile(r"\*\*\*.*")  # ***retired***use ...
_SPECIATED = re.compile(r"(.*?)(?: (as \w+))?", re.DOTALL)


def fraction(text: str) -> str:
    """Return `total`, `dissolved`, `suspended`, or the text if it is none of them."""
    found = (name for name, words in _FRACTIONS.items() if re.fullmatch(words, key(text)))
    return next(found, "" if key(text) in ("none", "na") else text.lower())


def split(characteristic: str) -> tuple[str, str]:
    """Return a characteristic without its speciation, and the speciation: `Nitrate as N`."""
    found = _SPECIATED.fullmatch(_SUFFIX.sub("", characteristic).strip())
    return (found[1], found[2] or "") if found else (characteristic, "")


def name(characteristic: str, sample_fraction: str) -> str:
    """Return a constituent's name. Fractions that differ in nature get different names."""
    plain, part = split(characteristic)[0], fraction(sample_fraction)
    for short, words in _ANY_FRACTION.items():
        is_solids = short in ("TSS", "SSC")
        if re.fullmatch(words, key(plain)) and (is_solids or part in ("", "total", "dissolved")):
            return short
    for shorts, words in _BY_FRACTION.items():
        by_part = dict(zip(_FRACTIONS, shorts, strict=True))
        if re.fullmatch(words, key(plain)) and by_part.get(part):
            return by_part[part]
    return f"{plain} ({part})" if part and plain else plain
