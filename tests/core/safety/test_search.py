import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliverdict.core.safety.search import first_crossing, first_true, solve_probability


@given(answer=st.integers(0, 101), guess=st.integers(-50, 200))
def test_the_first_true_integer_is_found_from_any_guess(answer, guess):
    assert first_true(lambda n: n >= answer, guess, 0, 100) == answer


@given(root=st.integers(1, 10**12), guess=st.floats(0, 1e15))
def test_the_first_crossing_is_found_from_any_guess(root, guess):
    assert first_crossing(lambda n: n * n - root * root, guess, 0, 10**15) == root


def test_a_margin_that_stays_negative_has_no_crossing():
    assert first_crossing(lambda n: -1 - 1 / (n + 1), 5, 0, 10**15) is None


@pytest.mark.parametrize("slope", [1e-9, 1e9, math.nan])
def test_misleading_derivatives_only_slow_the_solver_down(slope):
    root = solve_probability(lambda x: (1e9 * math.log(x / 1e-7), slope, 0), log_odds=3)
    assert root == pytest.approx(1e-7, rel=1e-9, abs=0)
