"""River loads, their drivers and their errors.

The names in `__all__` are the public interface. The submodules are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from riverflux.core.errors import DataWarning, InputError

if TYPE_CHECKING:
    from riverflux.api.changes import (
        TrendTables,
        estimate_trends,
        load_duration,
        load_trends,
        seasonal_kendall,
        target_attainment,
    )
    from riverflux.api.comparisons import correlations, regressions, site_yields
    from riverflux.api.fitted import FittedLoads, fit_loads
    from riverflux.api.loads import (
        LoadTables,
        annual_loads,
        daily_flow,
        daily_loads,
        data_checks,
        estimate_loads,
    )
    from riverflux.api.simulations import sampling_advice, sampling_error
    from riverflux.api.sources import source_model

__version__ = "0.1.0"
__all__ = [
    "DataWarning",
    "FittedLoads",
    "InputError",
    "LoadTables",
    "TrendTables",
    "annual_loads",
    "correlations",
    "daily_flow",
    "daily_loads",
    "data_checks",
    "estimate_loads",
    "estimate_trends",
    "fit_loads",
    "load_duration",
    "load_trends",
    "regressions",
    "sampling_advice",
    "sampling_error",
    "seasonal_kendall",
    "site_yields",
    "source_model",
    "target_attainment",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `import riverflux` does not wait for pandas.
    parts = ("loads", "fitted", "comparisons", "simulations", "changes", "sources")
    for part in parts if name in __all__ else ():
        module = importlib.import_module(f"riverflux.api.{part}")
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module 'riverflux' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
