"""Sensor files in each layout, and the doubts about their readings. All data are synthetic."""

import numpy as np
import pandas as pd
import pytest

from support.files import basin, listed_rows, notes, refusal, write

EXO = (
    "sep=,\r\nKor MEASUREMENT DATA FILE EXPORT\r\n\r\nFILE CREATED:,3/20/2021 10:00:00 AM\r\n"
    ",,,MEAN VALUE:,410,8.5,4,3.1,12\r\n,,,SENSOR SERIAL NUMBER:,18A1,18A2,18A1,18A3,18A3\r\n"
    "Date (MM/DD/YYYY),Time (HH:mm:ss),Time (Fract. Sec),Site Name,SpCond µS/cm,Turbidity FNU,"
    "Temp °C,Battery V,Cable Pwr V\r\n"
    "03/04/2021,10:00:00,0,Default Site,400,8,4,3.1,12\r\n"
    "03/04/2021,10:15:00,0,Default Site,420,9,4,3.1,12\r\n"
)
HOBO = (
    '"Plot Title: 2062"\n"#","Date Time, GMT-05:00","Turbidity, NTU (LGR S/N: 2062)",'
    '"Temp, °F (LGR S/N: 2062, SEN S/N: 2062)","Coupler Detached (LGR S/N: 2062)"\n'
    "1,03/14/21 10:00:00 AM,8,40,Logged\n2,03/14/21 10:15:00 AM,9,41,\n"
    "3,03/14/21 01:16:10 PM,,,Logged\n"
)
TOA5 = (
    '"TOA5","Weir","CR1000X","1","CR1000X.Std.03.02","CPU:Weir.CR1X","1","Min15"\n'
    '"TIMESTAMP","RECORD","BattV_Min","Turb_Avg","Turb_Max"\n"TS","RN","Volts","NTU","NTU"\n'
    '"","","Min","Avg","Max"\n"2021-03-04 10:00:00",1,12.5,8,11\n'
    '"2021-03-04 10:15:00",2,12.5,9,12\n'
    '"2021-03-04 10:30:00",3,12.5,"NAN","NAN"\n"2021-03-04 10:45:00",4,12.5,"INF",-7999\n'
)
AQUARIUS = (
    "# Turbidity.Sonde@A.csv generated at 2021-04-01 05:03:15 (UTC-07:00) by AQUARIUS\n#\n"
    "# UTC offset: (UTC+12:00)\n# Value units: _FNU\n# Value parameter: Turbidity\n#\n"
    "ISO 8601 UTC,Timestamp (UTC+12:00),Value,Approval Level,Grade,Qualifiers\n"
    "2021-03-03T22:00:00Z,2021-03-04 10:00:00,8,Working,200,\n"
    "2021-03-03T22:15:00Z,2021-03-04 10:15:00,9,Working,200,\n"
)
RDB = (
    "# USGS\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\t2_63680\t2_63680_cd\n"
    "5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\nUSGS\tA\t2021-03-04 10:00\tEST\t50\tA\t8\tA\n"
    "USGS\tA\t2021-03-04 10:15\tEST\t50\tA\t9\tP\nUSGS\tA\t2021-03-04 10:30\tEST\t50\tA\tEqp\tP\n"
)
USGS_LONG = (
    "monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,qualifier\n"
    "USGS-A,63680,00011,2021-03-04 10:00,8,_FNU,\nUSGS-A,63680,00011,2021-03-04 10:15,9,_FNU,\n"
    "USGS-A,00060,00011,2021-03-04 10:15,50,ft^3/s,\n"
)
LONG = (
    "site,date,variable,value,unit\n"
    "A,2021-03-04 10:15,Turbidity,9,FNU\nA,2021-03-04 10:00,Turbidity,8,FNU\n"
)
WIDE = (
    "Date;Time;Turb (NTU);Turb flag\n"
    "14.03.2021;10:00;8,0;\n14.03.2021;10:15;9,0;\n14.03.2021;10:30;70,0;rejected\n"
)


@pytest.mark.parametrize(
    ("content", "unit", "others"),
    [
        (EXO.encode("utf-16"), "FNU", {"specific_conductance", "temperature"}),
        (HOBO, "NTU", {"temperature"}),
        (TOA5, "NTU", set()),
        (AQUARIUS, "FNU", set()),
        (RDB, "FNU", set()),
        (USGS_LONG, "FNU", set()),
        (LONG, "FNU", set()),
        (WIDE, "NTU", set()),
    ],
    ids=["exo", "hobo", "toa5", "aquarius", "rdb", "usgs long", "long", "wide"],
)
def test_each_export_gives_its_readings(tmp_path, content, unit, others):
    read = basin(tmp_path, sensors=content).sensors
    assert set(read["variable"]) == {"turbidity", *others}
    own = read[read["variable"] == "turbidity"]
    assert list(own["value"]) == [8, 9]
    assert list(own["time"].dt.strftime("%m %H:%M")) == ["03 10:00", "03 10:15"]
    assert (set(own["site"]), set(own["unit"]), set(own["daily"])) == ({"A"}, {unit}, {False})


