import numpy as np
import pandas as pd
import pytest

from riverflux.core.errors import InputError
from riverflux.reproduction import ledger
from riverflux.supplements import claims

TABLES = {
    "sites": pd.DataFrame(
        {"site": ["042", "42", "c"], "group": ["up", "up", "down"], "km": [1, 2, 4]}
    ),
    "yields": pd.DataFrame({"site": ["c", "42", "042"], "year": 2003, "kg": [2.54, 1.0, np.nan]}),
}


def judge(printed, ours, *, series=False, **more):
    claim = {"source": "s", "item": "i", "printed": printed, "ours": ours} | more
    return ledger.compare({"claims": [claim]}, {}, TABLES, has_time_series=series).iloc[0]


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("2.5", "reproduced"), ("2.50", "differs"), ("3", "reproduced"), ("2.6", "differs"),
        ("~2.8", "reproduced"), ("~2.9", "differs"), ("<3", "reproduced"), (">3", "differs"),
    ],
)  # fmt: skip
def test_the_printed_form_sets_the_tolerance(printed, verdict):
    assert judge(printed, 'yields(site="c", year=2003).kg')["verdict"] == verdict


@pytest.mark.parametrize(
    ("ours", "value"),
    [
        ('yields(site="42").kg', "1"),
        ('mean(yields(group=["up", "down"]).kg)', "1.77"),
        ('max(yields().kg / yields(site="42").kg) ** 2 - 1', "5.4516"),
        ("slope(yields().kg, sites().km)", "0.77"),
        ("sites(yields().kg > 2)", "c"),
        ('sites(yields(site="c").kg > 2)', "c"),
        ("sum(yields().kg > 0)", "2"),
    ],
)
def test_expressions(ours, value):
    assert judge("0", ours)["ours"] == value


def test_a_value_that_is_not_found_is_never_reproduced():
    assert judge("0", 'sum(yields(site="x").kg)')["verdict"] == "differs"
    assert judge("none", 'sites(yields(site="042").kg > 2)')["verdict"] == "differs"


def test_a_claim_that_needs_the_series_waits_for_it():
    assert judge("1", "1", needs="flows")["verdict"] == "needs unpublished data"
    assert judge("1", "1", needs="flows", series=True)["verdict"] == "reproduced"


@pytest.mark.parametrize(
    ("ours", "words"),
    [
        ("yield_s().kg", "Did you mean 'yields'"),
        ("yields(yaer=2003).kg", "Did you mean 'year'"),
        ("yields().kg", "gives 3 values"),
        ("yields(", "cannot be worked out"),
        ("open('x')", "no function"),
        ("(1).real", "not understood"),
        ("", "neither"),
    ],
)
def test_a_faulty_expression_is_explained(ours, words):
    with pytest.raises(InputError, match=words):
        judge("1", ours)


def test_inputs_share_one_row_until_there_are_series():
    column = {"item": "{site}", "ours": "yields(site=site).kg"}
    table = {"source": "s", "file": "f", "inputs": "Yields", "columns": {"kg": column}}
    printed = {"f": pd.DataFrame({"site": ["c", "42"], "kg": ["2.5", "7"]})}

    def rows(table, series):
        found = ledger.compare({"tables": [table]}, printed, TABLES, has_time_series=series)
        return found[["item", "printed", "verdict"]].to_numpy().tolist()

    needy = table | {"needs": "flows"}
    assert rows(needy, False) == [["Yields", "2 values", "needs unpublished data"]]
    assert rows(needy, True) == [["c", "2.5", "reproduced"], ["42", "7", "differs"]]
    with pytest.raises(InputError, match="Say under `needs`"):
        rows(table, False)


def test_a_misspelt_key_is_explained(tmp_path):
    path = tmp_path / "claims.yaml"
    path.write_text("claims: [{source: a, item: b, printed: 1, our: 1}]")
    assert claims.files(str(path)) == [str(path)]
    with pytest.raises(InputError, match="Did you mean 'ours'"):
        claims.load(str(path))
