"""What p-value to expect of a binomial test, before any trial is run."""

import math
from dataclasses import dataclass

import numpy as np

from reliverdict.core.safety import binomial
from reliverdict.core.safety.exact import check_requirement, max_failures


@dataclass(frozen=True, slots=True)
class PValueSpread:
    """The distribution of the p-value over repetitions of a test."""

    mean: float
    standard_deviation: float
    lower: float
    """Its alpha quantile."""
    upper: float
    """Its 1 - alpha quantile."""
    power: float
    """The chance that it is at most alpha, so that the verdict is `safe`."""


def p_value_spread(
    trials: int, true_probability: float, critical_probability: float, alpha: float = 0.05
) -> PValueSpread:
    """Sum BinomCDF(K; n, p*) over K ~ Binomial(n, true_probability)."""
    check_requirement(critical_probability, alpha)

    def p_value(failures: int) -> float:
        return binomial.at_most(failures, trials, critical_probability)

    counts = _counts_to_sum(trials, true_probability)
    weights = binomial.masses(counts, trials, true_probability)
    p_values = np.array([p_value(k) for k in counts])
    mean = min(float(weights @ p_values), 1.0)
    allowed = max_failures(trials, critical_probability, alpha)
    return PValueSpread(
        mean=mean,
        standard_deviation=math.sqrt(weights @ (p_values - mean) ** 2),
        lower=p_value(binomial.lower_quantile(alpha, trials, true_probability)),
        upper=p_value(binomial.upper_quantile(alpha, trials, true_probability)),
        power=0.0 if allowed is None else binomial.at_most(allowed, trials, true_probability),
    )


def _counts_to_sum(trials: int, probability: float) -> range:
    """Every count that can occur, or an even sample of them where they are many.

    The terms then form a smooth bell, and three points to a standard deviation give its sum to
    rounding error, as with any trapezoid rule on a bell.
    """
    spread = binomial.standard_deviation(trials, probability)
    stride = int(spread / 3) if spread > 30 else 1
    return binomial.likely_counts(trials, probability, negligible=1e-300)[::stride]
