import pytest

from reliverdict.analyses.catalog import ANALYSES
from tests.support.analyses import analyze, codes, refusal

KIND = "operating-characteristics"
STUDY = {
    "critical_probability": 0.01,
    "batch_size": 100,
    "max_samples": 20_000,
    "true_probabilities": [0.0],
}


def test_the_risk_at_the_critical_probability_is_given_unasked():
    result = analyze(KIND, **STUDY)
    asked = analyze(KIND, **STUDY | {"true_probabilities": [0.01]})
    assert result.attained_alpha == asked.points[0].safe < 0.05
    assert (result.guarantee, result.warnings) == ("anytime_valid", [])


def test_the_bootstrap_is_said_to_exceed_alpha():
    result = analyze(KIND, **STUDY, method={"kind": "bootstrap"})
    assert codes(result) == {"risk_not_guaranteed"}
    assert "above alpha" in result.warnings[0].message


def test_a_budget_too_small_for_safe_warns():
    result = analyze(KIND, **STUDY | {"max_samples": 250})
    assert (result.points[0].inconclusive, result.points[0].expected_trials) == (1, 250)
    assert codes(result) == {"safe_out_of_reach"}


def test_a_fixed_test_of_any_length_is_one_look():
    body = STUDY | {"critical_probability": 1e-11, "batch_size": 1, "max_samples": 10**12}
    result = analyze(KIND, **body, method={"kind": "fixed", "sample_size": 10**12})
    assert (result.points[0].safe, result.points[0].expected_trials) == (1, 10**12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"batch_size": 1, "max_samples": 10**6 + 1}, "raise batch_size"),
        ({"batch_size": 10**15, "max_samples": 10**15}, "use fewer trials"),
        (
            {"method": {"kind": "sprt", "acceptable_probability": 0.02}},
            "below critical_probability",
        ),
    ],
)
def test_a_design_that_cannot_be_computed_is_refused(change, message):
    assert message in refusal(KIND, **STUDY | change)


def test_a_fixed_test_beyond_the_budget_is_never_taken():
    result = analyze(KIND, **STUDY, method={"kind": "fixed", "sample_size": 30_000})
    assert (result.points[0].inconclusive, result.points[0].expected_trials) == (1, 20_000)
    assert codes(result) == {"safe_out_of_reach"}


def test_the_declared_work_tells_a_vast_recursion_from_a_usual_one():
    analysis = ANALYSES[KIND]
    vast = STUDY | {"batch_size": 10**8, "max_samples": 10**13}
    usual_work, vast_work = (analysis.work(analysis.request(**body)) for body in (STUDY, vast))
    assert usual_work < 1e8
    assert vast_work > 1e12
