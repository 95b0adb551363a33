import pytest
from pydantic import ValidationError

from tests.support.files import outcomes, refusal, warning


def tally(text: str, **options: object) -> tuple[int, int]:
    result = outcomes(text, **options)
    return result.trials, result.failures


@pytest.mark.parametrize(
    "text",
    [
        "result\npass\nfail\npass\n",
        "pass\nfail\npass\n",
        "failed\npassed\npassed\n",
        "A1,OK\nA2,NOK\nA3,OK\n",
        "Drop test results\n\nSerial;Outcome;Height\nA1;Success;1,5\nA2;Failure;2\nA3;Success;2\n",
        "Unit,Result\nUnit 1,pass\nUnit 2,fail\nUnit 3,pass\n",
        "Check,Result\nVoltage,pass\nTemperature,fail\nPressure,pass\n",
        "Success\nPass\nFail\nPass\n",
        "load,result\nkg,\n5,pass\n6,fail\n7,pass\n",
        "trial,failed\n1,0\n2,1\ntrial,failed\n3,0\n",
        "trial,failed\n1,0\n2,1\n3,0\n",
        "trial,failures\n1,0\n2,1\n3,0\n",
        "Test number,passed\n1,yes\n2,no\n3,yes\n",
        "failed\nFALSE\nTRUE\nFALSE\n",
        "failed\nF\nT\nF\n",
        "success\n1\n0\n1\n",
        "Pass/Fail\nP\nF\nP\n",
        "result\nnot ok\nok\nok\n",
        "result\n✓\n✗\n✓\n",
        "outcome,count\npass,2\nfail,1\nTotal,3\n",
        "outcome,trials\npass,2\nfail,1\n",
        "id,result,attempts\n1,pass,1\n2,fail,3\n3,pass,2\n",
        "failed,count\n0,2\n1,1\n",
        "trials,failures\n3,1\n",
        "batch,tested,failed\nA,2,0\nB,1,1\n",
        "n,failures\n2,0\n1,1\n",
        "Sample size,Successes\n3,2\n",
        "passed,failed\n2,1\n",
        "total,passed,failed\n3,2,1\n",
    ],
)
def test_every_layout_gives_one_failure_in_three_trials(text):
    assert tally(text) == (3, 1)


@pytest.mark.parametrize("text", ["outcome\n0\n1\n0\n", "0\n1\n0\n", "false\ntrue\nfalse\n"])
def test_flags_that_do_not_say_which_is_the_failure_need_the_option(text):
    assert refusal(text, outcomes).at == ("failure_values",)
    assert tally(text, failure_values="1") == (3, 1)
    assert tally(text, failure_values="0") == (3, 2)


def test_a_one_beside_a_quantity_may_be_one_failure_or_many():
    text = "quantity,failed\n50,1\n40,0\n"
    assert refusal(text, outcomes).code == "ambiguous_file"
    assert tally(text, failure_count_column="failed") == (90, 1)
    assert tally(text, state_column="failed") == (90, 50)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("result\npass\nskipped\npass\n", 1),
        ("result\npass\nsuspended\npass\n", 1),
        ("result\npass\nskipped\n", 1),
        ("result\npass\nfailed to start\n", 1),
        ("id,result\n1,pass\n2,\n", 2),
        ("trials,failures\n5,1\n5,6\n", 2),
        ("trials,failures\n5,1\n5,\n", 2),
        ("trials,passed,failed\n5,4,1\n5,3,1\n", 1),
    ],
)
def test_a_doubtful_trial_is_never_a_pass(text, column):
    assert refusal(text, outcomes).at == ("rows", 3, column)


def test_failures_without_their_trials_are_refused():
    assert "count_column" in str(refusal("batch,failures\nA,2\nB,0\n", outcomes))


def test_responses_are_held_against_a_threshold_and_equality_is_no_failure():
    text = "run,margin\n1,-0.5\n2,0\n3,1.5\n4,2\n"
    assert "threshold" in str(refusal(text, outcomes))
    assert tally(text, threshold=0) == (4, 2)
    assert tally(text, threshold=0, fails_when="below", response_column="margin") == (4, 1)


def test_responses_need_their_threshold():
    with pytest.raises(ValidationError, match="threshold"):
        outcomes("margin\n1.5\n", response_column="margin")


def test_a_header_alone_is_not_a_failed_trial():
    assert refusal("trial,failed\n", outcomes).code == "empty_file"


def test_a_gap_in_a_single_column_is_named_as_it_may_be_a_crashed_trial():
    result = outcomes("peak\n1\n\n3\n\n\n", threshold=2)
    assert result.trials == 2
    assert warning(result, "rows_skipped").startswith("Row 3 is empty.")
    assert not warning(outcomes("peak\n1\n3\n\n\n", threshold=2), "rows_skipped")
    assert not warning(outcomes("run,peak\n1,1\n\n2,3\n", threshold=2), "rows_skipped")


@pytest.mark.parametrize(
    ("text", "as_counts"),
    [
        ("Cumulative trials,Cumulative failures\n50,0\n100,0\n", None),
        ("trials,failures\n100,0\n200,0\n350,1\n400,1\n500,2\n", 1550),
        ("Samples,Failed\n101,0\n102,0\n103,0\n", 306),
        ("Number,result\n1001,pass\n1002,pass\n1005,pass\n", 3008),
        ("Units,result\n1001,pass\n1007,pass\n1003,fail\n", 3011),
        ("n,result\n3,pass\n2,pass\n1,pass\n", 6),
        ("Tested,Failed\n50,0\n30,1\n70,0\n150,1\n", 300),
        ("Tested,Failed\n150,1\n50,0\n30,1\n70,0\n", 300),
        ("Lot,Tested,Failed\nA,50,0\nB,100,0\nAll lots,150,0\n", None),
        ("Lot,Tested,Failed\nA,50,0\nB,100,0\n,150,0\n", None),
    ],
)
def test_totals_and_labels_are_not_added_to_the_trials_unasked(text, as_counts):
    error = refusal(text, outcomes)
    assert (error.code, error.at) == ("ambiguous_file", ("count_column",))
    if as_counts:
        assert tally(text, count_column="1")[0] == as_counts


def test_a_third_batch_as_large_as_the_other_two_counts_with_a_warning():
    result = outcomes("lot,tested,failed\nA,50,0\nB,50,0\nC,100,0\n")
    assert result.trials == 200
    assert "sum of all the others" in warning(result, "reading_assumed")


def test_a_failure_in_another_column_is_not_passed_over():
    text = "id,Status,Leak test\n1,OK,fail\n2,OK,pass\n"
    assert refusal(text, outcomes).at == ("state_column",)
    assert tally(text, state_column="Leak test") == (2, 1)
    assert tally("id,Status,Leak test\n1,fail,fail\n2,fail,pass\n3,OK,pass\n") == (3, 2)
