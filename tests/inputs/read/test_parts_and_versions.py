"""Reruns, short days and idle land, which change a load from a further column, and sound twins."""

import math

import pytest

from support.files import DAYS, SAMPLED, basin, listed_rows, notes, refusal, site

TP = [0.31, 0.52, 0.07, 0.27, 0.63, 0.11, 0.49, 0.35, 0.58, 0.41, 0.29, 0.55]
FLOW = [round(5 + 2 * math.sin(n / 9), 2) for n in range(365)]


def samples(heading, further):
    lines = (f"{day},{TP[n]},{further.get(n, '')}\n" for n, day in enumerate(SAMPLED))
    return f"Date,TP (mg/L),{heading}\n" + "".join(lines)


@pytest.mark.parametrize(
    ("heading", "further", "rows"),
    [
        ("TP rerun (mg/L)", {4: 0.063}, [6]),
        ("Re-test (mg/L)", {4: 0.063}, [6]),
        ("TP uusinta (mg/L)", {4: 0.063}, [6]),
        ("Corrected TP (ug/L)", {0: 310, 1: 520, 2: 70, 4: 63}, [6]),
        ("TP blank-corrected (mg/L)", {0: 0.29, 1: 0.5, 2: 0.05}, [2, 3, 4]),
        ("TP minus blank (mg/L)", {0: 0.29, 1: 0.5, 2: 0.05}, [2, 3, 4]),
        ("TP corrected for recovery (mg/L)", {0: 0.34, 1: 0.52, 2: 0.08}, [2, 4]),
        ("Drift corrected (mg/L)", {0: 0.34, 1: 0.52, 2: 0.08}, [2, 4]),
        ("TP dissolved blank-corrected (mg/L)", {0: 0.1, 1: 0.2, 2: 0.01}, []),
        ("TP rerun (mg/L)", {4: 0.63}, []),
        ("TP dissolved (mg/L)", {4: 0.063}, []),
        ("TP duplicate (mg/L)", {4: 0.6}, []),
        ("SRP (mg/L)", {4: 0.063}, []),
    ],
)
def test_a_rerun_in_its_own_column(tmp_path, heading, further, rows):
    tables = site(samples(heading, further), folder=tmp_path)
    assert listed_rows(notes(tables, "two_candidates")) == rows


def in_replicates(headings, cells):
    lines = (
        f"{day},{tp - 0.01:.2f},{tp + 0.01:.2f}{cells(tp)}\n"
        for day, tp in zip(SAMPLED, TP, strict=True)
    )
    return "Date," + ",".join(f"{heading} (mg/L)" for heading in headings) + "\n" + "".join(lines)


@pytest.mark.parametrize(
    ("mean", "cells"),
    [((), lambda tp: ""), (("TP mean",), lambda tp: f",{tp if tp > 0.1 else ''}")],
)
def test_replicates_are_joined_by_the_setting(tmp_path, mean, cells):
    text = in_replicates(("TP rep1", "TP rep2", *mean), cells)
    why = notes(site(text, folder=tmp_path), "replicates")["why"].item()
    assert "`read.rename: {TP rep1: TP, TP rep2: TP}`" in why
    joined = site(text, folder=tmp_path, read={"rename": {"TP rep1": "TP", "TP rep2": "TP"}})
    days = joined.samples.query("constituent == 'TP'").groupby("date")["mg_l"].mean()
    assert days.tolist() == pytest.approx(TP)


@pytest.mark.parametrize("wanted", [{}, {"constituents": ["TP"]}])
def test_a_rerun_in_its_own_row(tmp_path, wanted):
    lines = "".join(f"{day},TP,{TP[n]},mg/L\n" for n, day in enumerate(SAMPLED))
    text = f"date,constituent,value,unit\n{lines}{SAMPLED[4]},TP (re-analysis),0.063,mg/L\n"
    assert listed_rows(notes(site(text, folder=tmp_path, **wanted), "two_candidates")) == [6]


@pytest.mark.parametrize(
    "heading", ["Uncertainty (mg/L)", "TP SD (mg/L)", "Guideline (mg/L)", "TP field blank (mg/L)"]
)
def test_an_uncertainty_gets_no_load(tmp_path, heading):
    tables = site(samples(heading, {n: tp / 10 for n, tp in enumerate(TP)}), folder=tmp_path)
    assert set(tables.samples["constituent"]) == {"TP"}
    assert len(notes(tables, "no_concentration")) == 1


