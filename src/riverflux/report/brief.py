"""A basin in plain text: its headline loads, and a guide to its files."""

from collections.abc import Iterable, Iterator
from importlib import resources
from itertools import islice
from pathlib import PurePosixPath

import yaml

from riverflux.report import answers, source_answers, sources, targets, trends, units
from riverflux.report.results import Results
from riverflux.report.words import conventions, count, mass, mass_range, method

MAX_CONSTITUENTS = 6


def summary(results: Results) -> str:
    """Return `summary.txt`, which a run also prints."""
    mark = ", synthetic data" if results.synthetic else ""
    size = count(len(results.sites), "site") if results.has_sites else sources.extent(results)
    lines = [f"{results.title} ({size}{mark})"]
    with units.using(results.settings["units"]):
        said = _loads(results) if results.has_sites else _exports(results)
        lines += [f"  {line}".replace("\xa0", " ") for line in said]
    return "\n".join([*lines, ""])


def _exports(results: Results) -> Iterator[str]:
    for constituent in results.constituents[:MAX_CONSTITUENTS]:
        own = {name: results.of(f"source_{name}", constituent) for name in ("fit", "budget")}
        said = [*source_answers.export(own), *sources.sentences(results, constituent)]
        yield f"{constituent}: {' '.join(said)}"


def _loads(results: Results) -> Iterator[str]:
    for constituent in results.constituents[:MAX_CONSTITUENTS]:
        basis, lead = results.basis(constituent), answers.lead_of(results, constituent)
        name = f"{constituent} (as {basis})" if basis else constituent
        if lead is None:
            yield f"{name}: no site has a load. The flags in loads.csv say why."
            continue
        text = f"{name}: {mass(lead['load_kg'])} a year at {lead['site']}, {lead['years']}"
        if lead["lower_kg"] >= 0:
            bounds = mass_range(lead["lower_kg"], lead["upper_kg"], lead["load_kg"])
            text += f" (90% interval: {bounds})"
        else:
            text += " (no interval)"
        if lead["quality"] in ("caution", "poor"):
            text += f". Quality: {lead['quality']}, because {lead['quality_reason']}"
        yield text
        for answer in (trends, targets):
            yield from (f"  {line}" for line in answer.headline(results, constituent, lead["site"]))
        yield from (f"  {line}" for line in islice(sources.sentences(results, constituent), 1))
    if more := len(results.constituents[MAX_CONSTITUENTS:]):
        yield f"The page has {count(more, 'more constituent')}."
    if results.constituents:
        yield f"By {method(results.method)}, at the largest catchment with a load."
        if said := conventions(results.settings):
            yield said


def guide(results: Results, paths: Iterable[str]) -> str:
    """Return the `README.md` of a basin's folder, given the paths of its results."""
    made = {part for path in paths for part in PurePosixPath(path).parts[2:3]}
    lines = [f"# {results.title}: the results", ""]
    if results.synthetic:
        lines += ["**Synthetic data.** No number here comes from measurements.", ""]
    lines += ["Tables are metric, and a column's name ends in its unit. One that holds only its"]
    lines += ["header had nothing to report for this basin."]
    for question, files in described().items():
        if own := [f"- `{name}`: {text}" for name, text in files.items() if name in made]:
            lines += ["", f"## {question}", "", *own]
    return "\n".join(
        [*lines, "", "`logs/` and `work/` are the run's own. Deleting them loses no result.", ""]
    )


def described() -> dict[str, dict[str, str]]:
    """Return what each file or folder holds, by the question that it answers."""
    return yaml.safe_load(resources.files(__package__).joinpath("files.yaml").read_bytes())
