import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.support.analyses import analyze, codes, refusal

REQUIREMENT = {"time": 1000, "reliability": 0.95}
SHAPES, FAILURES = st.floats(0.5, 4), st.integers(0, 8)


def plan(**body):
    return analyze("life-test-plan", requirement=REQUIREMENT, **body)


def passing(failures, units, test_time, shape, reliability=0.95):
    return stats.binom.cdf(failures, units, 1 - reliability ** ((test_time / 1000) ** shape))


def test_the_95_95_plans_are_the_sample_sizes_of_wilks():
    result = plan()

    assert [option.units for option in result.alternatives] == [59, 93, 124, 153, 181, 208]
    assert (result.units, result.test_time, result.warnings) == (59, 1000, [])


@given(SHAPES, FAILURES, st.floats(200, 3000))
def test_one_unit_fewer_would_exceed_the_risk(shape, failures, time):
    units = plan(shape=shape, allowed_failures=failures, test_time=time).units

    assert passing(failures, units, time, shape) <= 0.05 < passing(failures, units - 1, time, shape)


@given(SHAPES, FAILURES, st.integers(9, 10**6))
def test_the_solved_time_uses_the_whole_risk_and_no_more(shape, failures, units):
    result = plan(shape=shape, allowed_failures=failures, units=units)

    assert passing(failures, units, result.test_time, shape) == pytest.approx(0.05)
    assert result.attained_alpha <= 0.05


@given(SHAPES, st.integers(59, 5000))
def test_one_failure_more_would_exceed_the_risk(shape, units):
    failures = plan(shape=shape, units=units, test_time=1500).max_failures

    assert passing(failures, units, 1500, shape) <= 0.05 < passing(failures + 1, units, 1500, shape)


def test_the_zero_failure_time_has_its_closed_form_and_leans_on_the_shape():
    result = plan(shape=2, units=12)

    assert result.test_time == pytest.approx(1000 * (math.log(0.05, 0.95) / 12) ** 0.5)
    assert codes(result) == {"shape_sensitive"}


def test_the_binomial_test_agrees_with_the_plan_on_what_passes():
    result = plan(shape=2, units=12, allowed_failures=2)
    common = {"trials": 12, "critical_probability": result.critical_probability}

    assert analyze("binomial-test", failures=2, **common).verdict == "safe"
    assert analyze("binomial-test", failures=3, **common).verdict != "safe"


def test_the_operating_characteristic_and_the_power_are_binomial():
    result = plan(shape=2, test_time=800, allowed_failures=1, acceptable_reliability=0.98)

    for point in result.points:
        expected = passing(1, result.units, 800, 2, point.reliability)
        assert point.pass_probability == pytest.approx(expected)
    assert result.attained_power == pytest.approx(passing(1, result.units, 800, 2, 0.98))
    assert {"low_power", "extrapolation"} <= codes(result)


def test_a_power_gives_the_smallest_plan_that_passes_a_good_design_so_often():
    result = plan(shape=2, test_time=2000, acceptable_reliability=0.99, power=0.9)

    units, failures = next(
        (units, failures)
        for units in range(1, 99)
        for failures in range(5)
        if passing(failures, units, 2000, 2) <= 0.05
        and passing(failures, units, 2000, 2, 0.99) >= 0.9
    )
    assert (result.units, result.max_failures) == (units, failures)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"units": 10}, "needs the Weibull shape"),
        ({"test_time": 10}, "needs the Weibull shape"),
        ({"units": 10, "test_time": 1000}, "use 59 units"),
        ({"units": 2, "shape": 2, "allowed_failures": 2}, "must be below units"),
        ({"units": 99, "test_time": 1000, "allowed_failures": 0}, "leave out one"),
        ({"shape": 9, "test_time": 1}, "would need more than"),
        ({"power": 0.9}, "power needs acceptable_reliability"),
        ({"power": 0.9, "acceptable_reliability": 0.99, "units": 9, "shape": 1}, "leave them out"),
        ({"power": 0.9, "acceptable_reliability": 0.95 + 1e-15}, "no test to 1000 can tell"),
        ({"acceptable_reliability": 0.9}, "must exceed the required"),
    ],
)
def test_a_plan_that_cannot_be_made_says_what_to_change(body, message):
    assert message in refusal("life-test-plan", requirement=REQUIREMENT, **body)
