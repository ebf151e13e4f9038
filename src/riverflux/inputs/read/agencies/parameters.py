"""The USGS's parameter codes."""

from riverflux.inputs.tables import TEMPERATURE

DISCHARGE, TIDALLY_FILTERED = "00060", "72137"
FLOW_UNITS = {DISCHARGE: "ft3/s", TIDALLY_FILTERED: "ft3/s", "00061": "ft3/s", "30208": "m3/s"}
_BY_UNIT = {
    "°C": {TEMPERATURE: "00010"},
    "mg/L as N": {
        "TN": "00600 62855", "TDN": "00602 62854", "PN": "49570", "TON": "00605", "DON": "00607",
        "TKN": "00625", "DKN": "00623", "NH4": "00608 00610", "NO2": "00613 00615",
        "NO3": "00618 00620", "NO23": "00630 00631 99133",
    },
    "mg/L as P": {"TP": "00665", "TDP": "00666", "PP": "00667", "SRP": "00671", "TRP": "70507"},
    "mg/L as C": {"TOC": "00680", "DOC": "00681", "POC": "00689"},
    "mg/L": {
        "DO": "00300", "TSS": "00530", "SSC": "80154", "TDS": "70300", "Ca": "00915",
        "Mg": "00925", "Na": "00930", "K": "00935", "Cl": "00940", "SO4": "00945", "SiO2": "00955",
    },
}  # fmt: skip
CONSTITUENTS = {
    code: (name, unit)
    for unit, names in _BY_UNIT.items()
    for name, codes in names.items()
    for code in codes.split()
}
COMPUTED = ("00600", "00602")  # sums of other results, censored if any part is
UNFILTERED = ("00610", "00615", "00620")  # of solutes; they yield to the filtered result
