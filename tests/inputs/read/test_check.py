"""`riverflux check`, and the rule that does the same reading in a run."""

import pytest
import yaml

from riverflux.cli import main
from support import files, riverflux
from support.files import BASE


def config(folder, settings=None, **tables):
    basins = {"b": files.paths(folder, **tables) | (settings or {})}
    return files.write(folder / "config.yaml", yaml.safe_dump({"basins": basins}))


def test_check_says_how_files_were_read_and_what_they_cover(tmp_path, capsys):
    discharge = BASE["discharge"].replace("G,2021-01-15,1\n", "").replace(",", ";")
    path = config(tmp_path, discharge=discharge.replace("discharge_m3s", "Flow (cfs)"))
    assert main(["check", path]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert "with semicolons" in out
    assert "'Flow (cfs)'" in out
    assert "A NO3 2021-01-15 2021-12-15 12 0 1 1 0 1" in out


def test_check_lists_all_problems_at_once_and_groups_them(tmp_path, capsys):
    path = config(
        tmp_path,
        {"donors": {"G": ["H"]}, "site_figures": ["Z"]},
        sites="site,area_km2,gauge\nA,-1,G\n",
        discharge="gauge,date,discharge_m3s\n" + "G,2021-01-01,high\n" * 10_000,
        samples=BASE["samples"].replace("2021-02-15", "20210-02-15").replace("mg/L", "pints", 1),
    )
    assert main(["check", path]) == 1
    problems = capsys.readouterr().err.splitlines()[1:]
    causes = ["rows 2-10001 (10,000 rows)", "20210", "area of 'A'", "pints", "'H'", "names Z"]
    assert len(problems) == len(causes)
    assert all(cause in problem for cause, problem in zip(causes, problems, strict=True))


def test_check_finds_an_unknown_constituent(tmp_path, capsys):
    assert main(["check", config(tmp_path, {"constituents": ["TP"]})]) == 1
    assert "TP" in capsys.readouterr().err


def test_the_lines_that_check_prints_settle_its_doubt_when_pasted(tmp_path, capsys):
    path = config(tmp_path, samples=BASE["samples"].replace(",\n", ",10\n", 1))
    assert main(["check", path]) == 0
    lines = capsys.readouterr().out.partition("paste them into the basin\n")[2].partition("\n\n")[0]
    assert yaml.safe_load(lines) == {"read": {"codes": {"remark": {"10": "measured"}}}}
    with (tmp_path / "config.yaml").open("a") as file:
        file.write(lines.replace("measured", "below"))
    assert main(["check", path]) == 0
    out = capsys.readouterr().out
    assert "not understood" not in out
    assert "1 of 12 samples of NO3 are censored" in out


@pytest.mark.workflow
@pytest.mark.slow
def test_a_run_takes_any_file_name_and_explains_a_missing_file(tmp_path):
    sites = [files.write(tmp_path / "sites {old} [1].csv", BASE["sites"])]
    path = config(tmp_path, sites=sites, samples=[str(tmp_path / "sample.csv")])
    run = riverflux("run", path, "results/b/data_checks.csv", "--cores", "1", cwd=tmp_path)
    assert run.returncode != 0
    assert "sample.csv: no such file" in run.stderr
    assert "Traceback" not in run.stderr
