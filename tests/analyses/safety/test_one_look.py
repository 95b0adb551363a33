import pytest

from tests.support.analyses import analyze, codes, refusal


def outcome(trials, failures, **more):
    return {"trials": trials, "failures": failures, "critical_probability": 0.01, **more}


def test_a_safe_summary_gives_the_counts_the_bound_and_the_risk():
    result = analyze("binomial-test", **outcome(299, 0))
    assert (result.verdict, result.guarantee, result.warnings) == ("safe", "exact", [])
    assert result.summary == (
        "Safe: with 0 failures in 299 trials, the failure probability is below 0.01 "
        "(upper bound 0.00997, exact binomial test at alpha 0.05)."
    )


def test_a_summary_never_rounds_an_upper_bound_down_to_the_critical_value():
    result = analyze("binomial-test", **outcome(298, 0))
    assert 0.01 < result.upper_bound < 0.01005
    assert "0.0101" in result.summary


def test_too_few_trials_are_told_how_many_it_takes():
    result = analyze("binomial-test", **outcome(100, 0))
    assert (result.max_failures, result.trials_needed) == (None, 299)
    assert codes(result) == {"too_few_trials"}
    assert "299 trials" in result.warnings[0].message


def test_few_trials_can_still_be_unsafe():
    result = analyze("binomial-test", **outcome(10, 3))
    assert (result.verdict, result.estimate, result.trials_needed) == ("unsafe", 0.3, None)


def test_no_trials_leave_the_estimate_null_with_a_warning():
    result = analyze("binomial-test", **outcome(0, 0))
    assert (result.estimate, result.lower_bound, result.upper_bound) == (None, 0, 1)
    assert "no_value" in codes(result)


@pytest.mark.parametrize("kind", ["binomial-test", "bootstrap-test"])
def test_more_failures_than_trials_are_refused(kind):
    assert "failures (12) exceeds trials (10)" in refusal(kind, **outcome(10, 12))


def test_the_exact_bootstrap_needs_no_seed():
    result = analyze("bootstrap-test", **outcome(900, 1))
    assert (result.verdict, result.guarantee, result.seed) == ("safe", "heuristic", None)
    assert codes(result) == {"risk_not_guaranteed"}


def test_many_resamples_find_the_exact_interval():
    exact = analyze("bootstrap-test", **outcome(1500, 34))
    drawn = analyze("bootstrap-test", **outcome(1500, 34, resamples=200_000, seed=1))
    assert drawn == exact.model_copy(update={"seed": 1})


def test_the_returned_seed_repeats_the_resamples():
    body = outcome(10**6, 9900, resamples=50)
    first = analyze("bootstrap-test", **body)
    assert analyze("bootstrap-test", **body, seed=first.seed) == first
    assert "too_few_samples" in codes(first)


@pytest.mark.parametrize("resamples", [None, 1000])
def test_the_bootstrap_does_not_condemn_a_system_that_never_failed(resamples):
    body = outcome(100, 0, critical_probability=1e-4, resamples=resamples)
    result = analyze("bootstrap-test", **body)
    assert result.p_value_lower > 0.95
    assert result.verdict == "inconclusive"
    assert {"too_few_trials", "zero_width_interval"} <= codes(result)
