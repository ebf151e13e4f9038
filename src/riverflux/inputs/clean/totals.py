"""Totals that an agency computed from their parts, and censored totals with measured parts."""

import re

import numpy as np
import pandas as pd

from riverflux.inputs import chemistry, labels, order
from riverflux.inputs.findings import Findings

_SPELLINGS = {
    "no23": "nox|no32|no2no3|no3no2|nitratenitrite|nitritenitrate",
    "no3": "nitrate",
    "no2": "nitrite",
    "nh4": "nh3|ammonium|ammonia",
    "tkn": "(total)?kjeldahlnitrogen",
    "tn": "totaln(itrogen)?|ntot|totn",
    "srp": "po4|drp|frp|orthophosphate",
    "tp": "totalp(hosphorus)?|ptot|totp",
}
# The ways to make up a total from parts that do not overlap. Parts stand before their totals.
_MADE_OF = {
    "no23": ["no3 no2"],
    "din": ["no23 nh4"],
    "dkn": ["nh4 don"],
    "tkn": ["dkn", "nh4 ton"],
    "tdn": ["no23 dkn", "din don"],
    "tn": ["no23 tkn", "tdn pn"],
    "tdp": ["srp"],
    "tp": ["tdp pp"],
}


def without_computed(raw: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Drop each computed total whose sample has a measured one too."""
    if not raw["computed"].any():
        return raw
    sample = [raw[column] for column in ("site", "constituent", "time")]
    twice = raw["computed"] & ~raw["computed"].groupby(sample, observed=True).transform("all")
    why = "a total computed from its parts. The same sample has a measured one, which is used."
    findings.note("dropped", "computed_total", raw[twice], why)
    return raw[~twice]


def _kind(name: str) -> str:
    plain = chemistry.key(name)
    parts = [part for ways in _MADE_OF.values() for way in ways for part in way.split()]
    for kind in [*_MADE_OF, *parts]:
        if re.fullmatch(rf"({kind}|{_SPELLINGS.get(kind, kind)})((as)?[np])?", plain):
            return kind
    return ""


def bounded(samples: pd.DataFrame, bases: dict[str, str], findings: Findings) -> pd.DataFrame:
    """Raise the lower bound of each censored total to the sum of its sample's measured parts.

    `samples` are in order of site, constituent and time.
    """
    kinds = {name: _kind(name) for name, basis in bases.items() if basis in ("N", "P")}
    is_total = labels.each(samples["constituent"], lambda name: kinds.get(name) in _MADE_OF)
    censored = is_total & samples["censored"].to_numpy()
    if not censored.any():
        return samples
    totals = samples[censored]
    least = _least(samples, totals, kinds)
    low = np.minimum(least, totals["high_mg_l"].to_numpy())
    for name, rows in totals[low > 0].groupby("constituent", observed=True):
        why = f"a censored {name} is at least its measured parts, and counts as halfway between "
        findings.note("converted", "censored_total", rows, why + "them and its limit.")
    unbounded = totals["computed"].to_numpy() & (low == 0)
    why = (
        "a computed total is marked < if any part is, so half its limit may be far too low. Add "
        "its parts, such as nitrate, to the file."
    )
    findings.note("doubted", "censored_total", totals[unbounded], why)
    rows = np.flatnonzero(censored)
    for column, values in (
        ("low_mg_l", low),
        ("mg_l", (low + totals["high_mg_l"].to_numpy()) / 2),
        ("doubted", totals["doubted"].to_numpy() | unbounded),
    ):
        samples.iloc[rows, samples.columns.get_loc(column)] = values
    return samples


def _least(samples: pd.DataFrame, totals: pd.DataFrame, kinds: dict[str, str]) -> np.ndarray:
    """Return the least that each total can be, going by the other results of its sample."""
    moments, lows = order.moment(samples, order.series(samples)), samples["low_mg_l"].to_numpy()
    names, known = labels.distinct(samples["constituent"]), {}
    of_site = totals["site"].array.codes.astype(np.int64) * len(names)
    for code, name in enumerate(names):
        if kinds.get(name):
            wanted = order.moment(totals, of_site + code)
            # Of several results at one time, the first is the lowest.
            rows = np.searchsorted(moments, wanted).clip(max=len(moments) - 1)
            known[kinds[name]] = np.where(moments[rows] == wanted, lows[rows], 0.0)
    own, least = totals["constituent"].astype("str").map(kinds).to_numpy(), np.zeros(len(totals))
    for total, ways in _MADE_OF.items():
        sums = [np.sum([known.get(p, least * 0) for p in way.split()], axis=0) for way in ways]
        least = np.where(own == total, np.max(sums, axis=0), least)
        known[total] = np.max([*sums, known.get(total, least * 0)], axis=0)
    return least
