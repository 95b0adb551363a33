"""How often `weibayes` and a planned life test pass a part that just misses its requirement."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from benchmarks import harness
from reliverdict.core.arrays import Floats
from reliverdict.core.distributions import Weibull
from reliverdict.core.life.data import LifeData
from reliverdict.core.life.demonstration import Demonstration
from reliverdict.core.life.weibayes import Weibayes
from reliverdict.core.verdicts import Verdict

ALPHA, SHAPE, TIME, RELIABILITY = 0.05, 2.0, 1.0, 0.9
REPEATS = 5000

Scheme: TypeAlias = Callable[[Floats], LifeData]
"""Turns the true lifetimes of some units into what a test would record."""


def borderline(shape: float = SHAPE, reliability: float = RELIABILITY) -> Weibull:
    return Weibull(shape, TIME / (-math.log(reliability - 1e-9)) ** (1 / shape))


def stopped_at(ages: Floats | float, lives: Floats) -> LifeData:
    ages = np.broadcast_to(ages, lives.shape)
    return LifeData.of(lives[lives <= ages], ages[lives > ages])


def staggered(oldest: float, lives: Floats) -> LifeData:
    return stopped_at(np.linspace(oldest / 2, oldest, lives.size), lives)


def stopped_at_failure(failures: int, lives: Floats) -> LifeData:
    return stopped_at(np.sort(lives)[failures - 1], lives)


def inspected(every: float, end: float, lives: Floats) -> LifeData:
    lower = np.minimum(lives // every * every, end)
    upper = np.where(lives > end, np.inf, lower + every)
    return LifeData(lower, upper, np.ones(lives.size, np.int64), np.full(lives.size, -np.inf))


def entered_late(entry: float, end: float, lives: Floats) -> LifeData:
    data = stopped_at(end, lives[lives > entry])
    return LifeData(data.lower, data.upper, data.count, np.full(len(data), entry))


def weibayes_rate(units: int, scheme: Scheme, truth: Weibull) -> float:
    """The bounds alone decide here. The analysis can only withhold a `safe` that they give."""
    lives = truth.quantile(np.random.default_rng(units).random((REPEATS, units)))
    verdicts = [Weibayes.of(scheme(row), SHAPE, ALPHA).verdict(TIME, RELIABILITY) for row in lives]
    return verdicts.count(Verdict.SAFE) / REPEATS


def worst_plan_rate(true_shape: float) -> float:
    """The greatest chance of passing over many plans, summed term by term and not simulated."""
    goal, rates = Demonstration(TIME, RELIABILITY, SHAPE, ALPHA), []
    for failures in (0, 1, 3, 10):
        tests = [goal.fewest_units(time, failures) for time in (0.5, 1, 2)]
        tests += [goal.shortest_time(failures + spare, failures) for spare in (7, 30, 300)]
        for test in tests:
            p = float(borderline(true_shape).cdf(test.test_time))
            counts, n = range(failures + 1), test.units
            rates.append(sum(math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in counts))
    return max(rates)


def main() -> None:
    cases: list[tuple[str, int, Scheme]] = [
        ("stopped where no failure just passes", 3, partial(stopped_at, 3.08)),
        ("stopped where no failure just passes", 29, partial(stopped_at, 0.991)),
        ("stopped at a set age", 5, partial(stopped_at, 4.0)),
        ("stopped at a set age", 200, partial(stopped_at, 1.0)),
        ("staggered ages", 10, partial(staggered, 3.0)),
        ("run to failure", 1, partial(stopped_at, math.inf)),
        ("run to failure", 20, partial(stopped_at, math.inf)),
        ("stopped at the third failure", 10, partial(stopped_at_failure, 3)),
        ("inspected at intervals", 20, partial(inspected, 0.5, 2.0)),
        ("late entry", 20, partial(entered_late, 1.0, 2.0)),
    ]
    # Where the true rate is alpha itself, a simulated one exceeds it half the time.
    limit = round(ALPHA + 2 * math.sqrt(ALPHA * (1 - ALPHA) / REPEATS), 3)
    for name, units, scheme in cases:
        rate = weibayes_rate(units, scheme, borderline())
        harness.report(f"weibayes, {name}, n = {units}", rate, at_most=limit)
    harness.report("life-test-plan, worst of 24 plans", worst_plan_rate(SHAPE), at_most=ALPHA)

    rate = weibayes_rate(3, partial(stopped_at, 3.08), borderline(1.5))
    harness.report("weibayes, n = 3, assumed shape 2 but true shape 1.5", rate)
    harness.report("life-test-plan, assumed shape 2 but true shape 1.5", worst_plan_rate(1.5))


if __name__ == "__main__":
    main()
