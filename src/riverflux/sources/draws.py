"""Draw sets of coefficients that the monitored loads allow. Every interval comes from them.

A residual has two parts. What the model misses in a catchment is real load, and goes on down the
river. An error of a monitored load is not: it comes back, reversed, in the residual of the next
site. The loads show how much there is of each, if only roughly.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse, special

from riverflux.core.quantities import Floats
from riverflux.sources.fit import MIN_SD_LN, Fit, bounds

# Takes the free coefficients in typical sizes, a column for each case.
LogDensity = Callable[[Floats], Floats]

MANY_SITES_PER_COEFFICIENT = 30
CHAINS = 200
LOAD_ERROR_SHARES = (0.02, 0.35, 0.65, 0.98)  # of the variance that is not known beforehand
_MAX_CELLS = 4_000_000  # reaches × cases in one array


def draw(found: Fit, count: int, rng: np.random.Generator) -> Floats:
    """Return `count` columns of coefficients from their posterior distribution."""
    free = found.priors.free
    draws = np.repeat(found.estimate[:, None], count, axis=1)
    if not free.any():
        return draws
    many = len(found.sites) >= MANY_SITES_PER_COEFFICIENT * free.sum()
    likelihood = _normal_likelihood(found) if many else _full_likelihood(found)
    prior, design = _weak_prior(found), found.design
    low, high = (bound[free, None] for bound in bounds(found.sites))

    def density(scaled: Floats) -> Floats:
        allowed = ((scaled >= low) & (scaled <= high)).all(axis=0)
        result = np.full(scaled.shape[1], -np.inf)
        if allowed.any():
            result[allowed] = likelihood(scaled[:, allowed]) + prior(scaled[:, allowed])
        return result

    precision, axes = np.linalg.eigh(design.T @ design)
    spread = axes / np.sqrt(precision.clip(0) + 4)
    best = (found.estimate / found.size)[free, None]
    start = best.clip(-3, None) + spread @ rng.standard_normal((free.sum(), CHAINS))
    start = np.where(low == 0, abs(start), start).clip(low, high)
    steps = (3 if many else 1) * (60 + 20 * free.sum())
    draws[free] = _metropolis(density, start, steps, count, rng) * found.size[free, None]
    return draws


def _weak_prior(found: Fit) -> LogDensity:
    """Return the density of the coefficients that have no prior of the user's.

    Any split among the sources is as likely as another, and so is any share retained.
    """
    model, free = found.sites.model, found.priors.free
    source, delivery, stream, reservoir = (
        (model.having(*roles) & found.priors.unknown)[free]
        for roles in (("direct", "diffuse"), ("delivery",), ("stream_decay",), ("reservoir",))
    )
    count = source.sum()

    def density(scaled: Floats) -> Floats:
        return -(
            (count + 1) * np.log1p(count * scaled[source].sum(axis=0))
            + (scaled[delivery] ** 2).sum(axis=0) / 2
            + scaled[stream].sum(axis=0)
            + 2 * np.log1p(scaled[reservoir]).sum(axis=0)
        )

    return density


def _full_likelihood(found: Fit) -> LogDensity:
    """Return the likelihood by the model itself, averaged over the two unknown variances."""
    sites, priors, free = found.sites, found.priors, found.priors.free
    identity = np.eye(len(sites))
    echo = identity - sites.inherited(found.estimate).toarray()
    known = (echo * sites.error_ln**2) @ echo.T
    least = np.clip(found.residuals.std() / 3, MIN_SD_LN, 0.02)
    sd_ln = np.exp(np.arange(np.log(least), np.log(3), 0.12))[:, None]
    parts = []
    for share in LOAD_ERROR_SHARES:
        unknown = (1 - share) * identity + share * echo @ echo.T
        known_variance, axes = linalg.eigh(known, unknown)
        variance = sd_ln**2 + known_variance.clip(0)
        log_det = np.log(variance).sum(axis=1, keepdims=True) + np.linalg.slogdet(unknown)[1]
        # Any order of magnitude of the error is as likely as another, down to about 5%.
        parts.append((axes.T, 0.5 / variance, np.log(sd_ln / (sd_ln + 0.05)) - log_det / 2))

    def density(scaled: Floats) -> Floats:
        cases = np.repeat(found.estimate[:, None], scaled.shape[1], axis=1)
        cases[free] = scaled * found.size[free, None]
        batches = min(1 + len(sites.model.network) * scaled.shape[1] // _MAX_CELLS, len(cases.T))
        residuals = np.hstack([sites.residuals(c) for c in np.array_split(cases, batches, axis=1)])
        each = np.vstack([base - half @ (axes @ residuals) ** 2 for axes, half, base in parts])
        top = each.max(axis=0)
        mean = top + np.log(np.exp((each - top).clip(-50)).sum(axis=0))
        from_priors = (cases - priors.value[:, None])[free] / priors.sd[free, None]
        return mean - (from_priors**2).sum(axis=0) / 2

    return density


def _normal_likelihood(found: Fit) -> LogDensity:
    """Return the large-sample likelihood of the estimate, with a sandwich covariance."""
    count, design = len(found.sites), found.design
    inherited = found.sites.inherited(found.estimate)
    echo = sparse.eye_array(count) - inherited
    residuals, known = found.residuals, found.sites.error_ln**2
    # Neighbours' residuals have the covariance −inherited × the variance of the upper load.
    squares = inherited.power(2)
    echoed = -residuals @ inherited @ residuals - (squares @ known).sum()
    most = (found.sd_ln**2 - known - squares @ known).mean() / (1 + squares.sum() / count)
    load_variance = known + np.clip(echoed / max(squares.sum(), 1), 0, max(most, 0))
    model_variance = (found.sd_ln**2 - echo.power(2) @ load_variance).mean().clip(MIN_SD_LN**2)

    by_site, by_prior = design[:count] / found.sd_ln[:, None], design[count:]
    by_load = echo.T @ by_site
    variance = model_variance * by_site.T @ by_site + (by_load.T * load_variance) @ by_load
    inverse = np.linalg.pinv(variance + by_prior.T @ by_prior, 1e-13, hermitian=True)
    score, curvature = (design.T @ found.misfit)[:, None], design.T @ design
    best = (found.estimate / found.size)[found.priors.free, None]

    def density(scaled: Floats) -> Floats:
        scores = score - curvature @ (scaled - best)
        return -(scores * (inverse @ scores)).sum(axis=0) / 2

    return density


def _metropolis(
    density: LogDensity, chains: Floats, steps: int, count: int, rng: np.random.Generator
) -> Floats:
    """Run chains side by side, each jumping by the difference of two others (ter Braak 2006)."""
    size, width = chains.shape
    current, kept = density(chains), []
    keep_at = np.linspace(steps - 1, steps // 2, -(-count // width)).astype(int)
    for step in range(steps):
        if step < steps // 3 and step % 10 == 0:
            # A chain that starts far off would take long to come back, so it joins another.
            lost = current < np.median(current) - special.chdtri(size, 1e-3) / 2
            others = rng.choice(np.flatnonzero(~lost), lost.sum())
            chains[:, lost], current[lost] = chains[:, others], current[others]
        one, other = rng.integers(width, size=(2, width))
        stride = 2.38 / np.sqrt(2 * size) * np.exp(rng.uniform(-1.2, 0.4, width))
        proposed = chains + stride * (chains[:, one] - chains[:, other])
        new = density(proposed)
        accepted = new > current - rng.exponential(size=width)
        chains[:, accepted], current[accepted] = proposed[:, accepted], new[accepted]
        if step in keep_at:
            kept.append(chains.copy())
    return np.hstack(kept[::-1])[:, :count]
