"""Right-censored fits beside surpyval, reliability, lifelines and scipy, core against core."""

import math
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import lifelines
import numpy as np
import surpyval
from reliability import Fitters
from scipy import stats

from benchmarks import harness
from reliverdict.core.arrays import Booleans, Floats
from reliverdict.core.distributions import Distribution, Gamma, Lognormal, Weibull
from reliverdict.core.life import LifeData, fitting

Fitter: TypeAlias = Callable[[Floats, Booleans], object]
"""Takes each unit's last age, and whether it failed then."""

TRUTHS = {Weibull(1.8, 1000.0): 20, Lognormal(6.6, 0.7): 5, Gamma(2.5, 360.0): 5}
"""With the ratio that each must reach."""
SIZES = (100, 10_000, 1_000_000)
CONTENDER = 2.0
"""A peer is run on a million rows if on 10,000 it took less than this times the fastest."""


def draw(truth: Distribution, rows: int) -> tuple[Floats, Booleans]:
    """About 45% of the units are censored, each at its own age."""
    generator = np.random.default_rng(rows)
    lives, limits = truth.quantile(generator.random(rows)), generator.uniform(0, 2000, rows)
    return np.minimum(lives, limits), lives <= limits


def ours(family: str, ages: Floats, failed: Booleans) -> dict[str, float]:
    return fitting.fit(LifeData.of(ages[failed], ages[~failed]), family).standard_errors


def peers(family: str) -> dict[str, Fitter]:
    """Each as its manual calls it. scipy gives no standard errors, and lifelines has no gamma."""
    model, fitter, law, regression = {
        "weibull": (
            surpyval.Weibull,
            Fitters.Fit_Weibull_2P,
            stats.weibull_min,
            lifelines.WeibullFitter,
        ),
        "lognormal": (
            surpyval.LogNormal,
            Fitters.Fit_Lognormal_2P,
            stats.lognorm,
            lifelines.LogNormalFitter,
        ),
        "gamma": (surpyval.Gamma, Fitters.Fit_Gamma_2P, stats.gamma, None),
    }[family]
    found: dict[str, Fitter] = {
        "surpyval": lambda ages, failed: model.fit(ages, 1 - failed),
        "reliability": lambda ages, failed: fitter(
            ages[failed], ages[~failed], show_probability_plot=False, print_results=False
        ),
        "scipy": lambda ages, failed: law.fit(
            stats.CensoredData.right_censored(ages, ~failed), floc=0
        ),
    }
    if regression:
        found["lifelines"] = lambda ages, failed: regression().fit(ages, failed)
    return found


def race(truth: Distribution, target: float) -> None:
    rivals = peers(truth.family)
    for rows in SIZES:
        sample = draw(truth, rows)
        calls = {name: partial(rival, *sample) for name, rival in rivals.items()}
        times = harness.best_times(
            calls | {"ours": partial(ours, truth.family, *sample)},
            rounds=3 if rows < SIZES[-1] else 1,
        )
        own, fastest = times.pop("ours"), min(times, key=times.__getitem__)
        harness.report(
            f"{truth.family} fit of {rows:,} rows, times faster than {fastest}",
            times[fastest] / own,
            at_least=target,
        )
        if rows == SIZES[1]:
            rivals = {
                name: rivals[name] for name in times if times[name] < CONTENDER * times[fastest]
            }


def race_bootstrap(truth: Distribution) -> None:
    """The peers have no bootstrap, so each refits 10 of the 1,000 resamples in a loop."""
    ages, failed = draw(truth, 100)
    resamples = np.random.default_rng(0).integers(ages.size, size=(10, ages.size))

    def loop(rival: Fitter) -> list[object]:
        return [rival(ages[rows], failed[rows]) for rows in resamples]

    def bootstrap() -> fitting.Bounds:
        fit = fitting.fit(LifeData.of(ages[failed], ages[~failed]), truth.family)
        return fitting.bootstrap(fit, fitting.Resampling(1000, seed=0)).bounds(0.1)

    calls = {name: partial(loop, rival) for name, rival in peers(truth.family).items()}
    times = harness.best_times(calls | {"ours": bootstrap}, rounds=2)
    own, fastest = times.pop("ours"), min(times, key=times.__getitem__)
    harness.report(
        f"1,000-resample {truth.family} bootstrap of 100 rows, times faster than {fastest}",
        100 * times[fastest] / own,
        at_least=100,
    )


def scaling(truth: Distribution) -> None:
    small, large = SIZES[1:]
    calls = {str(rows): partial(ours, truth.family, *draw(truth, rows)) for rows in (small, large)}
    times = harness.best_times(calls)
    harness.report(
        f"time for {large:,} rows over that for {small:,}; the target is n log n",
        times[str(large)] / times[str(small)],
        at_most=large * math.log(large) / (small * math.log(small)),
    )
    ages, failed = draw(truth, large)
    tracemalloc.start()
    for fit in fitting.compare(LifeData.of(ages[failed], ages[~failed])).fits:
        fitting.likelihood_ratio_bounds(fit, 0.1)
    harness.report(
        f"peak MB allocated to fit and bound six families on {large:,} rows",
        tracemalloc.get_traced_memory()[1] / 1e6,
        at_most=1000,
    )
    tracemalloc.stop()


def main() -> None:
    warnings.simplefilter("ignore")  # The peers overflow as they search.
    for truth, target in TRUTHS.items():
        race(truth, target)
    weibull = next(iter(TRUTHS))
    race_bootstrap(weibull)
    scaling(weibull)


if __name__ == "__main__":
    main()
