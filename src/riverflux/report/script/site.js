// The plots and tables of one site. Each takes the site's unpacked data.

function sampleTraces(samples, xColumn, more = {}) {
  const size = samples.length > 300 ? 4 : 6;
  return groupBy(samples, (row) => row.below_limit).map(([censored, own]) => ({
    name: censored ? "Below this limit" : "Sample",
    x: pluck(own, xColumn),
    y: pluck(own, "concentration_mg_l"),
    marker: {
      color: censored ? RED : INK,
      symbol: censored ? "triangle-down-open" : "circle",
      size,
      opacity: 0.65,
    },
    hovertext: own.map((row) => {
      const flow = known(row.discharge_m3s) ? `${number(row.discharge_m3s)} ${unitName("m³/s")}` : "no flow value";
      return `${row.date}<br>${censored ? "&lt; " : ""}${number(row.concentration_mg_l)} mg/L<br>${flow}`;
    }),
    ...more,
  }));
}

function thinningRemark(site) {
  const every = new Map(site.every).get(constituent());
  return every > 1 ? `The record is long, so the page holds one sample in ${every}.` : "";
}

/** The rows of the year that is zoomed to. A year is named after its end. */
function zoomed(rows) {
  const year = basin.years[byId("zoom").selectedIndex - 1];
  if (!known(year)) return rows;
  const end = basin.yearStartMonth === 1 ? year + 1 : year;
  const month = String(basin.yearStartMonth).padStart(2, "0");
  return rows.filter(({ date }) => date >= `${end - 1}-${month}-01` && date < `${end}-${month}-01`);
}

function hydrographPlot(site) {
  if (!site.tables.flow?.length) return null;
  const [flow, samples] = [site.tables.flow, chosen(site.tables.samples)].map(zoomed);
  const line = (name, color, keep) => ({
    name,
    x: flow.some(keep) ? pluck(flow, "date") : [],
    y: flow.map((row, at) => (keep(row, at) ? row.discharge_m3s : null)),
    mode: "lines",
    line: { color, width: 1 },
    hoverinfo: null,
    hovertemplate: `%{x|%Y-%m${site.full ? "-%d" : ""}}<br>%{y} ${unitName("m³/s")}<extra></extra>`,
  });
  // A line needs two points, so a filled stretch takes in its neighbours.
  const nearFilled = (_, at) => [at - 1, at, at + 1].some((day) => flow[day]?.filled);
  const traces = [
    line(site.full ? "Daily flow" : "Monthly mean flow", BLUE, (row) => !row.filled),
    line(site.full ? "Filled flow" : "With filled days", ORANGE, nearFilled),
    ...sampleTraces(samples, "date", { yaxis: "y2" }),
  ];
  const layout = {
    xaxis: axis("", { type: "date", anchor: "y2" }),
    yaxis: axis(`Flow (${unitName("m³/s")})`, { domain: [0.54, 1], rangemode: "tozero" }),
    yaxis2: amountAxis(
      twoLines(quantity("", "mg/L")),
      pluck(samples, "concentration_mg_l"),
      { domain: [0, 0.46] },
    ),
    height: 420,
  };
  return {
    traces,
    layout,
    remark: flow.length ? thinningRemark(site) : "The site has no record in this year.",
  };
}

function concentrationFlowPlot(site) {
  const samples = chosen(site.tables.samples);
  const shown = samples.filter((row) => row.discharge_m3s > 0 && row.concentration_mg_l > 0);
  if (!shown.length) return null;
  const xaxis = logAxis(`Flow (${unitName("m³/s")})`, pluck(shown, "discharge_m3s"));
  const yaxis = logAxis(quantity("", "mg/L"), pluck(shown, "concentration_mg_l"));
  const hidden = samples.length - shown.length;
  const omitted =
    hidden > 0 ? ` ${whole(hidden)} with a value of zero or without flow cannot be shown.` : "";
  const remark = `${whole(samples.length)} samples.${omitted} ${thinningRemark(site)}`;
  return { traces: sampleTraces(shown, "discharge_m3s"), layout: { xaxis, yaxis }, remark };
}

