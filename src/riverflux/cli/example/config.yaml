# Run with `riverflux run config.yaml`; test the inputs with `riverflux check config.yaml`.
# Paths are relative to the folder that you run in.

seed: 1

basins:
  # The name of the basin, and of its folder in results/.
  example:
    title: An example river
    # units: us  # pounds, tons, acres and cubic feet on the page

    # The example tables are generated. Remove this line when you put in your own.
    synthetic: true

    # Only these four are required.
    sites: data/sites.csv          # site, area_km2, gauge, and any attributes
    gauges: data/gauges.csv        # gauge, area_km2
    discharge: data/discharge.csv  # gauge, date, discharge_m3s; or a glob, or a list
    samples: data/samples.csv      # site, date, constituent, value, unit, remark; likewise

    # Constituents that are sums of others, added as the element.
    sums: {DIN: [NO3, NH4]}

    # Which constituents get loads. By default, all that are sampled or summed.
    constituents: [DIN]

    # The month in which a year starts: 10 gives water years.
    # year_start_month: 1

    # methods: [LI, GM, FW, RC, mean4, recommended]

    # The methods for which to advise how often to sample. By default, FW.
    advice: {methods: [recommended]}

    # Scale a donor's flow by what the days that both gauges measured show, not by area alone.
    filling: calibrated

    # The gauges that fill a gauge's gaps. By default they are chosen by correlation.
    # donors: {lower: [upper]}

    # Which yields feed the correlations and regressions.
    # Without this line, those by `mean4`, as in the Danshui paper. `years: [2021]` narrows them.
    analysis: {method: recommended}

    # By default: runoff with population, and runoff with each land use.
    # regressions:
    #   - {name: farms, log_terms: [runoff_m], terms: [agricultural_pct]}

    # By default: every design that a site's record can carry.
    # monte_carlo:
    #   random: {sizes: [10, 20], replicates: 10000}
