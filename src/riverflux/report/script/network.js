// The sites as a diagram, or by area and load. network.py chooses which.

function networkPlot() {
  const places = new Map(basin.tables.network.map((row) => [row.site, row]));
  const placed = (row) =>
    basin.network === "areas" ? { x: row.area_km2, y: row.load_kg } : places.get(row.site);
  const rows = meanLoads()
    .map((row) => ({ ...row, ...placed(row) }))
    .filter((row) => known(row.y));
  if (!rows.length) return null;
  const diagram = basin.network === "diagram";
  const { traces, remark } = siteCircles(rows, basin.network);
  const steps = diagram && rows.length <= LABELLED_SITES ? distinct(pluck(rows, "x")).length : 0;
  return {
    traces: [riverLines(diagram ? places : new Map(), 0.55), ...traces],
    layout: { showlegend: false, ...networkFrame(rows) },
    minWidth: steps && 140 + 70 * steps,
    remark,
  };
}

/** A circle for each site at its `x` and `y`, sized by its load and coloured by its yield. */
function siteCircles(rows, kind) {
  const few = rows.length <= LABELLED_SITES;
  // A label goes below its site if the nearest other site stands above.
  const overshadowed = (row) => {
    const apart = (a, b) => (kind === "areas" ? Math.log(a / b) : a - b);
    const distance = (other) =>
      other === row ? Infinity : Math.hypot(apart(other.x, row.x), apart(other.y, row.y));
    const nearest = rows.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    return kind !== "diagram" && nearest.y > row.y;
  };
  const circles = (own, marker) => ({
    x: pluck(own, "x"),
    y: pluck(own, "y"),
    mode: few ? "markers+text" : "markers",
    text: own.map((row) => literal(shortened(row.site, 14))),
    textposition: own.map((row) => (few && overshadowed(row) ? "bottom center" : "top center")),
    cliponaxis: false,
    marker: { opacity: 1, line: { color: INK, width: 0.6 }, ...marker },
    customdata: pluck(own, "site"),
    hovertext: own.map(meanHover),
  });
  const loaded = rows.filter((row) => known(row.load_kg));
  const unloaded = rows.filter((row) => !known(row.load_kg));
  const most_kg = Math.max(...pluck(loaded, "load_kg")) || 1;
  const share = (row) => (kind === "areas" ? 0.04 : row.load_kg / most_kg);
  const size = loaded.map((row) => (few ? 1 : 0.5) * (9 + 23 * Math.sqrt(share(row))));
  const traces = [
    circles(loaded, { size, ...yieldColours(pluck(loaded, "yield_kg_km2")) }),
    circles(unloaded, { size: 8, color: "#fff", symbol: "x" }),
  ];
  return { traces, remark: unloaded.length > 0 && "A cross marks a site without a load." };
}

/** Colour by the logarithm of yield, labelled in plain numbers. */
function yieldColours(yields) {
  const positive = yields.filter((value) => value > 0);
  const [low, high] = positive.length ? [Math.min(...positive), Math.max(...positive)] : [1, 1];
  const ticks = distinct([low, Math.sqrt(low * high), high]);
  const title = { text: twoLines(quantity("yield", "kg/km²/yr")), side: "right" };
  return {
    color: yields.map((value) => Math.log10(Math.max(value, low))),
    colorscale: [
      [0, "#fdf2c4"],
      [0.5, "#f0923a"],
      [1, "#7a1f12"],
    ],
    colorbar: {
      title,
      thickness: 12,
      outlinewidth: 0,
      tickvals: ticks.map(Math.log10),
      ticktext: ticks.map(number),
    },
  };
}

function riverLines(places, bendBefore) {
  const points = [...places.values()].flatMap((from) => {
    const to = places.get(from.downstream);
    if (!to) return [];
    const bend = bendBefore ? [{ x: to.x - bendBefore, y: from.y }] : [];
    return [from, ...bend, to, { x: null, y: null }];
  });
  const line = { color: "#8fc1e0", width: 3 };
  return { x: pluck(points, "x"), y: pluck(points, "y"), mode: "lines", line, hoverinfo: "skip" };
}

function networkFrame(rows) {
  const [x, y] = [pluck(rows, "x"), pluck(rows, "y")];
  if (basin.network === "areas") {
    const yaxis = amountAxis(quantity("load", "kg/yr"), y);
    return { xaxis: amountAxis(`Catchment area (${unitName("km²")})`, x), yaxis, height: 400 };
  }
  const lanes = distinct(y).length;
  return {
    xaxis: { visible: false, range: [Math.min(...x) - 0.5, 0.5] },
    yaxis: { visible: false, range: [0.5 - lanes, 0.7] },
    height: Math.min(Math.max(50 + 50 * lanes, 280), 900),
  };
}
