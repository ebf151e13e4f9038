"""River loads, their drivers and their errors.

The names in `__all__` are the public interface. The submodules are internal.
"""

from typing import TYPE_CHECKING, Any

from riverflux.errors import DataWarning, InputError

if TYPE_CHECKING:
    from riverflux.api import (
        LoadTables,
        annual_loads,
        daily_flow,
        daily_loads,
        data_checks,
        estimate_loads,
    )

__version__ = "0.1.0"
__all__ = [
    "DataWarning",
    "InputError",
    "LoadTables",
    "annual_loads",
    "daily_flow",
    "daily_loads",
    "data_checks",
    "estimate_loads",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `import riverflux` does not wait for pandas.
    if name not in __all__:
        raise AttributeError(f"module 'riverflux' has no attribute {name!r}")
    from riverflux import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
