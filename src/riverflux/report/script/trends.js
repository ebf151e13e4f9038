// Trends and targets.

/** Each site's change over the first period, in order. */
function changesPlot() {
  const firsts = groupBy(chosen(basin.tables.trends), (row) => row.site).map(([, own]) => own[0]);
  const rows = firsts.filter((row) => known(row.change_pct));
  if (rows.length < 2) return null;
  rows.sort((a, b) => a.change_pct - b.change_pct);
  const labelled = rows.length <= RANKED_SITES;
  const trace = {
    x: pluck(rows, "change_pct"),
    y: rows.map((_, at) => at),
    marker: { color: BLUE, size: labelled ? 7 : 4 },
    error_x: labelled ? bars(rows, "change_pct", "lower_pct", "upper_pct", BLUE) : {},
    customdata: pluck(rows, "site"),
    hovertext: rows.map((row) => {
      const change = withInterval(row.change_pct, row.lower_pct, row.upper_pct, "%");
      return hover([row.site, `${row.start_year} to ${row.end_year}`, change, row.trend], row.flags);
    }),
  };
  const yaxis = axis(labelled ? "" : `${whole(rows.length)} sites, in order`, {
    tickvals: labelled ? trace.y : [],
    ticktext: rows.map((row) => literal(shortened(row.site, 18))),
    zeroline: false,
  });
  const xaxis = axis("Change (%)", { rangemode: "tozero", zerolinecolor: INK });
  const height = labelled ? Math.max(260, 110 + 19 * rows.length) : 340;
  return { traces: [trace], layout: { xaxis, yaxis, height } };
}

/** A smooth line within its band, for rows of `year, value, lower, upper`. */
function bandTraces(rows, unit) {
  const x = pluck(rows, "year");
  const edge = { x, mode: "lines", line: { width: 0 }, showlegend: false, hoverinfo: "skip" };
  const line = {
    name: "with the weather taken out",
    x,
    y: pluck(rows, "value"),
    mode: "lines",
    line: { color: BLUE, width: 2.5 },
    hovertext: rows.map((row) =>
      hover([row.year, withInterval(row.value, row.lower, row.upper, unit)], row.flags),
    ),
  };
  return [
    { ...edge, y: pluck(rows, "lower") },
    { ...edge, y: pluck(rows, "upper"), fill: "tonexty", fillcolor: `${BLUE}2e` },
    line,
  ];
}

function observedTrace(rows, unit) {
  return {
    name: "in each year's weather",
    x: pluck(rows, "year"),
    y: pluck(rows, "value"),
    marker: { color: INK, size: 6 },
    error_y: bars(rows, "value", "lower", "upper", GREY),
    hovertext: rows.map((row) =>
      hover([row.year, withInterval(row.value, row.lower, row.upper, unit)], row.flags),
    ),
  };
}

/** The rows that have the first of these three columns, as `value, lower, upper` over `per`. */
function amounts(rows, columns, per) {
  return rows
    .filter((row) => known(row[columns[0]]))
    .map((row) => {
      const [value, lower, upper] = columns.map((name) =>
        known(row[name]) ? row[name] / per : null,
      );
      return { year: row.year, flags: row.flags, value, lower, upper };
    });
}

/** A site's flow-normalised load among its years' loads. */
function normalisedPlot(site) {
  const [[, years] = []] = groupBy(chosen(site.tables.trends_by_year), (row) => row.method);
  if (!years?.some((row) => known(row.flow_normalised_kg))) return null;
  const { months } = years[0];
  const loads = chosen(site.tables.loads).filter((row) => !months && row.method === basin.method);
  const [per_kg, unit] = massUnit(pluck(years, "flow_normalised_kg"));
  const traces = [
    ...bandTraces(amounts(years, ["flow_normalised_kg", "lower_kg", "upper_kg"], per_kg), unit),
    observedTrace(amounts(loads, ["load_kg"], per_kg), unit),
  ];
  const yaxis = axis(quantity("load", unit), { rangemode: "tozero" });
  const layout = { xaxis: yearAxis(pluck(years, "year")), yaxis, showlegend: true };
  return { traces, layout, remark: `${months ? `${months}. ` : ""}The band is a 90% interval.` };
}

