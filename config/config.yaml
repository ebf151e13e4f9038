# The default run. docs/config.md explains every key; `riverflux init DIR` starts your own.
seed: 1

basins:
  # Generated data in the likeness of the Danshui River, whose true loads are known.
  danshui_synthetic:
    generate:
      sites: resources/danshui/table1_sites.csv
      concentrations: resources/danshui/table2_concentrations.csv
      scenario: resources/danshui_synthetic/scenario.yaml
    sums: {DIN: [NO3, NO2, NH4]}
    constituents: [DIN, NO3, NH4]
    seasons: {dry: [11, 12, 1, 2, 3], wet: [4, 5, 6, 7, 8, 9, 10]}
