# The file that a basin's `generate.scenario` names. Concentrations are in µmol/L.
type: object
additionalProperties: false
required: [wetness, gauges, constituents]
properties:
  wetness:
    description: Each year's runoff, as a multiple of the sites table's `runoff_mm`.
    type: object
    minProperties: 1
    propertyNames: {pattern: '^[12]\d{3}$'}
    additionalProperties: {type: number, exclusiveMinimum: 0}
  floods:
    description: The days on which a large storm strikes the whole basin.
    type: array
    items: &day {type: string, pattern: '^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$'}
    default: []
  gauges:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [area_km2]
      properties:
        area_km2: {type: number, exclusiveMinimum: 0}
        outages:
          description: The first and last day of each stretch without a record.
          type: array
          items: {type: array, items: *day, minItems: 2, maxItems: 2}
          default: []
  daily_sites:
    description: >-
      Further sites, sampled on every day of the scenario. Each is a row of both tables: its `gauge`,
      `area_km2` and `group`, the columns that `constituents` names, and any other attribute.
    type: object
    default: {}
    additionalProperties:
      type: object
      required: [gauge, area_km2, group]
      properties:
        gauge: {type: string}
        group: {type: string}
        area_km2: {type: number, exclusiveMinimum: 0}
        name: {type: string}
        tributary: {type: string}
        downstream: {type: string}
      additionalProperties: {type: number}
  constituents:
    type: object
    minProperties: 1
    additionalProperties:
      type: object
      additionalProperties: false
      required: [mean, element]
      properties:
        mean: {description: The column of the mean concentration., type: string}
        sd: {description: The column of its standard deviation., type: string}
        share_pct: {description: The column of this species' share of that mean., type: string}
        element: {type: string, enum: [N, P, C, S, Si, O2]}
        detection_limit: {type: number, minimum: 0, default: 0}
        slopes:
          description: The slope of ln C on ln Q, by group or by site.
          type: object
          additionalProperties: {type: number}
          default: {}
