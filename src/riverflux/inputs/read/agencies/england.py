"""Measurements from the Environment Agency's Water Quality Archive."""

import re

from riverflux.inputs import units
from riverflux.inputs.labels import mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.agencies import results
from riverflux.inputs.read.sheet import Sheet, matches
from riverflux.inputs.tables import TEMPERATURE

_HEADINGS = {
    "site": "sample.samplingPoint.notation",
    "date": "sample.sampleDateTime",
    "constituent": "determinand.label",
    "value": "result",
    "unit": "determinand.unit.label",
    "remark": "resultQualifier.notation",
}
_NOT_SURFACE_WATER = r".*(groundwater|sediment|soil|sludge|precipitation|biota|blank|calibration).*"


def translate(sheet: Sheet) -> Sheet | None:
    needed = (columns.named(sheet, _HEADINGS[role]) for role in ("date", "constituent", "value"))
    if sheet.source.table != "samples" or not all(needed):
        return None
    if material := columns.named(sheet, "sample.sampledMaterialType.label"):
        other = matches(sheet.text(material), _NOT_SURFACE_WATER)
        why = f"not surface water ({sheet.examples(material, other)})."
        sheet = sheet.without(other, "medium", why)
        _doubt_mixed(sheet, material)
    plain = results.fields(sheet, _HEADINGS)
    definition = sheet.text(columns.named(sheet, "determinand.definition"))
    plain["constituent"] = mapped(_name, plain["constituent"], definition)
    plain["unit"] = mapped(_unit, plain["unit"], definition)
    return results.concentrations_only(sheet.translated("Environment Agency", plain))


def _doubt_mixed(sheet: Sheet, material: str) -> None:
    """Doubt a site with several kinds of water, such as a river and the effluent that enters it."""
    site = sheet.text(columns.configured(sheet, "site") or columns.named(sheet, _HEADINGS["site"]))
    materials = sheet.text(material)
    mixed = (materials.groupby(site, observed=True).transform("nunique") > 1).to_numpy()
    if mixed.any():
        setting = sheet.findings.suggest("keep", material, [materials[mixed].mode()[0]])
        why = f"one site has samples of {sheet.examples(material, mixed)}, and all are used. Leave "
        sheet.note("doubted", "medium", mixed, f"{why}only the river's, as in {setting}.")


def _name(label: str, definition: str) -> str:
    return TEMPERATURE if definition == "Temperature of Water" else label


def _unit(unit: str, definition: str) -> str:
    """Add the basis that ends a definition such as `Ammoniacal Nitrogen as N`."""
    basis = re.search(r" as (N|P|C)\b", definition)
    return unit + basis[0] if basis and units.concentration(unit + basis[0]) else unit
