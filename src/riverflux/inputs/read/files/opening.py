"""Open a source and detect its kind from its content."""

import difflib
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import limits
from riverflux.inputs.read.agencies import loadest, usgs
from riverflux.inputs.read.files import delimited, encoding, header, workbook
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source

_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"%PDF": "a PDF",
    b"SQLite format": "a database",
    b"PAR1": "Parquet",
}
_PAGE = re.compile(rb"\s*<(!doctype|html|\?xml)", re.IGNORECASE)
_DAMAGED = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)
_ENCODING = "Save it as UTF-8, or set `read.encoding`, such as cp1252, big5 or gbk."


def sheets(source: Source, findings: Findings) -> list[Sheet]:
    """Return the sheets of a file or data frame."""
    if isinstance(source.content, pd.DataFrame | pd.Series):
        return [_from_frame(pd.DataFrame(source.content), source, findings)]
    if not isinstance(source.content, str):
        raise InputError(f"give a path or a data frame, not {type(source.content).__name__}.")
    data, is_workbook = _unpacked(read_bytes(source.content))
    if is_workbook:
        return workbook.read(data, source, findings)
    data, codec = _as_utf8(data, source, findings)
    if loadest.recognises(data):
        return [loadest.read(data, source, findings)]
    return [delimited.read(part, source, findings, codec, row) for row, part in usgs.blocks(data)]


def read_bytes(name: str) -> bytes:
    path = Path(name)
    try:
        if path.is_dir():
            raise InputError(f"it is a folder. Name its files, as in {path / '*.csv'}.")
        if path.is_char_device() or path.is_block_device():
            raise InputError("it is a device, not a file.")
        too_large = path.stat().st_size > limits.FILE_BYTES
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            data = b"" if too_large else file.read(-1 if path.is_file() else limits.FILE_BYTES + 1)
    except FileNotFoundError:
        near = difflib.get_close_matches(path.name, [p.name for p in path.parent.glob("*")], 1, 0.8)
        question = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"no such file.{question} Paths start from {Path.cwd()}.") from None
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}.") from None
    if too_large or len(data) > limits.FILE_BYTES:
        raise InputError(f"over the limit of {limits.FILE_BYTES:,} bytes. Split it by site.")
    return data


def _unpacked(data: bytes) -> tuple[bytes, bool]:
    """Return the content of a gzip or zip file, and whether it is a workbook instead."""
    most = min(max(limits.SMALL_BYTES, limits.EXPANSION * len(data)), limits.FILE_BYTES)
    try:
        if data.startswith(b"\x1f\x8b"):
            return _within(gzip.GzipFile(fileobj=io.BytesIO(data)), most), False
        if not data.startswith(b"PK\x03\x04"):
            return data, False
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        if is_workbook := "[Content_Types].xml" in archive.namelist():
            most = min(most, limits.WORKBOOK_BYTES)
        if sum(member.file_size for member in members) > most:
            raise _expands(most)
        if is_workbook:
            return data, True
        if len(members) != 1:
            names = quoted(member.filename for member in members)
            raise InputError(f"the archive holds {names}. Unpack it, or save it as xlsx or CSV.")
        return archive.read(members[0]), False
    except InputError:
        raise
    except _DAMAGED:
        raise InputError("the workbook or archive is damaged. Save or fetch it again.") from None


def _within(file: gzip.GzipFile, most: int) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**22):
        content.write(chunk)
        if content.tell() > most:
            raise _expands(most)
    return content.getvalue()


def _expands(most: int) -> InputError:
    return InputError(
        f"it expands beyond the limit of {most:,} bytes for its size. Save it as CSV."
    )


def _as_utf8(data: bytes, source: Source, findings: Findings) -> tuple[bytes, str]:
    for start, kind in _NOT_TABLES.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}. Save the table as xlsx or CSV.")
    if _PAGE.match(data):
        raise InputError("it is a web page or XML, as a failed download leaves. Fetch it as CSV.")
    options = source.options
    headings = [n for n in options.get("columns", {}).values() if isinstance(n, str)]
    expected = [*source.listed, *options.get("rename", {}), *options.get("units", {}), *headings]
    data, codec, inferred = encoding.to_utf8(data, options.get("encoding"), _ENCODING, expected)
    if inferred:
        word = encoding.example(data.decode())
        why = f"not UTF-8; read as {codec}, which gives {word!r}. If wrong, set `read.encoding`."
        findings.note("converted", "encoding", source.name, why)
    return data, codec


def _from_frame(frame: pd.DataFrame, source: Source, findings: Findings) -> Sheet:
    """Take a data frame's named or dated index for columns. Rows count from 1."""
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = frame.reset_index(levels) if levels else frame
    headings = [as_text(heading) for heading in frame.columns]
    return header.make_sheet(source, findings, headings, frame, 1, form="data frame")
