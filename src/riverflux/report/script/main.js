// Connects the controls to the plots and tables. `data-scope` says what redraws each of them.

const BASIN_PLOTS = {
  yields: () => rankingPlot(quantity("yield", "kg/km²/yr"), (row) => yieldOf(1, row.area_km2)),
  loads: () => {
    const [per_kg, unit] = massUnit(pluck(loadedSites(), "load_kg"));
    return rankingPlot(quantity("load", unit), () => 1 / per_kg);
  },
  largest: largestPlot,
  changes: changesPlot,
  normalised: largestNormalisedPlot,
  seasons: seasonsPlot,
  network: networkPlot,
  map: mapPlot,
  driver: driverPlot,
  fit: fitPlot,
  typicalErrors: () => designPlot(typicalErrors(), byId("design").value, "rmse_pct"),
  typicalBias: () => designPlot(typicalErrors(), byId("design").value, "e50_pct"),
};

const SITE_PLOTS = {
  hydrograph: hydrographPlot,
  methods: (site) => annualPlot(chosen(site.tables.loads)),
  concentrationFlow: concentrationFlowPlot,
  normalised: normalisedPlot,
  sensors: sensorPlot,
  calibration: calibrationPlot,
  advice: advicePlot,
  siteErrors: siteErrorsPlot,
};

const inScope = (scope, kind) => [
  ...document.querySelectorAll(`[data-scope="${scope}"][data-${kind}]`),
];
const chosenSite = () => basin.tables.sites[byId("site-choice").selectedIndex].site;

let queue = Promise.resolve();
let waiting = 0;

/** Run redraws one after another, so that a slow one never overwrites a later one. */
function redraw(...steps) {
  waiting += 1;
  document.body.ariaBusy = "true";
  for (const step of steps) queue = queue.then(step).catch(reportError);
  queue = queue.then(() => (document.body.ariaBusy = String(--waiting > 0)));
}

async function showPlots(scope, makers, data) {
  const figures = inScope(scope, "plot");
  const plots = await Promise.all(figures.map((figure) => makers[figure.dataset.plot](data)));
  // A plot takes the room of a hidden neighbour, so settle that before any is drawn.
  figures.forEach((figure, at) => (figure.hidden = !plots[at]));
  for (const [at, figure] of figures.entries()) {
    await showPlot(figure, plots[at]);
    await new Promise((resume) => setTimeout(resume));
  }
}

/** Offer these [value, text] pairs, and keep the choice if it is still among them. */
function offer(select, choices) {
  if (!select) return;
  const before = select.value;
  select.replaceChildren(
    ...choices.map(([value, text]) => new Option(text, value, false, value === before)),
  );
  select.parentNode.hidden = choices.length === 0;
}

async function showBasin() {
  const at = String(byId("constituent").selectedIndex);
  for (const answer of document.querySelectorAll(".answer"))
    answer.hidden = answer.dataset.constituent !== at;
  for (const title of document.querySelectorAll("[data-of]")) title.dataset.of = constituent();
  for (const holder of inScope("basin", "table"))
    showTable(holder, chosen(basin.tables[holder.dataset.table]));
  offer(byId("target"), targetChoices());
  offer(byId("driver"), driverChoices());
  offer(byId("regression"), regressionChoices());
  offer(
    byId("design"),
    distinct(pluck(typicalErrors(), "design")).map((name) => [name, DESIGNS[name] ?? name]),
  );
  byId("compared")?.replaceChildren(comparedSentence());
  await showPlots("basin", BASIN_PLOTS);
}

async function showSites() {
  const year = basin.years[byId("period").selectedIndex - 1];
  const [holder] = inScope("period", "table");
  showTable(holder, await siteLoads(), year);
}

async function showSite() {
  const name = chosenSite();
  const site = await readSite(name);
  site.tables.site_flags = siteFlags(site);
  byId("site-facts").replaceChildren(...siteFacts(name));
  byId("site-advice").replaceChildren(...siteAdvice(site));
  byId("in-brief")?.toggleAttribute("hidden", site.full);
  for (const holder of inScope("site", "table")) {
    showTable(
      holder,
      chosen(site.tables[holder.dataset.table]).map((row) => ({ site: name, ...row })),
      name,
    );
  }
  await showPlots("site", SITE_PLOTS, site);
}

function showLedger() {
  const verdict = document.querySelector("[data-verdict][aria-pressed=true]")?.dataset.verdict;
  for (const holder of inScope("verdict", "table")) {
    showTable(
      holder,
      basin.tables.reproduction.filter((row) => !verdict || row.verdict === verdict),
      verdict,
    );
  }
}

const showDrivers = () => showPlots("drivers", BASIN_PLOTS);
const showDesign = () => showPlots("design", BASIN_PLOTS);
const ofSites = [showTarget, showSources, showSite, showDrivers, showDesign, showLedger];
const showAll = () =>
  siteNumbers.size ? redraw(showSites, showBasin, ...ofSites) : redraw(showBasin, showSources);

function chooseSite(at) {
  byId("site-choice").selectedIndex = (at + siteNumbers.size) % siteNumbers.size;
  redraw(showSite);
}

function openSite(name) {
  chooseSite(siteNumbers.get(name));
  byId("site-title").scrollIntoView();
  byId("site-title").focus();
}

function connectControls() {
  const on = (id, event, action) => byId(id)?.addEventListener(event, action);
  on("constituent", "change", showAll);
  on("period", "change", () => redraw(showSites));
  on("site-choice", "change", () => redraw(showSite));
  on("zoom", "change", () => redraw(showSite));
  on("previous-site", "click", () => chooseSite(byId("site-choice").selectedIndex - 1));
  on("next-site", "click", () => chooseSite(byId("site-choice").selectedIndex + 1));
  on("target", "change", () => redraw(showTarget));
  on("river", "change", () => redraw(showSources));
  on("driver", "change", () => redraw(showDrivers));
  on("regression", "change", () => redraw(showDrivers));
  on("design", "change", () => redraw(showDesign, showSite));
  const verdicts = document.querySelectorAll("[data-verdict]");
  for (const button of verdicts) {
    button.addEventListener("click", () => {
      for (const each of verdicts)
        each.ariaPressed = String(each === button && each.ariaPressed !== "true");
      redraw(showLedger);
    });
  }
  addEventListener("beforeprint", expandTables);
  addEventListener("beforeprint", scalePlotsToPaper);
  addEventListener("afterprint", unscalePlots);
}

for (const id of ["period", "zoom"])
  byId(id)?.append(...basin.years.map((year) => new Option(year)));
if (siteNumbers.size) {
  byId("site-choice").append(
    ...basin.tables.sites.map((row) => new Option(shortened(siteLabel(row), 60))),
  );
  byId("site-choice").selectedIndex = siteNumbers.get(largestSite()) ?? 0;
}
byId("unscripted").remove();
document.body.classList.add("scripted");
connectControls();
showAll();
