properties:
  trends:
    description: Changes in flow-normalised load and concentration, and the Kendall tests.
    type: object
    additionalProperties: false
    default: {}
    properties:
      methods:
        description: >-
          What normalises the loads. By default `wrtds` if the basin's `methods` has `wrtds` or
          `wrtds_k`, and otherwise `recommended` if it has that.
        type: array
        items: {type: string, enum: [recommended, wrtds]}
        uniqueItems: true
        default: []
      periods:
        description: >-
          Pairs of years to compare, such as `[[1990, 2020], [2010, 2020]]`, or of groups of years,
          such as `[[[1990, 1999], [2010, 2019]]]`. By default, each record's first and last year.
        type: array
        items:
          type: array
          items:
            anyOf:
              - {type: integer}
              - {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
          minItems: 2
          maxItems: 2
          uniqueItems: true
        uniqueItems: true
        default: []
      months: &months
        description: The months to take, such as `[12, 1, 2]`. By default, the whole year.
        type: array
        items: {type: integer, minimum: 1, maximum: 12}
        uniqueItems: true
        default: []
      flow_window_years:
        description: Each year meets the flows of this many years on either side. With 0, of all years.
        type: integer
        minimum: 0
        maximum: 100
        default: 0
      flow_break:
        description: The last day before an abrupt change in the flows, such as `1990-09-30`.
        type: string
      flow_dates:
        description: The first and the last day of the flows to normalise with. By default, all.
        type: array
        items: {type: string}
        minItems: 2
        maxItems: 2
      wall:
        description: The last day before an abrupt change in concentration. Each side is smoothed alone.
        type: string
      replicates:
        description: >-
          Draws of the bootstrap of WRTDS; `recommended` draws 0.4 times as many daily records, and
          at least 20. With 0 there are no intervals, and no waiting.
        anyOf:
          - {type: integer, minimum: 19, maximum: 10000}
          - {type: integer, const: 0}
        default: 100
      block_days:
        description: Length of the blocks in which the bootstrap of WRTDS draws samples, in days.
        type: integer
        minimum: 1
        maximum: 3660
        default: 200
      kendall:
        description: The seasonal Kendall test.
        type: object
        additionalProperties: false
        default: {}
        properties:
          seasons:
            description: Seasons in a year. `auto` takes as many as the sparsest part of a record fills.
            anyOf:
              - {type: integer, enum: [1, 2, 3, 4, 6, 12]}
              - {type: string, const: auto}
            default: auto
          serial_correlation:
            description: Allow for correlation between seasons. `auto` does so from ten years on.
            anyOf:
              - {type: boolean}
              - {type: string, const: auto}
            default: auto
          flow_adjust:
            description: Test the concentrations relative to what is usual at their flow.
            type: boolean
            default: false
  targets:
    description: >-
      What the river should meet. Each has a `constituent` and one of `load_kg`, `yield_kg_km2`,
      `mg_l`, `cut_pct` and `per_100ml`.
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [constituent]
      properties:
        constituent: {type: string, description: What the target is for.}
        site: {type: string, description: "Where it holds. By default, at every site."}
        name: {type: string, description: "What the results call it. By default, its size and months."}
        months: *months
        load_kg: {type: number, exclusiveMinimum: 0, description: The highest load in those months.}
        yield_kg_km2: {type: number, exclusiveMinimum: 0, description: The highest yield.}
        mg_l:
          description: The highest flow-weighted concentration. It also gets a load-duration curve.
          type: number
          exclusiveMinimum: 0
        per_100ml:
          description: The criterion for a count of organisms. It gets only a load-duration curve.
          type: number
          exclusiveMinimum: 0
        cut_pct:
          description: The cut from the mean load of `baseline_years`.
          type: number
          minimum: 0
          exclusiveMaximum: 100
        baseline_years:
          description: One year, or the first and the last, such as `[2008, 2012]`.
          type: array
          items: {type: integer}
          minItems: 1
          maxItems: 2
        zones_pct:
          description: Where a curve's flow zones meet, in percent of days exceeded. By default `[10, 40, 60, 90]`.
          type: array
          items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 100}
          uniqueItems: true
        margin_pct:
          description: A curve's margin of safety. By default 0.
          type: number
          minimum: 0
          exclusiveMaximum: 100
        statistic:
          description: >-
            What sums up a zone's samples: `geomean`, `mean`, `median` or a percentile. By default
            `geomean` for counts and `mean` for masses.
          anyOf:
            - {type: string, enum: [geomean, mean, median]}
            - {type: number, exclusiveMinimum: 0, maximum: 100}
        point_sources_per_day:
          description: A curve's wasteload allocation, in kg or counts a day. By default 0.
          type: number
          minimum: 0
