"""A thousand or so weighted terms that stand in for a sample of any size.

A log-likelihood is a sum of smooth functions of y, so it is an integral over the data. Cut the
sorted data into short runs, and the two-point Gauss rule of each run is exact for cubics.
"""

from dataclasses import replace

import numpy as np

from reliverdict.core.life.fitting.sample import Group, Kind, Sample

_RUNS = 128
_MAX_TERMS = 8 * _RUNS


def condensed(sample: Sample) -> Sample:
    """The sample with every large group made small, or itself if it has none."""
    if all(group.weight.size <= _MAX_TERMS for group in sample.groups):
        return sample
    return replace(sample, groups=tuple(map(_condensed, sample.groups)))


def _condensed(group: Group) -> Group:
    if group.weight.size <= _MAX_TERMS:
        return group
    return _thinned(group) if group.kind is Kind.BETWEEN else _gauss_rule(group)


def _gauss_rule(group: Group) -> Group:
    y, weight = group.ends[0][0], group.weight[0]
    # A run is short both in rows and in y. The two extremes stay as they are, since a family's
    # support may end just beyond them.
    cuts = np.arange(_RUNS) / _RUNS
    by_rows, by_width = cuts * y.size, np.searchsorted(y, y[0] + cuts * (y[-1] - y[0]))
    edges = np.sort(np.concatenate([by_rows.astype(np.int64), by_width, [1, y.size - 1, y.size]]))
    lengths = edges[1:] - edges[:-1]
    starts, lengths = edges[:-1][lengths > 0], lengths[lengths > 0]
    total = np.add.reduceat(weight, starts)
    mean = np.add.reduceat(weight * y, starts) / total
    deviation = y - np.repeat(mean, lengths)
    square = weight * deviation * deviation
    variance = np.add.reduceat(square, starts) / total
    lean = np.add.reduceat(square * deviation, starts) / total / (2 * variance + 1e-300)
    half = np.sqrt(variance + lean * lean)
    tilt = lean / (half + 1e-300)
    nodes = np.concatenate([mean + lean - half, mean + lean + half])
    weights = np.concatenate([total * (1 + tilt), total * (1 - tilt)]) / 2
    return Group(group.kind, (nodes[None],), weights[None])


def _thinned(group: Group) -> Group:
    """Intervals have two ends and no such rule, so take a systematic sample: rough, but close."""
    share = np.cumsum(group.weight[0])
    each = share[-1] / _MAX_TERMS
    chosen = np.searchsorted(share, each * (np.arange(_MAX_TERMS) + 0.5))
    return replace(group.columns(chosen), weight=np.full((1, _MAX_TERMS), each))
