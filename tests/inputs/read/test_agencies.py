"""Agency files as downloaded."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from riverflux.config import load
from riverflux.inputs.basin import LAYOUTS, Reader, read_basin, read_site
from riverflux.inputs.findings import Findings
from riverflux.inputs.read import numbers
from riverflux.inputs.read.agencies import characteristics, wqp
from riverflux.inputs.read.files import opening
from riverflux.inputs.read.sources import Source
from support import real_tables, shared
from support.files import basin, listed_rows, notes, refusal, site

CFS = 0.028316846592
TAIPEI = {"columns": {"site": "監測站", "month": "月份"}, "year": 2024, "day": 15}
EGRET = {"units": {"discharge": "m3/s", "samples": "mg/L as N"}}


def native(name):
    return str(shared(f"data/native_formats/{name}"))


@cache
def raw(file, table):
    """Return a file's rows as read, before any conversion."""
    reader = Reader({"read": TAIPEI if "taipei" in file else EGRET if "egret" in file else {}})
    parts = reader.parts(table, native(file), LAYOUTS[table])
    return parts[0][1] if parts else None, reader.findings.checks()


@cache
def opened(file):
    return opening.sheets(Source("samples", native(file), file, {}), Findings())[0]


def series_of(expected):
    """Return the rows of one series, and whether a censored one holds a number of its own."""
    variable = expected.variable
    if any(word in variable for word in ("00060", "PARAM", "FLOW", "Qdaily")):
        rows = raw(expected.file, "discharge")[0]
        assert set(rows["gauge"]) == {"" if "ncwqr" in expected.file else expected.site}
        return rows.assign(censored=False), True
    rows, checks = raw(expected.file, "samples")
    if "wq" not in expected.file.replace("ncwqr", ""):
        name = variable.split("]")[0].split("[")[-1].split("（")[0]
        rows = rows[(rows["constituent"] == name) & rows["site"].isin(["", expected.site])]
        if replaced := notes_of(checks, "assumed_limit", name):
            # A stand-in limit took the place of these readings, which are 0 or less.
            sheet = opened(expected.file)
            written = pd.Series(numbers.read(sheet, variable).value, sheet.rows)[replaced]
            assert (written <= 0).all()
            rows = rows.assign(value=rows["row"].map(written).fillna(rows["value"]))
        return rows, "taipei" not in expected.file
    name = characteristics.name(*[*variable.split(" | "), ""][:2])
    if rows is None or expected.site not in set(rows["site"]):
        return left_out(expected, checks), False
    return rows[(rows["constituent"] == name) & (rows["site"] == expected.site)], False


def notes_of(checks, check, name):
    return listed_rows(checks[(checks["check"] == check) & checks["why"].str.startswith(name)])


def left_out(expected, checks):
    """Groundwater and conductance get no load: their cells are read, and each row is listed."""
    sheet = opened(expected.file)
    fields = wqp.fields(sheet)
    sheet = sheet.translated("", fields)
    rows = sheet.origin().assign(
        value=numbers.read(sheet, "value").value,
        censored=fields["condition"] == "Not Detected",
        time=pd.to_datetime(fields["date"].astype("str")),
    )
    rows = rows[(fields["site"] == expected.site)]
    rows = rows[(fields["characteristic"] == expected.variable.split(" | ")[0])[rows.index]]
    assert set(rows["row"]) <= set(listed_rows(checks[checks["what"] == "dropped"]))
    return rows


@pytest.mark.parametrize("position", range(42))
@pytest.mark.slow
def test_the_counts_sums_and_dates_of_real_files(position):
    table = pd.read_csv(native("expected.csv"), dtype={"site": "str"}).fillna("")
    assert len(table) == 42
    expected = table.iloc[position]
    rows, censored_hold_numbers = series_of(expected)
    valued = rows if censored_hold_numbers else rows[~rows["censored"]]
    assert (len(valued), rows["censored"].sum()) == (
        expected.n_rows_with_value,
        expected.n_censored,
    )
    assert valued["value"].sum() == pytest.approx(expected.sum_of_values_in_file_unit)
    assert str(rows["time"].min()).startswith(expected.first_date)
    assert str(rows["time"].max()).startswith(expected.last_date)


