properties:
  monte_carlo:
    description: >-
      The sampling designs to simulate. `true` runs every design that a site's record can carry,
      and `false` none. A mapping runs only the designs that it names, each `true` or with options.
    default: true
    anyOf:
      - {type: boolean}
      - type: object
        additionalProperties: false
        properties:
          random:
            description: Random subsets of the sample days (Lee et al. 2009).
            anyOf:
              - {type: boolean}
              - type: object
                additionalProperties: false
                properties:
                  sizes:
                    description: >-
                      The numbers of samples. By default 10, 20, … up to the pool, in growing
                      steps in a pool of 410 days or more.
                    type: array
                    items: {type: integer, minimum: 3, maximum: 100000}
                    minItems: 1
                    maxItems: 100
                    uniqueItems: true
                  replicates: &replicates
                    description: >-
                      The draws at each size or interval. By default 10,000 for `random` and 100
                      for the other designs, or fewer for a slow method. A number given here holds
                      for every method.
                    type: integer
                    minimum: 2
                    maximum: 10000000
                  methods: &methods
                    description: The load estimators to try. By default, those of the design's paper.
                    type: array
                    items: {type: string}
                    minItems: 1
                    maxItems: 30
                    uniqueItems: true
          interval:
            description: A sample every so many days (Worrall et al. 2013).
            anyOf:
              - {type: boolean}
              - type: object
                additionalProperties: false
                properties:
                  intervals: &intervals
                    description: >-
                      The days between samples. By default 1 to 31 for `interval`, 2 to 30 for
                      `survey`, and 7, 14 and 30 for `storm` and `stratified`.
                    type: array
                    items: {type: integer, minimum: 1, maximum: 120}
                    minItems: 1
                    uniqueItems: true
                  replicates: *replicates
                  methods: *methods
                  pilot_site:
                    description: >-
                      A near-daily site whose bias corrects the loads of the sites that have no
                      near-daily year, in place of the nomograph's.
                    type: string
          survey:
            description: Roughly regular surveys (Moatar and Meybeck 2007).
            anyOf: &by_interval
              - {type: boolean}
              - type: object
                additionalProperties: false
                properties:
                  intervals: *intervals
                  replicates: *replicates
                  methods: *methods
          storm:
            description: As many samples as a survey, a third of them in storms.
            anyOf: *by_interval
          stratified:
            description: As many samples as a survey, at random within three strata of flow.
            anyOf: *by_interval
