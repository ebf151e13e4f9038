"""What agencies' tables of results have in common."""

import pandas as pd

from riverflux.inputs import units
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.tables import TEMPERATURE


def fields(sheet: Sheet, headings: dict[str, str]) -> dict[str, pd.Series]:
    """Return each role's column: the one that the config names, or else the agency's own."""
    return {
        role: sheet.text(columns.configured(sheet, role) or columns.named(sheet, *names.split()))
        for role, names in headings.items()
    }


def is_usable(name: str, unit: str) -> bool:
    """Return whether a result is a concentration, a count or the water's temperature."""
    if name == TEMPERATURE:
        return bool(units.temperature(unit))
    return bool(units.concentration(unit) or units.count(unit))


def concentrations_only(plain: Sheet) -> Sheet:
    """Leave out the results in other units. An agency's file holds hundreds of kinds."""
    renamed, names = plain.source.renamed, plain.text("constituent")

    def unusable(name: str, unit: str) -> str:
        stated = not unit and plain.source.lookup("units", renamed(name))
        return "" if stated or is_usable(renamed(name), renamed(unit)) else "out"

    other = each(mapped(unusable, names, plain.text("unit")), bool)
    why = f"{quoted(names[other].unique(), 8)} is no concentration in water, and is left out."
    return plain.without(other, "no_concentration", why)
