"""The base record as laboratories and agencies of several countries save it."""

import pytest

import riverflux
from support import files
from support.files import DAYS, SAMPLED, notes, refusal

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
MG_L = [1.5, 2.5] * 6  # a mean of 2
LOAD_KG = 63_072


def lines(header, row, days=SAMPLED):
    rows = (row.format(d=day, v=MG_L[n % 12], n=n + 1) for n, day in enumerate(days))
    return "\n".join([header, *rows, ""])


@pytest.fixture
def loads(tmp_path):
    def run(read=None, **tables):
        given = files.paths(tmp_path, sites=None, gauges=None, **tables)
        return riverflux.annual_loads(**given, methods=["FW"], read=read or {})

    return run


def sheets(**days):
    return {title: [["Date", "TP (mg/L)"], *([d, 2] for d in own)] for title, own in days.items()}


SAMPLES = {
    "unit and value": lines("Datum;Stoff;Zeichen;Messwert;Nr;Einheit", "{d};TP;;{v};{n};mg/l"),
    "unknown name": lines("Fecha;Parámetro;Valor;Unidades", "{d};Fósforo;{v};mg/L P"),
    "wide with units": lines("Datum;TP;Einheit", "{d};{v};mg/l"),
    "element first": lines("Data;Azot [mg N-NO3/l]", "{d};{v}"),
    "numbered columns": lines("No.,Date,TP (mg/L)\n(1),(2),(3)", "{n},{d},{v}"),
    "bare numbers": lines("No.,Date,TP (mg/L)\n1,2,3", "{n},{d},{v}"),
    "corner": lines(",,,单位：mg/L\n序号,日期,总磷,备注", "{n},{d},{v},"),
    "named in the title": lines("Fosfor in mg/l\nDatum;Fosfor;Wasserwärme", "{d};{v};7"),
    "loads": lines("Date,TP (mg/L),TP (kg/d)", "{d},{v},172.8"),
    "footer": lines("Date          TP (mg/L)", "{d}    {v}") + "*** End of the report ***\n",
    "half years": sheets(**{"Jan-Jun": SAMPLED[:6], "Jul-Dec": SAMPLED[6:]}),
    "quarters": sheets(Q1=SAMPLED[:3], Q2=SAMPLED[3:6], Q3=SAMPLED[6:9], Q4=SAMPLED[9:]),
}
FLOWS = {
    "mean": lines("Abfluss [m³/s]\n\nDatum;Maximum;Mittelwert", "{d};3;1", DAYS),
    "time first": lines("Date,Flow (m3/s)", "00:00:00 {d:%d/%m/%Y},1", DAYS),
    "compact time": lines("Date,Flow (m3/s)", "{d:%Y%m%d} 0000,1", DAYS),
    "day of export": lines("obs;prod;resultat;unite", "{d};2023-03-01;1000;l/s", DAYS),
    "a row a month": "Vazões em m3/s\n\nData;"
    + ";".join(f"Vazao{day:02}" for day in range(1, 32))
    + "".join(
        f"\n01/{month:02}/2021" + ";1" * sum(day.month == month for day in DAYS)
        for month in range(1, 13)
    ),
}


@pytest.mark.parametrize(
    "table",
    [
        *(pytest.param({"samples": text}, id=name) for name, text in SAMPLES.items()),
        *(pytest.param({"discharge": text}, id=name) for name, text in FLOWS.items()),
    ],
)
def test_the_load_is_right_and_unflagged(loads, table):
    found = loads(**table)
    assert found["load_kg"].tolist() == pytest.approx([LOAD_KG])
    assert "doubt" not in found["flags"].iloc[0]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"samples": lines("Datum;Stoff;Wert;Fehler;Einheit", "{d};TP;{v};0.{n};mg/l")}, "value"),
        ({"samples": lines("Datum;Stoff;Wert;Tiefe;Einheit", "{d};TP;<0.1;{v};mg/l")}, "value"),
        ({"samples": lines("Aika;Suure;Tulos;Yksikkö", "{d};Fosfori;{v};mg/l")}, "holds units"),
        ({"samples": sheets(Q1=SAMPLED[::2], Q2=SAMPLED[1::2])}, "read.sheet"),
        ({"discharge": lines("Date,In (cfs),Out (cfs)", "{d},1,2", DAYS)}, "could each be"),
        ({"discharge": lines("Date,Daily flow (m3)", "{d},86400", DAYS)}, "{m3: m3/day}"),
    ],
)
def test_what_stays_open_is_refused_with_its_cause(loads, table, words):
    assert words in refusal(loads, **table)


