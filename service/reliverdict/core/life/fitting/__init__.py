"""Fits distributions to life data, ranks them, and bounds what follows from them.

fit(LifeData.of(failures, survivors), "weibull").distribution
compare(LifeData.of(responses)).best.distribution
"""

from reliverdict.core.life.fitting.comparison import (
    DEFAULT_FAMILIES,
    Comparison,
    Criterion,
    compare,
)
from reliverdict.core.life.fitting.estimation import Fit, Method, fit
from reliverdict.core.life.fitting.obstacles import FitError

__all__ = [
    "DEFAULT_FAMILIES",
    "Comparison",
    "Criterion",
    "Fit",
    "FitError",
    "Method",
    "compare",
    "fit",
]
