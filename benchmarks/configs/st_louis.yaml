# St. Louis River, Minnesota (U.S. Geological Survey): samples, hourly flow and two sensors.
# From the project's root: riverflux run benchmarks/configs/st_louis.yaml
basins:
  st_louis:
    # Only 2012 has flow all year, and its load is far from a usual one.
    title: St. Louis River, with the record flood of June 2012
    sites: ../shared/data/st_louis/sites.csv
    gauges: ../shared/data/st_louis/gauges.csv
    discharge: ../shared/data/st_louis/discharge.csv
    samples: ../shared/data/st_louis/samples.csv
    sensors: ../shared/data/st_louis/sensors.csv
    constituents: [SSC, TP, Cl]
    surrogates: {SSC: [turbidity], Cl: [specific_conductance]}
    year_start_month: 10
    # Ice stopped the gauge for 9 days of low flow in January 2012, and for months in later winters.
    max_interpolated_days: 10
