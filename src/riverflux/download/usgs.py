"""Ask the USGS Water Data services, through `dataretrieval`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from riverflux.core.errors import InputError

# Nitrogen, phosphorus, carbon, chloride and sediment, with the parts that bound a censored total.
SAMPLED = ("00600", "00608", "00625", "00631", "00665", "00671", "00681", "00940", "80154")
# Turbidity, specific conductance and nitrate.
SENSED = ("63680", "00095", "99133")
DISCHARGE, DAILY_MEAN = "00060", "00003"
# The service gives at most three years of continuous readings for a request.
SENSOR_YEARS = 3


@dataclass(frozen=True)
class Request:
    stations: Sequence[str]
    start: str | None = None
    end: str | None = None
    parameters: Sequence[str] = SAMPLED
    sensors: bool = False


def station_id(written: str) -> str:
    number = written.upper().removeprefix("USGS-")
    if not re.fullmatch(r"\d{8,15}", number):
        raise InputError(
            f"{written!r} is no USGS station number. Give 8 to 15 digits, with the leading zero, "
            "such as 01491000."
        )
    return f"USGS-{number}"


def fetch(request: Request) -> dict[str, pd.DataFrame]:
    """Return `stations`, `discharge`, `samples` and perhaps `sensors`, as they are served."""
    try:
        import dataretrieval
    except ImportError:
        raise InputError(
            "`download` needs the `download` extra. In the clone: pip install '.[download]'"
        ) from None
    try:
        return _fetch(request)
    except InputError:
        raise
    except (dataretrieval.exceptions.DataRetrievalError, ValueError, RuntimeError) as error:
        raise InputError(f"{_explained(error)} Nothing was written.") from None


def _explained(error: Exception) -> str:
    from dataretrieval import exceptions, interruptions

    if isinstance(error, exceptions.RateLimited | interruptions.QuotaExhausted):
        return (
            "The USGS limits the number of requests, and yours are used up. Try again in an hour, "
            "or get a free key from the USGS and set API_USGS_PAT to it."
        )
    cause = " ".join(str(error.__cause__ or error).split())[:300].rstrip(".")
    return f"The transfer from the USGS failed ({cause}). Check the connection, and try again."


def _fetch(request: Request) -> dict[str, pd.DataFrame]:
    from dataretrieval import waterdata

    ids = list(request.stations)
    stations, _ = waterdata.get_monitoring_locations(
        monitoring_location_id=ids, skip_geometry=False
    )
    _require(ids, stations, "monitoring_location_id", "is unknown to the USGS. Check the number")
    period = f"{request.start or '..'}/{request.end or '..'}"
    discharge, _ = waterdata.get_daily(
        monitoring_location_id=ids,
        parameter_code=DISCHARGE,
        statistic_id=DAILY_MEAN,
        time=period if request.start or request.end else None,
        skip_geometry=True,
    )
    remedy = "Leave it out, or widen --start and --end"
    _require(ids, discharge, "monitoring_location_id", f"has no daily flow then. {remedy}")
    try:
        samples, _ = waterdata.get_samples(
            monitoring_location_id=ids,
            usgs_pcode=list(request.parameters),
            activity_start_date_lower=request.start,
            activity_start_date_upper=request.end,
        )
    except pd.errors.EmptyDataError:
        samples = pd.DataFrame()
    if samples.empty:
        codes = ", ".join(request.parameters)
        raise InputError(
            f"The USGS has no samples of the parameters {codes} there and then. "
            "Name others with --parameters, or widen --start and --end."
        )
    found = {"stations": stations, "discharge": discharge, "samples": samples}
    if request.sensors:
        found["sensors"] = _sensors(ids, pd.to_datetime(discharge["time"]))
    return found


def _sensors(ids: list[str], flow_days: pd.Series) -> pd.DataFrame:
    from dataretrieval import waterdata

    parts = []
    start, last = flow_days.min(), flow_days.max() + pd.Timedelta(days=1)
    series, _ = waterdata.get_time_series_metadata(
        monitoring_location_id=ids, parameter_code=list(SENSED), skip_geometry=True
    )
    if series.empty:
        return pd.DataFrame()
    if "begin" in series:
        installed = pd.to_datetime(series["begin"], utc=True, format="mixed").min()
        if pd.notna(installed):
            start = max(start, installed.tz_localize(None).normalize())
    while start < last:
        end = min(start + pd.DateOffset(years=SENSOR_YEARS, days=-1), last)
        period = f"{start:%Y-%m-%dT%H:%M:%SZ}/{end - pd.Timedelta(seconds=1):%Y-%m-%dT%H:%M:%SZ}"
        readings, _ = waterdata.get_continuous(
            monitoring_location_id=ids, parameter_code=list(SENSED), time=period
        )
        if len(readings):
            parts.append(readings)
        start = end
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _require(ids: list[str], table: pd.DataFrame, column: str, fault: str) -> None:
    if lacking := [one for one in ids if one not in set(table.get(column, ()))]:
        raise InputError(" ".join(f"The station {one} {fault}." for one in lacking))
