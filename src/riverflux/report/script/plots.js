// The one look of every plot. A plot function returns { traces, layout, remark }, or nothing.

// Okabe and Ito's palette, as in the figures.
const [BLUE, ORANGE, GREY, INK] = ["#0072B2", "#E69F00", "#8C8C8C", "#1b2730"];
const [RED, SKY] = ["#D55E00", "#56B4E9"];
const COLOURS = [BLUE, ORANGE, "#009E73", RED, "#CC79A7", SKY, GREY];
const SYMBOLS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];
const WIDE_RANGE = 30;
const HOVER_WIDTH = 48;
// In pixels: a letter of an axis title, and the height that a plot's legend and lower axis take.
const [LETTER_WIDTH, FRAME_HEIGHT] = [7.5, 70];

const touchScreen = matchMedia("(pointer: coarse)").matches;

const PLOT_CONFIG = {
  displayModeBar: touchScreen ? false : "hover",
  responsive: true,
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
  toImageButtonOptions: { scale: 2 },
};

const look = (at) => ({
  color: COLOURS[at % COLOURS.length],
  symbol: SYMBOLS[at % SYMBOLS.length],
});

function axis(title, more = {}) {
  const frame = {
    automargin: true,
    ticklabelstandoff: 4,
    gridcolor: "#e8edf0",
    zerolinecolor: "#aab4bc",
  };
  const digits = { exponentformat: "none", separatethousands: true };
  return { title: { text: title, standoff: 8 }, ...frame, ...digits, ...more };
}

