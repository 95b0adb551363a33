"""Quick sums of chances that are held as logarithms."""

import numpy as np

from reliverdict.core.arrays import Floats

_NEGLIGIBLE = -50.0
"""A log ratio too small to change a sum. It also stands in for the NaN of -inf less -inf."""


def log_add(first: Floats, second: Floats) -> Floats:
    """As `np.logaddexp`, but from functions that numpy vectorizes."""
    larger = np.maximum(first, second)
    ratio: Floats = np.exp(np.fmax(-np.abs(first - second), _NEGLIGIBLE))
    return larger + np.log(1 + ratio)


def log_sum(terms: Floats, axis: int = 0) -> Floats:
    """As `scipy.special.logsumexp`, whose overhead would outweigh a small gate."""
    largest = terms.max(axis, keepdims=True)
    ratios = np.exp(np.fmax(terms - largest, _NEGLIGIBLE))
    total: Floats = largest.squeeze(axis) + np.log(ratios.sum(axis))
    return total