function advicePlot(site) {
  const rows = chosen(site.tables.advice).filter((row) => known(row.e50_pct));
  if (!rows.length) return null;
  const intervals = distinct(pluck(rows, "interval_days"));
  const methods = groupBy(rows, (row) => row.method);
  const traces = methods.map(([method, own], at) => ({
    name: literal(method),
    x: own.map(
      (row) =>
        intervals.indexOf(row.interval_days) +
        (0.5 * (at - (methods.length - 1) / 2)) / methods.length,
    ),
    y: pluck(own, "e50_pct"),
    marker: { ...look(at), size: 8 },
    error_y: bars(own, "e50_pct", "e10_pct", "e90_pct", look(at).color),
    hovertext: own.map((row) =>
      hover([
        `${method}, every ${row.interval_days} days`,
        `Error: ${number(row.e10_pct)} to ${number(row.e90_pct)}%`,
        `Within the tolerance in ${number(row.within_pct)}% of years`,
      ]),
    ),
  }));
  const [{ tolerance_pct }] = chosen(site.tables.advice_summary);
  const band = { type: "rect", xref: "paper", x0: 0, x1: 1, y0: -tolerance_pct, y1: tolerance_pct };
  const layout = {
    xaxis: axis("Days between samples", {
      tickvals: intervals.map((_, at) => at),
      ticktext: intervals,
      zeroline: false,
    }),
    yaxis: axis("Error (%)"),
    shapes: [{ ...band, fillcolor: "rgba(0, 158, 115, 0.12)", line: { width: 0 }, layer: "below" }],
    showlegend: true,
  };
  return { traces, layout, remark: `The band is the tolerance of ±${tolerance_pct}%.` };
}

/** The chosen design, or the first that this site's record could carry. */
function siteErrorsPlot(site) {
  const rows = chosen(site.tables.sampling_error);
  const design = [byId("design")?.value, rows[0]?.design].find((name) =>
    rows.some((row) => row.design === name),
  );
  return designPlot(rows, design, "rmse_pct");
}

/** Each distinct flag, with its years and methods. Those of the headline method come first. */
function siteFlags(site) {
  const raised = chosen(site.tables.loads).flatMap((row) =>
    flagEntries(row.flags).map((entry) => ({ ...row, flags: entry.join(": ") })),
  );
  const byYear = groupBy(raised, (row) => `${row.year} ${row.flags}`).map(([, own]) => {
    const methods = pluck(own, "method");
    const named = methods.length === basin.methods.length ? "all" : methods.join(", ");
    return { ...own[0], methods: named, headline: methods.includes(basin.method) };
  });
  byYear.sort((a, b) => b.headline - a.headline || a.year - b.year);
  return groupBy(byYear, (row) => `${row.methods} ${row.flags}`).map(([, own]) => {
    const [{ constituent, methods, flags }] = own;
    return { constituent, years: pluck(own, "year").join(", "), methods, flags };
  });
}

function siteFacts(name) {
  const row = meanLoads().find((mean) => mean.site === name);
  const { area_km2, gauge } = siteRow(name);
  const place = `${number(area_km2)} ${unitName("km²")}${known(gauge) ? `, flow from gauge ${gauge}` : ""}. `;
  const title = element("h3", {}, `${siteLabel(siteRow(name))} · ${constituent()}`);
  if (!known(row?.load_kg))
    return [title, element("p", {}, place, "No year has a load."), flagList(row?.flags)];
  const load = withInterval(row.load_kg, row.lower_kg, row.upper_kg, "kg/yr");
  const perArea = withInterval(row.yield_kg_km2, row.lower_kg_km2, row.upper_kg_km2, "kg/km²/yr");
  const sentence = `In ${row.years} the load was ${load} and the yield ${perArea}, by ${methodName(row.method)}.`;
  return [title, element("p", {}, place, sentence), flagList(row.flags)];
}

function siteAdvice(site) {
  return chosen(site.tables.advice_summary).map((row) => {
    const parts = [
      element("h3", {}, "How often to sample"),
      element("p", {}, row.advice),
      flagList(row.flags),
    ];
    return element("div", { class: "advice" }, ...parts);
  });
}
