"""Open a source and detect its kind from its content."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from riverflux.core.errors import InputError
from riverflux.inputs.findings import Findings
from riverflux.inputs.read import limits
from riverflux.inputs.read.agencies import camels, loadest, loggers, usgs
from riverflux.inputs.read.files import delimited, encoding, header, packing, workbook
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source

_XLS = b"\xd0\xcf\x11\xe0"
_NOT_TABLES = {
    rb"%PDF": "a PDF",
    rb"SQLite format|\x00\x01\x00\x00Standard (Jet|ACE)": "a database",
    rb"CDF[\x01\x02\x05]|\x89HDF": "NetCDF or HDF",
    rb"RD[XA]\d\n|X\n\x00\x00\x00": "a data file of R",
    rb"ARROW1": "Arrow or Feather",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar": "a 7-Zip, RAR, zstd or tar archive",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"\s*(\{\s*\"|\[\s*\{)": "JSON",
    rb"(?is)\s*<.{0,2000}urn:schemas-microsoft-com:office": "a web page or XML that Excel can open",
}
_PAGE = re.compile(rb"\s*<(!doctype|html|\?xml|table)", re.IGNORECASE)
NO_MEMORY = "it does not fit in memory. Split it by site, or give the job more memory."
_ENCODING = "Save it as UTF-8, or set `read.encoding`, such as cp1252, big5 or gbk."


def sheets(source: Source, findings: Findings) -> list[Sheet]:
    """Return the sheets of a file or data frame."""
    if isinstance(source.content, pd.DataFrame | pd.Series):
        return _from_frame(pd.DataFrame(source.content), source, findings, "data frame")
    if not isinstance(source.content, str):
        raise InputError(f"give a path or a data frame, not {type(source.content).__name__}.")
    try:
        return _from_file(source, findings)
    except MemoryError:
        pass  # the error below must not keep this one, and with it the file's content
    raise InputError(NO_MEMORY)


def _from_file(source: Source, findings: Findings) -> list[Sheet]:
    data, kind = packing.unpacked(packing.read_bytes(source.content))
    if kind or data.startswith(_XLS):
        return workbook.read(data, kind or "xls", source, findings)
    if data.startswith(b"PAR1"):
        return _from_frame(_parquet(data), source, findings, "Parquet")
    data, codec = _as_utf8(data, source, findings)
    if source.table == "discharge" and camels.recognises(data):
        return delimited.read(camels.with_header(data), source, findings, f"{codec} from CAMELS", 0)
    if loadest.recognises(data):
        return [loadest.read(data, source, findings)]
    if source.table in ("sensors", "discharge"):
        data, logger = loggers.plain(data)
        codec = f"{codec} from {logger}" if logger else codec
    parts = usgs.blocks(data)
    return [
        one for row, part in parts for one in delimited.read(part, source, findings, codec, row)
    ]


def _parquet(data: bytes) -> pd.DataFrame:
    import pyarrow.parquet  # slow to import

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        if file.metadata.num_rows * file.metadata.num_columns > limits.PARQUET_CELLS:
            raise InputError(f"over the limit of {limits.PARQUET_CELLS:,} cells. Split it by site.")
        return file.read(use_threads=False).to_pandas()
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError):
        raise InputError("the Parquet file is damaged. Save or fetch it again.") from None


def _as_utf8(data: bytes, source: Source, findings: Findings) -> tuple[bytes, str]:
    for start, kind in _NOT_TABLES.items():
        if re.match(start, data):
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


def _from_frame(frame: pd.DataFrame, source: Source, findings: Findings, form: str) -> list[Sheet]:
    """Take a data frame's named or dated index for columns. Rows count from 1."""
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = frame.reset_index(levels) if levels else frame
    headings = [as_text(heading) for heading in frame.columns]
    maker = header.Maker(source, findings, {"form": form})
    return maker.from_table([], headings, frame, np.arange(1, len(frame) + 1))
