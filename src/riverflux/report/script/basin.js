// The loads of the whole basin.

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
    const ends = bounded
      ? [row.lower_kg, row.upper_kg]
      : [row.lowest_method_kg, row.highest_method_kg];
    const [value, low, high] = [row.load_kg, ...ends].map((kg) =>
      known(kg) ? kg * scale(row) : null,
    );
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
  const remark =
    all.length > rows.length && `The ${rows.length} highest of ${whole(all.length)} sites.`;
  return {
    traces,
    layout: { xaxis, yaxis, showlegend: true, height: 110 + 19 * rows.length },
    remark,
  };
}

async function largestPlot() {
  const site = largestSite();
  if (!known(site)) return null;
  const rows = chosen((await readSite(site)).tables.loads).filter(
    (row) => row.method === basin.method,
  );
  const plot = rows.filter((row) => known(row.load_kg)).length > 1 ? annualPlot(rows) : null;
  if (!plot) return null;
  return {
    ...plot,
    layout: { ...plot.layout, height: 260 },
    remark: `${siteLabel(siteRow(site))}. ${plot.remark || ""}`,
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
    const perArea = (kg) => (known(kg) ? Number(yieldOf(kg, area_km2).toPrecision(digits)) : null);
    const [lower_kg_km2, upper_kg_km2] = [row.lower_kg, row.upper_kg].map(perArea);
    const yield_kg_km2 = row.yield_kg_km2 ?? perArea(row.load_kg);
    return { site: row.site, name, ...row, area_km2, yield_kg_km2, lower_kg_km2, upper_kg_km2 };
  });
}

/** A bar for each site, divided among the seasons. */
function seasonsPlot() {
  const order = pluck(loadedSites().sort((a, b) => b.area_km2 - a.area_km2), "site");
  const sites = order.slice(0, RANKED_SITES);
  const rows = chosen(basin.tables.seasons).filter((row) => sites.includes(row.site));
  const seasons = groupBy(rows, (row) => row.season);
  if (seasons.length < 2) return null;
  const traces = seasons.map(([season, own], at) => ({
    ...{ type: "bar", orientation: "h", name: literal(season) },
    x: pluck(own, "share_pct"),
    y: own.map((row) => sites.indexOf(row.site)),
    marker: { color: look(at).color },
    customdata: pluck(own, "site"),
    hovertext: own.map((row) => hover([row.site, `${season}: ${number(row.share_pct)}%`])),
  }));
  const yaxis = axis("", {
    tickvals: sites.map((_, at) => at),
    ticktext: sites.map((site) => literal(shortened(site, 18))),
    range: [sites.length - 0.4, -0.6],
    zeroline: false,
  });
  const layout = {
    ...{ barmode: "stack", yaxis, height: 110 + 19 * sites.length },
    xaxis: axis("Share of the mean load (%)", { range: [0, 100] }),
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
  };
  const remark = order.length > sites.length && `The ${sites.length} largest catchments.`;
  return { traces, layout, remark };
}

const typicalErrors = () => chosen(basin.tables.typical_errors);
