# Eight urban, farm and forest streams in Maryland. Needs the data of ../shared (see its SOURCE.md).
basins:
  baltimore:
    title: Baltimore streams
    sites: ../shared/data/baltimore/sites.csv
    gauges: ../shared/data/baltimore/gauges.csv
    discharge: ../shared/data/baltimore/discharge.csv
    samples: ../shared/data/baltimore/samples.csv
    year_start_month: 10
    constituents: [NO3, TN, TP, Cl]
    sources:
      constituents: [NO3, TN, TP]  # chloride is road salt, which no column of the sites describes
      downstream: {GFGL: GFGB, GFGB: GFVN, MCDN: GFVN, GFVN: GFCP, DRKR: GFCP, POBR: BARN}
      note: MCDN is assumed to drain to the reach of GFVN.
      scenarios:
        - {name: half the sewage above GFVN, scale: {population_per_km2: 0.5}, above: GFVN}
    advice: {methods: [recommended]}
    analysis:
      method: recommended
      runoff_sites: [[POBR, BARN], [MCDN, GFGL], [GFVN, GFCP]]
      catchments:  # an example, not a real stream
        - {name: an imagined suburb, area_km2: 20, runoff_mm: 480, population_per_km2: 1000,
           urban_pct: 70, agricultural_pct: 5, natural_pct: 25}
