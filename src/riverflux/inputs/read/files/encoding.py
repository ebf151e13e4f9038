"""Detect a text file's encoding, and convert it to UTF-8."""

import codecs
import re
from collections.abc import Callable, Iterable

from riverflux.core.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_EVIDENCE_LINES = 2000
_CHUNK = 2**24
_WESTERN = re.compile(r"(?:[À-ÿŠšŽžŒœ]{1,3}(?![À-ÿ])|[\xa0µ°²³¹±·–—‘’“”„…€‰ºª§®™])+")
# Dates, and words that such tables nearly always have. A wrong code page does not spell them.
_USUAL_WORDS = re.compile(
    r"\d[年년] ?\d+[月월]|日期|[時时][間间]|年月日|流量|[監监][測测]|[採采][樣样水]|일자|유량"
)
_CYRILLIC = re.compile(r"(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+|[\xa0µ°№«»–—])(?:[\xa0«»–—][А-яЁё]*)*")


def _runs(text: str) -> list[str]:
    return re.findall(r"[^\x00-\x7f]+", text)


def _words(pattern: re.Pattern[str]) -> Callable[[str], bool]:
    return lambda text: _mostly([len(r) < 40 and bool(pattern.fullmatch(r)) for r in _runs(text)])


def _is_western(text: str) -> bool:
    """Accented letters stand among plain ones. Pairs of them alone are halves of characters."""
    alone = re.findall(r"(?<![A-Za-z\x80-\xff])[À-ÿ]{2,}(?![A-Za-z\x80-\xff])", text)
    return _words(_WESTERN)(text) and len(alone) <= len(_runs(text)) / 2


def _common(codec: str, *spans: tuple[int, int]) -> Callable[[str], bool]:
    """Test for the part of a character set that holds punctuation and the everyday characters."""

    def test(text: str) -> bool:
        codes = [int.from_bytes(c.encode(codec, "replace")) for c in "".join(_runs(text))]
        return _mostly([any(low <= code <= high for low, high in spans) for code in codes])

    return test


def _mostly(tests: list[bool]) -> bool:
    return sum(tests) >= 0.9 * len(tests)


# Each code page, with a test of whether what it gives looks like writing.
_CODE_PAGES = {
    "cp1252": _is_western,
    "cp950": _common("cp950", (0xA140, 0xC67E)),
    "gbk": _common("gb2312", (0xA1A1, 0xA3FE), (0xA6A1, 0xA6D8), (0xB0A1, 0xD7F9)),
    "cp932": _common("cp932", (0x8140, 0x9872)),
    "cp949": _common("cp949", (0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
    "cp1251": _words(_CYRILLIC),
    "cp1250": lambda text: False,  # too like cp1252 to be told by its look
}


def to_utf8(
    data: bytes, stated: str | None, remedy: str, expected: Iterable[str] = ()
) -> tuple[bytes, str, bool]:
    """Return the text as UTF-8, its encoding, and whether that was inferred from its look.

    `stated` serves where the file is not Unicode. `expected` are names that the file may hold.
    """
    codec, inferred = _unicode(data), False
    if not codec:
        codec, inferred = stated or _infer(data, expected, remedy), not stated
    try:
        if codec != "utf-8" or not _is_utf8(data):
            data = data.decode(codec).encode()
    except LookupError:
        raise InputError(f"the encoding {codec!r} is not known. {remedy}") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not in the encoding {codec}. {remedy}") from None
    marks = re.match(rb"(?:\xef\xbb\xbf)*", data)
    return data[marks.end() if marks else 0 :], codec, inferred


def _unicode(data: bytes) -> str | None:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    start = data[:4096]
    for codec, halves in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if halves.count(0) > max(len(halves) / 2, 0.9 * start.count(0)):
            return codec
    return "utf-8" if data.startswith(codecs.BOM_UTF8) or _is_utf8(data) else None


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK], final=start + _CHUNK >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _infer(data: bytes, expected: Iterable[str], remedy: str) -> str:
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    evidence = b"\n".join([line for line in lines if len(line) < 2**14][:_EVIDENCE_LINES])
    as_utf8 = evidence.decode(errors="replace")
    if 0 < 3 * as_utf8.count("\ufffd") <= len("".join(_runs(as_utf8))) - as_utf8.count("\ufffd"):
        line = data.count(b"\n", 0, _first_bad_byte(data)) + 1
        raise InputError(f"it is in UTF-8, but line {line} holds another encoding. Retype it.")
    readings = {}
    for codec in _CODE_PAGES:
        try:
            readings[codec] = evidence.decode(codec)
        except UnicodeDecodeError:
            continue
    names = [name for name in expected if not name.isascii()]
    hits = {codec: sum(name in text for name in names) for codec, text in readings.items()}
    for codec, text in readings.items():
        hits[codec] += bool(_USUAL_WORDS.search(text))
    best = [codec for codec in readings if hits[codec] == max(hits.values())]
    likely = [codec for codec in best if _CODE_PAGES[codec](readings[codec])]
    if len(best) == 1 and hits[best[0]]:
        return best[0]
    if evidence and (len(likely) == 1 or "cp1252" in likely):
        return likely[0]
    line = data.count(b"\n", 0, _first_bad_byte(data)) + 1
    guesses = "; ".join(f"{codec} gives {example(readings[codec])!r}" for codec in likely or best)
    raise InputError(
        f"line {line} is not UTF-8, and its encoding unclear ({guesses or 'none fits'}). {remedy}"
    )


def _first_bad_byte(data: bytes) -> int:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return 0


def example(text: str) -> str:
    """Return the first word that is not plain ASCII."""
    found = re.search(r"[^\x00-\x7f]", text)
    if not found:
        return ""
    before = re.split(r"[\s,;\"]", text[max(found.start() - 12, 0) : found.start()])[-1]
    return before + re.split(r"[\t\r\n,;\"]", text[found.start() : found.start() + 12])[0]
