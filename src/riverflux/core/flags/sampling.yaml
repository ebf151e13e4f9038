no_value:
  no_anova: The ANOVA lacks years, intervals or one of the six forms.
  no_bias_curve: No bias is known with which to correct the load.
  no_load: The record carries no load.
  no_m2: M2 cannot be estimated.
  no_nomograph: The nomograph is not published for this interval.
  not_near_daily: The design needs a near-daily year.
  switched_off: The config leaves this design out.
serious:
  frequency_trend: A change of sampling frequency could pass for a trend in load.
  unstable_moments: "The RMSE's standard error is over 20% of it, as when a rating curve runs away: read the percentiles."
caution:
  borrowed_bias: The bias is the pilot site's or the nomograph's.
  few_years: The result rests on too few years, or needs more.
  m2_bounded: The estimate of M2 was cut to 2–100%.
  m2_untested: The nomograph was not tested at this M2.
  short_flow_record: M2 rests on few days of flow.
  small_basin: The nomograph was not tested on basins this small.
note:
  interpolated: M2 takes the unsampled days from interpolation.
  no_flow: Sample days without a flow value are not in the pool.
  sizes_left_out: Sizes above the pool were not run.
  years_left_out: Years that are not near-daily were not run.
