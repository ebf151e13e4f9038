# The default run. docs/config.md explains every key; `riverflux init DIR` starts your own.
seed: 1

basins:
  # Lee et al. (2014), from its printed tables. docs/danshui.md gives the outcome.
  danshui:
    title: The Danshui River, after Lee et al. (2014)
    sites: resources/danshui/table1_sites.csv
    yields: resources/danshui/table4_yields.csv
    # With the unpublished series, add `discharge` and `samples`. Only then are the gauges used.
    gauges: resources/danshui/gauges_assumed.csv
    sums: {DIN: [NO3, NO2, NH4]}
    constituents: [DIN]
    methods: [LI, GM, FW, RC, mean4]
    seasons: {dry: [11, 12, 1, 2, 3], wet: [4, 5, 6, 7, 8, 9, 10]}
    analysis:
      method: mean4
      years: [2003]
      concentrations: resources/danshui/table2_concentrations.csv
      equations: [resources/danshui/table6_smith.csv]
      catchments: [resources/danshui/table1_basin.csv]
      rivers: [resources/danshui/table7_rivers.csv]
      nitrogen: {nitrate: NO3, nitrite: NO2, ammonium: NH4, oxygen: DO, start_oxygen_umol_l: 267}
      claims: resources/danshui/claims.yaml
    regressions:
      - {name: all, response: yield_mol_km2, log_terms: [runoff_m, population_per_km2]}
      - {name: upstream, group: upstream, response: yield_mol_km2, log_terms: [runoff_m]}
      - name: downstream
        group: downstream
        response: yield_mol_km2
        log_terms: [runoff_m, population_per_km2]
    sources:  # people, farmland and background
      note: This goes beyond the paper, and rests on assumed links between the sites.
      scenarios:
        - {name: half the sewage, scale: {population_per_km2: 0.5}}

  # Generated data in the likeness of the Danshui River, whose true loads are known. Two invented
  # sites are sampled daily, so that every sampling design runs.
  danshui_synthetic:
    generate:
      sites: resources/danshui/table1_sites.csv
      concentrations: resources/danshui/table2_concentrations.csv
      scenario: resources/danshui_synthetic/scenario.yaml
    sums: {DIN: [NO3, NO2, NH4]}
    constituents: [DIN, NO3, NH4]
    seasons: {dry: [11, 12, 1, 2, 3], wet: [4, 5, 6, 7, 8, 9, 10]}
    analysis:
      years: [2003]
      catchments: [resources/danshui/table1_basin.csv]
      nitrogen: {nitrate: NO3, nitrite: NO2, ammonium: NH4, oxygen: DO}
      runoff_sites: [[D13, EPA1907], [K06, EPA1906], [S07, EPA1909]]
    regressions:
      - {name: all, log_terms: [runoff_m, population_per_km2]}
    # The three sites of Lee et al. (2009), an urban one, and one of the two that are sampled daily.
    site_figures: [D13, K06, S05, EPA1907, DAILY_FARM]