@pytest.mark.slow
def test_taipei_reads_with_a_mapping(tmp_path):
    read = TAIPEI | {
        "site": "大直橋",
        "rename": {"氨氮數值": "NH4", "硝酸鹽氮數值": "NO3", "亞硝酸鹽氮數值（mg/l）": "NO2"},
        "units": {"samples": "as N"},
    }
    sums = {"DIN": ["NO3", "NO2", "NH4"]}
    tables = site([native("taipei_2024_big5.csv")], folder=tmp_path, read=read, sums=sums)
    din = tables.samples[tables.samples["constituent"] == "DIN"]
    assert din["low_mg_l"].sum() == pytest.approx(13.11 + 19.69 + 1.29)
    assert (tables.samples["constituent"] == "water_temperature").sum() == 11


@pytest.mark.parametrize("number", [1, 3, 4, 7])
@pytest.mark.slow
def test_loadest_files_give_the_tidy_tables(number):
    folder, settings = f"reference/loadest_app{number}", load.settings({})
    tidy = read_basin(settings | real_tables(folder))
    read = read_site(shared(f"{folder}/calib.inp"), shared(f"{folder}/est.inp"), None, settings)
    values = ["mg_l", "low_mg_l"]
    ours, theirs = (t.samples.sort_values(["constituent", "date", *values]) for t in (read, tidy))
    np.testing.assert_allclose(ours[values], theirs[values])
    assert read.samples["date"].tolist() == tidy.samples["date"].tolist()
    both = read.discharge.merge(tidy.discharge, on="date")
    assert len(both) == len(read.discharge)
    np.testing.assert_allclose(both["discharge_m3s_x"], both["discharge_m3s_y"], rtol=1e-4)


def test_loadest_needs_its_header_and_skips_explanatory_variables(tmp_path):
    calibration = shared("reference/loadest_app5/calib.inp")
    assert site([calibration], folder=tmp_path).samples["mg_l"].iloc[0] == 248
    assert "header.inp" in refusal(site, calibration.read_bytes(), folder=tmp_path)


RDB = """\
# Data provided for site 01000001
agency_cd\tsite_no\tdatetime\t11_00060_00001\t11_00060_00001_cd\t12_00060_00003\t12_00060_00003_cd
5s\t15s\t20d\t14n\t10s\t14n\t10s
USGS\t01000001\t2021-01-01\t999\tA\t100\tA:e
USGS\t01000001\t2021-01-02\t999\tA\tIce\tP
USGS\t01000001\t2021-01-03\t999\tA\tZFl\tP
#
# Data provided for site 01000002
agency_cd\tsite_no\tdatetime\t7_00010_00003\t7_00010_00003_cd\t9_00060_00003\t9_00060_00003_cd
5s\t15s\t20d\t14n\t10s\t14n\t10s
USGS\t01000002\t2021-01-01\t4\tA\t200\tP
USGS\t01000002\t2021-01-02\t4\tA\tEqp\tP
"""
SITE_LIST = """\
#
agency_cd\tsite_no\tstation_nm\tdrain_area_va
5s\t15s\t50s\t8s
USGS\t01000001\tUPPER CREEK\t1
USGS\t01000002\tLOWER CREEK\t10
"""
SAMPLES = "site,date,TP (mg/L)\nUSGS-01000001,2021-01-01,2\n"


def test_an_rdb_file_of_several_sites_with_their_site_list(tmp_path):
    tables = basin(tmp_path, sites=SITE_LIST, gauges=SITE_LIST, discharge=RDB, samples=SAMPLES)
    assert tables.discharge["gauge"].tolist() == ["01000001", "01000001", "01000002"]
    assert tables.discharge["discharge_m3s"].tolist() == pytest.approx([100 * CFS, 0, 200 * CFS])
    assert tables.sites["area_km2"].tolist() == pytest.approx([2.589988, 25.89988])
    assert tables.samples["site"].tolist() == ["01000001"]
    assert listed_rows(notes(tables, "no_value")) == [5, 12]
    assert listed_rows(notes(tables, "flow_quality")) == [4, 6, 11]


