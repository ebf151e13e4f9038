"""The files and data frames that a setting names, each with its options for reading."""

import glob
import os
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd


def folded(text: str) -> str:
    """Return text without differences of case, width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@dataclass(frozen=True)
class Source:
    """One file or data frame that holds one of the tables."""

    table: str
    content: Any  # a path or a data frame
    name: str
    options: Mapping[str, Any]  # the config's `read`, and this file's own entry on top
    listed: Sequence[str] = ()  # the sites or gauges that the basin has
    # The entries of `options` that some file had a use for. All sources of a basin share it.
    used: set[tuple[str, str]] = field(default_factory=set)

    @cached_property
    def _keys(self) -> dict[tuple[str, str], str]:
        mappings = {k: v for k, v in self.options.items() if isinstance(v, Mapping)}
        return {(setting, folded(k)): k for setting, given in mappings.items() for k in given}

    def entries(self) -> set[tuple[str, str]]:
        """Return the setting and the key of each entry in the options' mappings."""
        ignored = {("ignore", name) for name in self.options.get("ignore", ())}
        return ignored | {(setting, key) for (setting, _), key in self._keys.items()}

    def lookup(self, setting: str, *names: str) -> Any:
        """Return a mapping's entry for the first of the names that has one."""
        given = self.options.get(setting, {})
        for name in names if given else ():
            key = name if name in given else self._keys.get((setting, folded(name)))
            if key is not None:
                self.used.add((setting, key))
                return given[key]
        return None

    def places(self, role: str) -> list[str]:
        """Return the sites or gauges that the basin lists, and the one that the config names."""
        return [*self.listed, *filter(None, [self.options.get(role)])]

    def renamed(self, name: str) -> str:
        new = self.lookup("rename", name)
        return name if new is None else new


def entries(given: Any) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield each file or data frame of a setting, with its own options."""
    if isinstance(given, list | tuple):
        for item in given:
            yield from entries(item)
    elif isinstance(given, Mapping):
        own = {key: value for key, value in given.items() if key != "path"}
        yield from ((content, own) for content, _ in entries(given.get("path")))
    elif isinstance(given, str | os.PathLike):
        yield from ((path, {}) for path in _expand(os.fspath(given)))
    else:
        yield given, {}


def _expand(pattern: str) -> list[str]:
    """Return the files that match, or the pattern if none does, so that reading can say so."""
    pattern = os.path.expanduser(pattern)  # noqa: PTH111
    try:
        for path in (pattern, pattern.replace("\\", "/")):
            if Path(path).exists():
                return [path]
            found = glob.glob(path, recursive=True)  # noqa: PTH207
            # Excel keeps a lock file beside each open workbook.
            if files := [f for f in found if Path(f).is_file() and Path(f).name[:2] != "~$"]:
                return sorted(files)
    except (OSError, ValueError):
        pass
    return [pattern]


def sources(
    table: str,
    given: Any,
    options: Mapping[str, Any],
    listed: Sequence[str],
    used: set[tuple[str, str]],
) -> list[Source]:
    """Return a table's sources. A file that is named twice in the same way is read once."""
    found: dict[object, Source] = {}
    for content, own in entries(given):
        merged = dict(options) | {
            key: {**options.get(key, {}), **value} if isinstance(value, Mapping) else value
            for key, value in own.items()
        }
        if isinstance(content, str):
            name, identity = content, (os.path.normpath(content), repr(own))
        else:
            kind = "data frame" if isinstance(content, pd.DataFrame | pd.Series) else "argument"
            name = f"the {table} {kind}" + (f" no. {len(found) + 1}" if found else "")
            identity = (name, "")
        found.setdefault(identity, Source(table, content, name, merged, listed, used))
    return list(found.values())
