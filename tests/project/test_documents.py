import re
import runpy
import tomllib

import pytest
import yaml

import riverflux
from riverflux.estimators import registry
from support import ROOT, frames
from support.documents import PAGES, blocks, code_words


def test_the_config_reference_is_the_schemas():
    made = runpy.run_path(str(ROOT / "docs/make_config_reference.py"))["page"]()
    assert (ROOT / "docs/config.md").read_text(encoding="utf-8") == made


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


def test_every_method_function_and_flag_is_documented():
    source = "\n".join(path.read_text("utf-8") for path in (ROOT / "src").rglob("*.py"))
    codes = set(re.findall(r'(?:\bflag|CannotEstimate)\(\s*"(\w+)"', source))
    assert len(codes) > 20
    assert {*registry.ESTIMATORS, *riverflux.__all__, *codes} - code_words() == set()


def test_the_python_example_runs():
    (example,) = blocks("docs/python.md", "python")
    exec(example, {})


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


def test_conda_gets_the_dependencies_of_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert set(conda) == {*project["dependencies"], f"python{project['requires-python']}", "pip"}


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == riverflux.__version__


def test_no_released_config_key_is_gone():
    released = (ROOT / "tests/project/released_keys.txt").read_text().split()
    reference = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    assert [key for key in released if f"| `{key}` |" not in reference] == []
