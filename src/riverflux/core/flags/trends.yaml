no_value:
  outside_samples: The period of a trend, or the baseline of a target, is not within the sampled years.
  short_record: Too few years for a trend.
  wall_outside: "`trends.wall` leaves too few samples on one side."
  short_flow_pool: "`trends.flow_break` or `trends.flow_dates` leaves under a year of flow to normalise with."
  no_area: A target for the yield is at a site without an area, or a reach has no area of its own.
serious:
  normalised_beyond_samples: At least 10% of the flow-normalised load is at over twice the highest sampled concentration.
  not_normalised: "No flow-normalised load: some calendar date has no flow in any year, or the value is impossible."
  unstable_bootstrap: Over 5% of the draws give ten times the load. Do not trust the interval.
  falling_limit: The detection limit fell during the record, which can pass for a falling concentration.
note:
  observed_only: A target has no flow-normalised values, as in a record of under five years.
caution:
  failed_replicates: Some bootstrap draws (with under 8 uncensored samples) or simulated surveys gave no load, and are left out.
  mostly_censored: Over half of the values are censored. A Kendall test has no slope, and the size of a trend is a guess. Above 80% there is no advice.
  not_flow_adjusted: Too few samples have a flow, so the test is of the concentrations as they are.
  few_zone_samples: A flow zone has under 5 samples.
  over_allocated: The point sources alone take more than a flow zone may carry.
