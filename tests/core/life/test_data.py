import numpy as np

from reliverdict.core.life.data import LifeData


def test_failures_and_survivors_are_told_apart():
    data = LifeData.of([3, 1], [2])
    assert data.exact.tolist() == [True, True, False]
    assert data.right_censored.tolist() == [False, False, True]
    assert (data.unit_count, data.failure_count, data.is_complete) == (3, 2, False)


def test_collapsing_merges_equal_rows_and_keeps_a_tied_survivor_after_the_failures():
    data = LifeData.of([5, 2, 5], [5, 1, 1]).collapsed()
    assert data.lower.tolist() == [1, 2, 5, 5]
    assert data.upper.tolist() == [np.inf, 2, 5, np.inf]
    assert data.count.tolist() == [2, 1, 2, 1]
