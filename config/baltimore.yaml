# Eight urban, farm and forest streams in Maryland. Needs the data of ../shared (see its SOURCE.md).
basins:
  baltimore:
    sites: ../shared/data/baltimore/sites.csv
    gauges: ../shared/data/baltimore/gauges.csv
    discharge: ../shared/data/baltimore/discharge.csv
    samples: ../shared/data/baltimore/samples.csv
    year_start_month: 10
