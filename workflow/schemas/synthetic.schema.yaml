properties:
  synthetic:
    description: Marks the loads, figures and page of this basin as made from generated data.
    type: boolean
    default: false
  generate:
    description: Generates a synthetic record, in place of the four tables.
    type: object
    additionalProperties: false
    required: [sites, concentrations, scenario]
    properties:
      sites:
        description: Path of a sites table with each site's `runoff_mm` and `group`.
        type: string
      concentrations:
        description: Path of a table of each site's sample count, dates and mean concentrations.
        type: string
      scenario:
        description: Path of a YAML file with the years, floods, outages and detection limits.
        type: string
