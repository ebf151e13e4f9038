# A SYNTHETIC river in the likeness of the Danshui. It reproduces nothing: the daily data of
# Lee et al. (2014) were never published. Runoff in 2003 follows their Table 1, and sample counts
# and mean concentrations their Table 2. Their yields (Table 4) play no part.

# The paper calls 2002 and 2003 dry, and 2004-2005 about twice as wet.
wetness: {2002: 1.2, 2003: 1, 2004: 2.1, 2005: 2.3}

# Typhoons. The dates are invented, like the outages below.
floods:
  [2002-07-05, 2002-09-07, 2003-09-02, 2004-07-02, 2004-08-24, 2004-09-12, 2004-10-25,
   2005-07-18, 2005-08-05, 2005-09-01, 2005-10-02]

# The paper prints no gauge areas. Each is taken from a site on that gauge, except that of SGS,
# which serves no site alone and is a guess.
gauges:
  SL: {area_km2: 119, outages: [[2004-08-25, 2004-10-10]]}
  XY: {area_km2: 857}
  HS: {area_km2: 126, outages: [[2003-03-10, 2003-03-11]]}
  SGS: {area_km2: 750, outages: [[2005-07-19, 2005-08-20]]}
  GSC: {area_km2: 85, outages: [[2002-11-04, 2002-12-15]]}
  WD: {area_km2: 203}
  FS: {area_km2: 163}
  PL: {area_km2: 111, outages: [[2004-09-12, 2004-09-30]]}
  DYJ: {area_km2: 79, outages: [[2003-05-01, 2003-06-30]]}
  BC: {area_km2: 111, outages: [[2005-02-01, 2005-02-21]]}

# Two invented sites with a sample on every day, as the designs of Worrall et al. and of Moatar and
# Meybeck need. The real river has no such sites. Floods flush the first and dilute the second.
daily_sites:
  DAILY_FARM:
    {gauge: FS, area_km2: 140, group: upstream, population_per_km2: 60, building_pct: 2,
     agricultural_pct: 6, natural_pct: 91, water_pct: 0.8, bare_pct: 0.2,
     din_um: 40, din_sd_um: 24, no3_pct: 85, no2_pct: 2, nh4_pct: 13, do_um: 240}
  DAILY_TOWN:
    {gauge: WD, area_km2: 160, group: downstream, population_per_km2: 900, building_pct: 10,
     agricultural_pct: 4, natural_pct: 84, water_pct: 1.8, bare_pct: 0.2,
     din_um: 170, din_sd_um: 80, no3_pct: 48, no2_pct: 5, nh4_pct: 47, do_um: 150}

# The detection limits and the directions of the slopes are the paper's: concentration rises with
# flow upstream, except at K05, and falls downstream, except in the Keelung. The sizes are invented.
constituents:
  NO3:
    mean: din_um
    sd: din_sd_um
    share_pct: no3_pct
    element: N
    detection_limit: 0.2
    slopes:
      {upstream: 0.22, downstream: -0.15, K05: -0.15, K02: 0, K01: 0, EPA1905: 0, EPA1906: 0,
       DAILY_FARM: 0.55}
  NO2:
    mean: din_um
    sd: din_sd_um
    share_pct: no2_pct
    element: N
    detection_limit: 0.2
    slopes: {upstream: 0, downstream: -0.3, K02: 0, K01: 0, EPA1905: 0, EPA1906: 0}
  NH4:
    mean: din_um
    sd: din_sd_um
    share_pct: nh4_pct
    element: N
    detection_limit: 0.4
    slopes: {upstream: 0, downstream: -0.5, K05: -0.3, K02: 0, K01: 0, EPA1905: 0, EPA1906: 0}
  DO:
    mean: do_um
    element: O2
    slopes: {upstream: 0.02, downstream: 0.15}
