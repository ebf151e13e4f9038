"""Read a config file with every value as text; the schema decides what is a number."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from riverflux.core.errors import InputError
from riverflux.inputs.read import limits
from riverflux.inputs.read.files import encoding

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DECLARED = re.compile(rb"\A\s*#[^\n]{0,40}coding[:=] *([-\w.]+)")
_BROKEN_PATH = re.compile(r"(?s).*[\x00-\x1f\x85\xa0\u2028\u2029].*(?:\.[A-Za-z]\w{0,6}|\*)")
_PATHS = "Write paths with / or in single quotes."
_REMEDY = "Save it as UTF-8, or start it with a line such as `# encoding: big5`."


def read_yaml(path: str | Path) -> Any:
    """Return nested dicts, lists and strings, so that `01573000` and `NO` stay as written."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.CONFIG_BYTES + 1)
        if len(data) > limits.CONFIG_BYTES:
            raise InputError(f"over the limit of {limits.CONFIG_BYTES:,} bytes for a config file.")
        return _parse(_decode(data))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the config file's path.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_pairs(pairs: Iterable[str]) -> dict[str, Any]:
    """Return the settings that texts such as `read.units.NO3=as N` give."""
    settings: dict[str, Any] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        # A name, which may hold dots itself, is at most the third part of a key.
        *parents, last = key.strip().split(".", 2 if key.strip().startswith("read.") else 1)
        level = settings
        for parent in parents:
            level = level.setdefault(parent, {})
            if not isinstance(level, dict):
                raise InputError(f"{parent!r} is set twice. Keep one.")
        if not equals or not last:
            raise InputError(f"{pair!r} is no setting. Write KEY=VALUE, as in read.date_order=dmy.")
        value = value.strip()
        level[last] = _parse(value) if value.startswith(("[", "{", "'", '"')) else value
    return settings


def _decode(data: bytes) -> str:
    declared = _DECLARED.search(data)
    try:
        data = encoding.to_utf8(data, declared[1].decode() if declared else None, _REMEDY)[0]
    except InputError:
        # The encoding does not matter if only comments need it.
        data = re.sub(rb"(?m)(?:^|(?<=\s))#[^\r\n]*", b"", data)
        if not data.isascii():
            raise
    text = unicodedata.normalize("NFC", data.decode()).replace("\xa0", " ")
    return re.sub(r"(?m)^```\w*(?=\r?$)", "", text)


def _parse(text: str) -> Any:
    try:
        _check_depth(text)
        root = yaml.compose(text, _LOADER)
        return None if root is None else _Builder().value(root, 0)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        number = mark.line if mark else 0
        line = "".join(text.splitlines()[number : number + 1])
        raise InputError(
            f"line {number + 1} ({line.strip()[:60]!r}) is not valid YAML: {error.problem}. "
            + _advice(line)
        ) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"not valid YAML: {' '.join(str(error).split())}.") from None


def _advice(line: str) -> str:
    if "\t" in line:
        return "Indent with spaces, not tabs."
    if "\\" in line:
        return f"In double quotes a backslash starts a control character. {_PATHS}"
    return "Check its indent and brackets, and put quotes round text with * [ { : or # in it."


def _check_depth(text: str) -> None:
    """Refuse deep nesting before the composer, which recurses, meets it."""
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.CONFIG_DEPTH:
            raise _too_deep()


def _too_deep() -> InputError:
    return InputError(f"nested deeper than the limit of {limits.CONFIG_DEPTH} levels. Flatten it.")


class _Builder:
    """Expands aliases and `<<` merges within limits, and refuses a key that is given twice."""

    def __init__(self) -> None:
        self.n_values = 0

    def value(self, node: yaml.Node, depth: int) -> Any:
        self.n_values += 1
        if self.n_values > limits.CONFIG_VALUES:
            raise InputError(f"over the limit of {limits.CONFIG_VALUES:,} values. Use a glob.")
        if depth > limits.CONFIG_DEPTH:
            raise _too_deep()
        if getattr(node, "style", None) == '"' and _BROKEN_PATH.fullmatch(node.value):
            raise InputError(
                f"line {node.start_mark.line + 1}: in double quotes a backslash starts a control "
                f"character, so the path is read as {node.value!r}. {_PATHS}"
            )
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, depth + 1) for item in node.value]
        return self._mapping(node, depth) if isinstance(node, yaml.MappingNode) else node.value

    def _mapping(self, node: yaml.Node, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for key, item in node.value:
            where = f"line {key.start_mark.line + 1}"
            if not isinstance(key.value, str):
                raise InputError(f"{where}: a key must be plain text. Put quotes round it.")
            if key.value in own:
                raise InputError(f"{where}: the key {key.value!r} is given twice. Keep one.")
            own[key.value] = self.value(item, depth + 1)
        merged = own.pop("<<", [])
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise InputError(f"line {node.start_mark.line + 1}: `<<` needs a mapping.")
            own |= {key: item for key, item in defaults.items() if key not in own}
        return own
