# Eight urban, farm and forest streams in Maryland. Needs the data of ../shared (see its SOURCE.md).
basins:
  baltimore:
    sites: ../shared/data/baltimore/sites.csv
    gauges: ../shared/data/baltimore/gauges.csv
    discharge: ../shared/data/baltimore/discharge.csv
    samples: ../shared/data/baltimore/samples.csv
    year_start_month: 10
    constituents: [NO3, TN, TP, Cl]
    analysis:
      runoff_sites: [[POBR, BARN], [MCDN, GFGL], [GFVN, GFCP]]
      catchments:  # an example, not a real stream
        - {name: example suburb, area_km2: 20, runoff_mm: 480, population_per_km2: 1000,
           urban_pct: 70, agricultural_pct: 5, natural_pct: 25}
