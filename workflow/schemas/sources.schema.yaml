properties:
  sources:
    description: >-
      Switches on the model of sources and retention along the network. With no source named, as in
      `sources: true`, they are people (`population_per_km2`), farmland (`agricultural_pct`) and
      background (`area_km2`).
    anyOf:
      - {type: boolean}
      - type: object
        additionalProperties: false
        properties:
          reaches:
            description: Path of the table of reaches. By default, the reaches between the sites.
            type: string
          loads:
            description: >-
              Path of a table of mean annual loads: `reach, constituent, load_kg`. By default, the
              sites' own means in `yields.csv`.
            type: string
          constituents:
            description: The constituents to model. By default, all that have loads.
            type: array
            items: {type: string}
            minItems: 1
            uniqueItems: true
          direct:
            description: Columns of sources that enter the stream as they are, such as sewage.
            type: array
            items: {type: string}
            uniqueItems: true
          diffuse:
            description: Columns of sources on the land, such as fertiliser or an area.
            type: array
            items: {type: string}
            uniqueItems: true
          delivery:
            description: Columns that govern how much of the diffuse sources reaches the stream.
            type: array
            items: {type: string}
            uniqueItems: true
          stream_decay:
            description: Columns of each reach's travel time or length, one for each class of stream.
            type: array
            items: {type: string}
            uniqueItems: true
          reservoir:
            description: The column of a reservoir's surface area over its outflow, in yr/m. 0 elsewhere.
            type: string
          downstream:
            description: The next site below each site, where the sites table does not say.
            type: object
            additionalProperties: {type: string}
          outlets:
            description: The sites or reaches whose loads are the export. By default, each river's last.
            type: array
            items: {type: string}
            uniqueItems: true
          weights:
            description: >-
              `errors` weights sites by their loads' errors, and is the default for the basin's own
              loads. `equal` is the default for a table of loads, as in SPARROW.
            type: string
            enum: [errors, equal]
          priors:
            description: Coefficients that are known from elsewhere.
            type: array
            items:
              type: object
              additionalProperties: false
              required: [term, value]
              properties:
                term: {description: The column whose coefficient it is., type: string}
                constituent: {description: Needed if several are modelled., type: string}
                value: {description: The expected coefficient., type: number}
                sd:
                  description: Its standard deviation. Without one, the coefficient is fixed.
                  type: number
                  minimum: 0
          scenarios:
            description: Changes of the sources. Without `above` or `reaches`, one holds everywhere.
            type: array
            items:
              type: object
              additionalProperties: false
              required: [name, scale]
              properties:
                name: {description: The scenario's name in the results., type: string, minLength: 1}
                scale:
                  description: The factor of each source that changes. 0.5 halves it.
                  type: object
                  minProperties: 1
                  additionalProperties: {type: number, minimum: 0}
                above:
                  description: A site or reach, or a list. The change holds in their whole catchments.
                  anyOf:
                    - {type: string}
                    - {type: array, items: {type: string}, minItems: 1}
                reaches:
                  description: Sites or reaches. The change holds on their own land only.
                  type: array
                  items: {type: string}
                  minItems: 1
          note:
            description: A caveat of your own, which the results, the figures and the page repeat.
            type: string
