// A site's sensors: their records, their outages and their calibration.

/** The sensors behind the chosen constituent's loads, that of the surrogate regression first. */
function sensorsInUse(site) {
  const rows = [...chosen(site.tables.surrogate_samples), ...chosen(site.tables.recommended_sensors)];
  const read = pluck(site.tables.sensor_days ?? [], "sensor");
  return distinct(pluck(rows, "sensor")).filter((name) => read.includes(name));
}

function sensorLabel(site, name) {
  const { unit } = site.tables.sensor_days.find((row) => row.sensor === name);
  return literal(unit ? `${spaced(name)} (${unit})` : spaced(name));
}

/** The first and last day of each run of days without a reading. */
function outages(days) {
  const runs = [];
  days.forEach((row, at) => {
    if (known(row.reading)) return;
    if (at === 0 || known(days[at - 1].reading)) runs.push([row.date]);
    runs.at(-1)[1] = row.date;
  });
  return runs;
}

function sensorPlot(site) {
  const names = sensorsInUse(site);
  if (!names.length) return null;
  const layout = { shapes: [], height: 80 + 170 * names.length, showlegend: true };
  const traces = names.flatMap((name, at) => {
    const own = (rows) => zoomed(rows.filter((row) => row.sensor === name));
    const [days, samples] = [site.tables.sensor_days, chosen(site.tables.sensor_pairs)].map(own);
    const yaxis = at ? `y${at + 1}` : "y";
    const domain = [1 - (at + 0.9) / names.length, 1 - at / names.length];
    const title = sensorLabel(site, name).replace(" (", "<br>(");
    layout[yaxis.replace("y", "yaxis")] = amountAxis(title, pluck(days, "reading"), { domain });
    layout.xaxis = axis("", { type: "date", anchor: yaxis });
    for (const [first, last] of outages(days)) {
      const place = { x0: first, x1: `${last} 23:59`, yref: `${yaxis} domain`, y0: 0, y1: 1 };
      layout.shapes.push({ type: "rect", ...place, fillcolor: `${GREY}40`, line: { width: 0 } });
    }
    const trace = (label, rows, look) => ({
      ...{ name: label, legendgroup: label, showlegend: at === 0, yaxis },
      x: pluck(rows, "date"),
      y: pluck(rows, "reading"),
      hovertext: rows.map((row) => {
        const range = row.highest > row.lowest && `${number(row.lowest)} to ${number(row.highest)}`;
        return hover([row.date, number(row.reading), range]);
      }),
      ...look,
    });
    const doubted = days.filter((row) => row.doubted);
    return [
      trace("Day's mean", days, { mode: "lines", line: { color: BLUE, width: 1 } }),
      trace("At a sample", samples, { marker: { color: INK, size: 4 } }),
      trace("Doubted", doubted, { marker: { color: ORANGE, symbol: "x" }, showlegend: true }),
    ];
  });
  return { traces, layout, remark: sensorWorth(site) };
}

/** What the sensors add to the recommended model, as typical factors between sample and model. */
function sensorWorth(site) {
  const [row] = chosen(site.tables.recommended_sensors);
  if (!known(row?.rmse_ln) || !known(row.daily_model_rmse_ln)) return "";
  const [own, daily] = [row.rmse_ln, row.daily_model_rmse_ln].map((ln) => Math.exp(ln).toFixed(2));
  return (
    `With sensors, the recommended model typically misses a left-out sample of ${row.fitted_to} ` +
    `by a factor of ${own}. For the daily model without them, that is ${daily}.`
  );
}

function calibrationPlot(site) {
  const [name] = sensorsInUse(site);
  const pairs = chosen(site.tables.sensor_pairs).filter((row) => row.sensor === name);
  if (!pairs.length) return null;
  const listed = chosen(site.tables.surrogate_samples).filter((row) => known(row.estimate_mg_l));
  listed.sort((a, b) => a.reading - b.reading);
  const [fit] = chosen(site.tables.surrogate_fit);
  const alone = chosen(site.tables.surrogate_coefficients).filter((row) => row.role === "sensor");
  const model = {
    name: "Surrogate regression",
    x: pluck(listed, "reading"),
    y: pluck(listed, "estimate_mg_l"),
    mode: alone.length > 2 ? "markers" : "lines",
    marker: { color: BLUE, symbol: "line-ew-open" },
    hoverinfo: "skip",
  };
  const hovertext = (row) => hover([row.date, `${number(row.concentration_mg_l)} mg/L`]);
  const samples = sampleTraces(pairs, "reading").map((trace, at) => ({
    ...trace,
    hovertext: groupBy(pairs, (row) => row.below_limit)[at][1].map(hovertext),
  }));
  const xaxis = amountAxis(sensorLabel(site, name), pluck(pairs, "reading"));
  const mg_l = pluck(pairs, "concentration_mg_l");
  const alike = xaxis.type === "log" && span(mg_l) > 1;
  const yaxis = (alike ? logAxis : amountAxis)(quantity("", "mg/L"), mg_l);
  const remark = fit && `The surrogate regression is ${fit.equation}, with ${fit.units}. R² is ${fit.r2.toFixed(2)}.`;
  return { traces: [...samples, model], layout: { xaxis, yaxis }, remark };
}
