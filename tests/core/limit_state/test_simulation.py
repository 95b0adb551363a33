import math
import pickle
import tracemalloc

import numpy as np
import pytest

from reliverdict.core.distributions import Normal
from reliverdict.core.formula import Formula
from reliverdict.core.limit_state import (
    Inputs,
    LimitState,
    Model,
    failing_draws,
    failure_within_radius,
    is_failure,
    simulate,
)
from reliverdict.core.verdicts import FailsWhen
from reliverdict.core.workers import Workers


class Elsewhere(Workers):
    """Works backwards on copies, as a cluster might."""

    def map(self, function, chunks):
        copy = pickle.loads(pickle.dumps(function))
        return reversed([copy(chunk) for chunk in reversed(list(chunks))])


def model(expression, radius=None, names="xy"):
    inputs = Inputs({name: Normal(0, 1) for name in names}, safe_radius=radius)
    return Model(inputs, LimitState(Formula.parse(expression, names)))


def test_the_failing_draws_are_those_whose_inputs_fail():
    start, stop = 10**12, 10**12 + 300_000
    values = model("x").inputs.draw(4, start, stop)
    expected = start + np.flatnonzero(values["x"] > values["y"] + 3)
    assert np.array_equal(failing_draws(model("x - y - 3"), 4, start, stop, Elsewhere()), expected)
    assert not failing_draws(model("1"), 4, 7, 7).size


def test_a_simulation_counts_the_same_draws_on_any_workers():
    failing = failing_draws(model("x - 2"), 1, 0, 300_001)
    found = simulate(model("x - 2"), 300_001, 1, Elsewhere())
    assert found.tally.trials == 300_001
    assert found.first_failures == tuple(failing[:10])
    assert all(tally.failures == (failing < tally.trials).sum() for tally in found.history)


def test_memory_does_not_grow_with_the_draws():
    tracemalloc.start()
    found = simulate(model("x + y"), 10**7, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.tally.failures == pytest.approx(5e6, rel=0.002)
    # `blocks` reserves 31 MB that it never touches. The failures' indexes alone would take 40.
    assert peak < 38e6


def test_equality_is_no_failure_and_nan_is_no_success():
    responses = [1, 2, 3, math.nan]
    assert is_failure(responses, 2, FailsWhen.ABOVE).tolist() == [False, False, True, True]
    assert is_failure(responses, 2, FailsWhen.BELOW).tolist() == [True, False, False, True]


@pytest.mark.parametrize("names", ["x", "xy", "abcxy", "abcdfghijx", [f"x{i}" for i in range(100)]])
def test_a_radius_slightly_too_large_is_disproved_and_a_true_one_is_not(names):
    plane = f"({' + '.join(names)}) / sqrt({len(names)}) - 4"
    assert failure_within_radius(model(plane, 4, names)) is None
    failure = failure_within_radius(model(plane, 4.1, names))
    assert 4 < np.linalg.norm(list(failure.values())) < 4.1


def test_a_failure_region_wholly_inside_the_radius_is_found():
    assert failure_within_radius(model("0.1 - hypot(x - 1, y + 2)", 4.5))
