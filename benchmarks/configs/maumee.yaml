# Three Lake Erie tributaries, sampled almost daily, against the spring target for the Maumee's
# phosphorus. Needs the data of ../shared (see its SOURCE.md).
basins:
  maumee:
    title: The Maumee and two other rivers of Ohio
    sites: ../shared/data/daily_records/sites.csv
    gauges: ../shared/data/daily_records/gauges.csv
    discharge: ../shared/data/daily_records/discharge.csv
    samples: ../shared/data/daily_records/samples.csv
    year_start_month: 10
    constituents: [TP]
    targets:
      - {site: maumee, constituent: TP, load_kg: 860000, months: [3, 4, 5, 6, 7]}
    advice: {methods: [recommended]}
    analysis: {method: recommended}
