import math
import pickle

import numpy as np
import pytest
from scipy import special, stats

from reliverdict.core.distributions import Empirical, Gamma, Lognormal, Normal, Weibull
from reliverdict.core.errors import InputError
from reliverdict.core.limit_state import Inputs, stream

STANDARD = {"a": Normal(0, 1), "b": Normal(0, 1), "c": Normal(0, 1)}
MIXED = {"a": Weibull(2, 3), "b": Gamma(2, 1), "c": Empirical([1, 2, 5])}
CORRELATION = [[1, 0.6, -0.3], [0.6, 1, 0], [-0.3, 0, 1]]


def matrix(inputs, seed, start, stop):
    return np.array(list(inputs.draw(seed, start, stop).values()))


def test_the_draws_that_stored_studies_refer_to_never_change():
    plain, shell = Inputs(STANDARD), Inputs(STANDARD, CORRELATION, safe_radius=4)
    assert matrix(plain, 1, 0, 1).ravel() == pytest.approx(
        [0.419673022373, 0.292169203852, 0.703512695916], abs=1e-11
    )
    assert matrix(plain, 2**53 - 1, 10**15, 10**15 + 1).ravel() == pytest.approx(
        [-1.523328302242, 2.230258163156, 0.725886979114], abs=1e-11
    )
    assert matrix(plain, 1, 0, 10_000).sum() == pytest.approx(-131.364609456, abs=1e-8)
    assert matrix(shell, 1, 7, 8).ravel() == pytest.approx(
        [0.067179955621, 1.019189180859, -3.49440715673], abs=1e-11
    )


def test_each_variable_inverts_its_own_jump_of_the_bit_generator():
    words = [np.random.PCG64DXSM(5).jumped(lane).random_raw(1000) for lane in (1, 2, 3)]
    expected = special.ndtri(np.array(words) / 2.0**64)
    assert matrix(Inputs(STANDARD), 5, 0, 1000) == pytest.approx(expected, abs=3e-8)


def test_the_table_inverts_the_normal_distribution_out_to_the_last_word():
    words = np.arange(1, 2**20) << 43
    assert np.abs(stream.to_normal(words) - special.ndtri(words / 2.0**63)).max() < 3e-8
    ends = stream.to_normal(np.array([0, 2**63 - 1]))
    assert ends == pytest.approx([stats.norm.ppf(2.0**-64), stats.norm.isf(2.0**-64)])


@pytest.mark.parametrize("start", [0, 10**15 - 50])
@pytest.mark.parametrize("radius", [None, 3])
def test_a_draw_is_the_same_alone_as_in_any_batch(start, radius):
    inputs = Inputs(MIXED, CORRELATION, radius)
    copy = pickle.loads(pickle.dumps(inputs))
    singly = np.hstack([matrix(copy, 9, i, i + 1) for i in range(start, start + 50)])
    assert np.array_equal(singly, matrix(inputs, 9, start, start + 50))


def test_variables_and_neighboring_seeds_are_independent():
    draws = np.vstack([matrix(Inputs(STANDARD), seed, 0, 100_000) for seed in (0, 1)])
    assert np.corrcoef(draws) == pytest.approx(np.eye(6), abs=0.015)
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.01


def test_the_copula_keeps_the_marginals_and_gives_the_rank_correlation():
    inputs = Inputs({"a": Weibull(2, 3), "b": Lognormal(0, 1)}, [[1, 0.7], [0.7, 1]])
    a, b = matrix(inputs, 3, 0, 50_000)
    assert stats.kstest(b, stats.lognorm(1).cdf).pvalue > 0.01
    assert stats.spearmanr(a, b)[0] == pytest.approx(6 / math.pi * math.asin(0.35), abs=0.01)


@pytest.mark.parametrize("radius", [0.5, 4.5, 35])
def test_draws_beyond_a_radius_follow_the_tail_of_chi_squared(radius):
    inputs = Inputs(STANDARD, safe_radius=radius)
    draws = matrix(inputs, 1, 0, 5000)
    distance = np.linalg.norm(draws, axis=0)
    assert distance.min() >= radius
    assert inputs.outside_probability == pytest.approx(stats.chi(3).sf(radius), abs=0)
    beyond = stats.chi(3).sf(distance) / inputs.outside_probability
    assert stats.kstest(beyond, "uniform").pvalue > 0.01
    # On a sphere in three dimensions each coordinate is uniform.
    assert stats.kstest(draws[0] / distance, stats.uniform(-1, 2).cdf).pvalue > 0.01


def test_the_nearest_distance_is_found_among_draws_far_apart():
    inputs, indexes = Inputs(STANDARD, safe_radius=2), [10**15, 3, 70_000, 5]
    distances = [np.linalg.norm(matrix(inputs, 1, i, i + 1)) for i in indexes]
    assert inputs.nearest_distance(1, indexes) == pytest.approx(min(distances))
    assert inputs.nearest_distance(1, []) == math.inf


@pytest.mark.parametrize(
    ("correlation", "message"),
    [
        ([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]], "not positive definite"),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 1]], "not positive definite"),
        ([[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]], "symmetric; check row 1, column 2"),
        ([[1, 0, 0], [0, 0.5, 0], [0, 0, 1]], "1 on its diagonal"),
        ([[1, 1e308, 0], [-1e308, 1, 0], [0, 0, 1]], "from -1 to 1"),
        ([[1, 0, 0], [0, 1], [0, 0, 1]], "3 by 3"),
        ([], "3 by 3"),
    ],
)
def test_a_matrix_that_is_no_correlation_is_refused(correlation, message):
    with pytest.raises(InputError, match=message) as caught:
        Inputs(STANDARD, correlation)
    assert caught.value.at[0] == "correlation"
