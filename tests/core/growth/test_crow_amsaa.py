import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

from reliverdict.core.growth.crow_amsaa import duane_line, time_to_reach
from reliverdict.core.growth.crow_amsaa_grouped import fit_intervals
from reliverdict.core.growth.crow_amsaa_times import fit_times

ENDS, COUNTS = np.array([50.0, 150, 300, 600, 1000]), np.array([12, 9, 11, 8, 10])


def test_estimates_have_their_closed_forms():
    times = np.exp([-1.0, -3, -2, 0]) * 100
    fit = fit_times(times, None, 0.9)
    assert (fit.law.shape, fit.unbiased_shape) == pytest.approx((4 / 6, 2 / 6))
    assert fit.law.coefficient == pytest.approx(4 / 100 ** (4 / 6))
    assert fit.law.final_mtbf == pytest.approx(37.5)
    assert fit.shape_bounds == pytest.approx(stats.chi2.ppf([0.05, 0.95], 6) / 12)
    assert fit.trend.p_value == pytest.approx(2 * stats.chi2.sf(12, 6))
    assert fit.trend.laplace_score == pytest.approx((times[:3].mean() - 50) / (100 / 6))
    later = fit_times(times, 100 * math.e, 0.9)
    assert (later.law.shape, later.unbiased_shape) == pytest.approx((0.4, 0.3))


@pytest.mark.parametrize("n", [2, 7, 60])
def test_time_terminated_bounds_solve_crows_bessel_equation(n):
    fit = fit_times(np.arange(1.0, n + 1), n + 1, 0.8)

    def at_most(count, mtbf):
        x = mpmath.mpf(n**2 * fit.law.final_mtbf / mtbf)
        terms = (x**j / math.factorial(j) / math.factorial(j - 1) for j in range(1, count + 1))
        return float(sum(terms) / mpmath.sqrt(x) / mpmath.besseli(1, 2 * mpmath.sqrt(x)))

    assert at_most(n, fit.mtbf_bounds.lower) == pytest.approx(0.1, rel=1e-9)
    assert at_most(n - 1, fit.mtbf_bounds.upper) == pytest.approx(0.9, rel=1e-9)


@pytest.mark.parametrize("n", [2, 7, 30])
def test_failure_terminated_bounds_are_quantiles_of_a_product_of_gammas(n):
    fit = fit_times(np.arange(1.0, n + 1), None, 0.8)

    def above(mtbf):
        x = mpmath.mpf(n**2 * fit.law.final_mtbf / mtbf)
        root = mpmath.sqrt(x)
        terms = (
            2 * root ** (n - 1 + j) * mpmath.besselk(n - 1 - j, 2 * root) / math.factorial(j)
            for j in range(n)
        )
        return float(sum(terms) / math.factorial(n - 2))

    assert [above(bound) for bound in fit.mtbf_bounds] == pytest.approx([0.1, 0.9], rel=1e-9)


def test_bounds_and_tests_keep_their_stated_risks_on_simulated_tests():
    rng, runs = np.random.default_rng(1), 1000
    too_high = rejected = 0
    for _ in range(runs):
        times = np.cumsum(rng.exponential(size=6)) ** 2  # Shape 1/2, so the MTBF is 2 sqrt(t).
        fit = fit_times(times, None, 0.6)
        too_high += fit.mtbf_bounds.lower > 2 * math.sqrt(times[-1])
        rejected += fit.goodness_of_fit.p_value < 0.2
    assert (too_high / runs, rejected / runs) == pytest.approx((0.2, 0.2), abs=0.04)


def log_likelihood(mtbf, shape):
    means = np.diff(np.r_[0, ENDS / 1000] ** shape) * 1000 / (mtbf * shape)
    return stats.poisson.logpmf(COUNTS, means).sum()


def test_grouped_estimates_maximize_the_poisson_likelihood():
    law = fit_intervals(ENDS, COUNTS, 0.9).law
    best = optimize.minimize(
        lambda x: -log_likelihood(*x), [30, 0.6], method="Nelder-Mead", options={"xatol": 1e-8}
    )
    assert (law.final_mtbf, law.shape) == pytest.approx(best.x, rel=1e-6)


def test_grouped_bounds_lie_where_the_profile_likelihood_has_dropped_enough():
    fit = fit_intervals(ENDS, COUNTS, 0.9)
    level = log_likelihood(fit.law.final_mtbf, fit.law.shape) - stats.chi2.ppf(0.9, 1) / 2
    for mtbf in fit.mtbf_bounds:
        profile = optimize.minimize_scalar(lambda b, m=mtbf: -log_likelihood(m, b), bounds=(0.1, 2))
        assert -profile.fun == pytest.approx(level, abs=1e-6)
    for shape in fit.shape_bounds:
        assert log_likelihood(20 / shape, shape) == pytest.approx(level, abs=1e-8)


def test_grouped_tests_are_pearsons_and_the_likelihood_ratio():
    fit = fit_intervals(ENDS, COUNTS, 0.9)
    expected = 50 * np.diff(np.r_[0, ENDS / 1000] ** fit.law.shape)
    assert fit.goodness_of_fit.p_value == pytest.approx(stats.chisquare(COUNTS, expected, 1).pvalue)
    gain = log_likelihood(fit.law.final_mtbf, fit.law.shape) - log_likelihood(20, 1)
    assert fit.trend.statistic == pytest.approx(2 * gain)


def test_fine_intervals_give_the_fit_of_the_times_themselves():
    times = np.array([30.5, 110.5, 240.5, 520.5, 700.5, 1180.5, 1900.5])
    counts, _ = np.histogram(times, np.arange(2001))
    grouped, exact = fit_intervals(np.arange(1, 2001), counts, 0.9), fit_times(times, 2000, 0.9)
    assert grouped.law.shape == pytest.approx(exact.law.shape, rel=1e-4)
    assert grouped.trend.laplace_score == pytest.approx(exact.trend.laplace_score, rel=1e-4)
    assert grouped.shape_standard_error == pytest.approx(exact.shape_standard_error, rel=1e-3)


def test_the_duane_line_recovers_an_exact_power_law():
    counts = np.arange(1.0, 9)
    line = duane_line((5 * counts) ** 2, counts, 2500)  # N = sqrt(t) / 5
    assert (line.growth_rate, line.initial_mtbf) == pytest.approx((0.5, 5))
    assert line.instantaneous_mtbf == pytest.approx(500)


@pytest.mark.parametrize(
    ("target", "shape", "time"), [(200, 0.5, 4000), (50, 0.5, 1000), (200, 1, math.inf)]
)
def test_doubling_the_mtbf_at_shape_one_half_takes_four_times_as_long(target, shape, time):
    assert time_to_reach(target, 100, shape, 1000) == pytest.approx(time)
