"""Results from the Water Quality Portal and the USGS Samples service: legacy and WQX 3.0."""

import re

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools
from riverflux.inputs import chemistry, units
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.agencies import characteristics, parameters, qualifiers, results
from riverflux.inputs.read.sheet import Sheet, matches

_HEADINGS = {
    "site": "MonitoringLocationIdentifier Location_Identifier",
    "date": "ActivityStartDate",
    "time": "ActivityStartTime/Time Activity_StartTime",
    "zone": "ActivityStartTime/TimeZoneCode Activity_StartTimeZone",
    "activity": "ActivityIdentifier Activity_ActivityIdentifier",
    "type": "ActivityTypeCode",
    "medium": "ActivityMediaName Activity_Media",
    "submedium": "ActivityMediaSubdivisionName Activity_MediaSubdivision",
    "place": "MonitoringLocationTypeName Location_Type",
    "characteristic": "CharacteristicName Result_Characteristic",
    "fraction": "ResultSampleFractionText Result_SampleFraction",
    "speciation": "MethodSpeciationName MethodSpecificationName Result_MethodSpeciation",
    "value": "ResultMeasureValue Result_Measure",
    "unit": "ResultMeasure/MeasureUnitCode Result_MeasureUnit",
    "condition": "ResultDetectionConditionText Result_ResultDetectionCondition",
    "qualifier": "MeasureQualifierCode Result_MeasureQualifierCode",
    "status": "ResultStatusIdentifier Result_MeasureStatusIdentifier",
    "statistic": "StatisticalBaseCode Result_StatisticalBase",
    "parameter": "USGSPCode",
    "value_type": "ResultValueTypeName Result_MeasureValueType Result_MeasureType",
    "limit_type": "DetectionQuantitationLimitTypeName DetectionLimit_TypeA",
    "limit": "DetectionQuantitationLimitMeasure/MeasureValue DetectionLimit_MeasureA",
    "limit_unit": "DetectionQuantitationLimitMeasure/MeasureUnitCode DetectionLimit_MeasureUnitA",
    "other_limit_type": "DetectionLimit_TypeB",
    "other_limit": "DetectionLimit_MeasureB",
    "other_limit_unit": "DetectionLimit_MeasureUnitB",
}
# What is not river water: a field, a pattern that marks it, and the words for it.
_LEFT_OUT = (
    ("type", r".*(blank|spike|reference|calibration|(lab|negative|positive) control).*", "a check"),
    ("activity", r".*(\bblank\b|:q?[efl]b\b).*", "a blank"),
    ("medium", r"(?!water$).+", "not water"),
    ("submedium", r"(?!(surface ?water|stormwater|estuary)$).+", "not surface water"),
    ("place", r"(well|atmosphere|subsurface).*", "not surface water"),
    ("status", r"rejected", "a rejected result"),
    ("statistic", r"(?!.*(mean|average)).+", "a statistic"),
    (
        "condition",
        r"not reported|unable to.*|systematic contamin.*|value affected by.*",
        "no usable result",
    ),
)
_TOTALS = ("TN", "TDN", "DIN", "TP")
_BELOW = re.compile(
    r"not (detected|present).*|.*below.*|.*non.?detect|.*<.*|detected not quant.*|trace|between .*"
)


def _column(sheet: Sheet, role: str) -> str | None:
    return columns.named(sheet, *_HEADINGS[role].split())


def fields(sheet: Sheet) -> dict[str, pd.Series]:
    """Return the columns that matter, under the same names for both versions of the format."""
    return {role: mapped(_without_na, sheet.text(_column(sheet, role))) for role in _HEADINGS}


def translate(sheet: Sheet) -> Sheet | None:
    if not all(_column(sheet, role) for role in ("site", "date", "characteristic", "value")):
        return None
    if sheet.source.table != "samples":
        raise InputError(f"it holds Water Quality Portal results, not {sheet.source.table}.")
    if not _column(sheet, "type") or not _column(sheet, "medium"):
        why = "this profile does not say which rows are blanks or other media. Prefer a full one."
        sheet.note("doubted", "narrow_profile", None, why)
    sheet = sheet.translated("Water Quality Portal results", fields(sheet))
    for role, pattern, words in _LEFT_OUT:
        out = matches(sheet.text(role), pattern)
        sheet = sheet.without(out, f"wqp_{role}", f"{words} ({sheet.examples(role, out)}).")
    return _results(_without_rejected(sheet))


def _without_rejected(sheet: Sheet) -> Sheet:
    """Drop the results that a qualifier rejects, and report those that it calls into doubt."""
    meaning = mapped(qualifiers.meaning, sheet.text("qualifier"))
    for kind, what, words in (
        ("unknown", "doubted", "is not in the Portal's list. The value is used as it is."),
        ("suspect", "doubted", "calls the value into doubt. It is used all the same."),
        ("lapse", "kept", "notes a lapse in handling or quality control. The value is used."),
    ):
        these = (meaning == kind).to_numpy()
        why = f"the qualifier {sheet.examples('qualifier', these)} {words}"
        sheet.note(what, "qualifier", these, why)
    rejected = (meaning == "rejected").to_numpy()
    why = f"a rejected result (qualifier {sheet.examples('qualifier', rejected)})."
    return sheet.without(rejected, "wqp_qualifier", why)


