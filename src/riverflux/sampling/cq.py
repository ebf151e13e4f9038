"""Lee et al. (2009): how concentration answers flow, and which method that calls for."""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core.quantities import Floats, ratio
from riverflux.core.record import Record, Samples
from riverflux.estimators.rating import MIN_VARIANCE_LN
from riverflux.sampling.schedules import STORM_SHARE_OF_DAYS

MIN_SAMPLES = 10
# The paper's stable constituent has a CV of 0.11, and the steadiest of the others 0.16.
STABLE_CV = 0.15
# In a long record any slope is significant, so a relation must explain something too.
SIGNIFICANCE, MIN_R2 = 0.05, 0.1
# The paper finds curves unreliable below a tenth of its pools, which hold 190 to 345 days.
CURVE_SAMPLES = 30
HIGH_FLOW_QUANTILE, WIDER_THAN_NATURAL = 0.99, 1.1


@dataclass(frozen=True)
class Line:
    slope: float = np.nan
    r2: float = np.nan
    p_value: float = np.nan


def line(x: Floats, y: Floats) -> Line:
    """Fit y on x by least squares. All is NaN without three points at two or more x."""
    if len(x) < 3 or x.var() < MIN_VARIANCE_LN:
        return Line()
    if np.ptp(y) <= 1e-12 * np.abs(y).max():
        return Line(0.0, 0.0, 1.0)
    x, y = x - x.mean(), y - y.mean()
    slope = float((x * y).sum() / (x * x).sum())
    r2 = min(slope**2 * float((x * x).sum() / (y * y).sum()), 1.0)
    return Line(slope, r2, float(scipy.special.betainc(len(x) / 2 - 1, 0.5, 1 - r2)))


def log_slope(samples: Samples) -> Line:
    """Fit ln C on ln Q over the samples that are positive in both."""
    usable = samples[(samples.mg_l > 0) & (samples.m3s > 0)]
    return line(np.log(usable.m3s), np.log(usable.mg_l))


def describe(record: Record, daily_m3s: Floats) -> dict[str, object]:
    """Return the CVs, the C–Q type and the paper's choice of method."""
    sampled = record.sample_days
    sampled_m3s = sampled.m3s[~np.isnan(sampled.m3s)]
    fit, cv = log_slope(sampled), _cv(sampled.mg_l)
    # Values below a limit look steady whatever the river does.
    known = len(sampled_m3s) >= MIN_SAMPLES and sampled.below_limit.mean() <= 0.5
    kind = cq_type(cv, fit) if known else ""
    sd_ratio = float(ratio(_sd(sampled_m3s), _sd(daily_m3s)))
    high = bool(kind) and sampled_m3s.max() >= np.quantile(daily_m3s, HIGH_FLOW_QUANTILE)
    wettest = np.quantile(daily_m3s, 1 - STORM_SHARE_OF_DAYS) if len(daily_m3s) else np.nan
    high_share = float(ratio((sampled_m3s > wettest).sum(), len(sampled_m3s)))
    method, reason = choose_method(kind, len(sampled_m3s), high, sd_ratio)
    return {
        "cq_type": kind,
        "cq_slope": fit.slope,
        "cq_r2": fit.r2,
        "cv_concentration": cv,
        "cv_flow": _cv(daily_m3s),
        "sampled_flow_sd_ratio": sd_ratio,
        "high_flow_samples_pct": 100 * high_share,
        "lee2009_method": method,
        "lee2009_reason": reason,
        "n_samples": len(sampled),
    }


def cq_type(cv: float, fit: Line) -> str:
    if cv < STABLE_CV:
        return "stable"
    if fit.p_value < SIGNIFICANCE and fit.r2 >= MIN_R2:
        return "enrichment" if fit.slope > 0 else "dilution"
    return "unrelated"


def choose_method(kind: str, n_samples: int, high_flows: bool, sd_ratio: float) -> tuple[str, str]:
    """Return the method that the paper's conclusions point to, and why."""
    if kind == "stable":
        return "GM", "concentration is stable"
    if n_samples < CURVE_SAMPLES:
        return "FW", f"fewer than {CURVE_SAMPLES} sample days"
    if kind not in ("enrichment", "dilution"):
        return "FW", "no known relation of concentration to flow"
    if not high_flows:
        return "FW", "no sample from the highest 1% of flows"
    if sd_ratio > WIDER_THAN_NATURAL:
        return "RC_kao", "enough samples, which favour the extremes of flow"
    return "FW", "the sampled flows vary no more than the daily flows"


def _sd(values: Floats) -> float:
    return float(values.std(ddof=1)) if len(values) > 1 else np.nan


def _cv(values: Floats) -> float:
    return float(ratio(_sd(values), values.mean())) if len(values) else np.nan
