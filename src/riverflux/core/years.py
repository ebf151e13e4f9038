"""Years that start in any month. A year is named after the calendar year in which it ends."""

import numpy as np

from riverflux.core.quantities import Bools, Days, Floats, Ints

EPOCH_YEAR = 1970
MEAN_DAYS_PER_YEAR = 365.25


def year_of(days: Days, start_month: int) -> Ints:
    """Return the year that each day belongs to."""
    months = days.astype("datetime64[M]").astype(np.int64)
    return (months + (13 - start_month) % 12) // 12 + EPOCH_YEAR


def month_of(days: Days) -> Ints:
    """Return each day's calendar month, from 1 to 12."""
    return days.astype("datetime64[M]").astype(np.int64) % 12 + 1


def first_day(year: int, start_month: int) -> np.datetime64:
    """Return the day on which a year starts."""
    months = (int(year) - EPOCH_YEAR) * 12 - (13 - start_month) % 12
    return np.datetime64(months, "M").astype("datetime64[D]")


def days_of(first_year: int, last_year: int, start_month: int) -> Days:
    """Return every day of these years."""
    return np.arange(first_day(first_year, start_month), first_day(last_year + 1, start_month))


def complete(days: Days, known: Bools, start_month: int) -> Ints:
    """Return the complete years: those in which every day of the calendar is there and known."""
    year, n_known = np.unique(year_of(days[known], start_month), return_counts=True)
    return year[n_known == [len(days_of(one, one, start_month)) for one in year]]


def decimal_year(days: Days, hour: Floats | float = 12.0) -> Floats:
    """Return the calendar year plus the share of it that has passed at that hour."""
    year = days.astype("datetime64[Y]")
    start = year.astype("datetime64[D]")
    length_d = ((year + 1).astype("datetime64[D]") - start).astype(np.float64)
    passed_d = (days.astype("datetime64[D]") - start).astype(np.float64) + hour / 24
    return year.astype(np.int64) + EPOCH_YEAR + passed_d / length_d
