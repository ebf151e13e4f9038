# The guide in a basin's folder. It names those that the basin has.
Start here:
  report.html: the answers, on one page that can be sent on
  tables.xlsx: a summary and the main tables, as a workbook
  summary.txt: the headline loads
  README.md: this guide
  figures: figures for print, each as PNG and SVG beside a CSV of its numbers
How much?:
  loads.csv: the load of each site, constituent and year, by each method
  loads_seasonal.csv: the same by season
  loads_monthly.csv: the same by month
  storm_events.csv: the same by storm, with its share of the year
  daily_loads.parquet: the same by day
  daily_concentrations.parquet: each day's estimated concentration, with its 90% band
  daily: each site's daily flow and loads, as CSV
  daily_flow.parquet: each site's daily flow, and where each day's value is from
  runoff.csv: the water of each year and season
  concentrations.csv: the samples' statistics, by season
  yields_by_method.csv: the annual loads for each km², the methods side by side
Is it changing?:
  trends.csv: the change in load with the weather taken out
  trends_by_year.csv: each year's flow-normalised load
  kendall.csv: trends in the samples themselves, by the seasonal Kendall test
  kendall_regional.csv: the same for all sites together
  flow_trends.csv: trends in low, mean and high flow
  flow_history.csv: those flows, year by year
Does it meet the target?:
  targets.csv: each year's probability of having met each target, and the cut still needed
  load_duration.csv: the cut that each range of flows needs
  load_duration_points.csv: the load-duration curves and their samples
Where does it come from?:
  sources: each reach's load by source, what is retained, the ranked catchments and the scenarios
  yields.csv: the yields that sites are compared by
  reaches.csv: what the land between two sites adds
  correlations.csv: yields against runoff, people and land use
  regressions.csv: the regressions' coefficients
  equations.csv: the regressions, and how well they predict
  residuals.csv: each site against each regression
  model_ranking.csv: other regressions, ranked
  predictions.csv: exports predicted for other catchments
  predictions_by_runoff.csv: the same in drier and wetter years
  power_laws.csv: daily yield against daily runoff
  oxygen.csv: the oxygen that nitrification takes
  ammonium_ratios.csv: ammonium against nitrate
  analysis_notes.csv: what the comparisons left out or doubt
How far can you trust it?:
  data_checks.csv: every input row that was dropped, merged, converted or doubted
  donors.csv: the gauges that fill each other's gaps, and how well
  models: the fitted models and their diagnostics
  true_error.csv: each method against the true loads of generated data
  true_error_by_year.csv: the same for each site and year
  synthetic: the generated input
  reproduction.csv: a publication's numbers beside ours
How often should you sample?:
  advice_summary.csv: the interval that each site needs
  advice.csv: the error to expect at each interval
  sampling_error.csv: the errors of simulated sampling designs
  sampling_error_by_year.csv: the same for each year
  indicators.csv: how flashy each load is, and how concentration goes with flow
  indicators_by_year.csv: the same for each year
  sampling: further tables of the simulations
