// The tables that packing.py put into the page. A table is an array of rows.

const DAY_MS = 86_400_000;

async function unpack(id) {
  const bytes = Uint8Array.from(atob(byId(id).textContent), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { tables, ...facts } = await new Response(stream).json();
  const named = Object.entries(tables).map(([name, columns]) => [name, toRows(columns)]);
  return { ...facts, tables: Object.fromEntries(named) };
}

function toRows(packed) {
  const columns = packed.map(([name, values]) => [name, values.steps_d ? dates(values) : values]);
  return (columns[0]?.[1] ?? []).map((_, at) => {
    const row = {};
    for (const [name, values] of columns) row[name] = values[at];
    return row;
  });
}

function dates({ steps_d }) {
  let day = 0;
  return steps_d.map((step) => new Date((day += step) * DAY_MS).toISOString().slice(0, 10));
}

function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return [...groups];
}

const basin = await unpack("basin-data");
const headings = new Map(basin.headings);
const siteNumbers = new Map(basin.tables.sites.map((row, at) => [row.site, at]));
const siteRow = (name) => basin.tables.sites[siteNumbers.get(name)];
const readSite = (name) => unpack(`site-data-${siteNumbers.get(name)}`);

let annualLoads;
/** Every site's loads by the headline method, unpacked when a single year is first asked for. */
const readAnnualLoads = () => (annualLoads ??= unpack("annual-data"));

const constituent = () => basin.bases[byId("constituent").selectedIndex]?.[0] ?? "";

/** The rows of the chosen constituent, and those that belong to none. */
function chosen(rows = []) {
  const name = constituent();
  return rows.filter((row) => !known(row.constituent) || row.constituent === name);
}

/** What stands for a metric unit on this page. The tables' numbers are in it already. */
function unitName(unit) {
  const [, base, rate = ""] = unit.match(/^(.*?)(\/yr|\/day)?$/);
  return (basin.units[base]?.[0] ?? base) + rate;
}

const methodName = (name) => new Map(basin.methodNames).get(name) ?? name;

/** The yield of a load, both in the page's units. */
function yieldOf(load, area) {
  const factor = (unit) => basin.units[unit][1];
  return ((load / area) * factor("kg/km²") * factor("km²")) / factor("kg");
}

/** An axis title such as "DIN load (kg/yr as N)". */
function quantity(what, unit) {
  const basis = new Map(basin.bases).get(constituent());
  return literal(`${`${constituent()} ${what}`.trim()} (${unitName(unit)}${basis ? ` as ${basis}` : ""})`);
}

function heading(column) {
  return headings.get(column) ?? [column[0].toUpperCase() + spaced(column.slice(1)), ""];
}
