// The plots of the section on sources. report/sources.py chooses their rows.

const NAMED_REACHES = 40;
const TOP_CATCHMENTS = 15;

const reachTitle = (row) => `${row.reach} ${row.name ?? ""}`.trim();
const isSmallNetwork = () => chosen(basin.tables.source_catchments).length <= NAMED_REACHES;

function shareTrace(rows, source, at, more) {
  return {
    name: literal(source),
    legendgroup: source,
    y: pluck(rows, "share_pct"),
    line: { color: look(at).color, width: 1.5 },
    hovertext: rows.map((row) =>
      hover(
        [
          reachTitle(row),
          `${source}: ${withInterval(row.share_pct, row.lower_pct, row.upper_pct, "%")}`,
          withInterval(row.load_kg, row.lower_kg, row.upper_kg, "kg/yr"),
        ],
        row.flags,
      ),
    ),
    ...more,
  };
}

const shareAxis = () => axis(quantity("share", "%").replace(/ as .*\)$/, ")"), { range: [-2, 102] });

/** Every reach by name, each river from its head down. */
function sharesByReach(rows) {
  const reaches = distinct(pluck(rows, "reach"));
  const sources = groupBy(rows, (row) => row.source);
  const traces = sources.flatMap(([source, own], at) =>
    groupBy(own, (row) => row.river).map(([, river], position) => {
      const aside = (0.5 * (at - (sources.length - 1) / 2)) / sources.length;
      return shareTrace(river, source, at, {
        x: river.map((row) => reaches.indexOf(row.reach) + aside),
        mode: "lines+markers",
        marker: { ...look(at), size: 7 },
        error_y: { ...bars(river, "share_pct", "lower_pct", "upper_pct", look(at).color), width: 0 },
        showlegend: position === 0,
      });
    }),
  );
  const shapes = groupBy(rows, (row) => row.river)
    .slice(1)
    .map(([, [head]]) => reaches.indexOf(head.reach) - 0.5)
    .map((x) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1 }))
    .map((shape) => ({ ...shape, line: { color: GREY, width: 0.6, dash: "dot" } }));
  const xaxis = axis("", {
    tickvals: reaches.map((_, at) => at),
    ticktext: reaches.map((name) => literal(shortened(name, 14))),
    range: [-0.5, reaches.length - 0.5],
    showgrid: false,
    zeroline: false,
  });
  return {
    traces,
    layout: { xaxis, yaxis: shareAxis(), shapes, height: 380, showlegend: true },
    minWidth: 80 + 28 * reaches.length,
    remark: "Each river runs from left to right, between dotted lines. Bars are 90% intervals.",
  };
}

function sharesByArea(rows) {
  const traces = groupBy(rows, (row) => row.source).flatMap(([source, own], at) => {
    const x = pluck(own, "total_area_km2");
    const band = {
      x: [...x, ...x.toReversed()],
      y: [...pluck(own, "lower_pct"), ...pluck(own, "upper_pct").toReversed()],
      ...{ mode: "none", fill: "toself", fillcolor: `${look(at).color}30` },
      ...{ legendgroup: source, showlegend: false, hoverinfo: "skip" },
    };
    const marker = { ...look(at), size: 4 };
    return [band, shareTrace(own, source, at, { x, mode: "lines+markers", marker })];
  });
  const xaxis = amountAxis(`Area drained (${unitName("km²")})`, pluck(rows, "total_area_km2"));
  return {
    traces,
    layout: { xaxis, yaxis: shareAxis(), height: 380, showlegend: true },
    remark: "From the head of the main stem to its mouth. Bands are 90% intervals.",
  };
}

function sourceSharesPlot() {
  const rows = chosen(basin.tables.source_along);
  if (!rows.length) return null;
  if (isSmallNetwork()) return sharesByReach(rows);
  return sharesByArea(rows.filter((row) => row.river === byId("river").value));
}

function sourceRankingPlot() {
  const rows = chosen(basin.tables.source_catchments)
    .filter((row) => known(row.rank))
    .slice(0, TOP_CATCHMENTS);
  if (!rows.length) return null;
  const columns = ["delivered_kg_km2", "delivered_lower_kg_km2", "delivered_upper_kg_km2"];
  const places = rows.map((_, at) => at);
  const trace = {
    x: pluck(rows, columns[0]),
    y: places,
    marker: { color: BLUE, size: 8 },
    error_x: bars(rows, ...columns, BLUE),
    hovertext: rows.map((row) =>
      hover([
        `${reachTitle(row)}, ${number(row.area_km2)} ${unitName("km²")}`,
        withInterval(...columns.map((name) => row[name]), "kg/km²/yr"),
        `Rank ${row.rank} (90%: ${row.rank_lower} to ${row.rank_upper})`,
      ]),
    ),
  };
  const values = columns.flatMap((name) => pluck(rows, name));
  const yaxis = axis("", {
    tickvals: places,
    ticktext: rows.map((row) => literal(shortened(reachTitle(row), 22))),
    range: [rows.length - 0.5, -0.5],
    zeroline: false,
  });
  const xaxis = amountAxis(quantity("delivered", "kg/km²/yr"), values);
  return { traces: [trace], layout: { xaxis, yaxis, height: 400 } };
}

function sourceFitPlot() {
  const rows = chosen(basin.tables.source_residuals).filter((row) => row.total_area_km2 > 0);
  if (rows.length < 2) return null;
  const monitored = (row) => yieldOf(row.load_kg, row.total_area_km2);
  const points = (column, name, symbol) => {
    const own = rows.filter((row) => known(row[column]));
    const y = own.map((row) => monitored(row) / Math.exp(row[column]));
    const lines = (row, at) => [row.site, `Monitored: ${number(monitored(row))}`, `${name}: ${number(y[at])}`];
    return {
      ...{ name, x: own.map(monitored), y },
      marker: { color: BLUE, symbol, size: rows.length > NAMED_REACHES ? 4 : 9 },
      hovertext: own.map((row, at) => hover(lines(row, at), row.flags)),
    };
  };
  const traces = [
    points("residual_ln", "Given the sites above", "circle"),
    points("left_out_simulated_residual_ln", "Left out, from the sources alone", "circle-open"),
  ];
  const [x, y] = [traces[0].x, traces.flatMap((trace) => trace.y)];
  const ends = [Math.min(...x), Math.max(...x)];
  const line = { color: GREY, width: 1 };
  traces.unshift({ x: ends, y: ends, mode: "lines", line, showlegend: false, hoverinfo: "skip" });
  const xaxis = amountAxis(quantity("yield", "kg/km²/yr"), [...x, ...y]);
  return { traces, layout: { xaxis, yaxis: amountAxis("By the model", [...x, ...y]), height: 400 } };
}

async function showSources() {
  const rivers = isSmallNetwork() ? [] : distinct(pluck(chosen(basin.tables.source_along), "river"));
  offer(
    byId("river"),
    rivers.map((name) => [name, `Down to ${name}`]),
  );
  await showPlots("sources", {
    sourceShares: sourceSharesPlot,
    sourceRanking: sourceRankingPlot,
    sourceFit: sourceFitPlot,
  });
}
