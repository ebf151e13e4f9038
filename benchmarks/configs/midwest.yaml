# Total nitrogen in the US Midwest: Model 8 of the USGS's RSPARROW tutorial, with 11,526 reaches and
# 708 sites. Needs the data of ../shared (see its SOURCE.md).
basins:
  midwest:
    title: Total nitrogen in the rivers of the US Midwest
    sources:
      reaches: ../shared/data/midwest_network/reaches.csv
      loads: ../shared/data/midwest_network/loads.csv
      direct: [point_kg_yr]
      diffuse: [deposition_kg_yr, manure_kg_yr, fertilizer_kg_yr, crops_ha]
      delivery: [log_drainage_density, precipitation_mm, temperature_c, tile_fraction, clay_percent]
      stream_decay: [travel_days_small, travel_days_medium]
      reservoir: inverse_hydraulic_load_yr_m
      note: Long-term means of Robertson and Saad (2011), from the USGS's RSPARROW tutorial.
      scenarios:
        - {name: half the point sources, scale: {point_kg_yr: 0.5}}
