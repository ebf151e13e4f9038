"""Loads from a power law of concentration on flow."""

import numpy as np

from riverflux.errors import flag
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Details, Draws, Estimate, Period
from riverflux.quantities import KG_PER_DAY_PER_G_PER_S, Floats, ratio

# Below this variance of ln Q, the sampled flows differ by rounding alone.
MIN_VARIANCE_LN = 1e-12


def rating_curve(draws: Draws, period: Period) -> Estimate:
    """L = Σ a Q_j^(b+1), from least squares of ln C on ln Q."""
    usable = (draws.mg_l > 0) & (draws.m3s > 0)
    x = np.log(np.where(usable, draws.m3s, 1))
    y = np.log(np.where(usable, draws.mg_l, 1))
    n = draws.total(usable.astype(float))
    mean_x, mean_y = ratio(draws.total(x), n), ratio(draws.total(y), n)
    variance = ratio(draws.total(x * x), n) - mean_x**2
    variance[(n < MIN_SAMPLE_DAYS) | (variance < MIN_VARIANCE_LN)] = np.nan
    slope = (ratio(draws.total(x * y), n) - mean_x * mean_y) / variance

    wet = period.m3s > 0
    ln_m3s = np.log(np.where(wet, period.m3s, 1))
    ln_g_s = mean_y[:, None] + slope[:, None] * (ln_m3s - mean_x[:, None]) + ln_m3s
    with np.errstate(over="ignore"):
        daily_kg: Floats = np.exp(np.where(wet, ln_g_s, -np.inf)) * KG_PER_DAY_PER_G_PER_S
    load_kg = np.where(np.isnan(slope), np.nan, (daily_kg * period.step_d).sum(axis=-1))

    def details() -> Details:
        top_m3s = (np.minimum(draws.chosen, 1) * draws.m3s * usable).max(axis=-1)
        above_kg = np.where(period.m3s > top_m3s[:, None], daily_kg * period.step_d, 0).sum(axis=-1)
        flags: dict[int, list[str]] = {row: [] for row in range(len(n))}
        for row, left_out in enumerate(draws.count - n):
            if left_out:
                text = (
                    f"{left_out:.0f} sample days of zero concentration or flow left out of the fit"
                )
                flags[row].append(flag("zeros_left_out", text))
            if np.isnan(slope[row]):
                text = "a rating curve needs 3 positive samples at two or more flows"
                flags[row].append(flag("no_rating_curve", text))
            elif above_kg[row] > 0 and np.isfinite(load_kg[row]):
                share = above_kg[row] / load_kg[row]
                text = f"{share:.0%} of the load is at flows above the highest one sampled"
                flags[row].append(flag("extrapolated", text))
        return Details(flags)

    return Estimate(load_kg, lambda: daily_kg, details)
