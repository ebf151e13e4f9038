# The made-up river of `riverflux init`.
wetness: {2021: 1, 2022: 1.2}
floods: [2021-02-06, 2022-01-19, 2022-11-23]
gauges:
  upper: {area_km2: 60}
  east: {area_km2: 130, outages: [[2022-05-10, 2022-06-20]]}
  lower: {area_km2: 410}
constituents:
  NO3: {mean: nitrate, sd: nitrate_sd, element: N, slopes: {rural: 0.2, urban: -0.1}}
  NH4: {mean: ammonium, sd: ammonium_sd, element: N, detection_limit: 0.5, slopes: {rural: 0, urban: -0.4}}
