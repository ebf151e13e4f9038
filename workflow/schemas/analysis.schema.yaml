properties:
  analysis:
    description: Which yields the sites are compared by, and what they are compared with.
    type: object
    additionalProperties: false
    default: {}
    properties:
      method:
        description: >-
          The method whose yields are compared. By default `mean4`; without it `recommended`;
          without that, the method that gives the most yields.
        type: string
      years:
        description: The years that yields are averaged over. By default, those most sites share.
        type: array
        items: {type: integer}
        minItems: 1
        uniqueItems: true
      max_donor_pct:
        description: A site's year is left out if more of its water than this is from donors.
        type: number
        minimum: 0
        maximum: 100
        default: 50
      replicates:
        description: Monte Carlo replicates that carry the yields' errors into the regressions.
        type: integer
        minimum: 100
        maximum: 1000000
        default: 10000
      concentrations:
        description: Path of a published summary of concentrations, for a basin without samples.
        type: string
      equations:
        description: Paths of tables of published yield equations, to set beside the fitted ones.
        type: array
        items: {type: string}
        default: []
      catchments:
        description: >-
          Catchments to predict for. Each is the path of a table, or a mapping of `name`,
          `area_km2`, `runoff_mm` and the regressions' terms.
        type: array
        default: []
        items:
          anyOf:
            - {type: string}
            - type: object
              required: [name, area_km2, runoff_mm]
              additionalProperties: {type: number}
              properties:
                name: {description: The catchment's name., type: string}
                group: {description: The group of sites that it resembles., type: string}
                area_km2: {description: Its area., type: number, exclusiveMinimum: 0}
                runoff_mm: {description: Its annual runoff., type: number, exclusiveMinimum: 0}
      rivers:
        description: Paths of tables of other rivers, to draw beside the sites.
        type: array
        items: {type: string}
        default: []
      nitrogen:
        description: Names the nitrogen species and oxygen, which switches their analyses on.
        type: object
        additionalProperties: false
        required: [nitrate]
        properties:
          nitrate: {description: "The constituent that is nitrate, or nitrate + nitrite.", type: string}
          nitrite: {description: The constituent that is nitrite., type: string}
          ammonium: {description: The constituent that is ammonium., type: string}
          oxygen: {description: The constituent that is dissolved oxygen., type: string}
          start_oxygen_umol_l:
            description: The oxygen before any nitrification. By default, the highest site mean.
            type: number
            exclusiveMinimum: 0
      runoff_sites:
        description: >-
          The sites of the figure of daily yield against runoff, as up to four lists of up to three.
          The sites of a list share their panels.
        type: array
        minItems: 1
        maxItems: 4
        items: {type: array, items: {type: string}, minItems: 1, maxItems: 3, uniqueItems: true}
      claims:
        description: Path of a YAML file of a publication's numbers, to compare in `reproduction.csv`.
        type: string
  regressions:
    description: >-
      Regressions of log10 yield on the sites' attributes. By default, runoff with population,
      and runoff with each land use.
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name:
          description: The regression's name in the results.
          type: string
          minLength: 1
        response:
          description: The yield in kilograms or in moles of the element.
          type: string
          enum: [yield_kg_km2, yield_mol_km2]
          default: yield_kg_km2
        log_terms:
          description: Columns that enter as their log10. `runoff_m` is annual runoff in metres.
          type: array
          items: {type: string}
          uniqueItems: true
          default: []
        terms:
          description: Columns that enter as they are.
          type: array
          items: {type: string}
          uniqueItems: true
          default: []
        group:
          description: Fit only the sites with this value in the `group` column.
          type: string
          default: all
        constituents:
          description: Fit only these constituents. By default, all.
          type: array
          items: {type: string}
          uniqueItems: true
