properties:
  wrtds:
    description: Settings of `wrtds` and `wrtds_k`. The defaults are EGRET's.
    type: object
    additionalProperties: false
    default: {}
    properties:
      window_years:
        description: Half-width of the window in time, in years (EGRET's `windowY`).
        type: number
        minimum: 0.1
        default: 7
      window_ln_q:
        description: Half-width of the window in the natural log of flow (`windowQ`).
        type: number
        minimum: 0.1
        default: 2
      window_season:
        description: Half-width of the window in season, in years (`windowS`).
        type: number
        minimum: 0.01
        default: 0.5
      min_samples:
        description: The windows widen until they hold this many samples (`minNumObs`).
        type: integer
        minimum: 10
        default: 100
      min_uncensored:
        description: The windows widen until they hold this many uncensored ones (`minNumUncen`).
        type: integer
        minimum: 10
        default: 50
      edge_adjust:
        description: Widens the window in time near the ends of the record (`edgeAdjust`).
        type: boolean
        default: true
      rho:
        description: Correlation of the residuals of `wrtds_k` from one day to the next.
        type: number
        minimum: 0
        exclusiveMaximum: 1
        default: 0.9
  loadest:
    description: Settings of `loadest`.
    type: object
    additionalProperties: false
    default: {}
    properties:
      model:
        description: One of LOADEST's models 1 to 9, or `auto` for the one of lowest AIC.
        anyOf:
          - {type: integer, minimum: 1, maximum: 9}
          - {type: string, enum: [auto]}
        default: auto
      terms:
        description: >-
          The terms of LOADEST's model 99, in place of `model`, such as `[ln(flow),
          ln(specific_conductance)]`. They are written like those of `surrogate`.
        type: array
        items: {type: string, pattern: '\S'}
        minItems: 1
        uniqueItems: true
  beale_stratified:
    description: Settings of `beale_stratified`.
    type: object
    additionalProperties: false
    default: {}
    properties:
      flow_percentiles:
        description: The percentiles of a year's daily flows at which the strata are cut.
        type: array
        items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 100}
        minItems: 1
        maxItems: 9
        uniqueItems: true
        default: [50, 80]
