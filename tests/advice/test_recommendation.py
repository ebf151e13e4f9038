import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riverflux.advice.recommendation import Goal, Outlook, best, sentence
from riverflux.advice.surveys import Expected, expected

GOAL = Goal(20, 80)


def outlook(routine, storm=None, method="FW"):
    return Outlook(
        method,
        *([Expected(0, 0, 0, share, 0) for share in each] for each in (routine, storm or routine)),
    )


def test_a_year_without_a_load_is_outside_the_tolerance():
    found = expected(np.array([-30, -20, 0, 10, 25, np.nan, np.nan, np.nan]), 20)
    assert (found.e10_pct, found.e50_pct, found.e90_pct) == pytest.approx((-26, 0, 19))
    assert (found.within_pct, found.no_load_pct) == (37.5, 37.5)


def test_no_load_at_all_has_no_quantiles():
    found = expected(np.full(4, np.nan), 20)
    assert np.isnan(found.e50_pct)
    assert (found.within_pct, found.no_load_pct) == (0, 100)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(0, 100), min_size=6, max_size=6))
def test_the_advised_interval_and_all_shorter_ones_meet_the_goal(shares):
    at = GOAL.longest(shares)
    count = 0 if at is None else at + 1
    assert all(share >= 80 for share in shares[:count])
    assert count == 6 or shares[count] < 80


def test_the_best_method_allows_the_longest_interval_and_then_is_the_surest():
    short = outlook([100, 99, 70, 60, 50, 40], method="GM")
    long = outlook([100, 90, 81, 60, 50, 40], method="FW")
    sure = outlook([100, 90, 85, 60, 50, 40], method="RC")
    assert best([short, long], GOAL) is long
    assert best([short, long, sure], GOAL) is sure


@pytest.mark.parametrize(
    ("routine", "storm", "words"),
    [
        ([100, 90, 79.9, 60, 50, 40], None, "Sample every 7 days to keep the annual load by FW"),
        ([100, 90, 79.9, 60, 50, 40], None, "every 14 days does so in 79%"),
        ([100, 90, 70, 60, 50, 40], [100, 95, 90, 80, 70, 60], "every 30 days is enough."),
        ([100, 90, 70, 60, 50, 40], [100, 95, 76, 70, 60, 50], "that rises to 76%."),
        ([100, 90, 70, 60, 50, 40], [100, 90, 71, 60, 50, 40], "it does no better."),
        ([75, 50, 40, 30, 20, 10], None, "No interval keeps the annual load by FW within ±20%"),
        ([100] * 6, None, "every 90 days, the longest interval tried"),
    ],
)
def test_the_sentence(routine, storm, words):
    assert words in sentence(outlook(routine, storm), GOAL, 6)
