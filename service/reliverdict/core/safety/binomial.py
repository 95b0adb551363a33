"""The distribution of K, the number of failures in n trials that each fail with probability p."""

import math

import numpy as np
from scipy.special.cython_special import ndtri

from reliverdict.core.arrays import Floats
from reliverdict.core.safety import beta
from reliverdict.core.safety.search import first_true


def at_most(k: int, n: int, p: float) -> float:
    """P(K <= k)."""
    if not 0 <= k < n:
        return float(k >= n)
    return beta.tail(k + 1.0, float(n - k), p, upper=True)


def at_least(k: int, n: int, p: float) -> float:
    """P(K >= k), to full relative accuracy however small it is."""
    if not 0 < k <= n:
        return float(k <= 0)
    return beta.tail(float(k), n - k + 1.0, p, upper=False)


def rough_quantile(z: float, n: int, p: float) -> int:
    """The quantile with normal score z by a Cornish-Fisher expansion, seldom off by one."""
    skew = (z * z - 1) * (1 - 2 * p) / 6
    return math.ceil(n * p + z * standard_deviation(n, p) + skew - 0.5)


def lower_quantile(risk: float, n: int, p: float) -> int:
    """The least k with P(K <= k) >= risk."""
    return first_true(lambda k: at_most(k, n, p) >= risk, rough_quantile(ndtri(risk), n, p), 0, n)


def upper_quantile(risk: float, n: int, p: float) -> int:
    """The least k with P(K > k) <= risk."""
    guess = rough_quantile(-ndtri(risk), n, p)
    return first_true(lambda k: at_least(k + 1, n, p) <= risk, guess, 0, n)


def standard_deviation(n: int, p: float) -> float:
    return math.sqrt(n * p * (1 - p))


def likely_counts(n: int, p: float, negligible: float) -> range:
    """The values of K that are left when a negligible probability is cut from each tail."""
    return range(lower_quantile(negligible, n, p), upper_quantile(negligible, n, p) + 1)


def masses(counts: range, n: int, p: float) -> Floats:
    """P(K = k) for each of the counts, scaled to add up to 1."""
    if len(counts) == 1:
        return np.ones(1)
    logs = np.array([beta.log_kernel(k + 1.0, n - k + 1.0, p) for k in counts])
    weights: Floats = np.exp(logs - logs.max())
    return weights / float(weights.sum())
