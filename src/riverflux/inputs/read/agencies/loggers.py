"""The exports of sondes and loggers, rewritten as plain tables with every row in its place.

Campbell's TOA5 needs no rewriting: it is a table with a header of several rows.
"""

import csv
import io
import re
from collections.abc import Callable

from riverflux.inputs.read.agencies.usgs import ZONES

_HEAD_BYTES = 20_000
_EXO = re.compile(r'^"?Date \([MDY/.-]+\)"?,"?Time \(HH.*', re.MULTILINE | re.IGNORECASE)
_HOBO = re.compile(r'^"?#"?,"?Date[ -]Time.*', re.MULTILINE)
_AQUARIUS = re.compile(r"^ISO 8601 UTC, ?Timestamp.*", re.MULTILINE)
_SERIAL = re.compile(r"\s*\((LGR|SEN) S/N.*")


def plain(data: bytes) -> tuple[bytes, str]:
    """Return the text with a plain header and nothing above it, and the name of its format."""
    head = data[:_HEAD_BYTES].decode(errors="ignore")
    formats: dict[str, tuple[re.Pattern[str], Callable[[str, str], str]]] = {
        "a YSI EXO sonde": (_EXO, _exo),
        "a HOBO logger": (_HOBO, _hobo),
        "Aquarius": (_AQUARIUS, _aquarius),
    }
    for name, (header, heading) in formats.items():
        if found := header.search(head):
            above = head[: found.start()]
            headings = [heading(text.strip(), above) for text in next(csv.reader([found[0]]))]
            csv.writer(line := io.StringIO(), lineterminator="").writerow(headings)
            start = "\n" * above.count("\n") + line.getvalue()
            return start.encode() + data[len(head[: found.end()].rstrip("\r").encode()) :], name
    return data, ""


def _exo(heading: str, _: str) -> str:
    # The sonde's site is whatever was last typed into it, often `Default Site`.
    return {"site name": "Sonde site", "time (fract. sec)": "record"}.get(heading.lower(), heading)


def _hobo(heading: str, _: str) -> str:
    if heading.startswith("Date"):
        zone = re.search(r"GMT ?[-+][\d:]+|(?<=\()[A-Z]{3}(?=\))", heading)
        name = zone[0] if zone else ""
        name = name if name == "CST" else ZONES.get(name, name)  # CST is also China's
        return f"Date Time ({name})" if name.startswith(("GMT", "UTC")) else "Date Time"
    heading = re.sub(r"^(Low|High|Full) Range", r"conductivity \1 Range", _SERIAL.sub("", heading))
    return "record" if heading == "#" else re.sub(r"^Ch: ?\d+ - ", "", heading)


def _aquarius(heading: str, above: str) -> str:
    def stated(what: str) -> str:
        found = re.search(rf"Value {what}: *([^\r\n]*)", above)
        return found[1].rstrip(", ") if found else ""

    if heading == "Value" and stated("parameter"):
        unit = stated("units").replace("_", " ").strip()
        return f"{stated('parameter')} ({unit})" if unit else stated("parameter")
    return {"ISO 8601 UTC": "record", "Grade": "Grade flag"}.get(heading, heading)