def test_the_remedy_for_a_volume_works(loads):
    flow = lines("Date,Daily flow (m3)", "{d},86400", DAYS)
    found = loads({"rename": {"m3": "m3/day"}}, discharge=flow)
    assert found["load_kg"].tolist() == pytest.approx([LOAD_KG])


def test_a_date_written_once_holds_for_its_sample(loads):
    samples = lines("Site,Date,Parameter,Result,Unit", "A,{d},TP,{v},mg/L\n,,TN,4,mg/L")
    assert loads(samples=samples)["load_kg"].tolist() == pytest.approx([2 * LOAD_KG, LOAD_KG])
    assert "not a date" in refusal(loads, samples=samples.replace("A,2021-03-15", ","))
    assert "not a date" in refusal(loads, samples=samples.replace(",,TN", "B,,TN"))


def test_a_comma_among_hundreds_separates_thousands(tmp_path):
    flow = 'date,Q (m3/s)\n2021-01-15,850\n2021-01-16,"1,280"\n2021-01-17,990\n'
    assert len(notes(files.site(discharge=flow, folder=tmp_path), "thousands")) == 1


@pytest.mark.parametrize(("times", "n_doubts"), [(2, 1), (1, 0)])
def test_sites_visited_on_different_days_are_not_pooled_silently(tmp_path, times, n_doubts):
    rows = (
        f"Oben;{day};{mg_l}\nUnten;{day.replace(day=16)};{mg_l * times}\n"
        for day, mg_l in zip(SAMPLED, MG_L, strict=True)
    )
    tables = files.site("Messstelle;Datum;TP (mg/l)\n" + "".join(rows), folder=tmp_path)
    assert len(notes(tables, "hidden_sites")) == n_doubts


@pytest.mark.parametrize(
    ("heading", "basis", "factor"),
    [
        ("Hoedanigheid.code", "Nnf", 1),
        ("Hoedanigheid", "NO3nf", 0.2259),
        ("Expressed as", "N", 1),
        ("Angegeben als", "NO3", 0.2259),
        ("Exprimé en", "NO3", 0.2259),
    ],
)
def test_a_column_of_bases(tmp_path, heading, basis, factor):
    text = lines(f"date;parameter;{heading};value;unit", f"{{d}};NO3;{basis};{{v}};mg/l")
    tables = files.site(text, folder=tmp_path)
    assert tables.constituents["basis"].tolist() == ["N"]
    assert tables.samples["mg_l"].mean() == pytest.approx(2 * factor, rel=1e-3)
    assert not tables.samples["doubted"].any()


def test_a_dutch_basis_tells_the_filtered_sample_from_the_whole(tmp_path):
    rows = "{d};Ptot;P;{v};mg/l\n{d};Ptot;Pnf;0.{n};mg/l\n{d};OS;NVT;1{n};mg/l\n{d};Cl;nf;2{n};mg/l"
    tables = files.site(lines("date;parameter;Hoedanigheid;value;unit", rows), folder=tmp_path)
    means = tables.samples.groupby("constituent", observed=True)["mg_l"].mean()
    assert set(means.index) == {"Ptot (total)", "Ptot (dissolved)", "OS", "Cl"}
    assert means["Ptot (total)"] == 2
    assert notes(tables, "basis").empty
