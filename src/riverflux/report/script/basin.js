// The plots and tables of the whole basin.

const RANKED_SITES = 30;
const LABELLED_SITES = 60;

const meanLoads = () => chosen(basin.tables.mean_loads);
const loadedSites = () => meanLoads().filter((row) => known(row.load_kg));
const largestSite = () => loadedSites().sort((a, b) => b.area_km2 - a.area_km2)[0]?.site;
const siteLabel = (row) => (known(row.name) ? `${row.site}: ${row.name}` : row.site);

function meanHover(row) {
  if (!known(row.load_kg)) return hover([siteLabel(row), "No load"], row.flags);
  const load = withInterval(row.load_kg, row.lower_kg, row.upper_kg, "kg/yr");
  const perArea = withInterval(row.yield_kg_km2, row.lower_kg_km2, row.upper_kg_km2, "kg/km²/yr");
  return hover([siteLabel(row), row.years, load, perArea], row.flags);
}

/** The sites in order, each with its interval or, without one, the range of the methods. */
function rankingPlot(title, scale) {
  const all = loadedSites().map((row) => {
    const bounded = known(row.lower_kg);
    const ends = bounded ? [row.lower_kg, row.upper_kg] : [row.lowest_method_kg, row.highest_method_kg];
    const [value, low, high] = [row.load_kg, ...ends].map((kg) => (known(kg) ? kg * scale(row) : null));
    return { ...row, bounded, value, low, high };
  });
  if (all.length < 2) return null;
  const rows = all.sort((a, b) => b.value - a.value).slice(0, RANKED_SITES);
  const traces = groupBy(rows, (row) => row.bounded).map(([bounded, own]) => ({
    name: bounded ? "with 90% interval" : "with the range of the methods",
    showlegend: own.some((row) => known(row.low)),
    x: pluck(own, "value"),
    y: own.map((row) => rows.indexOf(row)),
    marker: { color: BLUE, size: 7, symbol: bounded ? "circle" : "diamond" },
    error_x: bars(own, "value", "low", "high", bounded ? BLUE : "#b4bcc2"),
    customdata: pluck(own, "site"),
    hovertext: own.map(meanHover),
  }));
  const yaxis = axis("", {
    tickvals: rows.map((_, at) => at),
    ticktext: rows.map((row) => literal(shortened(row.site, 18))),
    range: [rows.length - 0.4, -0.6],
    zeroline: false,
  });
  const xaxis = amountAxis(title, pluck(rows, "value"));
  const remark = all.length > rows.length && `The ${rows.length} highest of ${whole(all.length)} sites.`;
  return { traces, layout: { xaxis, yaxis, showlegend: true, height: 110 + 19 * rows.length }, remark };
}

async function largestPlot() {
  const site = largestSite();
  if (!known(site)) return null;
  const rows = chosen((await readSite(site)).tables.loads).filter((row) => row.method === basin.method);
  const plot = rows.filter((row) => known(row.load_kg)).length > 1 ? annualPlot(rows) : null;
  if (!plot) return null;
  return { ...plot, layout: { ...plot.layout, height: 260 }, remark: `${siteLabel(siteRow(site))}. ${plot.remark || ""}` };
}