@pytest.mark.parametrize(
    ("heading", "whole", "part", "times", "what"),
    [
        ("Hours recorded", 24, 6, 0.25, ["doubted"]),
        ("Anzahl", 96, 48, 0.5, ["doubted"]),
        ("Completeness (%)", 100, 40, 0.4, ["doubted"]),
        ("Hours recorded", 24, 6, 1, ["kept"]),
        ("Hours recorded", 24, 23, 1, []),
        ("Battery", 100, 40, 1, []),
    ],
)
def test_a_total_over_part_of_a_day(tmp_path, heading, whole, part, times, what):
    lines = (
        f"{day},{q * times},{part}\n" if n % 50 == 7 else f"{day},{q},{whole}\n"
        for n, (day, q) in enumerate(zip(DAYS, FLOW, strict=True))
    )
    tables = site(discharge=f"Date,Flow (m3/s),{heading}\n" + "".join(lines), folder=tmp_path)
    assert notes(tables, "unread_column")["what"].tolist() == what


def test_a_running_total(tmp_path):
    lines = "".join(f"{day},{sum(FLOW[: n + 1]):.2f}\n" for n, day in enumerate(DAYS))
    assert "running total" in refusal(site, discharge=f"Date,Flow (m3)\n{lines}", folder=tmp_path)
    assert len(notes(site(discharge=f"Date,Flow (ML/d)\n{lines}", folder=tmp_path), "statistic"))


@pytest.mark.parametrize(
    ("heading", "cell", "is_doubted"),
    [
        ("Non-contributing area (km2)", 3, True),
        ("Effective drainage area (ha)", 700, True),
        ("endorheic_area_pct", 30, True),
        ("Notes", "includes 3 km2 of non-contributing area", True),
        ("Non-contributing area (km2)", 0, False),
        ("Contributing area (ha)", 1000, False),
        ("Forest area (km2)", 3, False),
        ("Effective impervious area (km2)", 3, False),
        ("Effective rainfall (mm)", 3, False),
    ],
)
def test_land_that_yields_no_water(tmp_path, heading, cell, is_doubted):
    tables = basin(tmp_path, sites=f"site,area_km2,gauge,{heading}\nA,10,G,{cell}\n")
    assert len(notes(tables, "two_candidates")) + len(notes(tables, "unread_column")) == is_doubted


def test_logarithms_are_called_so(tmp_path):
    text = "Date,log10 TP (ug/L)\n2021-01-15,2\n"
    assert "logarithms" in refusal(site, text, folder=tmp_path)


@pytest.mark.parametrize("unit", ["mg/100 mL", "mg/100ml"])
def test_mass_in_100_ml(tmp_path, unit):
    tables = site(f"Date,TP ({unit})\n2021-01-15,0.02\n", folder=tmp_path)
    assert tables.samples.filter(like="mg_l").iloc[0].max() == pytest.approx(0.2)


def under_two_names(first, second, days=(range(8), range(6, 12)), sites="AA"):
    return "site,date,constituent,value,unit\n" + "".join(
        f'{place},{SAMPLED[n]},"{name}",{TP[n]},mg/L\n'
        for place, name, own in zip(sites, (first, second), days, strict=True)
        for n in own
    )


@pytest.mark.parametrize(
    ("first", "second", "is_doubted"),
    [
        ("TP", "Total P", True),
        ("TP", "Phosphorus, total as P", True),
        ("N-NO3", "Nitrate nitrogen", True),
        ("TSS", "Suspended solids", True),
        ("TP", "TDP", False),
        ("DO", "DON", False),
        ("NO3-N", "NO2-N", False),
    ],
)
def test_a_record_that_goes_on_under_another_name(tmp_path, first, second, is_doubted):
    tables = site(under_two_names(first, second), folder=tmp_path)
    assert len(notes(tables, "near_name")) == is_doubted
    assert tables.samples["doubted"].tolist() == [is_doubted] * 14


def test_two_names_are_joined_by_the_setting_that_the_doubt_gives(tmp_path):
    text = under_two_names("TP", "Total P", (range(5), range(5, 12)))
    why = notes(site(text, folder=tmp_path, constituents=["TP"]), "near_name")["why"].item()
    assert "`read.rename: {Total P: TP}`" in why
    joined = site(text, folder=tmp_path, read={"rename": {"Total P": "TP"}}).samples
    assert joined["mg_l"].tolist() == TP
    assert not joined["doubted"].any()


