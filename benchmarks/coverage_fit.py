"""How often each kind of 95% bound from `fit` really holds the truth.

Weibull lives are tested until half of the units have failed. The rates do not depend on the true
shape and scale. With 1,000 data sets, a rate near 95% has a standard error of 0.7 points.
"""

import numpy as np

from benchmarks import harness
from benchmarks.false_safe_life import stopped_at_failure
from reliverdict.core.arrays import Booleans
from reliverdict.core.distributions import Weibull
from reliverdict.core.life import LifeData, fitting

TRUTH = Weibull(shape=2.0, scale=1000.0)
FAILURES = (5, 10, 50, 200)
KINDS = ("likelihood_ratio", "wald", "bootstrap")
REPEATS, RESAMPLES = 1000, 399
B10, B1 = map(float, TRUTH.quantile([0.1, 0.01]))


def outcomes(data: LifeData, seed: int) -> Booleans:
    """For each kind: whether it holds the shape, B10 and R(B1), and whether it overstates R(B1)."""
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


def main() -> None:
    for failures in FAILURES:
        lives = TRUTH.quantile(np.random.default_rng(failures).random((REPEATS, 2 * failures)))
        found = [
            outcomes(stopped_at_failure(failures, row), seed) for seed, row in enumerate(lives)
        ]
        for kind, (shape, quantile, reliability, overstated) in zip(
            KINDS, np.mean(found, axis=0), strict=True
        ):
            what = f"`{kind}` at {failures} failures"
            harness.report(f"{what}: coverage of the shape", shape)
            harness.report(f"{what}: coverage of the B10 life", quantile)
            harness.report(f"{what}: coverage of a reliability of 0.99", reliability)
            harness.report(
                f"{what}: lower bound above that reliability (nominally 0.025)", overstated
            )


if __name__ == "__main__":
    main()
