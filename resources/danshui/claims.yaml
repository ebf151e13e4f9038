# The numbers of Lee et al. (2014), and where the results hold ours. docs/analysis.md explains
# the format. Without a `tolerance`, a number must agree to its printed digits, or within 10% if
# it is printed as "about" (~).

lookups:
  basin: table1_basin.csv
  smith: table6_smith.csv

tables:
  - source: Table 1
    file: table1_sites.csv
    needs: the census and the maps, so it is an input here
    columns:
      distance_km: {item: "{site}: distance", unit: km}
      area_km2: {item: "{site}: area", unit: km²}
      population_per_km2: {item: "{site}: population", unit: people/km²}
      building_pct: {item: "{site}: buildings", unit: "%"}
      agricultural_pct: {item: "{site}: farmland", unit: "%"}
      natural_pct: {item: "{site}: natural land", unit: "%"}
      water_pct: {item: "{site}: water", unit: "%"}
      bare_pct: {item: "{site}: bare land", unit: "%"}

  - source: Table 1
    file: table1_sites.csv
    needs: the daily flows
    unit: mm
    columns:
      runoff_mm:
        item: "{site}: runoff in 2003"
        ours: runoff(site=site, year=2003, season="annual").runoff_mm
      runoff_dry_mm:
        item: "{site}: dry-season runoff in 2003"
        ours: runoff(site=site, year=2003, season="dry").runoff_mm
      runoff_wet_mm:
        item: "{site}: wet-season runoff in 2003"
        ours: runoff(site=site, year=2003, season="wet").runoff_mm

  - source: Table 1
    file: table1_basin.csv
    needs: the census, the maps and the flow at the mouth, so it is an input here
    columns:
      area_km2: {item: "Whole basin: area", unit: km²}
      population_per_km2: {item: "Whole basin: population", unit: people/km²}
      building_pct: {item: "Whole basin: buildings", unit: "%"}
      agricultural_pct: {item: "Whole basin: farmland", unit: "%"}
      natural_pct: {item: "Whole basin: natural land", unit: "%"}
      water_pct: {item: "Whole basin: water", unit: "%"}
      bare_pct: {item: "Whole basin: bare land", unit: "%"}
      runoff_mm: {item: "Whole basin: runoff in 2003", unit: mm}
      runoff_dry_mm: {item: "Whole basin: dry-season runoff in 2003", unit: mm}
      runoff_wet_mm: {item: "Whole basin: wet-season runoff in 2003", unit: mm}

  - source: Table 2
    file: table2_concentrations.csv
    needs: the single samples
    unit: µmol/L
    columns:
      n_samples:
        item: "{site}: samples"
        unit: ""
        ours: concentrations(site=site, constituent="DIN", season="annual").n_samples
      first_sample:
        item: "{site}: first sample"
        unit: ""
        ours: concentrations(site=site, constituent="DIN", season="annual").first_sample
      last_sample:
        item: "{site}: last sample"
        unit: ""
        ours: concentrations(site=site, constituent="DIN", season="annual").last_sample
      din_um:
        item: "{site}: mean DIN"
        ours: concentrations(site=site, constituent="DIN", season="annual").mean_umol_l
      din_sd_um:
        item: "{site}: sd of DIN"
        ours: concentrations(site=site, constituent="DIN", season="annual").sd_umol_l
      din_dry_um:
        item: "{site}: mean DIN in the dry season"
        ours: concentrations(site=site, constituent="DIN", season="dry").mean_umol_l
      din_dry_sd_um:
        item: "{site}: sd of DIN in the dry season"
        ours: concentrations(site=site, constituent="DIN", season="dry").sd_umol_l
      din_wet_um:
        item: "{site}: mean DIN in the wet season"
        ours: concentrations(site=site, constituent="DIN", season="wet").mean_umol_l
      din_wet_sd_um:
        item: "{site}: sd of DIN in the wet season"
        ours: concentrations(site=site, constituent="DIN", season="wet").sd_umol_l
      no3_pct:
        item: "{site}: share of nitrate"
        unit: "%"
        ours: concentrations(site=site, constituent="NO3", season="annual").share_pct
      no2_pct:
        item: "{site}: share of nitrite"
        unit: "%"
        ours: concentrations(site=site, constituent="NO2", season="annual").share_pct
      nh4_pct:
        item: "{site}: share of ammonium"
        unit: "%"
        ours: concentrations(site=site, constituent="NH4", season="annual").share_pct
      do_um:
        item: "{site}: mean oxygen"
        ours: concentrations(site=site, constituent="DO", season="annual").mean_umol_l

  - source: Table {table}
    file: table3_5_correlations.csv
    columns:
      r:
        item: "{y} against {x}, {group} sites"
        ours: correlations(constituent="DIN", group=group, x=x, y=y).r
        tolerance: 0.05

  - source: Table 4
    file: table4_yields.csv
    rows: {method: LI}
    needs: the daily flows and single samples
    columns:
      yield_kg_km2:
        item: "{site}: yield by LI"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).LI

  - source: Table 4
    file: table4_yields.csv
    rows: {method: GM}
    needs: the daily flows and single samples
    columns:
      yield_kg_km2:
        item: "{site}: yield by GM"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).GM

  - source: Table 4
    file: table4_yields.csv
    rows: {method: FW}
    needs: the daily flows and single samples
    columns:
      yield_kg_km2:
        item: "{site}: yield by FW"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).FW

  - source: Table 4
    file: table4_yields.csv
    rows: {method: RC}
    needs: the daily flows and single samples
    columns:
      yield_kg_km2:
        item: "{site}: yield by RC"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).RC

  # The four yields are printed to ±0.5, which moves their mean by up to 0.5 and their sd by up
  # to 0.58. The rounding of the printed result comes on top.
  - source: Table 4
    file: table4_means.csv
    unit: kg N/km²/yr
    columns:
      mean:
        item: "{site}: mean of the four yields"
        ours: yields_by_method(site=site, constituent="DIN", year=2003).mean4
        tolerance: 0.5 + 0.5
      sd:
        item: "{site}: sd of the four yields"
        ours: yields_by_method(site=site, constituent="DIN", year=2003).sd_kg_km2
        tolerance: 0.58 + 0.5
      cv_pct:
        item: "{site}: CV of the four yields"
        unit: "%"
        ours: yields_by_method(site=site, constituent="DIN", year=2003).cv_pct
        tolerance: 100 * 0.58 / mean + 0.05

  - source: Table 6
    file: table6_equations.csv
    columns:
      area_min_km2:
        item: "{name} sites: smallest catchment"
        unit: km²
        ours: equations(constituent="DIN", name=name).area_min_km2
        note: &areas Ours is from Table 1, which rounds areas where Table 6 seems to cut them off.
      area_max_km2:
        item: "{name} sites: largest catchment"
        unit: km²
        ours: equations(constituent="DIN", name=name).area_max_km2
        note: *areas
      intercept:
        item: "{name} sites: intercept"
        ours: regressions(constituent="DIN", name=name, term="intercept").estimate
      intercept_ci:
        item: "{name} sites: ± of the intercept"
        ours: regressions(constituent="DIN", name=name, term="intercept").half_width
      runoff:
        item: "{name} sites: runoff coefficient"
        ours: regressions(constituent="DIN", name=name, term="runoff_m").estimate
      runoff_ci:
        item: "{name} sites: ± of the runoff coefficient"
        ours: regressions(constituent="DIN", name=name, term="runoff_m").half_width
      population:
        item: "{name} sites: population coefficient"
        ours: regressions(constituent="DIN", name=name, term="population_per_km2").estimate
      population_ci:
        item: "{name} sites: ± of the population coefficient"
        ours: regressions(constituent="DIN", name=name, term="population_per_km2").half_width
      n: {item: "{name} sites: number", ours: 'equations(constituent="DIN", name=name).n'}
      r2: {item: "{name} sites: R²", ours: 'equations(constituent="DIN", name=name).r2'}

  # Three coefficients printed to ±0.005 move the whole basin's export by up to 5%.
  - source: Table 6
    file: table6_exports.csv
    tolerance: 0.05 * printed
    columns:
      export_t:
        item: "Export of the whole basin by the equation '{name}'"
        unit: t N/yr
        ours: predictions(constituent="DIN", catchment="Danshui", name=name).export_t
      yield_kg_km2:
        item: "Yield of the whole basin by the equation '{name}'"
        unit: kg N/km²/yr
        ours: predictions(constituent="DIN", catchment="Danshui", name=name).yield_kg_km2

  - source: Table 6
    file: table6_smith.csv
    needs: &smith the rivers that Smith et al. fitted, so it is an input here
    columns:
      estimate: {item: "{name}: {term}"}
      half_width: {item: "{name}: ± of {term}"}

  - source: Table 6
    file: table6_smith.csv
    rows: {term: intercept}
    needs: *smith
    columns:
      area_min_km2: {item: "{name}: smallest catchment", unit: km²}
      area_max_km2: {item: "{name}: largest catchment", unit: km²}
      n: {item: "{name}: number of rivers"}
      r2: {item: "{name}: R²"}

  - source: Table 7
    file: table7_rivers.csv
    needs: the data of the studies that the paper quotes, so it is an input here
    columns:
      area_km2: {item: "{river}: area", unit: km²}
      length_km: {item: "{river}: length", unit: km}
      nox_um: {item: "{river}: nitrate + nitrite", unit: µmol/L}
      nh4_um: {item: "{river}: ammonium", unit: µmol/L}
      nh4_to_nox:
        item: "{river}: ammonium over nitrate + nitrite"
        needs: ""
        ours: ammonium_ratios(kind="river", name=river).nh4_to_nox