/** A title with its unit on a second line. */
const twoLines = (title) => (title.includes("<br>") ? title : title.replace(/(.*) \(/, "$1<br>("));

/** How many times the smallest value the largest is: not finite unless all are positive. */
function span(values) {
  const given = values.filter(known);
  const low = given.reduce((a, b) => Math.min(a, b), Infinity);
  return low > 0 ? given.reduce((a, b) => Math.max(a, b), 0) / low : NaN;
}

function logAxis(title, values, more = {}) {
  const decades = Math.log10(span(values));
  const dtick = decades < 0.9 ? "D1" : decades < 2 ? "D2" : Math.ceil(decades / 6);
  // Written as 20k, large numbers leave room for each other.
  const tickformat = values.some((value) => known(value) && value < 100) ? ",~r" : "~s";
  return axis(`${title}, log scale`, { type: "log", dtick, tickformat, ...more });
}

/** A logarithmic axis for positive values that range widely, else a linear one from zero. */
function amountAxis(title, values, more = {}) {
  return span(values) > WIDE_RANGE
    ? logAxis(title, values, more)
    : axis(title, { rangemode: "tozero", ...more });
}

/** The kilograms, or pounds, in the unit that suits these loads, and that unit's metric name. */
function massUnit(loads) {
  const perTonne = Math.round((1000 * basin.units.kg[1]) / basin.units.t[1]);
  return loads.some((load) => load >= perTonne) ? [perTonne, "t/yr"] : [1, "kg/yr"];
}

function yearAxis(years) {
  const [first, last] = [Math.min(...years), Math.max(...years)];
  const dtick = [1, 2, 5, 10].find((step) => last - first <= 7 * step) ?? 20;
  return axis("", { range: [first - 0.6, last + 0.6], dtick, tickformat: "d", showgrid: false });
}

function bars(rows, centre, low, high, color) {
  const distance = (end) =>
    rows.map((row) => (known(row[end]) ? Math.abs(row[end] - row[centre]) : null));
  return {
    type: "data",
    array: distance(high),
    arrayminus: distance(low),
    width: 3,
    thickness: 1.5,
    color,
  };
}

/** Lines of hover text, with a row's flags below them. */
function hover(lines, flags) {
  const flagged = flagEntries(flags).map(([code, words]) => `⚑ ${spaced(code)}: ${words}`);
  const wrap = new RegExp(`.{1,${HOVER_WIDTH}}(?:\\s|$)|\\S+`, "g");
  const wrapped = [...lines, ...flagged]
    .filter(Boolean)
    .flatMap((line) => String(line).match(wrap) ?? []);
  return wrapped.map(literal).join("<br>");
}

function withInterval(value, low, high, unit) {
  const bounds = known(low) ? ` (90%: ${number(low)} to ${number(high)})` : "";
  return `${number(value)} ${unitName(unit)}${bounds}`;
}

const SYNTHETIC_MARK = {
  text: "SYNTHETIC DATA",
  ...{ xref: "paper", yref: "paper", x: 1, y: 0, yanchor: "bottom", showarrow: false },
  font: { size: 11, color: "rgba(122, 69, 0, 0.6)" },
};

async function showPlot(figure, plot) {
  const area = figure.querySelector(".plot");
  const caption = figure.querySelector("figcaption");
  for (const remark of caption.querySelectorAll(".remark")) remark.remove();
  Plotly.purge(area);
  if (!plot) return;
  if (plot.remark) caption.append(element("span", { class: "remark" }, ` ${plot.remark}`));
  const { height = 340, annotations = [], ...own } = plot.layout;
  // Plotly cuts off a title that is longer than its axis.
  const title = own.yaxis?.title;
  if (title?.text?.length * LETTER_WIDTH > height - FRAME_HEIGHT) title.text = twoLines(title.text);
  Object.assign(area.style, { height: `${height}px`, minWidth: `${plot.minWidth ?? 0}px` });
  const layout = {
    font: { family: "system-ui, sans-serif", size: 12, color: INK },
    margin: { l: 10, r: 14, t: 26, b: 10 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: GREY, font: { color: INK }, align: "left" },
    // On a touch screen, a drag must scroll the page.
    dragmode: touchScreen ? false : "zoom",
    annotations: basin.synthetic ? [...annotations, SYNTHETIC_MARK] : annotations,
    ...own,
  };
  const traces = plot.traces
    .filter((trace) => trace.x.length)
    .map((trace) => ({ type: "scatter", mode: "markers", hoverinfo: "text", ...trace }));
  await Plotly.newPlot(area, traces, layout, PLOT_CONFIG);
  if (area.offsetWidth > figure.offsetWidth) {
    // A plot with a `minWidth` can be too wide, and the river's mouth is on its right.
    area.parentNode.scrollLeft = area.offsetWidth;
    caption.append(element("span", { class: "remark" }, " Scroll sideways for the rest."));
  }
  area.on(
    "plotly_click",
    ({ points: [{ customdata }] }) => known(customdata) && openSite(customdata),
  );
}

function scalePlotsToPaper() {
  for (const drawing of document.querySelectorAll(".main-svg")) {
    const [width, height] = ["width", "height"].map((name) => drawing.getAttribute(name));
    drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
    drawing.parentNode.style.setProperty("--shape", `${width} / ${height}`);
  }
}

function unscalePlots() {
  for (const drawing of document.querySelectorAll(".main-svg")) drawing.removeAttribute("viewBox");
}

/** Annual loads, a line for each method. The headline method has its 90% interval. */
function annualPlot(loads) {
  if (!loads.some((row) => known(row.load_kg))) return null;
  const [per_kg, unit] = massUnit(pluck(loads, "load_kg"));
  const rows = loads.map((row) => {
    const [load, low, high] = [row.load_kg, row.lower_kg, row.upper_kg].map((kg) =>
      known(kg) ? kg / per_kg : null,
    );
    return { ...row, load, low, high };
  });
  const methods = groupBy(rows, (row) => row.method);
  const years = distinct(pluck(rows, "year"));
  const apart = years.length <= 5 ? 0.5 / methods.length : 0;
  const traces = methods.map(([method, own], at) => {
    const main = method === basin.method;
    const { color, symbol } = main
      ? { color: INK, symbol: "circle" }
      : look(basin.methods.indexOf(method));
    return {
      name: literal(method),
      x: own.map((row) => row.year + apart * (at - (methods.length - 1) / 2)),
      y: pluck(own, "load"),
      mode: apart ? "markers" : "lines+markers",
      marker: { color, symbol, size: main || apart ? 8 : 5 },
      line: { color, width: main ? 1.5 : 1 },
      error_y: bars(own, "load", "low", "high", color),
      hovertext: own.map((row) =>
        hover(
          [`${method}, ${row.year}`, withInterval(row.load, row.low, row.high, unit)],
          row.flags,
        ),
      ),
    };
  });
  const yaxis = amountAxis(quantity("load", unit), pluck(rows, "load"));
  const bounded = rows.some((row) => known(row.lower_kg));
  return {
    traces,
    layout: { xaxis: yearAxis(years), yaxis },
    remark: bounded && "Bars are 90% intervals.",
  };
}

const DESIGNS = {
  random: "Random days",
  interval: "Fixed interval",
  survey: "Roughly regular surveys",
  storm: "Surveys with storm samples",
  stratified: "Stratified by flow",
};

/** One measure of a simulated design's error against its size, a line for each method. */
function designPlot(rows, design, column) {
  const own = rows.filter((row) => row.design === design && known(row[column]));
  if (!own.length) return null;
  const size = design === "random" ? "Samples" : "Days between samples";
  const [name] = heading(column);
  const traces = groupBy(own, (row) => row.method).map(([method, points], at) => ({
    name: literal(method),
    x: pluck(points, "size"),
    y: pluck(points, column),
    mode: "lines+markers",
    marker: { ...look(at), size: 5 },
    line: { width: 1.5, color: look(at).color },
    hovertext: points.map((row) => {
      const sites = row.n_sites && `Sites: ${row.n_sites}`;
      return hover(
        [method, `${size}: ${row.size}`, `${name}: ${number(row[column])}%`, sites],
        row.flags,
      );
    }),
  }));
  const xaxis = amountAxis(size, design === "random" ? pluck(own, "size") : []);
  const layout = { xaxis, yaxis: amountAxis(`${name} (%)`, pluck(own, column)), showlegend: true };
  return { traces, layout, remark: `Design: ${(DESIGNS[design] ?? design).toLowerCase()}.` };
}
