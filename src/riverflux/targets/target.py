"""An entry of the `targets` setting."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from riverflux.inputs.identifiers import hint
from riverflux.trends import words

# The key that gives a target's size, and its unit in words.
UNITS = {
    "load_kg": "kg",
    "yield_kg_km2": "kg/km²",
    "mg_l": "mg/L",
    "per_100ml": "per 100 mL",
    "cut_pct": "%",
}
CRITERIA = ("mg_l", "per_100ml")
_OF_CURVES = ("zones_pct", "margin_pct", "statistic", "point_sources_per_day")


@dataclass(frozen=True)
class Target:
    constituent: str
    kind: str  # a key of UNITS
    size: float
    site: str | None = None
    name: str = ""
    months: Sequence[int] = ()
    baseline_years: Sequence[int] = ()  # the first and the last
    zones_pct: Sequence[float] = (10, 40, 60, 90)
    margin_pct: float = 0.0
    statistic: str | float | None = None
    point_sources_per_day: float = 0.0

    @classmethod
    def of(cls, entry: Mapping[str, Any]) -> Self:
        (kind,) = set(UNITS) & set(entry)
        return cls(kind=kind, size=entry[kind], **{k: v for k, v in entry.items() if k != kind})

    def applies(self, site: str, constituent: str) -> bool:
        return constituent == self.constituent and self.site in (None, site)

    @property
    def label(self) -> str:
        """Its name, or words such as `860,000 kg, March to July`."""
        size = f"{self.size:,.12g} {UNITS[self.kind]}"
        if self.kind == "cut_pct":
            baseline = "–".join(map(str, sorted(set(self.baseline_years))))
            size = f"{self.size:g}% below {baseline}"
        return self.name or ", ".join(filter(None, [size, words.months(self.months)]))


def setting_problems(entries: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Yield what is wrong with the entries by themselves, beyond what their schema can say."""
    seen: dict[tuple[str, str], set[str | None]] = defaultdict(set)
    for number, entry in enumerate(entries, 1):
        where, kinds = f"`targets`, entry {number}", [kind for kind in UNITS if kind in entry]
        if len(kinds) != 1:
            found = " and ".join(kinds) or "no size"
            yield f"{where} has {found}. Give exactly one of {', '.join(UNITS)}."
            continue
        if (kinds == ["cut_pct"]) != ("baseline_years" in entry):
            yield f"{where}: `cut_pct` and `baseline_years`, such as [2008, 2012], go together."
        if kinds[0] not in CRITERIA and (idle := [key for key in _OF_CURVES if key in entry]):
            yield f"{where}: `{idle[0]}` is for a load-duration curve, of `mg_l` or `per_100ml`."
        target = Target.of(entry)
        sites = seen[target.constituent, target.label]
        # A target without a site holds at every site.
        if {target.site, None} & sites or (target.site is None and sites):
            yield f"{where} is called {target.label!r}, like an earlier one. Give it a `name`."
        sites.add(target.site)


def data_problems(
    entries: Sequence[Mapping[str, Any]],
    sites: Collection[str],
    sampled: Collection[tuple[str, str]],
    counted: Collection[tuple[str, str]],
) -> Iterator[str]:
    """Yield the targets that match no series, given each (site, constituent) that gets results."""
    for number, target in enumerate(map(Target.of, entries), 1):
        where, name, site = f"`targets`, entry {number}", target.constituent, target.site
        own, other = (counted, sampled) if target.kind == "per_100ml" else (sampled, counted)
        names = {constituent for _, constituent in own}
        if site is not None and site not in sites:
            yield f"{where}: the site {site!r} is not in the sites table.{hint(site, sites)}"
        elif name not in names and any(constituent == name for _, constituent in other):
            unit = "mg/L, so use `mg_l`" if own is counted else "counts, so use `per_100ml`"
            yield f"{where}: {name} is measured in {unit}."
        elif name not in names:
            yield f"{where}: {name!r} is not sampled, or not in `constituents`.{hint(name, names)}"
        elif site is not None and (site, name) not in own:
            yield f"{where}: {site!r} has no samples of {name}. Name another site, or none."