@pytest.mark.slow
def test_the_data_frames_of_dataretrieval(tmp_path):
    days = pd.date_range("2023-06-20", periods=2, tz="UTC", name="datetime")
    nwis = pd.DataFrame(
        {"site_no": "05406500", "00060_Mean": [10.0, -999999], "00060_Mean_cd": "A, e"}, days
    ).set_index("site_no", append=True)
    waterdata = pd.DataFrame(
        {
            "monitoring_location_id": "USGS-05406500",
            "parameter_code": ["00060", "00060", "00065"],
            "statistic_id": ["00003", "00001", "00003"],
            "time": days[0].tz_localize(None),
            "value": [10.0, 99, 3],
            "unit_of_measure": ["ft^3/s", "ft^3/s", "ft"],
            "approval_status": "Approved",
            "qualifier": [["ESTIMATED", "ICE"], None, None],
        }
    )
    places = pd.DataFrame(
        {
            "monitoring_location_id": ["USGS-05406500"],
            "monitoring_location_name": ["BLACK EARTH CREEK"],
            "drainage_area": [45.6],
        }
    )
    path = native("usgs_samples_wqx3_black_earth.csv")
    from_file = site([path], folder=tmp_path).samples
    for flow in (nwis, waterdata):
        sources = {
            "sites": places,
            "gauges": places,
            "discharge": flow,
            "samples": pd.read_csv(path),
        }
        tables = read_basin(load.settings({}) | sources)
        assert tables.discharge.iloc[:, 1:3].to_numpy().tolist() == [
            [pd.Timestamp("2023-06-20"), pytest.approx(10 * CFS)]
        ]
        pd.testing.assert_frame_equal(tables.samples, from_file)


def test_water_quality_portal_keeps_river_water_and_tells_fractions_apart(tmp_path):
    text = """\
MonitoringLocationIdentifier,ActivityStartDate,ActivityTypeCode,ActivityMediaName,\
CharacteristicName,ResultSampleFractionText,ResultMeasureValue,ResultMeasure/MeasureUnitCode,\
ResultDetectionConditionText,DetectionQuantitationLimitMeasure/MeasureValue,\
DetectionQuantitationLimitMeasure/MeasureUnitCode
S,2021-01-15,Sample-Routine,Water,Phosphorus,Total,0.3,mg/l as P,,0.01,mg/l as P
S,2021-01-15,Sample-Routine,Water,Phosphorus,Dissolved,,,Not Detected,20,ug/l as P
S,2021-01-15,Quality Control Sample-Field Blank,Water,Phosphorus,Total,0.001,mg/l as P,,,
S,2021-01-15,Sample-Routine,Sediment,Phosphorus,Total,900,mg/kg as P,,,
S,2021-01-15,Sample-Routine,Water,Nitrate,Dissolved,4.43,mg/l asNO3,,,
S,2021-01-15,Sample-Routine,Water,Nitrate,Dissolved,1,mg/l as N,,,
S,2021-02-15,Sample-Routine,Water,Nitrate,Dissolved,62.004,mg/l asNO3,,,
S,2021-02-15,Sample-Routine,Water,pH,Total,7,std units,,,
"""
    tables = site(text, folder=tmp_path)
    assert tables.samples["constituent"].tolist() == ["NO3", "NO3", "TDP", "TP"]
    assert tables.samples["mg_l"].tolist() == pytest.approx([1, 14.007, 0.01, 0.3])
    assert listed_rows(tables.checks[tables.checks["what"] == "dropped"]) == [4, 5, 6, 9]


