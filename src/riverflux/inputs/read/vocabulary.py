"""What the usual codes and words beside a value say of it."""

import re
import unicodedata
from functools import lru_cache

from riverflux.inputs.chemistry import key
from riverflux.inputs.read.cells import LIMIT, MISSING, NOT_DETECTED
from riverflux.inputs.read.sources import folded

MAX_CHARACTERS = 300  # of a remark, that are looked at
_CODES = {
    "": r"=|ok|false|no?|0|<0>|a|detect(ed)?|approved|accept(ed|able)|good|fair|valid(ated)?|final"
    r"|pass(ed)?|measured|normal|routine|checked|verified|provisional|preliminary",
    "below": rf"[<≤](?!.*>).*|(present |result |value )?"
    rf"({NOT_DETECTED}|uj?|lt|less than|(left.)?censored)(\W.*)?",
    "above": r"[>≥].*|gt|greater than|(above|over) ?(the )?range",
    "estimated": r"e|j[-+]?|est\.?|estimated?",
    "rejected": r"reject(ed)?|invalid(ated)?|void(ed)?|unusable|discard(ed)?|do not use",
}
_GRAVEST = ("rejected", "blank", "below", "above", "suspect", "other", "estimated", "")
_TRUE = re.compile(r"true|t|y(es)?|-?1|x|ja|oui|s[ií]|wahr|vrai|是")
_FALSE = re.compile(r"false|f|no?|0|nein|nee|non|falsch|faux|否")
# Headings that ask a question, and what yes and no then mean.
_QUESTIONS = {
    rf".*(cens|non?t?detect|undetect|(below|under|less(than)?|lt)(the)?({LIMIT}|det|rep|quant|lim))"
    rf".*|(is)?(nd|b{LIMIT}|lt|lessthan)(flag)?": ("below", ""),
    r"(is|result|analyte)?(detect(ed|ion)?|quantified)(flag|yn|ind(icator)?)?": ("", "below"),
    r"(is)?(reject|exclude?|invalid|discard|omit)(e?d)?(flag|yn)?": ("rejected", ""),
    r"(is)?(field)?blank(flag|yn|sample)?": ("blank", ""),
    r"(is)?(outlier|suspect|qc(sample)?)(yn)?": ("suspect", ""),
    r"(is)?(valid|use|usable|include|keep|accept|reportable|qcpass)(e?d)?(result|yn)?": (
        "",
        "suspect",
    ),
}
_PROSE = re.compile(r"\b(in|no|not|with|see|also|and|for|after|by|was|left|taken|collected|ok)\b")
_CHECK = re.compile(
    r"(.*[\W_])?((field|lab|trip|method|equipment|filter|matrix)?(blank|spiked?)"
    r"|(feld)?blind(wert|probe)|(lab(oratory)? control|reference|calibration|check) "
    r"(sample|material|standard))([\W_]*(dup(licate)?|sample|\d+))?\)?|.*空白(樣品|样品?)?"
    r"|blanco? de (terrain|campo|viaje|transport|lab\w*)"
)
_SPIKE = re.compile(r"(flow|storm|turbidity|rain|\w+ event) spike")
CHECK_CODE = re.compile(r"(.*[\W_\d])?([eflmrt]b|f?blk|msd?|lcsd?|crm)([\W_]*\d+)?|blanco?")
_ALARM = re.compile(
    r"\b(suspect|question|doubt|dubious|unreliab|contamin|reject|invalid|erro(r|neous)|wrong|bad\b"
    r"|poor\b|fail|fault|malfunc|exclu|discard|disregard|do ?n.t use|not (valid|usable|repres)|void"
    r"|outlier|mislabel|blank\b|spiked|non.?detect|not detected|bdl\b|placeholder|supersed"
    r"|(below|under|less than) (the )?(method )?(det|rep|quant|lim|lo[dqr]|m?dl|rl)|over.?range"
    r"|verworf|ung[üu]ltig|fehler|unplaus|kontamin|rejet|douteu|incorrect|rechaz|dudos|descart"
    rf"|afgekeurd|scartat)|<\s*{LIMIT}|無效|无效|異常|异常|汙染|污染"
)
_DENIED = re.compile(
    r"\b(no|not|without|free of) (\w+ )?(contamin|error|fail|fault|outlier)\w*"
    r"|blanks? (\w+ )?(taken|collected|ok|clean|fine|passed)"
)

