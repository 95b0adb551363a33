"""`simulation` beside OpenTURNS and hand-written numpy, on two workers, and at 1e9 draws."""

import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openturns as ot  # type: ignore[import-untyped]

from benchmarks.harness import best_times, report
from reliverdict.analyses.limit_state.simulation import SIMULATION
from reliverdict.compute.forks import Forks
from reliverdict.core.workers import SERIAL, Workers

EXPRESSION = "1 - (x1+x2-5)^2/30 - (x1-x2-12)^2/120"
MEANS = {"x1": 6.9316, "x2": 2.5821}
SIGMA = 0.3
BLOCK = 2**14
SAMPLES = 256 * BLOCK


def simulation(samples: int = SAMPLES, workers: Workers = SERIAL) -> float:
    variables = [
        {"name": name, "distribution": {"family": "normal", "mu": mean, "sigma": SIGMA}}
        for name, mean in MEANS.items()
    ]
    model = {"variables": variables, "expression": EXPRESSION}
    request = {"model": model, "samples": samples, "seed": 1, "critical_probability": 0.2}
    return SIMULATION.run(SIMULATION.request.model_validate(request), workers).estimate


def by_hand() -> float:
    """In blocks that fit the cache, which is numpy at its quickest."""
    generator, failures = np.random.default_rng(1), 0
    for _ in range(SAMPLES // BLOCK):
        x1, x2 = (mean + SIGMA * generator.standard_normal(BLOCK) for mean in MEANS.values())
        response = 1 - (x1 + x2 - 5) ** 2 / 30 - (x1 - x2 - 12) ** 2 / 120
        failures += int(np.count_nonzero(response > 0))
    return failures / SAMPLES


def _openturns_model() -> tuple[ot.Function, ot.Distribution]:
    ot.TBB.Disable()
    inputs = ot.Normal(list(MEANS.values()), [SIGMA] * len(MEANS))
    return ot.SymbolicFunction(list(MEANS), [EXPRESSION]), inputs


def openturns_monte_carlo() -> float:
    function, inputs = _openturns_model()
    response = ot.CompositeRandomVector(function, ot.RandomVector(inputs))
    event = ot.ThresholdEvent(response, ot.Greater(), 0)
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(BLOCK)
    algorithm.setMaximumOuterSampling(SAMPLES // BLOCK)
    algorithm.setMaximumCoefficientOfVariation(0)
    algorithm.run()
    return float(algorithm.getResult().getProbabilityEstimate())


def openturns_bare_loop() -> float:
    function, inputs = _openturns_model()
    responses = (function(inputs.getSample(BLOCK)) for _ in range(SAMPLES // BLOCK))
    return sum(np.count_nonzero(np.asarray(block) > 0) for block in responses) / SAMPLES


def peak_megabytes(samples: int) -> float:
    """Of the whole process, interpreter and libraries included. It needs Linux."""
    simulation(samples)
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def main() -> None:
    rivals = {
        "ours": simulation,
        "numpy": by_hand,
        "algorithm": openturns_monte_carlo,
        "loop": openturns_bare_loop,
    }
    estimates = [rival() for rival in rivals.values()]
    report("simulation: spread of the rivals' estimates", float(np.ptp(estimates)), at_most=0.001)
    times = best_times(rivals, rounds=15)
    ours = times["ours"]
    report("simulation: million draws a second on one core", SAMPLES / ours / 1e6)
    report("simulation: speed-up on OpenTURNS Monte Carlo", times["algorithm"] / ours, at_least=3)
    report("simulation: speed-up on a bare loop over OpenTURNS samples", times["loop"] / ours)
    report("simulation: time relative to hand-written numpy", ours / times["numpy"], at_most=1.3)
    with multiprocessing.get_context("fork").Pool(2) as apart:
        spreads: dict[str, Callable[[], object]] = {
            "one": lambda: simulation(24 * SAMPLES),
            "two": lambda: simulation(24 * SAMPLES, Forks(2)),
            "apart": lambda: apart.map(simulation, [12 * SAMPLES] * 2),
        }
        times = best_times(spreads, rounds=8, clock=time.perf_counter)
    report("simulation: speed-up on two workers", times["one"] / times["two"], at_least=1.6)
    report(
        "simulation: the machine's limit, on two unrelated halves", times["one"] / times["apart"]
    )
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        megabytes = fresh.apply(peak_megabytes, (10**9,))
    report("simulation: peak MB of a worker at 1e9 draws", megabytes, at_most=300)


if __name__ == "__main__":
    main()
