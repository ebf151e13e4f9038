no_value:
  outside_samples: The period of a trend is not two of the sampled years.
serious:
  normalised_beyond_samples: At least 10% of the flow-normalised load is at over twice the highest sampled concentration.
  not_normalised: "No flow-normalised load: some calendar date has no flow in any year, or the value is impossible."
  unstable_bootstrap: Over 5% of the draws give ten times the load. Do not trust the interval.
caution:
  failed_replicates: Some bootstrap draws (with under 8 uncensored samples) or simulated surveys gave no load, and are left out.
