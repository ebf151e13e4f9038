"""The averaging, interpolating and rating-curve estimators of the sampling-error literature."""

from riverflux.estimators.classic import averages, interpolation, rating
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Blend, ByRecord, ByYear, Estimator

LEE_2014 = "Lee et al. (2014), Biogeosciences 11, 5307–5321"

ESTIMATORS: tuple[Estimator, ...] = (
    ByRecord(
        name="LI",
        description="concentration interpolated linearly between samples",
        citation=LEE_2014,
        function=interpolation.linear_interpolation,
        min_sample_days=MIN_SAMPLE_DAYS,
    ),
    ByYear(
        name="GM",
        description="mean concentration times volume",
        citation=LEE_2014,
        function=averages.global_mean,
    ),
    ByYear(
        name="FW",
        description="flow-weighted concentration times volume",
        citation=LEE_2014,
        function=averages.flow_weighted,
    ),
    ByYear(
        name="RC",
        description="log-log rating curve, without bias correction",
        citation=LEE_2014,
        function=rating.rating_curve,
    ),
    Blend(
        name="mean4",
        description="mean of LI, GM, FW and RC",
        citation=LEE_2014,
        parts=("LI", "GM", "FW", "RC"),
    ),
)