async function largestNormalisedPlot() {
  const site = largestSite();
  const plot = known(site) && normalisedPlot(await readSite(site));
  return plot ? { ...plot, remark: `${siteLabel(siteRow(site))}. ${plot.remark}` } : null;
}

const targetKey = (row) => `${row.constituent} at ${row.site}: ${row.target}`;
const ofTarget = (rows = []) => rows.filter((row) => targetKey(row) === byId("target").value);

/** The chosen constituent's targets, and those of counts, which no other control offers. */
function targetChoices() {
  const { targets, load_duration = [] } = basin.tables;
  const rows = [...chosen(targets), ...chosen(load_duration)];
  rows.sort((a, b) => (b.site === largestSite()) - (a.site === largestSite()));
  rows.push(...load_duration.filter((row) => row.load_unit === "counts"));
  return distinct(rows.map(targetKey)).map((key) => [key, key]);
}

async function showTarget() {
  for (const holder of inScope("target", "table"))
    showTable(holder, ofTarget(basin.tables[holder.dataset.table]));
  await showPlots("target", { target: targetPlot, duration: durationPlot });
}

function targetPlot() {
  const rows = ofTarget(basin.tables.targets).filter((row) => known(row.value));
  if (!rows.length) return null;
  const [per, unit] = rows[0].unit === unitName("kg") ? massUnit(pluck(rows, "value")) : [1, rows[0].unit];
  const columns = ["value", "lower", "upper"];
  const usual = columns.map((name) => `normalised_${name}`);
  const xaxis = yearAxis(pluck(rows, "year"));
  const limit = (name, value, line) => {
    const hovertext = `${number(value / per)} ${unitName(unit)}`;
    return { name, x: xaxis.range, y: [value / per, value / per], mode: "lines", line, hovertext };
  };
  const traces = [
    ...bandTraces(amounts(rows, usual, per), unit),
    observedTrace(amounts(rows, columns, per), unit),
    limit("target", rows[0].limit, { color: RED, dash: "dash" }),
  ];
  const { normalised_limit } = rows[0];
  if (known(normalised_limit) && normalised_limit !== rows[0].limit)
    traces.push(limit("target without the weather", normalised_limit, { color: BLUE, dash: "dot" }));
  const yaxis = axis(`${literal(constituent())} (${unitName(unit)})`, { rangemode: "tozero" });
  return { traces, layout: { xaxis, yaxis, showlegend: true } };
}

function durationPlot() {
  const rows = ofTarget(basin.tables.load_duration_points);
  const curve = rows.filter((row) => !known(row.date) && row.capacity_per_day > 0);
  if (!curve.length) return null;
  const unit = `${curve[0].load_unit} a day`;
  const trace = (name, own, column, look) => ({
    name,
    x: pluck(own, "exceedance_pct"),
    y: pluck(own, column),
    hovertext: own.map((row) => hover([row.date, `${number(row[column])} ${unit}`])),
    ...look,
  });
  const samples = rows.filter((row) => row.load_per_day > 0);
  const dots = (name, exceeds, color) => {
    const own = samples.filter((row) => Boolean(row.exceeds) === exceeds);
    return trace(name, own, "load_per_day", { marker: { color, size: 4 } });
  };
  const traces = [
    dots("sample within", false, SKY),
    dots("sample above", true, RED),
    trace("allowed", curve, "capacity_per_day", { mode: "lines", line: { color: INK } }),
  ];
  const tickvals = pluck(ofTarget(basin.tables.load_duration), "to_pct");
  const xaxis = axis("Days with more flow (%)", { range: [0, 100], tickvals: [0, ...tickvals] });
  const yaxis = logAxis(`Load (${unit})`, pluck(curve, "capacity_per_day"));
  const remark = curve[0].every > 1 && `One sample in ${curve[0].every} is drawn.`;
  return { traces, layout: { xaxis, yaxis, showlegend: true }, remark };
}
