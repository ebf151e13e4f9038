// The plots and choices of the section on drivers.

const comparedYields = () => chosen(basin.tables.yields);

/** The columns that could drive the yields, the most closely correlated first. */
function driverChoices() {
  const rows = comparedYields();
  const numeric = (name) =>
    name !== "yield_kg_km2" && rows.some((row) => typeof row[name] === "number");
  const pairs = chosen(basin.tables.correlations).filter(
    (row) => row.group === "all" && row.y === "yield_kg_km2",
  );
  const strength = (name) => Math.abs(pairs.find((row) => row.x === name)?.r ?? 0);
  const columns = Object.keys(rows[0] ?? {}).filter(numeric);
  return columns.sort((a, b) => strength(b) - strength(a)).map((name) => [name, heading(name)[0]]);
}

/** The fitted regressions, those on the most sites first, and then the best predictor first. */
function regressionChoices() {
  const fitted = new Set(pluck(chosen(basin.tables.residuals), "name"));
  const rows = chosen(basin.tables.equations).filter(
    (row) => row.origin === "fitted" && fitted.has(row.name),
  );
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
  const traces = (groups.length > COLOURS.length ? [["", rows]] : groups).map(
    ([group, own], at) => ({
      name: literal(group),
      x: pluck(own, column),
      y: pluck(own, "yield_kg_km2"),
      marker: { ...look(at), size: rows.length > LABELLED_SITES ? 5 : 9 },
      customdata: pluck(own, "site"),
      hovertext: own.map((row) =>
        hover(
          [
            row.site,
            `${name}: ${number(row[column])} ${unit}`,
            `${number(row.yield_kg_km2)} ${unitName("kg/km²/yr")}`,
          ],
          row.flags,
        ),
      ),
    }),
  );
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
    hovertext: rows.map((row) =>
      hover([row.site, `Yield: ${number(row.yield_kg_km2)}`, `${label}: ${number(row[column])}`]),
    ),
  });
  const traces = [
    {
      x: ends,
      y: ends,
      mode: "lines",
      line: { color: GREY, width: 1 },
      showlegend: false,
      hoverinfo: "skip",
    },
    points("fitted_kg_km2", "Fitted", "circle"),
    points("loo_kg_km2", "Predicted without the site", "circle-open"),
  ];
  const xaxis = amountAxis(quantity("yield", "kg/km²/yr"), values);
  return {
    traces,
    layout: { xaxis, yaxis: amountAxis("By the regression", values) },
    remark: `Regression “${name}”.`,
  };
}

function comparedSentence() {
  const rows = comparedYields();
  if (!rows.length) return `No site has a yield of ${constituent()} that can be compared.`;
  const [{ method, years }] = rows;
  return `Sites are compared in the same years, so this section uses the yields of ${constituent()} by ${methodName(method)}
    in ${years}, which ${whole(rows.length)} of ${whole(siteNumbers.size)} sites have. They can differ from
    the means above.`;
}
