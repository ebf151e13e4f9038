properties:
  advice:
    description: How often to sample each site. `false` switches the advice off.
    default: {}
    anyOf:
      - {type: boolean, const: false}
      - type: object
        additionalProperties: false
        properties:
          tolerance_pct:
            description: The error of an annual load that you can accept, in percent either way.
            type: number
            minimum: 1
            maximum: 1000
            default: 20
          years_pct:
            description: The percentage of years in which the load must be within the tolerance.
            type: number
            minimum: 50
            maximum: 99
            default: 80
          storm_samples:
            description: The storm samples a year whose worth is tried, on top of each interval.
            type: integer
            minimum: 1
            maximum: 36
            default: 6
          methods:
            description: >-
              The load estimators to advise for. `wrtds`, `wrtds_k` and `loadest`
              are refitted to every simulated survey and are far slower.
            type: array
            items: {type: string}
            minItems: 1
            uniqueItems: true
            default: [FW]
