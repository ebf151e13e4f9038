"""The tables of targets met, and of load-duration curves."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.record import records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.targets import attainment, load_duration
from riverflux.targets.target import CRITERIA, Target, data_problems
from riverflux.trends import doubts, sampled, words
from riverflux.trends.series import Question


def require_series(clean: Tables, basin: Basin) -> None:
    """Raise `InputError` if a target names a site or a constituent that has no samples."""
    if not basin["targets"]:
        return
    masses, counts = (
        {(site, name) for site, name, _ in sampled.series(clean, basin, unit)} for unit in CRITERIA
    )
    if found := list(data_problems(basin["targets"], set(clean["sites"]["site"]), masses, counts)):
        raise InputError("\n  ".join(found))


def attained(batch: Tables, basin: Basin) -> pd.DataFrame:
    """Return `targets`."""
    targets = [Target.of(entry) for entry in basin["targets"] if "per_100ml" not in entry]

    def rows() -> Iterator[dict[str, Any]]:
        question, doubts_about = Question.of(basin["trends"]), doubts.in_batch(batch)
        for record in records(batch, basin):
            for target in targets:
                if target.applies(record.site, record.constituent):
                    names = _names(record.site, target) | {"unit": attainment.unit(target)}
                    names["months"] = words.months(target.months)
                    found = attainment.by_year(record, target, question, doubts_about(record))
                    yield from (names | row for row in found)

    return attainment.ATTAINMENT.conform(rows())


def duration_curves(clean: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Return `load_duration` and `load_duration_points`."""
    flow, zones, points = sampled.MeasuredFlow(clean), [], []
    for unit in CRITERIA:
        targets = [Target.of(entry) for entry in basin["targets"] if unit in entry]
        doubted = sampled.doubted(clean, unit) if targets else {}
        for site, name, values in sampled.series(clean, basin, unit) if targets else ():
            for target in (target for target in targets if target.applies(site, name)):
                curve = load_duration.Curve.of(target, *flow.at(site), flow.added_to(site, values))
                own = doubts.Doubts(doubted.get((site, name), doubts.NO_DAYS), *flow.doubts(site))
                zones += [_names(site, target) | zone for zone in curve.zones(own)]
                points.append(curve.points().assign(**_names(site, target)))
    return {
        "load_duration": load_duration.ZONES.conform(zones),
        "load_duration_points": load_duration.POINTS.stack(points),
    }


def _names(site: str, target: Target) -> dict[str, Any]:
    return {"site": site, "constituent": target.constituent, "target": target.label}