@pytest.mark.parametrize(
    ("content", "read", "first"),
    [
        (HOBO, {}, "03-14 15:00"),
        (AQUARIUS, {}, "03-03 22:00"),
        (RDB, {}, "03-04 15:00"),
        (TOA5, {"clock": "UTC-06:00"}, "03-04 16:00"),
    ],
    ids=["hobo", "aquarius", "rdb", "toa5"],
)
def test_a_loggers_zone_is_moved_to_that_of_the_basin(tmp_path, content, read, first):
    tables = basin(tmp_path, {"read": {"time_zone": "Europe/London"} | read}, sensors=content)
    assert f"{tables.sensors['time'].min():%m-%d %H:%M}" == first


def test_usgs_daily_values_give_the_mean_or_else_the_median(tmp_path):
    content = (
        "agency_cd\tsite_no\tdatetime\t1_00095_00001\t2_00095_00003\t3_63680_00008\t3_63680_00008_cd\n"
        "5s\t15s\t20d\t14n\t14n\t14n\t10s\nUSGS\tA\t2021-03-04\t500\t400\t1000\tA:>\n"
    )
    read = basin(tmp_path, sensors=content).sensors
    assert read[["variable", "value", "daily", "doubt"]].to_numpy().tolist() == [
        ["specific_conductance", 400, True, ""],
        ["turbidity", 1000, True, "ceiling"],
    ]


def test_files_in_different_units_are_joined_or_refused(tmp_path):
    def files(*headings):
        return [
            write(tmp_path / f"part{n}.csv", f"date,{heading}\n2021-03-0{n + 1} 10:00,0.4\n")
            for n, heading in enumerate(headings)
        ]

    read = basin(tmp_path, sensors=files("SpCond (uS/cm)", "SpCond (mS/cm)")).sensors
    assert list(read["value"]) == [0.4, 400]
    assert "`read.rename`" in refusal(basin, tmp_path, sensors=files("Turb NTU", "Turb FNU"))


def test_bad_input_names_its_cause(tmp_path):
    assert "row 2" in refusal(basin, tmp_path, sensors=LONG.replace(",9,", ",nine,"))
    assert "no column of readings" in refusal(basin, tmp_path, sensors="date,who\n2021-01-01,x\n")
    wrong = {"surrogates": {"NO3": ["turbidty"]}}
    assert "Did you mean 'turbidity'" in refusal(basin, tmp_path, wrong, sensors=LONG)
    for wrong in ({"surrogates": {"no3": []}}, {"surrogate": {"no3": {"response": "linear"}}}):
        assert "Did you mean 'NO3'" in refusal(basin, tmp_path, wrong, sensors=LONG)


def test_overlapping_downloads_count_once_and_conflicts_are_doubted(tmp_path):
    again = "A,2021-03-04 10:15,turbidity,9,FNU\nA,2021-03-04 10:00,turbidity,10,FNU\n"
    tables = basin(tmp_path, sensors=LONG + again)
    assert tables.sensors[["value", "doubt"]].to_numpy().tolist() == [[9, "marked"], [9, ""]]
    assert listed_rows(notes(tables, "sensor_conflict")) == [3, 5]


HOURS = pd.date_range("2021-01-01", periods=24 * 120, freq="h")


def healthy():
    """A storm every ten days, which rises in two hours and recedes in a day."""
    since = np.arange(len(HOURS)) % 240
    noise = np.random.default_rng(0).normal(size=len(HOURS))
    size = 40 + 15 * (np.arange(len(HOURS)) // 240)
    return (10 + size * np.minimum(since / 2, 1) * np.exp(-since / 12)) * np.exp(0.02 * noise)


def doubts(folder, values, shift_h=0, **tables):
    table = pd.DataFrame({"date": HOURS + pd.Timedelta(hours=shift_h), "turbidity FNU": values})
    found = basin(folder, sensors=table.to_csv(index=False), **tables)
    assert found.sensors["value"].to_numpy() == pytest.approx(values)
    kinds = found.sensors.groupby("doubt", observed=True).indices
    return {kind: rows.tolist() for kind, rows in kinds.items() if kind}


def test_each_fault_is_doubted_and_storms_are_not(tmp_path):
    assert doubts(tmp_path, healthy()) == {}
    spiked, stuck, fouled = healthy(), healthy(), healthy()
    spiked[100], stuck[340:400] = 900, 11
    fouled[550:700] *= np.linspace(1, 3, 150)
    assert doubts(tmp_path, spiked) == {"spike": [100]}
    assert doubts(tmp_path, stuck) == {"flat": [*range(340, 400)]}
    assert doubts(tmp_path, fouled) == {"drift": [*range(699 - 7 * 24, 700)]}
    topped = np.flatnonzero(healthy() >= 120).tolist()
    assert doubts(tmp_path, np.minimum(healthy(), 120)) == {"ceiling": topped}


def test_a_wrong_clock_shows_against_samples_and_against_flow(tmp_path):
    taken = np.arange(12)[:, None] * 240 + [3, 9]
    samples = pd.DataFrame({"date": HOURS[taken.ravel()], "SSC (mg/L)": healthy()[taken.ravel()]})
    flow = pd.DataFrame({"date": HOURS, "discharge_m3s": healthy()})
    for table, shift_h in (({"samples": samples}, 6), ({"discharge": flow}, -6)):
        table = {name: rows.to_csv(index=False) for name, rows in table.items()}
        assert doubts(tmp_path, healthy(), **table) == {}
        assert list(doubts(tmp_path, healthy(), shift_h, **table)) == ["clock"]
