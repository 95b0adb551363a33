import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliverdict.core.errors import InputError
from reliverdict.core.safety import Tally, binomial_test, clopper_pearson
from reliverdict.core.safety.binomial import at_least, at_most
from reliverdict.core.safety.exact import max_failures, trials_needed
from tests.support import beta_reference as reference

SIZES = [
    (50, 0.3),
    (10**6, 1e-5),
    (2 * 10**9, 3e-9),
    (10**9, 1e-6),
    (10**8, 0.02),
    (10**12, 1e-12),
    (10**12, 9e-7),
    (10**12, 0.3),
    (10**12, 1 - 1e-10),
    (10**15, 0.5),
]


def exact_cdf(k, n, p):
    p = Fraction(p)
    return sum(math.comb(n, i) * p**i * (1 - p) ** (n - i) for i in range(k + 1))


@pytest.mark.parametrize(("n", "p"), SIZES)
@pytest.mark.parametrize("z", [-25, -2, 0, 6])
def test_both_tails_have_nine_digits(n, p, z):
    k = min(max(round(n * p + z * math.sqrt(n * p * (1 - p))), 1), n - 1)
    assert math.isclose(at_most(k, n, p), reference.at_most(k, n, p), rel_tol=1e-9)
    assert math.isclose(at_least(k, n, p), reference.at_least(k, n, p), rel_tol=1e-9)


@pytest.mark.parametrize(
    ("n", "k"),
    # scipy's own inverse is far off at a shape of 1,000.
    [(20, 3), (10**9, 999), (10**9, 1000), (10**12, 1), (10**12, 40), (10**12, 10**11)],
)
@pytest.mark.parametrize("alpha", [0.05, 1e-12])
def test_the_bounds_have_nine_digits(n, k, alpha):
    lower, upper = clopper_pearson(Tally(n, k), alpha)
    down, up = 1 - 1e-9, 1 + 1e-9
    assert reference.at_least(k, n, lower * down) < alpha < reference.at_least(k, n, lower * up)
    assert reference.at_most(k, n, upper * up) < alpha < reference.at_most(k, n, upper * down)


@pytest.mark.parametrize("n", [1, 299, 10**12])
def test_outcomes_that_are_all_alike_have_closed_form_bounds(n):
    root = math.log(0.05) / n
    assert clopper_pearson(Tally(n, 0)) == pytest.approx((0, -math.expm1(root)), rel=1e-12, abs=0)
    assert clopper_pearson(Tally(n, n)) == pytest.approx((math.exp(root), 1), rel=1e-12)


def test_the_alpha_quantile_is_one_failure_too_many():
    # That quantile is 0 here, and passing on it would be wrong 36.6% of the time.
    test = binomial_test(Tally(100, 0), 0.01)
    assert (test.verdict, test.max_failures, test.attained_alpha) == ("inconclusive", None, 0)
    assert test.p_value == pytest.approx(0.99**100)


def test_a_p_value_equal_to_alpha_is_safe():
    assert binomial_test(Tally(2, 0), 0.5, alpha=0.25).verdict == "safe"


@given(n=st.integers(0, 25), p=st.floats(0.01, 0.99), alpha=st.floats(0.001, 0.49))
def test_max_failures_is_the_largest_count_that_holds_alpha(n, p, alpha):
    passing = [k for k in range(n + 1) if float(exact_cdf(k, n, p)) <= alpha]
    assert max_failures(n, p, alpha) == max(passing, default=None)


@pytest.mark.parametrize(("k", "p"), [(0, 0.01), (3, 0.1), (30, 0.4), (5, 0.95)])
def test_one_trial_fewer_than_needed_is_not_safe(k, p):
    n = trials_needed(k, p, 0.05)
    assert exact_cdf(k, n, p) <= 0.05 < exact_cdf(k, n - 1, p)


@given(
    n=st.integers(0, 10**15),
    share=st.floats(0, 1),
    p=st.floats(0, 1, exclude_min=True, exclude_max=True),
    alpha=st.floats(0, 0.5, exclude_min=True, exclude_max=True),
)
def test_the_parts_of_a_test_agree_for_any_numbers(n, share, p, alpha):
    k = min(round(n * share), n)
    test = binomial_test(Tally(n, k), p, alpha)
    assert (test.verdict == "safe") == (test.max_failures is not None and k <= test.max_failures)
    assert test.attained_alpha <= alpha
    assert 0 <= test.lower_bound <= test.upper_bound <= 1
    assert test.verdict != "safe" or test.upper_bound <= p * (1 + 1e-9)


@pytest.mark.parametrize(("p", "alpha"), [(0, 0.05), (1, 0.05), (math.nan, 0.05), (0.1, 5)])
def test_a_requirement_that_is_no_probability_is_refused(p, alpha):
    with pytest.raises(InputError, match="must lie between"):
        binomial_test(Tally(10, 0), p, alpha)
