"""The averaging, interpolating and rating-curve estimators of the sampling-error literature."""

from riverflux.estimators.classic import averages, interpolation, rating
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Blend, ByRecord, ByYear, Estimator

LEE_2014 = "Lee et al. (2014), Biogeosciences 11, 5307–5321"
LEE_2009 = "Lee et al. (2009), Hydrology and Earth System Sciences Discussions 6"
WORRALL_2013 = "Worrall et al. (2013), Journal of Hydrology"

# The default number of replicates of a quick method that takes one survey at a time.
ONE_AT_A_TIME = 1000

ESTIMATORS: tuple[Estimator, ...] = (
    ByRecord(
        name="LI",
        description="concentration interpolated linearly between samples",
        citation=LEE_2014,
        function=interpolation.linear_interpolation,
        min_sample_days=MIN_SAMPLE_DAYS,
        replicates=ONE_AT_A_TIME,
    ),
    ByYear(
        name="GM",
        description="mean concentration times volume",
        citation=LEE_2014,
        aliases=("DA",),
        function=averages.global_mean,
    ),
    ByYear(
        name="FW",
        description="flow-weighted concentration times volume",
        citation=LEE_2014,
        aliases=("method5", "M18"),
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
    ByYear(
        name="RC_kao",
        description="rating curve, scaled to the sampled loads",
        citation=LEE_2009,
        function=rating.kao,
    ),
    ByYear(
        name="RC_ferguson",
        description="rating curve times exp(s²/2)",
        function=rating.ferguson,
    ),
    ByYear(
        name="RC_smearing",
        description="rating curve times the mean of exp(residual)",
        function=rating.smearing,
    ),
    ByYear(
        name="method2",
        description="mean sampled load times the number of days",
        citation=WORRALL_2013,
        function=averages.mean_load,
    ),
    ByYear(
        name="method6",
        description="method2 times the ratio of geometric mean flows",
        citation=WORRALL_2013,
        function=averages.geometric_flow_ratio,
    ),
    # The mean of a gamma fitted by maximum likelihood is the arithmetic mean, so each gamma form
    # is its normal form.
    ByYear(
        name="method7",
        description="method2 times the ratio of gamma mean flows, which equals FW",
        citation=WORRALL_2013,
        function=averages.flow_weighted,
    ),
    ByYear(
        name="EC_normal",
        description="arithmetic mean concentration times volume, which equals GM",
        citation=WORRALL_2013,
        function=averages.global_mean,
    ),
    ByYear(
        name="EC_lognormal",
        description="geometric mean concentration times volume",
        citation=WORRALL_2013,
        function=averages.geometric_mean,
    ),
    ByYear(
        name="EC_gamma",
        description="gamma mean concentration times volume, which equals GM",
        citation=WORRALL_2013,
        function=averages.global_mean,
    ),
    ByRecord(
        name="EC_normal_pooled",
        description="arithmetic mean concentration of all years times volume",
        citation=WORRALL_2013,
        function=averages.pooled_mean,
        min_sample_days=1,
        replicates=ONE_AT_A_TIME,
    ),
    ByRecord(
        name="EC_lognormal_pooled",
        description="geometric mean concentration of all years times volume",
        citation=WORRALL_2013,
        function=averages.pooled_geometric_mean,
        min_sample_days=1,
        replicates=ONE_AT_A_TIME,
    ),
    ByRecord(
        name="EC_gamma_pooled",
        description="gamma mean concentration of all years times volume, as EC_normal_pooled",
        citation=WORRALL_2013,
        function=averages.pooled_mean,
        min_sample_days=1,
        replicates=ONE_AT_A_TIME,
    ),
)