def _without_na(text: str) -> str:
    return "" if text == "NA" else text  # as R writes an empty cell


def _results(sheet: Sheet) -> Sheet:
    text = sheet.text
    name = mapped(characteristics.name, text("characteristic"), text("fraction"))
    remark = mapped(
        _remark, text("condition"), text("qualifier"), mapped(_has_number, text("value"))
    )
    value, unit = _values(sheet, remark)
    unit = mapped(_unit, unit, text("speciation"), text("characteristic"))
    stamps = {role: text(role) for role in ("site", "date", "time")} | {"timezone": text("zone")}
    computed = each(text("parameter"), lambda code: code.zfill(5) in parameters.COMPUTED)
    computed |= matches(text("value_type"), "calculated") & name.isin(_TOTALS).to_numpy()
    found = {"constituent": name, "value": value, "unit": unit, "remark": remark}
    plain = sheet.translated(sheet.agency, stamps | found | {"computed": computed})

    usable = each(mapped(lambda *pair: "yes" if results.is_usable(*pair) else "", name, unit), bool)
    # A non-detect may have no unit. It belongs if its constituent does.
    belongs = name.isin(set(name[usable])).to_numpy() | each(name, _has_element)
    other = ~usable & ~((unit == "").to_numpy() & belongs)
    why = f"{quoted(name[other].unique(), 8)} is no concentration in water, and is left out."
    plain.note("dropped", "no_concentration", other, why)
    twice = _given_twice(plain, text("fraction"), ~other)
    why = "the same sample is also given as the element or filtered, and that row is used."
    plain.note("dropped", "given_twice", twice, why)
    kept = ~other & ~twice
    pairs = pd.DataFrame({"from": text("characteristic"), "part": text("fraction"), "to": name})
    for written, part, short in pairs[kept].drop_duplicates().itertuples(index=False):
        if not short.startswith(written):
            described = f"{written}, {part}" if part else written
            plain.note("read", "characteristic", None, f"{described!r} is {short}.")
    return plain.only(kept)


def _has_number(value: str) -> str:
    return "" if np.isnan(numbers.read_cell(value).value) else "number"


def _has_element(name: str) -> bool:
    return bool(chemistry.species(name).element)


def _remark(condition: str, qualifier: str, number: str) -> str:
    condition, meaning = condition.lower(), qualifiers.meaning(qualifier)
    if (
        number
        and meaning != "<"
        and re.search(r"present below|not quantified|between|trace", condition)
    ):
        return "E"
    if _BELOW.fullmatch(condition) or meaning == "<":
        return "<"
    if re.search(r"above|>", condition) or meaning == ">":
        return ">"
    return condition or ("E" if meaning == "E" else "")


def _values(sheet: Sheet, remark: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Return each result and its unit, or for a censored one its limit and the limit's unit."""
    value, unit = (sheet.text(role).astype("str") for role in ("value", "unit"))
    lacking = ~each(sheet.text("value"), lambda text: numbers.read_cell(text).value > 0)
    # A reporting limit comes before a detection limit, since results are censored at it.
    for avoided in ("detection", "$^"):
        for limit in ("limit", "other_limit"):
            kind = sheet.text(f"{limit}_type").astype("str").str.lower()
            side = np.where(kind.str.contains("upper"), ">", "<")
            these = lacking & (remark.astype("str") == side) & (sheet.text(limit) != "")
            these &= ~kind.str.contains(avoided) | (kind == "") & (avoided != "detection")
            own_unit = sheet.text(f"{limit}_unit").astype("str")
            value = value.mask(these, sheet.text(limit).astype("str"))
            unit = unit.mask(these & (own_unit != ""), own_unit)
            lacking = lacking & ~these
    return value, unit.astype("category")


def _unit(unit: str, speciation: str, characteristic: str) -> str:
    speciation = speciation or characteristics.split(characteristic)[1]
    if not speciation and re.search(r"-(nitrogen)$", characteristic.lower()):
        speciation = "as N"
    parsed = units.concentration(unit)
    if parsed and not parsed.form and units.concentration(f"{unit} {speciation}"):
        return f"{unit} {speciation}".strip()
    return unit


def _given_twice(plain: Sheet, fraction: pd.Series, among: Bools) -> Bools:
    """Return a mask of results that repeat another of their sample as the ion, or unfiltered."""

    def as_ion(text: str) -> bool:
        unit = units.concentration(text)
        return bool(unit and (unit.amount != "g" or unit.form not in chemistry.G_PER_MOL))

    rank = 2 * each(plain.text("unit"), as_ion, int)
    rank += each(fraction, lambda text: characteristics.fraction(text) != "dissolved")
    among = among & (plain.text("value") != "").to_numpy()
    rank += 4 * ~among
    sample = [plain.text(role) for role in ("site", "date", "time", "constituent")]
    best = pd.Series(rank).groupby(sample, observed=True).transform("min").to_numpy()
    return among & (rank > best)
