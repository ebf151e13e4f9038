# Fifteen flashy streams in California. Needs the data of ../shared (see its SOURCE.md).
basins:
  santa_barbara:
    sites: ../shared/data/santa_barbara/sites.csv
    gauges: ../shared/data/santa_barbara/gauges.csv
    discharge: ../shared/data/santa_barbara/discharge.csv
    samples: ../shared/data/santa_barbara/samples.csv
    year_start_month: 10
    sums: {DIN: [NO23, NH4]}
