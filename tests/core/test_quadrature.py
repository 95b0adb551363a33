import math

import numpy as np
import pytest

from reliverdict.core import distributions as d
from reliverdict.core.quadrature import integrate, mean_life


@pytest.mark.parametrize(
    ("life", "mean"),
    [
        (d.Exponential(1e-250), 1e250),
        (d.Exponential(1e250), 1e-250),
        (d.Weibull(0.05, 1), math.factorial(20)),
        (d.Weibull(500, 1000), 1000 * math.gamma(1.002)),
        (d.Lognormal(3, 6), math.exp(21)),
        (d.Normal(1e6, 1e-3), 1e6),
        (d.Uniform(3, 4), 3.5),
        (d.Loglogistic(1.01, 7), 7 * (math.pi / 1.01) / math.sin(math.pi / 1.01)),
        (d.Empirical([1, 2, 7, 10]), 5),
        (d.Uniform(-2, -1), 0),
    ],
)
def test_the_mean_is_found_at_any_time_scale(life, mean):
    assert mean_life(life.reliability).value == pytest.approx(mean, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "curve",
    [
        d.Levy(1).reliability,
        d.Loglogistic(1, 5).reliability,
        lambda times: d.Levy(1).reliability(times) ** 2,
        lambda times: 1e-20 + d.Exponential(1).reliability(times),
    ],
)
def test_a_curve_that_falls_no_faster_than_one_over_time_has_no_mean(curve):
    assert mean_life(curve).value == math.inf


@pytest.mark.parametrize("horizon", [1e-200, 0.3, 4, 1e308])
def test_a_horizon_restricts_the_mean(horizon):
    found = mean_life(d.Exponential(2).reliability, horizon).value
    assert found == pytest.approx(-math.expm1(-2 * horizon) / 2, rel=1e-10, abs=0)


def test_named_jumps_make_a_long_staircase_exact():
    values = np.random.default_rng(1).lognormal(size=500)
    found = mean_life(d.Empirical(values).reliability, jumps=values)
    assert found.value == pytest.approx(values.mean(), rel=1e-12)


def test_the_error_owns_up_when_the_splits_run_out():
    values = np.random.default_rng(1).lognormal(size=500)
    found = mean_life(d.Empirical(values).reliability, max_splits=20)
    assert 1e-9 < abs(found.value - values.mean()) < found.error


def test_each_pair_of_edges_gets_its_own_integral():
    parts, _ = integrate(np.sqrt, np.array([0.0, 1, 4, 9]))
    assert parts == pytest.approx([2 / 3, 14 / 3, 38 / 3], rel=1e-9)
