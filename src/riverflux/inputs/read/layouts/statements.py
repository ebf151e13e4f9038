"""What a line of free text states: a factor, units, bases, numbers, or the meaning of marks."""

import re
import unicodedata
from collections.abc import Iterator

from riverflux.inputs import chemistry, units

_POWER = r"(?<![\w.,/:-])(?:0[.,]0*1|1(?:[,.' ]?000)+0{0,2}|100?|1e[-+]?\d+)(?![.,/:-]?\d|%)"
_ANY_BUT_ONE = r"(?<![\w.,])(?![01](?:[.,]0*)?(?![\d.,e]))\d"
_SCALES = (
    r"m[uo]lt[i]?pli|divi[ds]|geteilt|scal(?:e.?f|ed|ing|e ?[:=])|skal|fa[ckt]t[oe]u?r|[ck]oef"
    r"|(?<!utc )(?<!zone )(?<!time )(?<!utc_)offset|dilut|verdünn|умнож|множит|[倍乘除]"
)
_FACTOR = re.compile(
    rf"(?:{_SCALES}).{{0,25}}?{_ANY_BUT_ONE}|{_ANY_BUT_ONE}[\d.,]*.{{0,3}}(?:{_SCALES})"
    r"|(?<![a-z\d])(?<!\d )[x×*÷] ?(?:10|0[.,]0*1)|\b10+ ?[x×](?! ?\w)|\b10\^|'000|[乘除]以?\d|\d倍"
    r"|\b(?:tenths|hundredths|thousandths|zehntel|dixièmes|décimas)\b"
    r"|\bin (?:tens|hundreds|thousands|millions|tausend)|\b(?:milliers|miles) de\b"
    r"|\blog(?:10|2|e|.?transf|arithm)|\bnatural log|\bln\b ?[(-]"
)
# A number after these words counts or names something.
_NAMING = re.compile(
    r"(?:stati|site|gau?ge|pegel|estaci|n[or]\b|n°|numb|id\b|code|page|of\b|table|version|km|mile"
    r"|count|rows|records|samples|area|elev|alti|height|depth|week|precis|resol|accur|round|lat|lon)"
    r"[^\d]{0,14}$"
)
_MEASURE = re.compile(r" ?(?:[kcm]?m[23l]?|ft|mi|ha|l|min\w*|h|hours?|days?|years?|samples|°.?)\b")
LIMIT = re.compile(
    r"l[ií]mit|grenz|grens|gräns|\b(?:lo[dqr]|[mr]?dl|rl|pql|l[dq]|[bn]g)\b|предел|[檢检検]出|極限"
)
_STANDARD = re.compile(
    r"standard|guideline|threshold|criteri|objective|target|permit|trigger|grenzwert"
)
_MASS_PER = re.compile(r"(?:[kmμun]?g|t|lbs?|[mμu]?mol)/(?:kg|g|d|day|yr?|s|ha|dl|100 ?ml)")
_AS = (
    r"(?<!not )(?<!nicht )(?<!pas )(?<!non )(?<!no )"
    r"(?:\b(?:as|als|en|em|como|comme|come|som|jako)|以)"
)
_FORM = "|".join(sorted(chemistry.FORMS, key=len, reverse=True))
_NUMBER = re.compile(r"(?<![\w.,/:-])-?\d+(?:[.,]\d+)?(?![/:-]?\d|[a-z]{3}|%)", re.ASCII)
_KEY = r"(?:^|(?<=[\s;,(]))['\"]?([^\s=:;,'\"()]{1,6})['\"]?"
_DEFINED = re.compile(rf"{_KEY}\s*(?:=|:\s|\s[-–]\s|\s(?:means|indicates|denotes|marks)\s)\s*")


def plain(line: str) -> str:
    raised = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])", "^", line).replace("−", "-")
    return unicodedata.normalize("NFKC", raised).strip('#"; \t')


def is_of_standard(line: str) -> bool:
    """Return whether a line is about a level that the water should meet."""
    return bool(_STANDARD.search(line.lower()))


def says_scaled(line: str) -> bool:
    """Return whether words or signs say that values are multiplied, shifted or transformed."""
    return bool(_FACTOR.search(line.lower()))


