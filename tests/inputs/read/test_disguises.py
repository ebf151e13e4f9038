"""A clean table in seeded disguises gives the same load, or a doubt that names the cause."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np
import pytest

from support.files import DAYS, SAMPLED, site

LIMIT_MG_L = 0.05
UNITS = {"mg/L": 1, "µg/L": 1e3, "10^-3 mg/L": 1e3, "g m-3": 1, "mg{PO4}/L": 94.970 / 30.974}
FLOW_UNITS = {"m3/s": 1, "1000 m3/d": 86.4, "MGD": 22.824465, "kcfs": 0.035314667, "l s-1": 1e3}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d"]
# A column of marks: its heading, its code for below the limit, and its code for the rest.
MARKS = [("Lab Qualifier", "U", ""), ("Detected", "No", "Yes"), ("Below LOQ", "1", "0")]
FOREIGN_MARKS = [("Kennzeichen", "kl", ""), ("Kod", "10", "1"), ("注記", "未満", "")]


@dataclass
class Table:
    rng: np.random.Generator
    rows: list[dict]
    foot: list[dict] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)  # what no reader can know

    def pick(self, choices):
        return list(choices)[self.rng.integers(len(choices))]

    def column(self, heading, cell):
        for number, row in enumerate(self.rows):
            row[heading] = cell(number, row)


def censor(table):
    way = table.pick(["sign", "letter", "marks", "foreign", "limit"])
    if way in ("marks", "foreign"):
        heading, below, other = table.pick(MARKS if way == "marks" else FOREIGN_MARKS)
        table.column(heading, lambda _, row: below if row["below"] else other)
        table.causes += [heading] if way == "foreign" else []
        return
    if way == "limit":
        limit = next(row["value"] for row in table.rows if row["below"])
        table.column("MDL", lambda *_: limit)
    form = {"sign": "< {}", "letter": "{} U", "limit": "n.d."}[way]
    table.column("value", lambda _, r: form.format(r["value"]) if r["below"] else r["value"])


def add_blank(table):
    heading, usual, label = table.pick(
        [("Sample Type", "Routine", "FB"), ("QC", "", "Trip Blank"), ("Soort", "M", "BL")]
    )
    table.column(heading, lambda *_: usual)
    table.rows.append(table.rows[0] | {heading: label, "value": "0.001"})
    table.causes += [heading] if heading == "Soort" else []


def add_rejected(table):
    table.column("Status", lambda *_: "Final")
    table.rows.append(table.rows[1] | {"Status": "Rejected", "value": "9.5"})


def add_footnote(table):
    mark = table.pick(["*", "¹", " (a)"])
    table.rows[0]["value"] += mark
    table.causes.append(table.rows[0]["value"][-1])


def add_harmless(table):
    table.column("Sampler", lambda *_: table.pick(["JM", "AB", "MS"]))
    table.column("Lab ID", lambda number, _: f"21-{4000 + number}")
    table.column("Comments", lambda *_: table.pick(["", "", "windy", "ducks upstream"]))


def add_summary(table):
    table.foot.append({"date": table.pick(["Mean", "Std Dev", "Max 2021"]), "value": "0.5"})


def text_of(table, heading):
    is_long, delimiter = table.pick([True, False]), table.pick(",;\t")
    names = {"date": table.pick(["Date", "Date Collected"]), "value": f"TP ({heading})"}
    if is_long:
        table.column("Analyte", lambda *_: "TP")
        table.column("Units", lambda *_: heading)
        names["value"] = "Result"
    keys = [key for key in table.rows[0] if key != "below"]
    keys = [keys[0], *table.rng.permutation(keys[1:])]
    text = io.StringIO()
    text.write(table.pick(["", "River survey\n\n"]))
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow([names.get(key, key) for key in keys])
    writer.writerows([row.get(key, "") for key in keys] for row in [*table.rows, *table.foot])
    return text.getvalue()


@pytest.mark.parametrize(
    "seed", [*range(30), *(pytest.param(n, marks=pytest.mark.slow) for n in range(30, 150))]
)
def test_a_disguise_changes_no_load_silently(tmp_path, seed):
    rng = np.random.default_rng(seed)
    mg_l, m3s = rng.uniform(0.2, 0.6, 12).round(4), rng.uniform(1, 3, len(DAYS)).round(2)
    below = np.isin(np.arange(12), rng.choice(np.arange(2, 12), 2, replace=False))
    mg_l[below] = LIMIT_MG_L
    table = Table(rng, [])
    unit, flow_unit, dates = table.pick(UNITS), table.pick(FLOW_UNITS), table.pick(DATES)
    table.rows = [
        {"date": day.strftime(dates), "value": f"{value * UNITS[unit]:.5f}", "below": is_below}
        for day, value, is_below in zip(SAMPLED, mg_l, below, strict=True)
    ]
    censor(table)
    for disguise in (add_blank, add_rejected, add_footnote, add_harmless, add_summary):
        if rng.random() < 0.4:
            disguise(table)
    flows = (f"{day},{q * FLOW_UNITS[flow_unit]:.7f}\n" for day, q in zip(DAYS, m3s, strict=True))
    flow = f"Date,Flow ({flow_unit})\n" + "".join(flows)
    tables = site(text_of(table, unit), flow, folder=tmp_path)

    sampled_m3s = m3s[np.isin(DAYS, SAMPLED)]
    true_g_s = (np.where(below, mg_l / 2, mg_l) * sampled_m3s).sum()
    flow_of = tables.discharge.set_index("date")["discharge_m3s"]
    g_s = (tables.samples.groupby("date")["mg_l"].mean() * flow_of).sum()
    doubts = " ".join(tables.checks.query("what == 'doubted'")["why"])
    assert all(cause in doubts for cause in table.causes), doubts
    assert tables.samples["doubted"].any() == bool(table.causes), doubts
    if not any(cause.isalpha() for cause in table.causes):
        assert g_s == pytest.approx(true_g_s, rel=1e-3)
