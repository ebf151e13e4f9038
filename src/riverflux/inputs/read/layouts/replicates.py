"""Replicates of one constituent in columns side by side, such as `TP rep1` and `TP rep2`."""

import re

from riverflux.inputs.findings import quoted
from riverflux.inputs.read.sheet import Sheet

_REPLICATE = re.compile(r"(?i)(.+?)[\W_]+(?:rep(?:l\w*?)?|dup(?:l\w*?)?|run|bottle)[\W_]*[\da-c]")


def note(sheet: Sheet, names: dict[str, str]) -> None:
    """Say how to join replicates. Each keeps its name, by which a user's program may know it."""
    groups: dict[str, list[str]] = {}
    for column, name in names.items():
        if found := _REPLICATE.fullmatch(name):
            groups.setdefault(found[1], []).append(column)
    for name, own in groups.items():
        if len(own) > 1 and name not in names.values():
            setting = ", ".join(f"{names[column]}: {name}" for column in own)
            why = f"the columns {quoted(own, 8)} seem to be replicates, but each gets a load of "
            why += f"its own. For one from their mean, set `read.rename: {{{setting}}}`."
            sheet.note("kept", "replicates", None, why)
