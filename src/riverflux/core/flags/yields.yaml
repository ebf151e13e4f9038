no_value:
  collinear: One term of a regression follows from the others.
  constant: A term is the same at every site.
  left_out: A site is not in the comparison, or not in one fit. The words say why.
  no_basis: Moles are asked for, but the masses are of no stated element.
  not_fitted: A power law has too few sample days, or all at one flow.
  not_predicted: A catchment lacks a usable value for a term of the equation.
  too_few_sites: A fit or a correlation needs more sites.
serious:
  below_zero: Nitrification alone would take more oxygen than there is.
  no_skill: The mean of the other sites predicts a left-out site better than the regression.
caution:
  area_outside: The equation was fitted to catchments of another size.
  few_sites: A regression has under 5 sites for each term.
  from_shares: A species is taken as its mean share of a sum's mean. An estimate below zero is left empty.
  inflated_variance: A term's variance inflation is over 5.
  influential: A site's Cook's distance is over 1.
  loses_water: Less water leaves a reach than enters it.
  net_loss: Less load leaves a reach than enters it.
  other_group: The equation was fitted to another group of sites.
  within_error: The errors of the loads exceed what the reach adds.
