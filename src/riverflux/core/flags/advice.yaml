no_value:
  no_variation: The measured values are too few or all alike.
  no_whole_year: Every sampled year is dry or lacks some flow.
caution:
  flashy: One day carries over a quarter of a usual year's load, so even daily samples may be too few.
  poor_fit: The model misses the high-flow samples by more than it expects.
note:
  few_trials: A refitted method had few surveys, so a share of years may be off by 10 points.
  other_share: The nomograph speaks only of 80% of years.
