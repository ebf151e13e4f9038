"""Read a file's bytes within the limits, and unpack them."""

import bz2
import difflib
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from riverflux.core.errors import InputError
from riverflux.inputs.findings import quoted
from riverflux.inputs.read import limits

_STREAMS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
_DAMAGED = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError
)  # fmt: skip
_MOST_LAYERS = 3


def read_bytes(name: str) -> bytes:
    path = Path(name)
    try:
        if path.is_dir():
            raise InputError(f"it is a folder. Name its files, as in {path / '*.csv'}.")
        if path.is_char_device() or path.is_block_device():
            raise InputError("it is a device, not a file.")
        too_large = path.stat().st_size > limits.FILE_BYTES
        with path.open("rb") as file:
            if not path.is_file():  # a pipe has no size to check beforehand
                return _within(file, limits.FILE_BYTES, _too_large())
            if too_large:
                raise _too_large()
            return file.read()
    except FileNotFoundError:
        near = difflib.get_close_matches(path.name, [p.name for p in path.parent.glob("*")], 1, 0.8)
        question = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"no such file.{question} Paths start from {Path.cwd()}.") from None
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}.") from None


def unpacked(data: bytes) -> tuple[bytes, str]:
    """Return a file's content, and its kind if that is a zipped workbook: xlsx, xlsb or ods."""
    most = min(max(limits.SMALL_BYTES, limits.EXPANSION * len(data)), limits.FILE_BYTES)
    try:
        for _ in range(_MOST_LAYERS):
            if library := next(
                (lib for mark, lib in _STREAMS.items() if re.match(mark, data)), None
            ):
                data = _within(library.open(io.BytesIO(data)), most, _expands(most))
                continue
            if not data.startswith(b"PK\x03\x04"):
                return data, ""
            archive = zipfile.ZipFile(io.BytesIO(data))
            members = [
                m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename
            ]
            if kind := _workbook_kind(archive):
                most = min(most, limits.WORKBOOK_BYTES)
            if sum(member.file_size for member in members) > most:
                raise _expands(most)
            if kind:
                return data, kind
            if len(members) != 1:
                names = quoted(member.filename for member in members)
                raise InputError(f"the archive holds {names}. Unpack it, and name the table.")
            if members[0].flag_bits & 1:
                raise InputError("the archive has a password. Unpack it.")
            data = archive.read(members[0])
    except InputError:
        raise
    except _DAMAGED:
        raise InputError("the workbook or archive is damaged. Save or fetch it again.") from None
    raise InputError("it is an archive within archives. Unpack it.")


def _workbook_kind(archive: zipfile.ZipFile) -> str:
    names = archive.namelist()
    if "mimetype" in names and "content.xml" in names:
        with archive.open("mimetype") as file:
            is_text, kind = b"spreadsheet" not in file.read(100), "ods"
    elif "[Content_Types].xml" in names:
        is_text = any(name.startswith(("word/", "ppt/")) for name in names)
        kind = "xlsb" if "xl/workbook.bin" in names else "xlsx"
    else:
        return ""
    if is_text:
        raise InputError("it is a text document or slides. Save the table as xlsx or CSV.")
    return kind


def _within(file: IO[bytes], most: int, error: InputError) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**22):
        content.write(chunk)
        if content.tell() > most:
            raise error
    return content.getvalue()


def _too_large() -> InputError:
    return InputError(f"over the limit of {limits.FILE_BYTES:,} bytes. Split it by site.")


def _expands(most: int) -> InputError:
    return InputError(
        f"it expands beyond the limit of {most:,} bytes for its size. Save it as CSV."
    )