@pytest.mark.parametrize("apart", [{"days": (range(12), range(3, 9))}, {"sites": "AB"}])
def test_two_names_side_by_side_or_at_two_sites_split_no_record(tmp_path, apart):
    sites = "site,area_km2,gauge\nA,10,G\nB,10,G\n"
    tables = basin(tmp_path, sites=sites, samples=under_two_names("TP", "Total P", **apart))
    assert notes(tables, "near_name").empty


@pytest.mark.parametrize(("heading", "end"), [("Remarks", ""), ("Remarks", ","), ("Huomautus", "")])
def test_a_decimal_comma_that_cuts_the_flow_in_two(tmp_path, heading, end):
    lines = (f"{d},{str(q).replace('.', ',')}{end}\n" for d, q in zip(DAYS, FLOW, strict=True))
    tables = site(discharge=f"Date,Flow (m3/s),{heading}\n" + "".join(lines), folder=tmp_path)
    assert "'5,22'" in notes(tables, "cut_number")["why"].item()
    assert tables.discharge["doubted"].all()


def test_a_decimal_comma_that_cuts_a_sample_in_two(tmp_path):
    lines = (f"{day},{tp + 1:.2f}\n".replace(".", ",") for day, tp in zip(SAMPLED, TP, strict=True))
    tables = site("Date,TN (mg/L),Comment\n" + "".join(lines), folder=tmp_path)
    assert "'1,31'" in notes(tables, "cut_number")["why"].item()
    assert tables.samples["doubted"].all()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Quality", lambda n: [1, 2, 9, 15, 76, 104, 150][n // 10 % 7]),
        ("Remark no", lambda n: n),
        ("Stage", lambda n: 40 + n * 7 % 23),
        ("Read at", lambda n: f"{7 + n * 3 % 8:02}30"),
    ],
)
def test_whole_flows_beside_other_whole_numbers(tmp_path, heading, cell):
    lines = (f"{day},{FLOW[n] * 100:.0f},{cell(n)}\n" for n, day in enumerate(DAYS))
    tables = site(discharge=f"Date,Flow (cfs),{heading}\n" + "".join(lines), folder=tmp_path)
    assert notes(tables, "cut_number").empty


LOGGER = "TOA5,Weir\nTIMESTAMP,Flow\nTS,m3/s\n,Avg"


@pytest.mark.parametrize(
    ("header", "clocks", "read", "is_doubted"),
    [
        (LOGGER, [" 00:00:00"], {}, True),
        (LOGGER, [" 09:00:00"], {}, True),
        ("Period ending,Flow (m3/s)", [" 00:00"], {}, True),
        ("# Timestamps mark the end of each interval\nDate,Flow (m3/s)", [" 00:00"], {}, True),
        (LOGGER, [" 00:00:00"], {"columns": {"date": "TIMESTAMP"}}, False),
        (LOGGER, [" 24:00:00"], {}, False),
        (LOGGER, [f" {hour:02}:00:00" for hour in range(24)], {}, False),
        (LOGGER.replace("Avg", "Smp"), [" 09:00:00"], {}, False),
        ("Day ending,Flow (m3/s)", [""], {}, False),
        ("Date,Flow (m3/s)", [" 00:00"], {}, False),
    ],
)
def test_a_daily_mean_that_is_stamped_on_the_next_day(tmp_path, header, clocks, read, is_doubted):
    lines = (f"{DAYS[n]}{clock},{FLOW[n]}\n" for n in range(20) for clock in clocks)
    tables = site(discharge=f"{header}\n" + "".join(lines), folder=tmp_path, read=read)
    whys = notes(tables, "day_before")["why"]
    assert ["would close 2020-12-31" in why for why in whys] == [True] * is_doubted
    assert tables.discharge["doubted"].any() == is_doubted


@pytest.mark.parametrize("unlisted", [0, 1])
def test_blanks_known_by_their_identifiers_are_settled_by_the_suggested_codes(tmp_path, unlisted):
    lines = (f"MC-{n},{day},{TP[n]}\nMC-{n}-FB,{day},0.01\n" for n, day in enumerate(SAMPLED))
    text = "Sample ID,Date,TP (mg/L)\n" + "".join(lines)
    assert "MC-11-FB: blank" in notes(site(text, folder=tmp_path), "unread_column")["why"].item()
    codes = {"Sample ID": {f"MC-{n}-FB": "blank" for n in range(unlisted, 12)}}
    tables = site(text, folder=tmp_path, read={"codes": codes})
    assert sorted(tables.samples["mg_l"]) == sorted(TP + [0.01] * unlisted)
    assert listed_rows(notes(tables, "remark_other")) == [3] * unlisted
