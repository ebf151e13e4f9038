# Every other file of this folder adds its `properties` to those of a basin.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [basins]
properties:
  seed:
    description: Starts every random stream. The same seed gives the same results.
    type: integer
    minimum: 0
    default: 1
  basins:
    description: The basins, by name. Each gets the folder `results/<name>/`.
    type: object
    minProperties: 1
    propertyNames: {minLength: 1}
    additionalProperties:
      type: object
      additionalProperties: false
      properties: {}
