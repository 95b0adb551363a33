import itertools
import math

import numpy as np
import pytest

from reliverdict.core.distributions import Exponential
from reliverdict.core.growth import (
    Activities,
    FaultCount,
    FaultSource,
    Portfolio,
    cheapest_plan,
    frontier,
    most_reliable_plan,
)


def random_case(seed, sources=None, size=None):
    """Certain detection, free activities, equal prices and lumpy classes all turn up."""
    rng = np.random.default_rng(seed)
    sources, size = sources or rng.integers(1, 12), size or rng.integers(1, 12)
    counts = [
        FaultCount.single(rng.choice([rng.random(), 1.0, 0.0], p=[0.8, 0.1, 0.1]))
        if rng.random() < 0.7
        else rng.choice([FaultCount.poisson(3 * rng.random()), FaultCount.tabled([1, 0, 0, 0, 1])])
        for _ in range(sources)
    ]
    rates = 10 ** rng.uniform(*rng.choice([(-2, -1), (-1, 1), (-10, -8)]), sources)
    removal = rng.choice([0, 1, 0.999, -1], (size, sources), p=[0.6, 0.04, 0.04, 0.32])
    removal = np.where(removal < 0, rng.random(removal.shape), removal)
    cost = rng.uniform(0, 6, size).round(rng.choice([0, 2, 12]))
    role = rng.random(size)
    offer = Activities(cost, rng.integers(0, 5, size) * 1.0, removal, role < 0.07, role > 0.93)
    design = [FaultSource(c, Exponential(r)) for c, r in zip(counts, rates, strict=True)]
    return rng, design, offer, Portfolio.of(design, offer, 1.0)


def every_plan(design, offer, max_duration):
    """The cost and -ln R of each allowed plan, straight from the generating functions."""
    plans = np.array(list(itertools.product([False, True], repeat=offer.cost.size)))
    allowed = plans[:, offer.required].all(axis=1) & ~plans[:, offer.excluded].any(axis=1)
    plans = plans[allowed & (plans @ offer.duration <= max_duration)]
    escape = np.where(plans[:, :, None], 1 - offer.removal, 1).prod(axis=1)
    risk = np.zeros(len(plans))
    for source, left in zip(design, escape.T, strict=True):
        shown = left * -math.expm1(-source.distribution.rate)
        table = source.count.table
        failing = sum(p * -np.expm1(n * np.log1p(-shown)) for n, p in enumerate(table))
        risk += source.count.poisson_mean * shown - np.log1p(-failing)
    return plans @ offer.cost, risk


@pytest.mark.parametrize("seed", range(80))
def test_the_plans_agree_with_brute_force(seed):
    rng, design, offer, problem = random_case(seed)
    max_duration = rng.choice([math.inf, offer.duration.sum() // 2])
    cost, risk = every_plan(design, offer, max_duration)

    budget = offer.cost.sum() * rng.random()
    found, within = most_reliable_plan(problem, budget, max_duration), cost <= budget
    assert found.proven
    assert (found.plan is not None) == within.any()
    if found.plan:
        assert found.plan.risk == pytest.approx(risk[within].min(), rel=1e-8, abs=0)
        assert found.plan.cost <= cost[within & (risk == risk[within].min())].min() + 1e-9
        assert found.plan.cost <= budget

    target = min(math.exp(-np.append(risk, 0.1).mean() * rng.uniform(0.1, 1.2)), 1 - 1e-12)
    found, within = cheapest_plan(problem, target, max_duration), np.exp(-risk) >= target
    assert found.proven
    assert (found.plan is not None) == within.any()
    if found.plan:
        assert found.plan.cost == pytest.approx(cost[within].min(), rel=1e-9)
        tied = within & (cost <= cost[within].min() + 1e-11)
        assert found.plan.risk == pytest.approx(risk[tied].min(), rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_the_gap_of_a_stopped_search_covers_the_optimum(seed):
    _, _, offer, problem = random_case(seed, sources=30, size=24)
    budget = offer.cost.sum() / 3
    best = most_reliable_plan(problem, budget).plan
    stopped = most_reliable_plan(problem, budget, keep_going=lambda: False)
    assert stopped.plan.risk * (1 - stopped.gap) <= best.risk * (1 + 1e-9)

    target = min(best.reliability, 1 - 1e-15)
    stopped = cheapest_plan(problem, target, keep_going=lambda: False)
    cheapest = cheapest_plan(problem, target).plan
    assert stopped.plan.cost * (1 - stopped.gap) <= cheapest.cost * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_no_plan_beats_a_point_of_the_frontier(seed):
    _, design, offer, problem = random_case(seed, size=9)
    cost, risk = every_plan(design, offer, math.inf)
    plans = [plan for plan, _ in frontier(problem, 15)]
    assert plans[-1].risk == pytest.approx(risk.min(), rel=1e-8, abs=0)
    assert plans[0].cost == pytest.approx(cost.min())
    assert (np.diff([plan.cost for plan in plans]) > 0).all()
    for plan in plans:
        assert plan.risk <= risk[cost <= plan.cost + 1e-9].min() * (1 + 1e-8)
