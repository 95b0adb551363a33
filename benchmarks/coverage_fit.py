"""How often each kind of 95% bound from `fit` really holds the truth.

Weibull lives are tested until a half, or a twentieth, of the units have failed. The rates do not
depend on the true shape and scale. With 1,000 data sets, a rate near 95% has a standard error of
0.7 points.
"""

import numpy as np

from benchmarks import harness
from benchmarks.false_safe_life import stopped_at_failure
from reliverdict.core.arrays import Booleans
from reliverdict.core.distributions import Weibull
from reliverdict.core.life import LifeData, fitting

TRUTH = Weibull(shape=2.0, scale=1000.0)
TESTS = ((5, 10), (10, 20), (50, 100), (200, 400), (5, 100), (10, 200), (50, 1000))
"""The failures at which each test stops, and its units."""
OUTCOMES = (
    "coverage of the shape",
    "coverage of the B10 life",
    "coverage of a reliability of 0.99",
    "lower bound above that reliability (nominally 0.025)",
)
KINDS = ("likelihood_ratio", "wald", "bootstrap")
REPEATS, RESAMPLES = 1000, 399
B10, B1 = map(float, TRUTH.quantile([0.1, 0.01]))


def outcomes(data: LifeData, seed: int) -> Booleans:
    """A row for each of `KINDS`, and a column for each of `OUTCOMES`."""
    fit = fitting.fit(data, "weibull")
    rows = []
    for bounds in (
        fitting.likelihood_ratio_bounds(fit, 0.1, B1),
        fitting.wald_bounds(fit, 0.1, B1),
        fitting.bootstrap(fit, fitting.Resampling(RESAMPLES, seed)).bounds(0.1, B1),
    ):
        truths = (
            (bounds.parameters, TRUTH.shape),
            (bounds.quantiles, B10),
            (bounds.reliability, 0.99),
        )
        held = [interval.lower[0] <= truth <= interval.upper[0] for interval, truth in truths]
        rows.append([*held, bounds.reliability.lower[0] > 0.99])
    return np.array(rows)


def study(failures: int, units: int) -> None:
    generator = np.random.default_rng([failures, units])
    found = [
        outcomes(stopped_at_failure(failures, TRUTH.quantile(generator.random(units))), seed)
        for seed in range(REPEATS)
    ]
    for kind, rates in zip(KINDS, np.mean(found, axis=0), strict=True):
        for outcome, rate in zip(OUTCOMES, rates, strict=True):
            harness.report(f"`{kind}`, {failures} failures of {units:,}: {outcome}", rate)


def main() -> None:
    for failures, units in TESTS:
        study(failures, units)


if __name__ == "__main__":
    main()