@pytest.mark.slow
def test_non_detects_without_a_limit_matter_only_for_wanted_constituents(tmp_path):
    path, read = [native("wqp_legacy_narrow_ohio.csv")], {"site": "31ORWUNT_WQX-KY4.1M"}
    assert "read.limits.NO23" in refusal(site, path, folder=tmp_path, read=read)
    read["limits"] = {"NO23": 0.1}
    samples = site(path, folder=tmp_path, read=read, constituents=["NO23"]).samples
    assert samples.loc[samples["constituent"] == "NO23", "mg_l"].sum() == pytest.approx(3.86 + 0.05)
    assert "SRP" not in set(samples["constituent"])


HYDAT_DAYS = ",".join(f"FLOW{day},FLOW_SYMBOL{day}" for day in range(1, 32))


@pytest.mark.parametrize(
    "text",
    [
        "STATION_NUMBER,Date,Parameter,Value,Symbol\n"
        "02GA047,2021-02-01,Flow,5.5,B\n02GA047,2021-02-01,Level,2,NA\n",
        " ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole\n"
        "02GA047,2021-02-01,discharge/débit,5.5,\n02GA047,2021-02-01,water level/niveau,2,\n",
        f"STATION_NUMBER,YEAR,MONTH,{HYDAT_DAYS}\n02GA047,2021,2,5.5,E\n",
    ],
)
def test_other_exports_of_the_water_survey_of_canada(tmp_path, text):
    assert site(None, text, folder=tmp_path).discharge.iloc[:, :3].to_numpy().tolist() == [
        ["02GA047", pd.Timestamp("2021-02-01"), 5.5]
    ]


def test_usgs_parameter_codes_as_samples(tmp_path):
    text = (
        "agency_cd\tsite_no\tsample_dt\tsample_tm\tmedium_cd\tr00631\tp00631\tr00665\tp00665\n"
        "USGS\t01\t2021-01-15\t10:30\tWS\t<\t0.04\t\t0.3\nUSGS\t01\t2021-01-15\t10:35\tOAQ\t\t9\t\t9\n"
    )
    samples = site(text, folder=tmp_path).samples
    assert samples[["constituent", "hour", "mg_l"]].to_numpy().tolist() == [
        ["NO23", 10.5, 0.02],
        ["TP", 10.5, 0.3],
    ]


def low_and_high(tables):
    return tables.samples[["constituent", "low_mg_l", "high_mg_l"]].round(9).to_numpy().tolist()


PORTAL = (
    "MonitoringLocationIdentifier,ActivityStartDate,ActivityTypeCode,ActivityMediaName,"
    "CharacteristicName,ResultSampleFractionText,ResultMeasureValue,ResultMeasure/MeasureUnitCode,"
    "MeasureQualifierCode\n"
    "S,2021-01-15,Sample-Routine,Water,Phosphorus,Total,1,mg/l as P,\n"
    "S,2021-02-15,Sample-Routine,Water,Phosphorus,Total,2,mg/l as P,"
)


@pytest.mark.parametrize(
    ("code", "lows", "what", "check"),
    [
        ("H;R", [1], "dropped", "wqp_qualifier"),
        ("LT;MDL", [1, 0], None, None),
        ("K", [1, 0], None, None),
        ("GT", [1, 2], "doubted", "above_range"),
        ("J-R", [1, 2], "kept", "remark_estimated"),
        ("H", [1, 2], "kept", "qualifier"),
        ("SCF", [1, 2], "doubted", "qualifier"),
        ("XYZ", [1, 2], "doubted", "qualifier"),
    ],
)
def test_the_qualifiers_of_the_portal(tmp_path, code, lows, what, check):
    tables = site(PORTAL + code, folder=tmp_path)
    assert tables.samples["low_mg_l"].tolist() == lows
    assert notes(tables, check or "qualifier")["what"].tolist() == ([what] if what else [])


