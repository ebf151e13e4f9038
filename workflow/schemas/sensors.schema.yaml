properties:
  surrogates:
    description: >-
      For each constituent, the sensors that may stand in for it, such as `{TP: [turbidity]}`. By
      default every sensor of the site is a candidate. `[]` allows none.
    type: object
    additionalProperties: {type: array, items: {type: string}, uniqueItems: true}
    default: {}
  readings:
    description: How the sensors' readings are used.
    type: object
    additionalProperties: false
    default: {}
    properties:
      tolerance_minutes:
        description: >-
          How far from a sample its reading may be. By default 60, or half the step of a sensor
          that reads less often than every two hours.
        type: number
        minimum: 0
        maximum: 1440
      skip:
        description: The kinds of doubted readings that count as outages. By default all are used.
        type: array
        items: {type: string, enum: [marked, spike, flat, ceiling, drift, clock]}
        uniqueItems: true
        default: []
  storm_events:
    description: Whether to write `storm_events.csv`. By default, if the basin has `sensors`.
    type: boolean
  surrogate:
    description: >-
      For each constituent, the `terms`, `response` and `exclude` of the method `surrogate`, such as
      `{SSC: {terms: [log(turbidity), log(flow)]}}`. By default the terms are chosen.
    type: object
    default: {}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        terms:
          description: >-
            The terms besides the intercept: `flow`, `time` or a sensor, alone or within `log()`,
            `ln()` or `sqrt()` and perhaps with `^2`; `sin`, `cos`, `sin2` and `cos2`.
          type: array
          items: {type: string, pattern: '\S'}
          minItems: 1
          uniqueItems: true
        response:
          description: The scale of concentration. `log` is to base 10.
          type: string
          enum: [log, ln, linear]
        exclude:
          description: Samples to leave out of the fit, by day or minute, such as `2013-02-07 13:00`.
          type: array
          items: {type: string, pattern: '^\d{4}-\d\d-\d\d([ T]\d\d:\d\d)?$'}
