import pandas as pd
import pytest

from riverflux.cli import analysis_check
from riverflux.config import load
from riverflux.inputs.tables import Tables

TABLES = Tables(sites=pd.DataFrame({"site": ["a"], "area_km2": [1.0]}))
EQUATION = "constituent,name,response,term,scale,estimate\n"


def problems(**analysis):
    return list(analysis_check.problems(load.settings({"analysis": analysis}), TABLES))


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("equations", EQUATION + "DIN,x,yield_kg_km2,runoff_m,log10,1\n", "term is `intercept`"),
        ("equations", EQUATION + "DIN,x,kg,intercept,,1\n", "needs one response"),
        ("equations", "name,estimate\nx,1\n", "constituent"),
        ("catchments", "name,area_km2,runoff_mm\nx,1,2\nx,3,4\n", "listed twice"),
        ("catchments", "name,area_km2,runoff_mm\nx,1,-999\n", "'x'|row 2"),
        ("catchments", "name,area_km2,runoff_mm,farm_pct\nx,1,2,lots\n", "lots"),
        ("catchments", "name,area_km2,runoff_mm,population_per_km2\nx,1,2,-5\n", "0 or more"),
        ("rivers", "river,yield_kg_km2\nx,1\n", "Add the column constituent"),
        ("rivers", "river,nox_um\nx,49-120\n", "49-120"),
        ("concentrations", "site,din_um\na,2l.1\n", "2l.1"),
    ],
)
def test_a_faulty_table_is_named_with_its_fault(tmp_path, key, text, words):
    path = tmp_path / "given.csv"
    path.write_text(text)
    (problem,) = problems(**{key: str(path) if key == "concentrations" else [str(path)]})
    assert pd.Series([problem]).str.contains(words).item()
    assert "given.csv" in problem or "analysis.catchments" in problem


def test_all_problems_are_listed_at_once():
    found = problems(
        rivers=["absent.csv"],
        claims="absent.yaml",
        runoff_sites=[["b"]],
        nitrogen={"nitrate": "NO3"},
    )
    assert len(found) == 4
    assert problems() == []
