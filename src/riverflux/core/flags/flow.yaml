no_value:
  missing_flow: Some days have no flow, even after filling.
  negative_flow: A flow is negative. The setting `negative_flow` says what that means.
serious:
  doubted_flow: "`data_checks.csv` doubts some of the flow behind this row, at the gauge or its donor."
  doubted_gauge: "`data_checks.csv` doubts the gauge's flow."
  poor_donor: The donors' likely error is over a tenth of the year's water.
caution:
  area_ratio: The site's area over its gauge's is outside 0.5–1.5.
  donor_area_ratio: The gauge's area over its donor's is outside 0.5–1.5.
  untested_donor: A donor shares no flowing days with the gauge.
note:
  dry_year: No flow on any day, so the load is 0.
  filled_flow: Part of the water comes from donors, interpolation or recession. Sampling errors are flagged from 10%, advice from 25%.
