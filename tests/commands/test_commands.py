import io
import subprocess
import sys

import pandas as pd
import pytest

from riverflux.cli import main
from support import frames


@pytest.fixture
def one_site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    samples = pd.concat([frames.samples(constituent="NO3"), frames.samples(1.0, constituent="NH4")])
    samples.drop(columns="site").to_csv("c.csv", index=False)
    frames.discharge().drop(columns="gauge").to_csv("q.csv", index=False)
    return ["loads", "--samples", "c.csv", "--discharge", "q.csv"]


def test_loads_prints_the_table_alone_on_standard_output(one_site, capsys):
    options = ["--area-km2", "10", "--methods", "LI,FW", "--set", "sums.DIN=[NO3, NH4]"]
    assert main([*one_site, *options]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out)).set_index(["constituent", "method"])
    assert table["load_kg"]["NO3", "FW"] == pytest.approx(63_072)
    assert table["yield_kg_km2"]["DIN", "LI"] == pytest.approx(1.5 * 6_307.2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--methods", "FWW"], "'FW'"),
        (["--year-start-month", "13"], "year_start_month"),
        (["--area-km2", "-1"], "area"),
        (["--area-km2", "0"], "area"),
        (["--samples", "absent.csv"], "absent.csv"),
        (["--set", "nonsense"], "nonsense"),
        (["--set", "constituents=[TP]"], "TP"),
    ],
)
def test_loads_refuses_bad_input_in_words(one_site, capsys, options, words):
    assert main([*one_site, *options]) == 1
    printed = capsys.readouterr()
    assert words in printed.err
    assert printed.out == ""


def test_loads_shows_us_units_on_a_terminal_and_says_that_csv_is_metric(
    one_site, capsys, monkeypatch
):
    command = [*one_site, "--methods", "FW", "--set", "units=us", "--set", "constituents=NO3"]
    assert main(command) == 0
    assert "the CSV is metric" in capsys.readouterr().err
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(command) == 0
    shown = capsys.readouterr().out
    assert "tons a year" in shown
    assert "69.5" in shown  # 63,072 kg, at 907.18 kg a short ton
    assert "Quality" in shown


def test_loads_names_the_options_that_choose_a_site_and_a_gauge(one_site, capsys):
    flow = pd.read_csv("q.csv")[["date"]].assign(upper=1.0, lower=2.0)
    flow.to_csv("q.csv", index=False)
    samples = pd.read_csv("c.csv")
    pd.concat([samples.assign(site="a"), samples.assign(site="b")]).to_csv("c.csv", index=False)
    assert main(one_site) == 1
    said = capsys.readouterr().err
    assert "with --site" in said
    assert "with --gauge" in said


def test_init_writes_an_example_that_checks_and_overwrites_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "."]) == 0
    assert main(["check", "config.yaml"]) == 0
    (tmp_path / "config.yaml").write_text("mine")
    assert main(["init", "."]) == 1
    assert "exists already" in capsys.readouterr().err
    assert (tmp_path / "config.yaml").read_text() == "mine"


def test_the_commented_settings_of_the_example_are_valid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main(["init", "."])
    lines = (tmp_path / "config.yaml").read_text().splitlines()
    # A commented setting starts in lower case or is indented; prose starts with a capital.
    opened = [
        line.replace("# ", "", 1) if line.startswith("    # ") and not line[6].isupper() else line
        for line in lines
    ]
    assert sum(a != b for a, b in zip(lines, opened, strict=True)) > 5
    (tmp_path / "config.yaml").write_text("\n".join(opened))
    assert main(["check", "config.yaml"]) == 0


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, riverflux.cli; print({'pandas', 'numpy', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
