import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliverdict.core.errors import InputError
from tests.support.analyses import analyze, codes


def survival(*rows, **data):
    keys = ("lower", "upper", "count", "entry")
    observations = [dict(zip(keys, row, strict=False)) for row in rows]
    return analyze("survival", data={"observations": observations, **data})


def column(result, name):
    return [getattr(point, name) for point in result.points]


def test_unsorted_rows_with_ties_give_the_fractions_worked_by_hand():
    result = survival(failures=[6, 1, 6, 9], right_censored=[8, 1])

    assert column(result, "at_risk") == [6, 4, 1]
    assert column(result, "failures") == [1, 2, 1]
    assert column(result, "survival") == pytest.approx([5 / 6, 5 / 12, 0])
    assert column(result, "cumulative_hazard") == pytest.approx([1 / 6, 2 / 3, 5 / 3])
    assert result.points[1].standard_error == pytest.approx(5 / 12 * math.sqrt(1 / 30 + 2 / 8))
    assert result.points[2].lower is None
    assert "no_value" in codes(result)


def test_the_bounds_are_scipys_log_log_bounds():
    failures, survivors = [3, 5, 5, 8, 13, 21], [4, 8, 30, 30]
    sample = stats.CensoredData(uncensored=failures, right=survivors)
    expected = stats.ecdf(sample).sf.confidence_interval(0.9, method="log-log")

    data = {"failures": failures, "right_censored": survivors}
    result = analyze("survival", data=data, confidence=0.9)

    assert column(result, "lower") == pytest.approx(expected.low.evaluate([3, 5, 8, 13, 21]))
    assert column(result, "upper") == pytest.approx(expected.high.evaluate([3, 5, 8, 13, 21]))


@given(st.lists(st.integers(0, 20), min_size=1, max_size=30))
def test_the_median_of_complete_data_is_the_sample_median(failures):
    assert survival(failures=failures).median == np.median(failures)


def test_the_median_bounds_are_where_the_curves_bounds_pass_a_half():
    result = survival(failures=list(range(1, 42)))

    assert result.median_lower == min(p.time for p in result.points[:-1] if p.lower <= 0.5)
    assert result.median_upper == min(p.time for p in result.points[:-1] if p.upper <= 0.5)


def test_a_count_stands_for_that_many_rows():
    counted = survival((2, 2, 3), (4, None, 2), (5, 5, 1))

    assert counted == survival(failures=[2, 2, 2, 5], right_censored=[4, 4])


def test_one_failure_in_a_trillion_keeps_its_digits():
    point = survival((1, 1, 1), (2, None, 10**12 - 1)).points[0]

    assert point.unreliability == pytest.approx(1e-12, rel=1e-12, abs=0)


def test_a_unit_is_at_risk_only_after_its_entry():
    result = survival((2, 2), (9, None, 3), (5, 5, 1, 2), (9, None, 2, 5))

    assert column(result, "at_risk") == [4, 4]
    assert result.points[-1].survival == pytest.approx(9 / 16)


def test_ages_that_nobody_watched_are_named():
    result = survival((3, None, 1, 1), (8, 8, 1, 6), (9, None, 1, 6))

    assert {"conditional_on_entry", "unwatched_ages"} <= codes(result)


@pytest.mark.parametrize("early_failure", [(1, 1), (None, 1)])
def test_a_curve_wiped_out_before_most_units_enter_is_flagged(early_failure):
    assert "few_at_risk" in codes(survival(early_failure, (9, None, 50, 1)))


def test_common_inspections_give_binomial_fractions_and_errors():
    result = survival((None, 10, 2), (10, 20, 4), (20, None, 4))

    assert result.method == "turnbull"
    assert (column(result, "start"), column(result, "time")) == ([0, 10], [10, 20])
    assert column(result, "survival") == pytest.approx([0.8, 0.4])
    assert column(result, "standard_error") == pytest.approx([0.016**0.5, 0.024**0.5])
    assert result.median == pytest.approx(17.5)


def test_overlapping_intervals_put_all_failures_where_they_meet():
    point, *others = survival((1, 5), (3, 8)).points

    assert (point.start, point.time, point.survival, others) == (3, 5, 0, [])


def test_no_failures_point_to_weibayes():
    result = survival(right_censored=[5, 7])

    assert (result.points, result.median, result.end_time) == ([], None, 7)
    assert "no_failures" in codes(result)


def test_a_thinned_curve_keeps_its_first_steps_and_its_last():
    result = analyze("survival", data={"failures": list(range(1, 1001))}, max_points=20)
    times = column(result, "time")

    assert (len(set(times)), times[:5], times[-1]) == (20, [1, 2, 3, 4, 5], 1000)
    assert column(result, "survival") == pytest.approx(1 - np.array(times) / 1000)
    assert "points_thinned" in codes(result)


def test_a_negative_lifetime_is_refused_by_its_position():
    with pytest.raises(InputError, match="negative") as caught:
        survival(failures=[2, -9])

    assert caught.value.at == ("data", "failures", 1)
