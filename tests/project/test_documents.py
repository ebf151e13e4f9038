import re
import runpy
import tomllib

import pytest
import yaml

import riverflux
from riverflux.cli import main
from riverflux.core.flags import CODES
from riverflux.estimators import registry
from support import ROOT, frames
from support.documents import PAGES, blocks, code_words


@pytest.mark.parametrize(("page", "script"), [("config", "config"), ("flags", "flag")])
def test_a_reference_page_is_the_one_that_the_code_gives(page, script):
    made = runpy.run_path(str(ROOT / f"docs/make_{script}_reference.py"))["page"]()
    assert (ROOT / f"docs/{page}.md").read_text(encoding="utf-8") == made


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name}" not in readme] == []


def test_the_site_lists_every_page():
    listed = re.findall(r"[\w-]+\.md", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))
    assert sorted(listed) == [page.name for page in PAGES[1:]]


def test_the_tutorial_shows_its_files_as_they_are():
    def text(name):
        return (ROOT / "docs/tutorial" / name).read_text(encoding="utf-8")

    draft, added = blocks("docs/tutorial.md", "yaml")
    assert (draft, draft + added) == (text("draft.yaml"), text("config.yaml"))
    assert blocks("docs/tutorial.md", "csv") == [text("sites.csv"), text("gauges.csv")]


@pytest.mark.parametrize("command", ["init", "download", "check", "run", "loads"])
def test_every_option_of_a_command_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    options = set(re.findall(r"--[a-z][\w-]+", capsys.readouterr().out))
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert options - set(re.findall(r"--[a-z][\w-]+", page)) == set()


def test_every_method_and_function_is_documented():
    assert {*registry.ESTIMATORS, *riverflux.__all__} - code_words() == set()


def test_the_source_raises_every_flag_of_the_registry_and_no_other():
    source = "\n".join(path.read_text("utf-8") for path in (ROOT / "src").rglob("*.py"))
    assert set(re.findall(r'(?:\bFlag|CannotEstimate)\(\s*"(\w+)"', source)) <= set(CODES)
    assert [code for code in CODES if f'"{code}"' not in source] == []


def test_no_flag_is_defined_twice():
    files = (ROOT / "src/riverflux/core/flags").glob("*.yaml")
    codes = re.findall(r"^  (\w+):", "".join(path.read_text("utf-8") for path in files), re.M)
    assert sorted(codes) == sorted(CODES)


def test_the_python_examples_run(tmp_path, monkeypatch):
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks("docs/python.md", "python")), names := {})
    assert names["spring"]["lower_kg"] < names["spring"]["load_kg"] < names["spring"]["upper_kg"]
    assert (tmp_path / "fit.png").exists()
    assert names["loads"]["load_kg"].round().tolist() == [63_072, 63_072]


def test_the_example_estimator_serves_loads_and_simulations(monkeypatch):
    (example,) = blocks("docs/contributing.md", "python")
    exec(example, names := {})
    monkeypatch.setitem(registry.ESTIMATORS, "HM", names["ENTRY"])
    dates = frames.discharge()["date"][::9][:40]
    tables = frames.samples([1.0, 3.0] * 20, dates), frames.discharge()
    loads = riverflux.annual_loads(*tables, methods=["HM"])
    assert loads["load_kg"].item() == pytest.approx(1.5 * 365 * 86.4)
    design = {"random": {"sizes": [40], "replicates": 2, "methods": ["HM"]}}
    errors = riverflux.sampling_error(*tables, monte_carlo=design)
    assert errors["mean_pct"].item() == pytest.approx(-25)


def test_conda_installs_this_project_and_leaves_its_dependencies_to_pip():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda == [f"python{project['requires-python']},<3.15", "pip", {"pip": ["-e ."]}]


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == riverflux.__version__


def test_no_released_config_key_is_gone():
    released = (ROOT / "tests/project/released_keys.txt").read_text().split()
    reference = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    assert [key for key in released if f"| `{key}` |" not in reference] == []
