"""The cheapest plan of tests, by branch and bound and by trying every plan."""

import math

import numpy as np

from benchmarks.harness import best_times, report
from reliverdict.core.arrays import Floats
from reliverdict.core.distributions import Exponential
from reliverdict.core.growth import Activities, FaultCount, FaultSource, Portfolio, cheapest_plan

CONCERNS = 100
MISSION_TIME = 1000.0
REACHES = (0.1, 0.33)
"""The fraction of the concerns that each activity can expose."""


def random_problem(size: int, reach: float, seed: int) -> tuple[Portfolio, float]:
    """A portfolio, and a target that takes away 80% of the risk that can be taken away."""
    rng = np.random.default_rng(seed)
    sources = [
        FaultSource(FaultCount.single(rng.uniform(0.05, 0.7)), Exponential(rng.uniform(1e-5, 9e-5)))
        for _ in range(CONCERNS)
    ]
    shape, nothing = (size, CONCERNS), np.zeros(size, dtype=bool)
    removal = np.where(rng.random(shape) < reach, rng.uniform(0.2, 0.95, shape), 0)
    offer = Activities(rng.uniform(5, 40, size).round(2), np.zeros(size), removal, nothing, nothing)
    problem = Portfolio.of(sources, offer, MISSION_TIME)
    risk = 0.2 * problem.risks(nothing).sum() + 0.8 * problem.risks(~nothing).sum()
    return problem, math.exp(-risk)


def subsets(cost: Floats, removal: Floats) -> tuple[Floats, Floats]:
    """The cost and the escape probabilities of every subset, one column each."""
    costs, escapes = np.zeros(1), np.ones((CONCERNS, 1))
    for price, row in zip(cost, removal, strict=True):
        costs = np.concatenate([costs, costs + price])
        escapes = np.hstack([escapes, escapes * (1 - row[:, None])])
    return costs, escapes


def enumerate_plans(problem: Portfolio, target: float) -> float:
    """The least cost, from every plan's reliability. It is vectorized in blocks that fit the
    cache, and takes two multiplications and a subtraction for each plan and concern.
    """
    offer, block = problem.activities, 10
    inner_costs, inner = subsets(offer.cost[:block], offer.removal[:block])
    outer_costs, outer = subsets(offer.cost[block:], offer.removal[block:])
    best, scratch = math.inf, np.empty_like(inner)
    for cost, exposure in zip(outer_costs, outer.T * problem.exposure, strict=True):
        np.multiply(inner, exposure[:, None], out=scratch)
        reliability = np.subtract(1, scratch, out=scratch).prod(axis=0)
        best = min(best, cost + inner_costs.min(where=reliability >= target, initial=math.inf))
    return best


def least_cost(problem: Portfolio, target: float) -> float:
    outcome = cheapest_plan(problem, target)
    assert outcome.proven
    assert outcome.plan is not None
    return outcome.plan.cost


def against_enumeration(reach: float, seed: int) -> float:
    problem, costs = random_problem(24, reach, seed), []
    search = best_times({"search": lambda: costs.append(least_cost(*problem))})
    every = best_times({"every": lambda: costs.append(enumerate_plans(*problem))}, rounds=1)
    assert math.isclose(min(costs), max(costs))
    return every["every"] / search["search"]


def seconds_to_prove(reach: float, seed: int) -> float:
    problem = random_problem(50, reach, seed)
    return best_times({"search": lambda: least_cost(*problem)}, rounds=1)["search"]


def main() -> None:
    for reach in REACHES:
        case = f"test-portfolio, 100 concerns, {reach:.0%} seen by each activity"
        ratio = min(against_enumeration(reach, seed) for seed in range(3))
        report(f"{case}, 24 activities: speed over enumeration, least of 3", ratio, at_least=100)
        seconds = max(seconds_to_prove(reach, seed) for seed in range(10))
        report(f"{case}, 50 activities: seconds to a proven optimum, most of 10", seconds)


if __name__ == "__main__":
    main()
