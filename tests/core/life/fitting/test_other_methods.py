import numpy as np
import pytest
from scipy import special, stats

from reliverdict.core.life import LifeData
from reliverdict.core.life.fitting import Criterion, FitError, Method, compare, fit
from tests.support.likelihood import CENSORED, COMPLETE, MIXED, SCIPY

# Johnson's ranks among five units, of which the second is withdrawn: 1, 2.25, 3.5.
DATA = LifeData.of([10, 30, 45], [20, 50])
TIMES, FRACTIONS = np.array([10, 30, 45]), (np.array([1, 2.25, 3.5]) - 0.3) / 5.4


def test_rank_regression_is_the_least_squares_line_of_time_on_probability():
    slope, intercept = np.polyfit(np.log(-np.log1p(-FRACTIONS)), np.log(TIMES), 1)
    found = fit(DATA, "weibull", Method.RANK_REGRESSION).parameters
    assert found == pytest.approx({"shape": 1 / slope, "scale": np.exp(intercept)}, rel=1e-8)


def test_rank_regression_can_go_the_other_way():
    slope, intercept = np.polyfit(TIMES, special.ndtri(FRACTIONS), 1)
    found = fit(DATA, "normal", Method.RANK_REGRESSION_ON_TIME).parameters
    assert found == pytest.approx({"mu": -intercept / slope, "sigma": 1 / slope}, rel=1e-8)


def test_the_exponential_line_goes_through_the_origin():
    hazard = -np.log1p(-FRACTIONS)
    found = fit(DATA, "exponential", Method.RANK_REGRESSION).parameters["rate"]
    assert found == pytest.approx(hazard @ hazard / (hazard @ TIMES), rel=1e-8)


@pytest.mark.parametrize("family", SCIPY)
def test_rank_regression_recovers_a_distribution_from_its_own_quantiles(family):
    truth = fit(COMPLETE, family)
    data = LifeData.of(truth.distribution.quantile((np.arange(1, 10) - 0.3) / 9.4))
    assert fit(data, family, Method.RANK_REGRESSION).parameters == pytest.approx(truth.parameters)


@pytest.mark.parametrize("family", sorted(SCIPY.keys() - {"levy"}))
def test_moment_matching_reproduces_one_moment_for_each_parameter(family):
    parameters = fit(COMPLETE, family, Method.MOMENTS).parameters.values()
    law, arguments = SCIPY[family](*parameters)
    values, size = COMPLETE.lower, len(parameters)
    expected = [values.mean(), values.var(), stats.skew(values)]
    assert law.stats(*arguments, moments="mvs")[:size] == pytest.approx(expected[:size], rel=1e-6)


@pytest.mark.parametrize(
    ("data", "family", "method", "reason"),
    [
        (CENSORED, "weibull", Method.MOMENTS, "every unit's exact failure time"),
        (COMPLETE, "levy", Method.MOMENTS, "no member of the family"),
        (MIXED, "weibull", Method.RANK_REGRESSION, "needs exact failure times"),
        (LifeData.of([5, 5], [9]), "weibull", Method.RANK_REGRESSION, "distinct failure times"),
    ],
)
def test_a_method_that_cannot_answer_says_why(data, family, method, reason):
    with pytest.raises(FitError, match=reason):
        fit(data, family, method)


@pytest.mark.parametrize(
    ("criterion", "penalty"),
    [(Criterion.AIC, 2), (Criterion.AICC, 2 + 12 / 11 - 4 / 12), (Criterion.BIC, np.log(14))],
)
def test_weights_follow_the_criterion(criterion, penalty):
    comparison = compare(COMPLETE, ["exponential", "weibull"], criterion=criterion)
    weibull, exponential = comparison.fits
    odds = np.exp(weibull.log_likelihood - exponential.log_likelihood - penalty / 2)
    assert comparison.weights == pytest.approx([odds / (1 + odds), 1 / (1 + odds)])
    assert comparison.plausible == (weibull,)


def test_the_averaged_quantile_inverts_the_averaged_curve_in_both_tails():
    comparison = compare(COMPLETE)
    early, late = comparison.quantile([1e-30, 1 - 2.0**-40])
    assert early < 0
    assert comparison.cdf(early) == pytest.approx(1e-30, rel=1e-9, abs=0)
    assert comparison.reliability(late) == pytest.approx(2.0**-40, rel=1e-9, abs=0)
