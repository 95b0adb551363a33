import math

import numpy as np
import pytest
from scipy import stats

from reliverdict.core.safety import p_value_spread


@pytest.mark.parametrize(
    ("n", "truth", "critical"),
    [
        (1, 0.5, 0.5),
        (500, 0.004, 0.01),
        (400, 0, 0.01),
        (400, 1, 0.01),
        (20_000, 0.001, 0.01),
        (100_000, 0.298, 0.3),
        (100_000, 0.26, 0.3),
    ],
)
def test_the_spread_agrees_with_a_sum_over_every_count(n, truth, critical):
    counts = np.arange(n + 1)
    weights, p_values = stats.binom.pmf(counts, n, truth), stats.binom.cdf(counts, n, critical)
    mean = weights @ p_values
    spread = p_value_spread(n, truth, critical)
    assert math.isclose(spread.mean, mean, rel_tol=1e-9)
    assert math.isclose(spread.standard_deviation**2, weights @ (p_values - mean) ** 2)
    assert math.isclose(spread.power, weights[p_values <= 0.05].sum())
    ends = p_values[np.searchsorted(weights.cumsum(), [0.05, 0.95])]
    assert [spread.lower, spread.upper] == pytest.approx(ends, rel=1e-9, abs=0)


def test_the_p_value_of_a_huge_borderline_test_is_uniform():
    spread = p_value_spread(10**15, 0.3, 0.3)
    assert (spread.mean, spread.standard_deviation) == pytest.approx((0.5, 12**-0.5))
    assert (spread.lower, spread.upper, spread.power) == pytest.approx((0.05, 0.95, 0.05))
