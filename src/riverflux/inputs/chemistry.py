"""What a constituent's name says of its chemistry."""

import re
import unicodedata
from dataclasses import dataclass

from riverflux.core import quantities

G_PER_MOL = quantities.G_PER_MOL | {
    "Cl": 35.45, "Ca": 40.078, "Mg": 24.305, "Na": 22.990, "K": 39.098, "Fe": 55.845,
    "Al": 26.982, "Mn": 54.938, "F": 18.998, "Br": 79.904, "CaCO3": 100.086,
}  # fmt: skip
_O, _H = 15.999, 1.008
# What a mass may be given as: its element, and its grams for each mole of that element.
FORMS = {element: (element, grams) for element, grams in G_PER_MOL.items()} | {
    form: (element, G_PER_MOL[element] + rest)
    for form, element, rest in [
        ("NO3", "N", 3 * _O), ("NO2", "N", 2 * _O), ("NH4", "N", 4 * _H), ("NH3", "N", 3 * _H),
        ("PO4", "P", 4 * _O), ("P2O5", "P", 2.5 * _O), ("SO4", "S", 4 * _O),
        ("SiO2", "Si", 2 * _O), ("HCO3", "C", _H + 3 * _O), ("CO2", "C", 2 * _O),
    ]
}  # fmt: skip


@dataclass(frozen=True)
class Species:
    element: str = ""  # that a mole of it holds one of; empty if the name is not known
    implied: bool = False  # whether the name alone says that masses are of the element
    charge: int = 0  # 0 if it has no single one


_NAMES = {
    Species("N", charge=1): "no3 no2 nh4 nh3 no23 nox no32 no2no3 no3no2 nhx nitrate nitrite "
    "ammonium ammonia nitratenitrite nitritenitrate nitrat nitrit",
    Species("N", implied=True): "n tn din tin tdn dn don ton tkn dkn pn pon totn ntot totaln "
    "nitrogen totalnitrogen kjeldahlnitrogen",
    Species("P"): "po4 srp drp dip trp frp op phosphate orthophosphate phosphat",
    Species("P", implied=True): "p tp tdp dp pp dop totp ptot totalp phosphorus totalphosphorus",
    Species("C", implied=True): "doc toc poc dic tic npoc",
    Species("C", charge=1): "hco3 bicarbonate",
    Species("S", charge=2): "so4 sulfate sulphate",
    Species("Si"): "si dsi sio2 silica silicate",
    Species("O2", implied=True): "do o2 oxygen dissolvedoxygen",
    Species("Cl", True, 1): "cl chloride",
    Species("Ca", True, 2): "ca calcium",
    Species("Mg", True, 2): "mg magnesium",
    Species("Na", True, 1): "na sodium",
    Species("K", True, 1): "k potassium",
    Species("F", True, 1): "f fluoride",
    Species("Br", True, 1): "br bromide",
    Species("Fe", True): "fe iron",
    Species("Al", True): "al aluminium aluminum",
    Species("Mn", True): "mn manganese",
}
_SPECIES = {name: species for species, names in _NAMES.items() for name in names.split()}
# Names that laboratories use for one determination, without `-N`, `as P` and the like.
_SYNONYMS = (
    "tp totp ptot totalp ptotal totalphosphorus phosphorustotal totalphosphorous pges gesamtp "
    "gesamtphosphor phosphoretotal fósforototal",
    "tn totn ntot totaln ntotal totalnitrogen nitrogentotal nges gesamtn gesamtstickstoff "
    "azotetotal nitrógenototal nitrogêniototal",
    "tdp totaldissolvedp totaldissolvedphosphorus",
    "tdn totaldissolvedn totaldissolvednitrogen",
    "tkn kjeldahln kjeldahlnitrogen totalkjeldahlnitrogen",
    "no3 nitrate nitrates nitrat nitrato",
    "no2 nitrite nitrites nitrit nitrito",
    "no23 no32 nox no2no3 no3no2 nitratenitrite nitritenitrate",
    "nh4 nh3 nhx ammonium ammonia ammoniacal totalammonia",
    "srp drp frp po4 phosphate phosphat orthop orthophosphate solublereactivephosphorus "
    "dissolvedreactivephosphorus",
    "doc dissolvedorganiccarbon",
    "toc totalorganiccarbon",
    "tss ss suspendedsolids totalsuspendedsolids",
    "do o2 oxygen dissolvedoxygen",
    "so4 sulfate sulphate",
    "si sio2 silica silicate",
    "cl chloride",
    "ca calcium",
    "mg magnesium",
    "na sodium",
    "k potassium",
)
_USUAL = {name: names.split()[0] for names in _SYNONYMS for name in names.split()}


def key(name: str) -> str:
    """Return a name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def species(name: str) -> Species:
    """Return what is known of a constituent. `NO3-N` and `N-NO3` are nitrate as N."""
    plain = key(re.sub(r" \((total|dissolved|suspended)\)$", "", name))
    if plain in _SPECIES:
        return _SPECIES[plain]
    for element, word in (("N", "n|nitrogen"), ("P", "p|phosphorus"), ("S", "s"), ("Si", "si")):
        for pattern in (rf"(.+?)(?:as)?(?:{word})", rf"(?:{word})(.+)"):
            found = re.fullmatch(pattern, plain)
            if found and (ion := _SPECIES.get(found[1], Species())).element == element:
                return Species(element, True, ion.charge)
    return Species()


def usual_name(name: str) -> str:
    """Return a key that `TP`, `Total P` and `Phosphorus, total as P` share; "" if not known."""
    plain = key(name)
    if plain in _USUAL:
        return _USUAL[plain]
    for element, word in (("N", "n|nitrogen"), ("P", "p|phosphorus")):
        bare = re.sub(rf"^(?:{word})(?=[np][oh]\d)|(?:as)?(?:{word})$", "", plain)
        # The element must be its own: DON is not DO as N.
        if species(usual := _USUAL.get(bare, "")).element == element:
            return usual
    return ""


def ion(name: str) -> str:
    """Return the ion that a constituent's mass is most likely given as, if not as its element."""
    element = species(name).element
    if element == "N" and re.search("nh|ammon", key(name)):
        return "NH4"
    if element == "N" and re.fullmatch("no2n?|nitrite?n?", key(name)):
        return "NO2"
    return next((form for form, (held, _) in FORMS.items() if held == element != form), "")
