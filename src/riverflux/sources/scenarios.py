"""What a change of the sources would do to the outlets, the sites and the targets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Floats
from riverflux.inputs.findings import Findings, quoted
from riverflux.sources.intervals import Ensemble, percent, with_interval
from riverflux.sources.model import Model
from riverflux.sources.specification import Case, locate
from riverflux.sources.tables import ALL_OUTLETS

_UNMONITORED = Flag("modelled_load", "no monitored load here, so the model's own is used")
_NO_ERROR = Flag("load_taken_as_exact", "the monitored load has no stated error")


@dataclass(frozen=True)
class Scenario:
    name: str
    reaches: Bools
    factors: Floats  # of each term, in those reaches

    def simulate(self, model: Model, coefficients: Floats) -> Floats:
        values = model.values.copy()
        values[self.reaches] *= self.factors
        return replace(model, values=values).simulate(coefficients)


@dataclass(frozen=True)
class Limit:
    """A target at one site, as a mean annual load."""

    site: str
    constituent: str
    target: str  # its label
    reach: int
    load_kg: float  # NaN if the model cannot judge it
    flags: tuple[Flag, ...] = ()


def scenarios_of(
    entries: Sequence[Mapping[str, Any]], model: Model, loads: pd.DataFrame, findings: Findings
) -> list[Scenario]:
    network, found = model.network, list[Scenario]()
    for number, entry in enumerate(entries):
        where = f"sources.scenarios.{number}"
        if unknown := [name for name in entry["scale"] if name not in model.sources]:
            why = f"{quoted(unknown)} is not a source. Choose from {quoted(model.sources, 20)}."
            findings.problem("scenario", where, why)
        if entry["name"] in (scenario.name for scenario in found):
            findings.problem("scenario", where, f"{entry['name']!r} is used twice. Rename one.")
        above, own = (
            locate([names] if isinstance(names, str) else names, network, loads, where, findings)
            for names in (entry.get("above", []), entry.get("reaches", []))
        )
        chosen = network.above(above) | ("above" not in entry and "reaches" not in entry)
        chosen[own] = True
        factors = np.array([entry["scale"].get(term, 1) for term in model.terms], float)
        found.append(Scenario(entry["name"], chosen, factors))
    return found


def effects(
    ensemble: Ensemble,
    case: Case,
    outlets: Bools,
    scenarios: Sequence[Scenario],
    targets: Sequence[Limit],
) -> tuple[list[pd.DataFrame], list[dict[str, Any]]]:
    """Return each scenario's part of the table `scenarios`, and the rows of `scenario_targets`."""
    network = ensemble.model.network
    targets = [target for target in targets if target.constituent == case.constituent]
    shown = np.union1d(np.flatnonzero(outlets), [*case.sites.reaches, *(t.reach for t in targets)])
    site_names = pd.Series(case.site_names, case.sites.reaches).reindex(shown, fill_value="")
    places = pd.DataFrame(
        {
            "reach": [ALL_OUTLETS, *network.names[shown]],
            "site": ["", *site_names],
            "outlet": [True, *outlets[shown]],
        }
    )

    def at_places(load_kg: Floats) -> Floats:
        return np.vstack([load_kg[outlets].sum(axis=0), load_kg[shown]])

    def both(scenario: Scenario | None) -> tuple[Floats, Floats]:
        def quantity(model: Model, values: Floats) -> Floats:
            return at_places(
                scenario.simulate(model, values) if scenario else model.simulate(values)
            )

        return ensemble.best(quantity), ensemble.each(quantity)

    tables, rows = [], []
    now, now_each = both(None) if scenarios else (np.empty(0), np.empty(0))
    for scenario in scenarios:
        then, then_each = both(scenario)
        left, left_each = percent(then, now), percent(then_each, now_each)
        change, lower, upper = with_interval(left - 100, left_each - 100)
        table = places.assign(scenario=scenario.name, load_kg=now * ensemble.fit.smearing)
        table = table.assign(change_kg=(then - now) * ensemble.fit.smearing, change_pct=change)
        # The first row adds up the outlets. A single outlet needs no sum, but always has its row.
        keep = (lower < 0) | (upper > 0) | (places["outlet"] & (outlets.sum() == 1))
        keep.iloc[0] = outlets.sum() > 1
        tables.append(table.assign(lower_pct=lower, upper_pct=upper)[keep])
        for target in targets:
            at = 1 + np.searchsorted(shown, target.reach)
            judged = _judge(ensemble, target, now_each[at], left[at] / 100, left_each[at] / 100)
            labels = {"scenario": scenario.name, "site": target.site, "target": target.target}
            rows.append(labels | judged)
    return tables, rows


def _judge(
    ensemble: Ensemble, target: Limit, simulated: Floats, left: float, left_each: Floats
) -> dict[str, Any]:
    """Apply the model's relative change to the monitored mean load, if there is one."""
    if np.isnan(target.load_kg):
        return {"flags": target.flags}
    sites, count = ensemble.fit.sites, len(simulated)
    flags: tuple[Flag, ...]
    if target.reach in sites.reaches:
        at = np.flatnonzero(sites.reaches == target.reach)[0]
        normal = ensemble.rng.permutation(special.ndtri((np.arange(count) + 0.5) / count))
        now, now_each = sites.load_kg[at], sites.load_kg[at] * np.exp(sites.error_ln[at] * normal)
        flags = () if sites.error_ln[at] else (_NO_ERROR,)
    else:
        now = ensemble.best(Model.simulate)[target.reach] * ensemble.fit.smearing
        now_each, flags = simulated * ensemble.model_errors, (_UNMONITORED,)
    then_each = np.nan_to_num(now_each * left_each)
    (then,), (lower,), (upper,) = with_interval(np.nan_to_num([now * left]), then_each[None])
    return {
        "target_kg": target.load_kg,
        "load_kg": now,
        "probability_met_now": np.mean(now_each <= target.load_kg),
        "scenario_kg": then,
        "lower_kg": lower,
        "upper_kg": upper,
        "probability_met": np.mean(then_each <= target.load_kg),
        "reduction_pct": 100 * (1 - target.load_kg / then) if then > target.load_kg else 0,
        "flags": (*target.flags, *flags),
    }
