no_value:
  all_zero: A geometric mean needs a concentration above zero.
  dry_samples: Every sample is from a day without flow.
  failed: The fit broke down.
  few_samples: Too few sample days for the method or the design. A trend, M2 or advice (under 36 days) is still given, and is less sure.
  no_data: The site has no record of this constituent.
  no_fit: The regression or distribution has no solution, or gives some day over 3,000,000 mg/L.
  no_rating_curve: Fewer than 3 positive samples, or all at one flow.
  no_sampled_flow: Beale's ratio needs a sample from a day with flow.
  no_samples: The year has no sample, or lies outside the constituent's sampled years.
  too_few_samples: The record is below the minimum of WRTDS, LOADEST, `composite` or `surrogate`.
serious:
  beyond_samples: At least 10% of the load is at over twice the highest sampled concentration, or 10% of the water at under half the lowest.
  doubted_samples: "`data_checks.csv` doubts some of the samples behind this row."
  implausible: The load implies a mean concentration above every sample of the record.
  load_bias: WRTDS's flux bias is beyond ±0.25, or LOADEST's is beyond ±25% or its Nash–Sutcliffe efficiency is negative.
  wide_interval: The upper bound is over 10 times the lower one.
caution:
  amle_out_of_range: Some days lie so far from the samples that AMLE's correction is not positive. They take its large-sample limit.
  censored: Some values lie below a reporting limit. Sampling errors are flagged from 20% of the sample days, advice from 25%.
  extrapolated: Part of the load is at flows above the highest one sampled (any for a rating curve, 10% for the other methods, 25% for advice), or a prediction lies beyond the fitted sites.
  methods_disagree: The CV of the four methods is over 50%.
  sampling_gap: Over a quarter of the water passed in gaps of over 120 days without a sample.
  skewed_sampling: The sampled days' mean flow is over 3 times the year's, or under a third of it.
  unsampled_year: The load rests on other years' samples.
  zeros_left_out: "A fit on logarithms left out zeros. Many make the load too high: mark them as censored."
note:
  daily_means: A day's samples count as their mean, in a sampling design or in a WRTDS fit of over 40,000.
  samples_without_flow: Samples from dry days, or days without a flow value, are not in the fit.
  strata_merged: A stratum of flow had too few samples.
  synthetic: The data are generated.
