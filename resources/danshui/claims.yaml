# The numbers of Lee et al. (2014), and where the results hold ours. docs/analysis.md explains
# the format. Without a `tolerance`, a number must agree to its printed digits, or within 10% if
# it is printed as "about" (~). What the paper takes from maps, a census or other studies is not
# listed: it is no result of theirs.

lookups:
  basin: table1_basin.csv
  smith: table6_smith.csv

tables:
  - source: Table 1
    file: table1_sites.csv
    needs: the daily flows
    inputs: Runoff of the sites in 2003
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

  - source: Table 2
    file: table2_concentrations.csv
    needs: the single samples
    inputs: Samples, DIN, shares and oxygen of the sites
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

  # README.md says how each tolerance follows from the digits of Tables 1, 2 and 4.
  - source: Table 3
    file: table3_5_correlations.csv
    rows: {row: population}
    columns: &correlation
      r:
        item: "{y} against {x}, {group} sites"
        ours: correlations(constituent="DIN", group=group, x=x, y=y).r
        tolerance: tolerance
    note: >-
      Ours is of all 20 sites, like the table's other rows. The population row seems to be of the 14
      with over 30 µmol/L of DIN: without D13, K03 to K06 and S12 it is -0.30, 0.97, -0.11, -0.70,
      0.19 and -0.41, where the paper has the same but for -0.38.

  - source: Table {table}
    file: table3_5_correlations.csv
    rows: {row: other}
    columns: *correlation

  - source: Table 5
    file: table3_5_correlations.csv
    rows: {row: concentration}
    columns: *correlation
    note: The concentrations are those of 2003, like the yields.

  - source: Table 4
    file: table4_yields.csv
    rows: {method: LI}
    needs: the daily flows and single samples
    inputs: Yields of the sites by four methods
    columns:
      yield_kg_km2:
        item: "{site}: yield by LI"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).LI

  - source: Table 4
    file: table4_yields.csv
    rows: {method: GM}
    needs: the daily flows and single samples
    inputs: Yields of the sites by four methods
    columns:
      yield_kg_km2:
        item: "{site}: yield by GM"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).GM

  - source: Table 4
    file: table4_yields.csv
    rows: {method: FW}
    needs: the daily flows and single samples
    inputs: Yields of the sites by four methods
    columns:
      yield_kg_km2:
        item: "{site}: yield by FW"
        unit: kg N/km²/yr
        ours: yields_by_method(site=site, constituent="DIN", year=year).FW

  - source: Table 4
    file: table4_yields.csv
    rows: {method: RC}
    needs: the daily flows and single samples
    inputs: Yields of the sites by four methods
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
        tolerance: 0.5 + 0.5
        note: &areas Table 1 rounds the areas, and Table 6 seems to cut their decimals off.
      area_max_km2:
        item: "{name} sites: largest catchment"
        unit: km²
        ours: equations(constituent="DIN", name=name).area_max_km2
        tolerance: 0.5 + 0.5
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

  # A fit's three coefficients, printed to ±0.005, move the whole basin's export by up to 5%.
  - source: Table 6
    file: table6_exports.csv
    rows: {name: all}
    tolerance: 0.05 * printed
    columns: &exports
      export_t:
        item: "Export of the whole basin by the equation '{name}'"
        unit: t N/yr
        ours: predictions(constituent="DIN", catchment="Danshui", name=name).export_t
      yield_kg_km2:
        item: "Yield of the whole basin by the equation '{name}'"
        unit: kg N/km²/yr
        ours: predictions(constituent="DIN", catchment="Danshui", name=name).yield_kg_km2

  # Smith's equations are applied as printed. That leaves 14 or 14.007 g/mol, and the rounding of
  # the basin's area, runoff and population.
  - source: Table 6
    file: table6_exports.csv
    rows: {name: Smith 2003}
    tolerance: 0.001 * printed + 0.5
    columns: *exports
    note: >-
      The printed equation gives 3.99 + 0.75 log 1.938 + 0.35 log 2187 = 5.374 in log mol/km²/yr.
      With × in place of the second +, it gives 4.242, which is the paper's 244 kg N/km²/yr and
      659 t N/yr to the digit: most likely one mistyped sign.

  - source: Table 6
    file: table6_exports.csv
    rows: {name: Smith 2005 large}
    tolerance: 0.001 * printed + 0.5
    columns: *exports

  - source: Table 7
    file: table7_rivers.csv
    columns:
      nh4_to_nox:
        item: "{river}: ammonium over nitrate + nitrite"
        ours: ammonium_ratios(kind="river", name=river).nh4_to_nox

