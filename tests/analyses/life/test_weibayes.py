import math

import numpy as np
import pytest
from scipy import stats

from tests.support.analyses import analyze, codes, refusal


def judge(data, shape, time, reliability):
    requirement = {"time": time, "reliability": reliability}
    return analyze("weibayes", data=data, shape=shape, requirement=requirement)


def survivors(count, age):
    return {"observations": [{"lower": age, "count": count}]}


def test_the_scale_has_the_chi_squared_bounds():
    data = {"failures": [30, 70], "right_censored": [100, 100, 50]}
    exposure = 30**2 + 70**2 + 2 * 100**2 + 50**2

    result = analyze("weibayes", data=data, shape=2, alpha=0.1, times=[20], probabilities=[0.1])

    scale = result.scale
    assert scale.estimate == pytest.approx(math.sqrt(exposure / 2))
    assert scale.lower == pytest.approx(math.sqrt(2 * exposure / stats.chi2.ppf(0.9, 6)))
    assert scale.upper == pytest.approx(math.sqrt(2 * exposure / stats.chi2.ppf(0.1, 4)))
    assert result.reliability[0].lower == pytest.approx(math.exp(-((20 / scale.lower) ** 2)))
    assert result.quantiles[0].lower == pytest.approx(scale.lower * math.sqrt(-math.log(0.9)))
    assert (result.lower_distribution.scale, result.verdict) == (scale.lower, None)


def test_no_failures_give_a_bound_but_no_estimate():
    result = judge(survivors(10, 100), 3, time=100, reliability=0.9)

    assert result.at_requirement.lower == pytest.approx(0.05 ** (1 / 10))
    assert result.scale.estimate is result.scale.upper is result.distribution is None
    assert "no_value" in codes(result)


@pytest.mark.parametrize(("units", "verdict", "more"), [(58, "inconclusive", 1), (59, "safe", 0)])
def test_95_percent_at_95_percent_confidence_takes_59_survivors(units, verdict, more):
    result = judge(survivors(units, 100), 2, time=100, reliability=0.95)

    assert (result.verdict, result.additional_units) == (verdict, more)


def test_early_failures_are_unsafe():
    assert judge({"failures": [1, 2]}, 1, time=10, reliability=0.9).verdict == "unsafe"


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e12, 1e200])
def test_a_steep_shape_works_in_any_unit_of_time(unit):
    data = {"failures": [unit], "right_censored": [unit] * 3}

    scale = analyze("weibayes", data=data, shape=40).scale

    assert scale.estimate / unit == pytest.approx(4 ** (1 / 40))


def test_a_late_entry_earns_only_the_exposure_that_was_watched():
    data = {"observations": [{"lower": 5, "upper": 5, "entry": 4}]}

    assert analyze("weibayes", data=data, shape=2).scale.estimate == pytest.approx(3)


def test_a_failure_of_unknown_time_widens_both_bounds():
    data = {"observations": [{"upper": 10, "count": 2}, {"lower": 10, "count": 8}]}

    point = judge(data, 2, time=10, reliability=0.5).at_requirement

    assert point.estimate == pytest.approx(0.8)
    assert point.lower == pytest.approx(math.exp(-stats.chi2.ppf(0.95, 6) / 16))
    assert point.upper == pytest.approx(math.exp(-stats.chi2.ppf(0.05, 4) / 20))


def test_a_shape_that_the_failures_contradict_is_never_safe():
    failures = stats.weibull_min(0.7, scale=100).ppf((np.arange(20) + 0.5) / 20).tolist()

    result = judge({"failures": failures}, 3, time=10, reliability=0.99)

    assert result.at_requirement.lower > 0.99
    assert result.verdict == "inconclusive"
    assert f"{stats.weibull_min.fit(failures, floc=0)[0]:.3g}" in result.warnings[0].message


def test_a_verdict_that_a_lower_shape_would_lose_says_so():
    result = judge(survivors(7, 300), 2, time=100, reliability=0.95)

    assert [row.verdict for row in result.sensitivity] == ["inconclusive"] * 2 + ["safe"] * 3
    assert "shape_sensitive" in codes(result)


def test_a_requirement_beyond_the_oldest_unit_is_an_extrapolation():
    assert "extrapolation" in codes(judge(survivors(999, 50), 2, time=100, reliability=0.95))


def test_units_that_never_ran_are_refused():
    assert "no unit has run" in refusal("weibayes", data={"right_censored": [0]}, shape=2)
