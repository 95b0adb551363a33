"""Root finders for costly monotone functions, which make the most of a good guess."""

import math
from collections.abc import Callable
from typing import TypeAlias

Expansion: TypeAlias = tuple[float, float, float]
"""A function's value, slope and curvature in the log odds of its argument."""

_LEAST_LOG_ODDS, _GREATEST_LOG_ODDS = -708.0, 36.0
"""Beyond these a probability cannot be told from 0 or 1."""


def first_true(holds: Callable[[int], bool], guess: int, low: int, high: int) -> int:
    """The least integer in [low, high] from which on a condition holds, or else high + 1.

    Strides double away from the guess, so a right guess costs two calls.
    """
    below, above = low - 1, high + 1
    probe, stride = min(max(guess, low), high), 1
    while above - below > 1:
        if holds(probe):
            above, probe = probe, probe - stride
        else:
            below, probe = probe, probe + stride
        stride *= 2
        if not below < probe < above:
            probe = (below + above) // 2
    return above


def first_crossing(
    margin: Callable[[int], float], guess: float, low: int, high: int, tolerance: float = 0
) -> int | None:
    """The least integer in (low, high] at which a smooth margin, negative at low, reaches 0.

    The secant method, kept within a bracket. With a tolerance it stops at the first step that
    is shorter than that fraction of the distance from low.
    """
    below, above = low, high + 1
    last, last_value, steps = low, margin(low), 0
    while above - below > 1:
        probe = math.ceil(min(max(guess, below + 1), above - 1))
        value = margin(probe)
        below, above = (below, probe) if value >= 0 else (probe, above)
        slope = (value - last_value) / (probe - last)
        last, last_value, steps = probe, value, steps + 1
        if slope > 0 and steps < 12:
            guess = probe - value / slope
            if abs(guess - probe) < tolerance * (probe - low) and guess <= high:
                return math.ceil(guess)
        else:
            guess = min(4 * below + 1, (below + above) // 2)
    return above if above <= high else None


def solve_probability(expand: Callable[[float], Expansion], log_odds: float) -> float:
    """The probability at which a rising function, on the scale of a log probability, is 0.

    Each step fits A + B exp(c t) to the value, slope and curvature at the log odds t. That
    triples the correct digits, and it is exact for the exponential tails met here. When
    progress is slow, every other step halves the bracket.
    """
    low, high = -math.inf, math.inf
    for steps in range(200):
        log_odds = min(max(log_odds, _LEAST_LOG_ODDS), _GREATEST_LOG_ODDS)
        value, slope, curvature = expand(_probability(log_odds))
        low, high = (low, log_odds) if value >= 0 else (log_odds, high)
        if high == _LEAST_LOG_ODDS:
            return 0.0
        if low == _GREATEST_LOG_ODDS:
            return 1.0
        step = _step(value, slope, curvature)
        if abs(value) < 1e-4 and abs(step) < 1e-3:
            return _probability(log_odds + step)
        if high - low < 1e-12:
            break
        log_odds += step
        if not low < log_odds < high or (steps > 6 and steps % 2):
            log_odds = (max(low, _LEAST_LOG_ODDS - 1) + min(high, _GREATEST_LOG_ODDS + 1)) / 2
    return _probability((low + high) / 2)


def _step(value: float, slope: float, curvature: float) -> float:
    if not slope > 0:
        return math.nan
    newton = -value / slope
    bend = newton * curvature / slope
    return newton * math.log1p(bend) / bend if bend > -1 and bend else newton


def _probability(log_odds: float) -> float:
    odds = math.exp(log_odds)
    return odds / (1 + odds)