claims:
  # Three shares, each printed to ±0.5. Those of the other 17 sites add up.
  - source: Table 2
    item: "K02: the three shares add up"
    printed: 100
    unit: "%"
    ours: sum(concentrations(site="K02", part_of="DIN", season="annual").share_pct)
    tolerance: 3 * 0.5
    note: &shares >-
      Sect. 2.3 defines DIN as the sum of the three species. The table has 64 + 9 + 37 at K02,
      39 + 8 + 58 at S03 and 92 + 3 + 7 at K03. Each share may be a mean of only those samples in
      which that species was measured or detected. No yield depends on the shares.
  - source: Table 2
    item: "S03: the three shares add up"
    printed: 100
    unit: "%"
    ours: sum(concentrations(site="S03", part_of="DIN", season="annual").share_pct)
    tolerance: 3 * 0.5
    note: *shares
  - source: Table 2
    item: "K03: the three shares add up"
    printed: 100
    unit: "%"
    ours: sum(concentrations(site="K03", part_of="DIN", season="annual").share_pct)
    tolerance: 3 * 0.5
    note: *shares
  - source: Table 6
    item: Largest p-value of a coefficient
    printed: "<0.01"
    ours: max(regressions(name=["all", "upstream", "downstream"]).p_value)
  - source: Table 7
    item: "Danshui: lowest nitrate + nitrite of four lower sites"
    printed: 49
    unit: µmol/L
    ours: min(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nox_umol_l)
    needs: &species the single samples, since mean DIN times a mean share is not a species' mean
  - source: Table 7
    item: "Danshui: highest nitrate + nitrite of four lower sites"
    printed: 120
    unit: µmol/L
    ours: max(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nox_umol_l)
    needs: *species
  - source: Table 7
    item: "Danshui: lowest ammonium of four lower sites"
    printed: 222
    unit: µmol/L
    ours: min(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_umol_l)
    needs: *species
  - source: Table 7
    item: "Danshui: highest ammonium of four lower sites"
    printed: 267
    unit: µmol/L
    ours: max(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_umol_l)
    needs: *species
  - source: Table 7
    item: "Danshui: lowest ratio of ammonium to nitrate + nitrite of four lower sites"
    printed: 1.8
    ours: min(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_to_nox)
    needs: *species
  - source: Table 7
    item: "Danshui: highest ratio of ammonium to nitrate + nitrite of four lower sites"
    printed: 4.5
    ours: max(ammonium_ratios(name=["EPA1905", "EPA1906", "EPA1907", "EPA1909"]).nh4_to_nox)
    needs: *species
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
    note: Ours is D13's mean of four. Its yield by GM is 160.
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
  - source: Sect. 3.1
    item: Dahan sites with more DIN in the wet season than in the dry
    printed: D03 D13
    ours: >-
      sites(concentrations(constituent="DIN", season="wet", tributary="Dahan").mean_umol_l
      > concentrations(constituent="DIN", season="dry", tributary="Dahan").mean_umol_l)
  - source: Sect. 3.1
    item: Share of nitrite in the Dahan's DIN
    printed: "<3"
    unit: "%"
    ours: >-
      100 * sum(concentrations(constituent="NO2", season="annual", tributary="Dahan").mean_umol_l)
      / sum(concentrations(constituent="DIN", season="annual", tributary="Dahan").mean_umol_l)
    note: Read for the five sites together, like Sect. 3.3's oxygen. Single sites reach 5%.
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
    tolerance: 0.006
    note: Table 3 prints -0.79, which reproduces. The text may keep a value from an earlier draft.
  - source: Sect. 3.2
    item: DIN against runoff, upstream
    printed: 0.86
    ours: correlations(constituent="DIN", group="upstream", x="runoff_mm", y="concentration_mg_l").r
    tolerance: 0.007
    note: Table 3 prints 0.82, which reproduces. The text may keep a value from an earlier draft.
  - source: Sect. 3.2
    item: DIN against farmland, upstream
    printed: 0.87
    ours: >-
      correlations(constituent="DIN", group="upstream", x="agricultural_pct", y="concentration_mg_l").r
    tolerance: 0.018
    note: Table 3 prints 0.86.
  - source: Sect. 3.2
    item: DIN against buildings, downstream
    printed: 0.71
    ours: >-
      correlations(constituent="DIN", group="downstream", x="building_pct", y="concentration_mg_l").r
    tolerance: 0.009
    note: Table 3 prints 0.68, which reproduces. The text may keep a value from an earlier draft.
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
    tolerance: 0.009
  - source: Sect. 3.3
    item: Oxygen against the share of nitrite
    printed: "-0.27"
    ours: correlations(constituent="DIN", group="all", x="DO_mg_l", y="NO2_share_pct").r
    tolerance: 0.079
  - source: Sect. 3.3
    item: Oxygen against the share of ammonium
    printed: "-0.90"
    ours: correlations(constituent="DIN", group="all", x="DO_mg_l", y="NH4_share_pct").r
    tolerance: 0.009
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
    printed: ">0.01"
    ours: >-
      model_ranking(group="upstream", terms="log10(runoff_m)
      + log10(population_per_km2)").max_p_value
    note: The paper calls a term significant if p is far below 0.01.
  - source: Sect. 4.1
    item: "Farmland is insignificant upstream: its p-value beside runoff"
    printed: ">0.01"
    ours: model_ranking(group="upstream", terms="log10(runoff_m) + agricultural_pct").max_p_value
    note: >-
      The paper calls a term significant if p is far below 0.01. Ours enters the share as it is.
      Its logarithm, which the paper's model would take, has p = 0.136.
  - source: Sect. 4.1
    item: "D13: daily yield in the jump of mid-2002"
    printed: "~28"
    unit: kg N/km²/day
    needs: &windows the daily flows, the single samples and the dates of Fig. 4g's windows
  - source: Sect. 4.1
    item: "D13: daily yield in the period after it"
    printed: "~0.38"
    unit: kg N/km²/day
    needs: *windows
  - source: Sect. 4.1
    item: "D13: daily yield from then on"
    printed: "~4.2"
    unit: kg N/km²/day
    needs: *windows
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
    needs: the flow at the mouth, and the years of this mean
    note: For 2003, Table 1's 1,938 mm on 2,697 km² is 166 m³/s, and its two lowest sites carry 60.
  - source: Sect. 4.1
    item: The treatment plant's share of the water
    printed: "<5"
    unit: "%"
    ours: 100 * 500000 / (120 * 86400)
    note: From the 500,000 m³/day and 120 m³/s of the same paragraph.
  - source: Sect. 4.1
    item: The treatment plant's share of the export
    printed: "<1"
    unit: "%"
    ours: >-
      100 * 1718e-3 * 500000 * 365 * 14.007e-6
      / predictions(catchment="Danshui", name="all").export_t
    note: >-
      The same paragraph's 1718 µmol/L in 500,000 m³/day is 12 t N a day, or 4,392 t a year. One
      day's effluent over a year's export is 0.08%, which may be the slip. The volume is the plant's
      capacity, but it would have to run at a thirtieth of that to stay under 1%.
  - source: Sect. 4.2
    item: Yield of the river in Fig. 5
    printed: "~200000"
    unit: mol/km²/yr
    ours: >-
      sum(yields(site=["EPA1906", "EPA1907"]).load_kg)
      / sum(yields(site=["EPA1906", "EPA1907"]).area_km2) / 0.014007
    note: >-
      Ours is measured, at the two lowest sites. The 14,000 t N/yr of the same paragraph come from
      the regression, and are 370,000 mol/km²/yr.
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
    note: >-
      It rests on Table 6's 659 t N/yr, most likely a mistyped sign. The printed equation gives
      8,947, and 14,813 / 8,947 is 1.66. The river still exports more than the equation says.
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
    item: Share of the world's land
    printed: 0.0018
    unit: "%"
    ours: 100 * basin().area_km2 / 149e6
    note: The paper gives no land area. Ours is 149 million km².
  - source: Sect. 4.2
    item: The river yields more than the 720 that NEWS gives for Oceania
    printed: ">720"
    unit: kg N/km²/yr
    ours: yields(constituent="DIN", site="EPA1906").yield_kg_km2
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
    item: "The nitrification estimate follows the oxygen: its slope on the observed"
    printed: ">0"
    ours: slope(oxygen().estimate_umol_l, oxygen().oxygen_umol_l)
    needs: the single samples of 2003
  - source: Sect. 4.3
    item: "Most DIN leaves as ammonium: its lowest share at the two sites nearest the mouth"
    printed: ">50"
    unit: "%"
    ours: min(concentrations(constituent="NH4", season="annual", distance_km=16).share_pct)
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