function networkPlot() {
  const places = new Map(basin.tables.network.map((row) => [row.site, row]));
  const placed = (row) => (basin.network === "areas" ? { x: row.area_km2, y: row.load_kg } : places.get(row.site));
  const rows = meanLoads().map((row) => ({ ...row, ...placed(row) })).filter((row) => known(row.y));
  if (!rows.length) return null;
  const few = rows.length <= LABELLED_SITES;
  // A label goes below its site if the nearest other site stands above.
  const overshadowed = (row) => {
    const distance = (other) => (other === row ? Infinity : Math.hypot(Math.log(other.x / row.x), Math.log(other.y / row.y)));
    return basin.network === "areas" && rows.reduce((a, b) => (distance(b) < distance(a) ? b : a)).y > row.y;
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
  const share = (row) => (basin.network === "areas" ? 0.04 : row.load_kg / most_kg);
  const size = loaded.map((row) => (few ? 1 : 0.5) * (9 + 23 * Math.sqrt(share(row))));
  const traces = [
    riverLines(places),
    circles(loaded, { size, ...yieldColours(pluck(loaded, "yield_kg_km2")) }),
    circles(unloaded, { size: 8, color: "#fff", symbol: "x" }),
  ];
  const steps = basin.network === "diagram" && few ? distinct(pluck(rows, "x")).length : 0;
  return {
    traces,
    layout: { showlegend: false, ...networkFrame(rows) },
    minWidth: Math.max(560, 140 + 70 * steps),
    remark: unloaded.length > 0 && "A cross marks a site without a load.",
  };
}

/** Colour by the logarithm of yield, labelled in plain numbers. */
function yieldColours(yields) {
  const positive = yields.filter((value) => value > 0);
  const [low, high] = positive.length ? [Math.min(...positive), Math.max(...positive)] : [1, 1];
  const ticks = distinct([low, Math.sqrt(low * high), high]);
  const title = { text: quantity("yield", "kg/km²/yr"), side: "right" };
  return {
    color: yields.map((value) => Math.log10(Math.max(value, low))),
    colorscale: [[0, "#fdf2c4"], [0.5, "#f0923a"], [1, "#7a1f12"]],
    colorbar: { title, thickness: 12, outlinewidth: 0, tickvals: ticks.map(Math.log10), ticktext: ticks.map(number) },
  };
}

function riverLines(places) {
  const points = [...places.values()].flatMap((from) => {
    const to = places.get(from.downstream);
    if (!to) return [];
    const bend = basin.network === "diagram" ? [{ x: to.x - 0.55, y: from.y }] : [];
    return [from, ...bend, to, { x: null, y: null }];
  });
  const line = { color: "#8fc1e0", width: 3 };
  return { x: pluck(points, "x"), y: pluck(points, "y"), mode: "lines", line, hoverinfo: "skip" };
}

function networkFrame(rows) {
  const [x, y] = [pluck(rows, "x"), pluck(rows, "y")];
  if (basin.network === "areas") {
    const yaxis = amountAxis(quantity("load", "kg/yr"), y);
    return { xaxis: amountAxis("Catchment area (km²)", x), yaxis, height: 400 };
  }
  if (basin.network === "map") {
    const scaleratio = 1 / Math.cos((y[0] * Math.PI) / 180);
    return { xaxis: axis("Longitude"), yaxis: axis("Latitude", { scaleanchor: "x", scaleratio }), height: 480 };
  }
  const lanes = distinct(y).length;
  return {
    xaxis: { visible: false, range: [Math.min(...x) - 0.5, 0.5] },
    yaxis: { visible: false, range: [0.5 - lanes, 0.7] },
    height: Math.min(Math.max(50 + 50 * lanes, 280), 900),
  };
}

/** The table of sites: their means, or one year. */
async function siteLoads() {
  const year = basin.years[byId("period").selectedIndex - 1];
  if (!known(year)) return meanLoads();
  const { tables, digits } = await readAnnualLoads();
  const rows = chosen(tables.loads).filter((row) => row.year === year);
  return rows.map((row) => {
    const { name, area_km2 } = siteRow(row.site);
    const perArea = (kg) => (known(kg) ? Number((kg / area_km2).toPrecision(digits)) : null);
    const [lower_kg_km2, upper_kg_km2] = [row.lower_kg, row.upper_kg].map(perArea);
    const yield_kg_km2 = row.yield_kg_km2 ?? perArea(row.load_kg);
    return { site: row.site, name, ...row, area_km2, yield_kg_km2, lower_kg_km2, upper_kg_km2 };
  });
}

const comparedYields = () => chosen(basin.tables.yields);

/** The columns that could drive the yields, the most closely correlated first. */
function driverChoices() {
  const rows = comparedYields();
  const numeric = (name) => name !== "yield_kg_km2" && rows.some((row) => typeof row[name] === "number");
  const pairs = chosen(basin.tables.correlations).filter((row) => row.group === "all" && row.y === "yield_kg_km2");
  const strength = (name) => Math.abs(pairs.find((row) => row.x === name)?.r ?? 0);
  const columns = Object.keys(rows[0] ?? {}).filter(numeric);
  return columns.sort((a, b) => strength(b) - strength(a)).map((name) => [name, heading(name)[0]]);
}

/** The fitted regressions, those on the most sites first, and then the best predictor first. */
function regressionChoices() {
  const fitted = new Set(pluck(chosen(basin.tables.residuals), "name"));
  const rows = chosen(basin.tables.equations).filter((row) => fitted.has(row.name));
  const error = (row) => row.loo_factor ?? Number.MAX_VALUE;
  rows.sort((a, b) => b.n - a.n || error(a) - error(b));
  return rows.map((row) => [row.name, row.name]);
}

function driverPlot() {
  const column = byId("driver").value;
  const rows = comparedYields().filter((row) => known(row[column]));
  if (rows.length < 2) return null;
  const [name, unit] = heading(column);
  const groups = groupBy(rows, (row) => row.group || "no group");
  const traces = (groups.length > COLOURS.length ? [["", rows]] : groups).map(([group, own], at) => ({
    name: literal(group),
    x: pluck(own, column),
    y: pluck(own, "yield_kg_km2"),
    marker: { ...look(at), size: rows.length > LABELLED_SITES ? 5 : 9 },
    customdata: pluck(own, "site"),
    hovertext: own.map((row) =>
      hover([row.site, `${name}: ${number(row[column])} ${unit}`, `${number(row.yield_kg_km2)} kg/km²/yr`], row.flags),
    ),
  }));
  const xaxis = amountAxis(literal(`${name} (${unit})`), unit === "%" ? [] : pluck(rows, column));
  const yaxis = amountAxis(quantity("yield", "kg/km²/yr"), pluck(rows, "yield_kg_km2"));
  return { traces, layout: { xaxis, yaxis } };
}

function fitPlot() {
  const name = byId("regression").value;
  const rows = chosen(basin.tables.residuals).filter((row) => row.name === name);
  if (!rows.length) return null;
  const values = rows.flatMap((row) => [row.yield_kg_km2, row.fitted_kg_km2]);
  const ends = [Math.min(...values), Math.max(...values)];
  const points = (column, label, symbol) => ({
    name: label,
    x: pluck(rows, "yield_kg_km2"),
    y: pluck(rows, column),
    marker: { color: BLUE, symbol, size: rows.length > LABELLED_SITES ? 5 : 9 },
    customdata: pluck(rows, "site"),
    hovertext: rows.map((row) => hover([row.site, `Yield: ${number(row.yield_kg_km2)}`, `${label}: ${number(row[column])}`])),
  });
  const traces = [
    { x: ends, y: ends, mode: "lines", line: { color: GREY, width: 1 }, showlegend: false, hoverinfo: "skip" },
    points("fitted_kg_km2", "Fitted", "circle"),
    points("loo_kg_km2", "Predicted without the site", "circle-open"),
  ];
  const xaxis = amountAxis(quantity("yield", "kg/km²/yr"), values);
  return { traces, layout: { xaxis, yaxis: amountAxis("By the regression", values) }, remark: `Regression “${name}”.` };
}

function comparedSentence() {
  const rows = comparedYields();
  if (!rows.length) return `No site has a yield of ${constituent()} that can be compared.`;
  const [{ method, years }] = rows;
  return `Sites are compared in the same years, so this section uses the yields of ${constituent()} by ${method}
    in ${years}, which ${whole(rows.length)} of ${whole(siteNumbers.size)} sites have. They can differ from
    the means above.`;
}

const typicalErrors = () => chosen(basin.tables.typical_errors);

const BASIN_PLOTS = {
  yields: () => rankingPlot(quantity("yield", "kg/km²/yr"), (row) => 1 / row.area_km2),
  loads: () => {
    const [per_kg, unit] = massUnit(pluck(loadedSites(), "load_kg"));
    return rankingPlot(quantity("load", unit), () => 1 / per_kg);
  },
  largest: largestPlot,
  network: networkPlot,
  driver: driverPlot,
  fit: fitPlot,
  typicalErrors: () => designPlot(typicalErrors(), byId("design").value, "rmse_pct"),
  typicalBias: () => designPlot(typicalErrors(), byId("design").value, "e50_pct"),
};
