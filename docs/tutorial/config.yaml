basins:
  my_river:
    title: My river
    synthetic: true  # leave this line out for real data
    sites: sites.csv
    gauges: gauges.csv
    discharge: flow.xlsx
    samples: lab.xlsx
    sums: {DIN: [Nitrate, Ammonium]}
    constituents: [DIN]
    filling: calibrated
    analysis: {method: recommended}
    advice: {methods: [recommended]}
    read:
      units: {discharge: L/s, Nitrate: as N, Ammonium: as N}
