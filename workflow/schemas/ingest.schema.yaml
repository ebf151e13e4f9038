properties:
  sites:
    description: Path of the sites table.
    type: string
  gauges:
    description: Path of the gauges table.
    type: string
  discharge:
    description: Path of the discharge table, a glob, or a list of them.
    anyOf: &paths
      - {type: string}
      - {type: array, items: {type: string}, minItems: 1}
  samples:
    description: Path of the samples table, a glob, or a list of them.
    anyOf: *paths
  yields:
    description: Path of a table of published yields, in place of the time series.
    type: string
  sums:
    description: "Constituents that are sums of others, such as `{DIN: [NO3, NO2, NH4]}`."
    type: object
    additionalProperties: {type: array, items: {type: string}, minItems: 1, uniqueItems: true}
    default: {}
  negative_flow:
    description: >-
      What a negative flow means. `keep` leaves it, and its year gets no load. `zero` counts it as
      no flow. `missing` makes it a gap, which may then be filled.
    type: string
    enum: [keep, zero, missing]
    default: keep
