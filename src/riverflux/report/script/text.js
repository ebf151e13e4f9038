// Numbers and users' text on their way to the page. No text is ever parsed as HTML.

const byId = (id) => document.getElementById(id);
const known = (value) => value !== null && value !== undefined && value !== "";
const distinct = (values) => [...new Set(values)];
const pluck = (rows, column) => rows.map((row) => row[column]);
const spaced = (code) => code.replaceAll("_", " ");
const collator = new Intl.Collator("en", { numeric: true });
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const fourDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.filter(known));
  return node;
}

/** Three significant digits, or four from 1,000 up: more would claim a precision that no load has. */
function number(value) {
  if (!known(value)) return "";
  const size = Math.abs(value);
  if (size > 0 && size < 1e-4) return value.toExponential(1);
  return (size >= 1000 ? fourDigits : threeDigits).format(value);
}

const whole = (count) => count.toLocaleString("en");

/** Plotly reads a few HTML tags in its labels. */
function literal(text) {
  return String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function shortened(text, length) {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}

/** The code and the words of each flag. The whole page carries the mark of synthetic data. */
function flagEntries(text) {
  return String(text ?? "")
    .split("; ")
    .filter(Boolean)
    .map((entry) => [entry.split(": ")[0], entry.split(": ").slice(1).join(": ")])
    .filter(([code]) => code !== "synthetic");
}

function flagList(text) {
  const item = ([code, words]) =>
    element(
      "li",
      {},
      element(
        "b",
        { title: words, class: basin.notes.includes(code) ? "note-flag" : "" },
        spaced(code),
      ),
      element("span", {}, ` ${words}`),
    );
  const kinds = groupBy(flagEntries(text), ([code]) => code).map(([code, own]) => [
    code,
    own.map(([, words]) => words).join("; "),
  ]);
  return element("ul", { class: "flags" }, ...kinds.map(item));
}

/** As results/csv_text.py writes a cell: no spreadsheet takes it for a formula. */
function csvCell(value) {
  if (typeof value === "boolean") return value ? "True" : "False";
  let text = String(value ?? "");
  const numeric = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/.test(text);
  if (!numeric && /^'*[=+\-@\t\r]/.test(text)) text = `'${text}`;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
