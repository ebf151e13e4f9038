# Near-daily and sub-daily records, which carry every sampling design:
#   uv run riverflux run benchmarks/configs/dense_records.yaml
basins:
  daily_records:
    sites: ../shared/data/daily_records/sites.csv
    gauges: ../shared/data/daily_records/gauges.csv
    discharge: ../shared/data/daily_records/discharge.csv
    samples: ../shared/data/daily_records/samples.csv
    year_start_month: 10
    methods: [LI, GM, FW, RC, mean4]
  plynlimon:
    sites: ../shared/data/plynlimon/sites.csv
    gauges: ../shared/data/plynlimon/gauges.csv
    discharge: ../shared/data/plynlimon/discharge.csv
    samples: ../shared/data/plynlimon/samples.csv
    methods: [LI, GM, FW, RC, mean4]
  raccoon:
    sites: ../shared/data/raccoon/sites.csv
    gauges: ../shared/data/raccoon/gauges.csv
    discharge: ../shared/data/raccoon/discharge.csv
    samples: ../shared/data/raccoon/samples.csv
    methods: [LI, GM, FW, RC, mean4]
  world_records:
    sites: ../shared/data/world_records/sites.csv
    gauges: ../shared/data/world_records/gauges.csv
    discharge: ../shared/data/world_records/discharge.csv
    samples: ../shared/data/world_records/samples.csv
    methods: [LI, GM, FW, RC, mean4]
