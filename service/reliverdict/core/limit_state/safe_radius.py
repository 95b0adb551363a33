"""Checks on the assertion that nothing fails within a radius of standard normal space."""

import numpy as np

from reliverdict.core.arrays import Floats
from reliverdict.core.limit_state import stream
from reliverdict.core.limit_state.inputs import Inputs
from reliverdict.core.limit_state.model import Model

CROWDING = 0.05
"""A failure within this fraction of the radius from the sphere crowds it."""

_ROUNDS, _PROBES = 8, 128


def crowds_sphere(inputs: Inputs, nearest_failure: float) -> bool:
    """Whether a failure at this distance suggests that the failure region reaches inside."""
    return inputs.safe_radius is not None and nearest_failure < (1 + CROWDING) * inputs.safe_radius


def failure_within_radius(model: Model) -> dict[str, Floats] | None:
    """The inputs of one failure that disproves the assertion, if a short search finds any.

    The first round of probes covers the sphere and its inside. Each later one closes in on the
    worst response so far. Finding nothing proves nothing. The search is the same for every
    seed, and there is none without a formula.
    """
    inputs, limit_state = model.inputs, model.limit_state
    if inputs.safe_radius is None or limit_state is None:
        return None
    radius = inputs.safe_radius * (1 - 1e-9)
    words = stream.words(0, range(len(inputs.variables)), 0, _ROUNDS * _PROBES)
    directions = np.array([stream.to_normal(word) for word in words])
    directions /= np.linalg.norm(directions, axis=0)
    lengths = radius * np.minimum(np.linspace(0, 2, _PROBES), 1)
    center = np.zeros((len(inputs.variables), 1))
    for steps in np.hsplit(directions, _ROUNDS):
        points = center + lengths * steps
        points *= radius / np.maximum(np.linalg.norm(points, axis=0), radius)
        values = inputs.from_standard_normal(list(points))
        excess = limit_state.excess(limit_state.responses(values))
        worst = int(excess.argmax())
        if excess[worst] > 0:
            return {name: column[[worst]] for name, column in values.items()}
        center, lengths = points[:, [worst]], 0.75 * lengths
    return None
