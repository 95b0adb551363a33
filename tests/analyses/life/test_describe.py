import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.support.analyses import analyze, codes


def describe(**data):
    return analyze("describe", data=data)


def rows(display):
    return [(row.stem, row.leaves) for row in display.stems]


@given(st.lists(st.integers(1, 12).map(lambda n: n**3), min_size=3, max_size=40))
def test_statistics_and_outliers_are_those_of_numpy_and_scipy(failures):
    values = np.sort(failures)
    low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
    outside = (values < low - 1.5 * (high - low)) | (values > high + 1.5 * (high - low))
    z = np.abs(values - values.mean()) / (values.std(ddof=1) or 1)

    result = describe(failures=failures)

    found = result.statistics
    assert (found.lower_quartile, found.median, found.upper_quartile) == (low, median, high)
    assert (found.lower_whisker, found.upper_whisker) == tuple(values[~outside][[0, -1]])
    assert found.standard_deviation == pytest.approx(values.std(ddof=1))
    assert result.outliers.box_plot == values[outside].tolist()
    assert result.outliers.chauvenet == values[2 * values.size * stats.norm.sf(z) < 0.5].tolist()
    assert sum(row.count for row in result.stem_and_leaf.stems) == len(result.ranks) == values.size


@pytest.mark.parametrize("unit", [1e-300, 1e-9, 1e12, 1e300])
def test_the_unit_of_time_changes_neither_outliers_nor_leaves(unit):
    failures = np.array([9, 10, 10, 10, 11, 50])

    result = describe(failures=(failures * unit).tolist())

    assert result.outliers.box_plot == result.outliers.chauvenet == [50 * unit]
    assert rows(result.stem_and_leaf)[:3] == [("0", "9"), ("1", "0001"), ("2", "")]


def test_decimal_leaves_are_not_lost_to_rounding():
    display = describe(failures=[0.3, 0.7, 1.19, 4.6]).stem_and_leaf

    assert display.leaf_unit == 0.1
    assert rows(display) == [("0", "37"), ("1", "1"), ("2", ""), ("3", ""), ("4", "6")]


def test_negative_values_get_their_own_stems_and_a_warning():
    result = describe(failures=[25, -13, -4, 6])

    assert rows(result.stem_and_leaf)[:3] == [("-1", "3"), ("-0", "4"), ("0", "6")]
    assert "failures[1]" in result.warnings[0].message


def test_survivors_shift_the_ranks_but_stay_out_of_the_statistics():
    result = describe(failures=[10, 30], right_censored=[20, 40])

    assert [rank.rank for rank in result.ranks] == pytest.approx([1, 1 + 4 / 3])
    assert result.statistics.mean == 20
    assert "failures_only" in codes(result)


def test_a_huge_count_is_described_without_being_spelled_out():
    result = describe(observations=[{"lower": 5, "upper": 5, "count": 10**14}], failures=[9])

    assert result.outliers.box_plot == [9]
    assert [rank.time for rank in result.ranks] == [5, 9]
    assert "points_thinned" in codes(result)


def test_intervals_alone_give_counts_and_say_what_is_missing():
    result = describe(observations=[{"lower": 1, "upper": 2, "count": 3}])

    assert (result.failure_count, result.ranks, result.statistics) == (3, [], None)
    assert codes(result) == {"no_ranks", "no_value"}


def test_a_single_failure_has_no_spread_and_is_no_outlier():
    result = describe(failures=[7])

    assert result.statistics.standard_deviation is None
    assert result.outliers.box_plot == result.outliers.chauvenet == []
