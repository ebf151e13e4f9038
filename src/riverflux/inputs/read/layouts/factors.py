"""Columns that may scale or transform a table's numbers, and are not applied."""

import re

from riverflux.inputs import labels
from riverflux.inputs.chemistry import key
from riverflux.inputs.read import numbers
from riverflux.inputs.read.layouts import dilutions
from riverflux.inputs.read.sheet import Sheet

# By the stems that many languages share.
_FACTOR = re.compile(
    r"fa[ck]?t+(o|eu)r(?!y)|m[uo]lt?ipli|[ck]o[eë]f|exponent|divisor|^scal(e|ing)$|коэф|[係系][數数]"
    r"|(flow|discharge|area|gau?ge|transfer)(ratio|weight|scal|adjust|correction)"
)
# Factors that describe a catchment or an instrument.
_DESCRIBES = re.compile(
    r"runoff|baseflow|shape|^form|ero[sd]|usle|export|delivery|enrich|emission|rough|manning|varia"
    r"|correl|determin|compact|recession|extinct|attenu|coverage|response|^(ls|[kcrp])factor"
)
_TRANSFORM = re.compile(
    r"(ln|lg|log_?(10|2|e)?|sqrt|box.?cox)( ?\(.*\))?|[x×*/] ?(10+|0[.,]0*1)|10\^-?\d"
)
_PLAIN = re.compile(r"|-+|n/?a|no(ne)?|raw|linear|identity|false|0|1|untransformed")


def doubt_factors(sheet: Sheet, column: str) -> bool:
    """Doubt the rows to which a column of factors gives one, and say if it is such a column."""
    heading = key(sheet.heading(column))
    if not _FACTOR.search(heading) or _DESCRIBES.search(heading):
        return False
    if sheet.source.table == "samples" and dilutions.holds_factors(sheet, column):
        return False
    scaled = labels.each(sheet.text(column), lambda text: _scales(text, heading))
    why = f"{column!r} holds {sheet.examples(column, scaled)}, and is not applied. "
    if sheet.source.table in ("sites", "gauges"):
        why += "A site's flow is its gauge's times the ratio of their areas. Correct the flow or "
        why += "the areas if that is wrong, or list the column in `read.ignore`."
    else:
        why += "Put the factor into the unit or the values, or list the column in `read.ignore`."
    sheet.note("doubted", "unread_column", scaled, why)
    return bool(scaled.any())


def _scales(text: str, heading: str) -> bool:
    if not re.search(r"\d", text):  # `thousands` under `Scale`, but not `N` under `Limiting factor`
        return bool(re.search("scal|multipl|^factor$", heading)) and not _PLAIN.fullmatch(
            text.lower()
        )
    value = numbers.read_cell(text).value
    return value != 0 and (value != 1 or "exponent" in heading)


def doubt_transforms(sheet: Sheet, column: str, worded: list[str]) -> bool:
    """Doubt the rows beside a bare `ln` or `x1000`, and say if there are any."""
    if sheet.source.table == "samples" and dilutions.holds_factors(sheet, column):
        return False
    said = [text for text in worded if not _PLAIN.fullmatch(text.lower())]
    # Among other words, LN and LG are initials.
    is_named = "transform" in key(sheet.heading(column))
    if not said or not (is_named or all(_TRANSFORM.fullmatch(text.lower()) for text in said)):
        said = [text for text in said if _TRANSFORM.fullmatch(text)]
    if said:
        these = sheet.text(column).isin(said).to_numpy()
        why = f"{column!r} is not read, but says {sheet.examples(column, these)}. If the values "
        why += "are transformed, give them as measured. If not, list the column in `read.ignore`."
        sheet.note("doubted", "unread_column", these, why)
    return bool(said)
