"""The section "Where does it come from?": its sentences, and the tables that its scripts draw."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from riverflux.core.flags import Flag
from riverflux.report import source_answers, words
from riverflux.report.results import Results
from riverflux.sources import views
from riverflux.sources.tables import ALL_SOURCES

RIVERS = 12
MAX_CATCHMENTS = 15_000  # of all constituents together
MAX_ROWS = 3_000  # of any other table, for each constituent
_OF_THE_FIT = ("fit", "coefficients", "residuals")
_SHORT = ("fit", "budget", "inseparable")
_FURTHER = ("shares", "inseparable")
_WHOLE = ("budget", "coefficients", "fit", "residuals", "scenarios", "scenario_targets")


@dataclass(frozen=True)
class Section:
    tables: dict[str, pd.DataFrame]
    answers: dict[str, dict[str, list[str]]]  # by constituent: the sentences of each question
    extent: str
    note: str
    is_cut: bool


def section(results: Results) -> Section | None:
    """Return what the page shows of the source model, if there is one."""
    if not results.has("source_fit"):
        return None
    constituents = results.tables["source_fit"]["constituent"].tolist()
    labels = _labels(results)
    limits = dict.fromkeys(_WHOLE, MAX_ROWS) | {"catchments": MAX_CATCHMENTS // len(constituents)}
    shown, answers, is_cut = [], {}, False
    for constituent in constituents:
        own = {name: results.of(f"source_{name}", constituent) for name in (*limits, *_FURTHER)}
        answers[constituent] = source_answers.by_question(own, labels)
        answers[constituent]["How good is the model?"][:0] = _basis(results, constituent)
        is_cut |= any(len(own[name]) > limit for name, limit in limits.items())
        along = views.along_rivers(own["shares"], own["catchments"], RIVERS)
        own["scenarios"] = own["scenarios"].sort_values(
            ["outlet", "load_kg"], ascending=False, kind="stable"
        )
        part = {name: own[name][:limit] for name, limit in limits.items()} | {"along": along}
        if not source_answers.is_trusted(own["fit"].iloc[0]):
            part |= {name: table[:0] for name, table in part.items() if name not in _OF_THE_FIT}
        shown.append(part)
    joined = {f"source_{name}": pd.concat([part[name] for part in shown]) for name in shown[0]}
    for name in ("source_budget", "source_along"):
        joined[name]["source"] = [labels.get(source, source) for source in joined[name]["source"]]
    for name in (name for name in joined if name != "source_fit" and "flags" in joined[name]):
        # The cards say once what holds for the whole fit.
        joined[name]["flags"] = _own_flags(joined[name], results.tables["source_fit"], labels)
    joined["source_checks"] = results.tables["source_checks"]
    filled = {name: table for name, table in joined.items() if len(table)}
    return Section(filled, answers, extent(results), _note(results), is_cut)


def sentences(results: Results, constituent: str) -> Iterator[str]:
    """Yield the short answer, for the top of the page."""
    own = {name: results.of(f"source_{name}", constituent) for name in _SHORT}
    if len(own["fit"]):
        yield from source_answers.split(own, _labels(results))
        if note := _note(results):
            yield note


def extent(results: Results) -> str:
    count = len(results.tables["source_catchments"]) // len(results.tables["source_fit"])
    return f"{count:,} reach{'' if count == 1 else 'es'}"


def _labels(results: Results) -> dict[str, str]:
    names = results.tables["source_budget"]["source"].unique()
    return views.labels([name for name in names if name != ALL_SOURCES])


def _note(results: Results) -> str:
    flags = results.tables["source_fit"]["flags"].iloc[0]
    return next((flag.text for flag in flags if flag.code == "source_note"), "")


def _own_flags(
    table: pd.DataFrame, fits: pd.DataFrame, labels: dict[str, str]
) -> list[tuple[Flag, ...]]:
    """Return the rows' flags without those of the whole fit, and with the sources in words."""
    said = {flag for flags in fits["flags"] for flag in flags if flag.code not in views.UNTRUSTED}

    def in_words(flag: Flag) -> Flag:
        text = " ".join(labels.get(word, word) for word in flag.text.split(" "))
        return replace(flag, text=text) if flag.code == "inseparable" else flag

    return [tuple(in_words(f) for f in flags if f not in said) for flags in table["flags"]]


def _basis(results: Results, constituent: str) -> Iterator[str]:
    means, settings = results.of("yields", constituent), results.settings["sources"]
    if len(means) and not (isinstance(settings, dict) and "loads" in settings):
        first = means.dropna(subset="load_kg").iloc[0]
        yield f"It rests on the loads of {first['years']}, by {words.method(first['method'])}."