def has_bare_power(line: str) -> bool:
    """Return whether a power of ten measures and names nothing, as a factor in any language."""
    line = line.lower()
    if LIMIT.search(line) or is_of_standard(line) or "<" in line:
        return False
    for found in re.finditer(_POWER, line):
        before, after = line[: found.start()], line[found.end() :]
        has_unit = any(start < 2 for _, start, _ in _spans(after))
        is_dated = re.match(r"\.? ?\w+\.?,? \d{4}|,? \d{4}", after)
        n_words = len(re.findall(r"[^\W\d]+", before))
        if has_unit or is_dated or _MEASURE.match(after) or _NAMING.search(before):
            continue
        if n_words >= (2 if found[0] in ("10", "100") else 1):
            return True
    return False


def _spans(line: str) -> Iterator[tuple[str, int, int]]:
    """Yield the longest runs of words that are a unit, each with its start and end."""
    words, n = list(re.finditer(r"[^\s;,:=()\[\]]+", line)), 0
    while n < len(words):
        for last in range(min(n + 6, len(words)) - 1, n - 1, -1):
            text = line[words[n].start() : words[last].end()].rstrip(".")
            is_unit = not re.search("[;:=]", text) and (
                units.concentration(text) or units.flow(text)
            )
            # Short ones, such as `um` and `ls`, are also words.
            if is_unit and (len(text) > 2 or text in ("μM", "uM", "mM")):
                yield text, words[n].start(), words[last].end()
                n = last
                break
        n += 1


def units_in(line: str) -> list[str]:
    """Return the units that a line names. That of a quantity, as in `3 m3/s`, is not among them."""
    return [
        unit
        for unit, start, _ in _spans(line)
        if not re.search(r"(?<![\w.])(?!(19|20)\d\d )[\d.]+ ?$", line[:start])
        and not (
            unit[0].isdigit() and not re.search(r"(?i)(\b(in|en|em) |[(\[]|unit.*)$", line[:start])
        )
    ]


def names_other_measure(line: str) -> bool:
    """Return whether a line gives a mass per time or per mass, which is no concentration."""
    return any(_MASS_PER.fullmatch(word.strip(".")) for word in re.findall(r"[\w/.]+", line))


def bases(line: str) -> list[str]:
    """Return what a line says that masses are of, as `NO3` in `expressed as NO3`."""
    said = re.findall(rf"(?i:{_AS}) ?({_FORM})(?![A-Za-z\d]|-[NPS])", line)
    named = re.findall(rf"(?i){_AS} (?:the )?(nitrate|ammonium|phosphate|sul\w+ate)\b(?!.n)", line)
    in_units = (units.concentration(u) for u in (*units_in(line), *(f"mg/L as {n}" for n in named)))
    return [*said, *(unit.form for unit in in_units if unit and unit.form)]


def says_ion(line: str) -> bool:
    """Return whether a line says that masses are of the ion, without naming it."""
    return bool(re.search(rf"(?i){_AS} (?:the |whole |full )*ion(?:s|en|es)?\b", line))


def formulas(line: str) -> list[str]:
    """Return the ions and oxides that a line names, other than in brackets after their names."""
    found = re.findall(rf"(?<![A-Za-z\d(-])({_FORM})(?![A-Za-z\d]|[- ][NPS]\b)", line)
    return [form for form in found if form not in chemistry.G_PER_MOL]


def numbers_in(line: str) -> list[float]:
    """Return the numbers of a line, but for lengths, times and the like."""
    found = (n for n in _NUMBER.finditer(line) if not _MEASURE.match(line[n.end() :]))
    return [
        float(n[0].replace(",", "."))
        for n in found
        if not _NAMING.search(line[: n.start()].lower())
    ]


def legend(line: str) -> dict[str, str]:
    """Return each mark that a line explains, as in `E = estimated; 0 = no reading`."""
    found = list(_DEFINED.finditer(line))
    ends = [*(one.start() for one in found[1:]), len(line)]
    said = {
        one[1]: line[one.end() : end].strip(" ;,.") for one, end in zip(found, ends, strict=False)
    }
    if not said and (row := re.fullmatch(r"([^\s;]{1,6}); ([^;]+)", line)):  # in two cells
        said = {row[1]: row[2]}
    return {mark: words for mark, words in said.items() if re.search(r"[^\W\d]", words)}
