no_value:
  no_retention: The source model has no term for streams or reservoirs, so retention is not known.
  target_not_judged: A target cannot be put as a mean annual load, so no scenario is held against it.
serious:
  poor_model: The source model predicts the yield of a site left out no better than the mean does.
  unsettled_fit: The source model's fit did not converge, or a coefficient grew without limit.
  unbounded: A coefficient of the source model grew until it met the fit's own limit.
caution:
  at_zero: The best fit sets a coefficient to 0, so it has no standard error. Its interval holds.
  confounded: A coefficient's variance inflation is over 10.
  exact_baseline: A scenario is held against a cut from a baseline whose error is left out.
  far_from_model: A site's standardised residual in the source model is beyond ±3.
  inseparable: The 90% interval of how two sources split their joint export is over 40 points wide.
  load_taken_as_exact: The probability of meeting a target leaves out the monitored load's error.
  modelled_load: A target lies at a reach without a monitored load.
  sole_evidence: A fit without a site gives it no load, so the skill on sites left out omits it.
  thin_support: The source model has under 5 sites for each coefficient without a prior.
  uncertain_share: The 90% interval of a source's share is over 30 points wide.
note:
  fixed_coefficient: A coefficient of the source model is given, not fitted.
  has_prior: A coefficient of the source model has a prior.
  high_leverage: A site's leverage in the source model is over three times the mean.
  source_note: The words of `sources.note`.
