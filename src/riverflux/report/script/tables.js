// Tables that sort, filter and save as CSV.

const MORE_ROWS = 200;
const FOLDED_LENGTH = 300;
const tableViews = new Map();

class TableView {
  constructor(holder) {
    this.holder = holder;
    this.title = holder.querySelector("summary").textContent;
    this.firstRows = Number(holder.dataset.rows);
    // The columns of the sites table are the user's own, so their names mean nothing here.
    this.cell = holder.dataset.table === "sites" ? verbatimCell : cell;
    this.order = null;
    this.filter = element("input", {
      type: "search",
      placeholder: "Filter",
      "aria-label": `Filter: ${this.title}`,
      oninput: () => this.showRows(this.firstRows),
    });
    this.count = element("output");
    this.more = this.button("Show more", () => this.showRows(this.limit + MORE_ROWS));
    this.more.className = "more";
    this.head = element("tr");
    this.body = element("tbody");
    const save = this.button("Save CSV", () => this.save());
    const table = element("table", {}, element("thead", {}, this.head), this.body);
    const region = { class: "scroll", tabindex: 0, role: "region", "aria-label": this.title };
    holder.append(
      element("div", { class: "controls" }, this.filter, this.count, save),
      element("div", region, table),
      this.more,
    );
  }

  button(text, onclick) {
    return element(
      "button",
      { type: "button", "aria-label": `${text}: ${this.title}`, onclick },
      text,
    );
  }

  show(rows, fileName) {
    Object.assign(this, { rows, fileName });
    this.holder.hidden = rows.length === 0;
    const asked = this.holder.dataset.columns;
    const all = Object.keys(rows[0] ?? {}).filter(
      (name) => !["constituent", "synthetic"].includes(name),
    );
    this.columns = (asked ? asked.split(" ") : all).filter((name) =>
      rows.some((row) => (name === "flags" ? flagEntries(row.flags).length : known(row[name]))),
    );
    this.kinds = this.columns.map((name) => cellKind(name, pluck(rows, name)));
    this.head.replaceChildren(
      ...this.columns.map((name, at) => this.headCell(name, this.kinds[at])),
    );
    this.showRows(this.firstRows);
  }

  headCell(column, kind) {
    const [name, unit] = heading(column);
    const onclick = () => {
      const sign = this.order?.column === column ? -this.order.sign : kind === "number" ? -1 : 1;
      this.order = { column, sign };
      this.showRows(this.limit);
    };
    const label = [element("span", {}, name), unit && element("small", {}, unit)];
    const sorter = element("button", { type: "button", onclick }, ...label);
    return element("th", { scope: "col", class: kind, "data-column": column }, sorter);
  }

  /** The rows that hold every word of the filter, in the chosen order, with blanks last. */
  selection() {
    const words = spaced(this.filter.value.toLowerCase()).split(/\s+/).filter(Boolean);
    const matches = (row) => {
      const text = spaced(
        this.columns
          .map((name) => row[name] ?? "")
          .join(" ")
          .toLowerCase(),
      );
      return words.every((word) => text.includes(word));
    };
    const rows = words.length ? this.rows.filter(matches) : [...this.rows];
    if (!this.order) return rows;
    const { column, sign } = this.order;
    return rows.sort(({ [column]: a }, { [column]: b }) => {
      if (!known(a) || !known(b)) return known(b) - known(a);
      return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
    });
  }

  showRows(limit) {
    this.limit = limit;
    const rows = this.selection();
    const cells = (row) =>
      this.columns.map((name, at) =>
        element(
          "td",
          { class: this.kinds[at], "data-column": name, "data-label": heading(name).join(" ") },
          this.cell(name, row[name]),
        ),
      );
    const shown = rows.slice(0, limit);
    this.body.replaceChildren(...shown.map((row) => element("tr", {}, ...cells(row))));
    const total = `${whole(this.rows.length)} row${this.rows.length === 1 ? "" : "s"}`;
    const filtered = this.filter.value && ` (${whole(rows.length)} match “${this.filter.value}”)`;
    this.count.value =
      (shown.length < this.rows.length ? `${whole(shown.length)} of ` : "") + total + filtered;
    if (rows.length <= limit && document.activeElement === this.more)
      this.more.previousSibling.focus();
    this.more.hidden = rows.length <= limit;
    for (const header of this.head.children) {
      const sorted = header.dataset.column === this.order?.column;
      header.ariaSort = sorted ? (this.order.sign > 0 ? "ascending" : "descending") : null;
    }
  }

  save() {
    const mark = basin.synthetic ? { synthetic: true } : {};
    const columns = Object.keys({ ...this.rows[0], ...mark });
    const rows = this.selection().map((row) => columns.map((name) => mark[name] ?? row[name]));
    const lines = [columns.map((name) => basin.savedAs[name] ?? name), ...rows].map((cells) => `${cells.map(csvCell).join(",")}\n`);
    // Without the byte order mark, Excel would not read the file as UTF-8.
    const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    element("a", { href, download: `${this.fileName}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

function cellKind(column, values) {
  if (values.some((value) => typeof value === "number")) return "number";
  const length = values.reduce((most, value) => Math.max(most, String(value ?? "").length), 0);
  return length > 60 || column === "flags" ? "long" : length > 18 ? "medium" : "short";
}

const verbatimCell = (column, value) =>
  column === "site" ? cell(column, value) : String(value ?? "");

function cell(column, value) {
  if (!known(value)) return "";
  if (column === "flags" || column === "code") return flagList(value);
  if (column === "quality") return element("b", { class: value }, value);
  if (column === "site" && siteNumbers.has(value)) {
    return element("button", { type: "button", onclick: () => openSite(value) }, value);
  }
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") {
    if (/(^|_)year$|^(row|printed|ours|latitude|longitude)$/.test(column)) return String(value);
    return /^n($|_)|^site_years$|_days$/.test(column) ? whole(value) : number(value);
  }
  if (value.length <= (column === "row" ? 40 : FOLDED_LENGTH)) return value;
  return element(
    "details",
    {},
    element("summary", {}, shortened(value, column === "row" ? 20 : 80)),
    value,
  );
}

function showTable(holder, rows, ...nameParts) {
  if (!tableViews.has(holder)) tableViews.set(holder, new TableView(holder));
  const own = rows.some((row) => known(row.constituent)) ? constituent() : null;
  const name = [basin.name, holder.dataset.table, ...nameParts, own].filter(known).join("_");
  tableViews.get(holder).show(rows, name);
}

/** On paper nobody can ask for more rows. */
function expandTables() {
  for (const view of tableViews.values()) {
    if (view.holder.open) view.showRows(Math.max(view.limit, MORE_ROWS));
  }
}
