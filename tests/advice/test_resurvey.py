"""Advice for `recommended` from its one fit."""

import numpy as np
import pytest

from riverflux.advice import surveys
from riverflux.advice.resurvey import resurvey_errors
from riverflux.advice.tables import advise
from riverflux.config import load
from riverflux.estimators.gaussian_process import inference
from riverflux.estimators.gaussian_process.simulation import fitted
from riverflux.sampling.dense import near_daily
from support.rivers import river, survey

SETTINGS = load.settings({"advice": {"methods": ["recommended"]}})


def test_it_needs_no_new_fit_and_fewer_samples_do_worse(monkeypatch):
    record = survey(*river())
    fitted(record)
    monkeypatch.delattr(inference, "infer")
    table = advise([record], SETTINGS)["advice"].set_index("interval_days")
    spread, with_storms = (table[f"{x}e90_pct"] - table[f"{x}e10_pct"] for x in ("", "storm_"))
    assert spread[1] < spread[7] < spread[30] < spread[90]
    assert with_storms[90] < spread[90]
    assert set(table["method"]) == set(table["storm_method"]) == {"recommended"}
    assert not any(flag.code == "few_trials" for flag in table["flags"][30])


@pytest.mark.slow
def test_it_foretells_the_errors_of_refitting_to_each_survey():
    m3s, mg_l = river()
    dense = [near_daily(survey(m3s, mg_l, every=1))]
    (refitted,) = surveys.survey_errors(dense, "recommended", SETTINGS, 0, [30])
    (kept,) = resurvey_errors(dense, fitted(survey(m3s, mg_l)), 0, 0, [30])
    assert np.abs(kept).mean() == pytest.approx(np.abs(refitted).mean(), rel=0.25)
