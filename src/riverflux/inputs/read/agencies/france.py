"""River analyses from Hub'Eau and Naïades, in the codes of the Sandre."""

import re

from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.agencies import results
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.tables import TEMPERATURE

_HEADINGS = {
    "site": "code_station CdStationMesureEauxSurface",
    "date": "date_prelevement DatePrel",
    "time": "heure_prelevement HeurePrel",
    "constituent": "libelle_parametre LbLongParamètre",
    "value": "resultat RsAna",
    "unit": "symbole_unite SymUniteMesure",
}
_CODES = {
    "support": "code_support CdSupport",
    "part": "code_fraction CdFractionAnalysee",
    "range": "code_remarque CdRqAna",
    "verdict": "code_qualification CdQualAna",
}
_WATER = ("", "0", "3")  # 0 is unknown
_FRACTIONS = {"3": "dissolved", "23": "total"}
_REMARKS = {"": "", "1": "", "2": "<", "7": "<", "9": "<", "10": "<", "3": ">", "8": ">"}
_NOT_DONE, _INCORRECT, _UNCERTAIN = "0", "2", "3"
_SOLUTE = re.compile(
    r"nitr[ai]tes?|ammonium|orthophosphates?.*|chlorures?|sulfates?|silic.*|mati.*"
)


def translate(sheet: Sheet) -> Sheet | None:
    needed = [_HEADINGS[role] for role in ("date", "constituent", "value")] + [_CODES["range"]]
    if sheet.source.table != "samples" or not all(columns.named(sheet, *n.split()) for n in needed):
        return None
    plain, codes = results.fields(sheet, _HEADINGS), results.fields(sheet, _CODES)
    plain["fraction"] = mapped(_fraction, plain["constituent"], codes["part"])
    plain["constituent"] = mapped(_name, plain["constituent"])
    plain["remark"] = mapped(_remark, codes["range"], codes["verdict"])
    other = each(codes["support"], lambda code: code not in _WATER)
    sheet = sheet.translated("Hub'Eau or Naïades", plain).without(other, "medium", "not water.")
    return results.concentrations_only(sheet)


def _name(name: str) -> str:
    return TEMPERATURE if name.lower() == "température de l'eau" else name


def _fraction(name: str, code: str) -> str:
    """A filter does not change a solute, so its results are one series."""
    return "" if _SOLUTE.fullmatch(name.lower()) else _FRACTIONS.get(code, "")


def _remark(code: str, verdict: str) -> str:
    if code == _NOT_DONE or verdict == _INCORRECT:
        return "rejected"
    remark = _REMARKS.get(code, f"code_remarque {code}")
    return remark or ("incertaine" if verdict == _UNCERTAIN else "")