def test_usgs_codes_of_samples_and_sensors(tmp_path):
    text = (
        "agency_cd\tsite_no\tsample_dt\tsamp_type_cd\tp00608\tp00610\tp00600\tp62855\n"
        "USGS\t01\t2021-01-15\t9\t0.1\t0.3\t3\t2\nUSGS\t01\t2021-01-15\t1\t9\t9\t9\t9\n"
    )
    assert low_and_high(site(text, folder=tmp_path)) == [["NH4", 0.1, 0.1], ["TN", 2, 2]]
    text = "site_no,datetime,99133_Mean,99133_Mean_cd\n01,2021-01-15,1,A:<\n"
    assert low_and_high(site(text, folder=tmp_path)) == [["NO23", 0, 1]]


def test_usgs_flow_in_its_own_unit_and_on_dry_days(tmp_path):
    text = """monitoring_location_id,parameter_code,time,value,unit_of_measure,qualifier
USGS-01,00060,2021-01-15,2,m^3/s,
USGS-01,00060,2021-01-16,,m^3/s,['DRY']
"""
    assert site(None, text, folder=tmp_path).discharge["discharge_m3s"].tolist() == [2, 0]


def test_the_frames_of_egret(tmp_path):
    daily = '"","Date","Q","Julian","Month","Day","Qualifier","LogQ"\n'
    daily += '"1",2021-01-15,2,62471,1,15,"A",0.7'
    sample = "Date,ConcLow,ConcHigh,Uncen,ConcAve,Q\n2021-01-15,1,1,1,1,2\n2021-02-15,NA,4,0,2,2\n"
    tables = site(
        sample + "2021-03-15,1,2,0,1.5,2", daily, folder=tmp_path, read={"constituent": "TN"}
    )
    assert tables.discharge["discharge_m3s"].tolist() == [2]
    assert low_and_high(tables) == [["TN", 1, 1], ["TN", 0, 4], ["TN", 1.5, 1.5]]
    assert listed_rows(notes(tables, "interval")) == [4]


@pytest.mark.parametrize(
    "text",
    [
        "Datetime (date and time of sample collection),Days since 741001,"
        '"TP, mg/L as P (total)","Silica, mg/L"\n2021-01-15,1,<2,-9\n2021-01-16,2,-9,-9\n',
        "sample.samplingPoint.notation,sample.sampleDateTime,determinand.label,"
        "resultQualifier.notation,result,determinand.unit.label,sample.sampledMaterialType.label\n"
        "A,2021-01-15,TP,<,2,mg/l,RIVER\nA,2021-01-15,TP,,9,mg/l,GROUNDWATER\n"
        "A,2021-01-15,Weather,,3,coded,RIVER\n",
        "code_station;date_prelevement;libelle_parametre;resultat;symbole_unite;code_remarque;"
        "code_support;code_qualification\n"
        "A;2021-01-15;TP;2;mg(P)/L;10;3;1\nA;2021-01-15;TP;9;mg(P)/L;1;3;2\n"
        "A;2021-01-15;TP;900;mg/(kg MS);1;6;1\n",
    ],
    ids=["older NCWQR", "Environment Agency", "Hub'Eau"],
)
def test_only_sound_results_of_river_water_count(tmp_path, text):
    assert low_and_high(site(text, folder=tmp_path)) == [["TP", 0, 2]]


GRDC = "# DATA\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"


@pytest.mark.parametrize(
    ("text", "m3s"),
    [
        (GRDC + "2021-01-15;--:--; 2.000; -999.000; -999\n2021-01-16;--:--; 9.000; 3.000; 1", 1),
        ("01022500 2021 01 15     2.00 A\n01022500 2021 01 16     3.00 A:e\n"
         "01022500 2021 01 17  -999.00 M\n", CFS),
    ],
    ids=["GRDC", "CAMELS"],
)  # fmt: skip
def test_archives_of_flow(tmp_path, text, m3s):
    found = site(None, text, folder=tmp_path).discharge["discharge_m3s"]
    assert found.tolist() == pytest.approx([2 * m3s, 3 * m3s])


def test_monthly_means_of_the_grdc_are_refused(tmp_path):
    text = GRDC + "2021-01-01;--:--;2;2;99\n2021-02-01;--:--;2;2;99\n"
    assert "monthly means" in refusal(site, None, text, folder=tmp_path)
