"""Results stay as they were, and are the same by both routes. `pins.py` says how to repin."""

import os
import re
import time
import traceback

import pandas as pd
import pytest
from regression import pins, river, routes

import riverflux

# The tables that both routes give.
BOTH_ROUTES = [
    "data_checks",
    "daily_flow",
    "loads",
    "loads_monthly",
    "loads_seasonal",
    "daily_loads",
    "trends",
    "kendall",
    "targets",
    "load_duration",
    "sampling_error",
    "advice",
    "advice_summary",
    "models/loadest_fit",
    "models/loadest_models",
    "models/period_means",
    "models/wrtds_fit",
    "models/wrtds_residuals",
    "yields",
    "regressions",
    "correlations",
]
WORKFLOW_PINS = [name for name in pins.names() if "@" not in name]
PYTHON_PINS = [
    name for name in pins.names() if "@" in name or name.partition("/")[2] in BOTH_ROUTES
]


def once(route, tmp_path_factory):
    """Take a route in the first process that asks. The other xdist workers wait for it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / route.__name__
    outcome = folder / "outcome.pickle"
    try:
        folder.mkdir()
    except FileExistsError:
        deadline = time.monotonic() + 900
        while not outcome.exists() and time.monotonic() < deadline:
            time.sleep(0.2)
    else:
        try:
            tables = pins.written(route(folder))
        except Exception:
            tables = traceback.format_exc()
        pd.to_pickle(tables, folder / "partial")
        (folder / "partial").rename(outcome)
    tables = pd.read_pickle(outcome)
    if isinstance(tables, str):
        pytest.fail(tables, pytrace=False)
    return tables


@pytest.fixture(scope="session")
def by_workflow(tmp_path_factory):
    return once(routes.workflow, tmp_path_factory)


@pytest.fixture(scope="session")
def by_python(tmp_path_factory):
    return once(routes.python, tmp_path_factory)


@pytest.fixture(scope="session")
def workflow_parts(by_workflow):
    return pins.split(by_workflow)


@pytest.fixture(scope="session")
def python_parts(by_python):
    return pins.split(by_python)


@pytest.mark.parametrize("name", PYTHON_PINS)
def test_python_gives_the_pinned_values(name, python_parts):
    found = pins.differences(name, python_parts[name])
    assert not found, "\n".join(found[:20])


@pytest.mark.workflow
@pytest.mark.parametrize("name", WORKFLOW_PINS)
@pytest.mark.slow
def test_the_workflow_gives_the_pinned_values(name, workflow_parts):
    found = pins.differences(name, workflow_parts[name])
    assert not found, "\n".join(found[:20])


@pytest.mark.workflow
@pytest.mark.parametrize("name", BOTH_ROUTES)
@pytest.mark.slow
def test_both_routes_give_the_same_table(name, by_workflow, by_python):
    pd.testing.assert_frame_equal(
        by_python[name],
        by_workflow[name],
        check_dtype=False,
        rtol=pins.RELATIVE,
        atol=pins.ABSOLUTE,
    )


def test_every_method_has_a_pinned_load(by_python, tmp_path):
    river.write(tmp_path)
    with pytest.raises(riverflux.InputError) as error:
        riverflux.annual_loads(*[tmp_path / f"{name}.csv" for name in river.TABLES], methods=["?"])
    # The refusal is the only public list of the methods.
    offered = re.search(r"The methods are ([\w, ]+)", str(error.value))[1].split(", ")
    pinned = set(by_python["loads"].dropna(subset="load_kg")["method"])
    # The river has no readings within a day. tests/sensors holds these two to known loads.
    assert set(offered) - pinned == {"surrogate", "LI_subdaily"}
