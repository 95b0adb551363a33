from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliverdict.core.errors import InputError
from reliverdict.core.life.data import LifeData
from reliverdict.core.life.ranks import median_ranks

TIMES = st.lists(st.integers(1, 8), max_size=15)


def johnson(failures, survivors):
    units = sorted([(time, False) for time in failures] + [(time, True) for time in survivors])
    rank, ranks = Fraction(0), []
    for position, (_, survived) in enumerate(units):
        if not survived:
            rank += (len(units) + 1 - rank) / (1 + len(units) - position)
            ranks.append(float(rank))
    return ranks


@given(TIMES, TIMES)
def test_ranks_follow_johnsons_recursion_unit_by_unit(failures, survivors):
    ranks = median_ranks(LifeData.of(failures, survivors))

    assert ranks.time.tolist() == sorted(failures)
    assert ranks.rank == pytest.approx(johnson(failures, survivors))


def test_complete_data_have_benards_positions():
    ranks = median_ranks(LifeData.of([30, 10, 20]))

    assert ranks.probability == pytest.approx([0.7 / 3.4, 1.7 / 3.4, 2.7 / 3.4])


def test_too_many_failures_share_one_point_a_time_at_their_mean_rank():
    data = LifeData.of([1, 1, 1, 3, 3], [2, 4])
    each = johnson([1, 1, 1, 3, 3], [2, 4])

    ranks = median_ranks(data, max_points=4)

    assert ranks.count.tolist() == [3, 2]
    assert ranks.rank == pytest.approx([np.mean(each[:3]), np.mean(each[3:])])


def test_an_interval_has_no_rank():
    data = LifeData(np.array([1.0]), np.array([2.0]), np.array([1]), np.array([-np.inf]))

    with pytest.raises(InputError, match="exact failure times"):
        median_ranks(data)
