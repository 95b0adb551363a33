"""Checks a design on independent draws that played no part in choosing it."""

from functools import partial

import numpy as np

from reliverdict.core.arrays import Floats, Integers
from reliverdict.core.design.problem import Problem
from reliverdict.core.errors import located
from reliverdict.core.limit_state.simulation import blocks, chunks
from reliverdict.core.safety import Tally
from reliverdict.core.workers import SERIAL, Workers


def count_failures(
    problem: Problem, design: Floats, samples: int, seed: int, workers: Workers = SERIAL
) -> list[Tally]:
    """For each constraint, in how many of the same draws it fails. A NaN is refused."""
    failures = np.zeros(len(problem.constraints), dtype=np.int64)
    count = partial(_count, problem, design, seed)
    for part in workers.map(count, chunks(problem.inputs, range(samples))):
        failures += part
    return [Tally(samples, each) for each in failures.tolist()]


def _count(problem: Problem, design: Floats, seed: int, draws: range) -> Integers:
    failures = np.zeros(len(problem.constraints), dtype=np.int64)
    for block in blocks(problem.inputs, draws):
        drawn = problem.realize(design, problem.inputs.draw(seed, block.start, block.stop))
        values = {name: np.broadcast_to(each, len(block)) for name, each in drawn.items()}
        for index, constraint in enumerate(problem.constraints):
            with located("constraints", index):
                failures[index] += np.count_nonzero(constraint.limit_state.fails(values))
    return failures
