tables:
  - source: A made-up table
    file: printed.csv
    unit: mm
    columns:
      runoff_mm:
        item: "{site}: runoff in 2021"
        ours: runoff(site=site, year=2021, season="annual").runoff_mm
