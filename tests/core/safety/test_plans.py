import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliverdict.core.errors import InputError
from reliverdict.core.safety import Plan, plan_for_failures, plan_for_power


@pytest.mark.parametrize(
    ("critical", "alpha", "failures", "trials"),
    # The familiar success-run sizes, and Wilks's for one and two exceedances.
    [(0.1, 0.1, 0, 22), (0.05, 0.05, 0, 59), (0.05, 0.05, 1, 93), (0.05, 0.05, 2, 124)],
)
def test_plans_have_their_textbook_sizes(critical, alpha, failures, trials):
    assert plan_for_failures(critical, alpha, failures) == Plan(trials, failures)


@given(
    critical=st.floats(0.03, 0.97),
    ratio=st.floats(0.05, 0.7),
    alpha=st.floats(0.01, 0.3),
    power=st.floats(0.05, 0.97),
)
def test_no_smaller_test_has_the_power(critical, ratio, alpha, power):
    acceptable = critical * ratio / (1 - critical + critical * ratio)
    plan = plan_for_power(critical, alpha, acceptable, power)
    sizes = np.arange(1, plan.trials + 1)
    allowed = stats.binom.ppf(alpha, sizes, critical)
    allowed -= stats.binom.cdf(allowed, sizes, critical) > alpha
    powerful = stats.binom.cdf(allowed, sizes, acceptable) >= power
    assert list(sizes[powerful]) == [plan.trials]
    assert plan.max_failures == allowed[-1]


def test_a_plan_for_rare_failures_follows_the_poisson_limit():
    plan = plan_for_power(1e-12, 0.05, 5e-13, 0.9)
    assert plan.trials * 1e-12 == pytest.approx(stats.gamma.isf(0.05, plan.max_failures + 1))
    assert plan.chance_of_safe(5e-13) >= 0.9


def test_a_plan_beyond_any_budget_is_refused():
    with pytest.raises(InputError, match="more than 1e"):
        plan_for_failures(1e-20)
    with pytest.raises(InputError, match="too close"):
        plan_for_power(0.01, 0.05, 0.01 - 1e-15, 0.9)
