"""What the config says of a sheet's columns and rows: `ignore`, `keep` and `codes`."""

from dataclasses import replace

from riverflux.core.errors import InputError
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import mapped
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded


def chosen(sheet: Sheet) -> Sheet:
    """Return the rows that `read.keep` keeps, without the columns that `read.ignore` names."""
    for column in sheet.cells:
        if values := sheet.source.lookup("keep", column, sheet.heading(column)):
            kept = {_code(str(value)) for value in values}
            other = ~mapped(_code, sheet.text(column)).isin(kept).to_numpy()
            shown = sheet.examples(column, other)
            if len(sheet) and other.all():
                why = f"`read.keep` keeps {quoted(values)}, but {column!r} holds {shown}."
                sheet.note("doubted", "none_kept", None, why)
            sheet = sheet.without(
                other, "not_kept", f"{column} is {shown}, and not in `read.keep`."
            )
    ignored = {folded(name): name for name in sheet.source.options.get("ignore", ())}
    found = {c: ignored.get(folded(sheet.heading(c)), ignored.get(folded(c))) for c in sheet.cells}
    dropped = [column for column, name in found.items() if name is not None]
    if not dropped:
        return sheet
    if len(dropped) == len(found):
        raise InputError("`read.ignore` names all of its columns. Remove some from the list.")
    sheet.source.used.update(("ignore", str(found[column])) for column in dropped)
    sheet.note("read", "ignored", None, f"`read.ignore` leaves out {quoted(dropped, 12)}.")
    return replace(sheet, cells=sheet.cells.drop(columns=dropped))


def _code(text: str) -> str:
    return folded(text).removesuffix(".0")


class Codes:
    """The meanings that `read.codes` gives to the codes of a column."""

    def __init__(self, sheet: Sheet, column: str) -> None:
        given = sheet.source.lookup("codes", column, sheet.heading(column)) or {}
        self._exact = {str(code): meaning for code, meaning in given.items()}
        self._folded = {_code(code): meaning for code, meaning in self._exact.items()}

    def __bool__(self) -> bool:
        return bool(self._exact)

    def get(self, text: str) -> str:
        """Return a code's meaning, or "" if the config gives none."""
        return self._exact.get(text) or self._folded.get(_code(text), "") if self else ""
