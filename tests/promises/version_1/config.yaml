# The config of `riverflux init` in version 1, extended. Every table is synthetic.
seed: 1

basins:
  example:
    synthetic: true
    sites: data/sites.csv
    gauges: {path: data/gauges.csv, decimal: point}
    discharge: data/disch*.csv
    samples:
      - data/samples.csv
      - {path: data/lab.csv, site: outlet, date_order: dmy, decimal: comma, encoding: cp1252}
    read:
      columns: {date: [date, Tag], constituent: [constituent, Stoff], value: [value, Wert]}
      rename: {Sauerstoff: DO}
      units: {DO: mg/L}
      limits: {NH4: 0.5}
      missing: [lost]
    negative_flow: missing
    sums: {DIN: [NO3, NH4]}
    constituents: [DIN]
    year_start_month: 1
    methods: [LI, GM, FW, RC, mean4, recommended, wrtds, wrtds_k, loadest, beale_stratified]
    donors: {east: [lower, upper]}
    seasons: {wet: [11, 12, 1, 2, 3], dry: [4, 5, 6, 7, 8, 9, 10]}
    site_figures: [meadow]
    batch_size: 10
    wrtds:
      window_years: 7
      window_ln_q: 2
      window_season: 0.5
      min_samples: 40
      min_uncensored: 20
      edge_adjust: true
      rho: 0.8
    loadest: {model: 1}
    beale_stratified: {flow_percentiles: [60]}
    trends: {periods: [[2021, 2022]], replicates: 19, block_days: 100}
    analysis:
      method: mean4
      years: [2021, 2022]
      max_donor_pct: 60
      replicates: 100
      equations: [data/equations.csv]
      rivers: [data/rivers.csv]
      catchments:
        - {name: next, group: rural, area_km2: 80, runoff_mm: 700, population_per_km2: 50, agricultural_pct: 20}
      nitrogen: {nitrate: NO3, ammonium: NH4, oxygen: DO, start_oxygen_umol_l: 300}
      runoff_sites: [[meadow, outlet]]
      claims: data/claims.yaml
    regressions:
      - {name: farms, log_terms: [runoff_m], terms: [agricultural_pct]}
      - {name: people, response: yield_mol_km2, log_terms: [population_per_km2], group: all, constituents: [DIN]}
    monte_carlo:
      random: {sizes: [10, 20], replicates: 20, methods: [GM, FW]}
      interval: {intervals: [7, 30], replicates: 5, methods: [FW]}
      survey: true
      storm: false
    advice: {tolerance_pct: 25, years_pct: 75, storm_samples: 4, methods: [FW]}

  published:
    synthetic: true
    sites: data/sites.csv
    yields: data/yields.csv

  generated:
    generate: {sites: data/plan.csv, concentrations: data/plan.csv, scenario: data/scenario.yaml}
    constituents: [NO3]
    methods: [LI, FW]
    site_figures: none
    monte_carlo: false
    advice: false
