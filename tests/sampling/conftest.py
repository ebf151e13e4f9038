import numpy as np
import pytest

from support import make_record, real_records


@pytest.fixture(scope="session")
def river():
    """Return a maker of generated daily records, whose concentration rises with flow."""

    def make(days=365, seed=0, sampled=slice(None)):
        rng = np.random.default_rng(seed)
        m3s = np.exp(np.convolve(rng.normal(size=days + 4), np.full(5, 0.5), "valid"))
        mg_l = m3s**0.4 * rng.lognormal(0, 0.4, days)
        return make_record(m3s, np.arange(days)[sampled], mg_l[sampled])

    return make


@pytest.fixture(scope="session")
def ohio():
    return real_records("data/daily_records", year_start_month=10)
