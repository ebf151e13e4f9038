// The sites at their coordinates, over the user's own outlines. It needs no tiles and no network.

const KM_PER_DEGREE = 111.2;

function mapPlot() {
  const located = basin.tables.sites.filter((row) => known(row.longitude) && known(row.latitude));
  const [{ longitude: origin }] = located;
  // So that a basin across the 180th meridian stays in one piece.
  const east = (longitude) => origin + ((((longitude - origin) % 360) + 540) % 360) - 180;
  const below = new Map(basin.tables.network.map((row) => [row.site, row.downstream]));
  const places = new Map(
    located.map((row) => [
      row.site,
      { x: east(row.longitude), y: row.latitude, downstream: below.get(row.site) },
    ]),
  );
  const rows = meanLoads()
    .filter((row) => places.has(row.site))
    .map((row) => ({ ...row, ...places.get(row.site) }));
  if (!rows.length) return null;
  const parts = groupBy(basin.tables.outlines ?? [], (row) => row.part).map(([, own]) =>
    own.map((row) => ({ x: east(row.longitude), y: row.latitude })),
  );
  const outline = (points, look) => ({
    ...{ x: pluck(points, "x"), y: pluck(points, "y"), hoverinfo: "skip" },
    ...look,
  });
  const lines = parts.flatMap((part) => [...part, { x: null, y: null }]);
  const points = parts.filter((part) => part.length === 1).flat();
  const links = riverLines(places);
  const { traces, remark } = siteCircles(rows, "map");
  const scaleratio = 1 / Math.cos((rows[0].y * Math.PI) / 180);
  const frame = { showgrid: false, zeroline: false, ticksuffix: "°" };
  const unplaced = basin.tables.sites.length - located.length;
  return {
    traces: [
      outline(lines, { mode: "lines", line: { color: "#9aa8b1", width: 1 } }),
      outline(points, { marker: { color: "#9aa8b1", size: 4 } }),
      links,
      scaleBar([...rows, ...parts.flat()], scaleratio),
      ...traces,
    ],
    layout: {
      xaxis: axis("Longitude", frame),
      yaxis: axis("Latitude", { ...frame, scaleanchor: "x", scaleratio }),
      ...{ showlegend: false, height: 520, plot_bgcolor: "#f7f9f6" },
    },
    remark: [
      links.x.length && "Blue lines join each site to the next one downstream.",
      remark,
      unplaced && `${whole(unplaced)} of the sites have no coordinates.`,
    ]
      .filter(Boolean)
      .join(" "),
  };
}

/** A round length, about a quarter of the map's size, below its lower left corner. */
function scaleBar(points, scaleratio) {
  const ends = (values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const [[west, east], [south, north]] = ["x", "y"].map((name) => ends(pluck(points, name)));
  const size = Math.max((east - west) / scaleratio, north - south) || 0.01;
  const perDegree = KM_PER_DEGREE * basin.units.km[1];
  const quarter = (size * perDegree) / 4;
  const decade = 10 ** Math.floor(Math.log10(quarter));
  const length = decade * [5, 2, 1].find((step) => step * decade <= quarter * 1.001);
  const y = south - 0.12 * size;
  return {
    x: [west, west + (length / perDegree) * scaleratio],
    y: [y, y],
    text: ["", ` ${number(length)} ${unitName("km")}`],
    ...{ name: "scale", mode: "lines+text", textposition: "middle right", hoverinfo: "skip" },
    line: { color: INK, width: 3 },
  };
}
