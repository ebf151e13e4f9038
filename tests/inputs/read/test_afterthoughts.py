"""Slips and later corrections that only a row's surroundings show, and their harmless twins."""

import datetime as dt

import pytest

from support.files import DAYS, SAMPLED, basin, listed_rows, notes, refusal, site

TP = [0.31, 0.52, 0.07, 0.27, 0.63, 0.11, 0.49, 0.35, 0.58, 0.41, 0.29, 0.55]
MONTHLY = [dt.date(year, month, 5) for year in (2021, 2022) for month in range(1, 13)]
RESULTS = [["Lab no", "Date", "TP (mg/L)"]] + [
    [f"L-{400 + n}", day, TP[n]] for n, day in enumerate(SAMPLED)
]


def changed(**dates):
    return [dates.get(f"at{n}", day) for n, day in enumerate(MONTHLY)]


@pytest.mark.parametrize(
    ("dates", "rows"),
    [
        (changed(at12="2021-01-05", at13="2021-02-05"), [14, 15]),
        (changed(at12="2021-01-05")[::-1], [13]),
        (changed(at3="2012-04-05"), [5]),
        (changed(at3="2022-04-05"), [5]),
        (changed(at9="2021-05-10"), [11]),
        (changed(at12="2021-01-07")[:13], [14]),
        ([*MONTHLY[:12], MONTHLY[0]], []),
        (MONTHLY, []),
        (MONTHLY[12:] + MONTHLY[:12], []),
        ([*MONTHLY, "2021-07-20"], []),
        (sorted(MONTHLY, key=lambda day: day.month), []),
    ],
)
def test_a_date_out_of_sequence(tmp_path, dates, rows):
    lines = "".join(f"{day},{TP[n % 12]}\n" for n, day in enumerate(dates))
    tables = site("Date,TP (mg/L)\n" + lines, folder=tmp_path)
    assert listed_rows(notes(tables, "date_sequence")) == rows


@pytest.mark.parametrize(
    ("title", "rows", "n_doubted"),
    [
        ("Corrections", [["Sample", "Was", "Should be"], [SAMPLED[4], 0.63, 0.063]], 1),
        ("Muutokset", [["Näyte", "Vanha", "Uusi"], [SAMPLED[4], 0.63, 0.063]], 1),
        ("Excluded", [["Lab no", "Why"], ["L-403", "bottle cracked"]], 1),
        ("Log", [["Date", "Note"], [SAMPLED[1], "contaminated"], [SAMPLED[2], "sunny"]], 1),
        ("Notes", [["TP on 15/05/2021 should be 0.063"]], 1),
        ("Log", [["Date", "Note"], [SAMPLED[1], "pH probe faulty"]], 0),
        ("Log", [["Date", "Note"], [DAYS[3], "contaminated"]], 0),
        ("Summary", [["Maximum", SAMPLED[4], 0.63, 12]], 0),
        ("Duplicates", [["Sample", "First", "Second"], [SAMPLED[4], 0.63, 0.62]], 0),
    ],
)
def test_another_sheet_amends_a_sample(tmp_path, title, rows, n_doubted):
    tables = site({"Samples": RESULTS, title: rows}, folder=tmp_path)
    assert tables.samples["doubted"].sum() == n_doubted


def test_an_amending_sheet_can_be_ignored(tmp_path):
    book = {"Samples": RESULTS, "Corrections": [["Sample", "Was", "Is"], [SAMPLED[4], 6.3, 0.63]]}
    tables = site(book, folder=tmp_path, read={"ignore": ["Corrections"]})
    assert not tables.samples["doubted"].any()


@pytest.mark.parametrize(
    ("heading", "cell", "is_doubted"),
    [
        ("Notes", "area is in sq mi (StreamStats)", True),
        ("Unit", "ha", True),
        ("Notes", "local catchment only", True),
        ("Notes", "area x 1000", True),
        ("Notes", "area in km2 from the map", False),
        ("Notes", "lake of 100 ha upstream", False),
        ("State", "AC", False),
        ("Name", "Long Acre", False),
    ],
)
def test_a_remark_on_an_area(tmp_path, heading, cell, is_doubted):
    tables = basin(tmp_path, sites=f"site,area_km2,gauge,{heading}\nA,10,G,{cell}\n")
    assert len(notes(tables, "unread_column")) == is_doubted


def test_numbered_codes_are_not_the_values(tmp_path):
    lines = "".join(
        f"{day};Phosphore total;{max(tp, 0.3)};mg(P)/L;{10 if tp < 0.3 else 1}\n"
        for day, tp in zip(SAMPLED, TP, strict=True)
    )
    tables = site("Date;Paramètre;Résultat;Unité;Code remarque\n" + lines, folder=tmp_path)
    assert tables.samples["doubted"].tolist() == [tp < 0.3 for tp in TP]


def test_a_volume_is_called_one(tmp_path):
    flow = "Date,Flow total (m3)\n2021-01-15,86400\n"
    assert "is a volume" in refusal(site, discharge=flow, folder=tmp_path)


@pytest.mark.parametrize("unit", ["L/s/km2", "l/s.km²", "l/(s km2)", "L s-1 km-2"])
def test_flow_per_area(tmp_path, unit):
    flow = f"Date,Specific discharge [{unit}]\n2021-01-15,20\n"
    tables = site(discharge=flow, folder=tmp_path, area_km2=400)
    assert tables.discharge["discharge_m3s"].tolist() == pytest.approx([8])
