"""Each case changes one thing in the base record, whose flow-weighted load is 63,072 kg."""

import pytest

import riverflux
from support import files
from support.files import BASE, DAYS, SAMPLED, refusal

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
SAMPLES = BASE["samples"]


def flow(m3s, days=DAYS):
    rows = (f"G,{day},{m3s(day)}\n" for day in days if m3s(day) is not None)
    return "gauge,date,discharge_m3s\n" + "".join(rows)


@pytest.fixture
def loads(tmp_path):
    def run(methods=("FW",), settings=None, **tables):
        given = files.paths(tmp_path, **tables) | (settings or {})
        return riverflux.annual_loads(**given, methods=list(methods))

    return run


def only(table, column="load_kg"):
    (value,) = table[column]
    return value


def test_a_second_bottle_counts_once_with_the_mean(loads):
    assert only(loads(samples=SAMPLES + "A,2021-03-15,NO3,8,mg/L as N,\n")) == pytest.approx(70956)


def test_two_flows_for_a_day_stop_the_run(loads):
    message = refusal(loads, discharge=BASE["discharge"] + "G,2021-05-10,3\n")
    for fact in ("discharge.csv", "gauge G", "2021-05-10", "as 1 ", "as 3 ", "rows 131, 367"):
        assert fact in message


def test_censored_samples_count_as_half_their_limit(loads):
    table = loads(samples=SAMPLES.replace("2,mg/L as N,", "0.4,mg/L as N,<", 3))
    assert only(table) == pytest.approx(48880.8)
    assert "3 of 12" in only(table, "flags")


def test_a_limit_of_zero_stops_the_run(loads):
    message = refusal(loads, samples=SAMPLES.replace("2,mg/L as N,", "0,mg/L as N,<", 1))
    assert "samples.csv, row 2" in message
    assert "positive limit" in message


def test_a_zero_concentration_is_used_but_not_in_a_log_fit(loads):
    samples = SAMPLES.replace(",2,", ",0,", 1)
    assert only(loads(samples=samples)) == pytest.approx(57816)
    rating = loads(["RC"], samples=samples, discharge=flow(lambda day: day.month))
    assert only(rating) == pytest.approx(2 * 86.4 * sum(day.month for day in DAYS))
    assert "zero" in only(rating, "flags")


def test_dry_months_carry_no_load(loads):
    table = loads(discharge=flow(lambda day: int(day.month not in (7, 8))))
    assert only(table) == pytest.approx(52358.4)


def test_a_dry_year_is_zero(loads):
    table = loads(["LI", "GM", "FW", "RC", "mean4"], discharge=flow(lambda day: 0))
    assert table["load_kg"].tolist() == [0] * 5


def on_3_june(m3s):
    return BASE["discharge"].replace("2021-06-03,1", f"2021-06-03,{m3s}")


def test_a_negative_flow_costs_its_year(loads):
    table = loads(discharge=on_3_june(-0.4))
    assert table["load_kg"].isna().all()
    assert "negative" in only(table, "flags")
    assert "2021-06-03" in only(table, "flags")


@pytest.mark.parametrize(
    ("m3s", "meaning", "load_kg"),
    [(-999999, "keep", 63072), (-0.4, "missing", 63072), (-0.4, "zero", 63072 - 172.8)],
)
def test_codes_and_the_config_settle_a_negative_flow(loads, m3s, meaning, load_kg):
    table = loads(settings={"negative_flow": meaning}, discharge=on_3_june(m3s))
    assert only(table) == pytest.approx(load_kg)


@pytest.mark.parametrize("absent", [None, ""])
def test_gaps_are_the_same_as_absent_rows_or_empty_cells(loads, absent):
    table = loads(discharge=flow(lambda day: absent if day in DAYS[37:47] else 1))
    assert table["load_kg"].isna().all()
    assert "10 of 365" in only(table, "flags")
    short = loads(discharge=flow(lambda day: absent if day in DAYS[37:40] else 1))
    assert only(short) == pytest.approx(63072)
    assert "fill" in only(short, "flags")


def test_a_partial_year_gets_no_load(loads):
    table = loads(discharge=flow(lambda day: 1, DAYS[90:]))
    assert table["load_kg"].isna().all()
    assert "90 of 365" in only(table, "flags")


def test_unsampled_years_get_no_load(loads):
    days = [day.replace(year=year) for year in (2021, 2022, 2023) for day in DAYS]
    discharge = flow(lambda day: 1, days)
    table = loads(discharge=discharge).dropna(subset="load_kg")
    assert (only(table, "year"), only(table)) == (2021, pytest.approx(63072))
    later = "".join(f"A,{day.replace(year=2023)},NO3,2,mg/L as N,\n" for day in SAMPLED)
    between = loads(discharge=discharge, samples=SAMPLES + later).set_index("year")
    assert between["load_kg"].isna().tolist() == [False, True, False]
    assert "sample" in between.at[2022, "flags"]


def test_0042_and_42_stay_two_sites(loads):
    second = SAMPLES.split("\n", 1)[1].replace("A,", "42,").replace(",2,", ",4,")
    table = loads(
        sites="site,area_km2,gauge\n0042,10,G\n42,10,G\n",
        samples=SAMPLES.replace("A,", "0042,") + second,
    )
    assert dict(table[["site", "load_kg"]].to_numpy()) == pytest.approx(
        {"0042": 63072, "42": 126144}
    )


def test_an_ambiguous_date_stops_the_run(loads):
    message = refusal(loads, samples=SAMPLES.replace("2021-03-15", "03/04/2021"))
    for fact in ("samples.csv, row 4", "03/04/2021", "YYYY-MM-DD", "read.date_order"):
        assert fact in message


def test_a_sample_belongs_to_the_local_date_as_written(loads):
    table = loads(samples=SAMPLES.replace("2021-12-15", "2021-12-31T22:30-06:00"))
    assert (only(table, "year"), only(table, "n_samples")) == (2021, 12)
    assert only(table) == pytest.approx(63072)


def test_units_are_converted_or_refused(loads):
    assert only(loads(samples=SAMPLES.replace("2,mg/L", "2000,µg/L", 6))) == pytest.approx(63072)
    message = refusal(loads, samples=SAMPLES.replace("mg/L as N", "grains", 1))
    for fact in ("row 2", "'grains'", "mg/L, µg/L", "µmol/L"):
        assert fact in message
