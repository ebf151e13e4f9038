no_value:
  no_sensor: The site lacks the sensor that the method or its terms need, or the sensor has no value on some days of a `loadest` year.
serious:
  weak_surrogate: The surrogate regression explains under half of the samples' variance.
caution:
  beyond_calibration: At least 5% of the load is at readings outside the range that the samples cover.
  doubted_sensor: At least 2% of the load rests on readings that `data_checks.csv` doubts.
  sensor_drift: The samples drift against the surrogate regression by over 25% (p < 0.001).
note:
  nothing_excluded: A day or minute in the `exclude` of `surrogate` matches no sample of this site.
  sensor_out: Part of the load fell while no sensor read, and rests on flow and season.
  unmatched_samples: Samples that are excluded, or lack a reading, a flow or a logarithm, are not in the regression.
