"""The shared cases of units, cells, codes and columns that change what a row means."""

import pytest
from inputs.read.test_shared_files import FULL, HALF, loads_of, tables_of

from support import shared
from support.files import notes

pytestmark = pytest.mark.slow

CLEAN = """unit-multiplier-flow unit-multiplier-cfs unit-multiplier-conc basis-not-understood
qc-rows-kept qc-other-labels setting-hides-column passed-in-brackets egret-thousand-cfs
date-collected flow-us-units unit-joined unit-in-braces unit-in-words temperature-cel lod-row
summary-rows site-case"""
# The load in kg, and whether it rests on doubted samples.
CASES = dict.fromkeys(CLEAN.split(), (FULL, False)) | {
    "limit-unit-column": (4_809, False),
    "limit-unit-heading": (4_809, False),
    "qualifier-column-ignored": (HALF, False),
    "qualifier-other-headings": (HALF, False),
    "qualifier-wide": (HALF, False),
    "non-detect-words": (HALF, False),
    "detect-flag": (51_246, False),
    "waterbase-below-loq": (51_246, False),
    "qc-activity-type": (6_307, False),
    "two-date-columns": (63_072, False),
    "remark-code-no-setting": (51_246, True),
    "rejected-in-brackets": (86_724, True),
    "suspect-quality": (39_420, True),
    "footnote-marks": (FULL, True),
    "superscript-footnote": (630.7, True),
}


def variants(case):
    files = [path.name for path in (shared("cases") / case).glob("[sd]*.*")]
    return [f"{case}/{name}" for name in sorted(files)]


@pytest.mark.parametrize("case", CASES)
def test_the_load_of_each_file_of_a_case(case):
    load_kg, is_doubted = CASES[case]
    assert variants(case)
    for name in variants(case):
        loads = loads_of(name).query("year == 2010")
        assert loads["load_kg"].to_numpy() == pytest.approx(load_kg, rel=2e-4), name
        assert set(loads["flags"].str.contains("doubted")) == {is_doubted}, name


@pytest.mark.parametrize(
    ("case", "column", "codes", "load_kg"),
    [
        ("remark-code-no-setting", "code_remarque", {"10": "below"}, 51_246),
        ("rejected-in-brackets", "F_NO23F", {"<-3>": "rejected"}, 63_072),
        ("suspect-quality", "Data Quality", {"Suspect": "rejected"}, FULL),
    ],
)
def test_a_doubt_names_the_column_and_its_setting_settles_it(case, column, codes, load_kg):
    doubts = tables_of(case).checks.query("what == 'doubted'")["why"]
    assert doubts.str.contains(f"read.codes: {{{column}:", regex=False).any()
    (row,) = loads_of(case, codes={column: codes}).itertuples()
    assert row.load_kg == pytest.approx(load_kg, rel=1e-4)
    assert "doubted" not in row.flags


@pytest.mark.parametrize(
    ("case", "total_kg", "dissolved_kg"),
    [("fraction-column-ignored", FULL, 18_922), ("fraction-wqx-heading", 6_307, 3_784)],
)
def test_fractions_get_a_load_each(case, total_kg, dissolved_kg):
    loads = loads_of(case).set_index("constituent")["load_kg"].to_dict()
    expected = {"Phosphorus (total)": total_kg, "Phosphorus (dissolved)": dissolved_kg}
    assert loads == pytest.approx(expected, rel=1e-4)


def test_a_column_of_codes_is_found_by_its_constituent():
    tables = tables_of("luquillo-code-column")
    samples = tables.samples.query("constituent == 'NH4-N' and date.dt.year == 2010")
    assert (len(samples), (samples["low_mg_l"] == 0).sum()) == (51, 23)


def test_long_tables_under_other_headings_need_no_setting():
    assert {"TP", "NH3-N"} <= set(tables_of("moenv").samples["constituent"])
    assert "Aclonifen" in set(tables_of("environment-agency").samples["constituent"])


def test_the_date_that_is_not_used_is_named():
    why = notes(tables_of("two-date-columns"), "two_candidates")["why"].item()
    assert "'Sample Date' is taken for the date, but 'Date'" in why


def test_a_heavily_sampled_day_is_said_to_weigh_more_in_loadest():
    once, often = (f"heavily-sampled-day/samples_{name}.csv" for name in ("once", "often"))
    assert loads_of(often)["load_kg"].tolist() != pytest.approx(loads_of(once)["load_kg"].tolist())
    assert notes(tables_of(once), "same_day").empty
    why = notes(tables_of(often), "same_day")["why"].item()
    assert "`loadest`, `wrtds` and `wrtds_k` fit each sample" in why
