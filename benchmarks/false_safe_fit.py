"""How often `fit` passes a part whose reliability lies just below the requirement."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks import harness
from benchmarks.false_safe_life import (
    Scheme,
    entered_late,
    inspected,
    staggered,
    stopped_at,
    stopped_at_failure,
)
from reliverdict.core.arrays import Floats
from reliverdict.core.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from reliverdict.core.life import LifeData, fitting
from reliverdict.core.life.fitting.requirement import critical_root
from reliverdict.core.verdicts import Verdict

ALPHA = 0.05
WEIBULL, LOGNORMAL = Weibull(2.0, 1.0), Lognormal(0.0, 0.6)


class Case(NamedTuple):
    name: str
    truth: Distribution
    units: int
    scheme: Scheme
    reliability: float
    repeats: int = 1500
    families: Sequence[str] = ()
    """The candidates. By default the true family stands alone, which is the hardest case."""


def inspected_once(latest: float, lives: Floats) -> LifeData:
    ages = np.linspace(0, latest, lives.size + 1)[1:]
    failed = lives <= ages
    return replace(
        LifeData.of(ages),
        lower=np.where(failed, -np.inf, ages),
        upper=np.where(failed, ages, np.inf),
    )


CASES = (
    Case("3 failures of 3", WEIBULL, 3, LifeData.of, 0.99),
    Case("5 failures of 5", LOGNORMAL, 5, LifeData.of, 0.9),
    Case("5 failures of 50", WEIBULL, 50, partial(stopped_at_failure, 5), 0.999),
    Case("50 failures of 100", WEIBULL, 100, partial(stopped_at_failure, 50), 0.99),
    Case("about 3 failures of 30", WEIBULL, 30, partial(stopped_at, 0.32), 0.95),
    Case("about 5 failures, then twice the age", WEIBULL, 200, partial(stopped_at, 0.16), 0.9),
    Case(
        "about 10 failures at mixed ages", Gamma(3.0, 1.0), 40, partial(staggered, 2.3), 0.99, 600
    ),
    Case("about 4 failures of 40", Exponential(1.0), 40, partial(stopped_at, 0.1), 0.9),
    Case("15 units, inspected 4 times", WEIBULL, 15, partial(inspected, 0.375, 1.5), 0.99),
    Case("60 units, each inspected once", WEIBULL, 60, partial(inspected_once, 3.0), 0.99),
    Case("30 units that entered late", WEIBULL, 30, partial(entered_late, 0.4, 1.0), 0.95, 500),
    Case("10 failures of 10", WEIBULL, 10, LifeData.of, 0.9, 300, fitting.DEFAULT_FAMILIES),
    Case("30 failures of 30", LOGNORMAL, 30, LifeData.of, 0.99, 300, fitting.DEFAULT_FAMILIES),
)


def passes(case: Case, data: LifeData) -> bool:
    time = float(case.truth.upper_quantile(case.reliability - 1e-9))
    comparison = fitting.compare(data, case.families or [case.truth.family])
    if not comparison.fits or any(surely_fails(fit, case, time) for fit in comparison.plausible):
        return False
    return fitting.assess(comparison, time, case.reliability, ALPHA).verdict is Verdict.SAFE


def surely_fails(fit: fitting.Fit, case: Case, time: float) -> bool:
    """Saves most searches: no bound can pass the estimate, or a truth inside its contour."""
    if fit.distribution.reliability(time) < case.reliability:
        return True
    if fit.family != case.truth.family:
        return False
    data, truth = fit.data, case.truth
    rest = data.take(~data.exact)
    height = (
        truth.log_pdf(data.lower[data.exact]).sum()
        + np.log(truth.reliability(rest.lower) - truth.reliability(rest.upper)).sum()
        - truth.log_reliability(data.entry).sum()
    )
    return 2 * (fit.log_likelihood - height) < critical_root(data, fit.theta.size, ALPHA) ** 2


def main() -> None:
    for seed, case in enumerate(CASES):
        lives = case.truth.quantile(np.random.default_rng(seed).random((case.repeats, case.units)))
        rate = float(np.mean([passes(case, case.scheme(row)) for row in lives]))
        among = " among the default families" if case.families else ""
        harness.report(
            f"fit, {case.truth.family}{among}, {case.name}, reliability {case.reliability}",
            rate,
            at_most=ALPHA,
        )


if __name__ == "__main__":
    main()
