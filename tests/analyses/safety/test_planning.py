import pytest

from tests.support.analyses import analyze, codes, refusal


def plan(**body):
    return analyze("binomial-plan", critical_probability=0.01, **body)


def test_a_plan_allows_no_failure_by_default():
    result = plan()
    assert (result.trials, result.max_failures, result.attained_power) == (299, 0, None)
    assert result.attained_alpha == pytest.approx(0.99**299)


@pytest.mark.parametrize(
    "body", [{"allowed_failures": 3}, {"acceptable_probability": 0.004, "power": 0.8}]
)
def test_a_plan_passes_its_last_allowed_failure_and_no_more(body):
    result = plan(**body)
    verdicts = [
        analyze(
            "binomial-test", trials=result.trials, failures=k, critical_probability=0.01
        ).verdict
        for k in (result.max_failures, result.max_failures + 1)
    ]
    assert verdicts == ["safe", "inconclusive"]


def test_a_plan_that_a_good_system_would_mostly_fail_warns():
    result = plan(acceptable_probability=0.005)
    assert result.attained_power == pytest.approx(0.995**299)
    assert codes(result) == {"low_power"}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"power": 0.9}, "power needs acceptable_probability"),
        ({"power": 0.9, "acceptable_probability": 0.005, "allowed_failures": 1}, "not both"),
        ({"acceptable_probability": 0.01}, "below critical_probability"),
    ],
)
def test_a_contradictory_plan_is_refused(body, message):
    assert message in refusal("binomial-plan", critical_probability=0.01, **body)


def test_the_curve_of_a_flawless_system_is_the_success_run_p_value():
    result = analyze(
        "p-value-curve", critical_probability=0.01, true_probability=0, sample_sizes=[299, 298]
    )
    assert [(point.trials, point.power) for point in result.points] == [(299, 1), (298, 0)]
    assert [point.mean_p_value for point in result.points] == pytest.approx([0.99**299, 0.99**298])


def test_spelling_out_no_allowed_failures_does_not_hinder_a_plan_for_power():
    goal = {"acceptable_probability": 0.005, "power": 0.9}
    assert plan(allowed_failures=0, **goal) == plan(**goal)
