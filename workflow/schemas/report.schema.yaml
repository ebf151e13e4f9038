properties:
  title:
    description: The heading of the page and the workbook. By default, the basin's name.
    type: string
  units:
    description: >-
      The units of the page, the summary and the workbook's first two sheets: `metric`, or `us` for
      pounds, short tons, acres, square miles, inches and cubic feet. The tables in files stay metric.
    type: string
    enum: [metric, us]
    default: metric
  geojson:
    description: >-
      A GeoJSON file of rivers or boundaries, in longitude and latitude, to draw under the sites on
      the page's map.
    type: string
