properties:
  read:
    description: >-
      How to read what the files themselves leave open. An entry of `sites`, `gauges`, `discharge`,
      `samples` or `yields` may give the same keys beside its `path`, for that file alone.
    type: object
    additionalProperties: false
    properties: &options
      columns:
        description: >-
          The heading of a column, or a list of possible ones, for each role whose heading is not
          a usual one, such as `{site: Messstelle, value: Wert}`.
        type: object
        propertyNames:
          enum: [site, gauge, date, time, zone, year, month, day, hour, minute, discharge, quality,
                 constituent, value, unit, remark, limit, limit_unit, fraction, basis, area, name,
                 group, tributary, downstream, distance_km, population_per_km2, latitude, longitude,
                 method, yield_kg_km2, runoff_mm, variable, end, end_time]
        additionalProperties:
          anyOf: &one_or_more
            - {type: string}
            - {type: array, items: {type: string}, minItems: 1}
      rename:
        description: >-
          New names for constituents, sites, gauges, units and site attributes as the files write
          them, such as `{Nitrat: NO3}`.
        type: object
        additionalProperties: {type: string, minLength: 1}
      units:
        description: >-
          Units that the files omit, for `discharge`, `area`, a constituent, or all `samples`, such
          as `{discharge: cfs, TP: ug/L}`. `as N` or `as NO3` adds the basis to a file's own unit.
        type: object
        additionalProperties: {type: string}
      limits:
        description: >-
          For each constituent, the reporting limit of non-detects that state none, in the unit of
          its other values.
        type: object
        additionalProperties: {type: number, exclusiveMinimum: 0}
      missing:
        description: Further words or numbers that mean "no value", such as `[-9, lost]`.
        type: array
        items: {type: [string, number]}
      codes:
        description: >-
          What the codes in a column say of their rows, such as `{code_remarque: {10: below}}`:
          `below` the limit, `above` the range, `rejected`, a `blank` or other check, or `measured`.
        type: object
        additionalProperties:
          type: object
          additionalProperties: {type: string, enum: [below, above, rejected, blank, measured]}
      keep:
        description: >-
          For a column, the values whose rows are read, such as `{Matrix: [River]}`. Other rows are
          left out and listed.
        type: object
        additionalProperties: {type: array, items: {type: string}, minItems: 1}
      ignore:
        description: Columns that are not read and raise no doubt, such as `[Method]`.
        type: array
        items: {type: string}
      date_order:
        description: >-
          The order of day, month and year, where the dates do not show it. `minguo` has the year
          of the Republic of China first, as in 99/02/15.
        type: string
        enum: [dmy, mdy, ymd, minguo]
      decimal:
        description: The decimal mark, where numbers such as `1,234` do not show it.
        type: string
        enum: [point, comma]
      encoding:
        description: The code page of files that are not Unicode, such as `cp1252` or `big5`.
        type: string
      time_zone:
        description: >-
          The zone, such as `America/Chicago`, to which times with an offset from UTC are moved.
          By default every time stays as written.
        type: string
      clock:
        description: >-
          The offset of times that state none, such as `UTC` or `UTC-06:00` for a logger that stays
          on standard time. `time_zone` then moves them.
        type: string
        pattern: "^(UTC|GMT)([-+][0-9]{1,2}(:[0-9]{2})?)?$"
      sheet:
        description: The sheet of a workbook to read, or a list of them.
        anyOf: *one_or_more
      site:
        description: >-
          The site of samples that have no site column. If they have one, only this site is read.
        type: string
      gauge:
        description: >-
          The gauge of flows that have no gauge column. If they have one, only this gauge is read.
        type: string
      constituent:
        description: The constituent of samples that do not name one.
        type: string
      variable:
        description: The variable of sensor readings that do not name one.
        type: string
      year:
        description: >-
          The year of a file that gives months but no year. A year after 2027 is also the latest
          that two digits can mean.
        type: integer
      day:
        description: The day of the month for samples that give only the month.
        type: integer
        minimum: 1
        maximum: 28
  sites:
    description: "The sites table: a path, a glob, `{path: ...}` with keys of `read`, or a list."
    anyOf: &sources
      - &path {type: string}
      - &entry
        type: object
        additionalProperties: false
        required: [path]
        properties:
          <<: *options
          path:
            description: The file, or a glob.
            type: string
      - {type: array, items: {anyOf: [*path, *entry]}, minItems: 1}
  gauges:
    description: The gauges table, given like `sites`.
    anyOf: *sources
  discharge:
    description: The discharge table, given like `sites`.
    anyOf: *sources
  samples:
    description: The samples table, given like `sites`.
    anyOf: *sources
  sensors:
    description: The readings of sensors, at any step, given like `sites`.
    anyOf: *sources
  yields:
    description: A table of published yields, in place of the time series, given like `sites`.
    anyOf: *sources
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
