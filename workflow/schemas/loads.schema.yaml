properties:
  constituents:
    description: The constituents that get loads. By default, all that are sampled or summed.
    type: array
    items: {type: string}
    minItems: 1
    uniqueItems: true
  year_start_month:
    description: The month in which a year starts. A year is named after the one in which it ends.
    type: integer
    minimum: 1
    maximum: 12
    default: 1
  methods:
    description: >-
      The load estimators. By default `LI`, `GM`, `FW`, `RC`, `mean4` and `recommended`. With `[]`,
      a basin gets only the load-duration curves of its `targets`, and Kendall tests.
    type: array
    items: {type: string}
    uniqueItems: true
  donors:
    description: >-
      For each gauge, the gauges that fill its gaps, in order. A gauge without an entry gets
      donors by correlation. `[]`, for one gauge or in place of the mapping, turns donors off.
    anyOf:
      - type: object
        additionalProperties: {type: array, items: {type: string}, uniqueItems: true}
      - {type: array, maxItems: 0}
    default: {}
  filling:
    description: >-
      How a donor's flow becomes the gauge's. `calibrated` learns that from the days that both
      measured, and also fills gaps with little water from weak donors or by recession.
    enum: [area_ratio, calibrated]
    default: area_ratio
  max_interpolated_days:
    description: The longest hole in a gauge's flow that is interpolated if no donor fills it.
    type: integer
    minimum: 0
    maximum: 366
    default: 3
  seasons:
    description: The months of each season. Every month belongs to exactly one.
    type: object
    minProperties: 1
    additionalProperties:
      type: array
      items: {type: integer, minimum: 1, maximum: 12}
      minItems: 1
    default: {Dec-Feb: [12, 1, 2], Mar-May: [3, 4, 5], Jun-Aug: [6, 7, 8], Sep-Nov: [9, 10, 11]}
  site_figures:
    description: >-
      Which sites get figures and daily tables of their own: `all`, `none`, a list of sites,
      or `auto`, which is all in a basin of up to 50 sites and none in a larger one.
    anyOf:
      - {type: string, enum: [auto, all, none]}
      - {type: array, items: {type: string}}
    default: auto
  batch_size:
    description: >-
      The most sites that one job takes. By default 50, or 150 in a basin of over 400 sites. Lower
      it to use more of a cluster. It changes no result.
    type: integer
    minimum: 1
    maximum: 200