# Without accents. Most languages share the stems of maximum and minimum; `L/min` is a unit.
_EXTREME = re.compile(
    r"(?<![a-z/])(?:q|tages|dag|d[oy]gns?)?(?:(?:max|maks|massim|minim)(?:[ia]\w*|um|[oe]s?|s?wert\w*)?"
    r"|peaks?|cumulative|hochstw\w+|spitzen\w*)(?![a-z])|(?:^|(?<![a-z])(?:q|flow|discharge|daily|day)"
    r"[\W_]*)min(?![a-z])|\b(?:макс|миним)|最[大小高低]|최[대소]"
)
_MEAN = re.compile(r"mean|averag|mittel|moyen|\bmedi[aeo]s?\b|gemidd|m[ei]d[de]el|sredn|средн|平均")


def says_extreme(text: str) -> bool:
    """Return whether words call values maxima, minima or running totals, and not means."""
    letters = unicodedata.normalize("NFD", folded(text[:MAX_CHARACTERS]))
    plain = unicodedata.normalize(
        "NFC", "".join(c for c in letters if not unicodedata.combining(c))
    )
    return bool(_EXTREME.search(plain)) and not _MEAN.search(plain)


def says_mean(text: str) -> bool:
    return bool(_MEAN.search(folded(text[:MAX_CHARACTERS])))


def _question(heading: str) -> tuple[str, str] | None:
    plain = key(heading.replace("<", "below"))
    return next((answers for q, answers in _QUESTIONS.items() if re.fullmatch(q, plain)), None)


def answers(texts: list[str], heading: str) -> bool:
    """Return whether a column says yes or no to a question such as `Below LOD`."""
    said = [text for text in map(folded, texts) if not MISSING.fullmatch(text)]
    is_boolean = all(_TRUE.fullmatch(text) or _FALSE.fullmatch(text) for text in said)
    return bool(said and is_boolean and _question(heading))


@lru_cache(maxsize=2**12)
def meaning(code: str, heading: str = "") -> str:
    """Return below, above, estimated, rejected, blank, suspect or other; "" for no change."""
    code = folded(code[:MAX_CHARACTERS])
    if (asked := _question(heading)) and (_TRUE.fullmatch(code) or _FALSE.fullmatch(code)):
        return asked[0] if _TRUE.fullmatch(code) else asked[1]
    if MISSING.fullmatch(code) and code not in ("*", "**", "?"):
        return ""
    if code == "r" and re.search("qual", heading, re.IGNORECASE):
        return "rejected"
    if is_check(code):
        return "blank"
    if re.fullmatch(r"\w\w?([,; |]+\w\w?)+", code):  # several letters, of which the gravest counts
        found = {meaning(part, heading) for part in re.findall(r"\w+", code)}
        if not re.fullmatch(NOT_DETECTED, code):
            return min(found, key=_GRAVEST.index)
    usual = (name for name, codes in _CODES.items() if re.fullmatch(codes, code))
    return next(usual, "suspect" if is_alarming(code) else "other")


def is_check(label: str) -> bool:
    """Return whether a label, in lower case, calls its row a blank, a spike or a standard."""
    is_label = len(label) < 60 and not _PROSE.search(label) and not _SPIKE.search(label)
    return is_label and bool(_CHECK.fullmatch(label))


def is_alarming(text: str) -> bool:
    """Return whether words, in lower case, speak against a value."""
    return bool(_ALARM.search(_DENIED.sub("", text[:MAX_CHARACTERS])))