claims:
  - source: Table 2
    item: "K02: the three shares add up"
    printed: 100
    unit: "%"
    ours: sum(concentrations(site="K02", part_of="DIN", season="annual").share_pct)
    tolerance: 3 * 0.5
  - source: Table 2
    item: "S03: the three shares add up"
    printed: 100
    unit: "%"
    ours: sum(concentrations(site="S03", part_of="DIN", season="annual").share_pct)
    tolerance: 3 * 0.5
  - source: Table 2
    item: Sites whose shares add up to more than rounding allows
    printed: none
    ours: >-
      sites(concentrations(constituent="NO3", season="annual").share_pct
      + concentrations(constituent="NO2", season="annual").share_pct
      + concentrations(constituent="NH4", season="annual").share_pct > 101.5)
  - source: Tables 3 and 5
    item: "The stars follow one threshold: p of a starred r over p of an unstarred one"
    printed: "<1"
    ours: >-
      correlations(constituent="DIN", group="downstream", x="building_pct", y="concentration_mg_l").p_value
      / correlations(constituent="DIN", group="all", x="natural_pct", y="yield_kg_km2").p_value
    note: 0.68 of 12 sites has a star, and -0.65 of 20 sites has none.
  - source: Table 6
    item: Largest p-value of a coefficient
    printed: "<0.01"
    ours: max(regressions(name=["all", "upstream", "downstream"]).p_value)
  - source: Table 7
    item: "Danshui: area"
    printed: 2.7
    unit: 1000 km²
    ours: basin().area_km2 / 1000
  - source: Table 7
    item: "Danshui: length"
    printed: 160
    unit: km
    needs: the maps
    note: Sect. 4.2 gives 125 km.
  - source: Table 7
    item: "Danshui: lowest nitrate + nitrite of four lower sites"
    printed: 49
    unit: µmol/L
    ours: min(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nox_umol_l)
    note: &shares Without the samples, ours is Table 2's mean DIN times its shares.
  - source: Table 7
    item: "Danshui: highest nitrate + nitrite of four lower sites"
    printed: 120
    unit: µmol/L
    ours: max(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nox_umol_l)
    note: *shares
  - source: Table 7
    item: "Danshui: lowest ammonium of four lower sites"
    printed: 222
    unit: µmol/L
    ours: min(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_umol_l)
    note: *shares
  - source: Table 7
    item: "Danshui: highest ammonium of four lower sites"
    printed: 267
    unit: µmol/L
    ours: max(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_umol_l)
    note: *shares
  - source: Table 7
    item: "Danshui: lowest ratio of ammonium to nitrate + nitrite of four lower sites"
    printed: 1.8
    ours: min(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_to_nox)
    note: *shares
  - source: Table 7
    item: "Danshui: highest ratio of ammonium to nitrate + nitrite of four lower sites"
    printed: 4.5
    ours: max(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_to_nox)
    note: *shares
  - source: Abstract
    item: "DIN in the headwaters: the lowest mean of any season"
    printed: "~16"
    unit: µmol/L
    ours: min(concentrations(constituent="DIN").mean_umol_l)
  - source: Abstract
    item: "DIN downstream: the highest mean of any season"
    printed: "~430"
    unit: µmol/L
    ours: max(concentrations(constituent="DIN").mean_umol_l)
  - source: Abstract
    item: Lowest yield
    printed: "~160"
    unit: kg N/km²/yr
    ours: min(yields(constituent="DIN").yield_kg_km2)
    note: 160 is D13's yield by GM, not its mean of four.
  - source: Abstract
    item: Highest yield
    printed: "~7500"
    unit: kg N/km²/yr
    ours: max(yields(constituent="DIN").yield_kg_km2)
  - source: Abstract
    item: Yield over that of the world's rivers of like size
    printed: "~2"
    needs: the world's rivers of Fig. 5
  - source: Abstract
    item: Export per person
    printed: "~2.5"
    unit: kg N/yr
    ours: predictions(catchment="Danshui", name="all").kg_per_person
  - source: Abstract
    item: "Share of nitrate in the headwaters: the highest"
    printed: "~97"
    unit: "%"
    ours: max(concentrations(constituent="NO3", season="annual").share_pct)
  - source: Abstract
    item: Share of ammonium at the two sites nearest the mouth
    printed: "~60"
    unit: "%"
    ours: mean(concentrations(constituent="NH4", season="annual", distance_km=16).share_pct)
  - source: Sect. 2.1
    item: Area of the basin
    printed: 2726
    unit: km²
    ours: basin().area_km2
    note: Table 1 and Sect. 4.2 give 2697.
  - source: Sect. 3.1
    item: Dahan sites with more DIN in the wet season than in the dry
    printed: D03 D13
    ours: >-
      sites(concentrations(constituent="DIN", season="wet", tributary="Dahan").mean_umol_l
      > concentrations(constituent="DIN", season="dry", tributary="Dahan").mean_umol_l)
  - source: Sect. 3.1
    item: Highest share of nitrite in the Dahan
    printed: "<3"
    unit: "%"
    ours: max(concentrations(constituent="NO2", season="annual", tributary="Dahan").share_pct)
  - source: Sect. 3.1
    item: DIN in the upper Keelung
    printed: "~24"
    unit: µmol/L
    ours: >-
      mean(concentrations(constituent="DIN", season="annual", tributary="Keelung", group="upstream").mean_umol_l)
  - source: Sect. 3.1
    item: Keelung sites with less DIN in the wet season than in the dry
    printed: K05
    ours: >-
      sites(concentrations(constituent="DIN", season="wet", tributary="Keelung").mean_umol_l
      < concentrations(constituent="DIN", season="dry", tributary="Keelung").mean_umol_l)
  - source: Sect. 3.1
    item: Share of nitrate in the upper Keelung
    printed: "~94"
    unit: "%"
    ours: >-
      mean(concentrations(constituent="NO3", season="annual", tributary="Keelung", group="upstream").share_pct)
  - source: Sect. 3.1
    item: Share of ammonium in the lowest Keelung
    printed: "~68"
    unit: "%"
    ours: >-
      mean(concentrations(constituent="NH4", season="annual", site=["EPA1905", "EPA1906"]).share_pct)
  - source: Sect. 3.1
    item: Share of nitrate in the lowest Keelung
    printed: "~29"
    unit: "%"
    ours: >-
      mean(concentrations(constituent="NO3", season="annual", site=["EPA1905", "EPA1906"]).share_pct)
  - source: Sect. 3.1
    item: Share of nitrite in the lowest Keelung
    printed: "~3"
    unit: "%"
    ours: >-
      mean(concentrations(constituent="NO2", season="annual", site=["EPA1905", "EPA1906"]).share_pct)
  - source: Sect. 3.1
    item: Fall of oxygen along the Keelung
    printed: "~3.1"
    unit: µmol/L/km
    ours: >-
      slope(concentrations(constituent="DO", season="annual", tributary="Keelung").mean_umol_l,
      concentrations(constituent="DO", season="annual", tributary="Keelung").distance_km)
  - source: Sect. 3.2
    item: DIN against natural land, all sites
    printed: "-0.75"
    ours: correlations(constituent="DIN", group="all", x="natural_pct", y="concentration_mg_l").r
    tolerance: 0.05
    note: Table 3 prints another value.
  - source: Sect. 3.2
    item: DIN against runoff, upstream
    printed: 0.86
    ours: correlations(constituent="DIN", group="upstream", x="runoff_mm", y="concentration_mg_l").r
    tolerance: 0.05
    note: Table 3 prints another value.
  - source: Sect. 3.2
    item: DIN against farmland, upstream
    printed: 0.87
    ours: >-
      correlations(constituent="DIN", group="upstream", x="agricultural_pct", y="concentration_mg_l").r
    tolerance: 0.05
    note: Table 3 prints another value.
  - source: Sect. 3.2
    item: DIN against buildings, downstream
    printed: 0.71
    ours: >-
      correlations(constituent="DIN", group="downstream", x="building_pct", y="concentration_mg_l").r
    tolerance: 0.05
    note: Table 3 prints another value.
  - source: Sect. 3.3
    item: Mean share of nitrate upstream
    printed: "~88"
    unit: "%"
    ours: mean(concentrations(constituent="NO3", season="annual", group="upstream").share_pct)
  - source: Sect. 3.3
    item: Mean share of nitrate downstream
    printed: "~50"
    unit: "%"
    ours: mean(concentrations(constituent="NO3", season="annual", group="downstream").share_pct)
  - source: Sect. 3.3
    item: Mean share of ammonium downstream
    printed: "~50"
    unit: "%"
    ours: mean(concentrations(constituent="NH4", season="annual", group="downstream").share_pct)
  - source: Sect. 3.3
    item: Mean oxygen upstream
    printed: ">200"
    unit: µmol/L
    ours: mean(concentrations(constituent="DO", season="annual", group="upstream").mean_umol_l)
  - source: Sect. 3.3
    item: Mean oxygen downstream
    printed: "<120"
    unit: µmol/L
    ours: mean(concentrations(constituent="DO", season="annual", group="downstream").mean_umol_l)
  - source: Sect. 3.3
    item: Oxygen against the share of nitrate
    printed: 0.89
    ours: correlations(constituent="DIN", group="all", x="DO_mg_l", y="NO3_share_pct").r
    tolerance: 0.05
  - source: Sect. 3.3
    item: Oxygen against the share of nitrite
    printed: "-0.27"
    ours: correlations(constituent="DIN", group="all", x="DO_mg_l", y="NO2_share_pct").r
    tolerance: 0.05
  - source: Sect. 3.3
    item: Oxygen against the share of ammonium
    printed: "-0.90"
    ours: correlations(constituent="DIN", group="all", x="DO_mg_l", y="NH4_share_pct").r
    tolerance: 0.05
  - source: Sect. 3.4
    item: R² of daily yield against runoff, upstream
    printed: ">0.85"
    ours: mean(power_laws(constituent="DIN", group="upstream").r2)
    needs: the daily flows and single samples
    note: Ours is the mean of the sites.
  - source: Sect. 3.4
    item: R² of daily yield against runoff, downstream
    printed: ">0.5"
    ours: mean(power_laws(constituent="DIN", group="downstream").r2)
    needs: the daily flows and single samples
    note: Ours is the mean of the sites.
  - source: Sect. 3.5
    item: Sites whose four methods have a CV above 30%
    printed: EPA1907 K04
    ours: sites(yields_by_method(constituent="DIN", year=2003).cv_pct > 30)
  - source: Sect. 3.5
    item: Yield of the upper Keelung
    printed: "~605"
    unit: kg N/km²/yr
    ours: mean(yields(constituent="DIN", tributary="Keelung", group="upstream").yield_kg_km2)
  - source: Sect. 3.5
    item: Lowest yield of the lower Sindian
    printed: ">2500"
    unit: kg N/km²/yr
    ours: min(yields(constituent="DIN", tributary="Sindian", group="downstream").yield_kg_km2)
  - source: Sect. 4.1
    item: "Runoff with population is the best model: its rank by AICc"
    printed: 1
    ours: model_ranking(group="all", terms="log10(runoff_m) + log10(population_per_km2)").rank_aicc
  - source: Sect. 4.1
    item: Population coefficient over that of Smith 2003
    printed: "~1.5"
    ours: >-
      regressions(name="all", term="population_per_km2").estimate
      / smith(name="Smith 2003", term="population_per_km2").estimate
  - source: Sect. 4.1
    item: "Population is insignificant upstream: its p-value beside runoff"
    printed: ">0.05"
    ours: >-
      model_ranking(group="upstream", terms="log10(runoff_m)
      + log10(population_per_km2)").max_p_value
  - source: Sect. 4.1
    item: "Farmland is insignificant upstream: its p-value beside runoff"
    printed: ">0.05"
    ours: model_ranking(group="upstream", terms="log10(runoff_m) + agricultural_pct").max_p_value
    note: The paper names no level here. Table 6 keeps only terms with p far below 0.01.
  - source: Sect. 4.1
    item: Deposition of 2100 kg N/km²/yr exceeds the yield at most of the 8 upstream sites
    printed: ">4"
    unit: sites
    ours: sum(yields(constituent="DIN", group="upstream").yield_kg_km2 < 2100)
  - source: Sect. 4.1
    item: Runoff in 2004-2005 over that in 2002-2003
    printed: "~2"
    ours: >-
      mean(runoff(season="annual", year=[2004, 2005]).runoff_mm)
      / mean(runoff(season="annual", year=[2002, 2003]).runoff_mm)
    needs: the daily flows
  - source: Sect. 4.1
    item: Soil nitrogen at S12, 690,900 kg N/km², over the site's yield
    printed: "~1300"
    ours: 690900 / yields(constituent="DIN", site="S12").yield_kg_km2
  - source: Sect. 4.1
    item: Mean discharge of the river
    printed: "~120"
    unit: m³/s
    ours: basin().runoff_mm * basin().area_km2 * 1000 / (365 * 86400)
    note: Ours is from Table 1's runoff in 2003, which was a dry year.
  - source: Sect. 4.1
    item: The treatment plant's share of the export
    printed: "<1"
    unit: "%"
    ours: >-
      100 * 1718e-3 * 500000 * 365 * 14.007e-6
      / predictions(catchment="Danshui", name="all").export_t
    note: Ours is from the 1718 µmol/L and 500,000 m³/day of the same paragraph.
  - source: Sect. 4.2
    item: Yield of the whole basin
    printed: "~200000"
    unit: mol/km²/yr
    ours: predictions(catchment="Danshui", name="all").yield_kg_km2 / 0.014007
    note: The paper's own 5402 kg N/km²/yr is 386,000 mol/km²/yr.
  - source: Sect. 4.2
    item: Export of the whole basin
    printed: "~14000"
    unit: t N/yr
    ours: predictions(catchment="Danshui", name="all").export_t
  - source: Sect. 4.2
    item: Export over that by the equation of Smith 2003
    printed: "~20"
    ours: >-
      predictions(catchment="Danshui", name="all").export_t
      / predictions(catchment="Danshui", name="Smith 2003").export_t
    note: The paper's 659 t N/yr does not follow from the equation that it prints.
  - source: Sect. 4.2
    item: Export over that by the equation of Smith 2005
    printed: "~1.5"
    ours: >-
      predictions(catchment="Danshui", name="all").export_t
      / predictions(catchment="Danshui", name="Smith 2005 large").export_t
  - source: Sect. 4.2
    item: Export per person with twice the runoff, as in 2004
    printed: "~4.3"
    unit: kg N/yr
    ours: predictions_by_runoff(catchment="Danshui", name="all", runoff_factor=2).kg_per_person
  - source: Sect. 4.2
    item: Mean export per person of the world's rivers
    printed: 2.99
    unit: kg N/yr
    needs: the 79 rivers that the paper compiled
  - source: Sect. 4.2
    item: Area of the 92 rivers of Oceania in Fig. 6
    printed: "~1400000"
    unit: km²
    needs: the rivers of Fig. 6
  - source: Sect. 4.2
    item: Share of the world's export of 24.8 Tg N/yr
    printed: "~0.060"
    unit: "%"
    ours: 100 * predictions(catchment="Danshui", name="all").export_t / 24.8e6
  - source: Sect. 4.3
    item: Highest mean oxygen of a site in 2003
    printed: 267
    unit: µmol/L
    ours: max(oxygen().oxygen_umol_l)
    needs: the single samples
  - source: Sect. 4.3
    item: "The nitrification estimate follows the oxygen: sites where it falls below zero"
    printed: none
    ours: sites(oxygen().estimate_umol_l < 0)
    note: The paper uses the samples of 2003. Without them, ours is from Table 2's means.
  - source: Sect. 4.3
    item: "Most DIN leaves as ammonium: its lowest ratio to nitrate + nitrite near the mouth"
    printed: ">1"
    ours: min(ammonium_ratios(name=["EPA1906", "EPA1907"]).nh4_to_nox)
  - source: Sect. 4.3
    item: "Larger rivers carry less ammonium: slope of log ratio on log area"
    printed: "<0"
    ours: >-
      slope(log10(ammonium_ratios(kind="river").nh4_to_nox),
      log10(ammonium_ratios(kind="river").area_km2))
  - source: Sect. 5
    item: Export per person with a runoff of 2.4 m
    printed: "~2.99"
    unit: kg N/yr
    ours: >-
      predictions(catchment="Danshui", name="all").kg_per_person * (2400 / basin().runoff_mm)
      ** regressions(name="all", term="runoff_m").estimate
